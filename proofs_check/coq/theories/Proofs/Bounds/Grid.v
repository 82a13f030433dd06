(** Why the library may round counts down to a grid.

    - [count_mean_by_parts], [count_failure_by_parts]: the summation by parts is an upper bound.
    - [count_failure_falls]: a larger batch fails no more often.
    - [chance_below_chernoff]: Chernoff's bound on P(m < t).
    - [cantelli_le], [bernstein_le], [bousquet_le]: the tails grow with what they are given.
    - [tails_fall], [moments_fall]: so they fall as the count rises. *)

From KMeans Require Export Library.Binomial Proofs.Bounds.Pinelis.

(** * Summation by parts *)

Lemma Rmax_le a a' c : a <= a' -> Rmax a c <= Rmax a' c.
Proof. apply Rle_max_compat_r. Qed.

Lemma Rmin_le a a' c c' : a <= a' -> c <= c' -> Rmin a c <= Rmin a' c'.
Proof. unfold Rmin. repeat destruct Rle_dec; lra. Qed.

Section ByParts.
  Variables (p : R) (b : nat) (f : R -> R).
  Hypothesis chance : 0 <= p <= 1.
  Hypothesis falls : non_increasing f.

  Lemma one_knot last knot m :
    (1 <= last <= knot)%nat ->
    f (Rmax (INR m) (INR last))
    <= (f (INR last) - f (INR knot)) * (if m <? knot then 1 else 0) + f (Rmax (INR m) (INR knot)).
  Proof.
    intros [last_ge%INR_ge1 rising%le_INR].
    destruct (Nat.ltb_spec m knot) as [below%lt_INR | above%le_INR].
    - rewrite (Rmax_right _ (INR knot)) by lra.
      pose proof (falls _ _ (conj last_ge (Rmax_r (INR m) (INR last)))). lra.
    - rewrite !Rmax_left; lra.
  Qed.

  Lemma mean_by_parts grid last :
    (1 <= last)%nat -> is_grid p b last grid ->
    Bin p b (fun m => f (Rmax (INR m) (INR last))) <= by_parts f last grid.
  Proof.
    revert last.
    induction grid as [|[knot below] grid IH]; intros last last_ge; cbn [is_grid by_parts].
    - intros _. rewrite <- (Bin_const p b (f (INR last))). apply Bin_le; [easy|].
      intros m. apply falls. split; [now apply INR_ge1 | apply Rmax_r].
    - intros (rising & below_ge & rest).
      eapply Rle_trans; [apply Bin_le; [easy|]; intros m; now apply (one_knot last knot)|].
      rewrite Bin_add, Bin_scale. apply Rplus_le_compat; [|apply IH; [lia | easy]].
      pose proof (falls _ _ (conj (INR_ge1 _ last_ge) (le_INR _ _ rising))).
      apply Rmult_le_compat_l; [lra | exact below_ge].
  Qed.

  Lemma count_mean_by_parts grid : is_grid p b 1 grid -> count_mean p b f <= by_parts f 1 grid.
  Proof. now apply (mean_by_parts grid 1). Qed.

  Lemma count_failure_eq : count_failure p b f = count_mean p b f + (1 - f 1) * chance_below p b 1.
  Proof.
    unfold count_mean, chance_below. rewrite <- Bin_scale, <- Bin_add. apply Bin_ext. intros [|m].
    - simpl. rewrite Rmax_right; lra.
    - rewrite Rmax_left by (apply INR_ge1; lia). change (S m <? 1) with false. cbv iota. ring.
  Qed.

  Lemma count_failure_by_parts grid missed :
    is_grid p b 1 grid -> chance_below p b 1 <= missed -> f 1 <= 1 ->
    count_failure p b f <= by_parts f 1 grid + (1 - f 1) * missed.
  Proof.
    intros rounded%count_mean_by_parts missed_ge capped. rewrite count_failure_eq.
    apply Rplus_le_compat, Rmult_le_compat_l; lra.
  Qed.
End ByParts.

Lemma count_failure_falls p b b' tail :
  0 <= p <= 1 -> non_increasing tail -> tail 1 <= 1 -> (b <= b')%nat ->
  count_failure p b' tail <= count_failure p b tail.
Proof.
  intros chance falls capped. induction 1 as [|b' _ IH]; [lra|].
  assert (one_more : Bin p b' (fun m => tail (INR (S m))) <= count_failure p b' tail).
  { apply Bin_le; [easy|]. intros [|m]; [easy|].
    apply falls. split; [apply INR_ge1 | apply le_INR]; lia. }
  unfold count_failure in *. cbn [Bin]. nra.
Qed.

Lemma chance_below_chernoff p b t :
  0 < p <= 1 -> (0 < b)%nat ->
  chance_below p b t <= exp (- Rmax (INR b * p - INR t) 0 ^ 2 / (2 * (INR b * p))).
Proof.
  intros chance b_pos%lt_0_INR. pose proof (Rmult_lt_0_compat _ p b_pos ltac:(lra)) as mean_pos.
  destruct (Rle_dec (INR b * p) (INR t)) as [high | low].
  - rewrite Rmax_right by lra. replace (- 0 ^ 2 / _) with 0 by lra.
    rewrite exp_0, <- (Bin_const p b 1). apply Bin_le; [lra|]. intros m. destruct (m <? t); lra.
  - rewrite Rmax_left by lra. set (gap := (INR b * p - INR t) / (INR b * p)).
    replace (- _ ^ 2 / _) with (- (gap ^ 2 * (INR b * p) / 2)) by (unfold gap; field; lra).
    eapply Rle_trans; [|apply chernoff_lower; [|apply div_ge0]; lra]. apply Bin_le; [lra|].
    intros m. destruct (Nat.ltb_spec m t) as [below%lt_INR | _]; [|apply ind_ge0].
    rewrite ind_true; [lra|]. replace (_ * _) with (INR t) by (unfold gap; field; lra). lra.
Qed.

(** * The tails grow with the mean, the variances and the radius *)

Lemma ratio_le a b a' b' : 0 < b -> 0 < b' -> a * b' <= a' * b -> a / b <= a' / b'.
Proof.
  intros b_pos b'_pos cleared. apply div_le; [easy|].
  replace (a' / b' * b) with (a' * b / b') by lra. now apply le_div.
Qed.

Lemma cantelli_le mu mu' var var' :
  mu <= mu' -> var <= var' -> cantelli mu var <= cantelli mu' var'.
Proof.
  intros mu_le var_le%(Rmax_le _ _ tiny). pose proof (floored_pos var).
  assert (gap : 0 <= Rmax (1 - mu') 0 ^ 2 <= Rmax (1 - mu) 0 ^ 2).
  { split; [apply pow2_ge_0 | apply pow2_le]. split; [apply Rmax_r | apply Rmax_le; lra]. }
  apply ratio_le; [lra | lra |].
  pose proof (Rmult_le_compat (Rmax var tiny) _ _ _ ltac:(lra) (proj1 gap) var_le (proj2 gap)).
  lra.
Qed.

Lemma cantelli_le1 mu var : cantelli mu var <= 1.
Proof.
  pose proof (floored_pos var). pose proof (pow2_ge_0 (Rmax (1 - mu) 0)). apply div_le; lra.
Qed.

Lemma bernstein_le1 gap var r : bernstein gap var r <= 1.
Proof.
  pose proof (div_ge0 _ _ (pow2_ge_0 gap) (Rlt_le _ _ (floored_pos (2 * var + 2 * r * gap / 3)))).
  rewrite <- exp_0. apply exp_le. lra.
Qed.

Lemma bernstein_le gap gap' var var' r r' :
  0 <= gap' <= gap -> 0 <= var <= var' -> 0 <= r <= r' ->
  bernstein gap var r <= bernstein gap' var' r'.
Proof.
  intros gap_le var_le r_le. apply exp_le. rewrite !Ropp_div. apply Ropp_le_contravar.
  apply ratio_le; try apply floored_pos. pose proof (pow2_le _ _ gap_le) as squares.
  rewrite <- !RmaxRmult by apply pow2_ge_0. apply Rmax_lub.
  - eapply Rle_trans; [|apply Rmax_l].
    assert (gap' ^ 2 * var <= gap ^ 2 * var')
      by (apply Rmult_le_compat; auto using pow2_ge_0; lra).
    assert (gap * gap' * (gap' * r) <= gap * gap' * (gap * r')).
    { apply Rmult_le_compat_l; [apply Rmult_le_pos | apply Rmult_le_compat]; lra. }
    lra.
  - eapply Rle_trans; [|apply Rmax_r]. apply Rmult_le_compat_r; [apply Rlt_le, tiny_pos | easy].
Qed.

Lemma pinelis_le var var' r r' :
  0 <= var <= var' -> 0 <= r <= r' -> pinelis var r <= pinelis var' r'.
Proof. intros var_le r_le. apply Rle_min_compat_r, Rmult_le_compat_l, bernstein_le; lra. Qed.

Lemma bousquet_le var var' top top' r r' :
  var <= var' -> 0 <= top <= top' -> 0 <= r <= r' -> bousquet var top r <= bousquet var' top' r'.
Proof.
  intros root_le%sqrt_le_1_alt top_le r_le.
  pose proof (sqrt_pos var). apply bernstein_le; [| |easy].
  - split; [apply Rmax_r | apply Rmax_le; lra].
  - nra.
Qed.

(** * So they fall as the count rises *)

Lemma over_count a m m' : 0 <= a -> 1 <= m <= m' -> 0 <= a / m' <= a / m.
Proof. intros a_ge0 rising. split; [apply div_ge0 | apply div_le_antitone]; lra. Qed.

Lemma inverse_excess_falls typical : non_increasing (inverse_excess typical).
Proof.
  intros m m' rising. pose proof (over_count 1 m m' Rle_0_1 rising).
  apply pow2_le. split; [apply Rmax_r | apply Rmax_le; lra].
Qed.

Lemma pairs_fall : non_increasing (fun m => Rmax (m - 1) 1 / m ^ 3).
Proof.
  intros m m' rising. apply ratio_le; try (apply pow_lt; lra).
  assert (squares : Rmax (m' - 1) 1 * m ^ 2 <= Rmax (m - 1) 1 * m' ^ 2).
  { pose proof (pow2_le m m' ltac:(lra)). unfold Rmax. do 2 destruct Rle_dec; try lra.
    - pose proof (pow2_ge_0 (m' - 2)). assert (m ^ 2 <= 4) by nra. nra.
    - assert (0 <= (m' - m) * ((m - 1) * (m' - 1) - 1)) by (apply Rmult_le_pos; nra). lra. }
  pose proof (Rmax_r (m' - 1) 1). apply (Rmult_le_compat _ _ m m') in squares; try lra.
  apply Rmult_le_pos; [lra | apply pow2_ge_0].
Qed.

Section Falling.
  Variable c : summary.
  Hypothesis signs : non_negative c.

  Lemma error_variance_falls : non_increasing (error_variance c).
  Proof.
    intros m m' rising. destruct signs as (_ & _ & square_ge0 & frobenius_ge0 & _).
    assert (square_variance c / m' ^ 3 <= square_variance c / m ^ 3).
    { apply div_le_antitone; [easy|]. split; [apply pow_lt | apply pow_incr]; lra. }
    pose proof (Rmult_le_compat_l _ _ _ frobenius_ge0 (pairs_fall m m' rising)).
    unfold error_variance. lra.
  Qed.

  Lemma moments_fall typical :
    Forall non_increasing [fun m => spread c / m; error_variance c; inverse_excess typical].
  Proof.
    repeat apply Forall_cons; auto using error_variance_falls, inverse_excess_falls.
    intros m m'. now apply over_count, signs.
  Qed.

  Definition is_tail (f : R -> R) : Prop := non_increasing f /\ f 1 <= 1.

  Lemma markov_is_tail a : 0 <= a -> is_tail (fun m => markov (a / m)).
  Proof. split; [|apply Rmin_r]. intros m m' rising. now apply Rle_min_compat_r, over_count. Qed.

  Lemma cantelli_is_tail : is_tail (cantelli_tail c).
  Proof.
    split; [|apply cantelli_le1]. intros m m' rising.
    apply cantelli_le; [now apply over_count; [apply signs|] | now apply error_variance_falls].
  Qed.

  Lemma pinelis_is_tail : is_tail (pinelis_tail c).
  Proof.
    split; [|apply Rmin_r]. intros m m' rising.
    apply pinelis_le; now apply over_count; [apply signs|].
  Qed.

  Lemma bousquet_is_tail : is_tail (bousquet_tail c).
  Proof.
    split; [|apply bernstein_le1]. intros m m' rising.
    apply bousquet_le; now apply over_count; [apply signs|].
  Qed.

  Lemma min_is_tail f g : is_tail f -> is_tail g -> is_tail (fun m => Rmin (f m) (g m)).
  Proof.
    intros [f_falls f_le1] [g_falls _]. split; [intros m m' rising; auto using Rmin_le|].
    eapply Rle_trans; [apply Rmin_l | easy].
  Qed.

  Lemma combined_is_tail : is_tail (combined_tail c).
  Proof.
    unfold combined_tail. destruct Rlt_dec as [small | large]; [split; [intros m m' _|]; lra|].
    apply min_is_tail; apply min_is_tail;
      auto using cantelli_is_tail, pinelis_is_tail, bousquet_is_tail.
    apply markov_is_tail, signs.
  Qed.

  Lemma tails_fall :
    Forall (fun tail => is_tail (tail c))
      [markov_tail; cantelli_tail; pinelis_tail; bousquet_tail; combined_tail;
       weighted_markov_tail].
  Proof.
    repeat apply Forall_cons;
      auto using cantelli_is_tail, pinelis_is_tail, bousquet_is_tail, combined_is_tail.
    - apply markov_is_tail, signs.
    - apply markov_is_tail, Rmult_le_pos; apply signs.
  Qed.
End Falling.

Lemma count_grid_claim : sharp_count_grid.
Proof.
  repeat apply conj.
  - split; [now apply count_mean_by_parts | now apply count_failure_by_parts].
  - exact chance_below_chernoff.
  - split; [now apply tails_fall | now apply moments_fall].
  - exact cantelli_le.
  - exact count_failure_falls.
Qed.
