(** The hypotheses of the quantum estimators can be met. *)

From KMeans Require Import Statements.Walk Library.Satisfiable Library.Examples Library.Clusters.

(** A variable of mean 1/4 and mean square 1/2. *)
Definition outcomes : list R := [0; 2].
Definition skewed (a : R) : R := 7 / 8 - 3 / 8 * a.

Lemma skewed_law : is_law outcomes skewed.
Proof. unfold skewed. split; [intros a [<- | [<- | []]] | simpl]; lra. Qed.

Ltac moments := unfold mean_vector, dist2, norm2, expect, skewed; simpl; try apply Rabs_le; lra.

Lemma tail_of_one miss : majority_tail miss 1 = miss.
Proof. unfold majority_tail. simpl. rewrite ind_true, ind_false by lia. ring. Qed.

Lemma tail_of_three miss : majority_tail miss 3 = 3 * miss ^ 2 - 2 * miss ^ 3.
Proof.
  unfold majority_tail. simpl.
  rewrite (ind_true (3 <= 6)%nat), (ind_true (3 <= 4)%nat), !ind_false by lia. ring.
Qed.

Ltac three_shots := unfold risk; cbn [seq sum]; rewrite tail_of_three; simpl; lra.

Example sharp_walk_instance : satisfiable sharp_walk.
Proof. exists R, outcomes, skewed, (fun a => a), 3%nat. auto using skewed_law. Qed.

Example sharp_heralded_shot_instance : satisfiable sharp_heralded_shot.
Proof.
  exists R, outcomes, skewed, (fun a => a), 0, 1, 1, 40%nat.
  split; [apply skewed_law|]. repeat split; moments.
Qed.

Example sharp_heralded_estimator_instance : satisfiable sharp_heralded_estimator.
Proof.
  split.
  - exists R, outcomes, skewed, (fun a => a), 1, (1 / 16), (1 / 100), (fun _ => 3%nat), 2%nat, 0.
    split; [apply skewed_law|]. repeat split; [moments.. | three_shots].
  - exists 1, (1 / 16), (1 / 20), (fun _ => 3%nat), 2%nat. repeat split; try lra.
    intros t t_in _. rewrite tail_of_one. assert (t = 1 \/ t = 2)%nat as [-> | ->] by lia; lra.
Qed.

Example sharp_direct_step_instance : satisfiable sharp_direct_step.
Proof.
  exists two_pairs,
    {| searches := 6; search_shots _ := 3%nat; start _ := 11 / 2; depth _ _ := 3%nat;
       round_shots _ := 3%nat; phi_bound _ _ := 1 |}, 1, (1 / 5).
  cbn [searches search_shots start depth round_shots phi_bound].
  repeat split; try (simpl; lia || lra); [| |three_shots | intros _ _; three_shots].
  - intros j high j_lt%phi_of_le _. now rewrite <- two_pairs_phi.
  - intros j a rho j_lt _ _ rho_in. unfold accuracy. change (INR (d two_pairs)) with 1.
    apply Rle_trans with (11 / 2).
    + destruct (two_pairs_lloyd a). apply Rabs_le.
      assert (j = 0 \/ j = 1)%nat as [-> | ->] by (simpl in j_lt; lia); lra.
    + rewrite sqrt_1. pose proof (pow_incr rho (9 / 16) 3). apply le_div; [apply pow_lt|]; lra.
Qed.

Example sharp_vector_estimator_instance : satisfiable sharp_vector_estimator.
Proof.
  assert (fine : 32 * sqrt (INR 2) <= INR 48).
  { assert (sqrt (INR 2) <= 3 / 2) by (apply sqrt_le; simpl; lra). simpl (INR 48). lra. }
  split; [|split].
  - exists R, outcomes, skewed, 2%nat, 48%nat, (fun a _ => a), (1 / 2). split; [apply skewed_law|].
    repeat split; [lia | easy | moments.. | apply sqrt_le; moments | exists 1%nat; auto].
  - exists R, outcomes, skewed, 2%nat, 48%nat, (fun a _ => a), 1, (1 / 4), (1 / 4).
    exists (fun _ => 3%nat), 1%nat, (fun _ => 0). split; [apply skewed_law|].
    repeat split; [lia | easy | moments.. | apply sqrt_le; moments | three_shots].
  - exists 2%nat, 1, (1 / 4), (1 / 2), (fun _ => 3%nat), 1%nat. repeat split; try (lia || lra).
    intros t t_in _. rewrite tail_of_one. replace t with 1%nat by lia. simpl. lra.
Qed.
