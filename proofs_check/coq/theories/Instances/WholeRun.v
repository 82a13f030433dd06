(** The hypotheses of the theorems about whole runs can be met, by the constants of the code. *)

From KMeans Require Import Library.Examples Library.Satisfiable Statements.WholeRun.

(** Those of reference/drift.py. *)
Definition code_bets (tolerance : R) : bets :=
  {| stakes := [(tolerance * (3 / 4), 6 / 10); (tolerance * (1 / 3), 1 / 20);
                (tolerance * (1 / 8), 1 / 20); (tolerance * (1 / 32), 1 / 20); (1 / 8, 1 / 20)];
     kappas := [1 / 2; 1 / 10; 1 / 50; 1 / 250];
     floor_part := 1 / 5 |}.

Lemma code_bets_fair tolerance : 0 < tolerance -> fair (code_bets tolerance).
Proof.
  intros positive. unfold fair. simpl. split; [|split; [|lra]].
  - intros stake part listed. repeat destruct listed as [[= <- <-] | listed]; lra.
  - intros kappa listed. lra.
Qed.

Lemma two_pairs_law : is_law (rows two_pairs) (fun _ => 1 / 4).
Proof. split; simpl; intros; lra. Qed.

Ltac meets_hypotheses :=
  repeat (split; [first [apply two_pairs_law | apply code_bets_fair; lra | simpl; lia || lra]|]);
  exact I.

Example sharp_drift_bound_instance : satisfiable sharp_drift_bound.
Proof.
  exists two_pairs, (fun _ => 1 / 4), 0%nat, (code_bets (1 / 10)), (1 / 100), 1000%nat.
  meets_hypotheses.
Qed.

Example sharp_certify_instance : satisfiable sharp_certify.
Proof.
  exists two_pairs, (fun _ => 1 / 4), (code_bets (1 / 10)), (1 / 100), 1000%nat. meets_hypotheses.
Qed.

Example sharp_certified_fit_instance : satisfiable sharp_certified_fit.
Proof.
  exists two_pairs, (fun _ => 1 / 4), (code_bets (1 / 10)), (1 / 100),
    (fun past => minibatch two_pairs (concat past)), 3%nat, 1000%nat.
  meets_hypotheses.
Qed.

Example sharp_descent_law_instance : satisfiable sharp_descent_law.
Proof. exists two_pairs, 2, 8%nat. meets_hypotheses. Qed.

(** Two of the first three points share a centre. *)
Lemma two_pairs_cost_ge c : 1 / 2 <= cost two_pairs c.
Proof.
  pose proof (fun i => nearest_lt two_pairs c i Nat.lt_0_2) as label.
  assert (apart : forall a b x, (a - b) ^ 2 / 2 <= (a - x) ^ 2 + (b - x) ^ 2)
    by (intros a b x; pose proof (pow2_ge_0 (a + b - 2 * x)); lra).
  unfold cost. cbn -[nearest pow].
  set (x i := c (nearest two_pairs c i) 0%nat). fold (x 0%nat) (x 1%nat) (x 2%nat) (x 3%nat).
  pose proof (pow2_ge_0 (-1 - x 0%nat)). pose proof (pow2_ge_0 (1 - x 1%nat)).
  pose proof (pow2_ge_0 (10 - x 2%nat)). pose proof (pow2_ge_0 (12 - x 3%nat)).
  assert (shared : x 0%nat = x 1%nat \/ x 0%nat = x 2%nat \/ x 1%nat = x 2%nat).
  { unfold x. generalize (label 0%nat) (label 1%nat) (label 2%nat). change (k two_pairs) with 2%nat.
    destruct (nearest _ c 0) as [|[|]], (nearest _ c 1) as [|[|]], (nearest _ c 2) as [|[|]];
      auto; lia. }
  destruct shared as [same | [same | same]]; rewrite same in *.
  - pose proof (apart (-1) 1 (x 1%nat)). lra.
  - pose proof (apart (-1) 10 (x 2%nat)). lra.
  - pose proof (apart 1 10 (x 2%nat)). lra.
Qed.

Example sharp_many_steps_instance : satisfiable sharp_many_steps.
Proof.
  exists two_pairs, (1 / 4), (1 / 2), (1 / 2), 16%nat, 30%nat.
  do 6 (split; [simpl; lia || lra|]). split; [apply two_pairs_cost_ge | exact I].
Qed.
