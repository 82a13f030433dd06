(** The walk on a clipped variable z that is [typical]: ‖z‖ ≤ 1/15 and |Ez| ≤ R/15.

    - [root_exists], [root_turns]: it has an eigenvector near 1, and turns by that one's phase.
    - [root_slope]: adding hx to z, for a small h, adds nearly 2h Ex to the phase. *)

From Coq Require Import Ranalysis5.
From KMeans Require Export Proofs.Walk.Walk.

Lemma clip_small level z :
  0 < level -> Rabs (clip level z) <= level /\ Rabs (clip level z) <= Rabs z.
Proof.
  intros level_pos. pose proof (abs_bounds z). rewrite !abs_le_iff. unfold clip, Rmax, Rmin.
  repeat destruct Rle_dec; lra.
Qed.

Lemma clip_moves level z : 0 < level -> Rabs (clip level z - z) <= / (4 * level) * z ^ 2.
Proof.
  intros level_pos. rewrite Rmult_comm. apply le_div; [lra|]. pose proof (pow2_ge_0 z).
  pose proof (pow2_ge_0 (z - 2 * level)). pose proof (pow2_ge_0 (z + 2 * level)).
  unfold clip, Rmax, Rmin. repeat destruct Rle_dec; unfold Rabs; destruct Rcase_abs; nra.
Qed.

Lemma clip_difference level z z' :
  let gap := clip level z' - clip level z in
  0 < level ->
  gap = z' - z \/ level <= Rabs z + Rabs z' /\ (0 <= gap <= z' - z \/ z' - z <= gap <= 0).
Proof.
  cbv zeta. pose proof (abs_bounds z). pose proof (abs_bounds z'). unfold clip, Rmin.
  destruct (Rle_dec level z), (Rle_dec level z'); unfold Rmax; repeat destruct Rle_dec; lra.
Qed.

Lemma reciprocal_near a b :
  let W := / ((1 + a) * (1 + b)) in
  Rabs a <= 1 / 4 -> Rabs b <= 1 / 4 -> 0 <= W <= 16 / 9 /\ Rabs (W - 1) <= 2 * (Rabs a + Rabs b).
Proof.
  intros W a_small b_small. pose proof (abs_bounds a). pose proof (abs_bounds b).
  assert (large : 3 / 4 * (3 / 4) <= (1 + a) * (1 + b)) by (apply Rmult_le_compat; lra).
  assert (range : 0 <= W <= 16 / 9).
  { split; [apply inv_ge0; lra|]. rewrite <- (Rmult_1_l W). apply div_le; lra. }
  split; [easy|]. replace (W - 1) with (W * - (a + b + a * b)) by (unfold W; field; lra).
  pose proof (abs_mul_le a b _ _ (Rle_refl _) b_small) as one.
  pose proof (abs_mul_le a b _ _ a_small (Rle_refl _)) as other. apply abs_le_iff in one, other.
  eapply Rle_trans; [apply (abs_mul_le _ _ (16 / 9) (9 / 8 * (Rabs a + Rabs b)))|].
  all: rewrite ?abs_le_iff; lra.
Qed.

Section Clipped.
  Context {A : Type} (pop : list A) (p : A -> R) (law : is_law pop p).
  Variable radius : R.
  Hypothesis radius_in : 0 < radius <= 1.
  Local Notation E := (expect pop p).
  Local Notation cut := (clip (3 / radius)).
  Let weights := proj1 law.

  Definition typical (z : A -> R) : Prop :=
    E (fun a => z a ^ 2) <= (1 / 15) ^ 2 /\ Rabs (E z) <= radius / 15.
  Definition residue (t z : R) : R := (cut z - t) / (1 + t * cut z).
  Definition is_root (z : A -> R) (t : R) : Prop :=
    Rabs t <= radius / 12 /\ E (fun a => residue t (z a)) = 0.

  Lemma level_pos : 0 < 3 / radius.
  Proof. apply lt_div; lra. Qed.

  Lemma tilt_small t z :
    Rabs t <= radius / 12 -> Rabs (t * cut z) <= 1 / 4 /\ Rabs (t * cut z) <= radius / 12 * Rabs z.
  Proof.
    intros small. destruct (clip_small _ z level_pos). split; [|now apply abs_mul_le].
    replace (1 / 4) with (radius / 12 * (3 / radius)) by (field; lra). now apply abs_mul_le.
  Qed.

  Lemma tilt_range t z : Rabs t <= radius / 12 -> - (1 / 4) <= t * cut z <= 1 / 4.
  Proof. intros small. now apply abs_le_iff, tilt_small. Qed.

  (** * The eigenvector *)

  Lemma clipped_mean z : typical z -> Rabs (E (fun a => cut (z a))) <= radius / 14.
  Proof.
    intros [size mean]. pose proof (expect_abs_le _ _ weights _ _
      (fun a => clip_moves _ (z a) level_pos)) as moved. rewrite expect_sub, expect_scale in moved.
    replace (/ (4 * (3 / radius))) with (radius / 12) in moved by (field; lra).
    apply (Rmult_le_compat_l radius) in size; [|lra]. rewrite abs_le_iff in *. lra.
  Qed.

  Lemma residue_pulls_back z t :
    typical z -> Rabs t = radius / 12 -> t * E (fun a => residue t (z a)) < 0.
  Proof.
    intros mean%clipped_mean edge. rewrite <- expect_scale.
    apply Rle_lt_trans with (E (fun a => (1 + t ^ 2) * (t * cut (z a)) - t ^ 2)).
    - apply expect_le; [easy|]. intros a _. pose proof (tilt_range t (z a) ltac:(lra)).
      unfold residue. unfold Rdiv. rewrite <- Rmult_assoc. apply div_le; [lra|].
      pose proof (pow2_ge_0 (t * cut (z a))). pose proof (pow2_ge_0 (t ^ 2 * cut (z a))). lra.
    - rewrite expect_sub, expect_const, !expect_scale, <- (pow2_abs t), edge by easy.
      pose proof (abs_mul_le t _ _ _ (Req_le _ _ edge) mean) as [_ small]%abs_le_iff.
      apply (Rmult_le_compat_l _ _ _ (Rlt_le _ _ (one_plus_square (radius / 12)))) in small.
      assert (square : 0 < radius ^ 2 <= 1) by (clear - radius_in; nra).
      pose proof (Rmult_le_compat_l (radius ^ 2) _ _ ltac:(lra) (proj2 square)). lra.
  Qed.

  Lemma root_exists z : typical z -> exists t, is_root z t.
  Proof.
    intros usual. set (f t := \sum_(a <- pop) - p a * residue t (z a)).
    assert (opposite : forall t, f t = - E (fun a => residue t (z a))).
    { intros t. unfold f, expect. clear. induction pop; simpl; lra. }
    destruct (IVT_interv f (- (radius / 12)) (radius / 12)) as (t & small%abs_le_iff & zero).
    - intros t small%abs_le_iff. unfold f. generalize pop. intros l. induction l as [|a l IH].
      + now apply continuity_pt_const.
      + apply (continuity_pt_plus (fun t => - p a * residue t (z a))); [|exact IH].
        pose proof (tilt_range t (z a) small) as range. unfold residue. revert range.
        generalize (cut (z a)), (- p a). intros y c range. reg. lra.
    - lra.
    - pose proof (residue_pulls_back z (- (radius / 12)) usual) as sign.
      rewrite Rabs_Ropp, Rabs_pos_eq in sign by lra. specialize (sign eq_refl).
      rewrite opposite. nra.
    - pose proof (residue_pulls_back z (radius / 12) usual) as sign.
      rewrite Rabs_pos_eq in sign by lra. specialize (sign eq_refl). rewrite opposite. nra.
    - exists t. rewrite opposite in zero. split; [easy | lra].
  Qed.

  Lemma root_turns z t N :
    typical z -> is_root z t ->
    modulus (returned pop p (fun a => cut (z a)) N - cis (INR N * (2 * atan t))) <= 0.017.
  Proof.
    intros [size _] [small zero]. pose proof (fun a => tilt_range t (z a) small) as range.
    eapply Rle_trans;
      [apply walk_turns_exactly; [easy | intros a; specialize (range a); lra | easy]|].
    assert (shifted : E (fun a => (residue t (z a) - - t) ^ 2) <= E (fun a => 1.35 ^ 2 * z a ^ 2)).
    { apply expect_le; [easy|]. intros a _. specialize (range a).
      replace (_ - - t) with ((1 + t ^ 2) / (1 + t * cut (z a)) * cut (z a))
        by (unfold residue; field; lra).
      rewrite <- (pow2_abs (z a)), <- Rpow_mult_distr.
      apply pow2_le_abs, abs_mul_le; [|apply clip_small, level_pos].
      pose proof (pow2_ge_0 t). pose proof (pow2_le_abs t (1 / 12) ltac:(lra)).
      apply abs_le_iff. split; [apply le_div | apply div_le]; lra. }
    rewrite expect_about, zero, expect_scale in shifted by easy. pose proof (pow2_ge_0 t).
    unfold residue in shifted. lra.
  Qed.

  (** * The phases of two neighbours *)

  Variables (z z' x : A -> R) (t t' step s : R).
  Hypotheses (usual : typical z) (usual' : typical z') (root : is_root z t) (root' : is_root z' t').
  Hypothesis neighbours : forall a, z' a - z a = step * x a.
  Hypotheses (step_pos : 0 < step) (s_ge0 : 0 <= s) (x_size : E (fun a => x a ^ 2) <= s ^ 2).

  Let W a := / ((1 + t * cut (z a)) * (1 + t' * cut (z' a))).
  Let numerator := E (fun a => (cut (z' a) - cut (z a)) * W a).
  Let denominator := E (fun a => (1 + cut (z a) * cut (z' a)) * W a).
  (** The tangent of half the difference of the phases. *)
  Let tangent := (t' - t) / (1 + t * t').

  Lemma W_near a : 0 <= W a <= 16 / 9 /\ Rabs (W a - 1) <= radius / 6 * (Rabs (z a) + Rabs (z' a)).
  Proof.
    destruct (tilt_small t (z a) (proj1 root)) as [small ?].
    destruct (tilt_small t' (z' a) (proj1 root')) as [small' ?].
    destruct (reciprocal_near _ _ small small'). unfold W. lra.
  Qed.

  Lemma roots_product : 0 < 1 + t * t'.
  Proof.
    destruct root, root'.
    pose proof (abs_mul_le t t' (1 / 12) (1 / 12) ltac:(lra) ltac:(lra)) as small%abs_le_iff. lra.
  Qed.

  Lemma tangent_ratio : tangent * denominator = numerator.
  Proof.
    pose proof roots_product. unfold denominator. rewrite <- expect_scale.
    rewrite (expect_ext _ _ _ (fun a => (cut (z' a) - cut (z a)) * W a
      + / (1 + t * t') * (residue t (z a) - residue t' (z' a)))).
    - rewrite expect_add, expect_scale, expect_sub, (proj2 root), (proj2 root').
      fold numerator. ring.
    - intros a. pose proof (tilt_range t (z a) (proj1 root)).
      pose proof (tilt_range t' (z' a) (proj1 root')). unfold tangent, W, residue. field. lra.
  Qed.

  Lemma denominator_near : Rabs (denominator - 1) <= 0.0302.
  Proof.
    unfold denominator. rewrite <- (expect_const _ _ law 1) at 1. rewrite <- expect_sub.
    apply Rle_trans with (E (fun a => 1 / 90 + 2.14 * (z a ^ 2 + z' a ^ 2))).
    2: { rewrite expect_add, expect_const, expect_scale, expect_add by easy.
         destruct usual, usual'. lra. }
    apply expect_abs_le; [easy|]. intros a. destruct (W_near a) as [range near].
    assert (cross : Rabs (cut (z a) * cut (z' a) * W a) <= Rabs (z a) * Rabs (z' a) * (16 / 9)).
    { repeat apply abs_mul_le; try apply clip_small, level_pos. apply abs_le_iff. lra. }
    rewrite <- (pow2_abs (z a)), <- (pow2_abs (z' a)).
    generalize (Rabs_pos (z a)), (Rabs_pos (z' a)), near, cross.
    generalize (Rabs (z a)), (Rabs (z' a)). intros b b' b_ge0 b'_ge0. rewrite !abs_le_iff.
    pose proof (Rmult_le_compat_r (b + b') _ _ ltac:(lra) (proj2 radius_in)).
    generalize (pow2_ge_0 (b - b')), (pow2_ge_0 (b - 1 / 15)), (pow2_ge_0 (b' - 1 / 15)).
    generalize (pow2_ge_0 b), (pow2_ge_0 b'). lra.
  Qed.

  (** Where either end is clipped, |z| + |z'| is at least 3/R, and pays for the whole term. *)
  Lemma numerator_term a :
    Rabs ((cut (z' a) - cut (z a)) * W a - (z' a - z a))
    <= Rabs (z' a - z a) * (radius / 3 * (Rabs (z a) + Rabs (z' a))).
  Proof.
    destruct (W_near a) as [range near]. pose proof (Rabs_pos (W a - 1)).
    destruct (clip_difference _ (z a) (z' a) level_pos) as [-> | [large%div_le_inv between]];
      [| |lra].
    - replace (_ * W a - _) with ((z' a - z a) * (W a - 1)) by ring. apply abs_mul_le; lra.
    - apply Rle_trans with (Rabs (z' a - z a) * 1);
        [|apply Rmult_le_compat_l; [apply Rabs_pos | lra]].
      revert between range. generalize (cut (z' a) - cut (z a)), (z' a - z a), (W a). clear.
      intros gap whole factor between range. pose proof (abs_bounds whole). apply abs_le_iff.
      destruct between; nra.
  Qed.

  Lemma numerator_near : Rabs (numerator - step * E x) <= step * (2 / 45 * radius * s).
  Proof.
    assert (product : forall y, typical y -> E (fun a => Rabs (x a) * Rabs (y a)) <= s * (1 / 15)).
    { intros y [size _]. apply expect_product; try easy; [lra | |].
      all: now rewrite (expect_ext _ _ _ _ (fun a => pow2_abs _)). }
    unfold numerator. rewrite <- expect_scale, <- expect_sub. apply Rle_trans with
      (E (fun a => step * radius / 3 * (Rabs (x a) * Rabs (z a) + Rabs (x a) * Rabs (z' a)))).
    - apply expect_abs_le; [easy|]. intros a. pose proof (numerator_term a) as term.
      rewrite neighbours, Rabs_mult, (Rabs_pos_eq step) in term; lra.
    - rewrite expect_scale, expect_add.
      pose proof (Rmult_le_pos step radius ltac:(lra) ltac:(lra)) as scale.
      pose proof (Rmult_le_compat_l _ _ _ scale (product z usual)).
      pose proof (Rmult_le_compat_l _ _ _ scale (product z' usual')). lra.
  Qed.

  Definition distortion (s mu : R) : R := 0.046 * radius * s + 0.032 * Rabs mu.

  Theorem root_slope :
    Rabs (step * E x) <= 1 / 100 ->
    modulus (cis (2 * atan t') - cis (2 * atan t + 2 * (step * E x)))
    <= 2 * step * distortion s (E x).
  Proof.
    intros gentle. rewrite cis_add, <- !turn_cis.
    replace (turn t' - _)%C with (turn t * (turn tangent - cis (2 * (step * E x))))%C.
    2: { enough (turn t' = turn t * turn tangent)%C as -> by ring.
         pose proof roots_product as positive.
         pose proof (one_plus_square t). pose proof (one_plus_square t').
         pose proof (pow_lt _ 2 positive). pose proof (pow2_ge_0 (t' - t)).
         unfold tangent. parts; field; lra. }
    rewrite modulus_times, (turn_cis t), modulus_cis, Rmult_1_l.
    eapply Rle_trans; [apply turn_near|]. set (target := step * E x) in *.
    assert (apart : Rabs (tangent - target) * 0.9698
                    <= step * (2 / 45 * radius * s) + Rabs target * 0.0302).
    { pose proof denominator_near as near. pose proof numerator_near as top. fold target in top.
      pose proof (abs_mul_le target _ _ _ (Rle_refl _) near) as bottom. pose proof tangent_ratio.
      apply abs_le_iff in near, top, bottom.
      apply Rle_trans with (Rabs ((tangent - target) * denominator)); [|apply abs_le_iff; lra].
      rewrite Rabs_mult, (Rabs_pos_eq denominator) by lra.
      apply Rmult_le_compat_l; [apply Rabs_pos | lra]. }
    pose proof (Rabs_pos target) as target_ge0.
    pose proof (Rmult_le_compat_l _ _ _ target_ge0 (pow2_le _ _ (conj target_ge0 gentle))).
    assert (Rabs target = step * Rabs (E x))
      by (unfold target; rewrite Rabs_mult, Rabs_pos_eq; lra).
    assert (0 <= step * radius * s) by (repeat apply Rmult_le_pos; lra). unfold distortion. lra.
  Qed.
End Clipped.
