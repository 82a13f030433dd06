(** The weighted radius and top-eigenvalue bounds: one tail inequality for all the clusters.

    A point of cluster j becomes a vector of k blocks, with √p_j x/l_j in block j and zeros
    elsewhere. If every count reaches its floor l_j, the sum of the draws is at least √W long.

    - [stacked_bounded], [stacked_variance_le], [stacked_top_le]: the moments of that vector.
    - [stacked_failure]: failure makes the sum long, or some count short.
    - [weighted_pinelis_bound], [weighted_bousquet_bound]. *)

From KMeans Require Export Proofs.Bounds.Occupied.

(** * Vectors of k blocks of d coordinates *)

Definition block (d : nat) (u : vec) (j : nat) : vec := fun t => u (j * d + t)%nat.
Definition stack (d : nat) (y : nat -> vec) : vec := fun t => y (t / d)%nat (t mod d).

Lemma sum_blocks k d f : \sum_(t < k * d) f t = \sum_(j < k) \sum_(t < d) f (j * d + t)%nat.
Proof.
  induction k as [|k IH]; [easy|]. now rewrite Nat.mul_succ_l, sum_range_add, sum_range_S, IH.
Qed.

Lemma norm2_blocks k d u : norm2 (k * d) u = \sum_(j < k) norm2 d (block d u j).
Proof. apply sum_blocks. Qed.

Lemma block_stack d y j t : (t < d)%nat -> block d (stack d y) j t = y j t.
Proof.
  intros t_lt. unfold block, stack.
  now rewrite <- (Nat.div_unique _ d j t), <- (Nat.mod_unique _ d j t) by lia.
Qed.

Lemma norm2_stack k d y : norm2 (k * d) (stack d y) = \sum_(j < k) norm2 d (y j).
Proof. rewrite norm2_blocks. apply sum_ext. intros j _. apply norm2_ext, block_stack. Qed.

Lemma dot_stack k d y u : dot (k * d) (stack d y) u = \sum_(j < k) dot d (y j) (block d u j).
Proof.
  unfold dot. rewrite sum_blocks. apply sum_ext. intros j _. apply sum_ext. intros t t_lt%in_range.
  now rewrite <- (block_stack d y j t).
Qed.

(** A bound along unit vectors scales to all vectors. *)
Lemma along_any {A} (pop : list A) d (x : A -> vec) top u :
  (forall u, norm2 d u <= 1 -> avg pop (fun a => dot d (x a) u ^ 2) <= top) ->
  avg pop (fun a => dot d (x a) u ^ 2) <= top * norm2 d u.
Proof.
  intros unit_bound. destruct (norm2_ge0 d u) as [positive | zero].
  - assert (scale : (/ norm d u) ^ 2 = / norm2 d u) by now rewrite pow_inv, norm_sq.
    apply div_le_inv; [easy|]. eapply Rle_trans; [|apply (unit_bound (fun t => / norm d u * u t))].
    + unfold Rdiv. rewrite Rmult_comm, <- avg_scale, <- scale. apply avg_le. intros a _.
      rewrite !(dot_comm d (x a)), dot_scale. lra.
    + rewrite norm2_scale, scale, Rinv_l; lra.
  - eapply Rle_trans; [apply avg_le; intros a _; rewrite dot_comm; apply cauchy_schwarz|].
    rewrite avg_scale, <- zero. lra.
Qed.

Section Stacked.
  Context {P : problem} {eps : R} {c : nat -> summary}.
  Hypothesis known : summarises P eps c.
  Variables (b : nat) (l : nat -> nat).
  Local Notation js := (occupied P).
  Hypothesis floors : forall j, In j js -> (1 <= l j)%nat.
  Local Notation p j := (fraction (c j)).
  Local Notation x := (scaled_offset P eps).
  Local Notation label := (nearest P (c0 P)).
  Local Notation dim := (k P * d P)%nat.
  Let w j := sqrt (p j) / INR (l j).
  Let y i := stack (d P) (fun j t => if label i =? j then w j * x j i t else 0).

  Lemma w_ge0 j : 0 <= w j.
  Proof. apply div_ge0; [apply sqrt_pos | apply pos_INR]. Qed.

  Lemma w_sq j : In j js -> w j ^ 2 = p j / INR (l j) ^ 2.
  Proof.
    intros j_in. unfold w, Rdiv.
    now rewrite Rpow_mult_distr, pow_inv, pow2_sqrt by now apply (fraction_chance known).
  Qed.

  Lemma weight_eq j : In j js -> (p j / INR (l j)) ^ 2 = p j * w j ^ 2.
  Proof.
    intros j_in. rewrite w_sq by easy. pose proof (INR_ge1 _ (floors j j_in)). field. lra.
  Qed.

  Lemma norm2_y i : norm2 dim (y i) = w (label i) ^ 2 * norm2 (d P) (x (label i) i).
  Proof.
    unfold y. rewrite norm2_stack.
    rewrite <- (sum_single (k P) _ (fun j => w j ^ 2 * norm2 (d P) (x j i)))
      by apply nearest_lt, known.
    apply sum_ext. intros j _. destruct (label i =? j); [apply norm2_scale | apply norm2_zero].
  Qed.

  Lemma dot_y i u :
    dot dim (y i) u = w (label i) * dot (d P) (x (label i) i) (block (d P) u (label i)).
  Proof.
    unfold y. rewrite dot_stack.
    rewrite <- (sum_single (k P) _ (fun j => w j * dot (d P) (x j i) (block (d P) u j)))
      by apply nearest_lt, known.
    apply sum_ext. intros j _. destruct (label i =? j); [apply dot_scale|].
    apply sum_zero. intros. ring.
  Qed.

  Lemma total_y B t : total y B t = stack (d P) (fun j t => w j * total (x j) (members P j B) t) t.
  Proof. unfold y, stack, total, members. now rewrite <- sum_scale, sum_filter. Qed.

  Lemma stacked_bounded : centred_within (rows P) dim y (stacked_radius js c l).
  Proof.
    split.
    - intros t _. fold (total y (rows P) t). rewrite total_y. unfold stack, total, scaled_offset.
      rewrite sum_div. apply Rmult_eq_0_compat_l, Rmult_eq_0_compat_r, offset_centred.
    - intros i i_in. assert (member : In i (cluster P (label i))) by now apply in_members.
      assert (j_in : In (label i) js).
      { apply in_occupied. split; [apply nearest_lt, known | now destruct (cluster P (label i))]. }
      eapply Rle_trans; [|apply le_largest, j_in]. unfold norm at 1.
      rewrite norm2_y, sqrt_mult_alt, sqrt_pow2 by auto using pow2_ge_0, w_ge0.
      eapply Rle_trans; [apply Rmult_le_compat_l; [apply w_ge0|]|].
      + now apply (cluster_bounded known _ j_in).
      + unfold w. lra.
  Qed.

  Lemma stacked_variance_le :
    INR b * avg (rows P) (fun i => norm2 dim (y i)) <= stacked_variance js c b l.
  Proof.
    erewrite avg_ext by (intros; apply norm2_y).
    rewrite (avg_by_cluster known (fun j i => w j ^ 2 * norm2 (d P) (x j i))), <- sum_scale.
    apply sum_le. intros j j_in. rewrite avg_scale, <- (Rmult_assoc (p j)), <- weight_eq by easy.
    rewrite <- Rmult_assoc. apply Rmult_le_compat_l; [|now apply (cluster_summarised known)].
    apply Rmult_le_pos; [apply pos_INR | apply pow2_ge_0].
  Qed.

  Lemma stacked_top_le u :
    norm2 dim u <= 1 ->
    INR b * avg (rows P) (fun i => dot dim (y i) u ^ 2) <= stacked_top_variance js c b l.
  Proof.
    intros short. erewrite avg_ext by (intros; rewrite dot_y; apply Rpow_mult_distr).
    rewrite (avg_by_cluster known (fun j i => w j ^ 2 * dot (d P) (x j i) (block (d P) u j) ^ 2)).
    apply Rle_trans with
      (\sum_(j <- js) stacked_top_variance js c b l * norm2 (d P) (block (d P) u j)).
    - rewrite <- sum_scale. apply sum_le. intros j j_in.
      eapply Rle_trans; [|apply Rmult_le_compat_r; [apply norm2_ge0 | apply le_largest, j_in]].
      rewrite avg_scale, <- (Rmult_assoc (p j)), <- weight_eq, !Rmult_assoc by easy.
      apply Rmult_le_compat_l, Rmult_le_compat_l; [apply pos_INR | apply pow2_ge_0|].
      now apply along_any, (cluster_summarised known).
    - rewrite sum_scale. eapply Rle_trans; [|apply Req_le, Rmult_1_r].
      apply Rmult_le_compat_l; [apply largest_ge0|]. rewrite norm2_blocks in short.
      eapply Rle_trans; [apply sum_occupied_le; auto using norm2_ge0 | exact short].
  Qed.

  Lemma stacked_length B :
    (forall j, In j js -> (l j <= length (members P j B))%nat) ->
    \sum_(j <- js) p j * sq_error (d P) (x j) (members P j B) <= norm2 dim (total y B).
  Proof.
    intros reached. erewrite (norm2_ext dim) by (intros; apply total_y). rewrite norm2_stack.
    eapply Rle_trans; [|apply sum_occupied_le; auto using norm2_ge0]. apply sum_le. intros j j_in.
    rewrite norm2_scale, w_sq by easy. unfold Rdiv. rewrite Rmult_assoc, (Rmult_comm (/ _)).
    apply Rmult_le_compat_l; [now apply (fraction_chance known)|].
    pose proof (INR_ge1 _ (floors j j_in)). pose proof (le_INR _ _ (reached j j_in)).
    apply div_le_antitone; [apply norm2_ge0|].
    split; [apply pow_lt | apply pow2_le]; unfold size; lra.
  Qed.

  Lemma stacked_failure :
    Pr (rows P) b (fails_weighted P eps)
    <= stacked_short js c b l + Pr (rows P) b (fun B => norm dim (total y B) > 1).
  Proof.
    apply (Pr_with_floors known); [easy|]. intros B failed none long%stacked_length.
    pose proof (weighted_failure known B failed none). rewrite <- sqrt_1. apply sqrt_lt_1_alt. lra.
  Qed.

  Theorem weighted_pinelis_bound :
    Pr (rows P) b (fails_weighted P eps) <= weighted_radius js c b l.
  Proof.
    eapply Rle_trans; [apply stacked_failure|]. apply Rplus_le_compat_l.
    apply pinelis_total;
      [apply (some_rows known) | apply stacked_bounded | apply stacked_variance_le].
  Qed.

  Theorem weighted_bousquet_bound :
    Pr (rows P) b (fails_weighted P eps) <= weighted_top_eigenvalue js c b l.
  Proof.
    eapply Rle_trans; [apply stacked_failure|]. apply Rplus_le_compat_l.
    apply bousquet_total;
      auto using (some_rows known), stacked_bounded, stacked_variance_le, stacked_top_le.
  Qed.
End Stacked.
