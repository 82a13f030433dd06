(** The certified step errs only if some round reports a false bound.

    - [round_errs_unlikely]: round t does so with chance at most δ/(t (t + 1)).
    - [step_keeps_promise]: if no round does, the result is as promised, wherever it stops.
    - [certified_step_sound]. *)

From KMeans Require Export Library.Rounds Proofs.Certified.Radius.

Section Step.
  Variables (P : problem) (eps delta reach : R).
  Hypothesis n_gt0 : (0 < n P)%nat.
  Hypothesis k_gt0 : (0 < k P)%nat.
  Hypothesis eps_pos : 0 < eps.
  Hypothesis delta_bounds : 0 < delta < 1.
  Hypothesis reach_pos : 0 < reach.
  Hypothesis within_reach :
    forall i, (i < n P)%nat -> distance (d P) (v P i) (c0 P (nearest P (c0 P) i)) <= reach.
  Local Notation x := (unit_offset P reach).
  Local Notation error result j := (distance (d P) (new_centers result j) (lloyd P j)).

  Lemma norm_reach y : norm (d P) (fun t => reach * y t) = reach * norm (d P) y.
  Proof. rewrite norm_scale, Rabs_pos_eq; lra. Qed.

  Lemma offsets_in_ball j i : In i (cluster P j) -> norm (d P) (x j i) <= 1.
  Proof.
    intros [close%within_reach <-]%in_cluster. apply (Rmult_le_reg_l reach); [easy|].
    rewrite <- norm_reach, Rmult_1_r. eapply Rle_trans; [|exact close].
    apply Req_le, norm_ext. intros t _. unfold unit_offset. field. lra.
  Qed.

  (** The new centre as the code computes it. A missed cluster has no move. *)
  Lemma minibatch_move B j t :
    minibatch P B j t = c0 P j t + reach * sample_mean (x j) (members P j B) t.
  Proof.
    unfold minibatch, sample_mean, unit_offset, mean, avg. destruct (members P j B) as [|i l].
    - simpl. lra.
    - rewrite sum_div, sum_sub, sum_const. pose proof (size_pos (i :: l) ltac:(easy)). field. lra.
  Qed.

  Lemma error_in_reaches B j :
    distance (d P) (minibatch P B j) (lloyd P j)
    = reach * distance (d P) (sample_mean (x j) (members P j B)) (sample_mean (x j) (cluster P j)).
  Proof.
    etransitivity; [|apply norm_reach]. apply norm_ext. intros t _. unfold lloyd, cluster.
    rewrite !minibatch_move. ring.
  Qed.

  Lemma round_log_odds_spec t :
    (1 <= t)%nat ->
    0 < round_log_odds P delta t /\
    INR (k P) * (3 * exp (- round_log_odds P delta t)) = allowance delta t.
  Proof.
    intros t_ge%INR_ge1. pose proof (INR_ge1 _ k_gt0) as k_ge. unfold round_log_odds, allowance.
    assert (events : 1 <= 3 * INR (k P) * INR t * (INR t + 1)).
    { assert (1 <= INR (k P) * INR t) by (clear - t_ge k_ge; nra). nra. }
    split.
    - apply Rlt_Rminus, ln_increasing; lra.
    - rewrite Ropp_minus_distr. unfold Rminus.
      rewrite exp_plus, exp_Ropp, !exp_ln by lra. field. lra.
  Qed.

  Definition round_errs (t : nat) (seen : list nat) : Prop :=
    let result := sampled_result P delta reach t seen in
    exists j, (j < k P)%nat /\ error result j > error_bounds result j.

  Lemma round_errs_unlikely t b :
    (1 <= t)%nat -> Pr (rows P) b (round_errs t) <= allowance delta t.
  Proof.
    intros [odds_pos <-]%round_log_odds_spec. eapply Rle_trans; [apply Pr_exists|].
    rewrite <- size_seq. apply sum_le_const. intros j _.
    eapply Rle_trans; [|apply (Pr_members_le P j b); [easy|]].
    2: { intros m. apply (radius_fails _ _ m _ _ (offsets_in_ball j) odds_pos). }
    apply Pr_le. intros B _ _. cbn [sampled_result new_centers error_bounds].
    rewrite error_in_reaches. now apply Rmult_gt_reg_l.
  Qed.

  Definition as_promised (result : certified) : Prop :=
    forall j, (j < k P)%nat -> error result j <= error_bounds result j <= eps.

  Lemma exact_as_promised : as_promised (exact_result P).
  Proof. intros j _. simpl. rewrite Vectors.distance_refl. lra. Qed.

  Lemma step_keeps_promise gives_up sizes t B :
    (forall i, ~ round_errs (t + i) (firstn (nth i sizes O) B)) ->
    as_promised (certified_step P eps delta reach gives_up sizes t B).
  Proof.
    revert t.
    induction sizes as [|total_rows later IH]; intros t sound; [apply exact_as_promised|].
    cbn [certified_step]. destruct Rle_dec as [small | _]; [|destruct gives_up].
    - intros j j_lt. split; [|eapply Rle_trans; [apply le_greatest, j_lt | exact small]].
      apply Rnot_gt_le. intros wrong. apply (sound O). rewrite Nat.add_0_r. now exists j.
    - apply exact_as_promised.
    - apply IH. intros i. rewrite Nat.add_succ_comm. apply (sound (S i)).
  Qed.

  Theorem certified_step_sound gives_up sizes b :
    (forall total_rows, In total_rows sizes -> (total_rows <= b)%nat) ->
    Pr (rows P) b (fun B => as_promised (certified_step P eps delta reach gives_up sizes 1 B))
    >= 1 - delta.
  Proof.
    intros enough_draws. pose proof (rows_not_nil P n_gt0) as nonempty.
    eapply Pr_unless;
      [easy | | apply (Pr_any_prefix _ nonempty b (fun t => nth (pred t) sizes O) round_errs)].
    - intros B _ _ none. apply step_keeps_promise. intros i errs. apply none.
      exists (S i). split; [lia | exact errs].
    - lra.
    - intros t _. destruct (nth_in_or_default (pred t) sizes O) as [listed | ->]; [auto | lia].
    - intros t. apply round_errs_unlikely.
  Qed.
End Step.
