(** The window of eight points, read out with no error in the walk.

    - [ideal_reading]: outcome b has chance [lobe] (t - b)² / 8, where t = ξ/π.
    - [lobe_floor_le]: a polynomial with rational coefficients lies below [lobe].
    - [window_hits]: for every real ξ in [-8, 8], the reading is within 4 with chance 0.9859. *)

From Coq Require Import Machin.
From KMeans Require Export Proofs.Walk.Fourier.

(** * Constants *)

Lemma PI_bounds : 3.14159 <= PI <= 3.1416.
Proof.
  generalize (PI_2_3_7_ineq 2). unfold tg_alt, PI_2_3_7_tg, Ratan_seq. simpl. lra.
Qed.

Lemma half_angle x low high :
  0 <= x <= PI / 2 -> 0 <= high -> 2 * low ^ 2 - 1 <= cos (2 * x) <= 2 * high ^ 2 - 1 ->
  low <= cos x <= high.
Proof.
  intros acute high_ge0. rewrite cos_2a_cos. pose proof (cos_ge_0 x ltac:(lra) ltac:(lra)).
  split; apply pow2_le_inv; lra.
Qed.

Definition tap (j : R) : R := cos (j * PI / 16).

Lemma tap_double j : cos (2 * (j * PI / 16)) = tap (2 * j).
Proof. unfold tap. f_equal. field. Qed.

Lemma tap_mirror j : tap j = - tap (16 - j).
Proof. unfold tap. rewrite <- Rtrigo_facts.cos_pi_minus. f_equal. field. Qed.

Lemma tap_between j j2 low high :
  0 <= j <= 8 -> j2 = 2 * j -> 0 <= high -> 2 * low ^ 2 - 1 <= tap j2 <= 2 * high ^ 2 - 1 ->
  low <= tap j <= high.
Proof.
  intros acute -> high_ge0. rewrite <- tap_double. apply half_angle; [|easy].
  pose proof PI_RGT_0. nra.
Qed.

Lemma taps :
  0.980785 <= tap 1 <= 0.980786 /\ 0.831469 <= tap 3 <= 0.831470 /\
  0.555570 <= tap 5 <= 0.555571 /\ 0.195090 <= tap 7 <= 0.195091.
Proof.
  assert (mirror : forall i j, i = 16 - j -> tap j = - tap i) by (intros i j ->; apply tap_mirror).
  pose proof (mirror 8 8 ltac:(lra)). pose proof (mirror 4 12 ltac:(lra)).
  pose proof (mirror 2 14 ltac:(lra)). pose proof (mirror 6 10 ltac:(lra)).
  assert (0.70710678 <= tap 4 <= 0.70710679) by (apply (tap_between 4 8); lra).
  assert (0.92387953 <= tap 2 <= 0.92387954) by (apply (tap_between 2 4); lra).
  assert (0.38268342 <= tap 6 <= 0.38268344) by (apply (tap_between 6 12); lra).
  split; [|split; [|split]].
  - apply (tap_between 1 2); lra.
  - apply (tap_between 3 6); lra.
  - apply (tap_between 5 10); lra.
  - apply (tap_between 7 14); lra.
Qed.

(** A sum over the window, of a function of 8u. *)
Lemma window_sum (f : R -> R -> R) :
  \sum_(m < 8) f (window m) (place m)
  = \sum_(j <- [1; 3; 5; 7]) (f (tap j / 2) (j / 8) + f (tap j / 2) (- (j / 8))).
Proof.
  assert (places : map place (seq 0 8)
                   = [- (7 / 8); - (5 / 8); - (3 / 8); - (1 / 8); 1 / 8; 3 / 8; 5 / 8; 7 / 8]).
  { unfold place. simpl. repeat (apply f_equal2; [lra|]). easy. }
  assert (right : forall j, cos (PI * (j / 8) / 2) = tap j) by (intros; apply (f_equal cos); field).
  assert (left : forall j, cos (PI * - (j / 8) / 2) = tap j).
  { intros j. rewrite <- cos_neg. apply (f_equal cos). field. }
  unfold window. rewrite <- (sum_map place _ (fun u => f (cos (PI * u / 2) / 2) u)), places.
  cbn [sum]. rewrite !left, !right. ring.
Qed.

Lemma window_unit : \sum_(m < 8) window m ^ 2 = 1.
Proof.
  assert (pair : forall i j, i = 8 - j -> tap i ^ 2 + tap j ^ 2 = 1).
  { intros i j ->. unfold tap. rewrite <- (sin2_cos2 (j * PI / 16)), !Rsqr_pow2, <- cos_shift.
    do 3 f_equal. field. }
  rewrite (window_sum (fun w _ => w ^ 2)). cbn [sum].
  pose proof (pair 1 7 ltac:(lra)). pose proof (pair 3 5 ltac:(lra)). lra.
Qed.

(** * The ideal reading *)

Definition ideal (xi : R) (m : nat) : complex := real (window m) * cis (place m * xi).
Definition lobe (t : R) : R := \sum_(j <- [1; 3; 5; 7]) tap j * cos (j / 8 * (PI * t)).

Lemma ideal_reading t b : abs2 (fourier 8 (ideal (PI * t)) b) = lobe (t - signed 8 b) ^ 2 / 8.
Proof.
  assert (eight : INR 8 = 8) by (simpl; lra). set (x := PI * (t - signed 8 b)). unfold fourier.
  rewrite (csum_ext _ _ (fun m => cis (- (7 * PI * signed 8 b / 8)) * ideal x m)%C).
  - rewrite csum_scale, !abs2_product, abs2_cis, abs2_real, eight, pow_inv, pow2_sqrt by lra.
    unfold ideal. expand.
    rewrite (window_sum (fun w u => w * cos (u * x) - 0 * sin (u * x))).
    rewrite (window_sum (fun w u => w * sin (u * x) + 0 * cos (u * x))).
    unfold lobe. fold x. cbn [sum]. rewrite !Ropp_mult_distr_l_reverse, !cos_neg, !sin_neg. field.
  - intros m _. unfold ideal.
    assert (gather : forall a w c, (cis a * (w * cis c) = w * cis (a + c))%C).
    { intros. rewrite cis_add. ring. }
    rewrite !gather, eight. f_equal. unfold x, signed, place.
    destruct (_ <? _); [|rewrite <- (cis_period _ m)]; f_equal; rewrite ?eight; field.
Qed.

(** * A polynomial below it *)

(** From cos y = 1 - 2 sin²(y/2), and three terms of the sine's series. *)
Definition cos_floor (y : R) : R := 1 - 2 * (y / 2 - y ^ 3 / 48 + y ^ 5 / 3840) ^ 2.

Lemma cos_floor_le y : -6 <= y <= 6 -> cos_floor y <= cos y.
Proof.
  assert (right : forall y, 0 <= y <= 6 -> cos_floor y <= cos y).
  { clear y. intros y range. pose proof PI_bounds.
    destruct (pre_sin_bound (y / 2) 0) as [_ series]; [lra | lra |].
    assert (small : 0 <= sin (y / 2) <= y / 2 - y ^ 3 / 48 + y ^ 5 / 3840).
    { split; [apply sin_ge_0; lra|]. revert series. unfold sin_approx, sin_term.
      cbn [sum_f_R0 Nat.mul Nat.add]. rewrite !INR_IZR_INZ. simpl. lra. }
    apply pow2_le in small. replace y with (2 * (y / 2)) at 2 by field.
    rewrite cos_2a_sin. unfold cos_floor. lra. }
  intros range. destruct (Rle_dec 0 y); [apply right; lra|].
  rewrite <- cos_neg. eapply Rle_trans; [|apply right; lra]. unfold cos_floor. lra.
Qed.

Lemma cos_apart x y : Rabs (cos x - cos y) <= Rabs (x - y).
Proof.
  eapply Rle_trans; [|apply chord_le]. apply le_sqrt. rewrite pow2_abs. expand.
  pose proof (pow2_ge_0 (sin x - sin y)). lra.
Qed.

Lemma term_floor w w0 u t :
  0 <= w0 <= 1 -> w0 <= w <= w0 + 0.000001 -> 0 <= u <= 1 -> -1.3 <= t <= 1.3 ->
  w0 * cos_floor (u * (3.141595 * t)) - 0.000008 <= w * cos (u * (PI * t)).
Proof.
  intros w0_in w_near u_in t_in. assert (ut : Rabs (u * t) <= 1 * 1.3).
  { apply abs_mul_le; apply abs_le_iff; lra. }
  assert (angle : Rabs ((PI - 3.141595) * (u * t)) <= 0.000005 * (1 * 1.3)).
  { pose proof PI_bounds. apply abs_mul_le; [apply abs_le_iff; lra | easy]. }
  assert (near : Rabs (cos (u * (PI * t)) - cos (u * (3.141595 * t))) <= 0.000007).
  { eapply Rle_trans; [apply cos_apart|]. rewrite abs_le_iff in *. lra. }
  rewrite abs_le_iff in *. pose proof (cos_floor_le (u * (3.141595 * t)) ltac:(lra)) as below.
  pose proof (COS_bound (u * (PI * t))) as bounded. clear ut angle u_in t_in.
  assert (0 <= w0 * (cos (u * (PI * t)) - cos_floor (u * (3.141595 * t)) + 0.000007))
    by (apply Rmult_le_pos; lra).
  assert (0 <= (w - w0) * (cos (u * (PI * t)) + 1)) by (apply Rmult_le_pos; lra). lra.
Qed.

(** It nearly touches [lobe] at the two outcomes that matter most, t² = 1/13 and t² = 1/2. *)
Definition lobe_floor (t : R) : R :=
  (256285 - 245998 * t ^ 2 + 86945 * t ^ 4 - 14581 * t ^ 6) / 100000.

Lemma lobe_floor_le t : -1.3 <= t <= 1.3 -> lobe_floor t <= lobe t.
Proof.
  intros t_in. destruct taps as (tap1 & tap3 & tap5 & tap7).
  pose proof (term_floor (tap 1) 0.980785 (1 / 8) t ltac:(lra) ltac:(lra) ltac:(lra) t_in).
  pose proof (term_floor (tap 3) 0.831469 (3 / 8) t ltac:(lra) ltac:(lra) ltac:(lra) t_in).
  pose proof (term_floor (tap 5) 0.555570 (5 / 8) t ltac:(lra) ltac:(lra) ltac:(lra) t_in).
  pose proof (term_floor (tap 7) 0.195090 (7 / 8) t ltac:(lra) ltac:(lra) ltac:(lra) t_in).
  pose proof (pow2_ge_0 t). pose proof (pow2_ge_0 (t ^ 2)). pose proof (pow2_ge_0 (t ^ 3)).
  pose proof (pow2_ge_0 ((13 * t ^ 2 - 1) * (2 * t ^ 2 - 1))) as touching.
  pose proof (Rmult_le_pos _ (2 - t ^ 2) touching ltac:(clear - t_in; nra)).
  unfold lobe, lobe_floor, cos_floor in *. cbn [sum]. lra.
Qed.

(** A polynomial of degree n in s is positive on [0, top] if it is a positive combination of the
    products s^i (top - s)^(n - i). This lists them, for [lra] to find the combination. *)
Lemma product_ge0 s top i j : 0 <= s <= top -> 0 <= s ^ i * (top - s) ^ j.
Proof. intros range. apply Rmult_le_pos; apply pow_le; lra. Qed.

Ltac products range i j :=
  generalize (product_ge0 _ _ i j range);
  lazymatch i with O => idtac | S ?less => products range less (S j) end.

(** The chance of the outcome at distance t, if that outcome is a hit. 1.2732 is below 4/π. *)
Definition hit (t : R) : R := ind (-1.2732 <= t <= 1.2732) * (lobe t ^ 2 / 8).

Lemma hit_ge0 t : 0 <= hit t.
Proof. apply Rmult_le_pos; [apply ind_ge0|]. pose proof (pow2_ge_0 (lobe t)). lra. Qed.

Lemma hit_floor t : -1.2732 <= t <= 1.2732 -> lobe_floor t ^ 2 / 8 <= hit t.
Proof.
  intros t_in. unfold hit. rewrite ind_true by easy.
  enough (lobe_floor t ^ 2 <= lobe t ^ 2) by lra. apply pow2_le. split; [|apply lobe_floor_le; lra].
  assert (range : 0 <= 3 * t ^ 2 <= 5) by nra. products range 3%nat O. unfold lobe_floor. lra.
Qed.

Lemma two_hits t : 0.2732 <= t <= 0.7268 -> 0.9859 <= hit t + hit (t - 1).
Proof.
  intros t_in. eapply Rle_trans; [|apply Rplus_le_compat; apply hit_floor; lra].
  set (z := t - 1 / 2). assert (z_in : -0.2268 <= z <= 0.2268) by (unfold z; lra).
  replace t with (z + 1 / 2) by (unfold z; ring). clearbody z.
  assert (range : 0 <= 136 * z ^ 2 <= 7) by nra.
  products range 6%nat O. unfold lobe_floor. lra.
Qed.

Lemma three_hits t : -0.2732 <= t <= 0.2732 -> 0.9859 <= hit (t + 1) + hit t + hit (t - 1).
Proof.
  intros t_in. eapply Rle_trans; [|repeat apply Rplus_le_compat; apply hit_floor; lra].
  assert (range : 0 <= 13 * t ^ 2 <= 1) by nra. products range 6%nat O. unfold lobe_floor. lra.
Qed.

Lemma signed_sum f : \sum_(b < 8) f (signed 8 b) = sum [-4; -3; -2; -1; 0; 1; 2; 3] f.
Proof.
  rewrite <- sum_map. replace (map _ _) with [0; 1; 2; 3; -4; -3; -2; -1]; [simpl; ring|].
  unfold signed. simpl. repeat (apply f_equal2; [lra|]). easy.
Qed.

(** Between any two outcomes, those two or their neighbours carry the chance. *)
Lemma all_hits t : -2.7 <= t <= 2.7 -> 0.9859 <= \sum_(b < 8) hit (t - signed 8 b).
Proof.
  intros t_in. rewrite (signed_sum (fun b => hit (t - b))). cbn [sum].
  set (h (b : Z) := hit (t - IZR b)).
  assert (two : forall b, 0.2732 <= t - IZR b <= 0.7268 -> 0.9859 <= h b + h (b + 1)%Z).
  { intros b near%two_hits. unfold h. rewrite plus_IZR.
    now replace (t - (IZR b + 1)) with (t - IZR b - 1) by ring. }
  assert (three : forall b, -0.2732 <= t - IZR b <= 0.2732 ->
                  0.9859 <= h (b - 1)%Z + h b + h (b + 1)%Z).
  { intros b near%three_hits. unfold h. rewrite plus_IZR, minus_IZR.
    replace (t - (IZR b + 1)) with (t - IZR b - 1) by ring.
    now replace (t - (IZR b - 1)) with (t - IZR b + 1) by ring. }
  destruct (archimed (t + 0.2732)) as [above below]. set (b := (up (t + 0.2732) - 1)%Z).
  assert (near : -0.2732 <= t - IZR b <= 0.7268) by (unfold b; rewrite minus_IZR; lra).
  assert (-4 < b < 3)%Z by (split; apply lt_IZR; lra).
  assert (enough : 0.9859 <= h (b - 1)%Z + h b + h (b + 1)%Z).
  { pose proof (hit_ge0 _ : 0 <= h (b - 1)%Z).
    destruct (Rle_dec (t - IZR b) 0.2732); [apply three | specialize (two b)]; lra. }
  pose proof (fun b => hit_ge0 _ : 0 <= h b) as h_ge0.
  generalize (h_ge0 (-4)%Z), (h_ge0 (-3)%Z), (h_ge0 (-2)%Z), (h_ge0 (-1)%Z).
  generalize (h_ge0 0%Z), (h_ge0 1%Z), (h_ge0 2%Z), (h_ge0 3%Z). revert enough.
  assert (b = -3 \/ b = -2 \/ b = -1 \/ b = 0 \/ b = 1 \/ b = 2)%Z
    as [-> | [-> | [-> | [-> | [-> | ->]]]]] by lia; clear; unfold h; simpl; lra.
Qed.

Theorem window_hits xi :
  Rabs xi <= 8 ->
  0.9859 <= \sum_(b < 8) ind (~ Rabs (PI * signed 8 b - xi) > 4) * abs2 (fourier 8 (ideal xi) b).
Proof.
  pose proof PI_bounds as pi. replace xi with (PI * (xi / PI)) by (field; lra).
  generalize (xi / PI). intros t range%abs_le_iff.
  eapply Rle_trans; [apply (all_hits t); nra|]. apply sum_le. intros b _. rewrite ideal_reading.
  apply Rmult_le_compat_r; [pose proof (pow2_ge_0 (lobe (t - signed 8 b))); lra|].
  apply ind_le. intros near. apply Rle_not_gt, abs_le_iff. clear range. nra.
Qed.
