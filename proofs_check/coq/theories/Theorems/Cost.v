(** The theorems of Statements/Cost.v. *)

From KMeans Require Import Library.Clusters Statements.Cost.
From KMeans.Proofs.Cost Require Import Identities Damping.

Theorem eq_3_40_holds : eq_3_40.
Proof. exact bias_variance_identity. Qed.

Theorem lem_a_1_holds : lem_a_1.
Proof. exact local_optimality. Qed.

Theorem lem_a_2_holds : lem_a_2.
Proof. exact phi_identity. Qed.

Theorem lem_b_2_holds : lem_b_2.
Proof. intros P c no_empty. now apply cost_le, k_pos. Qed.

Theorem cor_b_1_holds : cor_b_1.
Proof. exact cost_guarantee. Qed.

Theorem cor_c_1_refuted : ~ cor_c_1.
Proof. exact printed_corollary_fails. Qed.

Theorem eq_c_2_refuted : ~ eq_c_2.
Proof. exact constant_damping_fails. Qed.

Theorem lem_c_2_refuted : ~ lem_c_2.
Proof. exact printed_lemma_fails. Qed.

Theorem eq_c_11_refuted : ~ eq_c_11.
Proof. exact old_centres_cost_more. Qed.

Theorem lem_c_2_corrected_holds : lem_c_2_corrected.
Proof. split; [now apply damped_root | now apply damped_convex]. Qed.

Theorem cor_c_1_corrected_holds : cor_c_1_corrected.
Proof. exact damped_guarantee. Qed.
