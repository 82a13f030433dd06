(** The sine window on one axis of the vector estimator, and its readout.

    - [axis_law], [axis_moments], [axis_variance_le]: a point has mean 0 and variance below 0.132.
    - [readout]: if the phases along the axis have nearly one slope, the reading is near it. *)

From KMeans Require Export Proofs.Walk.Shot.

Lemma telescope (F : nat -> R) n : \sum_(m < n) (F (S m) - F m) = F n - F O.
Proof. induction n as [|n IH]; [simpl | rewrite sum_range_S, IH]; ring. Qed.

Lemma sin_cubic x : 0 <= x <= 4 -> x - x ^ 3 / 6 <= sin x.
Proof.
  intros [x_ge0 x_le]. destruct (pre_sin_bound x 0 x_ge0 x_le) as [series _]. revert series.
  unfold sin_approx, sin_term. simpl. lra.
Qed.

Lemma long_chord s t B :
  0 < B <= 0.12 -> 3.3 * B < Rabs (s - t) <= 3.94 -> 9 * B ^ 2 <= abs2 (cis s - cis t).
Proof.
  intros B_in far. rewrite chord. set (h := Rabs (s - t) / 2).
  replace ((2 * sin ((s - t) / 2)) ^ 2) with ((2 * sin h) ^ 2).
  2: { unfold h, Rabs. destruct Rcase_abs; [rewrite Ropp_div, sin_neg|]; ring. }
  assert (h_in : 1.65 * B <= h <= 1.97) by (unfold h; lra). clearbody h. clear far.
  replace (9 * B ^ 2) with ((3 * B) ^ 2) by ring. apply pow2_le.
  pose proof (sin_cubic h ltac:(lra)). destruct (Rle_dec h 0.7).
  - pose proof (Rmult_le_compat_l h _ _ ltac:(lra) (pow2_le h 0.7 ltac:(lra))). lra.
  - pose proof (Rmult_le_compat_l h _ _ ltac:(lra) (pow2_le h 1.97 ltac:(lra))). lra.
Qed.

Definition axis_chance (M m : nat) : R := axis_window M m ^ 2.
Definition axis_variance (M : nat) : R := \sum_(m < M) axis_chance M m * axis_place M m ^ 2.

Section Axis.
  Variable M : nat.
  Hypothesis wide : 32 <= INR M.
  Local Notation w := (axis_window M).
  Local Notation u := (axis_place M).
  Let alpha := PI / INR M.
  Let s := sin alpha.
  Let c := cos alpha.

  Lemma alpha_range : 0 < alpha < PI /\ 0 < s.
  Proof.
    pose proof PI_bounds. assert (0 < alpha < 1) by (split; [apply lt_div | apply div_lt]; lra).
    split; [|apply sin_gt_0]; lra.
  Qed.

  Lemma window_product m m' : w m * w m' = 2 / INR M * sin (INR m * alpha) * sin (INR m' * alpha).
  Proof.
    rewrite <- (pow2_sqrt (2 / INR M)) by (apply div_ge0; lra). unfold axis_window.
    replace (PI * INR m / INR M) with (INR m * alpha) by (unfold alpha; lra).
    replace (PI * INR m' / INR M) with (INR m' * alpha) by (unfold alpha; lra). ring.
  Qed.

  Lemma window_ge0 m : (m <= M)%nat -> 0 <= w m.
  Proof.
    intros m_le%le_INR. pose proof PI_RGT_0. pose proof (pos_INR m).
    apply Rmult_le_pos; [apply sqrt_pos|]. apply sin_ge_0; [apply le_div | apply div_le]; nra.
  Qed.

  Lemma window_ends : w O = 0 /\ w M = 0.
  Proof.
    unfold axis_window. replace (PI * INR M / INR M) with PI by (field; lra).
    replace (PI * INR 0 / INR M) with 0 by (simpl; lra). rewrite sin_0, sin_PI. lra.
  Qed.

  (** Summation by an antidifference F of the place x, and the sine and cosine of 2πm/M. *)
  Lemma axis_sum (q : R -> R) (F : R -> R -> R -> R) :
    (forall x sn cs, (1 - cs) * q (2 * x / INR M) =
       F (x + 1 / 2) (sn * c + cs * s) (cs * c - sn * s)
       - F (x - 1 / 2) (sn * c - cs * s) (cs * c + sn * s)) ->
    \sum_(m < M) axis_chance M m * q (u m)
    = (F (INR M / 2 - 1 / 2) (- s) c - F (- INR M / 2 - 1 / 2) (- s) c) / INR M.
  Proof.
    intros difference. set (angle m := 2 * (INR m * alpha) - alpha).
    set (G m := F (INR m - INR M / 2 - 1 / 2) (sin (angle m)) (cos (angle m))).
    transitivity ((G M - G O) / INR M).
    - rewrite <- telescope, <- sum_div. apply sum_ext. intros m _. unfold G.
      replace (angle (S m)) with (2 * (INR m * alpha) + alpha)
        by (unfold angle; rewrite S_INR; ring).
      replace (INR (S m) - INR M / 2 - 1 / 2) with (INR m - INR M / 2 + 1 / 2)
        by (rewrite S_INR; lra).
      unfold angle. rewrite sin_plus, cos_plus, sin_minus, cos_minus. fold s c.
      rewrite <- difference, cos_2a_sin. unfold axis_chance. rewrite <- Rsqr_pow2. unfold Rsqr.
      rewrite window_product. replace (u m) with (2 * (INR m - INR M / 2) / INR M); [lra|].
      unfold axis_place. field. lra.
    - unfold G.
      replace (angle M) with (- alpha + 2 * INR 1 * PI) by (unfold angle, alpha; simpl; field; lra).
      replace (angle O) with (- alpha) by (unfold angle; simpl; ring).
      rewrite sin_period, cos_period, sin_neg, cos_neg. do 2 f_equal; f_equal; simpl; lra.
  Qed.

  Lemma axis_law : is_law (seq 0 M) (axis_chance M).
  Proof.
    split; [intros; apply pow2_ge_0|]. destruct alpha_range as [_ s_pos].
    rewrite <- (Rmult_1_r (sum _ _)), <- sum_scale_r.
    rewrite (axis_sum (fun _ => 1) (fun x sn _ => x - sn / (2 * s))); intros; field; lra.
  Qed.

  Lemma axis_mean : expect (seq 0 M) (axis_chance M) u = 0.
  Proof.
    destruct alpha_range as [_ s_pos]. unfold expect.
    rewrite (axis_sum (fun x => x)
      (fun x sn cs => (x ^ 2 - x * sn / s - c * cs / (2 * s ^ 2)) / INR M)); intros; field; lra.
  Qed.

  Lemma axis_moments a b :
    expect (seq 0 M) (axis_chance M) (fun m => (a + u m * b) ^ 2) = a ^ 2 + axis_variance M * b ^ 2.
  Proof.
    rewrite (expect_ext _ _ _ (fun m => a ^ 2 + 2 * a * b * u m + b ^ 2 * u m ^ 2))
      by (intros; ring).
    rewrite !expect_add, expect_const, !expect_scale, axis_mean by apply axis_law.
    unfold axis_variance, expect. ring.
  Qed.

  Lemma axis_variance_le : 0 <= axis_variance M <= 0.132.
  Proof.
    split; [apply sum_ge0; intros; apply Rmult_le_pos; apply pow2_ge_0|].
    destruct alpha_range as [[alpha_pos _] s_pos].
    assert (closed : axis_variance M
                     = 1 / 3 + 2 / 3 / INR M ^ 2 - 2 * (s ^ 2 + c ^ 2) / (INR M * s) ^ 2).
    { unfold axis_variance. rewrite (axis_sum (fun x => x ^ 2) (fun x sn cs =>
        (4 * x ^ 3 / 3 - x / 3 - (2 * x ^ 2 - 1 / 2 - c ^ 2 / s ^ 2) * sn / s
         - 2 * x * c * cs / s ^ 2) / INR M ^ 2)); intros; field; lra. }
    assert (circle : s ^ 2 + c ^ 2 = 1) by (rewrite <- !Rsqr_pow2; apply sin2_cos2).
    assert (arc : 0 < INR M * s <= 3.1416).
    { pose proof PI_bounds. pose proof (le_div_inv PI (INR M) s ltac:(lra)
        (Rlt_le _ _ (sin_lt_x _ alpha_pos))). split; [apply Rmult_lt_0_compat|]; lra. }
    assert (0.2026 <= 2 * 1 / (INR M * s) ^ 2).
    { revert arc. generalize (INR M * s). intros. apply le_div; nra. }
    assert (2 / 3 / INR M ^ 2 <= 0.001) by (clear - wide; apply div_le; nra).
    rewrite closed, circle. lra.
  Qed.

  Lemma window_overlap : \sum_(m < M) w m * w (S m) = c.
  Proof.
    assert (several : (0 < 1 < M)%nat) by (split; [lia | apply INR_lt; simpl; lra]).
    pose proof (f_equal im (roots_cancel M 1 several)) as cancel. cbn [im csum cis real] in cancel.
    rewrite (sum_ext _ _ (fun m =>
      c * axis_chance M m + s / INR M * sin (INR m * (2 * PI * INR 1 / INR M)))).
    - rewrite sum_add, !sum_scale, cancel, (proj2 axis_law). ring.
    - intros m _. replace (axis_chance M m) with (w m * w m) by (unfold axis_chance; ring).
      replace (INR m * _) with (2 * (INR m * alpha)) by (unfold alpha; simpl; lra).
      rewrite !window_product, S_INR, Rmult_plus_distr_r, Rmult_1_l, sin_plus, sin_2a. fold s c.
      lra.
  Qed.

  Lemma windowed_mass f bound :
    (forall m, (m < M)%nat -> modulus (f m) <= bound) ->
    mass (seq 0 M) (fourier M (fun m => real (w m) * f m)%C) <= bound ^ 2.
  Proof.
    intros small. rewrite parseval, <- (expect_const _ _ axis_law (bound ^ 2)) by lra.
    apply sum_le. intros m m_lt%in_range. rewrite abs2_product, abs2_real.
    apply Rmult_le_compat_l; [apply pow2_ge_0 | now apply abs2_le, small].
  Qed.

  (** * Reading a slope *)

  Variables (theta : nat -> R) (slope wobble B : R).
  Hypothesis steady :
    forall m, (m < M)%nat -> modulus (cis (theta (S m)) - cis (theta m + slope)) <= wobble.
  Hypotheses (B_range : 0 < B <= 0.12) (B_covers : (PI / INR M) ^ 2 + wobble ^ 2 <= B ^ 2).
  Hypothesis gentle : Rabs slope <= 0.79.

  Let pure m := (real (w m) * cis (theta m))%C.
  Let angle b := 2 * PI * signed M b / INR M.
  Let far b := Rabs (angle b - slope) > 3.3 * B.

  (** By Parseval's identity, the mean squared chord is a sum over neighbours. *)
  Lemma mean_chord :
    \sum_(b < M) abs2 (cis (angle b) - cis slope) * abs2 (fourier M pure b) <= B ^ 2.
  Proof.
    destruct window_ends as [first last].
    rewrite (sum_ext _ _
      (fun b => abs2 (fourier M (fun m => pure (S m) - cis slope * pure m)%C b))).
    2: { intros b _. rewrite fourier_sub, fourier_scale, fourier_shift, <- abs2_product; try lra.
         - unfold angle. f_equal. ring.
         - unfold pure. rewrite first, last. ring. }
    eapply Rle_trans; [apply Req_le, parseval; lra|]. eapply Rle_trans.
    - apply sum_le with (g := fun m => axis_chance M (S m) - axis_chance M m + 2 * axis_chance M m
                                       + (wobble ^ 2 - 2) * (w m * w (S m))).
      intros m m_lt%in_range. pose proof (abs2_le _ _ (steady m m_lt)) as near.
      apply (Rmult_le_compat_l (w m * w (S m))) in near;
        [|apply Rmult_le_pos; apply window_ge0; lia].
      replace (_ - _)%C
        with (real (w (S m)) * cis (theta (S m)) - real (w m) * cis (theta m + slope))%C
        by (unfold pure; rewrite cis_add; ring).
      assert (cosines : forall a b y z, abs2 (real a * y - real b * z)
        = a * (a - b) * abs2 y + b * (b - a) * abs2 z + a * b * abs2 (y - z))
          by (intros; expand; ring).
      rewrite cosines, !abs2_cis. unfold axis_chance. lra.
    - rewrite !sum_add, telescope, !sum_scale, window_overlap, (proj2 axis_law).
      unfold axis_chance. rewrite first, last.
      pose proof (abs2_le _ _ (chord_le alpha 0)) as arc. rewrite pow2_abs, cis_0 in arc.
      generalize arc, (abs2_cis alpha). expand. fold c.
      pose proof (Rmult_le_compat_l _ _ _ (pow2_ge_0 wobble) (proj2 (COS_bound alpha) : c <= 1)).
      fold alpha in B_covers. lra.
  Qed.

  Lemma pure_misses : \sum_(b < M) ind (far b) * abs2 (fourier M pure b) <= (1 / 3) ^ 2.
  Proof.
    apply Rmult_le_reg_l with (9 * B ^ 2); [clear - B_range; nra|].
    eapply Rle_trans; [|eapply Rle_trans; [apply mean_chord | lra]].
    rewrite <- sum_scale. apply sum_le. intros b b_lt%in_range%lt_INR. rewrite <- Rmult_assoc.
    apply Rmult_le_compat_r; [apply abs2_ge0|].
    case_ind (far b) as missed; [rewrite Rmult_1_r | rewrite Rmult_0_r; apply abs2_ge0].
    apply long_chord; [easy|]. split; [easy|].
    assert (half : - INR M <= 2 * signed M b <= INR M).
    { unfold signed. pose proof (pos_INR b).
      destruct (Nat.ltb_spec (2 * b) M) as [side%lt_INR | side%le_INR]; rewrite mult_INR in side.
      all: simpl in side; lra. }
    pose proof PI_bounds as pi. assert (- PI <= angle b <= PI).
    { clear - half pi wide. split; [apply le_div | apply div_le]; nra. }
    rewrite abs_le_iff in *. lra.
  Qed.

  Theorem readout f :
    let amplitude := fourier M (fun m => real (w m) * f m)%C in
    (forall m, (m < M)%nat -> modulus (f m - cis (theta m)) <= 0.017) ->
    0.983 ^ 2 <= mass (seq 0 M) amplitude /\
    \sum_(b < M) ind (far b) * abs2 (amplitude b) <= (1 / 3 + 0.017) ^ 2.
  Proof.
    intros amplitude near. split.
    - unfold amplitude. rewrite parseval, <- (expect_const _ _ axis_law (0.983 ^ 2)) by lra.
      apply sum_le. intros m m_lt%in_range%near. rewrite abs2_product, abs2_real.
      apply Rmult_le_compat_l; [apply pow2_ge_0|]. rewrite <- modulus_sq. apply pow2_le.
      pose proof (modulus_sub (f m) (f m - cis (theta m))) as triangle.
      replace (f m - (f m - cis (theta m)))%C with (cis (theta m)) in triangle by ring.
      rewrite modulus_cis in triangle. lra.
    - set (length h := l2 (seq 0 M) (fun b => ind (far b)) (fourier M h)).
      assert (length pure <= 1 / 3) by (apply sqrt_le; [lra | apply pure_misses]).
      assert (length (fun m => real (w m) * f m)%C - length pure <= 0.017).
      { apply pow2_le_inv; [lra|]. eapply Rle_trans; [apply (parseval_apart M _ _ far)|].
        eapply Rle_trans; [|apply windowed_mass, near]. apply sum_le. intros b _.
        rewrite (fourier_ext M _ (fun m => real (w m) * (f m - cis (theta m)))%C)
          by (intros; unfold pure; ring).
        rewrite <- Rmult_1_l. apply Rmult_le_compat_r; [apply abs2_ge0 | apply ind_le1]. }
      eapply Rle_trans; [apply Req_le, eq_sym, l2_sq; auto using ind_ge0|].
      apply pow2_le. split; [apply l2_ge0|]. unfold length, amplitude in *. lra.
  Qed.
End Axis.
