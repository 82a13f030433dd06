(** One heralded shot.

    - [walk_error]: the accepted state is within η = 0.0688 of the ideal one.
    - [shot_is_good]: so it is accepted, and then hits, with the stated chances. *)

From KMeans Require Export Proofs.Walk.Walk Proofs.Walk.Window.

Lemma born_sum {X} (readings : list X) amplitude (event : X -> Prop) :
  \sum_(b <- readings) born readings amplitude b * ind (event b)
  = (\sum_(b <- readings) ind (event b) * abs2 (amplitude b)) / mass readings amplitude.
Proof. rewrite <- sum_div. apply sum_ext. intros. unfold born. lra. Qed.

Lemma mass_split {X} (readings : list X) amplitude (event : X -> Prop) :
  mass readings amplitude
  = (\sum_(b <- readings) ind (event b) * abs2 (amplitude b))
    + \sum_(b <- readings) ind (~ event b) * abs2 (amplitude b).
Proof. rewrite <- sum_add. apply sum_ext. intros. rewrite ind_not. ring. Qed.

(** In the plane of the lengths of the misses and the hits: a point near a unit vector that is
    near the second axis is long, and is near that axis too. *)
Lemma near_the_axis miss hit miss0 hit0 :
  0 <= miss -> 0 <= hit0 -> miss0 ^ 2 + hit0 ^ 2 = 1 -> 0.9859 <= hit0 ^ 2 ->
  (miss - miss0) ^ 2 + (hit - hit0) ^ 2 <= 0.0688 ^ 2 ->
  0.867 <= miss ^ 2 + hit ^ 2 /\ 27 * miss ^ 2 <= hit ^ 2.
Proof.
  intros miss_ge0 hit0_ge0 unit mostly near. split.
  - pose proof (pow2_ge_0 (miss - 0.9312 * miss0)). pose proof (pow2_ge_0 (hit - 0.9312 * hit0)).
    lra.
  - assert (miss0 <= 0.12) by (apply pow2_le_inv; lra).
    assert (0.99 <= hit0) by (apply pow2_le_inv; lra).
    assert (5.2 * (miss - miss0) - (hit - hit0) <= 0.365).
    { apply pow2_le_inv; [lra|]. pose proof (pow2_ge_0 (miss - miss0 + 5.2 * (hit - hit0))). lra. }
    pose proof (pow2_le (5.2 * miss) hit ltac:(lra)). pose proof (pow2_ge_0 miss). lra.
Qed.

Definition walk_slack (u : R) : R := u ^ 2 / 100 * (2 + 24 * Rabs u + 32 * u ^ 2).

Lemma window_slack : \sum_(m < 8) window m ^ 2 * walk_slack (place m) ^ 2 <= 0.0688 ^ 2.
Proof.
  rewrite (window_sum (fun w u => w ^ 2 * walk_slack u ^ 2)). unfold walk_slack. cbn [sum].
  rewrite !Rabs_Ropp, !Rabs_pos_eq by lra. destruct taps as (tap1 & tap3 & tap5 & tap7).
  pose proof (pow2_le (tap 1) 0.980786 ltac:(lra)). pose proof (pow2_le (tap 3) 0.83147 ltac:(lra)).
  pose proof (pow2_le (tap 5) 0.555571 ltac:(lra)). pose proof (pow2_le (tap 7) 0.1951 ltac:(lra)).
  lra.
Qed.

Section Shot.
  Context {A : Type} (pop : list A) (p : A -> R) (law : is_law pop p).
  Variables (x : A -> R) (radius s : R) (N : nat).
  Local Notation E := (expect pop p).
  Hypotheses (radius_pos : 0 < radius) (s_pos : 0 < s).
  Hypothesis near : Rabs (E x) <= radius.
  Hypothesis mean_square : E (fun a => x a ^ 2) <= s ^ 2.
  Hypothesis enough_steps : 40 * s / radius <= INR N.

  Let xi := 8 * E x / radius.
  Let after u := returned pop p (fun a => 4 * u * x a / (INR N * radius)) N.
  Let state m := (real (window m) * after (place m))%C.

  Lemma xi_small : Rabs xi <= 8.
  Proof. rewrite abs_le_iff in *. split; [apply le_div | apply div_le]; lra. Qed.

  Lemma step_error u : modulus (after u - cis (u * xi)) <= walk_slack u.
  Proof.
    pose proof (div_le_inv _ _ _ radius_pos enough_steps) as long.
    assert (N_pos : 0 < INR N) by (clear - long radius_pos s_pos; nra).
    set (c := 4 / (INR N * radius)). set (y a := 4 * u * x a / (INR N * radius)).
    assert (phase : 2 * INR N * E y = u * xi).
    { rewrite (expect_ext _ _ y (fun a => u * c * x a)), expect_scale; unfold c, y, xi.
      all: intros; field; lra. }
    assert (small : E (fun a => y a ^ 2) <= u ^ 2 / 100).
    { rewrite (expect_ext _ _ _ (fun a => (u * c) ^ 2 * x a ^ 2)), expect_scale
        by (intros; unfold c, y; field; lra).
      assert (scaled : 0 <= 4 * s / (INR N * radius) <= 1 / 10).
      { split; [apply div_ge0 | apply div_le]; lra. }
      apply pow2_le, (Rmult_le_compat_l _ _ _ (pow2_ge_0 u)) in scaled.
      pose proof (Rmult_le_compat_l _ _ _ (pow2_ge_0 (u * c)) mean_square). unfold c in *. lra. }
    assert (turned : 0 <= 2 * INR N * Rabs (E y) <= Rabs u * 8).
    { rewrite <- (Rabs_pos_eq (2 * INR N)), <- Rabs_mult, phase by lra.
      split; [apply Rabs_pos | apply abs_mul_le; [lra | apply xi_small]]. }
    rewrite <- phase. eapply Rle_trans; [apply (walk_turns pop p law y)|].
    pose proof (pow2_le _ _ turned). pose proof (pow2_abs u).
    pose proof (pow2_ge_0 (2 * INR N * Rabs (E y))).
    apply Rmult_le_compat; [apply expect_ge0; [apply law | auto using pow2_ge_0] | lra..].
  Qed.

  Lemma walk_error : mass (seq 0 8) (fun m => state m - ideal xi m)%C <= 0.0688 ^ 2.
  Proof.
    eapply Rle_trans; [|apply window_slack]. apply sum_le. intros m _.
    replace (_ - _)%C with (real (window m) * (after (place m) - cis (place m * xi)))%C
      by (unfold state, ideal; ring).
    rewrite abs2_product, abs2_real. apply Rmult_le_compat_l, abs2_le, step_error. apply pow2_ge_0.
  Qed.

  Theorem shot_is_good :
    let amplitude := shot pop p x radius N in
    let misses b := Rabs (PI * signed 8 b * radius / 8 - E x) > radius / 2 in
    0.867 <= mass (seq 0 8) amplitude /\
    \sum_(b < 8) born (seq 0 8) amplitude b * ind (misses b) <= 1 / 28.
  Proof.
    cbv zeta. change (shot pop p x radius N) with (fourier 8 state).
    set (far b := Rabs (PI * signed 8 b - xi) > 4). assert (eight : 0 < INR 8) by (simpl; lra).
    rewrite (sum_ext _ _ (fun b => born (seq 0 8) (fourier 8 state) b * ind (far b))).
    2: { intros b _. f_equal. apply ind_iff. unfold far.
         replace (_ - E x) with (radius / 8 * (PI * signed 8 b - xi)) by (unfold xi; field; lra).
         rewrite Rabs_mult, Rabs_pos_eq by lra. clear - radius_pos. split; nra. }
    set (length (part : nat -> Prop) h := l2 (seq 0 8) (fun b => ind (part b)) (fourier 8 h)).
    assert (squared : forall part h,
      \sum_(b < 8) ind (part b) * abs2 (fourier 8 h b) = length part h ^ 2).
    { intros. symmetry. apply l2_sq. auto using ind_ge0. }
    rewrite born_sum, (mass_split _ _ far), (squared far), (squared (fun b => ~ far b)).
    destruct (near_the_axis (length far state) (length (fun b => ~ far b) state)
                (length far (ideal xi)) (length (fun b => ~ far b) (ideal xi))); try apply l2_ge0.
    - rewrite <- !squared, <- mass_split, parseval, <- window_unit by easy. apply sum_ext.
      intros m _. unfold ideal. rewrite abs2_product, abs2_cis, abs2_real. ring.
    - rewrite <- squared. apply window_hits, xi_small.
    - eapply Rle_trans; [|apply walk_error]. rewrite <- parseval, (mass_split _ _ far) by easy.
      apply Rplus_le_compat; [apply (parseval_apart 8 _ _ far) |].
      apply (parseval_apart 8 _ _ (fun b => ~ far b)).
    - split; [|apply div_le]; lra.
  Qed.
End Shot.

Lemma heralded_shot : sharp_heralded_shot.
Proof.
  intros A pop p X g radius s N amplitude misses law radius_pos s_pos near mean_square enough_steps.
  assert (offset : expect pop p (fun a => X a - g) = expect pop p X - g).
  { now rewrite expect_sub, expect_const. }
  destruct (shot_is_good pop p law (fun a => X a - g) radius s N) as [accepted hits]; try easy.
  - now rewrite offset.
  - split; [now apply Rle_ge|]. eapply Rle_trans; [|exact hits]. apply Req_le, sum_ext.
    intros b _. unfold misses. rewrite offset. do 4 f_equal. ring.
Qed.
