(** Instances that meet the hypotheses in Statements/Comparison.v. Most use [pairs 2 1]: the points
    9, 11, 19 and 21 in two clusters, with φ = 1. *)

From KMeans Require Import Library.Satisfiable Statements.Comparison Proofs.Comparison.Extremes.

Example eq_d_10_instance : satisfiable eq_d_10.
Proof.
  destruct (spectral_exists (pairs 2 1)) as [spectral lub].
  split; exists (pairs 2 1); [|exists spectral]; simpl; auto with arith.
Qed.

Example table_1_instance : satisfiable table_1.
Proof.
  destruct (spectral_exists (pairs 2 1)) as [spectral lub].
  exists (pairs 2 1), spectral. simpl. auto 7 with arith.
Qed.

Example table_1_classical_ratios_instance : satisfiable table_1_classical_ratios.
Proof.
  destruct (spectral_exists (pairs 2 1)) as [spectral lub].
  exists (pairs 2 1), spectral, 1. simpl. auto 8 using Rlt_0_1 with arith.
Qed.

Example sec_d_2_attained_instance : satisfiable sec_d_2_attained.
Proof.
  exists 3%nat, (fun zeros => 2 / INR (n (cross 3 zeros))).
  split; [lia|]. split; [intros zeros; apply cross_spectral; lia|]. split; [now exists O | easy].
Qed.

Example sec_d_2_neither_wins_instance : satisfiable sec_d_2_neither_wins.
Proof. exists 1000. repeat split. lra. Qed.

Example eq_d_2_corrected_instance : satisfiable eq_d_2_corrected.
Proof.
  assert (no_empty : no_empty_cluster (pairs 2 1)) by (apply pairs_no_empty; lra || lia).
  split; exists (pairs 2 1).
  - exists (fun i => i mod 2). simpl. auto.
  - now exists 2, (c0 (pairs 2 1)).
Qed.
