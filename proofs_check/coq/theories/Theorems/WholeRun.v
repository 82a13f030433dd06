(** The theorems about whole runs. *)

From KMeans Require Import Statements.WholeRun Proofs.WholeRun.Certificate Proofs.WholeRun.Descent.

Theorem sharp_drift_bound_holds : sharp_drift_bound.
Proof. intros P w j G delta b law fair_G range. apply sample_bound_chance; easy || lra. Qed.

Theorem sharp_certify_holds : sharp_certify.
Proof. intros P w G delta b k_pos law fair_G range. apply certify_chance; easy || lra. Qed.

Theorem sharp_certified_fit_holds : sharp_certified_fit.
Proof. exact fit_chance. Qed.

Theorem sharp_descent_law_holds : sharp_descent_law.
Proof. exact descent_law. Qed.

Theorem sharp_many_steps_holds : sharp_many_steps.
Proof. intros P eps p least_cost b T. intros. now apply many_steps. Qed.
