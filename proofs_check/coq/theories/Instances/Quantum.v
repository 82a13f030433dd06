(** Instances that meet the hypotheses in Statements/Quantum.v. Most use [pairs 2 1]: the points
    9, 11, 19 and 21 in two clusters, with φ = 1. Their amplification and estimates are exact. *)

From KMeans Require Import Library.Satisfiable Statements.Quantum.
From KMeans Require Import Proofs.Quantum.Queries Proofs.Quantum.Step.

Local Notation P := (pairs 2 1).
Local Notation exact_mean j := (mu P j (ideal P j)).

Lemma narrow : 0 <= 1 <= 1.
Proof. lra. Qed.

Lemma no_empty : no_empty_cluster P.
Proof. exact (pairs_no_empty 2 1 narrow Nat.lt_0_2). Qed.

Lemma first : (0 < k P)%nat.
Proof. exact Nat.lt_0_2. Qed.

Lemma standing : admissible P 1 (1 / 10).
Proof. apply pairs_admissible; lra || lia. Qed.

Lemma spreads : every_cluster_spreads P.
Proof. intros j j_lt. rewrite (pairs_phi_of 2 1 narrow j j_lt). simpl. lra. Qed.

Lemma printed_delivered j :
  (j < k P)%nat -> amplified P j (printed_Delta P 1 (1 / 10)) (ideal P j).
Proof.
  intros j_lt. apply ideal_amplified; [exact (proj2 no_empty j j_lt)|].
  exact (Rlt_le _ _ (printed_Delta_pos _ _ _ standing spreads)).
Qed.

Lemma repaired_delivered j :
  (j < k P)%nat -> amplified P j (repaired_Delta P 1 (Rmin (1 / 10) (1 / 3))) (ideal P j).
Proof.
  intros j_lt. apply ideal_amplified; [exact (proj2 no_empty j j_lt)|].
  exact (Rlt_le _ _ (proj1 (repaired_Delta_range _ _ _ (capped_admissible _ _ _ standing)))).
Qed.

Lemma exact_is_good j accuracy : good_estimate P j (ideal P j) accuracy (exact_mean j).
Proof.
  unfold good_estimate. rewrite dist2_refl. apply Rmult_le_pos; [apply pow2_ge_0|].
  apply sum_ge0. intros i _. apply Rmult_le_pos; [apply ideal_ge0 | apply dist2_ge0].
Qed.

Definition exact_run : runs := {| outcomes := [fun j => exact_mean j]; chance _ := 1 |}.

Lemma exact_run_is_law : is_law (outcomes exact_run) (chance exact_run).
Proof. split; [intros|]; simpl; lra. Qed.

Lemma exact_run_estimates j accuracy risk :
  0 <= risk -> estimates_mean P exact_run j (ideal P j) accuracy risk.
Proof.
  intros risk_ge0 _. unfold chance_that. cbn [outcomes chance exact_run sum].
  rewrite (ind_true _ (exact_is_good j accuracy)). lra.
Qed.

(** Proves a conjunction from the lemmas above, without unfolding its parts. *)
Ltac each_part :=
  repeat match goal with |- _ /\ _ => split end;
  auto using no_empty, first, standing, spreads, printed_delivered, repaired_delivered,
    exact_is_good, exact_run_is_law with nocore;
  try exact I; try (simpl; lra || lia).

Example eq_1_5_instance : satisfiable eq_1_5.
Proof. exists P, 1, (k_C P / INR (k P)). each_part. Qed.

Example eq_1_5_advantage_instance : satisfiable eq_1_5_advantage.
Proof.
  exists P, (1 / 10). each_part. rewrite (pairs_phi 2 1 narrow first), pow1, sqrt_1.
  assert (sqrt (INR (k P) * INR (d P)) <= 2) by (apply sqrt_le; simpl; lra). lra.
Qed.

Example table_1_quantum_ratios_instance : satisfiable table_1_quantum_ratios.
Proof.
  destruct (spectral_exists P) as [spectral lub]. exists P, spectral, (1 / 2). each_part.
  - intros i i_lt. apply sqrt_ge1, (pairs_norm2 2 1 narrow i i_lt).
  - simpl. rewrite sqrt_1. lra.
Qed.

Example table_1_quantum_ratios_corrected_instance : satisfiable table_1_quantum_ratios_corrected.
Proof.
  destruct (spectral_exists P) as [spectral lub]. exists P, spectral, 1. each_part.
  pose proof (pairs_eta_bar 2 1 narrow first). apply sqrt_ge1. cbn [d pairs INR]. lra.
Qed.

Example thm_3_5_incomparable_instance : satisfiable thm_3_5_incomparable.
Proof.
  split; [exists 1000; each_part | exists (one_point 3 2); each_part]. rewrite cost_at_origin.
  destruct (one_point_values 3 2) as (_ & _ & -> & ->). lra.
Qed.

(** A state with both a phase and garbage. *)
Example eq_3_3_corrected_instance : satisfiable eq_3_3_corrected.
Proof.
  exists [0; 1]%nat, (fun x => {| re := if x =? 0 then 1 else 0; im := 0 |}).
  exists (fun x => if x =? 0 then {| re := 6 / 7; im := 3 / 7 |} else {| re := 2 / 7; im := 0 |}).
  exists (1 / 2). unfold gap2, mass, abs2. each_part.
Qed.

Example eq_3_15_instance : satisfiable eq_3_15.
Proof. exists P, O. each_part. now exists O. Qed.

Example eq_3_21_instance : satisfiable eq_3_21.
Proof.
  pose proof (printed_Delta_range _ _ _ standing spreads) as [above below].
  exists P, O, (printed_Delta P 1 (1 / 10)), (ideal P 0), O. each_part.
Qed.

Example eq_3_30_instance : satisfiable eq_3_30.
Proof. exists P, 1, (1 / 10), O, (ideal P 0). each_part. Qed.

Example eq_3_41_instance : satisfiable eq_3_41.
Proof. exists P, 1, (1 / 10), O, (ideal P 0). each_part. Qed.

Example eq_3_43_instance : satisfiable eq_3_43.
Proof. exists P, 1, (1 / 10), O, (ideal P 0), (exact_mean 0). each_part. Qed.

Example eq_3_23_corrected_instance : satisfiable eq_3_23_corrected.
Proof.
  exists P, 1, (1 / 10), O. each_part.
  exists (ideal P 0). each_part. exists (exact_mean 0). each_part.
Qed.

Example eq_3_44_instance : satisfiable eq_3_44.
Proof. exists P, 1, (1 / 10). each_part. Qed.

Example thm_3_5_instance : satisfiable thm_3_5.
Proof.
  split; exists P, 1, (1 / 10); each_part; exists (ideal P), exact_run; each_part.
  all: intros j _; apply exact_run_estimates; rewrite ?Rmin_left; simpl; lra.
Qed.
