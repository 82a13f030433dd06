(** The introduction's claims: Example 1.1, the headline sample count and the symmetries.
    Also Lemma A.3, and that Lloyd's step is not smooth. *)

From KMeans Require Import Definitions.

(** * Example 1.1 *)

(** [half] points at -1 and as many at [alpha], with initial centres 0 and [alpha]. *)
Definition two_values (half : nat) (alpha : R) : problem :=
  {| n := half + half; d := 1; k := 2;
     v i _ := if i <? half then -1 else alpha;
     c0 j _ := if j =? 0 then 0 else alpha |}.

(** The chance of row [i], when rows are drawn in proportion to a power of their norm. *)
Definition by_norm (P : problem) (power i : nat) : R :=
  norm (d P) (v P i) ^ power / (\sum_(l < n P) norm (d P) (v P l) ^ power).

(** [ex-1.1] On the example, η̂ is (1 + α)²/4. *)
Definition ex_1_1 : Prop :=
  forall half alpha spectral,
  (0 < half)%nat ->
  1 <= alpha ->
  is_spectral (two_values half alpha) spectral ->
  eta_hat (two_values half alpha) spectral = (1 + alpha) ^ 2 / 4.

(** [ex-1.1-corrected] Lloyd's step gives -1 and α, and φ = 0. A uniform batch succeeds if it meets
    both clusters and gives those centres, and fails with chance exactly 2^(1-b). A draw by squared
    norm sees -1 with chance 1/(1 + α²), and one by plain norm with chance 1/(1 + α). *)
Definition ex_1_1_corrected : Prop :=
  forall half alpha b spectral,
  let P := two_values half alpha in
  let succeeds B := meets_all P B /\ minibatch P B 0 0%nat = -1 /\ minibatch P B 1 0%nat = alpha in
  (0 < half)%nat ->
  1 <= alpha ->
  (0 < b)%nat ->
  is_spectral P spectral ->
  lloyd P 0 0%nat = -1 /\ lloyd P 1 0%nat = alpha /\ phi P = 0 /\
  Pr (rows P) b (fun B => ~ succeeds B) = 2 / 2 ^ b /\
  \sum_(i <- cluster P 0) by_norm P 2 i = 1 / (1 + alpha ^ 2) /\
  \sum_(i <- cluster P 0) by_norm P 1 i = 1 / (1 + alpha) /\
  eta P = alpha ^ 2 /\
  eta_bar P = (1 + alpha ^ 2) / 2 /\
  eta_hat P spectral = (3 + 2 * alpha + 3 * alpha ^ 2) / 4.

(** [ex-1.1-lower-bound] A batch of b draws by squared norm sees -1 with chance
    1 - (1 - 1/(1 + α²))^b. For that to reach 1 - δ, b must be at least α² log(1/δ). *)
Definition ex_1_1_lower_bound : Prop :=
  forall half alpha b delta,
  let P := two_values half alpha in
  let seen := Pr_law (rows P) (by_norm P 2) b (fun B => members P 0 B <> []) in
  (0 < half)%nat ->
  1 <= alpha ->
  0 < delta ->
  seen = 1 - (1 - 1 / (1 + alpha ^ 2)) ^ b /\
  (1 - delta <= seen -> alpha ^ 2 * ln (1 / delta) <= INR b).

(** The example with 1 in place of -1. Its rows have the same norms. *)
Definition mirrored (half : nat) (alpha : R) : problem :=
  {| n := half + half; d := 1; k := 2;
     v i _ := if i <? half then 1 else alpha;
     c0 := c0 (two_values half alpha) |}.

(** The chance that [rule], given the values of b rows drawn by norm, misses Lloyd's first centre
    by 1 or more. *)
Definition rule_fails (P : problem) (power b : nat) (rule : list R -> R) : R :=
  Pr_law (rows P) (by_norm P power) b
    (fun B => 1 <= Rabs (rule (map (fun i => v P i 0%nat) B) - lloyd P 0 0%nat)).

(** [sec-1.1-necessity] For α ≥ 3 the example has φ = 0, and η, η̄ and η̂ are at most α². Any rule
    that sees only rows drawn by norm, and fails with chance at most δ on average over the example
    and its mirror image, needs α^power log(1/2δ) of them. That is η log(1/2δ) for squared norms.

    Not covered: the quantum algorithms, and methods that also see the coordinates of rows drawn in
    another way. For plain norms the bound has only √η. *)
Definition sec_1_1_necessity : Prop :=
  forall half alpha spectral power b rule delta,
  let P := two_values half alpha in
  (0 < half)%nat ->
  3 <= alpha ->
  is_spectral P spectral ->
  0 < delta ->
  rule_fails P power b rule + rule_fails (mirrored half alpha) power b rule <= 2 * delta ->
  phi P = 0 /\ eta P = alpha ^ 2 /\ eta_bar P <= alpha ^ 2 /\ eta_hat P spectral <= alpha ^ 2 /\
  alpha ^ power * ln (1 / (2 * delta)) <= INR b.

(** * The headline sample count *)

Definition equal_clusters (P : problem) : Prop :=
  forall j, (j < k P)%nat -> share P j = 1 / INR (k P).

Definition all_within (P : problem) (epsilon : R) (B : list nat) : Prop :=
  forall j, (j < k P)%nat -> distance (d P) (lloyd P j) (minibatch P B j) <= epsilon.

(** The least that "[budget] samples are enough" can mean: some batch of at most that many rows,
    however lucky, puts every centre within ε of Lloyd's. *)
Definition can_succeed (P : problem) (epsilon budget : R) : Prop :=
  exists B, incl B (rows P) /\ size B <= budget /\ all_within P epsilon B.

(** [eq-1.3] There is a constant C such that, on clusters of equal size, C (k²φ/ε² + log k + 1)
    samples can put every centre within ε of Lloyd's. *)
Definition eq_1_3 : Prop :=
  exists C, forall P epsilon,
  no_empty_cluster P ->
  equal_clusters P ->
  0 < phi P ->
  0 < epsilon ->
  can_succeed P epsilon (C * (INR (k P) ^ 2 * phi P / epsilon ^ 2 + ln (INR (k P)) + 1)).

(** What Õ may hide a power of. It exceeds |log x| for each parameter x in the list. η̂ needs no
    place there, as it lies between η̄/d and 2η̄. *)
Definition logarithms (P : problem) (epsilon : R) : R :=
  let parameters :=
    [INR (n P); INR (d P); INR (k P); epsilon; phi P; cost P (c0 P); eta_bar P; eta P] in
  ln (\sum_(x <- parameters) (x + / x)).

(** [table-1-classical] There are a constant and a power of the logarithms such that, on equal
    clusters, that multiple of k²φ/ε² + 1 samples can put every centre within ε of Lloyd's. *)
Definition table_1_classical : Prop :=
  exists C power, forall P epsilon,
  no_empty_cluster P ->
  equal_clusters P ->
  0 < phi P ->
  0 < epsilon ->
  can_succeed P epsilon
    (C * (INR (k P) ^ 2 * phi P / epsilon ^ 2 + 1) * logarithms P epsilon ^ power).

(** [eq-1.3-corrected] With k_C = βk, 4β²k²φ/(ε²δ) + 8βk log(k/δ) samples fail with chance at most
    δ. On any k ≥ 2 clusters of equal size, even at φ = 0, (k log k)/2 samples miss a cluster at
    least half of the time. *)
Definition eq_1_3_corrected : Prop :=
  (forall P beta epsilon delta b,
   let K := INR (k P) in
   no_empty_cluster P ->
   k_C P = beta * K ->
   0 < epsilon ->
   0 < delta < 1 ->
   4 * beta ^ 2 * K ^ 2 * phi P / (epsilon ^ 2 * delta) + 8 * beta * K * ln (K / delta) <= INR b ->
   1 - delta <= Pr (rows P) b (fun B => meets_all P B /\ all_within P epsilon B))
  /\
  (forall P b,
   (2 <= k P)%nat ->
   no_empty_cluster P ->
   equal_clusters P ->
   INR b <= INR (k P) * ln (INR (k P)) / 2 ->
   1 / 2 <= Pr (rows P) b (fun B => ~ meets_all P B)).

(** * Symmetries *)

(** The problem with [f] applied to its points and its initial centres. *)
Definition moved (f : vec -> vec) (P : problem) : problem :=
  {| n := n P; d := d P; k := k P; v i := f (v P i); c0 j := f (c0 P j) |}.

Definition translate (shift x : vec) : vec := fun t => x t + shift t.
(** The matrix with rows Q_r, times x. *)
Definition transform (dim : nat) (Q : nat -> vec) (x : vec) : vec := fun r => dot dim (Q r) x.
Definition is_orthogonal (dim : nat) (Q : nat -> vec) : Prop :=
  forall s t, (s < dim)%nat -> (t < dim)%nat ->
  \sum_(r < dim) Q r s * Q r t = if s =? t then 1 else 0.

(** [sec-1.3-equivariance] Rotating, reflecting or shifting the data and the initial centres moves
    the output of Algorithm 1, and of Algorithm 2 on the same indices, in the same way. *)
Definition sec_1_3_equivariance : Prop :=
  forall P Q shift B j t,
  let motion x := translate shift (transform (d P) Q x) in
  is_orthogonal (d P) Q ->
  lloyd (moved motion P) j t = motion (lloyd P j) t /\
  minibatch (moved motion P) B j t = motion (minibatch P B j) t.

(** Algorithm 9, on the indices [A] drawn uniformly and [B] drawn by norm. A cluster that [A]
    misses keeps its centre. *)
Definition row_norm_step (P : problem) (power : nat) (A B : list nat) (j : nat) : vec :=
  match members P j A with
  | [] => c0 P j
  | seen => fun t =>
      size A / (INR (n P) * size seen) *
      (\sum_(i <- members P j B) v P i t / (size B * by_norm P power i))
  end.

(** [sec-1.3-row-norm] For either power there are data and a shift such that, with one draw of each
    kind, no output of Algorithm 9 on the shifted data is the shift of an output on the data. *)
Definition sec_1_3_row_norm : Prop :=
  forall power,
  (power = 1 \/ power = 2)%nat ->
  exists P shift,
  let P' := moved (translate shift) P in
  no_empty_cluster P /\
  (forall i, In i (rows P) -> 0 < by_norm P power i /\ 0 < by_norm P' power i) /\
  forall a i a' i', incl [a; i; a'; i'] (rows P) ->
  0 < dist2 (d P) (row_norm_step P' power [a'] [i'] 0)
                  (translate shift (row_norm_step P power [a] [i] 0)).

(** [sec-1.3-unbounded] A shift leaves φ as it is, and changes η̄ as it changes the squared norm of
    the data's mean. So some shift takes η̄, η and η̂ past any bound. *)
Definition sec_1_3_unbounded : Prop :=
  forall P,
  let shifted shift := moved (translate shift) P in
  let centroid := mean P (rows P) in
  (0 < n P)%nat ->
  (0 < d P)%nat ->
  (forall shift,
   phi (shifted shift) = phi P /\
   eta_bar (shifted shift) =
     eta_bar P + norm2 (d P) (translate shift centroid) - norm2 (d P) centroid)
  /\
  (forall bound, exists shift,
   bound < eta_bar (shifted shift) /\ bound < eta (shifted shift) /\
   forall spectral, is_spectral (shifted shift) spectral ->
   bound < eta_hat (shifted shift) spectral).

(** The same data, with other initial centres. *)
Definition restarted (P : problem) (c : nat -> vec) : problem :=
  {| n := n P; d := d P; k := k P; v := v P; c0 := c |}.

(** [sec-2.3-not-smooth] Lloyd's step is not continuous in the initial centres. On some problem,
    starts that are as close as one likes leave no cluster empty and give results 1 apart. *)
Definition sec_2_3_not_smooth : Prop :=
  exists P, no_empty_cluster P /\
  forall radius, 0 < radius ->
  exists c,
  (forall j, (j < k P)%nat -> distance (d P) (c j) (c0 P j) <= radius) /\
  no_empty_cluster (restarted P c) /\
  1 <= distance (d P) (lloyd (restarted P c) 0) (lloyd P 0).

(** * Lemma A.3 *)

(** The matrix with columns A_i for i < m, times x; and its estimate ŷ from the drawn indices. *)
Definition product (m : nat) (A : nat -> vec) (x : nat -> R) : vec :=
  fun t => \sum_(i < m) A i t * x i.
Definition sampled_product (A : nat -> vec) (x p : nat -> R) (B : list nat) : vec :=
  fun t => avg B (fun i => A i t * x i / p i).

(** [lem-a.3] The sampled product has second moment (1/b) Σ ‖A_i‖² x_i²/p_i. *)
Definition lem_a_3 : Prop :=
  forall m dim A x p b,
  is_law (seq 0 m) p ->
  (forall i, (i < m)%nat -> 0 < p i) ->
  (0 < b)%nat ->
  Ex_law (seq 0 m) p b (fun B => norm2 dim (sampled_product A x p B)) =
    (\sum_(i < m) norm2 dim (A i) * x i ^ 2 / p i) / INR b.

(** [lem-a.3-corrected] The sampled product has mean Ax, and its second moment has the further term
    (1 - 1/b) ‖Ax‖². *)
Definition lem_a_3_corrected : Prop :=
  forall m dim A x p b,
  is_law (seq 0 m) p ->
  (forall i, (i < m)%nat -> 0 < p i) ->
  (0 < b)%nat ->
  (forall t, Ex_law (seq 0 m) p b (fun B => sampled_product A x p B t) = product m A x t) /\
  Ex_law (seq 0 m) p b (fun B => norm2 dim (sampled_product A x p B)) =
    (\sum_(i < m) norm2 dim (A i) * x i ^ 2 / p i) / INR b
    + (1 - 1 / INR b) * norm2 dim (product m A x).
