(** Why sampling by row norm needs many draws on Example 1.1.

    - [never_drawn], [example_unseen]: the chance that no draw sees the cluster near the origin.
    - [many_draws]: that chance is small only for large batches.
    - [mirror_fools]: until that cluster is seen, the example looks like its mirror image. *)

From Coq Require Import FunctionalExtensionality.
From KMeans Require Import Statements.Introduction Proofs.Comparison.Norms.
From KMeans Require Import Proofs.Introduction.Example.

Lemma never_drawn {A} (pop : list A) p (wanted : A -> bool) b :
  is_law pop p ->
  Pr_law pop p b (fun B => filter wanted B = []) = (1 - sum (filter wanted pop) p) ^ b.
Proof.
  intros law. unfold Pr_law. induction b as [|b IH]; [now rewrite Ex_law_0, ind_true|].
  rewrite Ex_law_S. cbn [pow]. rewrite <- IH, <- (proj2 law) at 1.
  rewrite sum_filter, <- sum_sub, <- sum_scale_r. apply sum_ext. intros a _. cbn [filter].
  destruct (wanted a); [|ring].
  rewrite (Ex_law_ext _ _ _ _ (fun _ => 0)), Ex_law_const; [ring | easy |].
  intros B _ _. now apply ind_false.
Qed.

Lemma many_draws odds b delta :
  0 < odds -> 0 < delta -> (1 - 1 / (1 + odds)) ^ b <= delta -> odds * ln (1 / delta) <= INR b.
Proof.
  intros odds_pos delta_pos rare. pose proof (Rinv_0_lt_compat _ odds_pos).
  replace (1 - 1 / (1 + odds)) with (/ (1 + / odds)) in rare by (field; lra).
  rewrite Rmult_comm. apply le_div_inv; [easy|]. rewrite <- (ln_exp (INR b / odds)).
  apply ln_le; [apply Rdiv_lt_0_compat; lra|]. eapply Rle_trans; [|apply pow_le_exp; lra].
  rewrite pow_inv, <- Rmult_1_l in rare at 1. apply div_le_inv in rare; [|apply pow_lt; lra].
  apply div_le; lra.
Qed.

Section Example.
  Variables (half : nat) (alpha : R) (power b : nat).
  Hypothesis half_pos : (0 < half)%nat.
  Hypothesis alpha_ge1 : 1 <= alpha.
  Local Notation P := (two_values half alpha).
  Local Notation P' := (mirrored half alpha).

  Lemma example_law : is_law (rows P) (by_norm P power).
  Proof.
    split; [intros i _; apply div_ge0; [|apply sum_ge0; intros]; apply pow_le, norm_ge0|].
    unfold by_norm. rewrite sum_div. apply Rinv_r. fold (rows P).
    rewrite (sum_halves half alpha) with (x := 1 ^ power) (y := alpha ^ power); try easy.
    - rewrite pow1. pose proof (INR_ge1 _ half_pos). pose proof (pow_R1_Rle _ power alpha_ge1). nra.
    - intros i. rewrite example_norm by easy. now destruct (i <? half).
  Qed.

  Lemma example_unseen :
    Pr_law (rows P) (by_norm P power) b (fun B => members P 0 B = [])
    = (1 - 1 / (1 + alpha ^ power)) ^ b.
  Proof. rewrite <- (example_by_norm half alpha) by easy. apply never_drawn, example_law. Qed.

  (** * The mirror image *)

  Lemma mirror_law : by_norm P' power = by_norm P power.
  Proof.
    assert (same : forall i, norm (d P') (v P' i) = norm (d P) (v P i)).
    { intros i. rewrite !norm_line. cbn [v mirrored two_values].
      destruct (i <? half); split_Rabs; lra. }
    extensionality i. unfold by_norm. rewrite same. f_equal. apply sum_ext. intros l _.
    now rewrite same.
  Qed.

  Hypothesis alpha_ge3 : 3 <= alpha.

  Lemma mirror_members j B : members P' j B = members P j B.
  Proof.
    apply filter_ext. intros i. f_equal. rewrite example_nearest by easy.
    unfold nearest. cbn [k d mirrored argmin].
    destruct (Rlt_dec _ (dist2 _ _ (c0 P' 0))); cbv zeta.
    all: rewrite !dist2_line; cbn [v c0 mirrored two_values Nat.eqb].
    all: destruct (i <? half), Rlt_dec; easy || nra.
  Qed.

  Lemma in_first_cluster B i : In i (members P 0 B) <-> In i B /\ (i <? half) = true.
  Proof. rewrite in_members, example_nearest by easy. destruct (i <? half); intuition easy. Qed.

  Lemma mirror_lloyd : lloyd P' 0 0%nat = 1.
  Proof.
    assert (occupied : cluster P' 0 <> []).
    { unfold cluster. rewrite mirror_members.
      exact (proj2 (example_no_empty half alpha half_pos alpha_ge1) O Nat.lt_0_2). }
    rewrite lloyd_mean by easy. rewrite <- (avg_const _ 1 occupied). apply avg_ext. intros i.
    unfold cluster. rewrite mirror_members. intros [_ low]%in_first_cluster. cbn [v mirrored].
    now rewrite low.
  Qed.

  (** No answer is within 1 of both -1 and 1. *)
  Lemma mirror_fools rule :
    (1 - 1 / (1 + alpha ^ power)) ^ b <= rule_fails P power b rule + rule_fails P' power b rule.
  Proof.
    rewrite <- example_unseen. unfold rule_fails. rewrite mirror_law, mirror_lloyd.
    rewrite example_lloyd by auto.
    eapply Rle_trans; [|apply Pr_law_or, example_law]. apply Pr_law_le; [apply example_law|].
    intros B _ _ unseen. rewrite (map_ext_in (fun i => v P' i 0%nat) (fun i => v P i 0%nat)).
    - cbn [Nat.eqb]. split_Rabs; lra.
    - intros i i_in. cbn [v mirrored two_values]. destruct (i <? half) eqn:low; [|easy].
      pose proof (proj2 (in_first_cluster B i) (conj i_in low)) as seen. now rewrite unseen in seen.
  Qed.
End Example.

Theorem squared_norms_need_many : ex_1_1_lower_bound.
Proof.
  intros half alpha b delta P seen half_pos alpha_ge1 delta_pos.
  assert (chance : seen = 1 - (1 - 1 / (1 + alpha ^ 2)) ^ b).
  { rewrite <- (example_unseen half) by easy. unfold seen, Pr_law.
    rewrite <- (Ex_law_const _ _ (example_law half alpha 2 half_pos alpha_ge1) b 1), <- Ex_law_sub.
    apply Ex_law_ext. intros B _ _. apply ind_not. }
  split; [exact chance|]. intros likely. apply many_draws; nra.
Qed.

Theorem norm_sampling_needs_eta : sec_1_1_necessity.
Proof.
  intros half alpha spectral power b rule delta P half_pos alpha_ge3 lub delta_pos rare.
  assert (alpha_ge1 : 1 <= alpha) by lra. subst P.
  rewrite example_phi, example_eta, example_eta_bar, example_eta_hat by easy.
  repeat split; [nra.. |]. apply many_draws; [apply pow_lt; lra | lra |].
  eapply Rle_trans; [apply (mirror_fools half) | exact rare]; easy.
Qed.
