(** Instances that meet the hypotheses in Statements/Introduction.v. *)

From KMeans Require Import Library.Satisfiable Statements.Introduction Proofs.Comparison.Norms.

Example ex_1_1_corrected_instance : satisfiable ex_1_1_corrected.
Proof.
  destruct (spectral_exists (two_values 8 3)) as [spectral lub]. exists 8%nat, 3, 4%nat, spectral.
  split; [lia|]. split; [lra|]. split; [lia|]. split; [exact lub | repeat split].
Qed.

(** Two clusters with φ = 1; and ten draws from twenty clusters with φ = 0. *)
Example eq_1_3_corrected_instance : satisfiable eq_1_3_corrected.
Proof.
  split.
  - exists (pairs 2 1), (k_C (pairs 2 1) / INR 2), 1, (1 / 10).
    match goal with |- context [?size <= INR _] => destruct (nat_above size) as [b large] end.
    exists b. split; [apply pairs_no_empty; lra || lia|]. split; [simpl; lra|].
    repeat split; lra.
  - exists (pairs 20 0), 10%nat. split; [simpl; lia|]. split; [apply pairs_no_empty; lra || lia|].
    split; [intros j; apply pairs_share; lra|]. split; [|easy].
    assert (twenty : INR (k (pairs 20 0)) = 20) by (simpl; lra). rewrite twenty.
    pose proof (ln_le (exp 1) 20 (exp_pos 1)) as large. rewrite ln_exp in large.
    pose proof exp_le_3. simpl. lra.
Qed.

(** A rotation of the plane by a quarter turn. *)
Example sec_1_3_equivariance_instance : satisfiable sec_1_3_equivariance.
Proof.
  exists (cross 2 1), (fun r s => INR r - INR s), (fun _ => 5), [0; 3]%nat, O, O.
  split; [|easy]. intros [|[|s]] [|[|t]]; simpl; lia || lra.
Qed.

Example sec_1_3_row_norm_instance : satisfiable sec_1_3_row_norm.
Proof. exists 2%nat. auto. Qed.

Example sec_1_3_unbounded_instance : satisfiable sec_1_3_unbounded.
Proof.
  exists (pairs 2 1). split; [simpl; lia|]. split; [simpl; lia|].
  split; [now exists (fun _ => 100) | now exists 1000].
Qed.

Example sec_2_3_not_smooth_instance : satisfiable sec_2_3_not_smooth.
Proof. easy. Qed.

Example lem_a_3_corrected_instance : satisfiable lem_a_3_corrected.
Proof.
  exists 2%nat, 3%nat, (fun i t => INR (i + t)), (fun _ => 1).
  exists (fun i => if i =? 0 then 1 / 3 else 2 / 3), 4%nat.
  split; [split; [|simpl; lra] | split; [|split; [lia | split; [now exists O | easy]]]].
  all: intros i _; destruct (i =? 0); lra.
Qed.
