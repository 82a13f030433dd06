(** What the garbage does to X_j, which is 0 on it.

    - [garbage_mean]: the mean shrinks by the garbage's weight.
    - [garbage_variance]: the variance grows by at most that weight times ‖c_j - c_j⁰‖². *)

From KMeans Require Import Statements.Quantum Statements.Walk.
From KMeans Require Export Library.Clusters Proofs.Walk.Means.

Lemma coordinate_le dim (x y : vec) a : (a < dim)%nat -> (x a - y a) ^ 2 <= dist2 dim x y.
Proof.
  intros a_lt%in_range. apply (sum_term _ (fun t => (x t - y t) ^ 2)); auto using pow2_ge_0.
Qed.

Section Garbage.
  Variables (P : problem) (j : nat) (law : nat -> R) (garbage : R).
  Hypothesis nonempty : cluster P j <> [].
  Hypothesis lawful : is_law (rows P) law.
  Hypothesis uniform : forall i, In i (cluster P j) -> law i = (1 - garbage) / size (cluster P j).
  Local Notation E := (expect (rows P) law).

  (** X_j has the cluster's law, or else is 0. *)
  Lemma garbage_mixture (f : R -> R) a :
    E (fun i => f (X P j i a))
    = (1 - garbage) * avg (cluster P j) (fun i => f (v P i a - c0 P j a)) + garbage * f 0.
  Proof.
    set (excess i := f (v P i a - c0 P j a) - f 0).
    assert (inside : E (fun i => f (X P j i a) - f 0) = (1 - garbage) * avg (cluster P j) excess).
    { transitivity (\sum_(i <- cluster P j) law i * excess i).
      - unfold cluster, members. rewrite sum_filter. apply sum_ext. intros i _.
        unfold X, excess. destruct (_ =? j); ring.
      - erewrite sum_ext by (intros i ->%uniform; reflexivity).
        rewrite sum_scale. unfold avg. lra. }
    unfold excess in inside. rewrite expect_sub, expect_const, avg_sub, avg_const in inside by easy.
    lra.
  Qed.

  Lemma garbage_mean a : E (fun i => X P j i a) = (1 - garbage) * (lloyd P j a - c0 P j a).
  Proof.
    rewrite (garbage_mixture (fun x => x)), avg_sub, avg_const, lloyd_mean by easy.
    unfold mean. ring.
  Qed.

  Lemma garbage_variance a :
    0 <= garbage <= 1 -> (a < d P)%nat ->
    E (fun i => (X P j i a - E (fun i => X P j i a)) ^ 2)
    <= variance P j + garbage * dist2 (d P) (lloyd P j) (c0 P j).
  Proof.
    intros range a_lt. set (m := lloyd P j a - c0 P j a).
    apply Rle_trans with (E (fun i => (X P j i a - m) ^ 2)).
    { rewrite !expect_about by easy. pose proof (pow2_ge_0 (m - E (fun i => X P j i a))). lra. }
    rewrite (garbage_mixture (fun x => (x - m) ^ 2)). set (own := avg _ _).
    assert (0 <= own) by (apply avg_ge0; auto using pow2_ge_0).
    assert (own <= variance P j).
    { apply avg_le. intros i _. eapply Rle_trans; [|exact (coordinate_le _ _ _ a a_lt)].
      unfold m. lra. }
    pose proof (coordinate_le _ (lloyd P j) (c0 P j) a a_lt) as moved. fold m in moved. nra.
  Qed.
End Garbage.
