(** The bounds that add up one term a cluster.

    - [union_of_charges]: charge each failure to the clusters, and bound each charge by its count.
    - [per_center_bound], [weighted_markov_bound], [weighted_by_per_center]: its uses. *)

From Coq Require Import Classical_Prop.
From KMeans Require Export Proofs.Bounds.Occupied.

Lemma capped_sum {J} (l : list J) f :
  (forall j, In j l -> 0 <= f j) -> Rmin (sum l f) 1 <= \sum_(j <- l) Rmin (f j) 1.
Proof.
  induction l as [|j l IH]; intros f_ge0; cbn [sum]; [apply Rmin_l|].
  pose proof (f_ge0 j (in_eq j l)). assert (0 <= sum l f) by auto using sum_ge0 with datatypes.
  eapply Rle_trans; [|apply Rplus_le_compat_l, IH; auto with datatypes].
  unfold Rmin. repeat destruct Rle_dec; lra.
Qed.

Section Union.
  Context {P : problem} {eps : R} {c : nat -> summary}.
  Hypothesis known : summarises P eps c.
  Variable b : nat.
  Local Notation js := (occupied P).
  Local Notation p j := (fraction (c j)).
  Local Notation error j := (sq_error (d P) (scaled_offset P eps j)).

  Lemma union_of_charges (fails : list nat -> Prop) (charge : nat -> list nat -> R) tail :
    (forall j B, In j js -> 0 <= charge j B) ->
    (forall B, incl B (rows P) -> fails B -> ~ misses P B ->
               1 <= \sum_(j <- js) charge j (members P j B)) ->
    (forall j m, In j js -> (0 < m)%nat -> Ex (cluster P j) m (charge j) <= tail (c j) (INR m)) ->
    Pr (rows P) b fails <= union_bound js c b tail.
  Proof.
    intros charge_ge0 covers each. set (cost j B := match B with [] => 1 | _ => charge j B end).
    assert (cost_ge0 : forall j B, In j js -> 0 <= cost j B)
      by (intros j [|i B]; simpl; auto with real).
    apply Rle_trans with (Ex (rows P) b (fun B => \sum_(j <- js) cost j (members P j B))).
    - apply Pr_le_Ex; [auto using sum_ge0|]. intros B _ drawn failed.
      destruct (classic (misses P B)) as [(j & j_in & missed) | none].
      + eapply Rle_trans; [|apply (sum_term _ _ j); auto].
        cbv beta. rewrite missed. apply Rle_refl.
      + eapply Rle_trans; [now apply (covers B)|]. apply sum_le.
        intros j met%(met_unless_missed B j none).
        destruct (members P j B); [easy | apply Rle_refl].
    - rewrite Ex_sum. apply sum_le. intros j j_in. rewrite (by_fraction known) by easy.
      apply Bin_le; [now apply (fraction_chance known)|].
      intros [|m]; [rewrite Ex_0; apply Rle_refl|].
      eapply Rle_trans; [|apply each; [easy | lia]]. rewrite !Ex_S. apply Rle_refl.
  Qed.

  Definition is_cluster_tail (tail : summary -> R -> R) : Prop :=
    forall (pop : list nat) dim x c m,
      pop <> [] -> centred_within pop dim x (radius c) -> bounded_by pop dim x c -> (0 < m)%nat ->
      Pr pop m (fun B => sq_error dim x B > 1) <= tail c (INR m).

  Lemma some_center_errs (fails : list nat -> Prop) tail :
    is_cluster_tail tail ->
    (forall B, incl B (rows P) -> fails B -> ~ misses P B ->
               exists j, In j js /\ error j (members P j B) > 1) ->
    Pr (rows P) b fails <= union_bound js c b tail.
  Proof.
    intros tail_holds some. apply union_of_charges with (charge := fun j B => ind (error j B > 1)).
    - auto using ind_ge0.
    - intros B drawn failed none.
      eapply Rle_trans; [|apply ind_exists]. rewrite ind_true; auto with real.
    - intros j m j_in m_pos.
      apply tail_holds;
        auto using occupied_nonempty, (cluster_bounded known), (cluster_summarised known).
  Qed.

  Theorem per_center_bound tail :
    is_cluster_tail tail -> Pr (rows P) b (fails_per_center P eps) <= union_bound js c b tail.
  Proof. intros tail_holds. apply some_center_errs, (per_center_failure known). easy. Qed.

  (** If every centre is within ε then so is the weighted error, since the shares add up to 1. *)
  Theorem weighted_by_per_center tail :
    is_cluster_tail tail -> Pr (rows P) b (fails_weighted P eps) <= union_bound js c b tail.
  Proof.
    intros tail_holds. apply some_center_errs; [easy|]. intros B _ failed none.
    apply NNPP. intros all_close. apply (Rgt_not_le _ _ (weighted_failure known B failed none)).
    rewrite <- (sum_fractions known). apply sum_le. intros j j_in.
    assert (error j (members P j B) <= 1) by (apply Rnot_gt_le; eauto).
    pose proof (fraction_chance known j j_in). nra.
  Qed.

  Theorem weighted_markov_bound :
    Pr (rows P) b (fails_weighted P eps) <= weighted_second_moment js c b.
  Proof.
    assert (term_ge0 : forall j B, In j js -> 0 <= p j * error j B).
    { intros j B j_in.
      apply Rmult_le_pos; [now apply (fraction_chance known) | apply sq_error_ge0]. }
    apply union_of_charges with (charge := fun j B => Rmin (p j * error j B) 1).
    - intros j B j_in. apply Rmin_glb; [auto | lra].
    - intros B _ failed none. pose proof (weighted_failure known B failed none).
      eapply Rle_trans; [|apply capped_sum; auto]. apply Rmin_glb; lra.
    - intros j m j_in m_pos. pose proof (occupied_nonempty P j j_in). apply Rmin_glb.
      + eapply Rle_trans; [apply Ex_le; intros; apply Rmin_l|].
        unfold Rdiv. rewrite Ex_scale, Rmult_assoc.
        apply Rmult_le_compat_l; [now apply (fraction_chance known)|].
        apply mean_sq_error_le; auto using (cluster_bounded known), (cluster_summarised known).
      + eapply Rle_trans; [apply Ex_le; intros; apply Rmin_r|]. rewrite Ex_const by easy. lra.
  Qed.
End Union.
