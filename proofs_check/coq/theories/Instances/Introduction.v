(** Instances that meet the hypotheses in Statements/Introduction.v. *)

From KMeans Require Import Library.Satisfiable Statements.Introduction Proofs.Comparison.Norms.
From KMeans Require Import Proofs.Introduction.Example Proofs.Introduction.RowNorms.

Example ex_1_1_corrected_instance : satisfiable ex_1_1_corrected.
Proof.
  destruct (spectral_exists (two_values 8 3)) as [spectral lub]. exists 8%nat, 3, 4%nat, spectral.
  split; [lia|]. split; [lra|]. split; [lia|]. split; [exact lub | repeat split].
Qed.

Example ex_1_1_lower_bound_instance : satisfiable ex_1_1_lower_bound.
Proof.
  exists 8%nat, 3, 7%nat, (1 / 2). split; [lia|]. do 3 (split; [lra || easy|]). split; [|easy].
  destruct (squared_norms_need_many 8%nat 3 7%nat (1 / 2)) as [-> _]; lia || lra.
Qed.

Lemma least_drawn x B i :
  x <= 3 -> In i B -> (i <? 1) = true ->
  fold_right Rmin 3 (map (fun i => if i <? 1 then x else 3) B) = x.
Proof.
  intros small drawn low. set (value := fun i : nat => _).
  enough (x <= fold_right Rmin 3 (map value B) /\ (In i B -> fold_right Rmin 3 (map value B) <= x))
    by (apply Rle_antisym; tauto).
  clear drawn. induction B as [|a B [above below]]; [easy|]. cbn [map fold_right]. split.
  - apply Rmin_glb; [unfold value; destruct (a <? 1); lra | easy].
  - intros [-> | later%below]; [unfold value at 1; rewrite low; apply Rmin_l|].
    now apply (Rle_trans _ _ _ (Rmin_r _ _)).
Qed.

(** The rule answers with the least value drawn. It fails only if it draws α every time. *)
Example sec_1_1_necessity_instance : satisfiable sec_1_1_necessity.
Proof.
  destruct (spectral_exists (two_values 1 3)) as [spectral lub].
  exists 1%nat, 3, spectral, 1%nat, 3%nat, (fold_right Rmin 3), (27 / 64).
  do 4 (split; [lia || lra || exact lub|]). split; [|easy].
  unfold rule_fails. rewrite mirror_law, mirror_lloyd, example_lloyd by (lia || lra).
  replace (2 * (27 / 64)) with ((1 - 1 / (1 + 3 ^ 1)) ^ 3 + (1 - 1 / (1 + 3 ^ 1)) ^ 3) by field.
  rewrite <- (example_unseen 1) by (lia || lra).
  apply Rplus_le_compat; (apply Pr_law_le; [apply example_law; lia || lra|]); intros B _ _ missed.
  all: destruct (members _ 0 B) as [|i] eqn:seen; [easy|].
  all: destruct (proj1 (in_first_cluster 1 3 ltac:(lra) B i)) as [drawn low];
    [rewrite seen; now left|].
  all: cbn [v two_values mirrored] in missed.
  all: rewrite (least_drawn _ B i) in missed by (easy || lra).
  all: cbn [Nat.eqb] in missed; split_Rabs; lra.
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
