(** Minkowski's inequality for weighted sums: [minkowski]. *)

From KMeans Require Export Library.Vectors.

Lemma weighted_root_norm m (w f : nat -> R) :
  (forall j, 0 <= w j) ->
  (forall j, 0 <= f j) ->
  sqrt (\sum_(j < m) w j * f j) = norm m (fun j => sqrt (w j) * sqrt (f j)).
Proof.
  intros w_ge0 f_ge0. apply (f_equal sqrt), sum_ext. intros j _.
  now rewrite Rpow_mult_distr, !pow2_sqrt.
Qed.

(** A bound on the roots of the terms passes to the roots of their weighted sums. *)
Theorem minkowski m (w f g h : nat -> R) a b :
  0 <= a ->
  0 <= b ->
  (forall j, 0 <= w j) ->
  (forall j, 0 <= f j) ->
  (forall j, 0 <= g j) ->
  (forall j, 0 <= h j) ->
  (forall j, (j < m)%nat -> sqrt (h j) <= a * sqrt (f j) + b * sqrt (g j)) ->
  sqrt (\sum_(j < m) w j * h j)
  <= a * sqrt (\sum_(j < m) w j * f j) + b * sqrt (\sum_(j < m) w j * g j).
Proof.
  intros a_ge0 b_ge0 w_ge0 f_ge0 g_ge0 h_ge0 termwise. rewrite !weighted_root_norm by easy.
  rewrite <- (Rabs_pos_eq a a_ge0), <- (Rabs_pos_eq b b_ge0), <- !norm_scale.
  eapply Rle_trans; [|apply norm_triangle]. apply sqrt_le_1_alt, sum_le. intros j j_lt%in_range.
  apply pow2_le. split; [apply Rmult_le_pos; apply sqrt_pos|].
  pose proof (Rmult_le_compat_l _ _ _ (sqrt_pos (w j)) (termwise j j_lt)). lra.
Qed.
