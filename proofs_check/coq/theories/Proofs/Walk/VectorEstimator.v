(** The vector estimator: [vector_shot_is_good], [vector_halve_likely] and [vector_cost].

    Its [margin] ρ_t is 3.3 √(R²/64d + γ_t²), with γ_t = 0.046 R ‖x_t‖ + 0.032 |μ_t|.
    So ‖ρ‖ ≤ 0.487 R. *)

From Coq Require Import Classical_Pred_Type.
From KMeans Require Export Proofs.Walk.Lines.

Section Vector.
  Context {A : Type} (pop : list A) (p : A -> R) (law : is_law pop p) (dim M : nat).
  Hypotheses (dim_pos : (0 < dim)%nat) (fine : 32 * sqrt (INR dim) <= INR M).
  Local Notation E := (expect pop p).

  Lemma margin_blur others x radius t :
    margin pop p (S others) x radius t = 3.3 * blur pop p others x radius t.
  Proof.
    pose proof (root_ge1 (S others) (Nat.lt_0_succ _)). unfold margin, blur. do 3 f_equal.
    rewrite <- (pow2_sqrt (INR (S others))) at 1 by apply pos_INR. field. lra.
  Qed.

  Theorem vector_shot_is_good x radius :
    let mu := mean_vector pop p x in
    let amplitude := vector_shot pop p dim M x radius in
    let rho := margin pop p dim x radius in
    0 < radius <= 1 -> E (fun a => norm2 dim (x a)) <= 1 -> norm dim mu <= radius ->
    mass (grid M dim) amplitude >= 0.95 * 0.983 ^ 2 /\
    norm dim rho <= radius / 2 /\
    forall t, (t < dim)%nat ->
    \sum_(B <- grid M dim)
      born (grid M dim) amplitude B * ind (Rabs (vector_reading dim M radius t B - mu t) > rho t)
    < 1 / 5.
  Proof.
    cbv zeta. pose proof margin_blur as blurred. destruct dim as [|others]; [easy|].
    intros radius_in x_size near.
    pose proof (pow2_le _ _ (conj (norm_ge0 _ _) near)) as mu_size. rewrite norm_sq in mu_size.
    pose proof (coordinate_read pop p law others M x radius fine radius_in x_size mu_size) as read.
    split; [apply Rle_ge, (read O); lia|]. split.
    - rewrite (norm_ext _ _ _ (fun t _ => blurred others x radius t)).
      apply sqrt_le; [lra|]. rewrite norm2_scale. pose proof (pow2_ge_0 radius).
      assert (norm2 (S others) (blur pop p others x radius) <= (0.1474 * radius) ^ 2)
        by (eapply blur_small; eassumption). lra.
    - intros t t_lt. destruct (read t) as [accepted hits]; [lia|]. rewrite blurred, born_sum.
      apply div_lt; [lra|]. eapply Rle_lt_trans; [exact hits | lra].
  Qed.

  Section Medians.
    Variables (x : A -> vec) (radius : R) (m : nat).
    Hypotheses (radius_in : 0 < radius <= 1) (x_size : E (fun a => norm2 dim (x a)) <= 1).
    Hypothesis near : norm dim (mean_vector pop p x) <= radius.
    Let amplitude := vector_shot pop p dim M x radius.
    Let medians readings t := median (map (vector_reading dim M radius t) readings).

    Lemma medians_within_margins :
      likely (Ex_law (grid M dim) (born (grid M dim) amplitude) m)
        (fun readings => forall t, (t < dim)%nat ->
           Rabs (medians readings t - mean_vector pop p x t) <= margin pop p dim x radius t)
        (INR dim * majority_tail (1 / 5) m).
    Proof.
      destruct (vector_shot_is_good x radius radius_in x_size near) as (accepted & _ & hits).
      fold amplitude in accepted, hits. set (rho := margin pop p dim x radius) in *.
      assert (shots : is_law (grid M dim) (born (grid M dim) amplitude))
        by (apply born_is_law; lra).
      set (within t readings := Rabs (1 * medians readings t - mean_vector pop p x t) <= rho t).
      apply likely_draws; [easy|]. rewrite <- (size_seq dim). eapply Rle_trans; [|eapply Rle_trans].
      2: apply (Pr_law_exists _ _ shots dim m (fun t readings => ~ within t readings)).
      - apply Pr_law_le; [easy|]. intros readings _ _ far. apply not_all_not_ex. intros none.
        apply far. intros t t_lt. specialize (none t). unfold within in none.
        rewrite Rmult_1_l in none. apply Rnot_lt_le. intros beyond%Rlt_not_le. auto.
      - apply sum_le_const. intros t t_lt%in_range%hits. apply median_misses; [easy | lra | lra |].
        eapply Rle_trans; [|apply Rlt_le, t_lt]. apply Req_le, expect_ext. intros.
        now rewrite Rmult_1_l.
    Qed.

    Lemma medians_likely :
      likely (Ex_law (grid M dim) (born (grid M dim) amplitude) m)
        (fun readings => distance dim (medians readings) (mean_vector pop p x) <= radius / 2)
        (INR dim * majority_tail (1 / 5) m).
    Proof.
      eapply likely_weaken; [exact medians_within_margins | | apply Rle_refl].
      intros readings within. eapply Rle_trans; [|now apply (vector_shot_is_good x radius)].
      apply sqrt_le_1_alt, sum_le. intros t t_lt%in_range. now apply pow2_le_abs, within.
    Qed.
  End Medians.

  Lemma expect_dist2 X g :
    let mu := mean_vector pop p X in
    E (fun a => dist2 dim (X a) g) = E (fun a => dist2 dim (X a) mu) + dist2 dim g mu.
  Proof.
    unfold dist2, norm2. rewrite !expect_sum, <- sum_add. apply sum_ext. intros t _.
    rewrite !expect_about by easy. unfold mean_vector. ring.
  Qed.

  Lemma vector_halve_likely X sigma epsilon shots r g :
    let mu := mean_vector pop p X in
    0 < epsilon -> E (fun a => dist2 dim (X a) mu) <= sigma ^ 2 ->
    distance dim g mu <= 2 ^ S r * epsilon ->
    likely (vector_halve pop p dim M X sigma epsilon shots (S r) g)
      (fun g' => distance dim g' mu <= 2 ^ r * epsilon)
        (INR dim * majority_tail (1 / 5) (shots (S r))).
  Proof.
    intros mu epsilon_pos spread. unfold vector_halve. set (reach := 2 ^ S r * epsilon).
    assert (reach_pos : 0 < reach) by (apply Rmult_lt_0_compat; [apply pow_lt|]; lra).
    pose proof (pow2_ge_0 sigma). pose proof (pow2_ge_0 reach). set (s := sqrt _). intros near.
    assert (s_large : reach <= s) by (apply le_sqrt; lra).
    assert (s_sq : s ^ 2 = sigma ^ 2 + reach ^ 2) by (apply pow2_sqrt; lra).
    set (x a t := (X a t - g t) / s).
    assert (scaled : forall t, mean_vector pop p x t = / s * (mu t - g t)).
    { intros t. unfold mu, mean_vector. rewrite <- (expect_const _ _ law (g t)), <- expect_sub.
      rewrite <- expect_scale. apply expect_ext. intros. apply Rmult_comm. }
    eapply likely_result; [apply (medians_likely x)|].
    - split; [apply lt_div | apply div_le]; lra.
    - rewrite (expect_ext _ _ _ (fun a => / s ^ 2 * dist2 dim (X a) g)).
      + rewrite expect_scale, expect_dist2, Rmult_comm. apply distance_le in near; [|lra]. fold mu.
        apply div_le; [apply pow_lt|]; lra.
      + intros a. unfold dist2. rewrite <- pow_inv, <- norm2_scale. apply norm2_ext. intros.
        apply Rmult_comm.
    - rewrite (norm_ext _ _ _ (fun t _ => scaled t)), norm_scale, Rabs_pos_eq, Rmult_comm
        by (apply inv_ge0; lra).
      rewrite distance_sym in near. apply div_le_compat; [lra | exact near].
    - intros readings nearer%(Rmult_le_compat_l s); [|lra].
      replace (2 ^ r * epsilon) with (s * (reach / s / 2)) by (unfold reach; simpl; field; lra).
      eapply Rle_trans; [|exact nearer]. apply Req_le. symmetry.
      rewrite <- (Rabs_pos_eq s) at 1 by lra. etransitivity; [symmetry; apply norm_scale|].
      apply norm_ext. intros t _. rewrite scaled. field. lra.
  Qed.
End Vector.

Lemma vector_cost dim sigma epsilon delta shots T :
  let steps t := vector_steps dim (2 ^ t * epsilon / sqrt (sigma ^ 2 + (2 ^ t * epsilon) ^ 2)) in
  (0 < dim)%nat -> 0 <= sigma -> 0 < epsilon -> 0 < delta < 1 ->
  (forall t, (1 <= t <= T)%nat -> frugal (1 / 5) (shots t) (delta / INR dim / 2 ^ t)) ->
  (\sum_(t <- seq 1 T) INR (steps t) * INR (shots t)) / (0.95 * 0.983 ^ 2)
  <= 343 * sqrt (INR dim) * (sigma / epsilon) * (5 * ln (INR dim / delta) + 10)
     + 344 * sqrt (INR dim) * \sum_(t <- seq 1 T) INR (shots t).
Proof.
  intros steps dim_pos sigma_ge0 epsilon_pos delta_in few. pose proof (INR_ge1 _ dim_pos).
  pose proof (root_ge1 _ dim_pos) as root_large. set (root := sqrt (INR dim)) in *.
  assert (odds : 1 <= INR dim / delta) by (apply le_div; lra).
  assert (ratio : 0 <= root * (sigma / epsilon)) by (apply Rmult_le_pos; [|apply div_ge0]; lra).
  apply div_le; [lra|]. eapply Rle_trans.
  - apply (rounds_cost (1 / 5) 5 (INR dim / delta) _ _ (314.16 * root * (sigma / epsilon))
      (315.16 * root)); try lra.
    + intros m. eapply Rle_trans; [apply (majority_tail_le _ 2); lra|]. apply pow_incr.
      pose proof (exp_ineq1_le (-1 / 5)). lra.
    + now rewrite Rinv_div.
    + intros t. pose proof (spread_over_radius sigma epsilon t sigma_ge0 epsilon_pos) as range.
      unfold steps, vector_steps, Rdiv at 1. rewrite Rinv_div. fold root.
      pose proof PI_bounds as pi.
      set (factor := sqrt _ / _) in *.
      assert (0 <= PI * factor <= 3.1416 * (sigma / epsilon / 2 ^ t + 1)) as turns.
      { split; [apply Rmult_le_pos | apply Rmult_le_compat]; lra. }
      destruct turns as [low%(Rmult_le_compat_l root) high%(Rmult_le_compat_l root)]; [|lra..].
      eapply Rle_trans; [apply ceiling_bounds|]; lra.
  - pose proof (Rmult_le_compat_l _ _ _ ratio (ln_le 1 _ Rlt_0_1 odds)) as log. rewrite ln_1 in log.
    pose proof (Rmult_le_pos root _ ltac:(lra) (sum_ge0 (seq 1 T) _
      (fun t _ => pos_INR (shots t)))). lra.
Qed.

Theorem vector_estimator : sharp_vector_estimator.
Proof.
  split; [|split; [|exact vector_cost]].
  - intros A pop p dim M x radius mu amplitude rho law dim_pos fine.
    now apply vector_shot_is_good.
  - intros A pop p dim M X sigma epsilon delta shots T g mu law dim_pos fine epsilon_pos spread
      near.
    unfold risk. rewrite <- sum_scale. intros affordable.
    apply likely_chance. eapply likely_weaken; [| |exact affordable].
    + apply (likely_count_down _ (fun t g => distance dim g mu <= 2 ^ t * epsilon)); [..|easy].
      * intros t. apply Rmult_le_pos; [apply pos_INR | apply majority_tail_ge0; lra].
      * unfold vector_halve. auto with experiments.
      * intros t g'. now apply vector_halve_likely.
    + intros estimate. simpl. lra.
Qed.
