(** The queries of one group.

    - [round_steps_le], [steps_bound_le]: N ≤ 100π (A/r + B) + 1.
    - [shrinking_cost], [queries_closed], [group_count]: the sum over the rounds. *)

From KMeans Require Export Proofs.Joint.Step.

Lemma sqrt_add_le x y : 0 <= x -> 0 <= y -> sqrt (x + y) <= sqrt x + sqrt y.
Proof.
  intros x_ge0 y_ge0. pose proof (sqrt_pos x) as first. pose proof (sqrt_pos y) as second.
  apply sqrt_le; [lra|]. rewrite <- (pow2_sqrt x), <- (pow2_sqrt y) at 1 by easy.
  pose proof (Rmult_le_pos _ _ first second). lra.
Qed.

Lemma sqrt_over_square x r : 0 < r -> sqrt (x / r ^ 2) = sqrt x / r.
Proof. intros r_pos. rewrite sqrt_div_alt, sqrt_pow2 by auto using pow_lt, Rlt_le. easy. Qed.

Lemma group_spread_ge0 P goal q groups G : suits P goal groups -> 0 <= group_spread goal q G.
Proof.
  intros suited. destruct goal; [apply largest_ge0|].
  apply Rmult_le_pos; [apply largest_ge0 | apply (Rle_trans _ _ _ (phi_ge0 P)), suited].
Qed.

Section Steps.
  Variables (dim : nat) (goal : target) (q : nat -> R) (G : list nat) (K r : R).
  Hypotheses (spread_ge0 : 0 <= group_spread goal q G) (r_pos : 0 < r).
  Let axes_ge0 := Rmult_le_pos _ _ (size_ge0 G) (pos_INR dim).

  Lemma inverse_radius :
    G <> [] -> rarity q G <= K ->
    0 <= / round_radius goal q G r <= sqrt (group_spread goal q G / r ^ 2 + K).
  Proof.
    intros root_pos%size_pos%sqrt_lt_R0 rare. pose proof (pow2_ge_0 r) as square_ge0.
    replace (_ / r ^ 2 + K) with ((group_spread goal q G + r ^ 2 * K) / r ^ 2) by (field; lra).
    rewrite sqrt_over_square by easy. apply (Rmult_le_compat_l _ _ _ square_ge0) in rare.
    revert spread_ge0. unfold round_radius, round_unit, group_spread.
    destruct goal as [bound | bound]; intros ge0.
    all: rewrite Rinv_div; split; [apply div_ge0; [apply sqrt_pos | nra]|].
    - rewrite sqrt_mult_alt by apply size_ge0. set (top := largest G _).
      replace (_ / (_ * r)) with (sqrt top / r) by (field; lra).
      apply div_le_compat, sqrt_le_1_alt, largest_le; [lra | |].
      + pose proof (Rmult_le_pos _ (rarity q G) square_ge0 (largest_ge0 _ _)). lra.
      + intros j j_in. apply Rplus_le_compat; [apply (le_largest _ (fun j => _) j j_in)|].
        pose proof (Rmult_le_compat_l _ _ _ square_ge0 (le_largest _ (fun j => 1 / q j) j j_in)).
        unfold rarity in rare. lra.
    - apply div_le_compat, sqrt_le_1_alt; lra.
  Qed.

  Lemma round_steps_le :
    G <> [] -> rarity q G <= K -> INR (round_steps dim goal q G r) <= steps_bound dim goal q G K r.
  Proof.
    intros nonempty rare. destruct (inverse_radius nonempty rare) as [low high].
    unfold round_steps, vector_steps, steps_bound. rewrite (sqrt_mult_alt _ _ axes_ge0), mult_INR.
    fold (size G). pose proof PI_RGT_0.
    pose proof (Rmult_le_pos (100 * PI) _ ltac:(lra) (sqrt_pos (size G * INR dim))) as factor.
    apply (Rmult_le_compat_l _ _ _ factor) in low, high.
    eapply Rle_trans; [apply ceiling_bounds|]; lra.
  Qed.

  Lemma steps_bound_le :
    0 <= K ->
    steps_bound dim goal q G K r
    <= 314.16 * (cost_A dim goal q G / r + sqrt (size G * INR dim * K)) + 1.
  Proof.
    intros K_ge0. pose proof PI_bounds. apply Rplus_le_compat_r.
    apply Rmult_le_compat; [lra | apply sqrt_pos | lra |]. unfold cost_A.
    rewrite <- sqrt_over_square, Rmult_plus_distr_l by easy. unfold Rdiv. rewrite <- Rmult_assoc.
    apply sqrt_add_le; auto using Rmult_le_pos, inv_ge0, pow2_ge_0.
  Qed.
End Steps.

(** The sums of (9/16)^t and t (9/16)^t are 9/7 and 144/49. *)
Lemma shrinking_sum a b T :
  0 <= a -> 0 <= b ->
  \sum_(t <- seq 1 T) (a + b * INR t) / (16 / 9) ^ t <= 9 / 7 * a + 144 / 49 * b.
Proof.
  intros a_ge0 b_ge0. pose proof (pos_INR T).
  assert (closed : \sum_(t <- seq 1 T) (a + b * INR t) / (16 / 9) ^ t
    = 9 / 7 * a + 144 / 49 * b - (9 / 7 * (a + b * INR T) + 144 / 49 * b) / (16 / 9) ^ T).
  { clear. induction T as [|T IH]; [simpl; field|]. rewrite seq_S, sum_app, IH.
    cbn [sum Nat.add pow]. rewrite S_INR. field. apply pow_nonzero. lra. }
  enough (0 <= (9 / 7 * (a + b * INR T) + 144 / 49 * b) / (16 / 9) ^ T) by lra.
  apply div_ge0; [nra | apply pow_le; lra].
Qed.

(** A majority of m shots misses with chance at most 0.8^m. *)
Lemma tail_at_a_fifth m : majority_tail (1 / 5) m <= exp (- 1 / 4.5) ^ m.
Proof.
  eapply Rle_trans; [apply (majority_tail_le _ 2); lra|]. apply pow_incr. split; [lra|].
  replace (-1 / 4.5) with (INR 32 * (-1 / 144)) by (simpl; lra).
  eapply Rle_trans; [|apply pow_le_exp]; lra.
Qed.

Lemma shrinking_cost odds shots T :
  1 <= odds -> (forall t, (1 <= t <= T)%nat -> frugal (1 / 5) (shots t) (/ odds / 2 ^ (t + 1))) ->
  \sum_(t <- seq 1 T) INR (shots t) / (16 / 9) ^ t <= 5.786 * ln odds + 15.77.
Proof.
  intros odds_ge1 few. assert (log_ge0 : 0 <= ln odds) by (rewrite <- ln_1; apply ln_le; lra).
  eapply Rle_trans; [|eapply Rle_trans; [apply (shrinking_sum (4.5 * ln odds + 5.123) 3.123 T)|]];
    try lra.
  apply sum_le. intros t t_in%in_seq. apply div_le_compat; [apply pow_le; lra|].
  pose proof (frugal_shots _ 4.5 _ _ _ ltac:(lra) odds_ge1 tail_at_a_fifth (few t ltac:(lia)))
    as count.
  rewrite plus_INR in count. change (INR 1) with 1 in count. lra.
Qed.

Section Count.
  Variables (P : problem) (epsilon delta : R) (shots : nat -> nat) (T : nat).
  Hypotheses (k_gt0 : (0 < k P)%nat) (d_gt0 : (0 < d P)%nat).
  Hypotheses (epsilon_pos : 0 < epsilon) (delta_in : 0 < delta < 1).
  Hypothesis few : frugal_rounds P delta shots T.
  Local Notation odds := (INR (k P) * INR (d P) / delta).
  Local Notation closed := (closed_count P epsilon delta shots T).
  Let shots_ge0 := sum_ge0 (seq 1 T) _ (fun t _ => pos_INR (shots t)).

  Lemma odds_large : 1 <= odds /\ 0 <= ln odds.
  Proof.
    pose proof (INR_ge1 _ k_gt0). pose proof (INR_ge1 _ d_gt0).
    assert (1 <= odds) by (apply le_div; nra). split; [|rewrite <- ln_1; apply ln_le]; lra.
  Qed.

  Lemma queries_le steps steps' :
    (forall r, 0 < r -> steps r <= steps' r) ->
    queries P epsilon shots T steps <= queries P epsilon shots T steps'.
  Proof.
    intros fewer. apply div_le_compat, sum_le; [lra|]. intros t _.
    specialize (fewer _ (reach_pos _ t epsilon_pos)).
    apply Rmult_le_compat_r; [apply pos_INR | lra].
  Qed.

  Lemma queries_closed A B :
    0 <= A -> 0 <= B ->
    queries P epsilon shots T (fun r => 314.16 * (A / r + B) + 1) <= closed A B 1.
  Proof.
    intros A_ge0 B_ge0. destruct odds_large as [odds_ge1 log_ge0].
    pose proof (div_ge0 A epsilon A_ge0 ltac:(lra)) as ratio. apply div_le; [lra|].
    rewrite (sum_ext _ _ (fun t => 628.32 * (A / epsilon) * (INR (shots t) / (16 / 9) ^ t)
                                   + (628.32 * B + 2 * (INR (k P) + 1)) * INR (shots t)))
      by (intros; unfold reach, Rdiv at 1; rewrite Rinv_mult; lra).
    rewrite sum_add, !sum_scale. pose proof (shrinking_cost odds shots T odds_ge1) as cost.
    rewrite Rinv_div in cost. apply (Rmult_le_compat_l _ _ _ ratio) in cost; [|exact few].
    pose proof (Rmult_le_pos _ _ ratio log_ge0). pose proof (Rmult_le_pos _ _ B_ge0 shots_ge0).
    pose proof (Rmult_le_pos _ _ (pos_INR (k P)) shots_ge0). unfold closed_count. lra.
  Qed.

  Lemma closed_le A B groups A' B' groups' :
    A <= A' -> B <= B' -> groups <= groups' -> closed A B groups <= closed A' B' groups'.
  Proof.
    intros. destruct odds_large. pose proof (pos_INR (k P)).
    apply Rplus_le_compat; apply Rmult_le_compat_r; [lra | apply div_le_compat; lra | easy | nra].
  Qed.

  Lemma sum_closed (groups : list (list nat)) A B :
    \sum_(G <- groups) closed (A G) (B G) 1 = closed (sum groups A) (sum groups B) (size groups).
  Proof.
    unfold closed_count.
    rewrite sum_add, !sum_scale_r, sum_div, sum_add, sum_scale, sum_const. ring.
  Qed.

  Section Group.
    Variables (goal : target) (q : nat -> R) (G : list nat).
    Hypothesis spread_ge0 : 0 <= group_spread goal q G.

    Lemma group_planned K :
      G <> [] -> rarity q G <= K ->
      group_queries P epsilon shots T goal q G
      <= queries P epsilon shots T (steps_bound (d P) goal q G K).
    Proof. intros nonempty rare. apply queries_le. intros r r_pos. now apply round_steps_le. Qed.

    Lemma planned_closed K :
      0 <= K ->
      queries P epsilon shots T (steps_bound (d P) goal q G K)
      <= closed (cost_A (d P) goal q G) (sqrt (size G * INR (d P) * K)) 1.
    Proof.
      intros K_ge0. eapply Rle_trans; [|apply queries_closed; apply sqrt_pos].
      apply queries_le. intros r r_pos. now apply steps_bound_le.
    Qed.

    Theorem group_count :
      G <> [] ->
      group_queries P epsilon shots T goal q G
      <= closed (cost_A (d P) goal q G) (cost_B (d P) q G) 1.
    Proof.
      intros nonempty. eapply Rle_trans; [now apply (group_planned (rarity q G)), Rle_refl|].
      apply planned_closed, largest_ge0.
    Qed.
  End Group.
End Count.
