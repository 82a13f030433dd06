(** The certified step keeps its promise. *)

From KMeans Require Export Statements.Certified.
From KMeans Require Import Proofs.Certified.Step.

Theorem sharp_confidence_radius_holds : sharp_confidence_radius.
Proof. intros A pop dim m x log_odds _. apply radius_fails. Qed.

Theorem sharp_certified_step_holds : sharp_certified_step.
Proof. unfold sharp_certified_step. intros. now apply certified_step_sound. Qed.
