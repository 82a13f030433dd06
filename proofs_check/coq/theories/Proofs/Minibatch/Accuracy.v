(** Theorem 2.1 and Corollary 2.2, by conditioning on the counts.

    - [error_given_count]: given m rows, centre j has mean squared error s_j/m.
    - [mean_W]: so W has mean at most 2 k_C φ/b where no cluster is missed.
    - [accurate]: Theorem 2.1, for any ε² ≥ 0.
    - [weighted_guarantee], [per_centre_guarantee], [valid_close]: the claims. *)

From Coq Require Import Classical_Prop.
From KMeans Require Import Library.Clusters Statements.Minibatch.
From KMeans Require Import Proofs.Minibatch.Counts Proofs.Minibatch.Estimator.

(** Markov's inequality without division, so that the level may be 0. *)
Lemma markov_strict {A} (pop : list A) b f level risk :
  pop <> [] ->
  (forall B, 0 <= f B) ->
  0 <= level ->
  0 <= risk ->
  Ex pop b f <= risk * level ->
  Pr pop b (fun B => f B > level) <= risk.
Proof.
  intros nonempty%size_pos f_ge0 [level_pos | <-] risk_ge0 small.
  - eapply Rle_trans; [apply (markov pop b _ f level) | apply div_le]; auto using Rlt_le.
  - rewrite Pr_never; [easy|]. intros B long drawn.
    apply div_le_inv in small; [|now apply pow_lt].
    assert (f B <= sum (batches pop b) f) by now apply sum_term, in_batches.
    change (sum (batches pop b) f <= risk * 0 * size pop ^ b) in small. lra.
Qed.

Lemma above_both x scale first second :
  0 < scale -> x >= scale * Rmax first second -> x >= scale * first /\ x >= scale * second.
Proof.
  intros scale_pos. pose proof (Rmax_l first second). pose proof (Rmax_r first second). nra.
Qed.

Section Accuracy.
  Variable P : problem.
  Hypothesis no_empty : no_empty_cluster P.
  Local Notation d := (d P).
  Local Notation k := (k P).

  (** The squared error of the mean of the draws [l] from cluster j, and 0 if there are none. *)
  Let error (j : nat) (l : list nat) : R := (/ size l) ^ 2 * norm2 d (total (offset P j) l).

  Lemma error_ge0 j l : 0 <= error j l.
  Proof. apply Rmult_le_pos; [apply pow2_ge_0 | apply norm2_ge0]. Qed.

  (** Both sides are 0 at m = 0. *)
  Lemma error_of_draws j m : (j < k)%nat -> Ex (cluster P j) m (error j) = variance P j / INR m.
  Proof.
    intros nonempty%(cluster_nonempty P no_empty).
    rewrite (Ex_ext _ _ _ (fun l => (/ INR m) ^ 2 * norm2 d (total (offset P j) l)))
      by now intros l <-.
    rewrite Ex_scale, offsets_second_moment by easy. destruct m as [|m].
    - unfold Rdiv. simpl. rewrite Rinv_0. ring.
    - field. now apply not_0_INR.
  Qed.

  Lemma error_given_count b j m :
    let gets_m B := length (members P j B) = m in
    (j < k)%nat ->
    (0 < m)%nat ->
    Ex (rows P) b (fun B => ind (gets_m B) * dist2 d (lloyd P j) (minibatch P B j))
    = variance P j / INR m * Pr (rows P) b gets_m.
  Proof.
    intros gets_m j_lt m_pos. set (counted l := ind (length l = m) * error j l).
    rewrite (Ex_ext _ _ _ (fun B => counted (members P j B))).
    - unfold Pr, gets_m. rewrite (count_binomial P no_empty j b (fun i => ind (i = m)) j_lt).
      rewrite by_count, <- Bin_scale by easy. apply Bin_ext. intros i.
      rewrite (Ex_ext _ _ _ (fun l => ind (i = m) * error j l)) by now intros l <-.
      rewrite Ex_scale, error_of_draws by easy. case_ind (i = m) as same; [subst i|]; ring.
    - intros B _ _. unfold counted, gets_m.
      case_ind (length (members P j B) = m) as count; [|ring].
      rewrite minibatch_error; [easy|].
      intros missed. rewrite missed in count. simpl in count. lia.
  Qed.

  Lemma inverse_le_shifted m : / INR m <= 2 * / INR (S m).
  Proof.
    destruct m as [|m]; [simpl; rewrite Rinv_0; lra|]. rewrite !S_INR. pose proof (pos_INR m).
    apply le_div; [lra|]. rewrite Rmult_comm. apply div_le; lra.
  Qed.

  Lemma mean_error b j :
    (j < k)%nat ->
    share P j * Ex (rows P) b (fun B => error j (members P j B)) <= 2 / (INR b + 1) * variance P j.
  Proof.
    intros j_lt. pose proof (share_bounds P no_empty j j_lt). pose proof (pos_INR b).
    rewrite by_count, (Bin_ext _ _ _ _ (fun m => error_of_draws j m j_lt)) by easy.
    unfold Rdiv at 1. rewrite Bin_scale, (Rmult_comm (variance P j)), <- Rmult_assoc.
    apply Rmult_le_compat_r; [apply variance_ge0|]. apply le_div; [lra|].
    pose proof (Bin_le (share P j) b _ _ ltac:(lra) inverse_le_shifted) as shifted.
    rewrite Bin_scale in shifted. pose proof (Bin_reciprocal (share P j) b ltac:(lra)).
    apply (Rmult_le_compat_l ((INR b + 1) * share P j)) in shifted; [lra|].
    apply Rmult_le_pos; lra.
  Qed.

  Let W_if_met (B : list nat) : R := ind (meets_all P B) * W P (minibatch P B).

  Lemma W_if_met_le B : W_if_met B <= \sum_(j < k) share P j * error j (members P j B).
  Proof.
    unfold W_if_met. case_ind (meets_all P B) as met.
    - rewrite Rmult_1_l, W_eq. apply sum_le. intros j j_lt%in_range.
      rewrite minibatch_error by auto. apply Rle_refl.
    - rewrite Rmult_0_l. apply sum_ge0. auto using Rmult_le_pos, share_ge0, error_ge0.
  Qed.

  Lemma mean_W b : 0 < INR b -> Ex (rows P) b W_if_met <= 2 * k_C P * phi P / INR b.
  Proof.
    intros b_pos. apply Rle_trans with (\sum_(j < k) 2 / (INR b + 1) * variance P j).
    - eapply Rle_trans; [apply Ex_le; intros; apply W_if_met_le|]. rewrite Ex_sum.
      apply sum_le. intros j j_lt%in_range. rewrite Ex_scale. now apply mean_error.
    - rewrite sum_scale. replace (_ / INR b) with (2 / INR b * (k_C P * phi P)) by lra.
      apply Rmult_le_compat.
      + apply div_ge0; lra.
      + apply sum_ge0. auto using variance_ge0.
      + apply div_le_antitone; lra.
      + now apply sum_variances.
  Qed.

  Lemma large_W_rare b level delta :
    0 < INR b ->
    0 <= level ->
    0 < delta ->
    4 * k_C P * phi P <= INR b * (level * delta) ->
    Pr (rows P) b (fun B => meets_all P B /\ W P (minibatch P B) > level) <= delta / 2.
  Proof.
    intros b_pos level_ge0 delta_pos large.
    apply Rle_trans with (Pr (rows P) b (fun B => W_if_met B > level)).
    - apply Pr_le. intros B _ _ [met far]. unfold W_if_met. rewrite ind_true by easy. lra.
    - apply markov_strict; [now apply rows_nonempty | | easy | lra |].
      + intros B. apply Rmult_le_pos; [apply ind_ge0 | apply W_ge0].
      + eapply Rle_trans; [now apply mean_W|]. apply div_le; lra.
  Qed.

  (** A miss costs δ/2, and Markov's inequality the other δ/2. *)
  Theorem accurate b level delta :
    0 <= level ->
    0 < delta < 1 ->
    4 * k_C P * phi P <= INR b * (level * delta) ->
    INR b >= covering_size P delta ->
    Pr (rows P) b (fun B => meets_all P B /\ W P (minibatch P B) <= level) >= 1 - delta.
  Proof.
    intros level_ge0 delta_range large covering.
    apply Pr_unless
      with (bad := fun B => ~ meets_all P B \/ meets_all P B /\ W P (minibatch P B) > level).
    - now apply rows_nonempty.
    - intros B _ _ fine. assert (met : meets_all P B) by (apply NNPP; tauto).
      split; [easy|]. apply Rnot_gt_le. tauto.
    - eapply Rle_trans; [apply Pr_or|]. replace delta with (delta / 2 + delta / 2) by lra.
      apply Rplus_le_compat.
      + now apply misses_rare.
      + apply large_W_rare; try easy. now apply (covering_batch_nonempty P b delta).
  Qed.

  Lemma size_cleared b level delta :
    0 < level ->
    0 < delta ->
    INR b >= k_C P * (4 * phi P / (level * delta)) ->
    4 * k_C P * phi P <= INR b * (level * delta).
  Proof.
    intros level_pos delta_pos large. apply div_le_inv; [now apply Rmult_lt_0_compat | lra].
  Qed.
End Accuracy.

Lemma weighted_guarantee : thm_2_1.
Proof.
  intros P b epsilon delta no_empty square_pos%(pow_lt _ 2) delta_range large.
  apply above_both in large as [large covering]; [|now apply k_C_pos].
  apply accurate; [easy | lra | easy | now apply size_cleared | unfold covering_size; lra].
Qed.

Lemma largest_from_weighted : eq_2_15.
Proof. intros P c no_empty. apply greatest_le; [now apply k_pos | now apply dist2_le_k_C_W]. Qed.

Lemma per_centre_guarantee : cor_2_2.
Proof.
  intros P b epsilon delta no_empty epsilon_pos delta_range large.
  pose proof (k_C_pos P no_empty) as k_C_gt0.
  apply above_both in large as [large covering]; [|easy].
  assert (level_pos : 0 < epsilon ^ 2 / k_C P) by now apply Rdiv_lt_0_compat; [apply pow_lt|].
  eapply Rge_trans; [|apply (accurate P no_empty b (epsilon ^ 2 / k_C P) delta)]; try lra.
  - apply Rle_ge, Pr_le. intros B _ _ [met close%le_div_inv]; [|easy]. split; [easy|].
    apply greatest_le; [now apply k_pos|]. intros j j_lt. apply distance_le; [lra|].
    pose proof (dist2_le_k_C_W P no_empty (minibatch P B) j j_lt). lra.
  - apply size_cleared; try easy. eapply Rge_trans; [exact large|]. right. field. lra.
  - unfold covering_size. lra.
Qed.

Lemma valid_close : thm_2_1_union_corrected.
Proof.
  intros P b no_empty b_pos%lt_0_INR. repeat split.
  - now apply error_given_count.
  - now apply mean_W.
  - intros epsilon delta square_pos%(pow_lt _ 2) [delta_pos _] large.
    apply large_W_rare; auto using Rlt_le, size_cleared.
  - intros delta. now apply misses_rare.
Qed.
