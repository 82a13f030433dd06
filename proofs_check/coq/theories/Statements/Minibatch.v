(** Section 2: Theorem 2.1, its corollary, each step of the proof, and Remark 2.3. *)

From KMeans Require Import Definitions.

(** * The results *)

(** The batch size of Theorem 2.1. *)
Definition weighted_size (P : problem) (epsilon delta : R) : R :=
  k_C P * Rmax (4 * phi P / (epsilon ^ 2 * delta)) (8 * ln (INR (k P) / delta)).

(** [thm-2.1] With chance at least 1 − δ, a batch of the printed size meets every cluster and the
    weighted squared error W of Algorithm 2 is at most ε². *)
Definition thm_2_1 : Prop :=
  forall P b epsilon delta,
  no_empty_cluster P ->
  0 < epsilon ->
  0 < delta < 1 ->
  INR b >= weighted_size P epsilon delta ->
  Pr (rows P) b (fun B => meets_all P B /\ W P (minibatch P B) <= epsilon ^ 2) >= 1 - delta.

(** The batch size of Corollary 2.2. *)
Definition per_centre_size (P : problem) (epsilon delta : R) : R :=
  k_C P * Rmax (4 * phi P * k_C P / (epsilon ^ 2 * delta)) (8 * ln (INR (k P) / delta)).

(** The largest distance between matching centres. *)
Definition max_distance (P : problem) (c c' : nat -> vec) : R :=
  greatest (fun j => distance (d P) (c j) (c' j)) (k P).

(** [cor-2.2] With chance at least 1 − δ, a batch of the printed size meets every cluster and every
    centre of Algorithm 2 is within ε of Lloyd's. *)
Definition cor_2_2 : Prop :=
  forall P b epsilon delta,
  no_empty_cluster P ->
  0 < epsilon ->
  0 < delta < 1 ->
  INR b >= per_centre_size P epsilon delta ->
  Pr (rows P) b (fun B => meets_all P B /\ max_distance P (lloyd P) (minibatch P B) <= epsilon)
  >= 1 - delta.

(** From Lloyd's centres, this is the root of W. *)
Definition weighted_distance (P : problem) (c c' : nat -> vec) : R :=
  sqrt (\sum_(j < k P) share P j * dist2 (d P) (c j) (c' j)).

(** The chance that the median trick in the distance [apart], on the results of [t] independent
    batches of size [b], is further than ε from Lloyd's centres. *)
Definition boosted_failure (P : problem) apart (b t : nat) (epsilon : R) : R :=
  Pr (batches (rows P) b) t (fun repeats =>
    apart (lloyd P) (median_trick apart (c0 P) (map (minibatch P) repeats)) > epsilon).

(** [rem-2.3] Run Algorithm 2 more than 17 log(1/δ) times, for accuracy ε/3 and any failure chance
    below 1/3. The median trick then misses accuracy ε with chance below δ, in the norm of
    Corollary 2.2 and in that of Theorem 2.1. *)
Definition rem_2_3 : Prop :=
  forall P b t epsilon delta risk,
  no_empty_cluster P ->
  0 < epsilon ->
  0 < delta < 1 ->
  0 < risk < 1 / 3 ->
  INR t > 17 * ln (1 / delta) ->
  (INR b >= per_centre_size P (epsilon / 3) risk ->
   boosted_failure P (max_distance P) b t epsilon < delta) /\
  (INR b >= weighted_size P (epsilon / 3) risk ->
   boosted_failure P (weighted_distance P) b t epsilon < delta).

(** * The estimator and its variance *)

(** The x_j of (2.2), the λ_j of (2.4), the y_j of (2.10), and the weighted mean Y of (2.13). *)
Definition characteristic (P : problem) (j i : nat) : R :=
  if nearest P (c0 P) i =? j then 1 / size (cluster P j) else 0.
Definition lambda_hat (P : problem) (B : list nat) (j : nat) : R :=
  size B * size (cluster P j) / (INR (n P) * size (members P j B)).
Definition y_hat (P : problem) (B : list nat) (j : nat) : vec :=
  fun t => INR (n P) / size B * \sum_(i <- B) offset P j i t * characteristic P j i.
Definition Y_hat (P : problem) (B : list nat) : R :=
  (\sum_(j < k P) size (cluster P j) * norm2 (d P) (y_hat P B j)) / INR (n P).

(** [eq-2.2] The characteristic vector x_j sums to 1 and gives c_j = Vᵀx_j. The φ_j sum to φ. *)
Definition eq_2_2 : Prop :=
  forall P j,
  no_empty_cluster P ->
  (j < k P)%nat ->
  \sum_(i < n P) characteristic P j i = 1 /\
  (forall t, lloyd P j t = \sum_(i < n P) v P i t * characteristic P j i) /\
  \sum_(l < k P) phi_of P l = phi P.

(** [eq-2.3] If the batch meets cluster j, the error of centre j is λ_j y_j. The y_j of (2.10) is
    that of (2.4), and the norm of the error factors as in (2.5). *)
Definition eq_2_3 : Prop :=
  forall P B j,
  incl B (rows P) ->
  members P j B <> [] ->
  (forall t, minibatch P B j t = lloyd P j t + lambda_hat P B j * y_hat P B j t) /\
  (forall t, y_hat P B j t
             = INR (n P) / (size B * size (cluster P j)) * total (offset P j) (members P j B) t) /\
  distance (d P) (lloyd P j) (minibatch P B j) = lambda_hat P B j * norm (d P) (y_hat P B j).

(** [eq-2.12] The mean of |C_j| ‖y_j‖² is n²φ_j/(b |C_j|). *)
Definition eq_2_12 : Prop :=
  forall P b j,
  no_empty_cluster P ->
  (0 < b)%nat ->
  (j < k P)%nat ->
  Ex (rows P) b (fun B => size (cluster P j) * norm2 (d P) (y_hat P B j))
  = INR (n P) ^ 2 * phi_of P j / (INR b * size (cluster P j)).

(** [eq-2.14] Y has mean at most k_C φ/b, and exceeds ε²/2 with chance at most 2 k_C φ/(ε²b). *)
Definition eq_2_14 : Prop :=
  forall P b epsilon,
  no_empty_cluster P ->
  (0 < b)%nat ->
  0 < epsilon ->
  Ex (rows P) b (Y_hat P) <= k_C P * phi P / INR b /\
  Pr (rows P) b (fun B => Y_hat P B > epsilon ^ 2 / 2)
  <= 2 * k_C P * phi P / (epsilon ^ 2 * INR b).

(** [eq-2.15] The largest squared error of any centres is at most k_C W. *)
Definition eq_2_15 : Prop :=
  forall P c,
  no_empty_cluster P ->
  greatest (fun j => dist2 (d P) (lloyd P j) (c j)) (k P) <= k_C P * W P c.

(** * The counts *)

(** Cluster j gets under half its share of the batch: λ_j > 2, where a miss makes λ_j infinite. *)
Definition starved (P : problem) (B : list nat) (j : nat) : Prop :=
  size (members P j B) < size B * share P j / 2.

(** The second of the two sizes in Theorem 2.1. *)
Definition covering_size (P : problem) (delta : R) : R := 8 * k_C P * ln (INR (k P) / delta).

Definition chernoff_term_within (bound : R -> R -> R) : Prop :=
  forall P b delta,
  no_empty_cluster P ->
  (2 <= k P)%nat ->
  0 < delta < 1 ->
  INR b >= covering_size P delta ->
  exp (- (INR b / (8 * k_C P))) <= bound delta (INR (k P)).

(** [eq-2.6] The Chernoff term exp(−b/8k_C) is always at most 1/(2δk), as printed, or else always
    at most δ/(2k), as the next step needs. *)
Definition eq_2_6 : Prop :=
  chernoff_term_within (fun delta k => 1 / (2 * delta * k)) \/
  chernoff_term_within (fun delta k => delta / (2 * k)).

(** [eq-2.6-corrected] A cluster is starved with chance at most exp(−b p_j/8), which is at most
    exp(−b/8k_C), which is at most δ/k. *)
Definition eq_2_6_corrected : Prop :=
  forall P b delta j,
  no_empty_cluster P ->
  0 < delta < 1 ->
  INR b >= covering_size P delta ->
  (j < k P)%nat ->
  Pr (rows P) b (fun B => starved P B j) <= exp (- (INR b * share P j / 8)) /\
  exp (- (INR b * share P j / 8)) <= exp (- (INR b / (8 * k_C P))) /\
  exp (- (INR b / (8 * k_C P))) <= delta / INR (k P).

(** [eq-2.7] With chance at least 1 − δ/2, the batch meets every cluster and every λ_j is at
    most 2. *)
Definition eq_2_7 : Prop :=
  forall P b delta,
  no_empty_cluster P ->
  0 < delta < 1 ->
  INR b >= covering_size P delta ->
  Pr (rows P) b (fun B => meets_all P B /\ forall j, (j < k P)%nat -> lambda_hat P B j <= 2)
  >= 1 - delta / 2.

(** * Closing the proof *)

(** [thm-2.1-union] On a batch of the theorem's size, if every λ_j is below 2 and Y ≤ ε²/2, then
    W ≤ ε². *)
Definition thm_2_1_union : Prop :=
  forall P B epsilon delta,
  no_empty_cluster P ->
  0 < epsilon ->
  0 < delta < 1 ->
  incl B (rows P) ->
  size B >= weighted_size P epsilon delta ->
  meets_all P B ->
  (forall j, (j < k P)%nat -> lambda_hat P B j < 2) ->
  Y_hat P B <= epsilon ^ 2 / 2 ->
  W P (minibatch P B) <= epsilon ^ 2.

(** [thm-2.1-union-corrected] Given m ≥ 1 rows, centre j has mean squared error s_j/m. So W has
    mean at most 2 k_C φ/b on the batches that miss no cluster. At the theorem's two sizes, a large
    W on such a batch has chance at most δ/2, and so has a miss. *)
Definition thm_2_1_union_corrected : Prop :=
  forall P b,
  no_empty_cluster P ->
  (0 < b)%nat ->
  (forall j m,
   let gets_m B := length (members P j B) = m in
   (j < k P)%nat ->
   (0 < m)%nat ->
   Ex (rows P) b (fun B => ind (gets_m B) * dist2 (d P) (lloyd P j) (minibatch P B j))
   = variance P j / INR m * Pr (rows P) b gets_m) /\
  Ex (rows P) b (fun B => ind (meets_all P B) * W P (minibatch P B))
  <= 2 * k_C P * phi P / INR b /\
  (forall epsilon delta,
   0 < epsilon ->
   0 < delta < 1 ->
   INR b >= k_C P * (4 * phi P / (epsilon ^ 2 * delta)) ->
   Pr (rows P) b (fun B => meets_all P B /\ W P (minibatch P B) > epsilon ^ 2) <= delta / 2) /\
  (forall delta,
   0 < delta < 1 ->
   INR b >= covering_size P delta ->
   Pr (rows P) b (fun B => ~ meets_all P B) <= delta / 2).
