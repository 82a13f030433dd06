(** The headline sample count needs its k log k.

    - [pairs_need_k], [polylog_below]: k clusters need k rows, which no power of log k reaches.
    - [log_k_fails], [table_cell_fails]: so (1.3) and Table 1's cell fail for every constant.
    - [coupon_collector]: (k log k)/2 rows miss a cluster, by the second moment method.
    - [k_log_k_is_right]: that, with Corollary 2.2 in terms of k_C/k. *)

From KMeans Require Import Library.Pairs Statements.Introduction.
From KMeans Require Import Statements.Minibatch Proofs.Minibatch.Accuracy.

(** * No constant and no logarithm is enough *)

Lemma meets_all_size P B : (0 < k P)%nat -> meets_all P B -> INR (k P) <= size B.
Proof.
  intros some met. rewrite <- (Rmult_1_r (size B)), <- sum_const.
  rewrite <- (sum_by_label (nearest P (c0 P)) (k P) B (fun _ _ => 1)) by auto using nearest_lt.
  rewrite <- (Rmult_1_r (INR _)), <- size_seq, <- sum_const. apply sum_le. intros j j_lt%in_range.
  rewrite sum_const, Rmult_1_r. now apply size_ge1, met.
Qed.

(** A missed cluster keeps its centre, which is 2 from Lloyd's. *)
Lemma pairs_need_k m s budget :
  0 <= s <= 1 -> (0 < m)%nat -> can_succeed (pairs m s) 1 budget -> INR m <= budget.
Proof.
  intros narrow m_pos (B & _ & small & within). apply Rle_trans with (size B); [|easy].
  apply (meets_all_size (pairs m s)); [easy|]. intros j j_lt missed.
  specialize (within j j_lt). apply distance_le in within; [|lra].
  rewrite minibatch_missed, pairs_move in within by easy. lra.
Qed.

(** With q = p + 1 and z = (log m)/q, m = (e^z)^q ≥ z^q, which outgrows C (3qz)^p. *)
Lemma polylog_below C p :
  exists m, 2000 <= INR m /\ forall L, 0 <= L <= 3 * ln (INR m) -> C * L ^ p < INR m.
Proof.
  set (q := INR (S p)). set (least_z := Rabs C * (3 * q) ^ p).
  assert (q_pos : 0 < q) by (apply lt_0_INR; lia).
  destruct (nat_above (2000 + exp (least_z * q))) as [m large]. pose proof (exp_pos (least_z * q)).
  exists m. split; [lra|]. intros L L_range. set (z := ln (INR m) / q).
  assert (z_pos : 0 < z) by (apply Rdiv_lt_0_compat; [apply ln_gt0|]; lra).
  assert (z_large : least_z < z).
  { apply lt_div, exp_lt_inv; [easy|]. rewrite exp_ln; lra. }
  apply Rle_lt_trans with (least_z * z ^ p); [|apply Rlt_le_trans with (z ^ S p)].
  - unfold least_z. rewrite Rmult_assoc, <- Rpow_mult_distr.
    replace (3 * q * z) with (3 * ln (INR m)) by (unfold z; field; lra).
    pose proof (pow_incr _ _ p L_range) as power. pose proof (pow_le L p (proj1 L_range)) as sign.
    clear - power sign. split_Rabs; nra.
  - apply Rmult_lt_compat_r; [now apply pow_lt | easy].
  - apply Rle_trans with (exp z ^ S p); [apply pow_incr; pose proof (exp_ineq1_le z); lra|].
    rewrite exp_pow. replace (_ * z) with (ln (INR m)) by (fold q; unfold z; field; lra).
    rewrite exp_ln; lra.
Qed.

(** The witness: m clusters of spread 1/m, so that k²φ/ε² = 1 at ε = 1. *)
Section Witness.
  Variable m : nat.
  Hypothesis large : 2000 <= INR m.
  Local Notation P := (pairs m (/ INR m)).

  Lemma witness_narrow : 0 < / INR m <= 1.
  Proof. rewrite <- Rinv_1. split; [apply Rinv_0_lt_compat | apply Rinv_le_contravar]; lra. Qed.

  Lemma witness_nonzero : (0 < m)%nat.
  Proof. apply INR_lt. simpl. lra. Qed.

  Lemma witness_phi : phi P = / INR m ^ 2.
  Proof.
    pose proof witness_narrow. rewrite pairs_phi, pow_inv; auto using witness_nonzero. lra.
  Qed.

  Lemma witness_refutes (budget : problem -> R -> R) :
    (forall P epsilon, no_empty_cluster P -> equal_clusters P -> 0 < phi P -> 0 < epsilon ->
     can_succeed P epsilon (budget P epsilon)) ->
    INR m <= budget P 1.
  Proof.
    intros enough. pose proof witness_nonzero.
    assert (narrow : 0 <= / INR m <= 1) by (pose proof witness_narrow; lra).
    apply (pairs_need_k m (/ INR m)), enough; auto using pairs_no_empty, Rlt_0_1.
    - intros j. now apply pairs_share.
    - rewrite witness_phi. apply Rinv_0_lt_compat. nra.
  Qed.

  Lemma witness_cell : INR (k P) ^ 2 * phi P / 1 ^ 2 = 1.
  Proof. rewrite witness_phi. cbn [k pairs]. field. lra. Qed.

  (** Each parameter and its reciprocal are at most 121 m². *)
  Lemma witness_logarithms : 0 <= logarithms P 1 <= 3 * ln (INR m).
  Proof.
    assert (term : forall x, 1 <= x -> 1 <= x + / x <= x + 1).
    { intros x x_ge1. pose proof (Rinv_le_contravar 1 x). pose proof (inv_ge0 x). lra. }
    pose proof witness_nonzero as some. pose proof witness_narrow as spread.
    assert (narrow : 0 <= / INR m <= 1) by lra.
    pose proof (pairs_eta m _ narrow some) as [of_eta%term eta_le].
    pose proof (pairs_eta_bar m _ narrow some) as [of_eta_bar%term eta_bar_le].
    unfold logarithms. cbn [sum]. rewrite witness_phi, pairs_cost, Rinv_inv by easy.
    change (INR (n P)) with (INR (m + m)). change (INR (k P)) with (INR m).
    change (INR (d P)) with 1. rewrite plus_INR.
    assert (0 <= (/ INR m) ^ 2 <= 1) by (clear - narrow; nra).
    assert (2000 * INR m <= INR m ^ 2 /\ 2000 * INR m ^ 2 <= INR m ^ 3) by (clear - large; nra).
    pose proof (term (INR m)). pose proof (term (INR m + INR m)). pose proof (term (INR m ^ 2)).
    pose proof (term ((/ INR m) ^ 2 + 4)).
    replace (3 * ln (INR m)) with (ln (INR m ^ 3)) by (rewrite ln_pow; simpl; lra).
    rewrite <- ln_1 at 1. split; apply ln_le; lra.
  Qed.
End Witness.

Lemma log_k_fails : ~ eq_1_3.
Proof.
  intros [C enough]. destruct (polylog_below C 1) as (m & large & below).
  apply (witness_refutes m large) in enough. rewrite witness_cell in enough by easy.
  assert (1 <= ln (INR m)).
  { rewrite <- (ln_exp 1). apply ln_le; [apply exp_pos | pose proof exp_le_3; lra]. }
  specialize (below (1 + ln (INR m) + 1)). cbn [k pairs] in enough. lra.
Qed.

Lemma table_cell_fails : ~ table_1_classical.
Proof.
  intros (C & power & enough). destruct (polylog_below (2 * C) power) as (m & large & below).
  apply (witness_refutes m large) in enough. rewrite witness_cell in enough by easy.
  specialize (below _ (witness_logarithms m large)). lra.
Qed.

(** * Collecting every cluster *)

Lemma Ex_weight {A} (pop : list A) f b : Ex pop b (weight f) = avg pop f ^ b.
Proof.
  induction b as [|b IH]; [apply Ex_0|]. rewrite Ex_S. cbn [pow]. rewrite Rmult_comm, <- avg_scale.
  apply avg_ext. intros a _. rewrite Rmult_comm, <- IH. apply (Ex_scale pop b (f a) (weight f)).
Qed.

Lemma weight_mul {A} (f g : A -> R) B : weight f B * weight g B = weight (fun a => f a * g a) B.
Proof. induction B as [|a B IH]; simpl; [|rewrite <- IH]; ring. Qed.

(** At least one cluster is expected to be missed. *)
Lemma expected_misses K b : 2 <= K -> INR b <= K * ln K / 2 -> 1 <= K * (1 - 1 / K) ^ b.
Proof.
  intros two few. assert (0 < ln K) by (apply ln_gt0; lra).
  assert (0 < / (K - 1)) by (apply Rinv_0_lt_compat; lra).
  replace (1 - 1 / K) with (/ (1 + / (K - 1))) by (field; lra). rewrite pow_inv.
  apply le_div; [apply pow_lt; lra|]. rewrite Rmult_1_l.
  eapply Rle_trans; [apply pow_le_exp; lra|]. rewrite <- (exp_ln K) at 2 by lra.
  apply exp_le, div_le; nra.
Qed.

Section Coupons.
  Variables (P : problem) (b : nat).
  Hypothesis two : 2 <= INR (k P).
  Hypothesis no_empty : no_empty_cluster P.
  Hypothesis equal : equal_clusters P.
  Local Notation K := (INR (k P)).
  Local Notation q := ((1 - 1 / K) ^ b).

  Let inside j i := if nearest P (c0 P) i =? j then 1 else 0.
  (** 1 if the batch misses cluster j, and 0 if not; and the number of clusters missed. *)
  Let missed j := weight (fun i => 1 - inside j i).
  Let misses B := \sum_(j < k P) missed j B.

  Lemma no_misses B : meets_all P B -> misses B = 0.
  Proof.
    intros met. apply sum_zero. intros j some%in_range%met. clear met.
    induction B as [|i B IH]; [easy|]. unfold missed, inside in *. simpl in *.
    destruct (_ =? j); [|rewrite IH by easy]; ring.
  Qed.

  Lemma avg_inside j : (j < k P)%nat -> avg (rows P) (inside j) = 1 / K.
  Proof.
    intros <-%equal. unfold avg, inside. rewrite <- sum_filter, sum_const, size_rows.
    now rewrite Rmult_1_r.
  Qed.

  Lemma Ex_missed j : (j < k P)%nat -> Ex (rows P) b (missed j) = q.
  Proof.
    intros j_lt. unfold missed.
    now rewrite Ex_weight, avg_sub, avg_const, avg_inside by auto using rows_nonempty.
  Qed.

  (** Missing one cluster makes it no likelier to miss another. *)
  Lemma Ex_missed_pair j l :
    (j < k P)%nat -> (l < k P)%nat ->
    Ex (rows P) b (fun B => missed j B * missed l B) <= q ^ 2 + if j =? l then q else 0.
  Proof.
    intros j_lt l_lt. erewrite Ex_ext by (intros; apply weight_mul). rewrite Ex_weight.
    destruct (Nat.eqb_spec j l) as [<- | other].
    - rewrite (avg_ext _ _ (fun i => 1 - inside j i)), <- Ex_weight.
      + fold (missed j). rewrite Ex_missed by easy. nra.
      + intros i _. unfold inside. destruct (_ =? j); ring.
    - rewrite (avg_ext _ _ (fun i => 1 - inside j i - inside l i)).
      + rewrite !avg_sub, avg_const, !avg_inside by auto using rows_nonempty.
        replace (q ^ 2 + 0) with (q * q) by ring. rewrite <- Rpow_mult_distr. apply pow_incr.
        assert (1 / K <= 1 / 2) by (apply div_le; lra). nra.
      + intros i _. unfold inside.
        destruct (Nat.eqb_spec (nearest P (c0 P) i) j), (Nat.eqb_spec (nearest P (c0 P) i) l);
          lia || ring.
  Qed.

  Lemma Ex_misses : Ex (rows P) b misses = K * q.
  Proof. unfold misses. rewrite Ex_sum. apply sum_range_const, Ex_missed. Qed.

  Lemma Ex_misses_sq : Ex (rows P) b (fun B => misses B ^ 2) <= K * (K * q ^ 2 + q).
  Proof.
    rewrite (Ex_ext _ _ _ (fun B => \sum_(j < k P) \sum_(l < k P) missed j B * missed l B)).
    - rewrite Ex_sum. rewrite <- (size_seq (k P)) at 1. apply sum_le_const. intros j j_lt%in_range.
      rewrite Ex_sum.
      eapply Rle_trans; [apply sum_le; intros l l_lt%in_range; now apply Ex_missed_pair|].
      rewrite sum_add, sum_const, size_seq, (sum_single _ j (fun _ => q)) by easy. lra.
    - intros B _ _. symmetry. erewrite sum_ext by (intros; apply sum_scale).
      rewrite sum_scale_r. fold (misses B). ring.
  Qed.

  (** For any t, the chance is at least the mean of 1 - (1 - t misses)². Take t = 1/(1 + Kq). *)
  Lemma coupon_collector :
    INR b <= K * ln K / 2 -> 1 / 2 <= Pr (rows P) b (fun B => ~ meets_all P B).
  Proof.
    intros expected%expected_misses; [|easy]. set (t := / (1 + K * q)).
    apply Rle_trans with (Ex (rows P) b (fun B => 2 * t * misses B - t ^ 2 * misses B ^ 2)).
    - rewrite Ex_sub, !Ex_scale, Ex_misses.
      pose proof (Rmult_le_compat_l _ _ _ (pow2_ge_0 t) Ex_misses_sq) as second.
      replace (t ^ 2 * (K * _)) with (K * q * t) in second by (unfold t; field; lra).
      assert (1 / 2 <= K * q * t) by (apply le_div; lra). lra.
    - apply Ex_le. intros B _ _. rewrite ind_not. case_ind (meets_all P B) as met.
      + rewrite no_misses by easy. lra.
      + pose proof (pow2_ge_0 (1 - t * misses B)). lra.
  Qed.
End Coupons.

(** * What is enough *)

Lemma per_centre_size_le P epsilon delta :
  no_empty_cluster P ->
  0 < delta < 1 ->
  per_centre_size P epsilon delta <=
    4 * k_C P ^ 2 * phi P / (epsilon ^ 2 * delta) + 8 * k_C P * ln (INR (k P) / delta).
Proof.
  intros no_empty risk. pose proof (k_C_pos P no_empty) as k_C_gt0.
  assert (0 <= 4 * k_C P ^ 2 * phi P / (epsilon ^ 2 * delta)).
  { pose proof (phi_ge0 P). apply div_ge0; nra. }
  assert (0 < k_C P * ln (INR (k P) / delta)).
  { pose proof (INR_ge1 _ (k_pos P no_empty)). apply Rmult_lt_0_compat, ln_gt0, lt_div; lra. }
  unfold per_centre_size, Rmax. destruct Rle_dec; lra.
Qed.

Lemma k_log_k_is_right : eq_1_3_corrected.
Proof.
  split.
  - intros P beta epsilon delta b K no_empty balance epsilon_pos risk enough.
    eapply Rle_trans; [apply Rge_le, (per_centre_guarantee P b epsilon delta); try easy|].
    + apply Rle_ge. eapply Rle_trans; [now apply per_centre_size_le|].
      rewrite balance. fold K. lra.
    + apply Pr_le. intros B _ _ [met close]. split; [easy|]. intros j j_lt.
      eapply Rle_trans; [|exact close].
      now apply (le_greatest (fun j => distance (d P) (lloyd P j) (minibatch P B j))).
  - intros P b two%le_INR no_empty equal.
    apply coupon_collector; [simpl in two; lra | easy | easy].
Qed.
