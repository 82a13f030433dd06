(** The step that certifies its own accuracy, as in reference/certified.py. *)

From KMeans Require Export Definitions.

(** * The confidence radius *)

(** A bound on the error confines the true mean, which confines the variance and the range, and so
    the error again. [second] bounds the mean squared length, and [rate] is ℓ/m. *)
Definition refine_radius (rate second moved bound : R) : R :=
  let var := Rmax (second - Rmax (moved - bound) 0 ^ 2) 0 in
  let linear := (1 + Rmin (moved + bound) 1) * rate / 3 in
  Rmin bound (linear + sqrt (linear ^ 2 + 2 * var * rate)).

Definition second_moment_bound (rate mean_square : R) : R :=
  Rmin ((sqrt (rate / 2) + sqrt (mean_square + rate / 2)) ^ 2) 1.

(** From [m] points in the unit ball, with a mean of length [moved] and a mean squared length of
    [mean_square]. *)
Definition confidence_radius (m : nat) (moved mean_square log_odds : R) : R :=
  match m with
  | O => 1
  | _ => let rate := log_odds / INR m in
         Nat.iter 8 (refine_radius rate (second_moment_bound rate mean_square) moved) (1 + moved)
  end.

(** The mean of the vectors drawn. With no draws it is the origin, as in the code. *)
Definition sample_mean {A} (x : A -> vec) (B : list A) : vec := fun t => avg B (fun a => x a t).

Definition sample_radius {A} (dim : nat) (x : A -> vec) (log_odds : R) (B : list A) : R :=
  confidence_radius
    (length B) (norm dim (sample_mean x B)) (avg B (fun a => norm2 dim (x a))) log_odds.

(** [sharp-confidence-radius] For points in the unit ball, the true mean lies within the confidence
    radius of the mean of m draws, except with chance 3 exp (−ℓ). *)
Definition sharp_confidence_radius : Prop :=
  forall (A : Type) (pop : list A) (dim m : nat) (x : A -> vec) (log_odds : R),
    pop <> [] ->
    (forall a, In a pop -> norm dim (x a) <= 1) ->
    0 < log_odds ->
    Pr pop m (fun B =>
      distance dim (sample_mean x B) (sample_mean x pop) > sample_radius dim x log_odds B)
    <= 3 * exp (- log_odds).

(** * The step *)

Record certified := { new_centers : nat -> vec; error_bounds : nat -> R }.

Section Step.
  Variables (P : problem) (eps delta reach : R).

  (** Round t spends δ/(t (t + 1)), on three events in each of k clusters. *)
  Definition round_log_odds (t : nat) : R := ln (3 * INR (k P) * INR t * (INR t + 1)) - ln delta.

  (** A point's offset from the old centre j, scaled into the unit ball. *)
  Definition unit_offset (j i : nat) : vec := fun t => (v P i t - c0 P j t) / reach.

  (** What round t reports, from all the draws [seen] so far. A cluster that they miss, an empty
      one included, keeps its centre and has the bound [reach]. *)
  Definition sampled_result (t : nat) (seen : list nat) : certified :=
    {| new_centers := minibatch P seen;
       error_bounds j :=
         reach * sample_radius (d P) (unit_offset j) (round_log_odds t) (members P j seen) |}.

  Definition exact_result : certified := {| new_centers := lloyd P; error_bounds _ := 0 |}.

  (** The step from round t on. Each round looks at as many of the draws [B] as the next entry of
      [sizes] says, and stops if every bound is within ε. The step reads every row instead when the
      sizes run out, or when [gives_up] says so. *)
  Fixpoint certified_step (gives_up : nat -> list nat -> bool) (sizes : list nat) (t : nat)
      (B : list nat) : certified :=
    match sizes with
    | [] => exact_result
    | total_rows :: later =>
        let seen := firstn total_rows B in
        let result := sampled_result t seen in
        if Rle_dec (greatest (error_bounds result) (k P)) eps then result
        else if gives_up t seen then exact_result
        else certified_step gives_up later (S t) B
    end.
End Step.

(** [sharp-certified-step] With chance at least 1 − δ, the certified step leaves every centre
    within its reported bound, and that bound within ε. This holds for any sizes of the rounds that
    are fixed in advance, and any rule for giving up. Clusters may be empty. *)
Definition sharp_certified_step : Prop :=
  forall (P : problem) (eps delta reach : R) (gives_up : nat -> list nat -> bool)
         (sizes : list nat) (b : nat),
    (0 < n P)%nat ->
    (0 < k P)%nat ->
    0 < eps ->
    0 < delta < 1 ->
    0 < reach ->
    (forall i, (i < n P)%nat -> distance (d P) (v P i) (c0 P (nearest P (c0 P) i)) <= reach) ->
    (forall total_rows, In total_rows sizes -> (total_rows <= b)%nat) ->
    Pr (rows P) b (fun B =>
      let result := certified_step P eps delta reach gives_up sizes 1 B in
      forall j, (j < k P)%nat ->
        distance (d P) (new_centers result j) (lloyd P j) <= error_bounds result j <= eps)
    >= 1 - delta.
