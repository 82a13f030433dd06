(** What rounding the points does to a cluster.

    - [rounded_mean]: the mean moves no further than the points do.
    - [rounded_variance]: nor does the root of the variance.
    - [box_diameter], [mean_in_box]: points in a box. *)

From KMeans Require Import Statements.Amplified.
From KMeans Require Export Library.Clusters.

Lemma box_diameter dim extent x y :
  in_box dim extent x -> in_box dim extent y -> dist2 dim x y <= norm2 dim extent.
Proof.
  intros x_in y_in. apply sum_le. intros a a_lt%in_range.
  specialize (x_in a a_lt). specialize (y_in a a_lt). nra.
Qed.

Section Points.
  Variables (dim : nat) (l : list nat).
  Hypothesis nonempty : l <> [].
  Local Notation centroid x := (fun t => avg l (fun i => x i t)).
  Local Notation scatter x z := (avg l (fun i => dist2 dim (x i) z)).

  Lemma mean_in_box extent (x : nat -> vec) :
    (forall i, In i l -> in_box dim extent (x i)) -> in_box dim extent (centroid x).
  Proof.
    intros inside a a_lt.
    split; [apply avg_ge0 | apply avg_le_const; [easy|]]; intros i i_in; now apply inside.
  Qed.

  (** The mean squared distance is least from the mean. *)
  Lemma scatter_least (x : nat -> vec) z : scatter x (centroid x) <= scatter x z.
  Proof.
    apply div_le_compat; [apply size_ge0|]. rewrite (bias_variance dim l x z).
    pose proof (Rmult_le_pos _ _ (size_ge0 l) (dist2_ge0 dim (centroid x) z)). lra.
  Qed.

  Variables (x y : nat -> vec) (r : R).
  Hypothesis r_ge0 : 0 <= r.
  Hypothesis near : forall i, In i l -> distance dim (y i) (x i) <= r.

  Lemma rounded_mean : distance dim (centroid y) (centroid x) <= r.
  Proof.
    apply distance_le; [easy|]. apply Rle_trans with (avg l (fun i => dist2 dim (y i) (x i))).
    - unfold dist2, norm2. rewrite avg_sum. apply sum_le. intros t _.
      rewrite <- avg_sub. apply avg_pow2.
    - apply avg_le_const; [easy|]. intros i i_in. now apply distance_le, near.
  Qed.

  Lemma rounded_variance s :
    scatter x (centroid x) <= s -> scatter y (centroid y) <= (sqrt s + r) ^ 2.
  Proof.
    intros spread. set (length i := distance dim (x i) (centroid x)).
    assert (square : avg l (fun i => length i ^ 2) <= s).
    { erewrite avg_ext; [exact spread|]. intros i _. apply distance_sq. }
    assert (s_ge0 : 0 <= s) by (pose proof (avg_pow2 l length); nra).
    assert (mean : avg l length <= sqrt s) by (apply le_sqrt; pose proof (avg_pow2 l length); lra).
    eapply Rle_trans; [apply (scatter_least y (centroid x))|].
    apply Rle_trans with (avg l (fun i => length i ^ 2 + 2 * r * length i + r ^ 2)).
    - apply avg_le. intros i i_in. rewrite <- distance_sq.
      replace (_ + r ^ 2) with ((r + length i) ^ 2) by ring.
      apply pow2_le. split; [apply distance_ge0|].
      eapply Rle_trans; [apply (distance_triangle dim _ (x i))|].
      now apply Rplus_le_compat_r, near.
    - rewrite !avg_add, avg_scale, avg_const by easy. pose proof (pow2_sqrt s s_ge0). nra.
  Qed.
End Points.
