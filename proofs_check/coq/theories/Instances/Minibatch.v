(** The hypotheses of Statements/Minibatch.v are met by two clusters with φ = 1. *)

From KMeans Require Import Library.Satisfiable Library.Examples Statements.Minibatch.

Local Ltac meet := repeat apply conj; try apply two_pairs_no_empty; auto; lra.

Lemma batch_above_both x y : exists b, (0 < b)%nat /\ INR b >= x /\ INR b >= y.
Proof.
  destruct (large_batch (Rmax x y)) as (b & b_pos & large). exists b.
  pose proof (Rmax_l x y). pose proof (Rmax_r x y). split; [easy | lra].
Qed.

Example thm_2_1_instance : satisfiable thm_2_1.
Proof.
  destruct (large_batch (weighted_size two_pairs 1 0.1)) as (b & _ & large).
  exists two_pairs, b, 1, 0.1. meet.
Qed.

Example cor_2_2_instance : satisfiable cor_2_2.
Proof.
  destruct (large_batch (per_centre_size two_pairs 1 0.1)) as (b & _ & large).
  exists two_pairs, b, 1, 0.1. meet.
Qed.

Example rem_2_3_instance : satisfiable rem_2_3.
Proof.
  destruct (large_batch (17 * ln (1 / 0.1) + 1)) as (t & _ & many).
  destruct (batch_above_both (per_centre_size two_pairs (1 / 3) 0.3)
                             (weighted_size two_pairs (1 / 3) 0.3)) as (b & _ & large).
  exists two_pairs, b, t, 1, 0.1, 0.3. meet.
Qed.

Example eq_2_2_instance : satisfiable eq_2_2.
Proof.
  exists two_pairs, 1%nat. split; [apply two_pairs_no_empty|].
  repeat apply conj; [auto | easy | now exists O | easy].
Qed.

Example eq_2_3_instance : satisfiable eq_2_3.
Proof.
  exists two_pairs, (rows two_pairs), 1%nat.
  repeat apply conj; [easy | apply two_pairs_no_empty; auto | now exists O | now exists O | easy].
Qed.

Example eq_2_12_instance : satisfiable eq_2_12.
Proof. exists two_pairs, 3%nat, 1%nat. meet. Qed.

Example eq_2_14_instance : satisfiable eq_2_14.
Proof. exists two_pairs, 3%nat, 1. meet. Qed.

Example eq_2_15_instance : satisfiable eq_2_15.
Proof. exists two_pairs, (c0 two_pairs). meet. Qed.

Example eq_2_6_corrected_instance : satisfiable eq_2_6_corrected.
Proof.
  destruct (large_batch (covering_size two_pairs 0.1)) as (b & _ & large).
  exists two_pairs, b, 0.1, 1%nat. meet.
Qed.

Example eq_2_7_instance : satisfiable eq_2_7.
Proof.
  destruct (large_batch (covering_size two_pairs 0.1)) as (b & _ & large).
  exists two_pairs, b, 0.1. meet.
Qed.

Example thm_2_1_union_corrected_instance : satisfiable thm_2_1_union_corrected.
Proof.
  destruct (batch_above_both (k_C two_pairs * (4 * phi two_pairs / (1 ^ 2 * 0.1)))
                             (covering_size two_pairs 0.1)) as (b & b_pos & large).
  exists two_pairs, b. split; [apply two_pairs_no_empty|].
  repeat apply conj; [easy | exists 1%nat, 1%nat | easy | exists 1, 0.1 | exists 0.1]; meet.
Qed.
