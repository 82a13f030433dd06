(** The bound on one centre's drift.

    - [bound_true]: while no bet has won, the bound is true.
    - [sample_bound_chance]: so it is seldom false.
    - [drift_le1]: and 1 is always a bound. *)

From Coq Require Import Classical_Prop.
From KMeans Require Export Proofs.WholeRun.Drift.

Section Bound.
  Variables (P : problem) (w : nat -> R) (j : nat).
  Hypothesis law : is_law (rows P) w.
  Local Notation d := (d P).
  Local Notation gap := (gap P j).
  Local Notation gap2 := (gap2 P j).
  Local Notation S := (cluster_mean P w j gap2).
  Local Notation rho := (drift P w j).
  Local Notation along := (along P w j).
  Local Notation payoff := (payoff P w j).

  (** * A centre that drifts *)

  Section Drifting.
    Hypothesis drifting : 0 < rho.

    Lemma payoff_ge a keep drawn :
      let kept := filter keep drawn in
      size drawn * (a * rho - a ^ 2 / 3) - a * sum kept along
      - a ^ 2 / 6 * (\sum_(i <- kept) along i ^ 2) - (size drawn - size kept) * ln 4
      <= sum drawn (payoff a).
    Proof.
      cbv zeta. induction drawn as [|i drawn IH]; [unfold size; simpl; lra|].
      pose proof (delyon (- a * along i)). pose proof (ln_quadratic_ge (- a * along i)).
      cbn [filter]. destruct (keep i); cbn [sum]; rewrite !size_cons; unfold Drift.payoff at 1; lra.
    Qed.

    Lemma with_floor kept s :
      0 < s ->
      s <= S \/ sum kept gap2 = 0 ->
      sum kept along <= norm d (total gap kept) / sqrt s /\
      \sum_(i <- kept) along i ^ 2 <= sum kept gap2 / s.
    Proof.
      intros s_pos floor.
      assert (squares : \sum_(i <- kept) along i ^ 2 <= sum kept gap2 / S)
        by (rewrite <- sum_div; apply sum_le; intros; now apply along_sq).
      destruct floor as [below | none]; split.
      - apply (Rle_trans _ _ _ (sum_along P w j drifting kept)), div_le_antitone;
          auto using norm_ge0, sqrt_lt_R0, sqrt_le_1_alt.
      - apply (Rle_trans _ _ _ squares), div_le_antitone; [apply sum_ge0|]; auto using gap2_ge0.
      - apply Rle_trans with 0; [|apply div_ge0; auto using norm_ge0, sqrt_pos].
        apply pow2_le_inv; [lra|]. apply (Rle_trans _ _ _ (sum_pow2 _ _)). rewrite none in squares.
        pose proof (Rmult_le_compat_l _ _ _ (size_ge0 kept) squares). lra.
      - rewrite none in *. lra.
    Qed.

    Lemma bound_true delta drawn keep s a part :
      let kept := filter keep drawn in
      drawn <> [] ->
      0 < a ->
      0 < s ->
      s <= S \/ sum kept gap2 = 0 ->
      sum drawn (payoff a) <= - ln (part * delta) ->
      rho <= drift_bound P j delta drawn kept s a part.
    Proof.
      intros kept m_pos%size_pos a_pos s_pos floor unpaid.
      destruct (with_floor kept s s_pos floor) as [first second].
      apply (Rmult_le_compat_l a) in first; [|lra].
      apply (Rmult_le_compat_l (a ^ 2)) in second; [|apply pow2_ge_0].
      pose proof (payoff_ge a keep drawn) as paid. cbv zeta in paid. fold kept in paid.
      apply Rmult_le_reg_l with (size drawn * a); [now apply Rmult_lt_0_compat|].
      replace (_ * drift_bound _ _ _ _ _ _ _ _) with
        (a * (norm d (total gap kept) / sqrt s) + size drawn * a ^ 2 / 3
         + a ^ 2 * (sum kept gap2 / s) / 6 - ln (part * delta) + (size drawn - size kept) * ln 4).
      - lra.
      - pose proof (sqrt_lt_R0 _ s_pos). unfold drift_bound. field. lra.
    Qed.

    Lemma drifting_chance G delta b :
      fair G ->
      0 < delta ->
      Pr_law (rows P) w b (fun B => exists r, sample_bound P j G delta B r /\ r < rho) <= delta.
    Proof.
      intros fair_G delta_pos. pose proof fair_G as (positive & _ & _ & parts).
      pose (wins bet B := exists seen,
        - ln (snd bet * delta) <= sum (members P j (firstn seen B)) (payoff (fst bet))).
      assert (stakes_lose :
        Pr_law (rows P) w b (fun B => exists bet, In bet (stakes G) /\ wins bet B)
        <= sum (stakes G) snd * delta).
      { rewrite <- sum_scale_r. apply (Rle_trans _ _ _ (Pr_law_in _ _ law _ _ _)), sum_le.
        intros [a part] [_ part_pos]%positive. now apply stake_bet, Rmult_lt_0_compat. }
      pose proof (floor_bet P w j law drifting G _ b fair_G delta_pos) as floor_loses.
      apply (Rmult_le_compat_r delta) in parts; [|lra].
      apply Rle_trans with (sum (stakes G) snd * delta + floor_part G * delta); [|lra].
      eapply Rle_trans; [|exact (Rplus_le_compat _ _ _ _ stakes_lose floor_loses)].
      eapply Rle_trans; [|apply (Pr_law_or _ _ law)]. apply (Pr_law_le _ _ law).
      intros B _ _ (r & (seen & keep & s & a & part & met & staked & s_pos & floor & ->) & short).
      apply NNPP. intros [no_stake no_floor]%not_or_and. revert short.
      apply Rle_not_lt, bound_true; [easy | now apply (positive a part) | easy | |].
      - destruct floor as [floor | none]; [left | now right].
        apply Rlt_le, Rnot_le_lt. intros above. apply no_floor. now exists seen, s.
      - apply Rlt_le, Rnot_le_lt. intros paid. apply no_stake. exists (a, part). split; [easy|].
        now exists seen.
    Qed.
  End Drifting.

  (** * Any centre *)

  Lemma drift_le1 : rho <= 1.
  Proof. destruct (Rlt_dec 0 rho) as [drifting | still]; [now apply drifting_le1 | lra]. Qed.

  Lemma sample_bound_ge0 G delta B r :
    fair G -> 0 < delta <= 1 -> sample_bound P j G delta B r -> 0 <= r.
  Proof.
    intros (positive & _ & floor_pos & parts) range
      (seen & keep & s & a & part & m_pos%size_pos & staked & s_pos & _ & ->).
    set (drawn := members P j _) in *. destruct (positive _ _ staked) as [a_pos part_pos].
    assert (part <= sum (stakes G) snd).
    { apply (sum_term _ snd (a, part)); [|easy]. intros [a' part'] [_ pos]%positive. now left. }
    assert (ln (part * delta) <= 0) by (rewrite <- ln_1; apply ln_le; nra).
    assert (0 < ln 4) by (apply ln_gt0; lra). pose proof (size_filter drawn keep).
    repeat apply Rplus_le_le_0_compat.
    - apply div_ge0; [apply norm_ge0 | apply Rmult_le_pos; [lra | apply sqrt_pos]].
    - apply Rmult_le_pos, Rplus_le_le_0_compat, div_ge0; [lra | lra | | nra].
      apply sum_ge0. auto using gap2_ge0.
    - apply div_ge0; nra.
  Qed.

  Theorem sample_bound_chance G delta b :
    fair G ->
    0 < delta <= 1 ->
    Pr_law (rows P) w b (fun B => exists r, sample_bound P j G delta B r /\ r < rho) <= delta.
  Proof.
    intros fair_G range. destruct (Rlt_dec 0 rho) as [drifting | still].
    - now apply drifting_chance.
    - rewrite Pr_law_never; [lra | easy |].
      intros B (r & r_ge0%(sample_bound_ge0 _ _ _ _ fair_G range) & short). lra.
  Qed.
End Bound.
