(** The verdicts on Statements/Introduction.v. *)

From KMeans Require Import Statements.Introduction.
From KMeans Require Import Proofs.Introduction.Example Proofs.Introduction.SampleCount.
From KMeans Require Import Proofs.Introduction.SampledProduct Proofs.Introduction.Symmetry.
From KMeans Require Import Proofs.Introduction.RowNorms.

Theorem ex_1_1_refuted : ~ ex_1_1.
Proof. exact printed_eta_hat_fails. Qed.

Theorem ex_1_1_corrected_holds : ex_1_1_corrected.
Proof. exact example_values. Qed.

Theorem ex_1_1_lower_bound_holds : ex_1_1_lower_bound.
Proof. exact squared_norms_need_many. Qed.

Theorem sec_1_1_necessity_holds : sec_1_1_necessity.
Proof. exact norm_sampling_needs_eta. Qed.

Theorem eq_1_3_refuted : ~ eq_1_3.
Proof. exact log_k_fails. Qed.

Theorem table_1_classical_refuted : ~ table_1_classical.
Proof. exact table_cell_fails. Qed.

Theorem eq_1_3_corrected_holds : eq_1_3_corrected.
Proof. exact k_log_k_is_right. Qed.

Theorem sec_1_3_equivariance_holds : sec_1_3_equivariance.
Proof. exact rigid_motions_commute. Qed.

Theorem sec_1_3_row_norm_holds : sec_1_3_row_norm.
Proof. exact row_norm_depends_on_position. Qed.

Theorem sec_1_3_unbounded_holds : sec_1_3_unbounded.
Proof. exact shifts_move_only_eta. Qed.

Theorem sec_2_3_not_smooth_holds : sec_2_3_not_smooth.
Proof. exact lloyd_jumps. Qed.

Theorem lem_a_3_refuted : ~ lem_a_3.
Proof. exact cross_terms_remain. Qed.

Theorem lem_a_3_corrected_holds : lem_a_3_corrected.
Proof. exact sampled_product_moments. Qed.
