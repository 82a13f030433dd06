(** Rounds of heralded shots on one coordinate.

    - [reading_likely]: the median of a round's shots.
    - [halve_likely], [rounds_likely], [heralded_estimator]: the halving rounds, and their cost. *)

From KMeans Require Export Proofs.Walk.Shot Proofs.Walk.Experiments.

Lemma tail_ge0 m : 0 <= majority_tail (1 / 28) m.
Proof. apply majority_tail_ge0. lra. Qed.

Lemma tails_ge0 shots (rounds : list nat) :
  0 <= \sum_(t <- rounds) majority_tail (1 / 28) (shots t).
Proof. apply sum_ge0. auto using tail_ge0. Qed.

Lemma nonnegative_reading {A} (pop : list A) p x radius mean_square m :
  nonnegative (median_reading pop p x radius mean_square m).
Proof. unfold median_reading. auto with experiments. Qed.
#[export] Hint Resolve nonnegative_reading tail_ge0 tails_ge0 : experiments.

Lemma reading_likely {A} (pop : list A) p x radius mean_square m :
  is_law pop p -> 0 < radius -> 0 < mean_square ->
  Rabs (expect pop p x) <= radius -> expect pop p (fun a => x a ^ 2) <= mean_square ->
  likely (median_reading pop p x radius mean_square m)
    (fun move => Rabs (move * radius - expect pop p x) <= radius / 2) (majority_tail (1 / 28) m).
Proof.
  intros law radius_pos square_pos near small. pose proof (sqrt_lt_R0 _ square_pos).
  destruct (shot_is_good pop p law x radius (sqrt mean_square) (steps_for mean_square radius))
    as [accepted hits]; try easy.
  { rewrite pow2_sqrt; lra. }
  { apply ceiling_bounds, div_ge0; lra. }
  pose proof (born_is_law _ _ (Rlt_le_trans 0 0.867 _ ltac:(lra) accepted)) as reading_law.
  eapply likely_result.
  - apply likely_draws, (median_misses _ _ reading_law (signed 8) (PI * radius / 8)
      (expect pop p x) (radius / 2)); [easy | pose proof PI_RGT_0; nra | lra |].
    eapply Rle_trans; [|exact hits]. apply Req_le, expect_ext. intros b. do 4 f_equal. field.
  - intros B. rewrite !abs_le_iff. lra.
Qed.

(** * Halving *)

Lemma halve_likely {A} (pop : list A) p X sigma epsilon shots t g :
  let mu := expect pop p X in
  is_law pop p -> 0 < epsilon -> expect pop p (fun a => (X a - mu) ^ 2) <= sigma ^ 2 ->
  Rabs (g - mu) <= 2 ^ S t * epsilon ->
  likely (halve pop p X sigma epsilon shots (S t) g)
    (fun g' => Rabs (g' - mu) <= 2 ^ t * epsilon) (majority_tail (1 / 28) (shots (S t))).
Proof.
  intros mu law epsilon_pos spread near.
  assert (radius_pos : 0 < 2 ^ S t * epsilon) by (apply Rmult_lt_0_compat; [apply pow_lt|]; lra).
  assert (offset : expect pop p (fun a => X a - g) = mu - g)
    by now rewrite expect_sub, expect_const.
  eapply likely_result; [apply reading_likely; try easy|].
  - pose proof (pow_lt _ 2 radius_pos). pose proof (pow2_ge_0 sigma). lra.
  - now rewrite offset, Rabs_minus_sym.
  - apply pow2_le_abs in near. rewrite expect_about in * by easy. fold mu in spread |- *. lra.
  - intros move. rewrite offset, !abs_le_iff. cbn [pow]. lra.
Qed.

Lemma rounds_likely {A} (pop : list A) p X sigma epsilon shots T g :
  let mu := expect pop p X in
  is_law pop p -> 0 < epsilon -> expect pop p (fun a => (X a - mu) ^ 2) <= sigma ^ 2 ->
  Rabs (g - mu) <= 2 ^ T * epsilon ->
  likely (count_down (halve pop p X sigma epsilon shots) T g)
    (fun estimate => Rabs (estimate - mu) <= epsilon) (risk (1 / 28) shots T).
Proof.
  intros mu law epsilon_pos spread near. eapply likely_weaken; [| |apply Rle_refl].
  - apply (likely_count_down _ (fun t g => Rabs (g - mu) <= 2 ^ t * epsilon)); [..|easy].
    + auto with experiments.
    + unfold halve. auto with experiments.
    + intros t g'. now apply halve_likely.
  - intros estimate. simpl. lra.
Qed.

Theorem heralded_estimator : sharp_heralded_estimator.
Proof.
  split.
  - intros A pop p X sigma epsilon delta shots T g mu law epsilon_pos spread near affordable.
    apply likely_chance. eapply likely_weaken; [now apply rounds_likely | easy | exact affordable].
  - intros sigma epsilon delta shots T steps sigma_ge0 epsilon_pos delta_in few.
    assert (odds : 1 <= 1 / delta) by (apply le_div; lra).
    assert (ratio : 0 <= sigma / epsilon) by (apply div_ge0; lra).
    apply div_le; [lra|]. eapply Rle_trans.
    + apply (rounds_cost (1 / 28) 1.02 (1 / delta) _ _ (40 * (sigma / epsilon)) 41); try lra.
      * intros m. eapply Rle_trans; [apply (majority_tail_le _ 5); lra|]. apply pow_incr.
        split; [lra|]. replace (-1 / 1.02) with (INR 64 * (-1 / 65.28)) by (simpl; lra).
        eapply Rle_trans; [|apply pow_le_exp]; lra.
      * now replace (/ (1 / delta)) with delta by (field; lra).
      * intros t. pose proof (spread_over_radius sigma epsilon t sigma_ge0 epsilon_pos).
        eapply Rle_trans; [apply ceiling_bounds|]; lra.
    + pose proof (Rmult_le_compat_l _ _ _ ratio (ln_le 1 _ Rlt_0_1 odds)) as log.
      rewrite ln_1 in log.
      pose proof (sum_ge0 (seq 1 T) _ (fun t _ => pos_INR (shots t))). lra.
Qed.
