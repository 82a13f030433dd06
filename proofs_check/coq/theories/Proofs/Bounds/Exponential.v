(** Facts about exp and cosh, from the exponential series.

    - [exp_bernstein]: e^y − 1 − y ≤ y²/(2 (1 − y/3)).
    - [cosh_convex]: cosh z is a convex function of z².
    - [cosh_step]: how cosh of a walk's length grows in one step. *)

From KMeans Require Export Library.RealFacts.

Lemma cv_const c : Un_cv (fun _ => c) c.
Proof.
  intros e e_pos. exists O. intros m _. change (Rabs (c - c) < e). apply Rabs_def1; lra.
Qed.

Lemma inv_fact_ge0 m : 0 <= / INR (fact m).
Proof. apply inv_ge0, pos_INR. Qed.

Definition exp_term (y : R) (m : nat) : R := / INR (fact m) * y ^ m.

Lemma exp_term_ge0 y m : 0 <= y -> 0 <= exp_term y m.
Proof. intros y_ge0. apply Rmult_le_pos; [apply inv_fact_ge0 | now apply pow_le]. Qed.

(** From the square on, each term is at most y/3 times the one before. *)
Lemma exp_term_ratio y m : 0 <= y -> (2 <= m)%nat -> 3 * exp_term y (S m) <= y * exp_term y m.
Proof.
  intros y_ge0 m_ge%le_INR. simpl in m_ge.
  replace (y * exp_term y m) with ((INR m + 1) * exp_term y (S m)).
  - apply Rmult_le_compat_r; [now apply exp_term_ge0 | lra].
  - unfold exp_term. rewrite fact_simpl, mult_INR, S_INR, <- tech_pow_Rmult.
    field. split; [apply INR_fact_neq_0 | lra].
Qed.

Lemma exp_bernstein y : 0 <= y -> (1 - y / 3) * (exp y - 1 - y) <= y ^ 2 / 2.
Proof.
  intros y_ge0. set (partial N := (1 - y / 3) * (E1 y (N + 2) - 1 - y)).
  assert (invariant : forall N, partial N + y / 3 * exp_term y (N + 2) <= y ^ 2 / 2).
  { unfold partial. induction N as [|N IH]; [unfold E1, exp_term; simpl; lra|].
    change (E1 y (S N + 2)) with (E1 y (N + 2) + exp_term y (S (N + 2))). cbn [Nat.add].
    pose proof (exp_term_ratio y (N + 2) y_ge0 ltac:(lia)). lra. }
  apply @Rle_cv_lim with (Un := partial) (Vn := fun _ => y ^ 2 / 2); [| |apply cv_const].
  - intros N. specialize (invariant N). pose proof (exp_term_ge0 y (N + 2) y_ge0). nra.
  - apply CV_mult; [apply cv_const|]. do 2 (apply CV_minus; [|apply cv_const]).
    apply CV_shift', E1_cvg.
Qed.

(** * cosh and sinh *)

Lemma cosh_pos x : 0 < cosh x.
Proof. pose proof (exp_pos x). pose proof (exp_pos (- x)). unfold cosh. lra. Qed.

Lemma sinh_le_cosh x : sinh x <= cosh x.
Proof. pose proof (exp_pos (- x)). unfold sinh, cosh. lra. Qed.

Lemma sinh_ge x : 0 <= x -> x <= sinh x.
Proof.
  intros x_ge0. enough (2 * x <= exp x - exp (- x)) by (unfold sinh; lra).
  apply @Rle_cv_lim with (Un := fun _ => 2 * x) (Vn := fun N => E1 x (N + 1) - E1 (- x) (N + 1));
    [|apply cv_const | apply CV_minus; apply CV_shift', E1_cvg].
  unfold E1. intros N. induction N as [|N IH]; [simpl; lra|].
  cbn [Nat.add]. rewrite !tech5. set (m := S (N + 1)).
  assert (odd_part : (- x) ^ m <= x ^ m).
  { apply pow_maj_Rabs. rewrite Rabs_Ropp, Rabs_pos_eq; lra. }
  pose proof (Rmult_le_compat_l _ _ _ (inv_fact_ge0 m) odd_part). lra.
Qed.

Lemma pow_convex w x y m :
  0 <= w <= 1 -> 0 <= x <= y -> (w * y + (1 - w) * x) ^ m <= w * y ^ m + (1 - w) * x ^ m.
Proof.
  intros weight ordered. induction m as [|m IH]; simpl; [lra|].
  pose proof (pow_incr x y m ordered).
  assert (0 <= w * (1 - w) * ((y - x) * (y ^ m - x ^ m))) by (repeat apply Rmult_le_pos; lra).
  apply (Rmult_le_compat_l (w * y + (1 - w) * x)) in IH; [lra | clear - weight ordered; nra].
Qed.

Section Convex.
  Variables w x y z : R.
  Hypothesis weight : 0 <= w <= 1.
  Hypothesis ordered : x ^ 2 <= y ^ 2.
  Hypothesis mixture : z ^ 2 = w * y ^ 2 + (1 - w) * x ^ 2.

  Lemma even_part_convex m :
    z ^ m + (- z) ^ m <= w * (y ^ m + (- y) ^ m) + (1 - w) * (x ^ m + (- x) ^ m).
  Proof.
    assert (even : forall a, (- a) ^ 2 = a ^ 2) by (intros; ring).
    destruct (Nat.Even_or_Odd m) as [[h ->] | [h ->]]; rewrite ?pow_add, !pow_mult, !even; [|lra].
    pose proof (pow_convex w _ _ h weight (conj (pow2_ge_0 x) ordered)). rewrite mixture. lra.
  Qed.

  Lemma cosh_convex : cosh z <= w * cosh y + (1 - w) * cosh x.
  Proof.
    set (series a N := E1 a N + E1 (- a) N).
    assert (limit : forall a, Un_cv (series a) (exp a + exp (- a))).
    { intros a. apply CV_plus; apply E1_cvg. }
    enough (exp z + exp (- z) <= w * (exp y + exp (- y)) + (1 - w) * (exp x + exp (- x)))
      by (unfold cosh; lra).
    apply @Rle_cv_lim with (Un := series z) (Vn := fun N => w * series y N + (1 - w) * series x N);
      [|apply limit | apply CV_plus; apply CV_mult; auto using cv_const].
    unfold series, E1. intros N. induction N as [|N IH]; [simpl; lra|]. rewrite !tech5.
    pose proof (Rmult_le_compat_l _ _ _ (inv_fact_ge0 (S N)) (even_part_convex (S N))). lra.
  Qed.
End Convex.

Lemma cosine_exists q u : 0 <= u -> q ^ 2 <= u ^ 2 -> exists c, -1 <= c <= 1 /\ q = c * u.
Proof.
  intros [u_pos | <-] small.
  - exists (q / u). split; [split; [apply le_div | apply div_le]; nra | field; lra].
  - exists 0. split; nra.
Qed.

(** A walk goes from length a to length z by a step of length r, with inner product q. The bound is
    linear in q, so that it loses that term when the step is centred. *)
Lemma cosh_step a r q z :
  0 <= a ->
  0 <= r ->
  q ^ 2 <= (a * r) ^ 2 ->
  z ^ 2 = r ^ 2 + 2 * q + a ^ 2 ->
  cosh z <= cosh a * (exp r - r) + sinh a / a * q.
Proof.
  intros a_ge0 r_ge0 inner cosine_rule. pose proof (Rmult_le_pos a r a_ge0 r_ge0) as ar_ge0.
  destruct (cosine_exists q (a * r) ar_ge0 inner) as (c & c_bounds & ->).
  eapply Rle_trans; [apply (cosh_convex ((1 + c) / 2) (a - r) (a + r)); lra|].
  replace (sinh a / a * (c * (a * r))) with (c * r * sinh a)
    by (destruct a_ge0 as [a_pos | <-]; [field; lra | rewrite sinh_0; ring]).
  assert (slack : 0 <= (cosh a - c * sinh a) * (sinh r - r)).
  { pose proof (sinh_ge a a_ge0). pose proof (sinh_ge r r_ge0). pose proof (sinh_le_cosh a).
    clear inner cosine_rule. apply Rmult_le_pos; nra. }
  revert slack. unfold cosh, sinh, Rminus. rewrite !Ropp_plus_distr, !Ropp_involutive, !exp_plus.
  lra.
Qed.
