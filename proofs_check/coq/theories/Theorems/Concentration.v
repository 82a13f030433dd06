(** The theorems of Statements/Concentration.v. *)

From KMeans Require Import Library.Binomial Statements.Concentration.
From KMeans Require Import Proofs.Concentration.Inequalities.

Theorem thm_a_4_holds : thm_a_4.
Proof. exact markov_one_draw. Qed.

Theorem thm_a_5_holds : thm_a_5.
Proof. intros p b delta p_range delta_range. apply chernoff_lower; lra. Qed.

Theorem thm_a_6_holds : thm_a_6.
Proof. exact most_central_fails_rarely. Qed.

Theorem thm_a_6_strict_refuted : ~ thm_a_6_strict.
Proof. exact tie_reaches_3_epsilon. Qed.
