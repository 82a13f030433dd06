(** Enclosures of exp, sqrt and ln: [encloses_exp], [encloses_sqrt] and [encloses_ln].

    exp is a Taylor polynomial near 0, squared as often as its argument was halved. The other two
    are guessed, and the guess is checked by squaring or by exp, so it needs no proof. *)

From Coq Require Import Reals ZArith Lra Lia Bool List.
From KMeans Require Import Library.RealFacts Twin.Dyadic Twin.Intervals.
Import ListNotations.
Open Scope R_scope.

(** * exp *)

Definition taylor_term (y : R) (m : nat) : R := y ^ m / INR (fact m).

Lemma taylor_term_decreasing y : 0 <= y <= 1 -> Un_decreasing (taylor_term y).
Proof.
  intros y_in m. unfold taylor_term. apply Rmult_le_compat.
  - apply pow_le. lra.
  - apply Rlt_le, Rinv_0_lt_compat, INR_fact_lt_0.
  - assert (power_ge0 : 0 <= y ^ m) by (apply pow_le; lra). simpl. nra.
  - apply Rinv_le_contravar; [apply INR_fact_lt_0 | apply le_INR, fact_le; lia].
Qed.

Lemma taylor_converges y : Un_cv (sum_f_R0 (tg_alt (taylor_term y))) (exp (- y)).
Proof.
  apply (Un_cv_ext (E1 (- y))); [| apply E1_cvg]. intros last. apply sum_eq. intros m _.
  unfold tg_alt, taylor_term, Rdiv. replace (- y) with (-1 * y) by ring.
  rewrite Rpow_mult_distr. ring.
Qed.

(** [alternating y [a; b; c] rest] is 1/a - y (1/b - y (1/c - y rest)). *)
Definition alternating (y : R) (denominators : list Z) (rest : R) : R :=
  fold_right (fun z inner => / IZR z - y * inner) rest denominators.
Definition factorials : list Z := [1; 1; 2; 6; 24; 120; 720; 5040]%Z.

Fixpoint factorial (m : nat) : R := match m with O => 1 | S less => INR m * factorial less end.

(** In unary, 8! would overflow the stack. *)
Lemma taylor_term_eq y m : taylor_term y m = y ^ m / factorial m.
Proof.
  unfold taylor_term. f_equal.
  induction m as [| m less]; [reflexivity | now rewrite fact_simpl, mult_INR, less].
Qed.

Lemma taylor_bounds y :
  0 <= y <= 1 -> alternating y factorials 0 <= exp (- y) <= alternating y factorials (/ 40320).
Proof.
  intros y_in. pose proof (taylor_term_decreasing y y_in) as decreasing.
  pose proof (alternated_series_ineq _ _ 3 decreasing (cv_speed_pow_fact y) (taylor_converges y))
    as [below _].
  pose proof (alternated_series_ineq _ _ 4 decreasing (cv_speed_pow_fact y) (taylor_converges y))
    as [_ above].
  cbn [Nat.mul Nat.add sum_f_R0] in below, above. unfold tg_alt in below, above.
  rewrite !taylor_term_eq in below. rewrite !taylor_term_eq in above. split.
  - eapply Rle_trans; [right | exact below]. simpl. field.
  - eapply Rle_trans; [exact above | right]. simpl. field.
Qed.

(** Computed once, as a division costs more than the rest of a step. *)
Definition coefficients : list interval := map (fun z => / !z)%I factorials.
Definition last_coefficient : interval := hull !0 (/ !40320).
Definition taylor (Y : interval) : interval :=
  fold_right (fun C inner => C - Y * inner)%I last_coefficient coefficients.

Lemma encloses_taylor Y y : encloses Y y -> 0 <= y <= 1 -> encloses (taylor Y) (exp (- y)).
Proof.
  intros y_in small. pose proof (taylor_bounds y small) as bounds.
  assert (any_rest : forall r,
    0 <= r <= / 40320 -> encloses (taylor Y) (alternating y factorials r)).
  { intros r r_in. unfold taylor, coefficients. generalize factorials. intros zs.
    induction zs as [| z zs inner]; cbn [map fold_right alternating]; [| enclose].
    apply (encloses_hull _ _ 0 (/ 40320)); try enclose. rewrite Rmin_left, Rmax_right; lra. }
  pose proof (any_rest 0 ltac:(lra)) as low. pose proof (any_rest (/ 40320) ltac:(lra)) as high.
  destruct (taylor Y); [unfold encloses in *; lra | exact I].
Qed.

Definition half : dyadic := Dyadic 1 (-1).

(** exp (- Y), for Y at least 0. *)
Fixpoint decay (halvings : nat) (Y : interval) : interval :=
  if surely_le !0 Y && surely_le (Y * !16) !1 then taylor Y else
  match halvings with
  | O => Anything
  | S fewer => let root := decay fewer (exactly half * Y) in root * root
  end.

Lemma encloses_decay halvings Y y : encloses Y y -> encloses (decay halvings Y) (exp (- y)).
Proof.
  assert (near_zero : forall Y y, encloses Y y ->
    surely_le !0 Y && surely_le (Y * !16) !1 = true -> encloses (taylor Y) (exp (- y))).
  { intros Z z z_in [sign size]%andb_prop. apply encloses_taylor; [assumption |].
    apply (surely_le_sound _ _ 0 z) in sign; try enclose.
    apply (surely_le_sound _ _ (z * 16) 1) in size; try enclose. lra. }
  revert Y y. induction halvings as [| fewer root]; intros Y y y_in; cbn [decay].
  - destruct (_ && _) eqn:small; [now apply near_zero | exact I].
  - destruct (_ && _) eqn:small; [now apply near_zero |].
    replace (- y) with (- (value half * y) + - (value half * y)) by (unfold value; simpl; field).
    rewrite exp_plus. enclose.
Qed.

(** Below exp (-1024), which no float can tell from zero, only the sign matters. *)
Definition iexp (X : interval) : interval :=
  if surely_le X !(-1024) then hull !0 (decay 64 !1024)
  else if surely_le X !0 then decay 64 (- X)
  else (/ decay 64 X)%I.

Lemma encloses_exp X x : encloses X x -> encloses (iexp X) (exp x).
Proof.
  intros x_in. unfold iexp. destruct (surely_le X !(-1024)) eqn:far; [| destruct (surely_le X !0)].
  - apply (surely_le_sound _ _ x (-1024)) in far; try enclose.
    apply (encloses_hull _ _ 0 (exp (- (1024)))); [enclose | apply encloses_decay; enclose |].
    pose proof (exp_pos x) as positive. pose proof (exp_le x (- (1024)) far) as small.
    rewrite Rmin_left, Rmax_right; lra.
  - rewrite <- (Ropp_involutive x). now apply encloses_decay, encloses_opp.
  - rewrite <- (Ropp_involutive x), exp_Ropp. now apply encloses_inv, encloses_decay.
Qed.
#[export] Hint Resolve encloses_exp : enclose.

(** * sqrt *)

(** The root rounded down, plus [extra] units in the last place. *)
Definition root_guess (extra : Z) (a : dyadic) : dyadic :=
  let e := ((Z.log2 (mantissa a) + exponent a) / 2 - precision)%Z in
  Dyadic (Z.sqrt (mantissa_at (2 * e) a) + extra * Z.sgn (Z.max 0 (mantissa a))) e.

Definition isqrt (X : interval) : interval :=
  match X with
  | Between a b =>
      let low := root_guess 0 a in
      let high := root_guess 1 b in
      if at_most (times low low) (greater a (whole 0)) && at_most b (times high high)
         && at_most (whole 0) high
      then Between low high else Anything
  | Anything => Anything
  end.

Lemma root_between low high x : low * low <= Rmax x 0 -> x <= high * high -> 0 <= high ->
  low <= sqrt x <= high.
Proof.
  intros below above high_ge0. pose proof (sqrt_pos x) as root_ge0.
  destruct (Rle_dec x 0) as [x_le0 | x_pos].
  - rewrite Rmax_right in below by lra. rewrite sqrt_neg_0 by lra. nra.
  - rewrite Rmax_left in below by lra. pose proof (sqrt_sqrt x ltac:(lra)) as square. nra.
Qed.

Lemma encloses_sqrt X x : encloses X x -> encloses (isqrt X) (sqrt x).
Proof.
  destruct X as [a b |]; [intros [a_le le_b] | easy]. unfold isqrt.
  destruct (_ && _) eqn:checked; [| exact I].
  apply andb_prop in checked as [[below%at_most_le above%at_most_le]%andb_prop sign%at_most_le].
  rewrite ?value_times, ?value_greater, ?value_whole in *.
  pose proof (Rle_max_compat_r _ _ 0 a_le) as rising. apply root_between; lra.
Qed.
#[export] Hint Resolve encloses_sqrt : enclose.

(** * ln *)

Definition low_end (X : interval) : dyadic := match X with Between a _ => a | _ => whole 0 end.

(** Newton's method, from the binary logarithm times 11/16. *)
Definition log_guess (X : interval) : dyadic :=
  let a := low_end X in
  let improve y := low_end (exactly y + X * iexp (- exactly y) - !1) in
  Nat.iter 8 improve (Dyadic (11 * (Z.log2 (mantissa a) + exponent a)) (-4)).

Definition iln (X : interval) : interval :=
  let guess := log_guess X in
  let low := plus guess (Dyadic (-1) (-36)) in
  let high := plus guess (Dyadic 1 (-36)) in
  if surely_lt (iexp (exactly low)) X && surely_lt X (iexp (exactly high))
  then Between low high else Anything.

Lemma encloses_ln X x : encloses X x -> encloses (iln X) (ln x).
Proof.
  intros x_in. unfold iln. generalize (log_guess X). intros guess.
  set (low := plus guess _). set (high := plus guess _).
  destruct (_ && _) eqn:checked; [| exact I]. apply andb_prop in checked as [below above].
  apply (surely_lt_sound _ _ (exp (value low)) x) in below; try enclose.
  apply (surely_lt_sound _ _ x (exp (value high))) in above; try enclose.
  pose proof (exp_pos (value low)) as positive.
  split; apply Rlt_le, exp_lt_inv; rewrite exp_ln; lra.
Qed.
#[export] Hint Resolve encloses_ln : enclose.
