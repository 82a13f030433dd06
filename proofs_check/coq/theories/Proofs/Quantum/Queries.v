(** The quantum bound's formula, against the others.

    - [balanced_sandwich], [quantum_advantage]: (1.5), against Theorem 3.5 and the classical count.
    - [ratios_at_any_scale], [ratios_as_printed]: against the earlier quantum bounds.
    - [initial_cost_incomparable]: the cost whose logarithm the bound hides, against η̄ and η. *)

From KMeans Require Export Proofs.Comparison.Norms Statements.Quantum.

Lemma sqrt_ge1 x : 1 <= x -> 1 <= sqrt x.
Proof. intros large. apply le_sqrt. lra. Qed.

(** Lets a proof trade x and √x for a polynomial in one variable. *)
Lemma as_square x : 0 <= x -> exists root, 0 <= root /\ sqrt x = root /\ x = root ^ 2.
Proof. intros x_ge0. exists (sqrt x). now rewrite pow2_sqrt; auto using sqrt_pos. Qed.

Lemma front_ge0 P : 0 <= INR (k P) ^ 2 * sqrt (INR (k P)) * sqrt (INR (d P)).
Proof. auto using Rmult_le_pos, pow2_ge_0, sqrt_pos. Qed.

Lemma precision_ge0 P epsilon : 0 < epsilon -> 0 <= sqrt (phi P) / epsilon.
Proof. auto using div_ge0, sqrt_pos, Rlt_le. Qed.

Lemma balanced_sandwich : eq_1_5.
Proof.
  intros P epsilon c no_empty epsilon_pos balance.
  pose proof (INR_ge1 _ (k_pos P no_empty)) as k_ge1. pose proof (k_le_k_C P no_empty) as k_le.
  assert (c_ge1 : 1 <= c) by nra. pose proof (sqrt_ge1 c c_ge1) as root_ge1.
  pose proof (pow2_sqrt c ltac:(lra)) as root_sq.
  assert (substituted : queries P epsilon = INR (k P) ^ 2 * sqrt (INR (k P)) * sqrt (INR (d P))
    * (c * (sqrt (phi P) / epsilon) + sqrt c * sqrt (INR (d P)))).
  { unfold queries. rewrite balance. replace (_ / (c * _)) with (INR (d P) / c) by (field; lra).
    rewrite sqrt_div_alt by lra. set (root := sqrt c) in *. rewrite <- root_sq. field. lra. }
  rewrite substituted. unfold balanced_queries.
  rewrite (Rmult_comm c (_ * _)), (Rmult_assoc _ _ c).
  pose proof (precision_ge0 P epsilon epsilon_pos) as x_ge0.
  pose proof (sqrt_pos (INR (d P))) as d_ge0.
  assert (root_le : sqrt c <= c) by (clear - root_ge1 root_sq; nra).
  split; apply Rmult_le_compat_l; try apply front_ge0; clear - x_ge0 d_ge0 root_ge1 root_le; nra.
Qed.

(** 1.619 is above the golden ratio, where x² = x + 1. *)
Lemma golden s t x : 0 <= t <= s -> 1619 / 1000 * s <= x -> s * (x + t) <= x ^ 2.
Proof. intros t_range large. assert (s * (x + s) <= x ^ 2) by nra. nra. Qed.

Lemma quantum_advantage : eq_1_5_advantage.
Proof.
  intros P epsilon [root_ge1%INR_ge1%sqrt_ge1 _] epsilon_pos precise.
  rewrite sqrt_mult_alt in precise by apply pos_INR.
  apply (golden _ (sqrt (INR (d P)))) in precise; [|pose proof (sqrt_pos (INR (d P))); nra].
  apply (Rmult_le_compat_l (INR (k P) ^ 2)) in precise; [|apply pow2_ge_0].
  unfold samples. rewrite <- (pow2_sqrt (phi P)) by apply phi_ge0.
  unfold balanced_queries, Rdiv in *. rewrite <- pow_inv. lra.
Qed.

(** * Against the earlier bounds *)

Section Ratios.
  Variables (P : problem) (epsilon : R).
  Local Notation K := (INR (k P)).
  Local Notation D := (INR (d P)).
  Hypothesis some_centre : (0 < k P)%nat.
  Hypothesis small : 0 < epsilon <= sqrt (eta_bar P / D).

  Lemma common_ge0 : 0 <= K * sqrt K / epsilon.
  Proof. apply div_ge0; [auto using Rmult_le_pos, pos_INR, sqrt_pos | lra]. Qed.

  (** Both √φ and ε√d are at most √η̄. *)
  Lemma balanced_le x : K * sqrt D * sqrt (eta_bar P) <= x ->
    balanced_queries P epsilon <= K * sqrt K / epsilon * (2 * x).
  Proof.
    intros bound. pose proof (sqrt_le_1_alt _ _ (phi_le_eta_bar P some_centre)) as first.
    assert (second : epsilon * sqrt D <= sqrt (eta_bar P)).
    { destruct (pos_INR (d P)) as [d_pos | <-]; [|rewrite sqrt_0, Rmult_0_r; apply sqrt_pos].
      apply le_div_inv; [now apply sqrt_lt_R0 | now rewrite <- sqrt_div_alt]. }
    replace (balanced_queries P epsilon)
      with (K * sqrt K / epsilon * (K * sqrt D * (sqrt (phi P) + epsilon * sqrt D)))
      by (unfold balanced_queries; field; lra).
    apply Rmult_le_compat_l; [apply common_ge0|].
    assert (sign : 0 <= K * sqrt D) by auto using Rmult_le_pos, pos_INR, sqrt_pos.
    pose proof (Rmult_le_compat_l _ _ _ sign (Rplus_le_compat _ _ _ _ first second)). lra.
  Qed.

  Lemma against_squared_norm ratio :
    Rmin K (sqrt (K * D)) <= ratio ->
    balanced_queries P epsilon <= 2 * ratio * squared_norm_queries P epsilon.
  Proof.
    intros large.
    eapply Rle_trans; [apply (balanced_le (ratio * (sqrt K + sqrt D) * sqrt (eta_bar P)))|].
    - apply Rmult_le_compat_r; [apply sqrt_pos|]. rewrite sqrt_mult_alt in large by apply pos_INR.
      pose proof (sqrt_pos D) as d_ge0. revert large.
      destruct (as_square K (pos_INR _)) as (root & root_ge0 & -> & ->).
      clear - d_ge0 root_ge0. assert (0 <= root * sqrt D) by nra.
      unfold Rmin. destruct Rle_dec; nra.
    - unfold squared_norm_queries. lra.
  Qed.

  Lemma against_plain_norm spectral ratio :
    is_spectral P spectral ->
    D * sqrt K <= ratio ->
    balanced_queries P epsilon <= 2 * ratio * plain_norm_queries P epsilon spectral.
  Proof.
    intros [_ bound%sqrt_le_1_alt]%spectral_bounds large.
    rewrite sqrt_mult_alt in bound by apply pos_INR.
    eapply Rle_trans;
      [apply (balanced_le (ratio * (sqrt D * mean_norm P + sqrt K * sqrt spectral)))|].
    - apply Rle_trans with (D * sqrt K * (sqrt K * sqrt spectral)).
      + eapply Rle_trans.
        { apply Rmult_le_compat_l, bound. auto using Rmult_le_pos, pos_INR, sqrt_pos. }
        apply Req_le. destruct (as_square K (pos_INR _)) as (root_k & _ & -> & ->).
        destruct (as_square D (pos_INR _)) as (root_d & _ & -> & ->). ring.
      + apply Rmult_le_compat; auto using Rmult_le_pos, pos_INR, sqrt_pos.
        pose proof (Rmult_le_pos _ _ (sqrt_pos D) (mean_norm_ge0 P)). lra.
    - unfold plain_norm_queries. lra.
  Qed.
End Ratios.

Lemma ratios_at_any_scale : table_1_quantum_ratios_corrected.
Proof.
  intros P spectral epsilon K D _ some_centre lub small. rewrite (Rmult_assoc 2 D).
  split; [apply against_squared_norm | apply against_plain_norm]; auto using Rle_refl.
Qed.

(** Norms of at least 1 make η̄ ≥ 1, so that ε < 1/√d is within the range above. *)
Lemma ratios_as_printed : table_1_quantum_ratios.
Proof.
  intros P spectral epsilon K D some_point some_centre lub long small.
  assert (eta_bar_ge1 : 1 <= eta_bar P).
  { rewrite <- (avg_const (rows P) 1) by now apply range_nonempty.
    apply avg_le. intros i norm_ge1%in_range%long. rewrite <- norm_sq. nra. }
  assert (in_scale : 0 < epsilon <= sqrt (eta_bar P / D)).
  { split; [easy|]. unfold Rdiv. rewrite sqrt_mult_alt, sqrt_inv by lra.
    apply Rle_trans with (1 / sqrt D); [lra|].
    apply div_le_compat; auto using sqrt_pos, sqrt_ge1. }
  rewrite (Rmult_assoc 2 _ (sqrt (K * D))).
  split; [apply against_squared_norm | apply against_plain_norm]; try easy.
  - apply Rle_trans with K; [apply Rmin_l | apply Rmax_l].
  - eapply Rle_trans; [|apply Rmult_le_compat_r; [apply sqrt_pos | apply Rmax_l]].
    rewrite sqrt_mult_alt by apply pos_INR. fold K D.
    destruct (as_square D (pos_INR _)) as (root & _ & -> & ->). lra.
Qed.

(** * The initial cost *)

Definition one_point (x centre : R) : problem :=
  {| n := 1; d := 1; k := 1; v _ _ := x; c0 _ _ := centre |}.

Lemma one_point_values x centre :
  let P := one_point x centre in
  no_empty_cluster P /\ eta P = x ^ 2 /\ eta_bar P = x ^ 2 /\ cost P (c0 P) = (x - centre) ^ 2.
Proof.
  split; [apply one_cluster_no_empty; simpl; lia|].
  unfold eta, greatest, eta_bar, avg, size, cost, dist2, norm2. simpl. lra.
Qed.

Lemma initial_cost_incomparable : thm_3_5_incomparable.
Proof.
  split.
  - intros factor factor_pos. split.
    + exists (one_point 1 (2 + factor)).
      destruct (one_point_values 1 (2 + factor)) as (no_empty & -> & _ & ->). split; [easy | nra].
    + exists (one_point (1 + factor) factor).
      destruct (one_point_values (1 + factor) factor) as (no_empty & _ & -> & ->).
      split; [easy | nra].
  - intros P some_point. rewrite cost_at_origin. auto using eta_bar_le_eta.
Qed.
