(** A damped run reaches small drift.

    - [mean_error]: a centre's mean squared error, given its count.
    - [descent_law]: one step, on average.
    - [contraction] and [many_steps]: while G > εL the cost shrinks, and that cannot last. *)

From KMeans Require Export Library.Rounds Statements.WholeRun.

Section Step.
  Variables (P : problem) (tau : R).
  Hypothesis tau_ge1 : 1 <= tau.
  Local Notation d := (d P).
  Local Notation moved j := (dist2 d (lloyd P j) (c0 P j)).

  (** The squared error of centre j after drawing [l]: the old centre counts as τ more rows. *)
  Definition error (j : nat) (l : list nat) : R :=
    norm2 d (fun t => total (offset P j) l t - tau * (lloyd P j t - c0 P j t)) / (size l + tau) ^ 2.

  Lemma step_error B j : dist2 d (lloyd P j) (cautious_step P tau B j) = error j (members P j B).
  Proof.
    unfold error, dist2, norm2. rewrite <- sum_div. apply sum_ext. intros t _.
    rewrite total_offset. unfold cautious_step, damped_minibatch, damped, minibatch.
    pose proof (size_ge0 (members P j B)).
    destruct (members P j B); [rewrite size_nil|]; field; lra.
  Qed.

  Lemma Ex_dot_offsets j m y :
    cluster P j <> [] -> Ex (cluster P j) m (fun l => dot d (total (offset P j) l) y) = 0.
  Proof.
    intros nonempty. erewrite Ex_ext by (intros; apply dot_total).
    induction m as [|m IH]; [apply Ex_0|]. rewrite Ex_S. cbn [sum].
    rewrite <- (avg_dot (cluster P j) d (offset P j) (fun t _ => offset_centred P j t) y).
    apply avg_ext. intros i _. rewrite Ex_add, Ex_const, IH by easy. ring.
  Qed.

  Lemma mean_error j m :
    cluster P j <> [] ->
    Ex (cluster P j) m (error j)
    = INR m / (INR m + tau) ^ 2 * variance P j + (tau / (INR m + tau)) ^ 2 * moved j.
  Proof.
    intros nonempty. erewrite Ex_ext.
    2: { intros l long _. unfold error, size. rewrite long, norm2_sub, norm2_scale. reflexivity. }
    rewrite Ex_div, Ex_add, Ex_sub, Ex_scale, Ex_dot_offsets, Ex_const, second_moment
      by auto using offset_centred.
    unfold variance, dist2. pose proof (pos_INR m). field. lra.
  Qed.

  Lemma noise_factor m : 0 <= m -> m / (m + tau) ^ 2 <= / (4 * tau).
  Proof.
    intros m_ge0. apply div_le; [nra|]. rewrite Rmult_comm. apply le_div; [lra|].
    pose proof (pow2_ge_0 (m - tau)). lra.
  Qed.

  Lemma bias_factor m :
    0 <= m -> (tau / (m + tau)) ^ 2 <= 1 /\ (tau / (m + tau)) ^ 2 <= tau / (m + 1).
  Proof.
    intros m_ge0. assert (0 <= tau / (m + tau)) by (apply div_ge0; lra).
    assert (tau / (m + tau) <= 1) by (apply div_le; lra).
    assert (tau / (m + tau) <= tau / (m + 1)) by (apply div_le_antitone; lra). nra.
  Qed.

  Lemma mean_bias_factor p b :
    0 < p <= 1 ->
    Bin p b (fun m => (tau / (INR m + tau)) ^ 2) <= 1 - Rmax 0 (1 - tau / ((INR b + 1) * p)).
  Proof.
    intros chance. apply Rmax_case.
    - rewrite Rminus_0_r, <- (Bin_const p b 1). apply Bin_le; [lra|].
      intros m. apply bias_factor, pos_INR.
    - apply Rle_trans with (Bin p b (fun m => tau * / INR (S m))).
      { apply Bin_le; [lra|]. intros m. rewrite S_INR. apply bias_factor, pos_INR. }
      rewrite Bin_scale. replace (1 - _) with (tau / ((INR b + 1) * p)) by ring.
      pose proof (pos_INR b). apply le_div; [nra|].
      assert ((INR b + 1) * p * Bin p b (fun m => / INR (S m)) <= 1) by (apply Bin_reciprocal; lra).
      nra.
  Qed.

  Lemma cluster_error j b :
    cluster P j <> [] ->
    Ex (rows P) b (fun B => error j (members P j B))
    <= / (4 * tau) * variance P j + moved j * (1 - Rmax 0 (1 - tau / ((INR b + 1) * share P j))).
  Proof.
    intros nonempty. assert (chance : 0 < share P j <= 1).
    { pose proof (size_pos _ nonempty). pose proof (size_cluster_le P j).
      split; [apply lt_div | apply div_le]; lra. }
    replace (Ex _ _ _) with (Bin (share P j) b (fun m => Ex (cluster P j) m (error j)))
      by (unfold share; rewrite <- size_rows; symmetry; now apply thinning).
    apply Rle_trans with
      (Bin (share P j) b (fun m => / (4 * tau) * variance P j
                                   + moved j * (tau / (INR m + tau)) ^ 2)).
    - apply Bin_le; [lra|]. intros m.
      eapply Rle_trans; [now apply Req_le, mean_error|].
      pose proof (Rmult_le_compat_r _ _ _ (variance_ge0 P j) (noise_factor _ (pos_INR m))). lra.
    - rewrite Bin_add, Bin_const, Bin_scale.
      apply Rplus_le_compat_l, Rmult_le_compat_l; auto using dist2_ge0, mean_bias_factor.
  Qed.
End Step.

Theorem descent_law : sharp_descent_law.
Proof.
  intros P tau b nonempty%rows_not_nil k_pos tau_ge1.
  eapply Rle_trans; [apply Ex_le; intros B _ _; now apply cost_le|].
  rewrite Ex_add, Ex_const, cost_initial by easy.
  erewrite Ex_ext by (intros; apply W_eq). rewrite Ex_sum, W_eq.
  unfold Rminus at 1. rewrite !Rplus_assoc. apply Rplus_le_compat_l. rewrite <- Rplus_assoc.
  rewrite phi_eq, <- sum_div.
  change (?x + - ?y) with (x - y). rewrite <- sum_sub, <- sum_add. apply sum_le. intros j _.
  erewrite Ex_scale, Ex_ext by (intros; now apply step_error). unfold gain.
  destruct (list_eq_dec Nat.eq_dec (cluster P j) []) as [empty | filled].
  - assert (share P j = 0) as -> by (unfold share; rewrite empty; apply Rmult_0_l). lra.
  - pose proof (Rmult_le_compat_l _ _ _ (share_ge0 P j) (cluster_error P tau tau_ge1 j b filled)).
    lra.
Qed.

Section Run.
  Variables (eps p : R) (b : nat).
  Hypotheses (eps_range : 0 < eps <= 1) (p_pos : 0 < p) (b_large : 2 / (eps * p) <= INR b).

  Lemma half_saved share : ind (p <= share) / 2 <= Rmax 0 (1 - / eps / ((INR b + 1) * share)).
  Proof.
    case_ind (p <= share) as large; [|eapply Rle_trans; [|apply Rmax_l]; lra].
    eapply Rle_trans; [|apply Rmax_r]. pose proof (pos_INR b).
    enough (/ eps / ((INR b + 1) * share) <= / 2) by lra. apply div_le; [nra|].
    replace (/ eps) with (/ 2 * (2 / (eps * p) * p)) by (field; lra). nra.
  Qed.

  Lemma contraction P :
    (0 < n P)%nat ->
    (0 < k P)%nat ->
    large_gain P p > eps * cost P (c0 P) ->
    Ex (rows P) b (fun B => cost P (cautious_step P (/ eps) B)) <= cost P (c0 P) * (1 - eps / 4).
  Proof.
    intros n_pos k_pos unsettled. eapply Rle_trans.
    { apply descent_law; [easy | easy |]. rewrite <- Rinv_1. now apply Rinv_le_contravar. }
    set (saved := sum _ _). assert (half : large_gain P p / 2 <= saved).
    { unfold large_gain. rewrite <- sum_div. apply sum_le. intros j _.
      assert (gain_ge0 : 0 <= gain P j) by (apply Rmult_le_pos; auto using share_ge0, dist2_ge0).
      pose proof (Rmult_le_compat_l _ _ _ gain_ge0 (half_saved (share P j))). lra. }
    assert (phi P <= cost P (c0 P))
      by (rewrite cost_initial by easy; pose proof (W_ge0 P (c0 P)); lra).
    replace (phi P / _) with (eps * phi P / 4) by (field; lra). clear b_large. nra.
  Qed.

  Lemma many_steps P least_cost T c :
    (0 < n P)%nat ->
    (0 < k P)%nat ->
    0 < least_cost ->
    (forall c, least_cost <= cost P c) ->
    Pr (batches (rows P) b) T (stays_unsettled P eps p c)
    <= cost P c / least_cost * (1 - eps / 4) ^ T.
  Proof.
    intros n_pos k_pos least_pos least. revert c. induction T as [|T IH]; intros c.
    { unfold Pr. rewrite Ex_0, Rmult_1_r. apply (Rle_trans _ _ _ (ind_le1 _)), le_div; [easy|].
      now rewrite Rmult_1_l. }
    assert (rate_ge0 : 0 <= (1 - eps / 4) ^ T / least_cost)
      by (apply div_ge0; [apply pow_le|]; lra).
    destruct (Rgt_dec (large_gain (with_centers P c) p) (eps * cost P c)) as [unsettled | settled].
    - pose proof (contraction (with_centers P c) n_pos k_pos unsettled) as shrinks.
      apply (Rmult_le_compat_l _ _ _ rate_ge0) in shrinks. rewrite <- Ex_scale, Ex_avg in shrinks.
      change (cost (with_centers P c)) with (cost P) in shrinks. cbn [c0 with_centers] in shrinks.
      unfold Pr. rewrite Ex_S. eapply Rle_trans; [eapply Rle_trans; [|exact shrinks] | simpl; lra].
      apply avg_le. intros B _. specialize (IH (cautious_step (with_centers P c) (/ eps) B)).
      eapply Rle_trans; [eapply Rle_trans; [|exact IH] | lra].
      apply Pr_le. now intros later _ _ [_ stays].
    - rewrite Pr_never by (intros [|B later] long _; [easy | now intros [unsettled _]]).
      apply Rmult_le_pos; [apply div_ge0; [apply cost_ge0|] | apply pow_le]; lra.
  Qed.
End Run.
