(** The cost identities, and the cost after a mini-batch step.

    - [bias_variance_identity], [local_optimality], [phi_identity]: (3.40), Lemmas A.1 and A.2.
    - [W_within_phi], [cost_guarantee]: Corollary B.1. *)

From KMeans Require Import Library.Clusters Statements.Minibatch Statements.Cost.
From KMeans Require Import Proofs.Minibatch.Accuracy.

Lemma bias_variance_identity : eq_3_40.
Proof.
  split.
  - intros P C x _. apply bias_variance.
  - intros P no_empty. now apply cost_initial, k_pos.
Qed.

Lemma partition_cost_by_row P label c :
  (forall i, (label i < k P)%nat) ->
  partition_cost P label c = \sum_(i < n P) dist2 (d P) (v P i) (c (label i)).
Proof. apply (sum_by_label label (k P) (rows P) (fun i j => dist2 (d P) (v P i) (c j))). Qed.

Lemma mean_is_best P C x :
  \sum_(i <- C) dist2 (d P) (v P i) (mean P C) <= \sum_(i <- C) dist2 (d P) (v P i) x.
Proof.
  rewrite (bias_variance (d P) C (v P) x). fold (mean P C).
  pose proof (Rmult_le_pos _ _ (size_ge0 C) (dist2_ge0 (d P) (mean P C) x)). lra.
Qed.

Lemma local_optimality : lem_a_1.
Proof.
  intros P label c label_lt. split.
  - assert (some_centre : (0 < k P)%nat) by (pose proof (label_lt O); lia).
    rewrite !partition_cost_by_row by auto using nearest_lt. apply sum_le. auto using nearest_le.
  - intros _. apply sum_le. intros j _. apply mean_is_best.
Qed.

(** This is the old partition's cost with every centre at the origin. *)
Lemma phi_identity : lem_a_2.
Proof.
  intros P no_empty. pose proof (old_partition P (fun _ _ => 0) (k_pos P no_empty)) as at_origin.
  assert (from_origin : forall x, dist2 (d P) x (fun _ => 0) = norm2 (d P) x).
  { intros x. apply norm2_ext. intros. ring. }
  unfold W in at_origin. rewrite (sum_ext _ _ _ (fun i _ => from_origin (v P i))) in at_origin.
  rewrite (sum_ext (seq 0 (k P)) _ (fun j => size (cluster P j) * norm2 (d P) (lloyd P j)))
    in at_origin by (intros; now rewrite from_origin).
  unfold eta_bar, avg. rewrite size_rows. unfold rows. lra.
Qed.

Lemma phi_le_initial_cost P : no_empty_cluster P -> phi P <= cost P (c0 P).
Proof.
  intros no_empty. rewrite cost_initial by now apply k_pos. pose proof (W_ge0 P (c0 P)). lra.
Qed.

(** Theorem 2.1 with εφ for ε². *)
Lemma W_within_phi P b epsilon delta :
  no_empty_cluster P ->
  0 < epsilon ->
  0 < delta < 1 ->
  INR b >= k_C P * (4 / (epsilon * delta)) ->
  INR b >= covering_size P delta ->
  Pr (rows P) b (fun B => meets_all P B /\ W P (minibatch P B) <= epsilon * phi P) >= 1 - delta.
Proof.
  intros no_empty epsilon_pos delta_range large covering. pose proof (phi_ge0 P) as phi_nonneg.
  assert (cleared : 4 * k_C P <= INR b * (epsilon * delta)).
  { apply div_le_inv; [now apply Rmult_lt_0_compat | lra]. }
  apply (Rmult_le_compat_r _ _ _ phi_nonneg) in cleared.
  apply accurate; [easy | apply Rmult_le_pos; lra | easy | lra | easy].
Qed.

Lemma cost_guarantee : cor_b_1.
Proof.
  intros P b epsilon delta no_empty epsilon_pos delta_range large. split.
  - apply above_both in large as [large covering]; [|now apply k_C_pos].
    assert (covers : INR b >= covering_size P delta) by (unfold covering_size; lra).
    eapply Rge_trans; [|now apply (W_within_phi P b epsilon)].
    apply Rle_ge, Pr_le. intros B _ _ [met close]. split; [easy|].
    pose proof (cost_le P (minibatch P B) (k_pos P no_empty)). lra.
  - apply Rmult_le_compat_l; [lra | now apply phi_le_initial_cost].
Qed.
