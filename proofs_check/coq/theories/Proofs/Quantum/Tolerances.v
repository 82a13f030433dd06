(** The tolerances of Theorem 3.5, as printed and as repaired.

    - [accuracy_in_range], [accuracy_small], [accuracy_inverse]: what ε_j achieves and costs.
    - [printed_Delta_range], [printed_bias], [printed_variance], [printed_error]: if all φ_j > 0.
    - [repaired_Delta_range], [repaired_bias], [repaired_variance], [repaired_error]: always. *)

From KMeans Require Export Proofs.Quantum.Perturbation.

(** Proves 0 < e from the signs of the factors of e. *)
Ltac positive :=
  lazymatch goal with
  | |- 0 < _ * _ => apply Rmult_lt_0_compat; positive
  | |- 0 < _ / _ => apply Rdiv_lt_0_compat; positive
  | |- 0 < _ ^ _ => apply pow_lt; positive
  | |- 0 < sqrt _ => apply sqrt_lt_R0; positive
  | |- 0 < Rmin _ _ => apply Rmin_glb_lt; positive
  | |- _ => auto; lra
  end.

Lemma least_pos f m : (0 < m)%nat -> (forall j, (j < m)%nat -> 0 < f j) -> 0 < least f m.
Proof. intros some each. now apply each, argmin_lt. Qed.

Section Tolerances.
  Variables (P : problem) (epsilon delta : R).
  Hypothesis standing : admissible P epsilon delta.
  Local Notation N := (INR (n P)).
  Local Notation K := (INR (k P)).
  Local Notation D := (INR (d P)).
  Local Notation logarithm := (ln (K * D / delta)).
  Local Notation epsilon_ := (accuracy P epsilon delta).

  Let no_empty : no_empty_cluster P := proj1 standing.

  Lemma signs : 1 <= N /\ 1 <= K /\ 1 <= D /\ 1 <= k_C P /\ 0 < epsilon /\ 0 < delta < 1.
  Proof.
    pose proof (size_bounds P no_empty _ (k_pos P no_empty)).
    pose proof (INR_ge1 _ (k_pos P no_empty)). pose proof (k_C_ge1 P no_empty).
    pose proof standing as (_ & d_ge1%INR_ge1 & rest). lra.
  Qed.

  (** * The accuracy asked of each estimate *)

  Lemma logarithm_pos : 0 < logarithm.
  Proof. pose proof signs. apply ln_gt0, lt_div; nra. Qed.

  Lemma logarithm_ge1 : delta <= 1 / 3 -> 1 <= logarithm.
  Proof.
    intros small. pose proof signs. rewrite <- (ln_exp 1). apply ln_le; [apply exp_pos|].
    eapply Rle_trans; [apply exp_le_3 | apply le_div; nra].
  Qed.

  Lemma accuracy_pos j : 0 < epsilon_ j.
  Proof.
    pose proof signs. pose proof logarithm_pos. unfold accuracy. destruct Rlt_dec; positive.
  Qed.

  Lemma accuracy_in_range j : estimator_applies P (epsilon_ j) (delta / K).
  Proof.
    pose proof signs. split; [apply accuracy_pos|].
    replace (D / (delta / K)) with (K * D / delta) by (field; lra).
    apply Rle_lt_trans with (logarithm / sqrt (2 * D)).
    - unfold accuracy. destruct Rlt_dec; [apply Rmin_r | lra].
    - apply Rmult_lt_compat_l, Rinv_lt_contravar, sqrt_lt_1_alt;
        [apply logarithm_pos | positive | lra].
  Qed.

  Lemma accuracy_small j : 3 * epsilon_ j * sqrt (k_C P * phi_of P j) <= epsilon.
  Proof.
    pose proof signs. unfold accuracy. destruct Rlt_dec as [spread | none].
    - rewrite (Rmult_comm 3), Rmult_assoc. apply le_div_inv; [positive | apply Rmin_l].
    - replace (phi_of P j) with 0 by (pose proof (phi_of_ge0 P j); lra).
      rewrite Rmult_0_r, sqrt_0. lra.
  Qed.

  (** (3.32): the reciprocal of a minimum is at most the sum of the reciprocals. *)
  Lemma accuracy_inverse j :
    delta <= 1 / 3 -> / epsilon_ j <= 3 * sqrt (k_C P) / epsilon * sqrt (phi_of P j) + 3 * sqrt D.
  Proof.
    intros large%logarithm_ge1. pose proof signs. pose proof (sqrt_pos D) as root_ge0.
    assert (capped : / (logarithm / sqrt (2 * D)) <= 3 * sqrt D).
    { rewrite Rinv_div. apply div_le; [lra|]. apply Rle_trans with (3 * sqrt D).
      - apply sqrt_le; [lra|]. rewrite Rpow_mult_distr, pow2_sqrt; lra.
      - clear - large root_ge0. nra. }
    assert (0 <= 3 * sqrt (k_C P) / epsilon * sqrt (phi_of P j))
      by (apply Rmult_le_pos; [apply Rlt_le; positive | apply sqrt_pos]).
    unfold accuracy, Rmin. destruct Rlt_dec; [destruct Rle_dec|]; try lra.
    rewrite Rinv_div, sqrt_mult_alt; lra.
  Qed.

  (** * The printed Δ *)

  Section Printed.
    Hypothesis spreads : every_cluster_spreads P.
    Local Notation Delta := (printed_Delta P epsilon delta).

    Lemma spread_costs j : (j < k P)%nat -> 0 < phi_of P j <= cost_of P j.
    Proof. auto using phi_of_le_cost_of. Qed.

    Lemma printed_Delta_pos : 0 < Delta.
    Proof.
      apply least_pos; [apply no_empty|]. intros j costs%spread_costs.
      pose proof signs. pose proof (accuracy_pos j). positive.
    Qed.

    Lemma printed_Delta_le j c :
      (j < k P)%nat ->
      Rmin 1 (epsilon_ j ^ 2) <= c ->
      Delta * (4 * N * k_C P * cost_of P j) ^ 2 <= c * phi_of P j ^ 2.
    Proof.
      intros j_lt above. pose proof signs. pose proof (spread_costs j j_lt).
      eapply Rle_trans; [|apply Rmult_le_compat_r, above; apply pow2_ge_0].
      apply le_div_inv; [positive|]. eapply Rle_trans; [apply least_le, j_lt|].
      apply Req_le. field. lra.
    Qed.

    Lemma printed_root_Delta j :
      (j < k P)%nat -> sqrt Delta * (4 * N * k_C P * cost_of P j) <= phi_of P j.
    Proof.
      intros j_lt. apply pow2_le_inv; [apply phi_of_ge0|].
      rewrite Rpow_mult_distr, pow2_sqrt, <- (Rmult_1_l (phi_of P j ^ 2))
        by apply Rlt_le, printed_Delta_pos.
      apply printed_Delta_le, Rmin_l. easy.
    Qed.

    Lemma printed_Delta_range : 0 < Delta < 1.
    Proof.
      split; [apply printed_Delta_pos|]. apply sqrt_lt_0_alt. rewrite sqrt_1.
      pose proof (k_pos P no_empty) as some. pose proof (printed_root_Delta O some) as bound.
      pose proof (spread_costs O some) as costs. pose proof signs.
      assert (scale : 1 <= N * k_C P) by (clear bound costs; nra).
      assert (below : phi_of P 0 < 4 * N * k_C P * cost_of P 0) by (clear - scale costs; nra).
      apply Rmult_lt_reg_r with (4 * N * k_C P * cost_of P 0); lra.
    Qed.

    Lemma printed_bias j :
      (j < k P)%nat -> 16 * N ^ 2 * Delta * cost_of P j <= epsilon_ j ^ 2 * k_C P * phi_of P j.
    Proof.
      intros j_lt. pose proof signs. pose proof (spread_costs j j_lt) as costs.
      apply Rmult_le_reg_r with (k_C P ^ 2 * cost_of P j); [positive|].
      pose proof (printed_Delta_le j _ j_lt (Rmin_r _ _)).
      pose proof (pow_R1_Rle _ 3 (k_C_ge1 P no_empty)) as cube.
      assert (less : phi_of P j <= k_C P ^ 3 * cost_of P j).
      { apply Rle_trans with (1 * cost_of P j); [|apply Rmult_le_compat_r]; lra. }
      apply (Rmult_le_compat_l (epsilon_ j ^ 2 * phi_of P j)) in less; [lra|].
      auto using Rmult_le_pos, pow2_ge_0, phi_of_ge0.
    Qed.

    Lemma printed_variance j :
      (j < k P)%nat ->
      k_C P * phi_of P j + 8 * N * k_C P * sqrt Delta * cost_of P j <= 4 * k_C P * phi_of P j.
    Proof.
      intros bound%printed_root_Delta. pose proof (phi_of_ge0 P j) as spread_ge0.
      pose proof (Rmult_le_compat_r _ _ _ spread_ge0 (k_C_ge1 P no_empty)). lra.
    Qed.

    Lemma printed_error j law estimate :
      (j < k P)%nat ->
      amplified P j Delta law ->
      good_estimate P j law (epsilon_ j) estimate ->
      error P j estimate <= 3 * epsilon_ j * sqrt (k_C P * phi_of P j).
    Proof.
      intros j_lt delivered good. set (r := sqrt (k_C P * phi_of P j)).
      pose proof signs. pose proof (accuracy_pos j). pose proof (spreads j j_lt).
      assert (r_pos : 0 < r) by (unfold r; positive).
      assert (r_sq : r ^ 2 = k_C P * phi_of P j) by (apply pow2_sqrt, Rlt_le; positive).
      replace (3 * _ * r) with (epsilon_ j * r + 2 * epsilon_ j * r) by ring.
      apply error_le with law; try easy; try lra.
      - apply distance_le; [apply Rlt_le; positive|].
        rewrite Rpow_mult_distr, r_sq, <- Rmult_assoc.
        eapply Rle_trans; [apply bias_le, delivered | apply printed_bias];
          auto using printed_Delta_range.
      - rewrite r_sq, <- Rmult_assoc.
        eapply Rle_trans; [apply trace_le, delivered | apply printed_variance];
          auto using printed_Delta_range.
    Qed.
  End Printed.

  (** * The repaired Δ *)

  Local Notation Delta := (repaired_Delta P epsilon delta).
  Local Notation L := (cost P (c0 P)).
  Local Notation r_ := (allowance P epsilon delta).

  Lemma allowance_pos j : 0 < r_ j.
  Proof. pose proof signs. pose proof (accuracy_pos j). unfold allowance. positive. Qed.

  Lemma repaired_Delta_range : 0 < Delta < 1.
  Proof.
    pose proof signs. unfold repaired_Delta. destruct Rlt_dec as [moves | _]; [|lra]. split.
    - do 2 (apply Rmin_glb_lt; [positive|]). apply least_pos; [apply no_empty|].
      intros j _. pose proof (allowance_pos j). positive.
    - eapply Rle_lt_trans; [apply Rmin_l | lra].
  Qed.

  Lemma repaired_Delta_le j :
    (j < k P)%nat ->
    Delta * (144 * N ^ 2 * L) <= epsilon ^ 2 /\ sqrt Delta * (8 * N * k_C P * L) <= 3 * r_ j ^ 2.
  Proof.
    intros j_lt. destruct (cost_ge0 P (c0 P)) as [moves | <-]; [|nra].
    pose proof signs. pose proof (allowance_pos j).
    unfold repaired_Delta. destruct Rlt_dec; [|easy]. split; (apply le_div_inv; [positive|]).
    - eapply Rle_trans; [apply Rmin_r | apply Rmin_l].
    - apply sqrt_le; [apply Rlt_le; positive|]. do 2 (eapply Rle_trans; [apply Rmin_r|]).
      apply (least_le (fun j => (3 * r_ j ^ 2 / (8 * N * k_C P * L)) ^ 2)), j_lt.
  Qed.

  Variables (j : nat) (law : nat -> R).
  Hypothesis j_lt : (j < k P)%nat.
  Hypothesis delivered : amplified P j Delta law.

  Lemma repaired_bias : distance (d P) (mu P j law) (mu P j (ideal P j)) <= epsilon / 3.
  Proof.
    pose proof signs. pose proof repaired_Delta_range as range. apply distance_le; [lra|].
    eapply Rle_trans; [now apply bias_le, delivered|].
    eapply Rle_trans.
    { apply Rmult_le_compat_l, cost_of_le_cost; try easy. apply Rlt_le. positive. }
    pose proof (repaired_Delta_le j j_lt). lra.
  Qed.

  Lemma repaired_variance : trace P j law <= 4 * r_ j ^ 2.
  Proof.
    pose proof signs. pose proof repaired_Delta_range as range.
    assert (spread : k_C P * phi_of P j <= r_ j ^ 2).
    { rewrite <- (pow2_sqrt (_ * _)) by (apply Rmult_le_pos; [lra | apply phi_of_ge0]).
      apply pow2_le. split; [apply sqrt_pos|].
      pose proof (accuracy_pos j). pose proof (accuracy_small j). apply le_div; lra. }
    assert (garbage : 8 * N * k_C P * sqrt Delta * cost_of P j <= 8 * N * k_C P * sqrt Delta * L)
      by (apply Rmult_le_compat_l, cost_of_le_cost; try easy; apply Rlt_le; positive).
    eapply Rle_trans; [now apply trace_le, delivered|]. pose proof (repaired_Delta_le j j_lt). lra.
  Qed.

  Lemma repaired_error estimate :
    good_estimate P j law (epsilon_ j) estimate -> error P j estimate <= epsilon.
  Proof.
    intros good. pose proof (accuracy_pos j).
    apply Rle_trans with (epsilon / 3 + 2 * epsilon_ j * r_ j).
    - apply error_le with law; auto using Rlt_le, allowance_pos, repaired_bias, repaired_variance.
    - apply Req_le. unfold allowance. field. lra.
  Qed.
End Tolerances.
