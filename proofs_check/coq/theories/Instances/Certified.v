(** The hypotheses of the certified step can be met. *)

From KMeans Require Import Statements.Certified Library.Satisfiable Library.Examples.

Example sharp_confidence_radius_instance : satisfiable sharp_confidence_radius.
Proof.
  exists R, [-1; 1 / 2], 1%nat, 100%nat, (fun a _ => a), 5. repeat split; [easy | | lra].
  intros a [<- | [<- | []]]; apply sqrt_le; evaluate; lra.
Qed.

Example sharp_certified_step_instance : satisfiable sharp_certified_step.
Proof.
  exists two_pairs, 1, (1 / 10), 2, (fun _ _ => false), [40; 60; 90]%nat, 90%nat.
  repeat apply conj; try (simpl; lia || lra).
  apply all_below_spec. evaluate. repeat split; apply sqrt_le; lra.
Qed.
