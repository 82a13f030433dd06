(** The clusters of a problem, their means, and the parameters φ and k_C.

    - [nearest_le], [in_members], [sum_clusters]: the clusters partition the points.
    - [minibatch_mean], [minibatch_missed], [lloyd_mean], [offset_centred], [minibatch_error].
    - [share_bounds], [sum_shares], [k_C_share], [k_le_k_C], [phi_eq], [W_eq].
    - [old_partition], [cost_initial], [cost_le]: the old clusters cost φ + W.
    - [by_count], [count_binomial], [miss_chance]: a cluster's draws.

    A lemma that needs [no_empty_cluster P] takes it straight after [P]. *)

From KMeans Require Export Library.Binomial.

Section Clusters.
  Variable P : problem.
  Local Notation n := (n P).
  Local Notation d := (d P).
  Local Notation k := (k P).
  Local Notation v := (v P).
  Local Notation c0 := (c0 P).

  (** * The partition *)

  Lemma size_rows : size (rows P) = INR n.
  Proof. apply size_seq. Qed.

  Lemma nearest_lt c i : (0 < k)%nat -> (nearest P c i < k)%nat.
  Proof. apply argmin_lt. Qed.

  Lemma nearest_le c i j : (j < k)%nat -> dist2 d (v i) (c (nearest P c i)) <= dist2 d (v i) (c j).
  Proof. apply (argmin_le (fun j => dist2 d (v i) (c j))). Qed.

  Lemma in_members j B i : In i (members P j B) <-> In i B /\ nearest P c0 i = j.
  Proof. unfold members. now rewrite filter_In, Nat.eqb_eq. Qed.

  Lemma in_cluster j i : In i (cluster P j) <-> (i < n)%nat /\ nearest P c0 i = j.
  Proof. unfold cluster, rows. now rewrite in_members, in_range. Qed.

  Lemma members_incl j B : incl B (rows P) -> incl (members P j B) (cluster P j).
  Proof. intros drawn i [i_in label]%in_members. apply in_members. auto. Qed.

  Lemma sum_clusters f :
    (0 < k)%nat -> \sum_(j < k) \sum_(i <- cluster P j) f i j = \sum_(i < n) f i (nearest P c0 i).
  Proof. intros k_pos. apply sum_by_label. auto using nearest_lt. Qed.

  Lemma sum_sizes : (0 < k)%nat -> \sum_(j < k) size (cluster P j) = INR n.
  Proof.
    intros k_pos. rewrite <- size_seq, <- (Rmult_1_r (size (seq 0 n))), <- sum_const.
    rewrite <- (sum_clusters (fun _ _ => 1) k_pos). apply sum_ext. intros. rewrite sum_const. ring.
  Qed.

  Lemma size_cluster_le j : size (cluster P j) <= INR n.
  Proof. rewrite <- size_rows. apply size_filter. Qed.

  (** * Means and offsets *)

  Lemma minibatch_mean B j : members P j B <> [] -> minibatch P B j = mean P (members P j B).
  Proof. unfold minibatch. now destruct (members P j B). Qed.

  Lemma minibatch_missed B j : members P j B = [] -> minibatch P B j = c0 j.
  Proof. unfold minibatch. now intros ->. Qed.

  Lemma lloyd_mean j : cluster P j <> [] -> lloyd P j = mean P (cluster P j).
  Proof. apply minibatch_mean. Qed.

  Lemma total_offset j l t : total (offset P j) l t = size l * (mean P l t - lloyd P j t).
  Proof.
    unfold total, offset, mean. rewrite sum_sub, sum_const, <- (size_mul_avg l (fun i => v i t)).
    ring.
  Qed.

  Lemma offset_centred j t : total (offset P j) (cluster P j) t = 0.
  Proof.
    rewrite total_offset. unfold lloyd, minibatch, cluster.
    destruct (members P j (rows P)); [rewrite size_nil|]; ring.
  Qed.

  (** A centre's error is the mean offset of the points drawn from its cluster. *)
  Lemma minibatch_error B j :
    members P j B <> [] ->
    dist2 d (lloyd P j) (minibatch P B j)
    = (/ size (members P j B)) ^ 2 * norm2 d (total (offset P j) (members P j B)).
  Proof.
    intros met. rewrite minibatch_mean, <- norm2_scale by easy. apply sum_ext. intros t _.
    rewrite total_offset. apply size_pos in met. field. lra.
  Qed.

  Lemma cluster_bias_variance j z :
    \sum_(i <- cluster P j) dist2 d (v i) z
    = \sum_(i <- cluster P j) dist2 d (v i) (lloyd P j)
      + size (cluster P j) * dist2 d (lloyd P j) z.
  Proof.
    unfold lloyd, minibatch, cluster. destruct (members P j (rows P)) as [|i l].
    - unfold size. simpl. ring.
    - apply bias_variance.
  Qed.

  (** * Shares, variances, φ and W *)

  Lemma share_ge0 j : 0 <= share P j.
  Proof. apply div_ge0; apply pos_INR. Qed.

  Lemma variance_ge0 j : 0 <= variance P j.
  Proof. apply avg_ge0. auto using norm2_ge0. Qed.

  Lemma phi_of_eq j : phi_of P j = share P j * variance P j.
  Proof. unfold phi_of, share, variance. rewrite <- size_mul_avg. unfold dist2, offset. lra. Qed.

  Lemma phi_of_ge0 j : 0 <= phi_of P j.
  Proof. rewrite phi_of_eq. apply Rmult_le_pos; [apply share_ge0 | apply variance_ge0]. Qed.

  Lemma sum_phi_of : \sum_(j < k) phi_of P j = phi P.
  Proof. apply sum_div. Qed.

  Lemma phi_eq : phi P = \sum_(j < k) share P j * variance P j.
  Proof. rewrite <- sum_phi_of. apply sum_ext. auto using phi_of_eq. Qed.

  Lemma phi_ge0 : 0 <= phi P.
  Proof. rewrite <- sum_phi_of. apply sum_ge0. auto using phi_of_ge0. Qed.

  Lemma phi_of_le j : (j < k)%nat -> phi_of P j <= phi P.
  Proof. intros j_lt%in_range. rewrite <- sum_phi_of. apply sum_term; auto using phi_of_ge0. Qed.

  Lemma W_eq c : W P c = \sum_(j < k) share P j * dist2 d (lloyd P j) (c j).
  Proof. unfold W, share. rewrite <- sum_div. apply sum_ext. intros. lra. Qed.

  Lemma W_term c j : (j < k)%nat -> share P j * dist2 d (lloyd P j) (c j) <= W P c.
  Proof.
    intros j_lt%in_range. rewrite W_eq.
    apply (sum_term _ (fun j => share P j * dist2 d (lloyd P j) (c j))); [|easy].
    auto using Rmult_le_pos, share_ge0, dist2_ge0.
  Qed.

  Lemma W_ge0 c : 0 <= W P c.
  Proof. rewrite W_eq. apply sum_ge0. auto using Rmult_le_pos, share_ge0, dist2_ge0. Qed.

  Lemma W_lloyd : W P (lloyd P) = 0.
  Proof. rewrite W_eq. apply sum_zero. intros. rewrite dist2_refl. ring. Qed.

  (** * Costs *)

  Lemma cost_ge0 c : 0 <= cost P c.
  Proof. apply div_ge0; [apply sum_ge0; auto using dist2_ge0 | apply pos_INR]. Qed.

  (** Centres [c] cost φ + W if every point stays in its old cluster. *)
  Lemma old_partition c :
    (0 < k)%nat -> (\sum_(i < n) dist2 d (v i) (c (nearest P c0 i))) / INR n = phi P + W P c.
  Proof.
    intros k_pos. unfold phi, W. rewrite <- Rdiv_plus_distr, <- sum_add. f_equal.
    rewrite <- (sum_clusters (fun i j => dist2 d (v i) (c j)) k_pos).
    apply sum_ext. intros j _. apply cluster_bias_variance.
  Qed.

  Lemma cost_initial : (0 < k)%nat -> cost P c0 = phi P + W P c0.
  Proof. apply old_partition. Qed.

  Lemma cost_le c : (0 < k)%nat -> cost P c <= phi P + W P c.
  Proof.
    intros k_pos. rewrite <- old_partition by easy. apply div_le_compat; [apply pos_INR|].
    apply sum_le. intros i _. now apply nearest_le, nearest_lt.
  Qed.

  (** * When no cluster is empty *)

  Hypothesis no_empty : no_empty_cluster P.

  Lemma k_pos : (0 < k)%nat.
  Proof. apply no_empty. Qed.

  Lemma cluster_nonempty j : (j < k)%nat -> cluster P j <> [].
  Proof. apply no_empty. Qed.

  Lemma size_bounds j : (j < k)%nat -> 1 <= size (cluster P j) <= INR n.
  Proof. auto using size_ge1, cluster_nonempty, size_cluster_le. Qed.

  Lemma n_pos : 0 < INR n.
  Proof. pose proof (size_bounds _ k_pos). lra. Qed.

  Lemma rows_nonempty : rows P <> [].
  Proof. intros empty. apply (cluster_nonempty _ k_pos). unfold cluster. now rewrite empty. Qed.

  Lemma share_bounds j : (j < k)%nat -> 0 < share P j <= 1.
  Proof. intros bounds%size_bounds. split; [apply lt_div | apply div_le]; lra. Qed.

  Lemma sum_shares : \sum_(j < k) share P j = 1.
  Proof.
    unfold share. rewrite sum_div, sum_sizes by apply k_pos. pose proof n_pos. field. lra.
  Qed.

  (** k_C is the reciprocal of the least share. *)
  Lemma k_C_attained : exists j, (j < k)%nat /\ k_C P * share P j = 1.
  Proof.
    unfold k_C, share.
    destruct (least_attained (fun j => size (cluster P j)) k k_pos) as (j & j_lt & ->).
    exists j. split; [easy|]. apply size_bounds in j_lt. field. lra.
  Qed.

  Lemma k_C_pos : 0 < k_C P.
  Proof. destruct k_C_attained as (j & bounds%share_bounds & reciprocal). nra. Qed.

  Lemma k_C_share j : (j < k)%nat -> 1 <= k_C P * share P j.
  Proof.
    intros j_lt. pose proof (least_le (fun j => size (cluster P j)) k j j_lt) as smallest.
    pose proof (size_bounds _ (argmin_lt (fun j => size (cluster P j)) k k_pos)).
    unfold k_C, share, least in *. set (m := size (cluster P (argmin _ k))) in *.
    replace (_ * _) with (size (cluster P j) / m) by (field; lra). apply le_div; lra.
  Qed.

  Lemma k_le_k_C : INR k <= k_C P.
  Proof.
    rewrite <- (Rmult_1_r (k_C P)), <- sum_shares, <- sum_scale.
    rewrite <- (Rmult_1_r (INR k)), <- size_seq, <- sum_const.
    apply sum_le. intros j j_lt%in_range. now apply k_C_share.
  Qed.

  Lemma k_C_ge1 : 1 <= k_C P.
  Proof. eapply Rle_trans; [apply INR_ge1, k_pos | apply k_le_k_C]. Qed.

  Lemma dist2_le_k_C_W c j : (j < k)%nat -> dist2 d (lloyd P j) (c j) <= k_C P * W P c.
  Proof.
    intros j_lt. pose proof (Rmult_le_compat_l _ _ _ (Rlt_le _ _ k_C_pos) (W_term c j j_lt)).
    pose proof (Rmult_le_compat_r _ _ _ (dist2_ge0 d (lloyd P j) (c j)) (k_C_share j j_lt)). lra.
  Qed.

  (** * The draws that land in a cluster *)

  Lemma by_count j b F :
    (j < k)%nat ->
    Ex (rows P) b (fun B => F (members P j B)) = Bin (share P j) b (fun m => Ex (cluster P j) m F).
  Proof.
    intros nonempty%cluster_nonempty. unfold share. rewrite <- size_rows. now apply thinning.
  Qed.

  Lemma count_binomial j b g :
    (j < k)%nat -> Ex (rows P) b (fun B => g (length (members P j B))) = Bin (share P j) b g.
  Proof.
    intros j_lt. rewrite (by_count j b (fun l => g (length l))) by easy. apply Bin_ext. intros m.
    rewrite <- (Ex_const (cluster P j) m (g m)) by now apply cluster_nonempty.
    apply Ex_ext. now intros l <- _.
  Qed.

  Lemma miss_chance j b :
    (j < k)%nat -> Pr (rows P) b (fun B => members P j B = []) = (1 - share P j) ^ b.
  Proof.
    intros j_lt. rewrite <- Bin_zero, <- count_binomial by easy.
    apply Pr_ext. intros B _ _. symmetry. apply length_zero_iff_nil.
  Qed.
End Clusters.

Lemma one_cluster_members P B : k P = 1%nat -> members P 0 B = B.
Proof.
  intros single. induction B as [|i B IH]; [easy|]. simpl. rewrite IH.
  pose proof (nearest_lt P (c0 P) i). now replace (nearest P (c0 P) i) with O by lia.
Qed.
