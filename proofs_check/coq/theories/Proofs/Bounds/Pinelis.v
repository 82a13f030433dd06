(** Pinelis's inequality, by bounding the mean of cosh (l ‖Z‖) one draw at a time.

    - [cosh_moment]: that mean is at most exp (g E‖Z‖²), where g = l²/(2 (1 − l r/3)).
    - [pinelis_general]: the inequality, for any larger denominator.
    - [pinelis_sum], [pinelis_total]: the function [pinelis] bounds P(‖Z‖ > 1). *)

From Coq Require Import FunctionalExtensionality.
From KMeans Require Export Library.Probability Proofs.Bounds.Exponential Statements.Bounds.

Lemma tiny_pos : 0 < tiny.
Proof. apply Rinv_0_lt_compat, pow_lt. lra. Qed.

Lemma floored_pos x : 0 < Rmax x tiny.
Proof. eapply Rlt_le_trans; [apply tiny_pos | apply Rmax_r]. Qed.

Lemma exp_tail_le T D D' : 0 < D <= D' -> exp (- T ^ 2 / D) <= exp (- T ^ 2 / D').
Proof.
  intros ordered. pose proof (div_le_antitone _ _ _ (pow2_ge_0 T) ordered). apply exp_le. lra.
Qed.

Lemma centred_within_ge0 {A} (pop : list A) d x r :
  pop <> [] -> centred_within pop d x r -> 0 <= r.
Proof.
  destruct pop as [|a pop]; [easy|]. intros _ [_ short].
  eapply Rle_trans; [apply norm_ge0 | apply short; now left].
Qed.

(** Without variance there is no tail. *)
Lemma no_variance_no_tail {A} (pop : list A) d m (Z : list A -> vec) T :
  Ex pop m (fun B => norm2 d (Z B)) <= 0 -> 0 <= T -> Pr pop m (fun B => norm d (Z B) > T) = 0.
Proof.
  intros none T_ge0. apply Pr_never. intros B long drawn.
  assert (zero : norm2 d (Z B) = 0).
  { apply (sum_eq0 (batches pop m) (fun B => norm2 d (Z B)));
      [auto using norm2_ge0 | | now apply in_batches].
    rewrite <- size_mul_avg, <- Ex_avg. apply Rmult_eq_0_compat_l, Rle_antisym; [easy|].
    apply Ex_ge0. auto using norm2_ge0. }
  unfold norm. rewrite zero, sqrt_0. lra.
Qed.

(** The coefficient of the variance in Bernstein's bound on a moment generating function. *)
Definition growth (l r : R) : R := l ^ 2 / (2 * (1 - l * r / 3)).

Lemma exp_le_growth l r y :
  0 <= l -> l * r < 3 -> 0 <= y <= r -> exp (l * y) - l * y <= 1 + growth l r * y ^ 2.
Proof.
  intros l_ge0 small y_bounds. assert (scaled : 0 <= l * y <= l * r) by nra.
  enough (exp (l * y) - 1 - l * y <= growth l r * y ^ 2) by lra.
  replace (growth l r * _) with ((l * y) ^ 2 / 2 / (1 - l * r / 3)) by (unfold growth; field; lra).
  apply le_div; [lra|]. eapply Rle_trans; [|now apply exp_bernstein].
  rewrite Rmult_comm. pose proof (exp_ineq1_le (l * y)). apply Rmult_le_compat_r; lra.
Qed.

Lemma cosh_norm_step d l r y z :
  0 <= l -> l * r < 3 -> norm d y <= r ->
  let a := l * norm d z in
  cosh (l * norm d (fun t => y t + z t))
  <= cosh a + cosh a * growth l r * norm2 d y + sinh a / a * l ^ 2 * dot d y z.
Proof.
  intros l_ge0 small short a.
  eapply Rle_trans; [apply (cosh_step a (l * norm d y) (l ^ 2 * dot d y z))|]; unfold a.
  1, 2: auto using Rmult_le_pos, norm_ge0.
  - rewrite !Rpow_mult_distr, !norm_sq.
    pose proof (Rmult_le_compat_l _ _ _ (pow2_ge_0 (l ^ 2)) (cauchy_schwarz d y z)). lra.
  - rewrite !Rpow_mult_distr, !norm_sq, norm2_add. ring.
  - pose proof (exp_le_growth l r _ l_ge0 small (conj (norm_ge0 d y) short)) as step.
    rewrite norm_sq in step. apply (Rmult_le_compat_l _ _ _ (Rlt_le _ _ (cosh_pos a))) in step.
    unfold a in step. lra.
Qed.

Section Pinelis.
  Context {A : Type} (pop : list A) (d : nat) (x : nat -> A -> vec) (r : R).
  Hypothesis nonempty : pop <> [].
  Hypothesis bounded : forall s, centred_within pop d (x s) r.
  Let Z := independent_sum x.
  Let var m := Ex pop m (fun B => norm2 d (Z B)).
  Let term_variance s := avg pop (fun a => norm2 d (x s a)).

  Lemma independent_variance_S m : var (S m) = term_variance m + var m.
  Proof.
    unfold var. rewrite Ex_S_inner, <- (Ex_const pop m (term_variance m)), <- Ex_add by easy.
    apply Ex_ext. intros B <- _. unfold Z. cbn [independent_sum].
    erewrite avg_ext by (intros a _; apply norm2_add).
    rewrite !avg_add, avg_scale, avg_dot, avg_const by (easy || apply bounded).
    unfold term_variance. ring.
  Qed.

  Lemma cosh_moment_step l s z :
    0 <= l -> l * r < 3 ->
    avg pop (fun a => cosh (l * norm d (fun t => x s a t + z t)))
    <= exp (growth l r * term_variance s) * cosh (l * norm d z).
  Proof.
    intros l_ge0 small. eapply Rle_trans.
    { apply avg_le. intros a a_in. now apply (cosh_norm_step d l r), bounded. }
    rewrite !avg_add, !avg_scale, avg_dot, avg_const by (easy || apply bounded).
    eapply Rle_trans; [|apply Rmult_le_compat_r; [apply Rlt_le, cosh_pos | apply exp_ineq1_le]].
    unfold term_variance. lra.
  Qed.

  Lemma cosh_moment l m :
    0 <= l -> l * r < 3 -> Ex pop m (fun B => cosh (l * norm d (Z B))) <= exp (growth l r * var m).
  Proof.
    intros l_ge0 small. induction m as [|m IH].
    - unfold var. rewrite !Ex_0. unfold Z. simpl.
      rewrite norm_zero, norm2_zero, !Rmult_0_r, cosh_0, exp_0. lra.
    - rewrite independent_variance_S, Rmult_plus_distr_l, exp_plus, Ex_S_inner.
      eapply Rle_trans; [|apply Rmult_le_compat_l; [apply Rlt_le, exp_pos | exact IH]].
      rewrite <- Ex_scale. apply Ex_le. intros B <- _. now apply cosh_moment_step.
  Qed.

  Lemma cosh_markov l m T :
    0 <= l -> l * r < 3 ->
    Pr pop m (fun B => norm d (Z B) > T) <= 2 * exp (growth l r * var m - l * T).
  Proof.
    intros l_ge0 small. pose proof (exp_pos (l * T)).
    eapply Rle_trans.
    - apply Probability.markov with (f := fun B => cosh (l * norm d (Z B))) (a := exp (l * T) / 2).
      + lra.
      + intros B. apply Rlt_le, cosh_pos.
      + intros B _ _ far. pose proof (exp_le (l * T) (l * norm d (Z B)) ltac:(nra)).
        pose proof (exp_pos (- (l * norm d (Z B)))). unfold cosh. lra.
    - apply div_le; [lra|]. eapply Rle_trans; [now apply cosh_moment|].
      unfold Rminus. rewrite exp_plus, exp_Ropp. right. field. lra.
  Qed.

  Lemma pinelis_positive m V T :
    0 < V -> var m <= V -> 0 <= T ->
    Pr pop m (fun B => norm d (Z B) > T) <= 2 * exp (- T ^ 2 / (2 * V + 2 * r * T / 3)).
  Proof.
    intros V_pos var_le T_ge0.
    pose proof (Rmult_le_pos r T (centred_within_ge0 _ _ _ _ nonempty (bounded O)) T_ge0).
    set (l := T / (V + r * T / 3)). assert (l_ge0 : 0 <= l) by (apply div_ge0; lra).
    assert (gap : 1 - l * r / 3 = V / (V + r * T / 3)) by (unfold l; field; lra).
    assert (0 < V / (V + r * T / 3)) by (apply lt_div; lra).
    eapply Rle_trans; [apply (cosh_markov l); lra|]. apply Rmult_le_compat_l, exp_le; [lra|].
    replace (- T ^ 2 / _) with (growth l r * V - l * T)
      by (unfold growth; rewrite gap; unfold l; field; lra).
    apply Rplus_le_compat_r, Rmult_le_compat_l; [|easy]. apply div_ge0; [apply pow2_ge_0 | lra].
  Qed.

  Theorem pinelis_general m V T D :
    var m <= V -> 0 <= T -> 2 * V + 2 * r * T / 3 <= D ->
    Pr pop m (fun B => norm d (Z B) > T) <= 2 * exp (- T ^ 2 / D).
  Proof.
    intros var_le T_ge0 D_ge. destruct (Rle_lt_dec V 0) as [V_le0 | V_pos].
    - rewrite no_variance_no_tail; [|fold (var m); lra | easy].
      pose proof (exp_pos (- T ^ 2 / D)). lra.
    - pose proof (Rmult_le_pos r T (centred_within_ge0 _ _ _ _ nonempty (bounded O)) T_ge0).
      eapply Rle_trans; [now apply (pinelis_positive m V)|].
      apply Rmult_le_compat_l, exp_tail_le; lra.
  Qed.

  Theorem pinelis_sum m V : var m <= V -> Pr pop m (fun B => norm d (Z B) > 1) <= pinelis V r.
  Proof.
    intros var_le. apply Rmin_glb; [|now apply Pr_le1].
    apply (pinelis_general m V); [easy | lra | apply Rmax_l].
  Qed.
End Pinelis.

(** * Terms that have one law *)

Lemma total_independent {A} (x : A -> vec) : total x = independent_sum (fun _ => x).
Proof.
  extensionality B. induction B as [|a B IH]; [easy|]. cbn [independent_sum]. now rewrite <- IH.
Qed.

Theorem pinelis_total {A} (pop : list A) d x r m V :
  pop <> [] ->
  centred_within pop d x r ->
  INR m * avg pop (fun a => norm2 d (x a)) <= V ->
  Pr pop m (fun B => norm d (total x B) > 1) <= pinelis V r.
Proof.
  intros nonempty bounded. rewrite <- second_moment by (easy || apply bounded).
  rewrite total_independent. now apply pinelis_sum.
Qed.

Lemma pinelis_claim : sharp_pinelis.
Proof.
  intros A pop d m x r var T Z nonempty bounded var_le T_ge0.
  split; [|now apply pinelis_sum].
  now apply (pinelis_general pop d x r nonempty bounded m var), Rle_refl.
Qed.
