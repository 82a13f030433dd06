(** The hypotheses of Statements/Concentration.v are met by a fair draw from 0, 0, 0 and 4. *)

From KMeans Require Import Library.Satisfiable Library.Examples Statements.Concentration.

Lemma fair_draw : is_law [0; 0; 0; 4] (fun _ => 1 / 4).
Proof. split; simpl; intros; lra. Qed.

Example thm_a_4_instance : satisfiable thm_a_4.
Proof.
  exists R, [0; 0; 0; 4], (fun _ => 1 / 4), (fun a => a), 2.
  split; [apply fair_draw|]. repeat split; simpl; intros; lra.
Qed.

Example thm_a_5_instance : satisfiable thm_a_5.
Proof. exists (1 / 4), 8%nat, 0.5. repeat split; lra. Qed.

Example thm_a_6_instance : satisfiable thm_a_6.
Proof.
  destruct (large_batch (17 * ln (1 / 0.1) + 1)) as (t & _ & many).
  exists R, [0; 0; 0; 4], (fun _ => 1 / 4), 1%nat, (fun a _ => a), (fun _ => 0), 1, 0.1, t.
  split; [apply fair_draw|]. repeat split; try lra.
  unfold chance. cbn [sum]. rewrite distance_refl, (ind_false (0 > 1)) by lra.
  pose proof (ind_le1 (distance 1 (fun _ => 0) (fun _ => 4) > 1)). lra.
Qed.
