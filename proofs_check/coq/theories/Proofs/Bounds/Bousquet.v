(** Bousquet's inequality for the length of a sum, which is a self-bounding function of the draws.

    - [directional_variance]: the variances of the terms along a direction add up.
    - [bousquet_general]: the inequality, for any larger denominator.
    - [bousquet_total]: the function [bousquet] bounds P(‖Z‖ > 1). *)

From KMeans Require Export Proofs.Bounds.Entropy Proofs.Bounds.Pinelis.

Lemma dot_le_norm d z u : norm2 d u <= 1 -> dot d z u <= norm d z.
Proof.
  intros short. assert (norm d u <= 1) by (apply sqrt_le; lra).
  pose proof (dot_le_norms d z u). pose proof (norm_ge0 d z). nra.
Qed.

Lemma direction d z : exists u, norm2 d u <= 1 /\ dot d z u = norm d z.
Proof.
  exists (fun t => / norm d z * z t).
  rewrite norm2_scale, dot_comm, dot_scale, dot_self, <- norm_sq.
  destruct (Req_dec (norm d z) 0) as [-> | nonzero]; [lra|]. split; [right|]; now field.
Qed.

Lemma sum_drops {A} (g : A -> R) B : \sum_(B' <- drops B) (sum B g - sum B' g) = sum B g.
Proof.
  induction B as [|a B IH]; simpl; [easy|].
  rewrite sum_map, (sum_ext (drops B) _ (fun B' => sum B g - sum B' g)) by (intros; simpl; ring).
  lra.
Qed.

Section Bousquet.
  Context {A : Type} (pop : list A) (d : nat) (x : A -> vec) (r : R).
  Hypothesis nonempty : pop <> [].
  Hypothesis bounded : centred_within pop d x r.
  Let len B := norm d (total x B).
  Let along u := avg pop (fun a => dot d (x a) u ^ 2).
  Let s := avg pop (fun a => norm2 d (x a)).

  Lemma directional_variance m u : Ex pop m (fun B => dot d (total x B) u ^ 2) = INR m * along u.
  Proof.
    induction m as [|m IH]; [rewrite Ex_0, dot_total; simpl; ring|].
    rewrite Ex_S_inner, (Ex_ext _ _ _ (fun B => along u + dot d (total x B) u ^ 2)).
    - rewrite Ex_add, Ex_const, IH, S_INR by easy. ring.
    - intros B _ _. set (z := dot d (total x B) u).
      rewrite (avg_ext _ _ (fun a => dot d (x a) u ^ 2 + 2 * z * dot d (x a) u + z ^ 2))
        by (intros; unfold z; rewrite !dot_total; simpl; ring).
      rewrite !avg_add, avg_scale, avg_dot, avg_const by (easy || apply bounded).
      unfold along. ring.
  Qed.

  (** A draw adds at least its component along the others' sum, and at most its own length. *)
  Lemma length_increment before after :
    exists u, norm2 d u <= 1 /\ forall a, In a pop ->
      dot d (x a) u <= len (before ++ a :: after) - len (before ++ after) <= r.
  Proof.
    unfold len. destruct (direction d (total x (before ++ after))) as (u & u_short & u_along).
    exists u. split; [easy|]. intros a a_in. split.
    - pose proof (dot_le_norm d (total x (before ++ a :: after)) u u_short) as bound.
      rewrite dot_total, sum_app in bound, u_along. simpl in bound. lra.
    - pose proof (norm_triangle d (x a) (total x (before ++ after))) as triangle.
      rewrite (norm_ext d _ (total x (before ++ a :: after))) in triangle.
      + pose proof (proj2 bounded a a_in). lra.
      + intros t _. unfold total. rewrite !sum_app. simpl. ring.
  Qed.

  Lemma length_self_bounding B : \sum_(B' <- drops B) (len B - len B') <= len B.
  Proof.
    unfold len. destruct (direction d (total x B)) as (u & u_short & <-).
    rewrite dot_total. eapply Rle_trans; [|apply Req_le, sum_drops]. apply sum_le. intros B' _.
    rewrite <- (dot_total d x B'). pose proof (dot_le_norm d (total x B') u u_short). lra.
  Qed.

  Lemma mean_length m V : INR m * s <= V -> Ex pop m len <= sqrt V.
  Proof.
    intros var_le. apply le_sqrt. rewrite Ex_avg. eapply Rle_trans; [apply avg_pow2|].
    rewrite <- Ex_avg. erewrite Ex_ext by (intros; apply norm_sq).
    now rewrite second_moment by (easy || apply bounded).
  Qed.

  (** The self-bounding function is ‖Z‖/r. *)
  Lemma bousquet_positive m V top t :
    0 < r -> 0 < V -> 0 <= top -> 0 < t -> INR m * s <= V ->
    (forall u, norm2 d u <= 1 -> along u <= top) ->
    Pr pop m (fun B => len B > sqrt V + t)
    <= exp (- t ^ 2 / (2 * (INR m * top) + 4 * r * sqrt V + 2 * r * t / 3)).
  Proof.
    intros r_pos root_pos%sqrt_lt_R0 top_ge0 t_pos var_le top_le.
    pose proof (Rinv_0_lt_compat r r_pos) as c_pos. pose proof (Rinv_l r ltac:(lra)) as unit.
    pose proof (Rmult_le_pos _ _ (pos_INR m) top_ge0) as total_top. set (c := / r) in *.
    replace (- t ^ 2 / _)
      with (- (c * t) ^ 2 / (2 * (INR m * (c ^ 2 * top) + 2 * (c * sqrt V)) + 2 * (c * t) / 3))
      by (clear - r_pos root_pos t_pos total_top; unfold c; field; repeat split; nra).
    eapply Rle_trans; [|apply (self_bounding_tail pop nonempty (fun B => c * len B))].
    - apply Pr_le. intros B _ _ far. rewrite <- Rmult_plus_distr_l. now apply Rmult_gt_compat_l.
    - intros before after. destruct (length_increment before after) as (u & u_short & between).
      exists (fun a => c * dot d (x a) u). split; [|split].
      + rewrite avg_scale, avg_dot by apply bounded. ring.
      + erewrite avg_ext by (intros; apply Rpow_mult_distr). rewrite avg_scale.
        apply Rmult_le_compat_l; [apply pow2_ge_0 | now apply top_le].
      + intros a bounds%between. clear - bounds c_pos unit. nra.
    - intros B. rewrite sum_sub, !sum_scale, <- Rmult_minus_distr_l, <- sum_sub.
      apply Rmult_le_compat_l; [lra | apply length_self_bounding].
    - rewrite Ex_scale. apply Rmult_le_compat_l; [lra | now apply mean_length].
    - pose proof (Rmult_le_pos _ _ (pow2_ge_0 c) total_top).
      pose proof (Rmult_lt_0_compat _ _ c_pos root_pos). lra.
    - now apply Rmult_lt_0_compat.
  Qed.

  Lemma some_variance m : 0 < INR m * s -> 0 < INR m /\ 0 < r.
  Proof.
    intros positive. pose proof (pos_INR m).
    pose proof (centred_within_ge0 _ _ _ _ nonempty bounded).
    assert (s <= r ^ 2).
    { apply avg_le_const; [easy|]. intros a a_in. rewrite <- norm_sq. apply pow2_le.
      split; [apply norm_ge0 | now apply bounded]. }
    assert (0 < s) by nra. split; nra.
  Qed.

  Theorem bousquet_general m V top t D :
    INR m * s <= V ->
    (forall u, norm2 d u <= 1 -> INR m * along u <= top) ->
    0 <= t ->
    2 * top + 4 * r * sqrt V + 2 * r * t / 3 <= D ->
    Pr pop m (fun B => len B > sqrt V + t) <= exp (- t ^ 2 / D).
  Proof.
    intros var_le top_le [t_pos | <-] D_ge.
    2: { replace (- 0 ^ 2 / D) with 0 by lra. rewrite exp_0. now apply Pr_le1. }
    destruct (Rle_lt_dec (INR m * s) 0) as [none | some].
    { unfold len.
      rewrite no_variance_no_tail; [apply Rlt_le, exp_pos | | pose proof (sqrt_pos V); lra].
      now rewrite second_moment by (easy || apply bounded). }
    destruct (some_variance m some) as [m_pos r_pos].
    assert (top_ge0 : 0 <= top).
    { eapply Rle_trans; [|apply (top_le (fun _ => 0)); rewrite norm2_zero; lra].
      apply Rmult_le_pos; [lra | apply avg_ge0; auto using pow2_ge_0]. }
    eapply Rle_trans; [apply (bousquet_positive m V (top / INR m)); try lra|].
    - apply div_ge0; lra.
    - intros u bound%top_le. apply le_div; lra.
    - replace (INR m * (top / INR m)) with top by (field; lra). apply exp_tail_le.
      pose proof (Rmult_le_pos r _ ltac:(lra) (sqrt_pos V)).
      pose proof (Rmult_lt_0_compat r t r_pos t_pos). lra.
  Qed.

  Theorem bousquet_total m V top :
    INR m * s <= V ->
    (forall u, norm2 d u <= 1 -> INR m * along u <= top) ->
    Pr pop m (fun B => len B > 1) <= bousquet V top r.
  Proof.
    intros var_le top_le. unfold bousquet, bernstein.
    destruct (Rle_dec (1 - sqrt V) 0) as [wide | narrow].
    - rewrite (Rmax_right _ 0), pow_i, Ropp_0 by (easy || lia). unfold Rdiv at 1.
      rewrite Rmult_0_l, exp_0. now apply Pr_le1.
    - rewrite (Rmax_left _ 0) by lra.
      eapply Rle_trans; [|apply (bousquet_general m V top); [easy | easy | lra |]].
      + apply Pr_le. intros. lra.
      + eapply Rle_trans; [|apply Rmax_l]. lra.
  Qed.
End Bousquet.

Lemma bousquet_claim : sharp_bousquet.
Proof.
  intros A pop d m x r var top t Z nonempty bounded var_le top_le t_ge0. unfold Z in *.
  rewrite second_moment in var_le by (easy || apply bounded).
  assert (along_le :
    forall u, norm2 d u <= 1 -> INR m * avg pop (fun a => dot d (x a) u ^ 2) <= top).
  { intros u. rewrite <- (directional_variance pop d x r) by easy. apply top_le. }
  split; [apply (bousquet_general pop d x r nonempty bounded m var top), Rle_refl|]; [easy..|].
  now apply bousquet_total.
Qed.
