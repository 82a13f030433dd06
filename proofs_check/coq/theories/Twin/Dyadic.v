(** Binary floating-point numbers of any size, on which the intervals are built.

    Sums and products are exact ([value_plus], [value_times]). Only [down] and [up] round
    ([down_le], [up_ge]), and [inverse_down] and [inverse_up] bracket a reciprocal. *)

From Coq Require Import Reals ZArith Lra Lia.
Open Scope R_scope.

Record dyadic := Dyadic { mantissa : Z; exponent : Z }.
Definition value (x : dyadic) : R := IZR (mantissa x) * powerRZ 2 (exponent x).

(** The bits that rounding keeps. No proof depends on the number. *)
Definition precision : Z := 52.

Definition whole (z : Z) : dyadic := Dyadic z 0.
Definition negative (x : dyadic) : dyadic := Dyadic (- mantissa x) (exponent x).
Definition times (x y : dyadic) : dyadic :=
  Dyadic (mantissa x * mantissa y) (exponent x + exponent y).
Definition mantissa_at (e : Z) (x : dyadic) : Z := Z.shiftl (mantissa x) (exponent x - e).
Definition plus (x y : dyadic) : dyadic :=
  let e := Z.min (exponent x) (exponent y) in Dyadic (mantissa_at e x + mantissa_at e y) e.
Definition at_most (x y : dyadic) : bool := (0 <=? mantissa (plus y (negative x)))%Z.
Definition lesser (x y : dyadic) : dyadic := if at_most x y then x else y.
Definition greater (x y : dyadic) : dyadic := if at_most x y then y else x.

Definition down (x : dyadic) : dyadic :=
  let extra := Z.max 0 (Z.log2 (Z.abs (mantissa x)) - precision) in
  Dyadic (Z.shiftr (mantissa x) extra) (exponent x + extra).
Definition up (x : dyadic) : dyadic := negative (down (negative x)).

Definition inverse_down (x : dyadic) : dyadic :=
  let bits := Z.max 0 (Z.log2 (mantissa x) + precision) in
  Dyadic (Z.shiftl 1 bits / mantissa x) (- (bits + exponent x)).
Definition inverse_up (x : dyadic) : dyadic :=
  let below := inverse_down x in Dyadic (mantissa below + 1) (exponent below).

(** * Exact operations *)

Lemma scale_pos e : 0 < powerRZ 2 e.
Proof. apply powerRZ_lt. lra. Qed.

Lemma scale_add e f : powerRZ 2 (e + f) = powerRZ 2 e * powerRZ 2 f.
Proof. apply powerRZ_add. lra. Qed.

Lemma scale_whole e : (0 <= e)%Z -> IZR (2 ^ e) = powerRZ 2 e.
Proof.
  intros e_ge0. rewrite <- (Z2Nat.id e e_ge0), <- pow_IZR. apply pow_powerRZ.
Qed.

Lemma value_whole z : value (whole z) = IZR z.
Proof. unfold value. simpl. ring. Qed.

Lemma value_negative x : value (negative x) = - value x.
Proof. unfold value. simpl. rewrite opp_IZR. ring. Qed.

Lemma value_times x y : value (times x y) = value x * value y.
Proof. unfold value. simpl. rewrite mult_IZR, scale_add. ring. Qed.

Lemma value_at e x : (e <= exponent x)%Z -> IZR (mantissa_at e x) * powerRZ 2 e = value x.
Proof.
  intros e_le. unfold mantissa_at, value.
  rewrite Z.shiftl_mul_pow2, mult_IZR, scale_whole, Rmult_assoc, <- scale_add by lia.
  do 2 f_equal. lia.
Qed.

Lemma value_plus x y : value (plus x y) = value x + value y.
Proof.
  unfold plus, value at 1. cbn [mantissa exponent].
  rewrite plus_IZR, Rmult_plus_distr_r, !value_at by lia. reflexivity.
Qed.

Lemma at_most_spec x y : if at_most x y then value x <= value y else value y < value x.
Proof.
  unfold at_most. pose proof (value_plus y (negative x)) as gap_is.
  rewrite value_negative in gap_is. set (gap := plus y (negative x)) in *.
  unfold value at 1 in gap_is. pose proof (scale_pos (exponent gap)) as unit_pos.
  destruct (Z.leb_spec 0 (mantissa gap)) as [sign | sign].
  - apply IZR_le in sign. nra.
  - apply IZR_lt in sign. nra.
Qed.

Lemma at_most_le x y : at_most x y = true -> value x <= value y.
Proof. intros yes. pose proof (at_most_spec x y) as spec. now rewrite yes in spec. Qed.

Lemma at_most_gt x y : at_most x y = false -> value y < value x.
Proof. intros no. pose proof (at_most_spec x y) as spec. now rewrite no in spec. Qed.

Lemma value_lesser x y : value (lesser x y) = Rmin (value x) (value y).
Proof.
  unfold lesser, Rmin. pose proof (at_most_spec x y) as spec.
  destruct (at_most x y), Rle_dec; lra.
Qed.

Lemma value_greater x y : value (greater x y) = Rmax (value x) (value y).
Proof.
  unfold greater, Rmax. pose proof (at_most_spec x y) as spec.
  destruct (at_most x y), Rle_dec; lra.
Qed.

(** * Rounding *)

Lemma quotient_bounds a b :
  (0 < b)%Z -> IZR (a / b) * IZR b <= IZR a <= IZR (a / b + 1) * IZR b.
Proof.
  intros b_pos. rewrite <- !mult_IZR.
  pose proof (Z.mul_div_le a b b_pos) as below. pose proof (Z.mul_succ_div_gt a b b_pos) as above.
  split; apply IZR_le; lia.
Qed.

Lemma down_le x : value (down x) <= value x.
Proof.
  unfold down, value. cbn [mantissa exponent]. set (extra := Z.max 0 _).
  assert (extra_ge0 : (0 <= extra)%Z) by apply Z.le_max_l.
  rewrite Z.shiftr_div_pow2, scale_add, <- (scale_whole extra) by assumption.
  destruct (quotient_bounds (mantissa x) (2 ^ extra)) as [below _].
  { now apply Z.pow_pos_nonneg. }
  pose proof (scale_pos (exponent x)) as unit_pos. nra.
Qed.

Lemma up_ge x : value x <= value (up x).
Proof.
  unfold up. pose proof (down_le (negative x)) as below. rewrite value_negative in *. lra.
Qed.

Lemma inverse_bounds x : 0 < value x -> value (inverse_down x) <= / value x <= value (inverse_up x).
Proof.
  unfold inverse_up, inverse_down, value. cbn [mantissa exponent]. set (bits := Z.max 0 _).
  intros x_pos. pose proof (scale_pos (exponent x)) as unit_pos.
  assert (m_pos : 0 < IZR (mantissa x)) by nra.
  pose proof (quotient_bounds (2 ^ bits) (mantissa x) (lt_IZR _ _ m_pos)) as bounds.
  rewrite scale_whole in bounds by apply Z.le_max_l. rewrite Z.shiftl_1_l.
  set (unit := powerRZ 2 (- _)). assert (small_pos : 0 < unit) by apply scale_pos.
  assert (cancel : powerRZ 2 bits * powerRZ 2 (exponent x) * unit = 1).
  { unfold unit. now rewrite <- !scale_add, Z.add_opp_diag_r. }
  replace (/ _) with (powerRZ 2 bits / IZR (mantissa x) * unit) by (field [cancel]; lra).
  assert (ratio : powerRZ 2 bits / IZR (mantissa x) * IZR (mantissa x) = powerRZ 2 bits).
  { field. lra. }
  split; apply Rmult_le_compat_r, (Rmult_le_reg_r (IZR (mantissa x))); lra.
Qed.
