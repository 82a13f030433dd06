(** The printed proof's estimator y_j and its variance: (2.2) to (2.5) and (2.8) to (2.14).

    - [mean_is_product], [error_factors], [exact_variance], [Y_mean_and_tail]. *)

From KMeans Require Import Library.Clusters Statements.Minibatch.

Lemma sum_characteristic P j B f :
  \sum_(i <- B) f i * characteristic P j i = sum (members P j B) f / size (cluster P j).
Proof.
  unfold members. rewrite sum_filter, <- sum_div. apply sum_ext. intros i _.
  unfold characteristic. destruct (_ =? j); lra.
Qed.

Lemma mean_is_product : eq_2_2.
Proof.
  intros P j no_empty nonempty%(cluster_nonempty P no_empty). repeat split.
  - rewrite <- (avg_const _ 1 nonempty). unfold avg, cluster at 1.
    rewrite <- sum_characteristic. apply sum_ext. intros. ring.
  - intros t. now rewrite sum_characteristic, lloyd_mean.
  - apply sum_phi_of.
Qed.

(** * The error is λ_j y_j *)

Lemma y_hat_members P B j t :
  y_hat P B j t = INR (n P) / (size B * size (cluster P j)) * total (offset P j) (members P j B) t.
Proof. unfold y_hat, total. rewrite sum_characteristic. unfold Rdiv. rewrite Rinv_mult. ring. Qed.

Lemma lambda_hat_ge0 P B j : 0 <= lambda_hat P B j.
Proof. apply div_ge0; apply Rmult_le_pos; apply pos_INR. Qed.

Lemma error_is_product P B j t :
  incl B (rows P) ->
  members P j B <> [] ->
  minibatch P B j t = lloyd P j t + lambda_hat P B j * y_hat P B j t.
Proof.
  intros drawn%(members_incl P j) met.
  assert (nonempty : 0 < size (cluster P j)).
  { apply size_pos. intros empty. rewrite empty in drawn. now apply incl_l_nil in drawn. }
  assert (size (members P j B) <= size B) by apply size_filter.
  pose proof (size_cluster_le P j). pose proof (size_pos _ met).
  rewrite y_hat_members, total_offset, minibatch_mean by easy. unfold lambda_hat. field. lra.
Qed.

Lemma error_factors : eq_2_3.
Proof.
  intros P B j drawn met. repeat split; [auto using error_is_product | apply y_hat_members |].
  rewrite distance_sym, <- (Rabs_pos_eq _ (lambda_hat_ge0 P B j)), <- norm_scale.
  apply norm_ext. intros t _. rewrite error_is_product by easy. ring.
Qed.

(** * The variance of y_j *)

Lemma offsets_second_moment P j m :
  cluster P j <> [] ->
  Ex (cluster P j) m (fun l => norm2 (d P) (total (offset P j) l)) = INR m * variance P j.
Proof. intros nonempty. apply second_moment; auto using offset_centred. Qed.

Lemma exact_variance : eq_2_12.
Proof.
  intros P b j no_empty b_pos%INR_ge1 j_lt. pose proof (size_bounds P no_empty j j_lt).
  set (spread l := norm2 (d P) (total (offset P j) l)).
  set (scale := INR (n P) / (INR b * size (cluster P j))).
  rewrite (Ex_ext _ _ _ (fun B => size (cluster P j) * scale ^ 2 * spread (members P j B))).
  - rewrite Ex_scale, by_count, (Bin_ext _ _ _ (fun m => variance P j * INR m)); try easy.
    + rewrite Bin_scale, Bin_mean, phi_of_eq. unfold scale. field. lra.
    + intros m. rewrite Rmult_comm. now apply offsets_second_moment, cluster_nonempty.
  - intros B <- _. unfold spread. rewrite Rmult_assoc, <- norm2_scale. f_equal.
    apply norm2_ext. intros t _. apply y_hat_members.
Qed.

Lemma sum_variances P : no_empty_cluster P -> \sum_(j < k P) variance P j <= k_C P * phi P.
Proof.
  intros no_empty. rewrite phi_eq, <- sum_scale. apply sum_le. intros j j_lt%in_range.
  pose proof (Rmult_le_compat_r _ _ _ (variance_ge0 P j) (k_C_share P no_empty j j_lt)). lra.
Qed.

Lemma Y_mean P b :
  no_empty_cluster P -> (0 < b)%nat -> Ex (rows P) b (Y_hat P) <= k_C P * phi P / INR b.
Proof.
  intros no_empty b_pos. pose proof (INR_ge1 b b_pos).
  eapply Rle_trans; [|apply div_le_compat, sum_variances; [lra | easy]].
  unfold Y_hat. rewrite Ex_div, Ex_sum, <- !sum_div. apply sum_le. intros j j_lt%in_range.
  pose proof (size_bounds P no_empty j j_lt).
  rewrite exact_variance, phi_of_eq by easy. unfold share. apply Req_le. field. lra.
Qed.

Lemma Y_hat_ge0 P B : 0 <= Y_hat P B.
Proof.
  apply div_ge0; [|apply pos_INR]. apply sum_ge0. auto using Rmult_le_pos, size_ge0, norm2_ge0.
Qed.

Lemma Y_mean_and_tail : eq_2_14.
Proof.
  intros P b epsilon no_empty b_pos epsilon_pos. split; [now apply Y_mean|].
  pose proof (pow_lt epsilon 2 epsilon_pos). pose proof (INR_ge1 b b_pos).
  apply Rle_trans with (Ex (rows P) b (Y_hat P) / (epsilon ^ 2 / 2)).
  - apply markov; [lra | apply Y_hat_ge0 | intros; lra].
  - apply div_le; [lra|]. eapply Rle_trans; [now apply Y_mean|]. apply Req_le. field. lra.
Qed.
