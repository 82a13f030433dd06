(** Our quantum mean estimators. *)

From KMeans Require Import Statements.Walk Proofs.Walk.Direct Proofs.Walk.VectorEstimator.

Theorem sharp_walk_holds : sharp_walk.
Proof. intros A pop p y N mu phase law. now apply walk_turns. Qed.

Theorem sharp_heralded_shot_holds : sharp_heralded_shot.
Proof. exact heralded_shot. Qed.

Theorem sharp_heralded_estimator_holds : sharp_heralded_estimator.
Proof. exact heralded_estimator. Qed.

Theorem sharp_direct_step_holds : sharp_direct_step.
Proof. exact direct_step. Qed.

Theorem sharp_vector_estimator_holds : sharp_vector_estimator.
Proof. exact vector_estimator. Qed.
