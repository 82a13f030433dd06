(** The theorems of Statements/Minibatch.v. *)

From KMeans Require Import Statements.Minibatch.
From KMeans.Proofs.Minibatch Require Import Counts Estimator Accuracy Boosting Witnesses.

Theorem thm_2_1_holds : thm_2_1.
Proof. exact weighted_guarantee. Qed.

Theorem cor_2_2_holds : cor_2_2.
Proof. exact per_centre_guarantee. Qed.

Theorem rem_2_3_holds : rem_2_3.
Proof. exact repeats_guarantee. Qed.

Theorem eq_2_2_holds : eq_2_2.
Proof. exact mean_is_product. Qed.

Theorem eq_2_3_holds : eq_2_3.
Proof. exact error_factors. Qed.

Theorem eq_2_12_holds : eq_2_12.
Proof. exact exact_variance. Qed.

Theorem eq_2_14_holds : eq_2_14.
Proof. exact Y_mean_and_tail. Qed.

Theorem eq_2_15_holds : eq_2_15.
Proof. exact largest_from_weighted. Qed.

Theorem eq_2_6_refuted : ~ eq_2_6.
Proof. exact chernoff_term_too_large. Qed.

Theorem eq_2_6_corrected_holds : eq_2_6_corrected.
Proof. intros P b delta j no_empty delta_range covering. now apply starved_chernoff. Qed.

Theorem eq_2_7_holds : eq_2_7.
Proof. exact lambdas_small. Qed.

Theorem thm_2_1_union_refuted : ~ thm_2_1_union.
Proof. exact good_events_not_enough. Qed.

Theorem thm_2_1_union_corrected_holds : thm_2_1_union_corrected.
Proof. exact valid_close. Qed.
