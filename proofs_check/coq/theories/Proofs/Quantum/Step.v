(** Theorem 3.5 from its steps, and the two steps that fail as printed.

    - [bias_chain], [variance_chain], [error_chain], [repair_suffices]: one cluster's error.
    - [costs_add_up]: (3.44).
    - [all_estimates_good], [step_is_accurate]: the union bound over the clusters.
    - [Delta_can_vanish], [logarithm_can_be_small]: the witnesses. *)

From Coq Require Import Classical_Prop.
From KMeans Require Export Proofs.Quantum.Tolerances.

(** * One cluster *)

Lemma bias_chain : eq_3_30.
Proof.
  intros P epsilon delta j law Delta standing spreads j_lt delivered.
  split; [|now apply printed_bias]. apply bias_le; try easy; [apply standing|].
  now apply printed_Delta_range.
Qed.

Lemma variance_chain : eq_3_41.
Proof.
  intros P epsilon delta j law Delta standing spreads j_lt delivered.
  split; [|now apply printed_variance]. apply trace_le; try easy; [apply standing|].
  now apply printed_Delta_range.
Qed.

Lemma error_chain : eq_3_43.
Proof.
  intros P epsilon delta j law estimate epsilon_j standing spreads j_lt delivered good.
  split; [now apply accuracy_in_range|].
  split; [now apply printed_error with law | now apply accuracy_small].
Qed.

Lemma capped_admissible P epsilon delta :
  admissible P epsilon delta -> admissible P epsilon (Rmin delta (1 / 3)).
Proof.
  unfold admissible, Rmin. destruct Rle_dec; [easy|]. assert (0 < 1 / 3 < 1) by lra. tauto.
Qed.

Lemma repair_suffices : eq_3_23_corrected.
Proof.
  intros P epsilon delta j risk standing%capped_admissible j_lt.
  fold risk in standing. split; [now apply repaired_Delta_range|].
  split; [apply (logarithm_ge1 P epsilon), Rmin_r; easy|]. split; [now apply accuracy_in_range|].
  intros law delivered. split; [now apply repaired_bias with risk|].
  split; [now apply repaired_variance | now apply repaired_error].
Qed.

(** * All the clusters *)

Lemma sum_root_phi P : \sum_(j < k P) sqrt (phi_of P j) <= sqrt (INR (k P)) * sqrt (phi P).
Proof.
  rewrite <- sqrt_mult_alt by apply pos_INR. apply le_sqrt. eapply Rle_trans; [apply sum_pow2|].
  rewrite size_seq, <- sum_phi_of. apply Req_le. f_equal.
  apply sum_ext. intros j _. apply pow2_sqrt, phi_of_ge0.
Qed.

Lemma costs_add_up : eq_3_44.
Proof.
  intros P epsilon delta standing small. pose proof (signs P epsilon delta standing).
  set (K := INR (k P)) in *. set (D := INR (d P)) in *.
  assert (inverses : \sum_(j < k P) / accuracy P epsilon delta j
    <= 3 * sqrt (k_C P) / epsilon * (sqrt K * sqrt (phi P)) + K * (3 * sqrt D)).
  { eapply Rle_trans; [apply sum_le; intros j _; now apply accuracy_inverse|].
    rewrite sum_add, sum_scale, sum_const, size_seq.
    apply Rplus_le_compat_r, Rmult_le_compat_l, sum_root_phi. apply Rlt_le. positive. }
  unfold Rdiv at 1. rewrite sum_scale.
  eapply Rle_trans; [apply Rmult_le_compat_l, inverses; apply Rlt_le; positive|].
  unfold queries. fold K D. rewrite sqrt_div_alt, !sqrt_mult_alt by lra.
  assert (root_pos : 0 < sqrt (k_C P)) by positive.
  pose proof (pow2_sqrt K ltac:(lra)) as k_sq. pose proof (pow2_sqrt (k_C P) ltac:(lra)) as k_C_sq.
  set (root_k := sqrt K) in *. set (root_k_C := sqrt (k_C P)) in *.
  rewrite <- k_sq, <- k_C_sq. apply Req_le. field. lra.
Qed.

(** The union bound. *)
Lemma all_estimates_good r m good (event : (nat -> vec) -> Prop) risk :
  is_law (outcomes r) (chance r) ->
  (0 < m)%nat ->
  (forall j, (j < m)%nat -> 1 - risk / INR m <= chance_that r (good j)) ->
  (forall w, (forall j, (j < m)%nat -> good j w) -> event w) ->
  1 - risk <= chance_that r event.
Proof.
  intros [chance_ge0 total_1] m_ge1%INR_ge1 likely implies.
  assert (each : forall w, 1 - \sum_(j < m) (1 - ind (good j w)) <= ind (event w)).
  { intros w. erewrite sum_ext by (intros; symmetry; apply ind_not).
    enough (ind (~ event w) <= \sum_(j < m) ind (~ good j w)) by (rewrite ind_not in *; lra).
    eapply Rle_trans; [|apply ind_exists]. apply ind_le. intros fails. apply NNPP. intros none.
    apply fails, implies. intros j j_in%in_range. apply NNPP. eauto. }
  apply Rle_trans with (1 - \sum_(j < m) (1 - chance_that r (good j))).
  - apply Rplus_le_compat_l, Ropp_le_contravar.
    replace risk with (size (seq 0 m) * (risk / INR m)) by (rewrite size_seq; field; lra).
    apply sum_le_const. intros j bound%in_range%likely. lra.
  - eapply Rle_trans; [|apply sum_le; intros w w_in; apply Rmult_le_compat_l, each; auto].
    rewrite (sum_ext (outcomes r) _ (fun w =>
      (1 - INR m) * chance r w + \sum_(j < m) chance r w * ind (good j w))).
    + rewrite sum_add, sum_scale, total_1, sum_swap, sum_sub, sum_const, size_seq.
      unfold chance_that. lra.
    + intros w _. rewrite sum_scale, sum_sub, sum_const, size_seq. ring.
Qed.

Lemma step_is_accurate : thm_3_5.
Proof.
  split.
  - intros P epsilon delta standing spreads. split; [now apply printed_Delta_range|].
    intros law r runs_law delivered estimated.
    eapply (all_estimates_good r (k P)); [easy | apply standing | |].
    + intros j j_lt. now apply (estimated j j_lt), accuracy_in_range.
    + intros w good j j_lt.
      eapply Rle_trans; [|now apply (accuracy_small P epsilon delta standing j)].
      apply printed_error with (law j); auto.
  - intros P epsilon delta law r risk standing%capped_admissible runs_law delivered estimated.
    apply Rle_trans with (1 - risk); [apply Rplus_le_compat_l, Ropp_le_contravar, Rmin_l|].
    eapply (all_estimates_good r (k P)); [easy | apply standing | |].
    + intros j j_lt. now apply (estimated j j_lt), accuracy_in_range.
    + intros w good j j_lt. apply (repaired_error P epsilon risk standing j (law j)); auto.
Qed.

(** * Witnesses *)

Lemma pairs_admissible m s delta :
  0 <= s <= 1 -> (0 < m)%nat -> 0 < delta < 1 -> admissible (pairs m s) 1 delta.
Proof. intros narrow some risk. split; [now apply pairs_no_empty|]. simpl. auto using Rlt_0_1. Qed.

(** Two clusters, each of one repeated point at distance 2 from its centre: φ_j = 0 and L_j = 2. *)
Lemma Delta_can_vanish : ~ eq_3_23.
Proof.
  intros printed. assert (narrow : 0 <= 0 <= 1) by lra.
  destruct (printed (pairs 2 0) 1 (1 / 10)) as [Delta_pos _].
  - apply pairs_admissible; lra || lia.
  - intros j j_lt. unfold cost_of.
    rewrite pairs_cluster by easy. cbn [sum]. rewrite !dist2_line, pairs_high, pairs_low by easy.
    simpl. lra.
  - apply (Rlt_not_le _ _ Delta_pos). eapply Rle_trans; [apply (least_le _ _ O); simpl; lia|].
    cbv beta. rewrite pairs_phi_of by (easy || lia). lra.
Qed.

(** One centre on a line, at δ = 1/2: log 2 < 1. *)
Lemma logarithm_can_be_small : ~ eq_3_44_log.
Proof.
  intros printed. specialize (printed (pairs 1 1) 1 (1 / 2)).
  apply Rle_not_lt in printed; [|apply pairs_admissible; lra || lia].
  apply printed, exp_lt_inv. cbn [k d pairs INR]. pose proof (exp_ineq1 1). rewrite exp_ln; lra.
Qed.
