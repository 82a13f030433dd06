(** Example 1.1: half of the points at -1, and half at α.

    - [example_minibatch], [example_failure]: a uniform batch is exact unless it misses a cluster.
    - [example_by_norm]: the chance that a draw by norm sees -1.
    - [example_values], [printed_eta_hat_fails]: the parameters. *)

From KMeans Require Import Statements.Introduction Proofs.Comparison.Norms.

Section Example.
  Variables (half : nat) (alpha : R).
  Hypothesis half_pos : (0 < half)%nat.
  Hypothesis alpha_ge1 : 1 <= alpha.
  Local Notation P := (two_values half alpha).

  Lemma sum_halves f x y :
    (forall i, f i = if i <? half then x else y) -> sum (rows P) f = INR half * (x + y).
  Proof.
    intros values. unfold rows. cbn [n two_values].
    rewrite sum_range_add, (sum_range_const _ _ x), (sum_range_const _ _ y); [ring | |].
    - intros i _. rewrite values. destruct (Nat.ltb_spec (half + i) half); [lia | easy].
    - intros i low%Nat.ltb_lt. now rewrite values, low.
  Qed.

  Lemma avg_halves f x y :
    (forall i, f i = if i <? half then x else y) -> avg (rows P) f = (x + y) / 2.
  Proof.
    intros values. unfold avg. rewrite (sum_halves f x y values), size_rows.
    cbn [n two_values]. rewrite plus_INR. pose proof (INR_ge1 _ half_pos). field. lra.
  Qed.

  (** * The clusters *)

  Lemma example_nearest i : nearest P (c0 P) i = if i <? half then 0%nat else 1%nat.
  Proof.
    unfold nearest. cbn [k d two_values argmin].
    destruct (Rlt_dec _ (dist2 _ _ (c0 P 0))); cbv zeta.
    all: rewrite !dist2_line; cbn [v c0 two_values Nat.eqb].
    all: destruct (i <? half), Rlt_dec; easy || nra.
  Qed.

  Lemma example_size j : (j < 2)%nat -> size (cluster P j) = INR half.
  Proof.
    intros j_lt. rewrite <- (Rmult_1_r (size _)), <- sum_const. unfold cluster, members.
    rewrite sum_filter, (sum_halves _ (if 0 =? j then 1 else 0) (if 1 =? j then 1 else 0)).
    - destruct j as [|[|j]]; simpl; lra || lia.
    - intros i. rewrite example_nearest. now destruct (i <? half).
  Qed.

  Lemma example_no_empty : no_empty_cluster P.
  Proof.
    split; [simpl; lia|]. intros j counted%example_size empty.
    rewrite empty, size_nil in counted. pose proof (INR_ge1 _ half_pos). lra.
  Qed.

  Lemma example_member j B i t : In i (members P j B) -> v P i t = if j =? 0 then -1 else alpha.
  Proof.
    intros [_ <-]%in_members. rewrite example_nearest.
    cbn [v two_values]. now destruct (i <? half).
  Qed.

  Lemma example_minibatch B j t :
    members P j B <> [] -> minibatch P B j t = if j =? 0 then -1 else alpha.
  Proof.
    intros met. rewrite minibatch_mean by easy. unfold mean.
    erewrite avg_ext by (intros i; apply example_member). now apply avg_const.
  Qed.

  Lemma example_lloyd j t : (j < 2)%nat -> lloyd P j t = if j =? 0 then -1 else alpha.
  Proof. intros j_lt. now apply example_minibatch, example_no_empty. Qed.

  Lemma example_phi : phi P = 0.
  Proof.
    unfold phi. rewrite sum_zero; [lra|]. intros j j_lt%in_range. apply sum_zero. intros i i_in.
    rewrite dist2_line, example_lloyd, (example_member j (rows P)) by easy. ring.
  Qed.

  (** * The chances *)

  Definition succeeds (B : list nat) : Prop :=
    meets_all P B /\ minibatch P B 0 0%nat = -1 /\ minibatch P B 1 0%nat = alpha.

  Lemma succeeds_iff B : succeeds B <-> members P 0 B <> [] /\ members P 1 B <> [].
  Proof.
    split.
    - intros [met _]. split; apply met; simpl; lia.
    - intros [first second]. split; [|now rewrite !example_minibatch].
      intros [|[|j]] j_lt; [easy | easy | simpl in j_lt; lia].
  Qed.

  (** A batch cannot miss both clusters, so the two chances of a miss add up. *)
  Lemma example_failure b : (0 < b)%nat -> Pr (rows P) b (fun B => ~ succeeds B) = 2 / 2 ^ b.
  Proof.
    intros b_pos.
    assert (miss : forall j, (j < 2)%nat -> Pr (rows P) b (fun B => members P j B = []) = / 2 ^ b).
    { intros j j_lt. rewrite (miss_chance P example_no_empty), <- pow_inv by easy. f_equal.
      unfold share. rewrite example_size by easy. cbn [n two_values]. rewrite plus_INR.
      pose proof (INR_ge1 _ half_pos). field. lra. }
    replace (2 / 2 ^ b) with (/ 2 ^ b + / 2 ^ b) by lra.
    rewrite <- (miss 0%nat) at 1 by lia. rewrite <- (miss 1%nat) by lia.
    unfold Pr. rewrite <- Ex_add. apply Ex_ext. intros B long _.
    assert (some : ~ (members P 0 B = [] /\ members P 1 B = [])).
    { destruct B as [|i B]; [simpl in long; lia|]. unfold members. cbn [filter].
      rewrite example_nearest. now destruct (i <? half). }
    pose proof (succeeds_iff B). case_ind (~ succeeds B).
    all: case_ind (members P 0 B = []); case_ind (members P 1 B = []); lra || tauto.
  Qed.

  Lemma example_norm i : norm (d P) (v P i) = if i <? half then 1 else alpha.
  Proof. rewrite norm_line. cbn [v two_values]. destruct (i <? half); split_Rabs; lra. Qed.

  Lemma example_by_norm power :
    \sum_(i <- cluster P 0) by_norm P power i = 1 / (1 + alpha ^ power).
  Proof.
    unfold by_norm, cluster, members. rewrite sum_div, sum_filter. fold (rows P).
    rewrite (sum_halves _ 1 0), (sum_halves _ 1 (alpha ^ power)).
    - pose proof (INR_ge1 _ half_pos). pose proof (pow_R1_Rle _ power alpha_ge1). field. lra.
    - intros i. rewrite example_norm. destruct (i <? half); [apply pow1 | easy].
    - intros i. rewrite example_norm, example_nearest. destruct (i <? half); [apply pow1 | easy].
  Qed.

  (** * The earlier work's parameters *)

  Lemma example_norm2 i : norm2 (d P) (v P i) = if i <? half then 1 else alpha ^ 2.
  Proof. rewrite <- norm_sq, example_norm. destruct (i <? half); ring. Qed.

  Lemma example_eta : eta P = alpha ^ 2.
  Proof.
    apply Rle_antisym.
    - apply greatest_le; [simpl; lia|]. intros i _.
      rewrite example_norm2. destruct (i <? half); nra.
    - eapply Rle_trans; [|apply (le_greatest _ _ half); simpl; lia].
      cbv beta. rewrite example_norm2, Nat.ltb_irrefl. lra.
  Qed.

  Lemma example_eta_bar : eta_bar P = (1 + alpha ^ 2) / 2.
  Proof. apply avg_halves, example_norm2. Qed.

  (** On a line, ‖V‖²/n is η̄. *)
  Lemma example_eta_hat spectral :
    is_spectral P spectral -> eta_hat P spectral = (3 + 2 * alpha + 3 * alpha ^ 2) / 4.
  Proof.
    intros bounds%spectral_bounds. rewrite example_eta_bar in bounds.
    unfold eta_hat, mean_norm. rewrite (avg_halves _ _ _ example_norm).
    cbn [d two_values INR] in bounds. lra.
  Qed.
End Example.

Lemma example_values : ex_1_1_corrected.
Proof.
  intros half alpha b spectral P succeeds half_pos alpha_ge1 b_pos lub. subst P.
  rewrite !example_lloyd, !example_by_norm, pow_1 by (easy || lia).
  repeat split; auto using example_phi, example_eta, example_eta_bar, example_eta_hat.
  now apply example_failure.
Qed.

(** At α = 3, η̂ is 9 and not 4. *)
Lemma printed_eta_hat_fails : ~ ex_1_1.
Proof.
  intros printed. destruct (spectral_exists (two_values 1 3)) as [spectral lub].
  specialize (printed 1%nat 3 spectral Nat.lt_0_1 ltac:(lra) lub).
  rewrite example_eta_hat in printed by (auto || lra). lra.
Qed.
