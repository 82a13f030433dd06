(** The error budget of our amplified step. *)

From KMeans Require Import Statements.Amplified Proofs.Amplified.Step.

Theorem sharp_amplified_step_holds : sharp_amplified_step.
Proof. exact amplified_step. Qed.
