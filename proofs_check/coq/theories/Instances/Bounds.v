(** The hypotheses of our bounds can be met, with an empty cluster and one without spread too. *)

From KMeans Require Import Statements.Bounds Library.Satisfiable Library.Examples.

(** * A sum of two fair signs *)

Definition signs : list R := [-1; 1].
Definition as_vector (a : R) : vec := fun _ => a.

Lemma signs_bounded : centred_within signs 1 as_vector 1.
Proof.
  split; [intros t _; unfold as_vector; simpl; lra|].
  intros a [<- | [<- | []]]; apply sqrt_le; evaluate; lra.
Qed.

Example sharp_pinelis_instance : satisfiable sharp_pinelis.
Proof.
  exists R, signs, 1%nat, 2%nat, (fun _ => as_vector), 1, 2, 1.
  repeat apply conj; try easy; [intros _; apply signs_bounded | unfold Ex; evaluate|]; lra.
Qed.

Example sharp_bousquet_instance : satisfiable sharp_bousquet.
Proof.
  exists R, signs, 1%nat, 2%nat, as_vector, 1, 2, 2, 1.
  split; [easy | split; [apply signs_bounded|]].
  repeat apply conj; try easy; [|intros u|]; unfold Ex; evaluate; lra.
Qed.

(** * The clusters {−1, 1}, {10} and ∅, with ε = 1/2 *)

Definition uneven : problem := line [-1; 1; 10] [1; 10; 100].

Definition uneven_summary (j : nat) : summary :=
  match j with
  | O => {| fraction := 2 / 3; spread := 4; square_variance := 0; frobenius2 := 16;
            top_variance := 4; radius := 2 |}
  | _ => {| fraction := 1 / 3; spread := 0; square_variance := 0; frobenius2 := 0;
            top_variance := 0; radius := 0 |}
  end.

Lemma uneven_occupied : occupied uneven = [0; 1]%nat.
Proof.
  assert (sizes : map (cluster uneven) [0; 1; 2]%nat = [[0; 1]; [2]; []]%nat) by now evaluate.
  injection sizes as first second third. unfold occupied. cbn [uneven line k length seq filter].
  now rewrite first, second, third.
Qed.

Lemma uneven_summarised : summarises uneven (1 / 2) uneven_summary.
Proof.
  repeat (split; [simpl; lia || lra|]). rewrite uneven_occupied.
  intros j [<- | [<- | []]]; evaluate; repeat apply conj; try (intros; lra).
  - intros i [<- | [<- | []]]; apply sqrt_le; lra.
  - intros i [<- | []]; apply sqrt_le; lra.
Qed.

Example sharp_second_moment_instance : satisfiable sharp_second_moment.
Proof. exists uneven, (1 / 2), uneven_summary, 100%nat. auto using uneven_summarised. Qed.

Example sharp_closed_form_instance : satisfiable sharp_closed_form.
Proof.
  set (per_center := per_center_closed_form (occupied uneven) uneven_summary (1 / 10)).
  set (weighted := weighted_closed_form (occupied uneven) uneven_summary (1 / 10)).
  destruct (large_batch (Rmax per_center weighted)) as (b & _ & large).
  pose proof (Rmax_l per_center weighted). pose proof (Rmax_r per_center weighted).
  exists uneven, (1 / 2), (1 / 10), uneven_summary, b. fold per_center weighted.
  split; [apply uneven_summarised | repeat split; lra].
Qed.

Example sharp_fourth_moment_instance : satisfiable sharp_fourth_moment.
Proof.
  exists uneven, (1 / 2), uneven_summary, 100%nat.
  split; [apply uneven_summarised | repeat split; lia].
Qed.

Example sharp_radius_instance : satisfiable sharp_radius.
Proof.
  exists uneven, (1 / 2), uneven_summary, 100%nat, (fun _ => 20%nat).
  split; [apply uneven_summarised | repeat split; lia].
Qed.

Example sharp_top_eigenvalue_instance : satisfiable sharp_top_eigenvalue.
Proof. exact sharp_radius_instance. Qed.

Example sharp_combined_instance : satisfiable sharp_combined.
Proof.
  exists uneven, (1 / 2), uneven_summary, 100%nat, (fun _ => 20%nat), (fun _ => 25%nat).
  split; [apply uneven_summarised | repeat split; lia].
Qed.

(** * The knots 1, 2 and 3 for the number of heads in three tosses *)

Example sharp_count_grid_instance : satisfiable sharp_count_grid.
Proof.
  repeat apply conj.
  - exists (1 / 2), 3%nat, [(2%nat, 1 / 2); (3%nat, 7 / 8)], (1 / 8), (fun m => 1 / m).
    unfold is_grid, chance_below. simpl. repeat split; try (lia || lra).
    intros m m' rising. apply div_le_antitone; lra.
  - exists (1 / 2), 100%nat, 30%nat. repeat split; lia || lra.
  - exists (uneven_summary 0), 50. repeat split; simpl; lra.
  - exists (1 / 4), (1 / 2), 1, 2. repeat split; lra.
  - exists (1 / 2), 3%nat, 4%nat, (fun m => 1 / m). repeat split; try (lia || lra).
    intros m m' rising. apply div_le_antitone; lra.
Qed.
