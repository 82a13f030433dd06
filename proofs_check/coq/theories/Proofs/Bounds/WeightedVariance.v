(** The weighted fourth-moment bound: Cantelli's inequality for W.

    A missed cluster is given the error s_j, so that the mean of its [filled] error is
    s_j/max(m_j, 1), which falls as its count rises. The clusters' terms are then negatively
    correlated, and the variance of their sum is at most the sum of their variances.

    - [filled_mean], [filled_variance]: the moments of one cluster's term.
    - [filled_W_mean], [filled_W_variance]: those of the sum.
    - [weighted_cantelli_bound]. *)

From KMeans Require Export Proofs.Bounds.Occupied.

Lemma count_floor_S m : Rmax (INR (S m)) 1 = INR (S m).
Proof. apply Rmax_left, INR_ge1. lia. Qed.

Lemma count_floor_0 : Rmax (INR 0) 1 = 1.
Proof. apply Rmax_right, Rle_0_1. Qed.

(** Where 1/max(m, 1) is below 1/μ, it is so by at most |m − μ|/μ². *)
Lemma inverse_gap mu m :
  0 < mu ->
  (1 / Rmax (INR m) 1 - 1 / mu) ^ 2
  <= inverse_excess mu (Rmax (INR m) 1) + / mu ^ 4 * (INR m - mu) ^ 2.
Proof.
  intros mu_pos. unfold inverse_excess.
  pose proof (Rmax_r (INR m) 1). set (m' := Rmax (INR m) 1) in *.
  replace (/ mu ^ 4 * _) with (((INR m - mu) / mu ^ 2) ^ 2) by (field; lra).
  destruct (Rle_dec m' mu) as [few | many].
  - pose proof (div_le_antitone 1 m' mu). pose proof (pow2_ge_0 ((INR m - mu) / mu ^ 2)).
    rewrite Rmax_left; lra.
  - pose proof (div_le_antitone 1 mu m'). rewrite Rmax_right by lra.
    enough ((1 / mu - 1 / m') ^ 2 <= ((INR m - mu) / mu ^ 2) ^ 2) by lra.
    destruct m as [|m].
    + replace ((_ / mu ^ 2) ^ 2) with ((1 / mu) ^ 2) by (simpl; field; lra).
      pose proof (div_ge0 1 m'). apply pow2_le. lra.
    + rewrite <- (count_floor_S m). fold m'. apply pow2_le. split; [lra|].
      replace (1 / mu - 1 / m') with ((m' - mu) / (mu * m')) by (field; lra).
      apply div_le_antitone; [|split]; nra.
Qed.

Section Weighted.
  Context {P : problem} {eps : R} {c : nat -> summary}.
  Hypothesis known : summarises P eps c.
  Variable b : nat.
  Hypothesis b_pos : (0 < b)%nat.
  Local Notation js := (occupied P).
  Local Notation p j := (fraction (c j)).
  Local Notation x := (scaled_offset P eps).
  Let s j := avg (cluster P j) (fun i => norm2 (d P) (x j i)).
  Let filled j (B : list nat) := match B with [] => s j | _ => sq_error (d P) (x j) B end.
  Let filled_W B := \sum_(j <- js) p j * filled j (members P j B).

  Lemma s_bounds j : In j js -> 0 <= s j <= spread (c j).
  Proof.
    intros j_in.
    split; [apply avg_ge0; auto using norm2_ge0 | now apply (cluster_summarised known)].
  Qed.

  Lemma filled_mean_S j m :
    Ex (cluster P j) (S m) (filled j) = Ex (cluster P j) (S m) (sq_error (d P) (x j)).
  Proof. now rewrite !Ex_S. Qed.

  Lemma filled_variance_S j m :
    Var (cluster P j) (S m) (filled j) = Var (cluster P j) (S m) (sq_error (d P) (x j)).
  Proof. unfold Var. now rewrite !Ex_S. Qed.

  Lemma filled_mean j m : In j js -> Ex (cluster P j) m (filled j) = s j / Rmax (INR m) 1.
  Proof.
    intros j_in. destruct m as [|m]; [rewrite Ex_0, count_floor_0; simpl; lra|].
    rewrite filled_mean_S, count_floor_S.
    apply (mean_sq_error _ _ _ _ (occupied_nonempty P j j_in) (cluster_bounded known j j_in)). lia.
  Qed.

  Lemma filled_variance j m :
    In j js -> Var (cluster P j) m (filled j) <= error_variance (c j) (Rmax (INR m) 1).
  Proof.
    intros j_in. destruct m as [|m].
    - destruct (summary_non_negative known j j_in) as (_ & _ & square_ge0 & frobenius_ge0 & _).
      unfold Var, error_variance. rewrite !Ex_0, count_floor_0, Rmax_right; lra.
    - rewrite filled_variance_S, count_floor_S.
      apply sq_error_variance with (r := radius (c j));
        auto using occupied_nonempty, (cluster_bounded known), (cluster_summarised known). lia.
  Qed.

  Lemma filled_falls j : In j js -> falling (fun m => Ex (cluster P j) m (filled j)).
  Proof.
    intros j_in m. rewrite !filled_mean by easy. apply div_le_antitone; [now apply s_bounds|].
    pose proof (Rmax_r (INR m) 1). split; [lra | apply Rle_max_compat_r, le_INR; lia].
  Qed.

  (** The law of total variance, about s_j/μ: a part from the points, and one from the count. *)
  Lemma term_variance j :
    In j js ->
    Var (rows P) b (fun B => filled j (members P j B))
    <= count_mean (p j) b (error_variance (c j)) + spread (c j) ^ 2 * inverse_variance c b j.
  Proof.
    intros j_in. pose proof (fraction_bounds known j j_in). pose proof (lt_0_INR b b_pos).
    set (mu := INR b * p j). assert (mu_pos : 0 < mu) by (apply Rmult_lt_0_compat; lra).
    eapply Rle_trans; [apply Var_le_about with (z := s j / mu), (some_rows known)|]. cbv beta.
    rewrite (by_fraction known j b (fun B => (filled j B - s j / mu) ^ 2)) by easy.
    unfold inverse_variance, count_mean. fold mu.
    replace ((1 - p j) / mu ^ 3) with (/ mu ^ 4 * Bin (p j) b (fun m => (INR m - mu) ^ 2))
      by (rewrite Bin_square_about; unfold mu; field; lra).
    rewrite <- Bin_scale, <- Bin_add, <- Bin_scale, <- Bin_add. apply Bin_le; [lra|]. intros m.
    rewrite Ex_square_about, filled_mean by auto using occupied_nonempty.
    apply Rplus_le_compat; [now apply filled_variance|].
    replace ((s j / _ - _) ^ 2) with (s j ^ 2 * (1 / Rmax (INR m) 1 - 1 / mu) ^ 2) by lra.
    apply Rmult_le_compat; auto using pow2_ge_0, pow2_le, s_bounds, inverse_gap.
  Qed.

  Lemma filled_W_mean : Ex (rows P) b filled_W <= weighted_mean js c b.
  Proof.
    unfold filled_W. rewrite Ex_sum. apply sum_le. intros j j_in.
    pose proof (fraction_chance known j j_in). rewrite Ex_scale, (by_fraction known) by easy.
    apply Rmult_le_compat_l, Bin_le; [easy | easy |]. intros m. rewrite filled_mean by easy.
    pose proof (Rmax_r (INR m) 1). apply div_le_compat; [lra | now apply s_bounds].
  Qed.

  Lemma terms_repel i j :
    In i js -> In j js -> i <> j ->
    Ex (rows P) b (fun B => filled i (members P i B) * filled j (members P j B))
    <= Ex (rows P) b (fun B => filled i (members P i B))
       * Ex (rows P) b (fun B => filled j (members P j B)).
  Proof.
    intros i_in j_in different.
    apply parts_repel; [apply (some_rows known) | | now apply filled_falls..].
    intros a ->%Nat.eqb_eq. now apply Nat.eqb_neq.
  Qed.

  Lemma filled_W_variance : Var (rows P) b filled_W <= weighted_variance js c b.
  Proof.
    eapply Rle_trans; [apply Var_sum_le; [apply (some_rows known) | apply occupied_NoDup|]|].
    - intros i j i_in j_in different. rewrite !Ex_scale.
      rewrite (Ex_ext _ _ _ (fun B =>
        p i * p j * (filled i (members P i B) * filled j (members P j B)))) by (intros; ring).
      rewrite Ex_scale.
      assert (weights : 0 <= p i * p j) by (apply Rmult_le_pos; now apply (fraction_chance known)).
      pose proof (Rmult_le_compat_l _ _ _ weights (terms_repel i j i_in j_in different)). lra.
    - apply sum_le. intros j j_in. rewrite Var_scale.
      apply Rmult_le_compat_l; [apply pow2_ge_0 | now apply term_variance].
  Qed.

  Theorem weighted_cantelli_bound :
    Pr (rows P) b (fails_weighted P eps) <= weighted_fourth_moment js c b.
  Proof.
    eapply Rle_trans;
      [apply (Pr_with_floors known b (fun _ => 1%nat) _ (fun B => filled_W B > 1))|].
    - easy.
    - intros B failed none _. eapply Rlt_le_trans; [now apply (weighted_failure known B)|].
      apply sum_le. intros j met%(met_unless_missed B j none).
      destruct (members P j B); [easy | apply Rle_refl].
    - apply Rplus_le_compat_l, cantelli_inequality;
        [apply (some_rows known) | apply filled_W_mean | apply filled_W_variance].
  Qed.
End Weighted.
