(** Vectors, norms and distances.

    - [norm2_add], [norm2_sub], [norm2_scale]: expanding a squared norm.
    - [cauchy_schwarz], [dot_le_norms], [norm_triangle], [distance_triangle].
    - [bias_variance]: squared distances to any point, from those to the mean. *)

From KMeans Require Export Library.Sums.

Section Vectors.
  Variable d : nat.
  Implicit Types x y z : vec.

  (** * Inner products *)

  Lemma dot_comm x y : dot d x y = dot d y x.
  Proof. apply sum_ext. intros. ring. Qed.

  Lemma dot_self x : dot d x x = norm2 d x.
  Proof. apply sum_ext. intros. ring. Qed.

  Lemma dot_add x y z : dot d (fun t => x t + y t) z = dot d x z + dot d y z.
  Proof. unfold dot. rewrite <- sum_add. apply sum_ext. intros. ring. Qed.

  Lemma dot_sub x y z : dot d (fun t => x t - y t) z = dot d x z - dot d y z.
  Proof. unfold dot. rewrite <- sum_sub. apply sum_ext. intros. ring. Qed.

  Lemma dot_scale c x y : dot d (fun t => c * x t) y = c * dot d x y.
  Proof. unfold dot. rewrite <- sum_scale. apply sum_ext. intros. ring. Qed.

  Lemma dot_total {A} (x : A -> vec) B y : dot d (total x B) y = \sum_(a <- B) dot d (x a) y.
  Proof. unfold dot, total. rewrite sum_swap. apply sum_ext. intros. now rewrite sum_scale_r. Qed.

  (** * Squared norms *)

  Lemma norm2_ext x y : (forall t, (t < d)%nat -> x t = y t) -> norm2 d x = norm2 d y.
  Proof. intros same. apply sum_ext. intros t t_lt%in_range. now rewrite same. Qed.

  Lemma norm2_ge0 x : 0 <= norm2 d x.
  Proof. apply sum_pow2_ge0. Qed.

  Lemma norm2_zero : norm2 d (fun _ => 0) = 0.
  Proof. apply sum_zero. intros. ring. Qed.

  Lemma norm2_add x y : norm2 d (fun t => x t + y t) = norm2 d x + 2 * dot d x y + norm2 d y.
  Proof. unfold norm2, dot. rewrite <- sum_scale, <- !sum_add. apply sum_ext. intros. ring. Qed.

  Lemma norm2_sub x y : norm2 d (fun t => x t - y t) = norm2 d x - 2 * dot d x y + norm2 d y.
  Proof.
    unfold norm2, dot. rewrite <- sum_scale, <- sum_sub, <- sum_add. apply sum_ext. intros. ring.
  Qed.

  Lemma norm2_scale c x : norm2 d (fun t => c * x t) = c ^ 2 * norm2 d x.
  Proof. unfold norm2. rewrite <- sum_scale. apply sum_ext. intros. ring. Qed.

  Lemma cauchy_schwarz x y : dot d x y ^ 2 <= norm2 d x * norm2 d y.
  Proof. apply sum_cauchy_schwarz. Qed.

  (** * Norms *)

  Lemma norm_ext x y : (forall t, (t < d)%nat -> x t = y t) -> norm d x = norm d y.
  Proof. intros same. unfold norm. f_equal. now apply norm2_ext. Qed.

  Lemma norm_ge0 x : 0 <= norm d x.
  Proof. apply sqrt_pos. Qed.

  Lemma norm_sq x : norm d x ^ 2 = norm2 d x.
  Proof. apply pow2_sqrt, norm2_ge0. Qed.

  Lemma norm_zero : norm d (fun _ => 0) = 0.
  Proof. unfold norm. rewrite norm2_zero. apply sqrt_0. Qed.

  Lemma norm_scale c x : norm d (fun t => c * x t) = Rabs c * norm d x.
  Proof.
    unfold norm. rewrite norm2_scale, sqrt_mult_alt by apply pow2_ge_0.
    now rewrite <- Rsqr_pow2, sqrt_Rsqr_abs.
  Qed.

  Lemma dot_le_norms x y : dot d x y <= norm d x * norm d y.
  Proof.
    apply pow2_le_inv; [apply Rmult_le_pos; apply norm_ge0|].
    rewrite Rpow_mult_distr, !norm_sq. apply cauchy_schwarz.
  Qed.

  Lemma norm_triangle x y : norm d (fun t => x t + y t) <= norm d x + norm d y.
  Proof.
    apply sqrt_le; [apply Rplus_le_le_0_compat; apply norm_ge0|].
    rewrite norm2_add, <- !norm_sq. pose proof (dot_le_norms x y). lra.
  Qed.

  (** * Distances *)

  Lemma dist2_ge0 x y : 0 <= dist2 d x y.
  Proof. apply norm2_ge0. Qed.

  Lemma dist2_sym x y : dist2 d x y = dist2 d y x.
  Proof. apply sum_ext. intros. ring. Qed.

  Lemma dist2_refl x : dist2 d x x = 0.
  Proof. apply sum_zero. intros. ring. Qed.

  Lemma distance_ge0 x y : 0 <= distance d x y.
  Proof. apply sqrt_pos. Qed.

  Lemma distance_sq x y : distance d x y ^ 2 = dist2 d x y.
  Proof. apply norm_sq. Qed.

  Lemma distance_sym x y : distance d x y = distance d y x.
  Proof. unfold distance. now rewrite dist2_sym. Qed.

  Lemma distance_refl x : distance d x x = 0.
  Proof. unfold distance. rewrite dist2_refl. apply sqrt_0. Qed.

  Lemma distance_le x y r : 0 <= r -> (distance d x y <= r <-> dist2 d x y <= r ^ 2).
  Proof.
    intros r_ge0. split; [|now apply sqrt_le].
    intros close. rewrite <- distance_sq. apply pow2_le. auto using distance_ge0.
  Qed.

  Lemma distance_triangle x y z : distance d x z <= distance d x y + distance d y z.
  Proof.
    eapply Rle_trans; [|apply norm_triangle]. apply Req_le, norm_ext. intros. ring.
  Qed.

  (** Squared distances to [z] add up to those to the mean, plus the mean's own for each point. *)
  Lemma bias_variance {A} (l : list A) (x : A -> vec) z :
    let centre t := avg l (fun a => x a t) in
    \sum_(a <- l) dist2 d (x a) z
    = \sum_(a <- l) dist2 d (x a) centre + size l * dist2 d centre z.
  Proof.
    intros centre. unfold dist2, norm2.
    rewrite !(sum_swap l), <- sum_scale, <- sum_add. apply sum_ext. intros t _.
    rewrite (sum_ext l _ (fun a =>
      (x a t - centre t) ^ 2 + 2 * (centre t - z t) * x a t + (z t ^ 2 - centre t ^ 2)))
      by (intros; ring).
    rewrite !sum_add, sum_scale, sum_const, <- (size_mul_avg l (fun a => x a t)).
    fold (centre t). ring.
  Qed.
End Vectors.
