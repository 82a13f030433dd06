(** The verdicts on Statements/Comparison.v. *)

From KMeans Require Import Statements.Comparison Proofs.Comparison.Extremes.

Theorem eq_d_10_holds : eq_d_10.
Proof. exact norm_inequalities. Qed.

Theorem table_1_holds : table_1.
Proof. exact parameters_ordered. Qed.

Theorem table_1_classical_ratios_holds : table_1_classical_ratios.
Proof. exact samples_ordered. Qed.

Theorem sec_d_2_attained_holds : sec_d_2_attained.
Proof. exact cross_attains. Qed.

Theorem sec_d_2_neither_wins_holds : sec_d_2_neither_wins.
Proof. exact neither_wins. Qed.

Theorem eq_d_2_refuted : ~ eq_d_2.
Proof. exact zero_tau_allows_error. Qed.

Theorem eq_d_2_corrected_holds : eq_d_2_corrected.
Proof. exact (conj zero_tau_nearest near_means_lloyd). Qed.
