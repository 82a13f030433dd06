(** One round of the joint method shrinks a group's error from r to 9r/16.

    - [block_mean], [block_square]: the moments of the vector that the shots estimate.
    - [update_error]: the new error of a centre, from the old one and the error of the medians.
    - [each_centre_round], [weighted_round]: the round, for each of the two errors. *)

From KMeans Require Export Proofs.Walk.VectorEstimator Proofs.Joint.Blocks.

Definition error (P : problem) (g : nat -> vec) (j : nat) : R := dist2 (d P) (lloyd P j) (g j).

(** The group's error is at most r. The weighted error has q_j in place of p_j. *)
Definition within P (goal : target) (q : nat -> R) (G : list nat) (r : R) g : Prop :=
  match goal with
  | EachCentre _ => forall j, In j G -> error P g j <= r ^ 2
  | WeightedError _ => \sum_(j <- G) q j * error P g j <= r ^ 2
  end.

(** The squared margins on a block, by the convexity of the square. *)
Lemma margins_le {A} (pop : list A) p axes x radius (ts : list nat) :
  is_law pop p ->
  \sum_(t <- ts) margin pop p axes x radius t ^ 2
  <= 3.3 ^ 2 * (size ts * (radius ^ 2 / (64 * INR axes))
       + 0.078 * (0.046 * radius ^ 2 * (\sum_(t <- ts) expect pop p (fun a => x a t ^ 2))
                  + 0.032 * \sum_(t <- ts) mean_vector pop p x t ^ 2)).
Proof.
  intros [weights _]. rewrite <- sum_const, <- !sum_scale, <- sum_add, <- sum_scale, <- sum_add.
  rewrite <- sum_scale. apply sum_le. intros t _. unfold margin.
  rewrite <- (pow2_sqrt (expect _ _ _)) at 2 by auto using expect_ge0, pow2_ge_0.
  rewrite <- (pow2_abs (mean_vector _ _ _ _)), Rpow_mult_distr, pow2_sqrt.
  - pose proof (pow2_ge_0 (radius * sqrt (expect pop p (fun a => x a t ^ 2))
                           - Rabs (mean_vector pop p x t))). lra.
  - pose proof (pos_INR axes).
    apply Rplus_le_le_0_compat; [apply div_ge0; [|lra]|]; apply pow2_ge_0.
Qed.

Section Round.
  Variables (P : problem) (q : nat -> R) (G : list nat) (g : nat -> vec).
  Hypotheses (n_gt0 : (0 < n P)%nat) (d_gt0 : (0 < d P)%nat) (near : near_shares P q).
  Hypotheses (nonempty : G <> []) (distinct : NoDup G) (inside : incl G (occupied P)).
  Local Notation uniform := (fun _ : nat => / INR (n P)).
  Local Notation E := (expect (rows P) uniform).
  Local Notation axes := (length G * d P)%nat.
  Local Notation place j a := (start_of (d P) G j + a)%nat.

  Lemma axes_pos : (0 < axes)%nat.
  Proof. destruct G; [easy | simpl; lia]. Qed.

  Section Weights.
    Variables (w : nat -> R) (s : R).

    Definition stacked (i : nat) : vec :=
      stack (d P) G (fun j a => w j / s * (belongs P j i * (v P i a - g j a))).
    Definition updated (z : vec) (j a : nat) : R := g j a + s * block (d P) G z j a / (w j * q j).
    Local Notation mu := (mean_vector (rows P) uniform stacked).

    Lemma mean_at j a :
      In j G -> (a < d P)%nat -> mu (place j a) = w j / s * share P j * (lloyd P j a - g j a).
    Proof.
      intros j_in a_lt. unfold mean_vector, stacked.
      rewrite (expect_ext _ _ _ _ (fun i => stack_at _ _ _ _ _ j_in a_lt)).
      rewrite expect_scale, (proj1 (offset_moments P j a (g j a) a_lt)). ring.
    Qed.

    Lemma block_mean j :
      In j G -> \sum_(a < d P) mu (place j a) ^ 2 = (w j / s * share P j) ^ 2 * error P g j.
    Proof.
      intros j_in. unfold error, dist2. rewrite <- norm2_scale. apply norm2_ext. intros a.
      now apply mean_at.
    Qed.

    Lemma block_square j :
      In j G ->
      \sum_(a < d P) E (fun i => stacked i (place j a) ^ 2)
      = (w j / s) ^ 2 * (phi_of P j + share P j * error P g j).
    Proof.
      intros j_in. rewrite <- expect_sum.
      rewrite (expect_ext _ _ _
        (fun i => (w j / s) ^ 2 * (belongs P j i * dist2 (d P) (v P i) (g j)))).
      - rewrite expect_scale, expect_belongs, cluster_bias_variance.
        unfold phi_of, share, error. lra.
      - intros i. unfold dist2, norm2, stacked. rewrite <- !sum_scale. apply sum_ext.
        intros a a_lt%in_range. now rewrite stack_at, Rpow_mult_distr, belongs_square.
    Qed.

    (** The new error is (1 - p/q) times the old one, which is at most a sixteenth of it, plus the
        error of the medians. For any two numbers, (x + y)² ≤ 9x² + 9y²/8. *)
    Lemma update_error z j :
      0 < s -> 0 < w j -> In j G ->
      error P (updated z) j
      <= 9 / 256 * error P g j
         + 9 / 8 * (s / (w j * q j)) ^ 2 * \sum_(a < d P) (z (place j a) - mu (place j a)) ^ 2.
    Proof.
      intros s_pos w_pos j_in. pose proof (share_within P q near j (inside j j_in)) as share_in.
      assert (left : Rabs (1 - share P j / q j) <= 1 / 16).
      { enough (15 / 16 <= share P j / q j <= 1) by (apply abs_le_iff; lra).
        split; [apply le_div | apply div_le]; lra. }
      unfold error, dist2, norm2. rewrite <- !sum_scale, <- sum_add. apply sum_le.
      intros a a_lt%in_range. set (old := (1 - share P j / q j) * (lloyd P j a - g j a)).
      set (missed := s / (w j * q j) * (z (place j a) - mu (place j a))).
      replace (lloyd P j a - updated z j a) with (old - missed)
        by (unfold old, missed, updated; rewrite block_at, mean_at by easy; field; lra).
      pose proof (Rmult_le_compat_r _ _ _ (pow2_ge_0 (lloyd P j a - g j a)) (pow2_le_abs _ _ left))
        as small.
      rewrite (Rmult_assoc (9 / 8)), <- Rpow_mult_distr. rewrite <- Rpow_mult_distr in small.
      fold old in small. fold missed. pose proof (pow2_ge_0 (8 * old + missed)). lra.
    Qed.

    Lemma stacked_square :
      E (fun i => norm2 axes (stacked i))
      = \sum_(j <- G) (w j / s) ^ 2 * (phi_of P j + share P j * error P g j).
    Proof.
      unfold norm2. rewrite expect_sum, sum_blocks by easy. apply sum_ext, block_square.
    Qed.

    Lemma stacked_mean : norm2 axes mu = \sum_(j <- G) (w j / s * share P j) ^ 2 * error P g j.
    Proof. unfold norm2. rewrite sum_blocks by easy. apply sum_ext, block_mean. Qed.
  End Weights.

  Variables (r : R) (M shots : nat).
  Hypotheses (r_pos : 0 < r) (fine : 32 * sqrt (INR axes) <= INR M).

  (** The round ends within 9r/16, unless the median of some coordinate misses. *)
  Definition shrinks (goal : target) : Prop :=
    let w := block_weight goal q in
    let s := round_unit goal q G r in
    let radius := round_radius goal q G r in
    let amplitude := vector_shot (rows P) uniform axes M (stacked w s) radius in
    let medians readings t := median (map (vector_reading axes M radius t) readings) in
    likely (Ex_law (grid M axes) (born (grid M axes) amplitude) shots)
      (fun readings => within P goal q G (9 / 16 * r) (updated w s (medians readings)))
      (INR axes * majority_tail (1 / 5) shots).

  (** * The error of each centre *)

  Section EachCentre.
    Variable bound : nat -> R.
    Hypothesis bounded : forall j, In j G -> phi_of P j <= bound j.
    Hypothesis before : forall j, In j G -> error P g j <= r ^ 2.
    Let w := block_weight (EachCentre bound) q.
    Let s := round_unit (EachCentre bound) q G r.
    Let radius := round_radius (EachCentre bound) q G r.
    Let m_pos := size_pos G nonempty.

    Lemma unit_covers j : In j G -> size G * (bound j / q j ^ 2 + r ^ 2 / q j) <= s ^ 2.
    Proof.
      intros j_in. unfold s, round_unit.
      rewrite pow2_sqrt by auto using Rmult_le_pos, size_ge0, largest_ge0.
      apply Rmult_le_compat_l; [lra | apply (le_largest _ (fun j => _) j j_in)].
    Qed.

    Lemma each_centre_radius : 0 < s /\ 0 < radius <= 1 /\ radius ^ 2 = size G * (r / s) ^ 2.
    Proof.
      destruct (some_member G nonempty) as [j j_in].
      pose proof (Rmult_lt_0_compat _ _ (sqrt_lt_R0 _ m_pos) r_pos) as top_pos.
      assert (large : sqrt (size G) * r <= s).
      { apply pow2_le_inv; [apply sqrt_pos|]. eapply Rle_trans; [|now apply (unit_covers j)].
        rewrite Rpow_mult_distr, pow2_sqrt by lra. apply Rmult_le_compat_l; [lra|].
        destruct (inverse_estimate P q near j (inside j j_in)) as [rare _].
        apply (Rmult_le_compat_l _ _ _ (pow2_ge_0 r)) in rare.
        pose proof (Rle_trans _ _ _ (phi_of_ge0 P j) (bounded j j_in)) as bound_ge0.
        pose proof (div_ge0 _ _ bound_ge0 (pow2_ge_0 (q j))). lra. }
      change radius with (sqrt (size G) * r / s).
      repeat split; [lra | apply lt_div; lra | apply div_le; lra |].
      rewrite <- (pow2_sqrt (size G)) at 2 by lra. field. lra.
    Qed.

    Lemma each_block_mean j : In j G -> (w j / s * share P j) ^ 2 * error P g j <= (r / s) ^ 2.
    Proof.
      intros j_in. pose proof (share_within P q near j (inside j j_in)).
      destruct each_centre_radius as [s_pos _].
      replace ((r / s) ^ 2) with ((w j / s * q j) ^ 2 * r ^ 2)
        by (unfold w, block_weight; field; lra).
      apply Rmult_le_compat; [apply pow2_ge_0 | apply dist2_ge0 | | auto].
      rewrite !(Rpow_mult_distr (w j / s)).
      apply Rmult_le_compat_l, pow2_le; [apply pow2_ge_0 | lra].
    Qed.

    Lemma each_block_square j :
      In j G -> (w j / s) ^ 2 * (phi_of P j + share P j * error P g j) <= / size G.
    Proof.
      intros j_in. pose proof (share_within P q near j (inside j j_in)).
      destruct each_centre_radius as [s_pos _].
      apply Rle_trans with ((w j / s) ^ 2 * (bound j + q j * r ^ 2)).
      - apply Rmult_le_compat_l, Rplus_le_compat, Rmult_le_compat;
          auto using pow2_ge_0; try apply dist2_ge0; lra.
      - apply Rmult_le_reg_r with (size G * s ^ 2); [auto using Rmult_lt_0_compat, pow_lt|].
        eapply Rle_trans; [|eapply Rle_trans; [now apply (unit_covers j)|]].
        all: apply Req_le; unfold w, block_weight; field; lra.
    Qed.

    (** Each block gets no more than its part of the margins: 3.3² (1/64 + 0.078²) < 1/4. *)
    Lemma block_margins j :
      In j G ->
      \sum_(a < d P) margin (rows P) uniform axes (stacked w s) radius (place j a) ^ 2
      <= (r / s) ^ 2 / 4.
    Proof.
      intros j_in. destruct each_centre_radius as (s_pos & _ & radius_sq).
      pose proof (margins_le _ _ axes (stacked w s) radius (map (fun a => place j a) (seq 0 (d P)))
        (rows_law P n_gt0)) as total.
      rewrite !sum_map, size_map, size_seq, block_square, block_mean in total by easy.
      pose proof (lt_0_INR _ d_gt0).
      replace (INR (d P) * _) with ((r / s) ^ 2 / 64) in total
        by (rewrite radius_sq, mult_INR; fold (size G); field; lra).
      pose proof (Rmult_le_compat_l _ _ _ (pow2_ge_0 radius) (each_block_square j j_in)) as square.
      replace (radius ^ 2 * / size G) with ((r / s) ^ 2) in square
        by (rewrite radius_sq; field; lra).
      pose proof (each_block_mean j j_in). pose proof (pow2_ge_0 (r / s)). lra.
    Qed.

    Theorem each_centre_round : shrinks (EachCentre bound).
    Proof.
      destruct each_centre_radius as (s_pos & radius_in & radius_sq).
      unfold shrinks. fold w s radius.
      eapply likely_weaken; [| |apply Rle_refl].
      - apply medians_within_margins; auto using rows_law, axes_pos.
        + rewrite stacked_square, <- (Rinv_r (size G)) by lra.
          apply sum_le_const, each_block_square.
        + apply sqrt_le; [lra|]. rewrite stacked_mean, radius_sq.
          apply sum_le_const, each_block_mean.
      - intros readings read j j_in. pose proof (share_within P q near j (inside j j_in)).
        eapply Rle_trans; [apply update_error; [easy | apply lt_div; lra | easy]|].
        replace (s / (w j * q j)) with s by (unfold w, block_weight; field; lra).
        set (missed := sum _ _).
        assert (small : missed <= (r / s) ^ 2 / 4).
        { eapply Rle_trans; [|now apply (block_margins j)]. apply sum_le. intros a a_lt%in_range.
          now apply pow2_le_abs, read, start_lt. }
        apply (Rmult_le_compat_l _ _ _ (pow2_ge_0 s)) in small.
        replace (s ^ 2 * (_ / 4)) with (r ^ 2 / 4) in small by (field; lra).
        specialize (before j j_in). lra.
    Qed.
  End EachCentre.

  (** * The weighted error *)

  Section Weighted.
    Variable bound : R.
    Hypothesis bounded : sum G (phi_of P) <= bound.
    Hypothesis before : \sum_(j <- G) q j * error P g j <= r ^ 2.
    Let w := block_weight (WeightedError bound) q.
    Let s := round_unit (WeightedError bound) q G r.

    Lemma weighted_unit : r <= s /\ s ^ 2 = rarity q G * (bound + r ^ 2).
    Proof.
      pose proof (rarity_ge1 P q near G nonempty inside). pose proof (pow2_ge_0 r).
      pose proof (sum_ge0 G _ (fun j _ => phi_of_ge0 P j)).
      split; [apply le_sqrt | apply pow2_sqrt]; nra.
    Qed.

    Lemma weight_sq j : In j G -> 0 < w j /\ w j ^ 2 = 1 / q j.
    Proof.
      intros within%inside%(share_within P q near). pose proof (sqrt_lt_R0 (q j) ltac:(lra)).
      split; [apply lt_div; lra|]. rewrite <- (pow2_sqrt (q j)) by lra.
      unfold w, block_weight. field. lra.
    Qed.

    Lemma weighted_square : E (fun i => norm2 axes (stacked w s i)) <= 1.
    Proof.
      destruct weighted_unit as [large s_sq]. pose proof (pow_lt s 2 ltac:(lra)) as square_pos.
      apply Rle_trans with (\sum_(j <- G) rarity q G * (phi_of P j + q j * error P g j) / s ^ 2).
      - rewrite stacked_square. apply sum_le. intros j j_in.
        pose proof (share_within P q near j (inside j j_in)). apply le_div; [easy|].
        replace (_ * s ^ 2) with (w j ^ 2 * (phi_of P j + share P j * error P g j)) by (field; lra).
        pose proof (phi_of_ge0 P j). pose proof (dist2_ge0 _ _ _ : 0 <= error P g j).
        apply Rmult_le_compat; [apply pow2_ge_0 | nra | | nra].
        rewrite (proj2 (weight_sq j j_in)). apply (le_largest _ (fun j => _) j j_in).
      - rewrite sum_div, sum_scale, sum_add. apply div_le; [easy|]. rewrite s_sq, Rmult_1_l.
        apply Rmult_le_compat_l; [apply largest_ge0 | now apply Rplus_le_compat].
    Qed.

    Lemma weighted_mean : norm2 axes (mean_vector (rows P) uniform (stacked w s)) <= (r / s) ^ 2.
    Proof.
      destruct weighted_unit as [large _]. pose proof (pow_lt s 2 ltac:(lra)) as square_pos.
      apply Rle_trans with (\sum_(j <- G) q j * error P g j / s ^ 2).
      - rewrite stacked_mean. apply sum_le. intros j j_in.
        pose proof (share_within P q near j (inside j j_in)). apply le_div; [easy|].
        replace (_ * s ^ 2) with (share P j ^ 2 * w j ^ 2 * error P g j) by (field; lra).
        apply Rmult_le_compat_r; [apply dist2_ge0|]. rewrite (proj2 (weight_sq j j_in)).
        apply Rle_trans with (share P j ^ 2 / q j); [lra | apply div_le; nra].
      - replace ((r / s) ^ 2) with (r ^ 2 / s ^ 2) by (field; lra). rewrite sum_div.
        apply div_le_compat; lra.
    Qed.

    Theorem weighted_round : shrinks (WeightedError bound).
    Proof.
      destruct weighted_unit as [large _]. unfold shrinks, round_radius. fold w s.
      assert (radius_in : 0 < r / s <= 1) by (split; [apply lt_div | apply div_le]; lra).
      eapply likely_weaken; [| |apply Rle_refl].
      - apply medians_likely; auto using rows_law, axes_pos, weighted_square.
        apply sqrt_le; [lra | exact weighted_mean].
      - intros readings. cbv beta.
        generalize (fun t => median (map (vector_reading axes M (r / s) t) readings)).
        intros z read%distance_le; [|lra]. set (mu := mean_vector _ _ _) in read.
        apply Rle_trans with
          (9 / 256 * (\sum_(j <- G) q j * error P g j) + 9 / 8 * s ^ 2 * dist2 axes z mu).
        + unfold dist2, norm2. rewrite sum_blocks, <- !sum_scale, <- sum_add by easy.
          apply sum_le. intros j j_in. pose proof (share_within P q near j (inside j j_in)).
          destruct (weight_sq j j_in) as [w_pos w_sq].
          eapply Rle_trans; [apply Rmult_le_compat_l, update_error; easy || lra|]. fold mu.
          replace ((s / (w j * q j)) ^ 2) with (s ^ 2 / w j ^ 2 / q j ^ 2) by (field; lra).
          rewrite w_sq. apply Req_le. field. lra.
        + apply (Rmult_le_compat_l _ _ _ (pow2_ge_0 s)) in read.
          replace (s ^ 2 * (_ / 2) ^ 2) with (r ^ 2 / 4) in read by (field; lra). lra.
    Qed.
  End Weighted.
End Round.
