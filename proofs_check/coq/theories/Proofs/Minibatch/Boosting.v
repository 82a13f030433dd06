(** Remark 2.3: the median trick on repeated batches.

    - [max_distance_triangle], [weighted_distance_triangle]: both norms give distances.
    - [boosting]: in any distance, success 2/3 of the time is enough.
    - [repeats_guarantee]: the remark. *)

From KMeans Require Import Library.Clusters Library.Median Library.Minkowski.
From KMeans Require Import Statements.Minibatch Proofs.Minibatch.Accuracy.

Section Boosting.
  Variable P : problem.
  Hypothesis no_empty : no_empty_cluster P.

  Lemma max_distance_ge c c' j :
    (j < k P)%nat -> distance (d P) (c j) (c' j) <= max_distance P c c'.
  Proof. apply (le_greatest (fun j => distance (d P) (c j) (c' j))). Qed.

  Lemma max_distance_sym c c' : max_distance P c c' = max_distance P c' c.
  Proof.
    apply Rle_antisym; (apply greatest_le; [now apply k_pos|]); intros j j_lt;
      rewrite distance_sym; now apply max_distance_ge.
  Qed.

  Lemma max_distance_triangle x y z :
    max_distance P x z <= max_distance P x y + max_distance P y z.
  Proof.
    apply greatest_le; [now apply k_pos|]. intros j j_lt.
    eapply Rle_trans; [apply distance_triangle with (y := y j)|].
    apply Rplus_le_compat; now apply max_distance_ge.
  Qed.

  Lemma weighted_distance_sym c c' : weighted_distance P c c' = weighted_distance P c' c.
  Proof. apply (f_equal sqrt), sum_ext. intros j _. now rewrite dist2_sym. Qed.

  Lemma weighted_distance_triangle x y z :
    weighted_distance P x z <= weighted_distance P x y + weighted_distance P y z.
  Proof.
    rewrite <- (Rmult_1_l (weighted_distance P x y)), <- (Rmult_1_l (weighted_distance P y z)).
    apply minkowski; auto using Rle_0_1, share_ge0, dist2_ge0.
    intros j _. rewrite !Rmult_1_l. apply distance_triangle.
  Qed.

  Lemma boosting apart b t epsilon delta :
    (forall x y, apart x y = apart y x) ->
    (forall x y z, apart x z <= apart x y + apart y z) ->
    0 < delta ->
    INR t > 17 * ln (1 / delta) ->
    Pr (rows P) b (fun B => apart (lloyd P) (minibatch P B) <= epsilon / 3) >= 2 / 3 ->
    boosted_failure P apart b t epsilon < delta.
  Proof.
    intros symmetric triangle delta_pos enough_repeats likely.
    pose proof (rows_nonempty P no_empty) as has_rows.
    unfold boosted_failure. rewrite <- Pr_law_uniform.
    replace epsilon with (3 * (epsilon / 3)) by lra.
    apply median_trick_fails_rarely; try easy.
    - apply uniform_is_law. intros empty. pose proof (pow_lt _ b (size_pos _ has_rows)) as some.
      rewrite <- size_batches, empty in some. now apply Rlt_irrefl in some.
    - rewrite sum_scale, size_batches, Rmult_comm.
      change (Pr (rows P) b (fun B => apart (lloyd P) (minibatch P B) > epsilon / 3) <= 1 / 3).
      rewrite (Pr_ext _ _ _ (fun B => ~ apart (lloyd P) (minibatch P B) <= epsilon / 3)).
      + rewrite Pr_not by easy. lra.
      + intros B _ _. split; lra.
  Qed.
End Boosting.

Lemma repeats_guarantee : rem_2_3.
Proof.
  intros P b t epsilon delta risk no_empty epsilon_pos [delta_pos _] risk_range enough_repeats.
  split; intros large.
  - apply boosting; auto using max_distance_sym, max_distance_triangle.
    apply per_centre_guarantee in large; try (easy || lra).
    apply Rge_trans with (1 - risk); [|lra]. eapply Rge_trans; [|exact large].
    now apply Rle_ge, Pr_le.
  - apply boosting; auto using weighted_distance_sym, weighted_distance_triangle.
    apply weighted_guarantee in large; try (easy || lra).
    apply Rge_trans with (1 - risk); [|lra]. eapply Rge_trans; [|exact large].
    apply Rle_ge, Pr_le. intros B _ _ [_ close]. apply sqrt_le; [lra|]. now rewrite <- W_eq.
Qed.
