(** Every bound that reference/bounds computes is true. *)

From KMeans Require Export Statements.Bounds.
From KMeans Require Import Proofs.Bounds.ClosedForm Proofs.Bounds.Grid.
From KMeans Require Import Proofs.Bounds.Stacked Proofs.Bounds.WeightedVariance.

Theorem sharp_pinelis_holds : sharp_pinelis.
Proof. exact pinelis_claim. Qed.

Theorem sharp_bousquet_holds : sharp_bousquet.
Proof. exact bousquet_claim. Qed.

Theorem sharp_second_moment_holds : sharp_second_moment.
Proof.
  intros P eps c b known.
  exact (conj (per_center_bound known b _ markov_tail_holds) (weighted_markov_bound known b)).
Qed.

Theorem sharp_closed_form_holds : sharp_closed_form.
Proof.
  split; [now apply per_center_closed_form_enough | now apply weighted_closed_form_enough].
Qed.

Theorem sharp_fourth_moment_holds : sharp_fourth_moment.
Proof.
  intros P eps c b known b_pos. split.
  - apply (per_center_bound known b _ cantelli_tail_holds).
  - now apply weighted_cantelli_bound.
Qed.

Theorem sharp_radius_holds : sharp_radius.
Proof.
  intros P eps c b l known floors. split.
  - apply (per_center_bound known b _ pinelis_tail_holds).
  - now apply weighted_pinelis_bound.
Qed.

Theorem sharp_top_eigenvalue_holds : sharp_top_eigenvalue.
Proof.
  intros P eps c b l known floors. split.
  - apply (per_center_bound known b _ bousquet_tail_holds).
  - now apply weighted_bousquet_bound.
Qed.

Theorem sharp_combined_holds : sharp_combined.
Proof.
  intros P eps c b l l' known b_pos floors.
  split; [apply (per_center_bound known b _ combined_tail_holds) | repeat apply Rmin_glb].
  - now apply weighted_markov_bound.
  - now apply weighted_cantelli_bound.
  - apply weighted_pinelis_bound; [easy | apply floors].
  - apply weighted_bousquet_bound; [easy | apply floors].
  - apply (weighted_by_per_center known b _ combined_tail_holds).
Qed.

Theorem sharp_count_grid_holds : sharp_count_grid.
Proof. exact count_grid_claim. Qed.
