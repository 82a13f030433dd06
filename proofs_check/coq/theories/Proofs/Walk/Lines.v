(** A line of the vector estimator's grid, on which one coordinate t varies.

    - [dot_put]: along it, ⟨u, x⟩ is u_t x_t and a fixed rest.
    - [bad_lines_rare]: but for a chance of 1/20, the rest is small.
    - [good_line]: then the line is accepted, and reads coordinate t well. *)

From Coq Require Import FunctionalExtensionality.
From KMeans Require Export Proofs.Walk.Clipped Proofs.Walk.Readout Proofs.Walk.Experiments.

(** * Taking one coordinate out *)

(** The i-th index other than t. *)
Fixpoint skip (t i : nat) : nat :=
  match t, i with O, _ => S i | S _, O => O | S t, S i => S (skip t i) end.

Lemma sum_skip t :
  forall dim f, (t <= dim)%nat -> sum (seq 0 (S dim)) f = f t + \sum_(i < dim) f (skip t i).
Proof.
  induction t as [|t IH]; intros dim f t_le; rewrite sum_range_head; [easy|].
  destruct dim as [|dim]; [lia|]. rewrite IH, sum_range_head by lia. simpl. ring.
Qed.

Lemma nth_put t m : forall J, (t <= length J)%nat ->
  nth t (put t m J) O = m /\ forall i, nth (skip t i) (put t m J) O = nth i J O.
Proof.
  induction t as [|t IH]; [easy|]. intros [|j J] long; simpl in long; [lia|].
  destruct (IH J) as [here others]; [lia|]. split; [easy|]. intros [|i]; [easy | apply others].
Qed.

Lemma weight_put w t m J : weight w (put t m J) = w m * weight w J.
Proof.
  revert J. induction t as [|t IH]; [easy|]. intros [|j J]; [easy|].
  change (w j * weight w (put t m J) = w m * (w j * weight w J)). rewrite IH. ring.
Qed.

Definition point (M : nat) (J : list nat) : vec := fun t => axis_place M (nth t J O).
Definition without (t : nat) (x : vec) : vec := fun i => x (skip t i).

Lemma dot_put M t m J x :
  (t <= length J)%nat ->
  dot (S (length J)) (point M (put t m J)) x
  = axis_place M m * x t + dot (length J) (point M J) (without t x).
Proof.
  intros long. destruct (nth_put t m J long) as [here others]. unfold dot, point.
  rewrite (sum_skip t), here by easy. f_equal. apply sum_ext. intros i _. now rewrite others.
Qed.

Lemma norm2_without dim t x : (t <= dim)%nat -> norm2 (S dim) x = x t ^ 2 + norm2 dim (without t x).
Proof. apply (sum_skip t dim (fun i => x i ^ 2)). Qed.

Lemma point_moments M dim :
  32 <= INR M -> forall c x,
  Ex_law (seq 0 M) (axis_chance M) dim (fun J => (c + dot dim (point M J) x) ^ 2)
  = c ^ 2 + axis_variance M * norm2 dim x.
Proof.
  intros wide. induction dim as [|dim IH]; intros c x.
  - rewrite Ex_law_0. unfold dot, norm2. simpl. ring.
  - rewrite Ex_law_S, (norm2_without dim 0) by lia. transitivity (expect (seq 0 M) (axis_chance M)
      (fun m => (c + axis_place M m * x O) ^ 2 + axis_variance M * norm2 dim (without 0 x))).
    + apply expect_ext. intros m. rewrite <- IH. apply Ex_law_ext. intros J <- _.
      change (m :: J) with (put 0 m J). rewrite dot_put by lia. ring.
    + rewrite expect_add, axis_moments, expect_const by auto using axis_law. ring.
Qed.

Lemma finite_choice (Q : nat -> R -> Prop) top :
  (forall m, (m <= top)%nat -> exists t, Q m t) -> exists f, forall m, (m <= top)%nat -> Q m (f m).
Proof.
  induction top as [|top IH]; intros each.
  - destruct (each O) as [t holds]; [easy|]. exists (fun _ => t). now intros m ->%Nat.le_0_r.
  - destruct IH as [f earlier]; [auto|]. destruct (each (S top)) as [t last]; [easy|].
    exists (fun m => if m =? S top then t else f m). intros m m_le.
    destruct (Nat.eqb_spec m (S top)) as [-> | other]; [easy | apply earlier; lia].
Qed.

Lemma root_ge1 dim : (0 < dim)%nat -> 1 <= sqrt (INR dim).
Proof. intros large%INR_ge1. apply le_sqrt. lra. Qed.

(** * The lines of a shot in [S others] dimensions *)

Section Lines.
  Context {A : Type} (pop : list A) (p : A -> R) (law : is_law pop p).
  Variables (others M : nat) (x : A -> vec) (radius : R).
  Local Notation dim := (S others).
  Local Notation E := (expect pop p).
  Local Notation mu := (mean_vector pop p x).
  Local Notation N := (vector_steps dim radius).
  Hypothesis fine : 32 * sqrt (INR dim) <= INR M.
  Hypothesis radius_in : 0 < radius <= 1.
  Hypothesis x_size : E (fun a => norm2 dim (x a)) <= 1.
  Hypothesis mu_size : norm2 dim mu <= radius ^ 2.
  Let weights := proj1 law.
  Let root_large := root_ge1 dim (Nat.lt_0_succ _).

  Lemma wide : 32 <= INR M.
  Proof. lra. Qed.

  Definition spread (t : nat) : R := sqrt (E (fun a => x a t ^ 2)).
  Definition wobble (t : nat) : R := distortion radius (spread t) (mu t).
  Definition blur (t : nat) : R := sqrt ((radius / (8 * sqrt (INR dim))) ^ 2 + wobble t ^ 2).

  Lemma spread_sq t : spread t ^ 2 = E (fun a => x a t ^ 2).
  Proof. apply pow2_sqrt, expect_ge0; auto using pow2_ge_0. Qed.

  Lemma blur_sq t : blur t ^ 2 = (radius / (8 * sqrt (INR dim))) ^ 2 + wobble t ^ 2.
  Proof. apply pow2_sqrt, Rplus_le_le_0_compat; apply pow2_ge_0. Qed.

  Lemma blur_small : norm2 dim blur <= (0.1474 * radius) ^ 2.
  Proof.
    eapply Rle_trans.
    - apply sum_le with (g := fun t => (radius / (8 * sqrt (INR dim))) ^ 2
        + 0.078 * (0.046 * radius ^ 2 * E (fun a => x a t ^ 2) + 0.032 * mu t ^ 2)).
      intros t _. rewrite blur_sq, <- spread_sq, <- (pow2_abs (mu t)). unfold wobble, distortion.
      pose proof (pow2_ge_0 (radius * spread t - Rabs (mu t))). lra.
    - rewrite sum_add, sum_const, sum_scale, sum_add, !sum_scale, <- expect_sum, size_seq.
      replace (INR dim * _) with (radius ^ 2 / 64).
      2: { rewrite <- (pow2_sqrt (INR dim)) at 1 by apply pos_INR. field. lra. }
      pose proof (Rmult_le_compat_l _ _ _ (pow2_ge_0 radius) x_size). pose proof (pow2_ge_0 radius).
      unfold norm2 in *. lra.
  Qed.

  Variable t : nat.
  Hypothesis t_le : (t <= others)%nat.

  Lemma one_coordinate y : y t ^ 2 <= norm2 dim y /\ norm2 others (without t y) <= norm2 dim y.
  Proof.
    rewrite (norm2_without _ t) by easy. pose proof (pow2_ge_0 (y t)).
    pose proof (norm2_ge0 others (without t y)). lra.
  Qed.

  Lemma coordinate_small : E (fun a => x a t ^ 2) <= 1 /\ Rabs (mu t) <= radius.
  Proof.
    split; [|apply abs_le_pow2; [|destruct (one_coordinate mu)]; lra].
    eapply Rle_trans; [|exact x_size]. apply expect_le; [easy|]. intros a _. apply one_coordinate.
  Qed.

  Definition rest (J : list nat) (a : A) : R := dot others (point M J) (without t (x a)).
  Definition good (J : list nat) : Prop :=
    E (fun a => rest J a ^ 2) <= (7 / 3) ^ 2 /\ (E (rest J) / radius) ^ 2 <= (7 / 3) ^ 2.

  (** Markov's inequality, twice. *)
  Lemma bad_lines_rare : Pr_law (seq 0 M) (axis_chance M) others (fun J => ~ good J) <= 1 / 20.
  Proof.
    set (over_lines := Ex_law (seq 0 M) (axis_chance M) others).
    destruct (axis_variance_le M wide) as [variance_ge0 variance_le].
    assert (moment : forall y, over_lines (fun J => dot others (point M J) (without t y) ^ 2)
                               <= 0.132 * norm2 dim y).
    { intros y. unfold over_lines.
      rewrite (Ex_law_ext _ _ _ _ (fun J => (0 + dot others (point M J) (without t y)) ^ 2))
        by (intros; ring). rewrite point_moments, pow_i, Rplus_0_l by auto using wide.
      apply Rmult_le_compat; [easy | apply norm2_ge0 | easy | apply one_coordinate]. }
    assert (sizes : over_lines (fun J => E (fun a => rest J a ^ 2)) <= 0.132).
    { apply Rle_trans with (E (fun a => 0.132 * norm2 dim (x a))); [|rewrite expect_scale; lra].
      unfold over_lines, expect. rewrite Ex_law_sum. apply sum_le. intros a a_in.
      rewrite Ex_law_scale. apply Rmult_le_compat_l; [auto | apply moment]. }
    assert (means : over_lines (fun J => (E (rest J) / radius) ^ 2) <= 0.132).
    { unfold over_lines. rewrite (Ex_law_ext _ _ _ _
        (fun J => dot others (point M J) (without t mu) ^ 2 / radius ^ 2)).
      - unfold Rdiv at 1. erewrite Ex_law_ext, Ex_law_scale by (intros; apply Rmult_comm).
        rewrite Rmult_comm. apply div_le; [apply pow_lt; lra|]. specialize (moment mu).
        unfold over_lines in moment. lra.
      - intros J _ _. unfold rest, dot. rewrite expect_sum.
        erewrite sum_ext by (intros; apply expect_scale). unfold without, mean_vector. field. lra. }
    eapply Rle_trans; [apply (markov_law _ _ (axis_law M wide) _ _
      (fun J => E (fun a => rest J a ^ 2) + (E (rest J) / radius) ^ 2) ((7 / 3) ^ 2)); [lra | |]|].
    3: { rewrite Ex_law_add. fold over_lines. lra. }
    all: intros J _ _; unfold good; pose proof (pow2_ge_0 (E (rest J) / radius));
      pose proof (expect_ge0 _ _ weights _ (fun a => pow2_ge_0 (rest J a))); lra.
  Qed.

  Definition along (J : list nat) (m : nat) (a : A) : R := (axis_place M m * x a t + rest J a) / 50.

  Lemma along_typical J m : good J -> (m <= M)%nat -> typical pop p radius (along J m).
  Proof.
    intros [size mean] m_le%le_INR. destruct coordinate_small as [x_small mu_small].
    assert (place : Rabs (axis_place M m) <= 1).
    { pose proof (pos_INR m). apply abs_le_iff. unfold axis_place.
      enough (0 <= 2 * INR m / INR M <= 2) by lra. split; [apply le_div | apply div_le]; lra. }
    split.
    - apply Rle_trans with (E (fun a => / 750 * x a t ^ 2 + / 1750 * rest J a ^ 2)).
      + apply expect_le; [easy|]. intros a _. unfold along.
        pose proof (Rmult_le_compat_r _ _ _ (pow2_ge_0 (x a t)) (pow2_le_abs _ _ place)).
        pose proof (pow2_ge_0 (7 * axis_place M m * x a t - 3 * rest J a)). lra.
      + rewrite expect_add, !expect_scale. lra.
    - rewrite (expect_ext _ _ _ (fun a => / 50 * (axis_place M m * x a t + rest J a)))
        by (intros; unfold along; lra).
      rewrite expect_scale, expect_add, expect_scale.
      pose proof (abs_mul_le _ _ _ _ place mu_small) as own.
      apply abs_le_pow2 in mean; [|lra].
      apply abs_le_iff in mean as [low%le_div_inv high%div_le_inv]; try lra.
      unfold mean_vector in own. rewrite abs_le_iff in *. lra.
  Qed.

  Definition line (J : list nat) : nat -> complex :=
    fourier M (fun m =>
      real (axis_window M m) * returned pop p (fun a => clip (3 / radius) (along J m a)) N)%C.
  Definition misreads (b : nat) : Prop := Rabs (25 * PI * signed M b / INR N - mu t) > 3.3 * blur t.

  (** The phase gained between neighbours, for each unit of the mean. *)
  Let gain := 2 * INR N / (25 * INR M).

  Lemma gain_range :
    0 < INR N /\ 0 < gain /\ gain * radius <= 0.788 /\
    PI / INR M <= gain * (radius / (8 * sqrt (INR dim))).
  Proof.
    pose proof PI_bounds as pi. set (root := sqrt (INR dim)) in *.
    assert (turns : 314 * root <= 100 * PI * root <= 314.16 * root) by (clear - pi root_large; nra).
    destruct (ceiling_bounds (100 * PI * root / radius)) as [long short]; [apply div_ge0; lra|].
    change (ceiling _) with N in long, short. apply div_le_inv in long; [|lra].
    assert (short' : (INR N - 1) * radius <= 100 * PI * root) by (apply le_div_inv; lra).
    assert (N_pos : 0 < INR N) by (apply Rmult_lt_reg_r with radius; lra).
    unfold gain. repeat split; [easy | apply lt_div; lra | |].
    - apply Rle_trans with (2 * INR N * radius / (25 * INR M)); [|apply div_le]; lra.
    - apply div_le; [lra|].
      replace (_ * INR M) with (INR N * radius / (100 * root)) by (field; lra).
      apply le_div; lra.
  Qed.

  Lemma line_phases J :
    good J ->
    exists theta,
    (forall m, (m < M)%nat ->
     modulus (returned pop p (fun a => clip (3 / radius) (along J m a)) N - cis (theta m))
     <= 0.017) /\
    (forall m, (m < M)%nat ->
     modulus (cis (theta (S m)) - cis (theta m + gain * mu t)) <= gain * wobble t).
  Proof.
    intros fine_line. pose proof (fun m => along_typical J m fine_line) as usual.
    destruct (finite_choice (fun m => is_root pop p radius (along J m)) M) as [root is].
    { intros m m_le. apply root_exists; auto. }
    exists (fun m => INR N * (2 * atan (root m))). split; intros m m_lt.
    - apply root_turns; auto with arith.
    - set (step := 1 / (25 * INR M)).
      assert (step_in : 0 < step <= 1 / 100) by (split; [apply lt_div | apply div_le]; lra).
      replace gain with (INR N * (2 * step)) by (unfold gain, step; lra).
      replace (_ + _ * mu t) with (INR N * (2 * atan (root m) + 2 * (step * mu t))) by ring.
      eapply Rle_trans; [apply chord_times|]. rewrite (Rmult_assoc (INR N)).
      apply Rmult_le_compat_l; [apply pos_INR|].
      apply (root_slope pop p law radius radius_in (along J m) (along J (S m)) (fun a => x a t));
        auto with arith; try easy.
      + intros a. unfold along, axis_place, step. rewrite S_INR. field. lra.
      + apply sqrt_pos.
      + rewrite spread_sq. lra.
      + rewrite <- (Rmult_1_r (1 / 100)). destruct coordinate_small.
        apply abs_mul_le; [apply abs_le_iff | fold (mu t)]; lra.
  Qed.

  Theorem good_line J :
    good J ->
    0.983 ^ 2 <= mass (seq 0 M) (line J) /\
    \sum_(b < M) ind (misreads b) * abs2 (line J b) <= (1 / 3 + 0.017) ^ 2.
  Proof.
    intros (theta & near & steady)%line_phases.
    destruct gain_range as (N_pos & gain_pos & gentle & sharp).
    assert (blur_in : 0 < blur t <= 0.1474 * radius).
    { split; [|apply pow2_le_inv; [|pose proof blur_small; destruct (one_coordinate blur)]; lra].
      apply sqrt_lt_R0, Rplus_lt_le_0_compat; [apply pow_lt, lt_div; lra | apply pow2_ge_0]. }
    destruct (readout M wide theta (gain * mu t) (gain * wobble t) (gain * blur t) steady)
      with (4 := near) as [accepted hits].
    - clear - blur_in gain_pos gentle. nra.
    - rewrite (Rpow_mult_distr gain (blur t)), blur_sq. pose proof PI_RGT_0.
      pose proof (pow2_le _ _ (conj (div_ge0 PI (INR M) ltac:(lra) ltac:(lra)) sharp)). lra.
    - eapply Rle_trans;
        [apply (abs_mul_le _ _ gain radius); [apply abs_le_iff | apply coordinate_small]|]; lra.
    - split; [exact accepted|]. eapply Rle_trans; [|exact hits]. apply sum_le. intros b _.
      apply Rmult_le_compat_r; [apply abs2_ge0|]. apply ind_le.
      intros far%(Rmult_lt_compat_l gain); [|easy].
      replace (_ - gain * mu t) with (gain * (25 * PI * signed M b / INR N - mu t))
        by (unfold gain; field; lra).
      rewrite Rabs_mult, (Rabs_pos_eq gain); lra.
  Qed.

  (** The law of reading t is a mixture of the lines' laws. *)
  Lemma by_lines (h : nat -> R) :
    \sum_(B <- grid M dim) h (nth t B O) * abs2 (vector_shot pop p dim M x radius B)
    = Ex_law (seq 0 M) (axis_chance M) others (fun J => \sum_(b < M) h b * abs2 (line J b)).
  Proof.
    unfold vector_shot. rewrite marginal by (easy || lra). apply sum_ext.
    intros J [long _]%in_batches. rewrite <- sum_scale. apply sum_ext. intros b _.
    replace (weight (axis_chance M) J) with (abs2 (real (weight (axis_window M) J))).
    2: { rewrite abs2_real. clear. induction J as [|j J IH]; cbn [weight fold_right]; [ring|].
         unfold weight in IH. rewrite <- IH. apply Rpow_mult_distr. }
    transitivity (h b * abs2 (real (weight (axis_window M) J) * line J b));
      [|rewrite abs2_product; ring].
    unfold line. rewrite <- fourier_scale. do 2 f_equal. apply fourier_ext. intros m.
    rewrite weight_put.
    replace (fun a => clip _ (dot _ _ _ / 50)) with (fun a => clip (3 / radius) (along J m a)).
    - parts; ring.
    - extensionality a. unfold along, rest. rewrite <- long, <- dot_put by lia. reflexivity.
  Qed.

  Theorem coordinate_read :
    let amplitude := vector_shot pop p dim M x radius in
    0.95 * 0.983 ^ 2 <= mass (grid M dim) amplitude /\
    \sum_(B <- grid M dim) ind (misreads (nth t B O)) * abs2 (amplitude B)
    <= 1 / 20 + (1 / 3 + 0.017) ^ 2.
  Proof.
    cbv zeta. pose proof (axis_law M wide) as lines. pose proof bad_lines_rare as rare.
    unfold Pr_law in rare.
    split.
    - unfold mass. rewrite <- (Rmult_1_l (sum _ _)), <- sum_scale, (by_lines (fun _ => 1)).
      eapply Rle_trans;
        [|apply (Ex_law_le _ _ lines _ (fun J => 0.983 ^ 2 * (1 - ind (~ good J))))].
      + rewrite Ex_law_scale, Ex_law_sub, Ex_law_const by easy. lra.
      + intros J _ _. rewrite sum_scale, ind_not.
        pose proof (sum_ge0 (seq 0 M) _ (fun b _ => abs2_ge0 (line J b))).
        case_ind (good J) as fine_line; [apply good_line in fine_line; unfold mass in fine_line|];
          lra.
    - rewrite (by_lines (fun b => ind (misreads b))).
      eapply Rle_trans;
        [apply (Ex_law_le _ _ lines _ _ (fun J => ind (~ good J) + (1 / 3 + 0.017) ^ 2))|].
      + intros J _ _. rewrite ind_not.
        case_ind (good J) as fine_line; [apply good_line in fine_line; lra|].
        assert (whole : mass (seq 0 M) (line J) <= 1 ^ 2).
        { apply (windowed_mass M wide). intros m _. now apply returned_le1. }
        rewrite (mass_split _ _ misreads) in whole.
        pose proof (expect_ge0 (seq 0 M) (fun b => ind (~ misreads b)) (fun b _ => ind_ge0 _) _
          (fun b => abs2_ge0 (line J b))) as hits. unfold expect in hits. lra.
      + rewrite Ex_law_add, Ex_law_const by easy. lra.
  Qed.
End Lines.
