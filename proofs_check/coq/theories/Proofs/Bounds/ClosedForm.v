(** The closed-form batch size.

    - [markov_failure_le]: a cluster of mean count μ adds at most e^(−μ) + w (1/μ + 3/μ²).
    - [closed_form_enough]: at the closed-form size these add up to at most δ.
    - [per_center_closed_form_enough], [weighted_closed_form_enough]. *)

From KMeans Require Export Proofs.Bounds.Union.

Section Reciprocals.
  Variables (p : R) (b : nat).
  Hypothesis chance : 0 <= p <= 1.
  Let mu := INR b * p.
  Hypothesis mu_pos : 0 < mu.

  Lemma mean_reciprocal : Bin p b (fun m => / INR (S m)) <= 1 / mu.
  Proof.
    pose proof (Bin_reciprocal p b chance).
    pose proof (Bin_ge0 p b _ chance (fun m => inv_ge0 _ (pos_INR (S m)))).
    apply le_div; [easy|]. unfold mu. nra.
  Qed.

  Lemma mean_reciprocal2 : Bin p b (fun m => / INR (S m) * / INR (S (S m))) <= 1 / mu ^ 2.
  Proof.
    set (X := Bin p b _).
    assert (X_ge0 : 0 <= X) by (apply Bin_ge0; auto using Rmult_le_pos, inv_ge0, pos_INR).
    assert (once : (INR b + 1) * p * X <= Bin p (S b) (fun m => / INR (S m))).
    { unfold X. rewrite <- (Bin_size_bias p b (fun m => / INR m * / INR (S m))).
      apply Bin_le; [easy|]. intros [|m]; [simpl; lra|].
      right. field. split; now apply not_0_INR. }
    pose proof (Bin_reciprocal p (S b) chance) as twice. rewrite S_INR in twice.
    apply le_div; [now apply pow_lt|]. eapply Rle_trans; [|exact twice].
    replace (X * mu ^ 2) with (mu * (mu * X)) by ring.
    apply Rmult_le_compat; [lra | apply Rmult_le_pos; lra | unfold mu; lra |].
    eapply Rle_trans; [|exact once]. apply Rmult_le_compat_r; [easy | unfold mu; lra].
  Qed.

  Lemma reciprocal_le m : 1 <= m -> / m <= / (m + 1) + 3 * (/ (m + 1) * / (m + 1 + 1)).
  Proof.
    intros m_ge. apply Rge_le, Rminus_ge, Rle_ge.
    replace (_ - _) with (2 * (m - 1) / (m * (m + 1) * (m + 2))) by (field; lra).
    apply div_ge0; [|repeat apply Rmult_le_pos]; lra.
  Qed.

  Lemma markov_failure_le w :
    0 <= w ->
    count_failure p b (fun m => markov (w / m)) <= exp (- mu) + w * (1 / mu + 3 / mu ^ 2).
  Proof.
    intros w_ge0. apply Rle_trans with
      (Bin p b (fun m => 0 ^ m + w * (/ INR (S m) + 3 * (/ INR (S m) * / INR (S (S m)))))).
    - apply Bin_le; [easy|]. intros [|m]; [simpl; lra|]. rewrite pow_i, Rplus_0_l by lia.
      eapply Rle_trans; [apply Rmin_l|]. apply Rmult_le_compat_l; [easy|].
      rewrite (S_INR (S (S m))), (S_INR (S m)). apply reciprocal_le, INR_ge1. lia.
    - rewrite Bin_add, Bin_scale, Bin_add, Bin_scale. apply Rplus_le_compat.
      + eapply Rle_trans; [apply Bin_pow_le_exp; lra|]. apply exp_le. unfold mu. lra.
      + apply Rmult_le_compat_l; [easy|].
        pose proof mean_reciprocal. pose proof mean_reciprocal2. lra.
  Qed.
End Reciprocals.

(** With y the least mean count and ℓ = log (k/δ), misses and errors share δ between them. *)
Lemma shares_of_delta l y :
  0 <= l -> 3 + l <= y -> exp (l - y) + (y - 3 - l) * (y + 3) / y ^ 2 <= 1.
Proof.
  intros l_ge0 y_ge. set (z := y - l). pose proof (exp_ineq1_le z) as linear.
  assert (quadratic : (z / 2) ^ 2 <= exp z).
  { replace (exp z) with (exp (z / 2) ^ 2) by (rewrite exp_pow; f_equal; simpl; lra).
    pose proof (exp_ineq1_le (z / 2)). apply pow2_le. unfold z in *. lra. }
  enough (exp (l - y) <= (l * y + 9 + 3 * l) / y ^ 2).
  { replace 1 with ((l * y + 9 + 3 * l) / y ^ 2 + (y - 3 - l) * (y + 3) / y ^ 2) by (field; lra).
    lra. }
  replace (l - y) with (- z) by (unfold z; ring). apply le_div; [apply pow_lt; lra|].
  rewrite exp_Ropp, Rmult_comm. apply div_le; [apply exp_pos|].
  set (e := exp z) in *. unfold z in *.
  assert (0 <= l * y * (e - 1)) by (repeat apply Rmult_le_pos; lra).
  assert (0 <= l * (3 * e - (y - l))) by (apply Rmult_le_pos; lra). lra.
Qed.

Section ClosedForm.
  Context {P : problem} {eps : R} {c : nat -> summary}.
  Hypothesis known : summarises P eps c.
  Local Notation js := (occupied P).
  Local Notation p j := (fraction (c j)).
  Variables (delta : R) (b : nat).
  Hypothesis delta_bounds : 0 < delta < 1.
  Let K := largest js (fun j => 1 / p j).
  Let y := INR b / K.

  Lemma some_occupied : js <> [].
  Proof. pose proof (sum_fractions known) as one. destruct js; [simpl in one; lra | easy]. Qed.

  Lemma K_fraction j : In j js -> 1 <= K * p j.
  Proof.
    intros j_in. apply div_le_inv; [now apply (fraction_bounds known)|].
    now apply (le_largest js (fun j => 1 / p j)).
  Qed.

  Lemma K_pos : 0 < K.
  Proof.
    assert (exists j, In j js) as [j j_in].
    { pose proof some_occupied. destruct js as [|j rest]; [easy | exists j; now left]. }
    pose proof (K_fraction j j_in). pose proof (fraction_bounds known j j_in). nra.
  Qed.

  Lemma markov_union_le (w : summary -> R) :
    0 < y -> (forall j, In j js -> 0 <= w (c j)) ->
    union_bound js c b (fun s m => markov (w s / m))
    <= size js * exp (- y) + (\sum_(j <- js) w (c j) / p j) * (/ INR b * (1 + 3 / y)).
  Proof.
    intros y_pos w_ge0. pose proof K_pos.
    assert (b_pos : 0 < INR b)
      by (rewrite <- (div_mul (INR b) K) by easy; now apply Rmult_lt_0_compat).
    rewrite <- sum_const, <- sum_scale_r, <- sum_add. apply sum_le. intros j j_in.
    pose proof (fraction_bounds known j j_in).
    assert (y_le : y <= INR b * p j) by (pose proof (K_fraction j j_in); apply div_le; nra).
    eapply Rle_trans; [apply markov_failure_le; auto; lra|].
    apply Rplus_le_compat; [apply exp_le; lra|].
    replace (w (c j) * _) with (w (c j) / p j * (/ INR b * (1 + 3 / (INR b * p j))))
      by (field; lra).
    apply Rmult_le_compat_l; [apply div_ge0; auto; lra|].
    apply Rmult_le_compat_l; [apply inv_ge0; lra|]. apply Rplus_le_compat_l, div_le_antitone; lra.
  Qed.

  Lemma closed_form_enough (w : summary -> R) :
    (forall j, In j js -> 0 <= w (c j)) ->
    closed_form_size js c (\sum_(j <- js) w (c j) / p j) delta <= INR b ->
    union_bound js c b (fun s m => markov (w s / m)) <= delta.
  Proof.
    intros w_ge0. unfold closed_form_size. fold K.
    set (S := sum _ _). intros large. pose proof K_pos.
    assert (S_ge0 : 0 <= S / delta).
    { apply div_ge0; [apply sum_ge0; intros j j_in | lra].
      apply div_ge0; [auto | now apply (fraction_chance known)]. }
    pose proof (size_ge1 _ some_occupied). set (l := ln (size js) - ln delta).
    assert (l_ge0 : 0 <= l) by (pose proof (ln_le delta (size js)); unfold l; lra).
    assert (b_eq : INR b = y * K) by (unfold y; field; lra).
    assert (y_ge : 3 + l <= y) by (apply le_div; unfold l; lra).
    assert (S_le : S <= (y - 3 - l) * K * delta) by (apply div_le_inv; unfold l; lra).
    eapply Rle_trans; [apply markov_union_le; [lra | easy]|]. fold S. rewrite <- (Rmult_1_r delta).
    eapply Rle_trans; [|apply Rmult_le_compat_l; [lra | now apply (shares_of_delta l y)]].
    rewrite (Rmult_plus_distr_l delta). apply Rplus_le_compat.
    - unfold l, Rminus. rewrite !exp_plus, (exp_Ropp (ln _)), !exp_ln by lra. right. field. lra.
    - eapply Rle_trans; [apply Rmult_le_compat_r; [|exact S_le] | rewrite b_eq; right; field; lra].
      apply Rmult_le_pos; [apply inv_ge0, pos_INR|]. pose proof (div_ge0 3 y). lra.
  Qed.

  Theorem per_center_closed_form_enough :
    per_center_closed_form js c delta <= INR b -> Pr (rows P) b (fails_per_center P eps) <= delta.
  Proof.
    intros large. eapply Rle_trans; [apply (per_center_bound known); exact markov_tail_holds|].
    apply (closed_form_enough spread); [apply (summary_non_negative known) | easy].
  Qed.

  Theorem weighted_closed_form_enough :
    weighted_closed_form js c delta <= INR b -> Pr (rows P) b (fails_weighted P eps) <= delta.
  Proof.
    intros large. eapply Rle_trans; [apply (weighted_markov_bound known)|].
    apply (closed_form_enough (fun s => fraction s * spread s)).
    - intros j j_in. apply Rmult_le_pos; now apply (summary_non_negative known).
    - rewrite (sum_ext js _ (fun j => spread (c j))); [easy|].
      intros j bounds%(fraction_bounds known). field. lra.
  Qed.
End ClosedForm.
