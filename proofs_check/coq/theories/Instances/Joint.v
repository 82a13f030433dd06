(** The hypotheses of the joint step can be met. *)

From KMeans Require Import Library.Satisfiable Library.Examples Instances.Walk.
From KMeans Require Import Statements.Bounds Statements.Walk Statements.Joint.

Lemma two_pairs_occupied : occupied two_pairs = [0; 1]%nat.
Proof.
  pose proof (cluster_nonempty _ two_pairs_no_empty) as full.
  unfold occupied. cbn [k two_pairs line length seq filter] in *.
  generalize (full 0%nat ltac:(lia)), (full 1%nat ltac:(lia)).
  now destruct (cluster two_pairs 0), (cluster two_pairs 1).
Qed.

Lemma two_pairs_near : near_shares two_pairs (fun _ => 0.51).
Proof. unfold near_shares. apply all_below_spec. evaluate. lra. Qed.

Lemma two_pairs_suits groups : suits two_pairs (EachCentre (fun _ => 1)) groups.
Proof.
  intros j [j_lt%in_range%phi_of_le _]%filter_In. now rewrite <- two_pairs_phi.
Qed.

Lemma three_frugal : frugal_rounds two_pairs (1 / 2) (fun _ => 3%nat) 1.
Proof.
  intros t t_in _. rewrite tail_of_one. replace t with 1%nat by lia.
  change (INR (k two_pairs) * INR (d two_pairs)) with ((1 + 1) * 1). simpl. lra.
Qed.

Example sharp_joint_step_instance : satisfiable sharp_joint_step.
Proof.
  pose proof two_pairs_near. pose proof three_frugal. split; [|split; [|split]].
  - exists two_pairs,
      {| share_searches := 6; share_shots _ := 3%nat; joint_rounds := 1; joint_shots _ := 3%nat;
         grid_points axes := (32 * axes)%nat; target_for _ := EachCentre (fun _ => 1);
         groups_for _ := [[1]; [0]]%nat |}, (3 / 4), (1 / 2).
    cbn [share_searches share_shots joint_rounds joint_shots grid_points target_for groups_for].
    do 5 (split; [simpl; lia || lra|]). split; [|split; [|split; [|repeat split; three_shots]]].
    + intros axes. rewrite mult_INR. replace (INR 32) with 32 by (simpl; lra).
      enough (sqrt (INR axes) <= INR axes) by lra. apply sqrt_le; [apply pos_INR|].
      rewrite <- pow_INR. apply le_INR. simpl. nia.
    + intros j j_lt. enough (distance (d two_pairs) (lloyd two_pairs j) (c0 two_pairs j) <= 1)
        by (unfold reach; lra).
      apply sqrt_le; [lra|]. revert j j_lt. apply all_below_spec. evaluate. lra.
    + intros q _. split; [apply two_pairs_suits|]. exists [1; 0]%nat. rewrite two_pairs_occupied.
      split; [apply perm_swap|]. split; [easy|]. now intros [|[|]].
  - exists two_pairs, (3 / 4), (1 / 2), (fun _ => 3%nat), 1%nat, (fun _ => 0.51).
    exists (EachCentre (fun _ => 1)), [0; 1]%nat. rewrite two_pairs_occupied.
    do 3 (split; [simpl; lia || lra|]). split; [easy|]. now split; [apply two_pairs_suits|].
  - exists two_pairs, (3 / 4), (1 / 2), (fun _ => 3%nat), 1%nat, (fun _ => 0.51), 1, [0; 1]%nat.
    rewrite two_pairs_occupied, two_pairs_phi. do 3 (split; [simpl; lia || lra|]).
    do 2 (split; [easy|]). now split; [lra|].
  - exists two_pairs, (3 / 4), (1 / 2), (fun _ => 3%nat), 1%nat, (fun _ => 0.51), (fun _ => 1).
    exists [1; 0]%nat, [[1]; [0]]%nat. rewrite two_pairs_occupied.
    do 4 (split; [simpl; lia || lra|]). do 2 (split; [easy|]). split; [apply two_pairs_suits|].
    split; [apply perm_swap|].
    split; [repeat apply FOP_cons; repeat apply Forall_cons; lra || constructor|].
    split; [split; [easy | now intros [|[|]]]|]. now split; [apply Rle_refl|].
Qed.
