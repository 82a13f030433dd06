(** The hypotheses of Statements/Cost.v are met by two clusters with φ = 1. *)

From KMeans Require Import Library.Satisfiable Library.Examples Statements.Cost.

Local Ltac meet := repeat apply conj; try apply two_pairs_no_empty; intros; easy || lra.

Example eq_3_40_instance : satisfiable eq_3_40.
Proof. split; [exists two_pairs, [0; 1]%nat, (fun _ => 1) | exists two_pairs]; meet. Qed.

(** The even rows against the odd ones. *)
Example lem_a_1_instance : satisfiable lem_a_1.
Proof.
  exists two_pairs, (fun i => i mod 2), (c0 two_pairs). repeat apply conj; try exact I.
  - intros i. now apply Nat.mod_upper_bound.
  - now apply all_below_spec.
Qed.

Example lem_a_2_instance : satisfiable lem_a_2.
Proof. exists two_pairs. meet. Qed.

Example lem_b_2_instance : satisfiable lem_b_2.
Proof. exists two_pairs, (c0 two_pairs). meet. Qed.

Example cor_b_1_instance : satisfiable cor_b_1.
Proof.
  destruct (large_batch (k_C two_pairs * Rmax (4 / (1 * 0.1)) (8 * ln (INR 2 / 0.1))))
    as (b & _ & large).
  exists two_pairs, b, 1, 0.1. meet.
Qed.

Example lem_c_2_corrected_instance : satisfiable lem_c_2_corrected.
Proof. exists two_pairs, (fun _ => 0.5), (lloyd two_pairs). meet. Qed.

Example cor_c_1_corrected_instance : satisfiable cor_c_1_corrected.
Proof.
  destruct (large_batch (damped_size two_pairs 1)) as (b & _ & large).
  exists two_pairs, (fun _ => 0.5), b, 1. meet.
Qed.
