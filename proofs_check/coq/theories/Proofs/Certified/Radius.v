(** The confidence radius fails only if one of two events happens.

    - [second_moment_unlikely]: the sample understates the mean squared length, with chance e^(−ℓ).
    - [deviation_unlikely]: its mean is further off than Pinelis allows, with chance 2 e^(−ℓ).
    - [refine_sound]: outside these events each refinement of a true bound is true.
    - [radius_fails]: the conclusion, for a population that may be empty. *)

From Coq Require Import Classical_Prop.
From KMeans Require Export Library.Binomial Proofs.Bounds.Pinelis Statements.Certified.

(** * The lower tail of a mean of numbers in [0, 1] *)

Lemma Ex_exp_sum {A} (pop : list A) m f :
  Ex pop m (fun B => exp (sum B f)) = avg pop (fun a => exp (f a)) ^ m.
Proof.
  induction m as [|m IH]; [rewrite Ex_0; apply exp_0|].
  rewrite Ex_S, <- tech_pow_Rmult, <- IH, Rmult_comm, <- avg_scale. apply avg_ext. intros a _.
  rewrite Rmult_comm, <- Ex_scale. apply Ex_ext. intros B _ _. apply exp_plus.
Qed.

Section LowerTail.
  Context {A : Type} (pop : list A) (q : A -> R).
  Hypothesis nonempty : pop <> [].
  Hypothesis unit_range : forall a, In a pop -> 0 <= q a <= 1.
  Let L := avg pop q.

  Lemma lower_mgf l m :
    0 <= l -> Ex pop m (fun B => exp (- l * sum B q)) <= exp (INR m * ((l ^ 2 / 2 - l) * L)).
  Proof.
    intros l_ge0. erewrite Ex_ext by (intros; now rewrite <- sum_scale).
    rewrite Ex_exp_sum, <- exp_pow. apply pow_incr.
    split; [apply avg_ge0; auto using Rlt_le, exp_pos|].
    eapply Rle_trans; [|apply exp_ineq1_le]. unfold L.
    rewrite <- avg_scale, <- (avg_const pop 1), <- avg_add by easy. apply avg_le.
    intros a range%unit_range. rewrite <- Ropp_mult_distr_l.
    eapply Rle_trans; [apply exp_neg_le_quadratic, Rmult_le_pos; lra|].
    pose proof (Rmult_le_pos _ (q a * (1 - q a)) (pow2_ge_0 l) ltac:(nra)). lra.
  Qed.

  Lemma lower_tail m gap :
    (0 < m)%nat -> 0 < L -> 0 <= gap ->
    Pr pop m (fun B => avg B q < L - gap) <= exp (- (INR m * gap ^ 2 / (2 * L))).
  Proof.
    intros m_pos%lt_0_INR L_pos gap_ge0.
    set (l := gap / L). assert (0 <= l) by (apply div_ge0; lra).
    eapply Rle_trans.
    - apply Probability.markov
        with (f := fun B => exp (- l * sum B q)) (a := exp (- l * (INR m * (L - gap))));
        auto using Rlt_le, exp_pos.
      intros B long _ low. apply exp_le, Rmult_le_compat_neg_l; [lra|].
      rewrite <- size_mul_avg. unfold size. rewrite long. apply Rmult_le_compat_l; lra.
    - apply div_le; [apply exp_pos|]. eapply Rle_trans; [now apply lower_mgf|].
      rewrite <- exp_plus. apply exp_le. right. unfold l. field. lra.
  Qed.

  (** Solving L − √(2 L rate) ≤ seen for L. *)
  Lemma solve_lower_tail rate seen :
    0 <= rate -> 0 <= L -> L - 2 * sqrt L * sqrt (rate / 2) <= seen ->
    L <= second_moment_bound rate seen.
  Proof.
    intros rate_ge0 L_ge0 close. apply Rmin_glb; [|apply avg_le_const; [easy | apply unit_range]].
    pose proof (pow2_sqrt L L_ge0) as square. pose proof (pow2_sqrt (rate / 2) ltac:(lra)).
    assert (sqrt L - sqrt (rate / 2) <= sqrt (seen + rate / 2)) by (apply le_sqrt; lra).
    rewrite <- square. pose proof (sqrt_pos L). apply pow2_le. lra.
  Qed.

  Lemma second_moment_unlikely m log_odds :
    (0 < m)%nat -> 0 < log_odds ->
    Pr pop m (fun B => second_moment_bound (log_odds / INR m) (avg B q) < L) <= exp (- log_odds).
  Proof.
    intros m_pos odds_pos. pose proof (lt_0_INR m m_pos).
    assert (rate_pos : 0 < log_odds / INR m) by (apply lt_div; lra).
    destruct (Rle_lt_dec L 0) as [zero | L_pos].
    { rewrite Pr_never; [apply Rlt_le, exp_pos|]. intros B _ _. apply Rle_not_lt, Rmin_glb; [|lra].
      eapply Rle_trans; [exact zero | apply pow2_ge_0]. }
    set (gap := 2 * sqrt L * sqrt (log_odds / INR m / 2)).
    replace (- log_odds) with (- (INR m * gap ^ 2 / (2 * L)))
      by (unfold gap; rewrite !Rpow_mult_distr, !pow2_sqrt by lra; field; lra).
    eapply Rle_trans; [|apply lower_tail; unfold gap; auto using Rmult_le_pos, sqrt_pos with real].
    apply Pr_le. intros B _ _ understated. apply Rnot_le_lt. intros close%solve_lower_tail; lra.
  Qed.
End LowerTail.

(** * The deviation that Pinelis's inequality allows *)

Definition deviation (rate range var : R) : R :=
  range * rate / 3 + sqrt ((range * rate / 3) ^ 2 + 2 * var * rate).

Lemma deviation_le rate range range' var var' :
  0 <= rate -> 0 <= range <= range' -> var <= var' ->
  deviation rate range var <= deviation rate range' var'.
Proof.
  intros rate_ge0 range_le var_le.
  assert (linear : 0 <= range * rate / 3 <= range' * rate / 3) by nra.
  apply Rplus_le_compat, sqrt_le_1_alt, Rplus_le_compat; [easy | now apply pow2_le | nra].
Qed.

Lemma deviation_root rate range var :
  0 < rate -> 0 < range -> 0 <= var ->
  let e := deviation rate range var in 0 < e /\ e ^ 2 = rate * (2 * var + 2 * range * e / 3).
Proof.
  intros rate_pos range_pos var_ge0. unfold deviation. cbv zeta. set (inside := _ ^ 2 + _).
  pose proof (Rmult_lt_0_compat _ _ range_pos rate_pos). pose proof (sqrt_pos inside).
  assert (square : sqrt inside ^ 2 = inside).
  { apply pow2_sqrt, Rplus_le_le_0_compat; [apply pow2_ge_0 | apply Rmult_le_pos; lra]. }
  unfold inside in *. lra.
Qed.

Lemma norm_le_distance d y z : norm d y <= norm d z + distance d y z.
Proof. eapply Rle_trans; [|apply norm_triangle]. apply Req_le, norm_ext. intros. ring. Qed.

Section Radius.
  Context {A : Type} (pop : list A) (d : nat) (x : A -> vec).
  Hypothesis nonempty : pop <> [].
  Hypothesis in_ball : forall a, In a pop -> norm d (x a) <= 1.
  Let c := sample_mean x pop.
  Let L := avg pop (fun a => norm2 d (x a)).
  Let z a : vec := fun t => x a t - c t.
  Let s := avg pop (fun a => norm2 d (z a)).

  Lemma squares_in_range a : In a pop -> 0 <= norm2 d (x a) <= 1.
  Proof. intros short%in_ball. rewrite <- norm_sq. pose proof (norm_ge0 d (x a)). nra. Qed.

  Lemma spread_ge0 : 0 <= s.
  Proof. apply avg_ge0. auto using norm2_ge0. Qed.

  Lemma spread_eq : s = L - norm d c ^ 2.
  Proof.
    assert (origin : forall y, dist2 d y (fun _ => 0) = norm2 d y)
      by (intros; apply norm2_ext; intros; ring).
    pose proof (bias_variance d pop x (fun _ => 0)) as split. cbv zeta in split.
    rewrite origin, (sum_ext _ _ _ (fun a _ => origin (x a))) in split.
    rewrite norm_sq. unfold L, avg. rewrite split. pose proof (size_pos pop nonempty).
    unfold s, z, c, sample_mean, dist2. unfold avg at 1. field. lra.
  Qed.

  Lemma mean_in_ball : norm d c <= 1.
  Proof.
    assert (L <= 1) by (apply avg_le_const; [easy | apply squares_in_range]).
    pose proof spread_eq. pose proof spread_ge0. apply pow2_le_inv; lra.
  Qed.

  Lemma total_z B t : total z B t = size B * (sample_mean x B t - c t).
  Proof.
    unfold total, z, sample_mean.
    rewrite sum_sub, sum_const, <- (size_mul_avg B (fun a => x a t)). ring.
  Qed.

  Lemma offsets_bounded : centred_within pop d z (1 + norm d c).
  Proof.
    split.
    - intros t _. fold (total z pop t). rewrite total_z. unfold c. ring.
    - intros a short%in_ball. pose proof (norm_triangle d (x a) (fun t => -1 * c t)) as triangle.
      rewrite norm_scale, Rabs_left, (norm_ext d _ (z a)) in triangle by (intros; unfold z; lra).
      lra.
  Qed.

  Lemma deviation_unlikely m log_odds :
    (0 < m)%nat -> 0 < log_odds ->
    Pr pop m (fun B =>
      distance d (sample_mean x B) c > deviation (log_odds / INR m) (1 + norm d c) s)
    <= 2 * exp (- log_odds).
  Proof.
    intros m_pos%lt_0_INR odds_pos. pose proof (norm_ge0 d c).
    destruct (deviation_root (log_odds / INR m) (1 + norm d c) s) as [e_pos root];
      [apply lt_div; lra | lra | apply spread_ge0 |].
    set (e := deviation _ _ _) in *.
    replace (- log_odds) with (- (INR m * e) ^ 2 / ((INR m * e) ^ 2 / log_odds)) by (field; lra).
    pose proof (pinelis_general pop d (fun _ => z) _ nonempty (fun _ => offsets_bounded)) as tail.
    eapply Rle_trans; [|apply (tail m (INR m * s))]; rewrite <- ?total_independent.
    - apply Pr_le. intros B <- _ far.
      rewrite (norm_ext d _ _ (fun t _ => total_z B t)), norm_scale, Rabs_pos_eq by apply size_ge0.
      now apply Rmult_gt_compat_l.
    - apply Req_le, second_moment; [easy | apply offsets_bounded].
    - apply Rmult_le_pos; lra.
    - rewrite Rpow_mult_distr, root. right. field. lra.
  Qed.

  Lemma refine_sound rate second y bound :
    0 <= rate -> L <= second -> distance d y c <= deviation rate (1 + norm d c) s ->
    distance d y c <= bound -> distance d y c <= refine_radius rate second (norm d y) bound.
  Proof.
    intros rate_ge0 L_le allowed within. apply Rmin_glb; [easy|]. pose proof (norm_ge0 d c).
    eapply Rle_trans; [exact allowed | apply deviation_le; [easy | |]].
    - pose proof (norm_le_distance d c y) as near. rewrite distance_sym in near.
      split; [lra|]. apply Rplus_le_compat_l, Rmin_glb; [lra | apply mean_in_ball].
    - eapply Rle_trans; [|apply Rmax_l]. rewrite spread_eq. pose proof (norm_le_distance d y c).
      enough (Rmax (norm d y - bound) 0 ^ 2 <= norm d c ^ 2) by lra.
      apply pow2_le. split; [apply Rmax_r | apply Rmax_lub; lra].
  Qed.

  Lemma first_bound y : distance d y c <= 1 + norm d y.
  Proof.
    pose proof (norm_triangle d y (fun t => -1 * c t)) as triangle. pose proof mean_in_ball.
    rewrite norm_scale, Rabs_left, (norm_ext d _ (fun t => y t - c t)) in triangle
      by (intros; lra).
    change (norm d (fun t => y t - c t)) with (distance d y c) in triangle. lra.
  Qed.

  Lemma radius_fails_nonempty m log_odds :
    0 < log_odds ->
    Pr pop m (fun B => distance d (sample_mean x B) c > sample_radius d x log_odds B)
    <= 3 * exp (- log_odds).
  Proof.
    intros odds_pos. pose proof (exp_pos (- log_odds)). destruct m as [|m].
    { rewrite Pr_never; [lra|]. intros B ->%length_zero_iff_nil _. apply Rle_not_gt.
      eapply Rle_trans; [apply first_bound|].
      rewrite (norm_ext d _ (fun _ => 0)), norm_zero by (intros; apply Rmult_0_l).
      apply Req_le, Rplus_0_r. }
    replace (3 * _) with (exp (- log_odds) + 2 * exp (- log_odds)) by ring.
    eapply Rle_trans; [|apply Rplus_le_compat;
      [apply (second_moment_unlikely pop _ nonempty squares_in_range (S m))
      |apply (deviation_unlikely (S m))]; (lia || easy)].
    eapply Rle_trans; [|apply Pr_or]. apply Pr_le. intros B long _ far.
    apply NNPP. intros [seen%Rnot_lt_le allowed%Rnot_gt_le]%not_or_and. apply (Rgt_not_le _ _ far).
    unfold sample_radius, confidence_radius. rewrite long. generalize 8%nat. intros steps.
    induction steps as [|steps IH]; [apply first_bound|].
    apply refine_sound; [apply div_ge0; [lra | apply pos_INR] | easy..].
  Qed.
End Radius.

Theorem radius_fails {A} (pop : list A) d m x log_odds :
  (forall a, In a pop -> norm d (x a) <= 1) ->
  0 < log_odds ->
  Pr pop m (fun B =>
    distance d (sample_mean x B) (sample_mean x pop) > sample_radius d x log_odds B)
  <= 3 * exp (- log_odds).
Proof.
  intros in_ball odds_pos. destruct pop as [|a pop]; [|now apply radius_fails_nonempty].
  rewrite Pr_never; [pose proof (exp_pos (- log_odds)); lra|]. intros B _ ->%incl_l_nil.
  rewrite Vectors.distance_refl. apply Rle_not_gt, Rle_0_1.
Qed.
