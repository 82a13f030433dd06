(** The hypotheses of the amplified step can be met, with rounding and with garbage. *)

From KMeans Require Import Statements.Walk Statements.Amplified.
From KMeans Require Import Library.Satisfiable Library.Examples Instances.Walk.

(** The point 1.1 is rounded to 1. With ε = 4 and D = 8, Δ is 1/1024. *)
Definition before : problem := line [0; 11 / 10; 8] [0; 8].
Definition after : problem := encoded before (on_line [0; 1; 8]) (on_line [0; 8]).
Definition leaky (j : nat) : nat -> R :=
  fun i => nth i (nth j [[1023 / 2048; 1023 / 2048; 1 / 1024]; [0; 0; 1]] []) 0.

Lemma clusters_before : cluster before 0 = [0; 1]%nat /\ cluster before 1 = [2]%nat.
Proof. split; now evaluate. Qed.

Lemma clusters_after : cluster after 0 = [0; 1]%nat /\ cluster after 1 = [2]%nat.
Proof. split; now evaluate. Qed.

Lemma after_encodes_before : encodes before after (1 / 10) (fun _ => 8).
Proof.
  destruct clusters_before as [first second], clusters_after as [first' second'].
  intros [|[|j]] j_lt; [rewrite first, first' | rewrite second, second' | simpl in j_lt; lia].
  all: split; [easy|]; split; [intros a _; cbn; lra|].
  all: intros i i_in; repeat destruct i_in as [<- | i_in]; try easy.
  all: split; [intros a _ | apply sqrt_le]; cbn; lra.
Qed.

Lemma leaky_is_nearly_uniform j : (j < 2)%nat -> nearly_uniform before j (infidelity 4 8) (leaky j).
Proof.
  unfold nearly_uniform, infidelity. rewrite Rmin_right by lra.
  destruct clusters_before as [first second].
  destruct j as [|[|j]]; [rewrite first | rewrite second | lia]; intros _.
  all: split; [split; [intros i [<- | [<- | [<- | []]]]|]; cbn; lra|].
  - exists (1 / 1024). split; [lra|]. intros i [<- | [<- | []]]; cbn; lra.
  - exists 0. split; [lra|]. intros i [<- | []]; cbn; lra.
Qed.

Example sharp_amplified_step_instance : satisfiable sharp_amplified_step.
Proof.
  exists before, (v after), (c0 after), (fun _ => 8), 4, (1 / 10), 8, (1 / 10).
  exists (fun _ => 1), (fun _ => 1 / 3), leaky, (fun _ => 3%nat), (fun _ => 1%nat).
  do 4 (split; [simpl; lia || lra|]). split; [apply sqrt_le; cbn; lra|].
  split; [exact after_encodes_before|]. split; [|split; [exact leaky_is_nearly_uniform|]].
  - intros [|[|j]] j_lt; [evaluate; lra.. | simpl in j_lt; lia].
  - split; [|easy]. intros a _. split; [|three_shots].
    unfold coordinate_accuracy. change (INR (d before)) with 1. rewrite sqrt_1. lra.
Qed.
