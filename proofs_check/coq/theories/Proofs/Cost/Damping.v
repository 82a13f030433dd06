(** Appendix C: the cost after a damped step.

    - [damped_root], [damped_convex]: the two bounds of the corrected Lemma C.2.
    - [damped_guarantee]: the corrected Corollary C.1.
    - [far_start]: the witness against the four printed statements. *)

From KMeans Require Import Library.Examples Library.Minkowski Statements.Minibatch Statements.Cost.
From KMeans.Proofs Require Import Minibatch.Counts Minibatch.Accuracy Cost.Identities.

(** * Convexity *)

Lemma dist2_convex dim x y z a :
  0 <= a <= 1 ->
  dist2 dim x (fun t => (1 - a) * y t + a * z t) <= (1 - a) * dist2 dim x y + a * dist2 dim x z.
Proof.
  intros a_range. unfold dist2, norm2. rewrite <- !sum_scale, <- sum_add. apply sum_le. intros t _.
  assert (0 <= a * (1 - a) * (y t - z t) ^ 2) by (apply Rmult_le_pos; [nra | apply pow2_ge_0]).
  lra.
Qed.

Lemma distance_convex dim x y z a :
  0 <= a <= 1 ->
  distance dim x (fun t => (1 - a) * y t + a * z t)
  <= (1 - a) * distance dim x y + a * distance dim x z.
Proof.
  intros a_range.
  pose proof (norm_triangle dim (fun t => (1 - a) * (x t - y t)) (fun t => a * (x t - z t)))
    as sides.
  rewrite !norm_scale, !Rabs_pos_eq in sides by lra.
  eapply Rle_trans; [|exact sides]. apply Req_le, norm_ext. intros. ring.
Qed.

(** * The corrected bounds *)

Section Damping.
  Variables (P : problem) (alpha : nat -> R).
  Hypothesis no_empty : no_empty_cluster P.
  Hypothesis alpha_range : forall j, (j < k P)%nat -> 0 <= alpha j <= 1.
  Local Notation alpha_min := (least alpha (k P)).
  Local Notation alpha_max := (greatest alpha (k P)).

  Lemma extremes_range : 0 <= alpha_min <= 1 /\ 0 <= alpha_max <= 1.
  Proof. split; now apply alpha_range, argmin_lt, k_pos. Qed.

  Lemma extremes_bound j x y :
    (j < k P)%nat ->
    0 <= x ->
    0 <= y ->
    (1 - alpha j) * x + alpha j * y <= (1 - alpha_min) * x + alpha_max * y.
  Proof.
    intros j_lt x_ge0 y_ge0. pose proof (least_le alpha _ j j_lt).
    pose proof (le_greatest alpha _ j j_lt). apply Rplus_le_compat; apply Rmult_le_compat_r; lra.
  Qed.

  Lemma old_partition_weighted c :
    phi P + W P c = \sum_(i < n P) / INR (n P) * dist2 (d P) (v P i) (c (nearest P (c0 P) i)).
  Proof. rewrite <- old_partition, sum_scale by now apply k_pos. lra. Qed.

  Lemma damped_root c : sqrt (cost P (damped P alpha c)) <= root_bound P alpha (W P c).
  Proof.
    pose proof (k_pos P no_empty) as some_centre. pose proof extremes_range.
    eapply Rle_trans; [now apply sqrt_le_1_alt, cost_le|].
    unfold root_bound. rewrite cost_initial, !old_partition_weighted by easy.
    apply minkowski; auto using inv_ge0, pos_INR, dist2_ge0; try lra.
    intros i _. pose proof (nearest_lt P (c0 P) i some_centre) as label_lt.
    eapply Rle_trans; [now apply distance_convex, alpha_range|].
    apply extremes_bound; [easy | apply sqrt_pos | apply sqrt_pos].
  Qed.

  Lemma damped_W c : W P (damped P alpha c) <= (1 - alpha_min) * W P (c0 P) + alpha_max * W P c.
  Proof.
    rewrite !W_eq, <- !sum_scale, <- sum_add. apply sum_le. intros j j_lt%in_range.
    eapply Rle_trans.
    - apply Rmult_le_compat_l; [apply share_ge0|].
      eapply Rle_trans; [now apply dist2_convex, alpha_range|].
      apply extremes_bound; [easy | apply dist2_ge0 | apply dist2_ge0].
    - lra.
  Qed.

  Lemma damped_convex c : cost P (damped P alpha c) <= convex_bound P alpha (W P c).
  Proof.
    pose proof (cost_le P (damped P alpha c) (k_pos P no_empty)). pose proof (damped_W c).
    unfold convex_bound. rewrite cost_initial by now apply k_pos. lra.
  Qed.

  Lemma damped_within c error :
    W P c <= error ->
    cost P (damped P alpha c) <= root_bound P alpha error ^ 2 /\
    cost P (damped P alpha c) <= convex_bound P alpha error.
  Proof.
    intros close. pose proof extremes_range. split.
    - rewrite <- (pow2_sqrt (cost _ _)) by apply cost_ge0. apply pow2_le. split; [apply sqrt_pos|].
      eapply Rle_trans; [apply damped_root|].
      apply Rplus_le_compat_l, Rmult_le_compat_l, sqrt_le_1_alt; lra.
    - eapply Rle_trans; [apply damped_convex|]. now apply Rplus_le_compat_l, Rmult_le_compat_l.
  Qed.

  Lemma convex_bound_le epsilon :
    0 <= epsilon -> convex_bound P alpha (epsilon * phi P) <= (1 + epsilon) * cost P (c0 P).
  Proof.
    intros epsilon_ge0. pose proof extremes_range. pose proof (phi_ge0 P).
    pose proof (phi_le_initial_cost P no_empty). unfold convex_bound.
    assert (0 <= (alpha_min + epsilon) * (cost P (c0 P) - phi P)) by (apply Rmult_le_pos; lra).
    assert (0 <= (1 - alpha_max) * epsilon * phi P) by (apply Rmult_le_pos; nra). lra.
  Qed.
End Damping.

Lemma damped_guarantee : cor_c_1_corrected.
Proof.
  intros P alpha b epsilon no_empty alpha_range epsilon_pos large.
  split; [|apply convex_bound_le; auto using Rlt_le].
  pose proof (k_C_pos P no_empty) as k_C_gt0.
  apply above_both in large as [large covering]; [|easy].
  replace (9 / 10) with (1 - 1 / 10) by lra.
  eapply Rge_trans; [|apply (W_within_phi P b epsilon); try (easy || lra)].
  - apply Rle_ge, Pr_le. intros B _ _ [met close]. split; [easy | now apply damped_within].
  - replace (4 / _) with (40 / epsilon) by (field; lra). exact large.
  - pose proof (INR_ge1 _ (k_pos P no_empty)). unfold covering_size.
    assert (smaller : ln (INR (k P) / (1 / 10)) <= ln (20 * INR (k P))) by (apply ln_le; lra).
    apply (Rmult_le_compat_l (k_C P)) in smaller; lra.
Qed.

(** * The witness

    The points −1 and 1 have φ = 1. A centre that starts at 6 and goes half way to any mean of them
    stays beyond 5/2, and so costs at least 29/4, whatever the batch. *)

Definition far_start : problem := line [-1; 1] [6].

Lemma far_start_no_empty : no_empty_cluster far_start.
Proof. no_empty. Qed.

Lemma far_start_phi : phi far_start = 1.
Proof. evaluate. lra. Qed.

Lemma far_start_cost c : cost far_start c = 1 + c O O ^ 2.
Proof. evaluate. lra. Qed.

Lemma far_start_size : INR 40 >= damped_size far_start 1.
Proof.
  assert (ln 20 <= 5).
  { apply Rle_trans with (ln (exp (INR 5 * 1))); [|rewrite ln_exp; simpl; lra].
    apply ln_le; [lra|]. eapply Rle_trans; [|apply pow_le_exp]; lra. }
  evaluate. rewrite !Rmult_1_r. apply Rmax_case; lra.
Qed.

Lemma half_step_costly B :
  B <> [] -> 29 / 4 <= cost far_start (damped_minibatch far_start (fun _ => 1 / 2) B).
Proof.
  intros nonempty. rewrite far_start_cost. unfold damped_minibatch, damped.
  rewrite minibatch_mean; rewrite one_cluster_members; try easy.
  assert (inside : -1 <= mean far_start B O).
  { rewrite <- (avg_const B (-1) nonempty). apply avg_le.
    intros [|[|[|i]]] _; unfold far_start, line, on_line; simpl; lra. }
  change (c0 far_start O O) with 6. nra.
Qed.

Lemma half_step_never_within bound :
  bound < 29 / 4 ->
  Pr (rows far_start) 40 (fun B =>
    meets_all far_start B ->
    cost far_start (damped_minibatch far_start (fun _ => 1 / 2) B) <= bound) = 0.
Proof.
  intros small. apply Pr_never. intros B long _ within.
  assert (nonempty : B <> []) by now intros ->. pose proof (half_step_costly B nonempty).
  enough (met : meets_all far_start B) by (apply within in met; lra).
  intros j ->%Nat.lt_1_r. now rewrite one_cluster_members.
Qed.

Lemma printed_corollary_fails : ~ cor_c_1.
Proof.
  intros claim. specialize (claim far_start (fun _ => 1 / 2) 40%nat 1 far_start_no_empty).
  rewrite far_start_phi, half_step_never_within in claim.
  - enough (0 >= 9 / 10) by lra. apply claim; intros; try lra. apply far_start_size.
  - unfold least, greatest. pose proof (sqrt_pos (1 + 1)).
    assert (sqrt (1 + 1) <= 2) by (apply sqrt_le; lra). nra.
Qed.

Lemma constant_damping_fails : ~ eq_c_2.
Proof.
  intros claim. specialize (claim far_start (1 / 2) 40%nat 1 far_start_no_empty).
  rewrite far_start_phi, half_step_never_within in claim by lra.
  enough (0 >= 9 / 10) by lra. apply claim; try lra. apply far_start_size.
Qed.

(** Half way to Lloyd's centre the cost is 10, and the bound on its root is 1. *)
Lemma printed_lemma_fails : ~ lem_c_2.
Proof.
  intros claim. specialize (claim far_start (fun _ => 1 / 2) (lloyd far_start) far_start_no_empty).
  rewrite W_lloyd, far_start_phi, Rplus_0_r, sqrt_1 in claim. unfold least, greatest in claim.
  specialize (claim Rlt_0_1 ltac:(intros; lra)).
  enough (2 <= sqrt (cost far_start (damped far_start (fun _ => 1 / 2) (lloyd far_start)))) by lra.
  apply le_sqrt. rewrite far_start_cost. evaluate. lra.
Qed.

(** The sum is 37. *)
Lemma old_centres_cost_more : ~ eq_c_11.
Proof.
  intros claim. generalize (claim far_start far_start_no_empty). rewrite far_start_phi.
  evaluate. lra.
Qed.
