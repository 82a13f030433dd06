(** The error budget of the amplified step that we ship: quantum/budget.py and quantum/amplified.py.

    It differs from that of Theorem 3.5, which allows for any garbage. Ours has X_j = 0, so a much
    larger Δ will do. All lengths are in one unit, and measured from the corner of the grid. *)

From KMeans Require Import Definitions Statements.Quantum Statements.Walk.

(** * The budget *)

(** Δ, which is `Budget.infidelity`. *)
Definition infidelity (epsilon diameter : R) : R := Rmin (1 / 2) (epsilon / (16 * diameter)) ^ 2.

(** The error allowed to the estimate of one coordinate, which is `Budget.accuracy`. *)
Definition coordinate_accuracy (dim : nat) (epsilon rounding : R) : R :=
  (15 / 16 * epsilon - rounding) / sqrt (INR dim).

(** The bound (3.15) on √tr Σ, widened for the rounding and then for the garbage. These are
    `Budget.spread_from` and `Budget.with_garbage`. *)
Definition widened_spread (epsilon diameter rounding phi_j share_j : R) : R :=
  let spread := Rmin diameter (sqrt (phi_j / share_j) + rounding) in
  sqrt (spread ^ 2 + infidelity epsilon diameter * diameter ^ 2).

(** * What the step is given *)

(** The problem [P] with its points and centres replaced by those that the QRAM holds. *)
Definition encoded (P : problem) (points centres : nat -> vec) : problem :=
  {| n := n P; d := d P; k := k P; v := points; c0 := centres |}.

Definition in_box (dim : nat) (extent x : vec) : Prop :=
  forall a, (a < dim)%nat -> 0 <= x a <= extent a.

(** What `encode` delivers: no point changes cluster or moves further than [rounding], and all the
    codes lie in the box from 0 to [extent]. *)
Definition encodes (P codes : problem) (rounding : R) (extent : vec) : Prop :=
  forall j, (j < k P)%nat ->
  cluster codes j = cluster P j /\
  in_box (d P) extent (c0 codes j) /\
  forall i, In i (cluster P j) ->
  in_box (d P) extent (v codes i) /\ distance (d P) (v codes i) (v P i) <= rounding.

(** What amplification delivers: the points of cluster j are equally likely, and all the other
    points together have chance at most Δ. *)
Definition nearly_uniform (P : problem) (j : nat) (Delta : R) (law : nat -> R) : Prop :=
  is_law (rows P) law /\
  exists garbage,
  0 <= garbage <= Delta /\
  forall i, In i (cluster P j) -> law i = (1 - garbage) / size (cluster P j).

(** * The step *)

Section Step.
  Variables (codes : problem) (extent : vec) (law : nat -> nat -> R) (sigma : nat -> R).
  Variables (accuracy : R) (shots depth : nat -> nat).

  (** Coordinate a of the mean of X_j, by heralded rounds that start from the middle of the box. *)
  Definition coordinate_mean (j a : nat) : experiment R :=
    let round := halve (rows codes) (law j) (fun i => X codes j i a) (sigma j) accuracy shots in
    count_down round (depth a) (extent a / 2 - c0 codes j a).

  Definition amplified_means : experiment (list (list R)) :=
    for_each (k codes) (fun j => for_each (d codes) (coordinate_mean j)).
End Step.

(** [sharp-amplified-step] Given an upper bound on each φ_j and a lower bound on each share, such
    as 1/k_C, the amplified step puts every centre within 31ε/32 of Lloyd's with chance at least
    1 - δ/2. This counts the rounding, the garbage, and every shot of every coordinate and cluster.

    Not covered: that the encoder and the amplification circuit deliver their two hypotheses;
    measuring φ_j or k_C when no bound is given, which gets the other δ/2; float64, which gets the
    other ε/32; estimators other than the heralded one; and the count of queries. *)
Definition sharp_amplified_step : Prop :=
  forall P points centres extent epsilon delta diameter rounding phi_bound least_share
         law shots depth,
  let codes := encoded P points centres in
  let accuracy := coordinate_accuracy (d P) epsilon rounding in
  let sigma j := widened_spread epsilon diameter rounding (phi_bound j) (least_share j) in
  let centre means j a := centres j a + nth a (nth j means []) 0 in
  (0 < k P)%nat ->
  (0 < d P)%nat ->
  0 <= rounding < 15 / 16 * epsilon ->
  0 < diameter ->
  norm (d P) extent <= diameter ->
  encodes P codes rounding extent ->
  (forall j, (j < k P)%nat -> phi_of P j <= phi_bound j /\ 0 < least_share j <= share P j) ->
  (forall j, (j < k P)%nat -> nearly_uniform P j (infidelity epsilon diameter) (law j)) ->
  (forall a, (a < d P)%nat ->
   extent a / 2 <= 2 ^ depth a * accuracy /\
   risk (1 / 28) shots (depth a) <= delta / (2 * INR (k P) * INR (d P))) ->
  chance (amplified_means codes extent law sigma accuracy shots depth)
    (fun means =>
     forall j, (j < k P)%nat -> distance (d P) (centre means j) (lloyd P j) <= 31 / 32 * epsilon)
  >= 1 - delta / 2.
