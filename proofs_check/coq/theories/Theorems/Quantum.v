(** The verdicts on Statements/Quantum.v. *)

From KMeans Require Import Statements.Quantum Proofs.Quantum.Queries Proofs.Quantum.Step.

Theorem eq_1_5_holds : eq_1_5.
Proof. exact balanced_sandwich. Qed.

Theorem eq_1_5_advantage_holds : eq_1_5_advantage.
Proof. exact quantum_advantage. Qed.

Theorem table_1_quantum_ratios_holds : table_1_quantum_ratios.
Proof. exact ratios_as_printed. Qed.

Theorem table_1_quantum_ratios_corrected_holds : table_1_quantum_ratios_corrected.
Proof. exact ratios_at_any_scale. Qed.

Theorem thm_3_5_incomparable_holds : thm_3_5_incomparable.
Proof. exact initial_cost_incomparable. Qed.

Theorem eq_3_3_refuted : ~ eq_3_3.
Proof. exact phase_is_needed. Qed.

Theorem eq_3_3_corrected_holds : eq_3_3_corrected.
Proof. exact phase_suffices. Qed.

Theorem eq_3_15_holds : eq_3_15.
Proof. exact ideal_moments. Qed.

Theorem eq_3_21_holds : eq_3_21.
Proof. exact probabilities_close. Qed.

Theorem eq_3_23_refuted : ~ eq_3_23.
Proof. exact Delta_can_vanish. Qed.

Theorem eq_3_30_holds : eq_3_30.
Proof. exact bias_chain. Qed.

Theorem eq_3_41_holds : eq_3_41.
Proof. exact variance_chain. Qed.

Theorem eq_3_43_holds : eq_3_43.
Proof. exact error_chain. Qed.

Theorem eq_3_23_corrected_holds : eq_3_23_corrected.
Proof. exact repair_suffices. Qed.

Theorem eq_3_44_log_refuted : ~ eq_3_44_log.
Proof. exact logarithm_can_be_small. Qed.

Theorem eq_3_44_holds : eq_3_44.
Proof. exact costs_add_up. Qed.

Theorem thm_3_5_holds : thm_3_5.
Proof. exact step_is_accurate. Qed.
