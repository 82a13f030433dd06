(** The mean and variance of X_j, without garbage and with it, for any Δ.

    - [ideal_mean], [ideal_trace]: (3.12) to (3.15).
    - [bias_le]: (3.25) to (3.29).
    - [trace_le]: (3.33) to the second line of (3.41).
    - [error_le]: (3.22), given bounds on those two. *)

From KMeans Require Export Proofs.Quantum.States.

(** A weighted mean is the point with the least weighted squared distances. *)
Lemma mean_is_best {A} (l : list A) p dim (x : A -> vec) z :
  sum l p = 1 ->
  \sum_(a <- l) p a * dist2 dim (x a) (fun t => \sum_(b <- l) p b * x b t)
  <= \sum_(a <- l) p a * dist2 dim (x a) z.
Proof.
  intros total_1. unfold dist2, norm2.
  rewrite !(sum_ext l (fun a => p a * sum _ _) _ (fun a _ => eq_sym (sum_scale _ _ _))),
    !(sum_swap l).
  apply sum_le. intros t _. set (centre := \sum_(b <- l) p b * x b t).
  rewrite (sum_ext l (fun a => p a * (x a t - z t) ^ 2) (fun a =>
    p a * (x a t - centre) ^ 2 + 2 * (centre - z t) * (p a * x a t)
    + (z t ^ 2 - centre ^ 2) * p a))
    by (intros; ring).
  rewrite !sum_add, !sum_scale, total_1. fold centre. pose proof (pow2_ge_0 (centre - z t)). lra.
Qed.

Section Cluster.
  Variables (P : problem) (j : nat).
  Hypothesis no_empty : no_empty_cluster P.
  Hypothesis j_lt : (j < k P)%nat.
  Local Notation N := (INR (n P)).
  Local Notation move2 := (dist2 (d P) (lloyd P j) (c0 P j)).

  (** * The cluster's cost *)

  Lemma cost_of_split : N * cost_of P j = N * phi_of P j + size (cluster P j) * move2.
  Proof.
    unfold cost_of, phi_of. rewrite cluster_bias_variance.
    pose proof (n_pos P no_empty). field. lra.
  Qed.

  Lemma phi_of_le_cost_of : phi_of P j <= cost_of P j.
  Proof.
    apply Rmult_le_reg_l with N; [now apply n_pos|]. rewrite cost_of_split.
    assert (0 <= size (cluster P j) * move2) by auto using Rmult_le_pos, size_ge0, dist2_ge0. lra.
  Qed.

  Lemma cost_of_le_cost : cost_of P j <= cost P (c0 P).
  Proof.
    apply div_le_compat; [apply pos_INR|]. unfold cluster, members. rewrite sum_filter.
    apply sum_le. intros i _. destruct (Nat.eqb_spec (nearest P (c0 P) i) j) as [-> | _].
    - lra.
    - apply dist2_ge0.
  Qed.

  Lemma rows_le_k_C_size : N <= k_C P * size (cluster P j).
  Proof.
    rewrite <- (Rmult_1_l N). apply le_div_inv; [now apply n_pos|].
    pose proof (k_C_share P no_empty j j_lt). unfold share in *. lra.
  Qed.

  (** * Without garbage *)

  Lemma X_inside i t : In i (cluster P j) -> X P j i t = v P i t - c0 P j t.
  Proof. intros [_ label%Nat.eqb_eq]%in_cluster. unfold X. now rewrite label. Qed.

  Lemma ideal_mean t : mu P j (ideal P j) t = lloyd P j t - c0 P j t.
  Proof.
    unfold mu. rewrite sum_ideal. erewrite avg_ext by (intros i; apply X_inside).
    now rewrite avg_sub, avg_const, lloyd_mean by now apply no_empty.
  Qed.

  Lemma X_deviation i :
    dist2 (d P) (X P j i) (mu P j (ideal P j)) =
    if nearest P (c0 P) i =? j then dist2 (d P) (v P i) (lloyd P j) else move2.
  Proof. unfold X. destruct (_ =? j); apply sum_ext; intros t _; rewrite ideal_mean; ring. Qed.

  Lemma ideal_trace : trace P j (ideal P j) = N / size (cluster P j) * phi_of P j.
  Proof.
    unfold trace. rewrite sum_ideal, (avg_ext _ _ (fun i => dist2 (d P) (v P i) (lloyd P j))).
    - pose proof (size_bounds P no_empty j j_lt). unfold avg, phi_of. field. lra.
    - intros i [_ label%Nat.eqb_eq]%in_cluster. now rewrite X_deviation, label.
  Qed.

  Lemma sum_X_norm2 : \sum_(i < n P) norm2 (d P) (X P j i) = cost_of P j * N.
  Proof.
    unfold cost_of, cluster, members. rewrite div_mul, sum_filter by now apply n_pos.
    apply sum_ext. intros i _. unfold X. destruct (_ =? j); [easy | apply norm2_zero].
  Qed.

  Lemma sum_X_deviation :
    \sum_(i < n P) dist2 (d P) (X P j i) (mu P j (ideal P j)) <= k_C P * (N * cost_of P j).
  Proof.
    erewrite sum_ext by (intros; apply X_deviation). rewrite sum_if, size_seq, cost_of_split.
    change (filter _ _) with (cluster P j).
    rewrite <- (div_mul (sum _ _) N) by now apply n_pos. fold (phi_of P j).
    pose proof (dist2_ge0 (d P) (lloyd P j) (c0 P j)) as move_ge0.
    pose proof (Rmult_le_compat_r _ _ _ move_ge0 rows_le_k_C_size).
    pose proof (Rmult_le_pos _ _ (size_ge0 (cluster P j)) move_ge0).
    pose proof (Rmult_le_pos _ _ (pos_INR (n P)) (phi_of_ge0 P j)) as spread_ge0.
    pose proof (Rmult_le_compat_r _ _ _ spread_ge0 (k_C_ge1 P no_empty)). lra.
  Qed.

  (** The error is at most the bias plus what Imported Theorem 3.4 allows. *)
  Lemma error_le law accuracy estimate bias r :
    0 <= accuracy ->
    0 <= r ->
    distance (d P) (mu P j law) (mu P j (ideal P j)) <= bias ->
    trace P j law <= 4 * r ^ 2 ->
    good_estimate P j law accuracy estimate ->
    error P j estimate <= bias + 2 * accuracy * r.
  Proof.
    intros accuracy_ge0 r_ge0 biased varied good.
    replace (error P j estimate) with (distance (d P) (mu P j (ideal P j)) estimate)
      by (apply norm_ext; intros; rewrite ideal_mean; ring).
    eapply Rle_trans; [apply (distance_triangle _ _ (mu P j law))|]. rewrite distance_sym.
    apply Rplus_le_compat; [easy|]. apply distance_le; [clear - accuracy_ge0 r_ge0; nra|].
    pose proof (Rmult_le_compat_l _ _ _ (pow2_ge_0 accuracy) varied).
    unfold good_estimate in good. lra.
  Qed.

  (** * With garbage *)

  Variables (Delta : R) (law : nat -> R).
  Hypothesis Delta_range : 0 < Delta < 1.
  Hypothesis delivered : amplified P j Delta law.

  Lemma law_close i :
    In i (seq 0 (n P)) -> - (4 * sqrt Delta) <= law i - ideal P j i <= 4 * sqrt Delta.
  Proof.
    intros i_lt%in_range.
    pose proof (probabilities_close P j Delta law i no_empty j_lt Delta_range delivered i_lt).
    split_Rabs; lra.
  Qed.

  (** By Cauchy-Schwarz in each coordinate. *)
  Lemma bias_le :
    dist2 (d P) (mu P j law) (mu P j (ideal P j)) <= 16 * N ^ 2 * Delta * cost_of P j.
  Proof.
    replace (16 * _ * _ * _) with (N * (16 * Delta) * (cost_of P j * N)) by ring.
    rewrite <- sum_X_norm2. unfold dist2, norm2. rewrite sum_swap, <- sum_scale.
    apply sum_le. intros t _. unfold mu. rewrite <- sum_sub.
    rewrite (sum_ext _ _ (fun i => (law i - ideal P j i) * X P j i t)) by (intros; ring).
    eapply Rle_trans; [apply sum_cauchy_schwarz|]. apply Rmult_le_compat_r; [apply sum_pow2_ge0|].
    rewrite <- size_seq. apply sum_le_const. intros i close%law_close.
    rewrite <- (pow2_sqrt Delta) by lra. clear - close. nra.
  Qed.

  Lemma trace_le : trace P j law <= k_C P * phi_of P j + 8 * N * k_C P * sqrt Delta * cost_of P j.
  Proof.
    set (deviation i := dist2 (d P) (X P j i) (mu P j (ideal P j))).
    apply Rle_trans with (trace P j (ideal P j) + 8 * sqrt Delta * sum (seq 0 (n P)) deviation).
    - eapply Rle_trans; [apply mean_is_best with (z := mu P j (ideal P j))|].
      { apply (amplified_is_law P j Delta law delivered). }
      unfold trace. rewrite <- sum_scale, <- sum_add. apply sum_le. intros i close%law_close.
      fold (deviation i). rewrite <- Rmult_plus_distr_r.
      apply Rmult_le_compat_r; [apply dist2_ge0 | lra].
    - apply Rplus_le_compat.
      + rewrite ideal_trace. apply Rmult_le_compat_r; [apply phi_of_ge0|].
        apply div_le, rows_le_k_C_size. now apply size_pos, no_empty.
      + pose proof (Rmult_le_compat_l _ _ _ (sqrt_pos Delta) sum_X_deviation).
        unfold deviation. lra.
  Qed.
End Cluster.

Lemma ideal_moments : eq_3_15.
Proof. intros P j no_empty j_lt. auto using ideal_mean, ideal_trace. Qed.
