(** The joint method. *)

From KMeans Require Import Statements.Joint Proofs.Joint.Groups.

Theorem sharp_joint_step_holds : sharp_joint_step.
Proof. exact joint_method. Qed.
