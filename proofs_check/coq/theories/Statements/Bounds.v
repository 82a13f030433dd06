(** Our bounds on the chance that a mini-batch step fails, from which reference/bounds finds its
    batch sizes. The formulas follow that package file by file, and like it measure in units of ε.
    Empty clusters, zero variances and zero radii are all allowed. *)

From KMeans Require Export Definitions.

(** * Tails (tails.py): each bounds the chance that a quantity exceeds 1 *)

(** The least normal float64. It keeps every denominator positive. *)
Definition tiny : R := / 2 ^ 1022.

Definition markov (mu : R) : R := Rmin mu 1.
Definition cantelli (mu var : R) : R := Rmax var tiny / (Rmax var tiny + Rmax (1 - mu) 0 ^ 2).
Definition bernstein (gap var r : R) : R :=
  exp (- gap ^ 2 / Rmax (2 * var + 2 * r * gap / 3) tiny).
Definition pinelis (var r : R) : R := Rmin (2 * bernstein 1 var r) 1.
Definition bousquet (var top r : R) : R :=
  bernstein (Rmax (1 - sqrt var) 0) (top + 2 * r * sqrt var) r.

(** A sum of independent vectors that need not have one law: each draw has a map [x s] of its own,
    where s counts the draws after it. *)
Fixpoint independent_sum {A} (x : nat -> A -> vec) (B : list A) : vec :=
  match B with
  | [] => fun _ => 0
  | a :: B => fun t => x (length B) a t + independent_sum x B t
  end.

(** The vectors [x a] have mean zero, and none is longer than [r]. *)
Definition centred_within {A} (pop : list A) (dim : nat) (x : A -> vec) (r : R) : Prop :=
  (forall t, (t < dim)%nat -> \sum_(a <- pop) x a t = 0) /\
  (forall a, In a pop -> norm dim (x a) <= r).

(** [sharp-pinelis] The length of a sum Z of independent centred vectors, none longer than r, has a
    Bernstein tail in any dimension. So [pinelis] bounds the chance that it exceeds 1.

    Not covered: terms that are not functions of uniform draws from a finite list. Our batch sizes
    need no others. *)
Definition sharp_pinelis : Prop :=
  forall (A : Type) (pop : list A) (dim m : nat) (x : nat -> A -> vec) (r var T : R),
    let Z := independent_sum x in
    pop <> [] ->
    (forall s, centred_within pop dim (x s) r) ->
    Ex pop m (fun B => norm2 dim (Z B)) <= var ->
    0 <= T ->
    Pr pop m (fun B => norm dim (Z B) > T) <= 2 * exp (- T ^ 2 / (2 * var + 2 * r * T / 3)) /\
    Pr pop m (fun B => norm dim (Z B) > 1) <= pinelis var r.

(** [sharp-bousquet] If the vectors also have one law, then beyond √var the tail is set by [top],
    the largest variance of Z along a direction. So [bousquet] bounds the chance of exceeding 1.

    Not covered: terms that are not functions of uniform draws from a finite list. Our batch sizes
    need no others. *)
Definition sharp_bousquet : Prop :=
  forall (A : Type) (pop : list A) (dim m : nat) (x : A -> vec) (r var top t : R),
    let Z := total x in
    pop <> [] ->
    centred_within pop dim x r ->
    Ex pop m (fun B => norm2 dim (Z B)) <= var ->
    (forall u, norm2 dim u <= 1 -> Ex pop m (fun B => dot dim (Z B) u ^ 2) <= top) ->
    0 <= t ->
    Pr pop m (fun B => norm dim (Z B) > sqrt var + t)
      <= exp (- t ^ 2 / (2 * top + 4 * r * sqrt var + 2 * r * t / 3)) /\
    Pr pop m (fun B => norm dim (Z B) > 1) <= bousquet var top r.

(** * What is known of a cluster (clusters.py) *)

(** Its share of the points, and upper bounds for x = (v − c_j)/ε with covariance Σ. *)
Record summary := {
  fraction : R;         (* p_j *)
  spread : R;           (* E‖x‖² *)
  square_variance : R;  (* Var ‖x‖² *)
  frobenius2 : R;       (* ‖Σ‖_F² *)
  top_variance : R;     (* λ_max(Σ) *)
  radius : R            (* max ‖x‖ *)
}.

Definition bounded_by {A} (pop : list A) (dim : nat) (x : A -> vec) (c : summary) : Prop :=
  let s := avg pop (fun a => norm2 dim (x a)) in
  s <= spread c /\
  avg pop (fun a => (norm2 dim (x a) - s) ^ 2) <= square_variance c /\
  \sum_(t < dim) \sum_(u < dim) avg pop (fun a => x a t * x a u) ^ 2 <= frobenius2 c /\
  (forall u, norm2 dim u <= 1 -> avg pop (fun a => dot dim (x a) u ^ 2) <= top_variance c) /\
  (forall a, In a pop -> norm dim (x a) <= radius c).

(** The clusters that are not empty. An empty one keeps its centre in both steps. *)
Definition occupied (P : problem) : list nat :=
  filter (fun j => 0 <? length (cluster P j)) (seq 0 (k P)).

Definition scaled_offset (P : problem) (eps : R) (j i : nat) : vec :=
  fun t => offset P j i t / eps.

(** There are points and centres, and [c j] is a true summary of each occupied cluster j. *)
Definition summarises (P : problem) (eps : R) (c : nat -> summary) : Prop :=
  (0 < n P)%nat /\ (0 < k P)%nat /\ 0 < eps /\
  forall j, In j (occupied P) ->
    fraction (c j) = share P j /\ bounded_by (cluster P j) (d P) (scaled_offset P eps j) (c j).

(** * Failure *)

Definition misses (P : problem) (B : list nat) : Prop :=
  exists j, In j (occupied P) /\ members P j B = [].
Definition fails_per_center (P : problem) (eps : R) (B : list nat) : Prop :=
  misses P B \/ exists j, (j < k P)%nat /\ distance (d P) (lloyd P j) (minibatch P B j) > eps.
Definition fails_weighted (P : problem) (eps : R) (B : list nat) : Prop :=
  misses P B \/ W P (minibatch P B) > eps ^ 2.

(** * The count m ~ Binomial(b, p) of a cluster (counts.py) *)

(** P(m < t), E f(max(m, 1)), and the chance of failure if a miss is sure to fail. *)
Definition chance_below (p : R) (b t : nat) : R := Bin p b (fun m => if m <? t then 1 else 0).
Definition count_mean (p : R) (b : nat) (f : R -> R) : R := Bin p b (fun m => f (Rmax (INR m) 1)).
Definition count_failure (p : R) (b : nat) (tail : R -> R) : R :=
  Bin p b (fun m => match m with O => 1 | _ => tail (INR m) end).

(** * The chance that the mean of m points of a cluster errs (per_center.py) *)

Definition error_variance (c : summary) (m : R) : R :=
  (square_variance c + 2 * Rmax (m - 1) 1 * frobenius2 c) / m ^ 3.

Definition markov_tail (c : summary) (m : R) : R := markov (spread c / m).
Definition cantelli_tail (c : summary) (m : R) : R := cantelli (spread c / m) (error_variance c m).
Definition pinelis_tail (c : summary) (m : R) : R := pinelis (spread c / m) (radius c / m).
Definition bousquet_tail (c : summary) (m : R) : R :=
  bousquet (spread c / m) (top_variance c / m) (radius c / m).
Definition combined_tail (c : summary) (m : R) : R :=
  if Rlt_dec (radius c) 1 then 0
  else Rmin (Rmin (markov_tail c m) (cantelli_tail c m))
            (Rmin (pinelis_tail c m) (bousquet_tail c m)).
Definition weighted_markov_tail (c : summary) (m : R) : R := markov (fraction c * spread c / m).

(** * The bounds, for the clusters [js] and a batch of [b] (per_center.py, weighted.py) *)

Definition largest (js : list nat) (f : nat -> R) : R := fold_right (fun j => Rmax (f j)) 0 js.
Definition inverse_excess (typical m : R) : R := Rmax (1 / m - 1 / typical) 0 ^ 2.

Section Formulas.
  Variables (js : list nat) (c : nat -> summary) (b : nat).
  Local Notation p j := (fraction (c j)).

  Definition union_bound (tail : summary -> R -> R) : R :=
    \sum_(j <- js) count_failure (p j) b (tail (c j)).

  Definition per_center_second_moment : R := union_bound markov_tail.
  Definition per_center_fourth_moment : R := union_bound cantelli_tail.
  Definition per_center_radius : R := union_bound pinelis_tail.
  Definition per_center_top_eigenvalue : R := union_bound bousquet_tail.
  Definition per_center_combined : R := union_bound combined_tail.

  Definition weighted_second_moment : R := union_bound weighted_markov_tail.

  (** The variance of W comes from the points and from the counts. *)
  Definition inverse_variance (j : nat) : R :=
    let typical := INR b * p j in
    count_mean (p j) b (inverse_excess typical) + (1 - p j) / typical ^ 3.
  Definition weighted_mean : R :=
    \sum_(j <- js) p j * count_mean (p j) b (fun m => spread (c j) / m).
  Definition weighted_variance : R :=
    \sum_(j <- js) p j ^ 2 *
      (count_mean (p j) b (error_variance (c j)) + spread (c j) ^ 2 * inverse_variance j).
  Definition weighted_fourth_moment : R :=
    \sum_(j <- js) chance_below (p j) b 1 + cantelli weighted_mean weighted_variance.

  (** The clusters' sums, stacked into one vector, for a choice of floors [l j] on the counts. *)
  Definition stacked_short (l : nat -> nat) : R := \sum_(j <- js) chance_below (p j) b (l j).
  Definition stacked_variance (l : nat -> nat) : R :=
    \sum_(j <- js) INR b * (p j / INR (l j)) ^ 2 * spread (c j).
  Definition stacked_top_variance (l : nat -> nat) : R :=
    largest js (fun j => INR b * (p j / INR (l j)) ^ 2 * top_variance (c j)).
  Definition stacked_radius (l : nat -> nat) : R :=
    largest js (fun j => sqrt (p j) * radius (c j) / INR (l j)).

  Definition weighted_radius (l : nat -> nat) : R :=
    stacked_short l + pinelis (stacked_variance l) (stacked_radius l).
  Definition weighted_top_eigenvalue (l : nat -> nat) : R :=
    stacked_short l + bousquet (stacked_variance l) (stacked_top_variance l) (stacked_radius l).
  Definition weighted_combined (l l' : nat -> nat) : R :=
    Rmin (Rmin (Rmin weighted_second_moment weighted_fourth_moment)
               (Rmin (weighted_radius l) (weighted_top_eigenvalue l')))
         per_center_combined.
End Formulas.

(** S/δ + k_C (3 + log (k/δ)), where k and k_C are those of the clusters [js] (sharp.py). *)
Definition closed_form_size (js : list nat) (c : nat -> summary) (S delta : R) : R :=
  S / delta + largest js (fun j => 1 / fraction (c j)) * (3 + ln (size js) - ln delta).
Definition per_center_closed_form (js : list nat) (c : nat -> summary) (delta : R) : R :=
  closed_form_size js c (\sum_(j <- js) spread (c j) / fraction (c j)) delta.
Definition weighted_closed_form (js : list nat) (c : nat -> summary) (delta : R) : R :=
  closed_form_size js c (\sum_(j <- js) spread (c j)) delta.

(** [sharp-second-moment] Markov's inequality, applied once the counts are known, bounds the chance
    that a batch misses an occupied cluster or errs by more than ε. *)
Definition sharp_second_moment : Prop :=
  forall (P : problem) (eps : R) (c : nat -> summary) (b : nat),
    summarises P eps c ->
    Pr (rows P) b (fails_per_center P eps) <= per_center_second_moment (occupied P) c b /\
    Pr (rows P) b (fails_weighted P eps) <= weighted_second_moment (occupied P) c b.

(** [sharp-closed-form] A batch of at least the closed-form size fails with chance at most δ. *)
Definition sharp_closed_form : Prop :=
  forall (P : problem) (eps delta : R) (c : nat -> summary) (b : nat),
    summarises P eps c ->
    0 < delta < 1 ->
    (per_center_closed_form (occupied P) c delta <= INR b ->
     Pr (rows P) b (fails_per_center P eps) <= delta) /\
    (weighted_closed_form (occupied P) c delta <= INR b ->
     Pr (rows P) b (fails_weighted P eps) <= delta).

(** [sharp-fourth-moment] Cantelli's inequality bounds the chance of failure: applied to each
    centre's squared error once its count is known, or applied once to the whole of W. *)
Definition sharp_fourth_moment : Prop :=
  forall (P : problem) (eps : R) (c : nat -> summary) (b : nat),
    summarises P eps c ->
    (0 < b)%nat ->
    Pr (rows P) b (fails_per_center P eps) <= per_center_fourth_moment (occupied P) c b /\
    Pr (rows P) b (fails_weighted P eps) <= weighted_fourth_moment (occupied P) c b.

(** [sharp-radius] Pinelis's inequality bounds the chance of failure: applied to each centre once
    its count is known, or applied once to the stacked sums, with any floors. *)
Definition sharp_radius : Prop :=
  forall (P : problem) (eps : R) (c : nat -> summary) (b : nat) (l : nat -> nat),
    summarises P eps c ->
    (forall j, In j (occupied P) -> (1 <= l j)%nat) ->
    Pr (rows P) b (fails_per_center P eps) <= per_center_radius (occupied P) c b /\
    Pr (rows P) b (fails_weighted P eps) <= weighted_radius (occupied P) c b l.

(** [sharp-top-eigenvalue] Bousquet's inequality bounds the chance of failure: applied to each
    centre once its count is known, or applied once to the stacked sums, with any floors. *)
Definition sharp_top_eigenvalue : Prop :=
  forall (P : problem) (eps : R) (c : nat -> summary) (b : nat) (l : nat -> nat),
    summarises P eps c ->
    (forall j, In j (occupied P) -> (1 <= l j)%nat) ->
    Pr (rows P) b (fails_per_center P eps) <= per_center_top_eigenvalue (occupied P) c b /\
    Pr (rows P) b (fails_weighted P eps) <= weighted_top_eigenvalue (occupied P) c b l.

(** [sharp-combined] Each cluster may take, at each count, the least of the four tails, or zero if
    its radius is below ε. For the weighted error, this and the four weighted bounds all apply. *)
Definition sharp_combined : Prop :=
  forall (P : problem) (eps : R) (c : nat -> summary) (b : nat) (l l' : nat -> nat),
    summarises P eps c ->
    (0 < b)%nat ->
    (forall j, In j (occupied P) -> (1 <= l j)%nat /\ (1 <= l' j)%nat) ->
    Pr (rows P) b (fails_per_center P eps) <= per_center_combined (occupied P) c b /\
    Pr (rows P) b (fails_weighted P eps) <= weighted_combined (occupied P) c b l l'.

(** * Rounding the counts down to a grid (counts.py) *)

(** The knots rise from [last], and each comes with an upper bound on P(m < knot). *)
Fixpoint is_grid (p : R) (b last : nat) (grid : list (nat * R)) : Prop :=
  match grid with
  | [] => True
  | (knot, below) :: rest =>
      (last <= knot)%nat /\ chance_below p b knot <= below /\ is_grid p b knot rest
  end.

(** The summation by parts of [Counts.mean]. *)
Fixpoint by_parts (f : R -> R) (last : nat) (grid : list (nat * R)) : R :=
  match grid with
  | [] => f (INR last)
  | (knot, below) :: rest => (f (INR last) - f (INR knot)) * below + by_parts f knot rest
  end.

Definition non_increasing (f : R -> R) : Prop := forall m m', 1 <= m <= m' -> f m' <= f m.

Definition non_negative (c : summary) : Prop :=
  0 <= fraction c /\ 0 <= spread c /\ 0 <= square_variance c /\ 0 <= frobenius2 c /\
  0 <= top_variance c /\ 0 <= radius c.

(** [sharp-count-grid] Rounding a count down to a grid, with upper bounds on the chances of falling
    below the knots, can only raise the mean of a non-increasing function. Chernoff's bound is such
    an upper bound. Each function whose mean the bounds take is non-increasing, each tail is at
    most 1, and [cantelli], which is given two such means, grows with both. With such a tail, a
    larger batch has no larger a [count_failure]. *)
Definition sharp_count_grid : Prop :=
  (forall (p : R) (b : nat) (grid : list (nat * R)) (missed : R) (f : R -> R),
     0 <= p <= 1 ->
     is_grid p b 1 grid ->
     chance_below p b 1 <= missed ->
     non_increasing f ->
     count_mean p b f <= by_parts f 1 grid /\
     (f 1 <= 1 -> count_failure p b f <= by_parts f 1 grid + (1 - f 1) * missed)) /\
  (forall (p : R) (b t : nat),
     0 < p <= 1 ->
     (0 < b)%nat ->
     chance_below p b t <= exp (- Rmax (INR b * p - INR t) 0 ^ 2 / (2 * (INR b * p)))) /\
  (forall (c : summary) (typical : R),
     non_negative c ->
     Forall (fun tail => non_increasing (tail c) /\ tail c 1 <= 1)
       [markov_tail; cantelli_tail; pinelis_tail; bousquet_tail; combined_tail;
        weighted_markov_tail] /\
     Forall non_increasing [fun m => spread c / m; error_variance c; inverse_excess typical]) /\
  (forall mu mu' var var' : R,
     mu <= mu' ->
     var <= var' ->
     cantelli mu var <= cantelli mu' var') /\
  (forall (p : R) (b b' : nat) (tail : R -> R),
     0 <= p <= 1 ->
     non_increasing tail ->
     tail 1 <= 1 ->
     (b <= b')%nat ->
     count_failure p b' tail <= count_failure p b tail).
