(** The occupied clusters of a problem, and what their summaries say.

    - [in_occupied], [sum_occupied], [sum_fractions]: they hold all the points.
    - [error_in_units], [W_in_units]: the errors, from the points drawn from each.
    - [by_fraction], [short_chance]: their counts are binomial. *)

From KMeans Require Export Library.Rounds Proofs.Bounds.OneCluster.

Lemma le_largest js f j : In j js -> f j <= largest js f.
Proof.
  induction js as [|i js IH]; [easy|]. intros [-> | later%IH]; [apply Rmax_l|].
  eapply Rle_trans; [exact later | apply Rmax_r].
Qed.

Lemma largest_ge0 js f : 0 <= largest js f.
Proof.
  induction js as [|i js IH]; [apply Rle_refl|]. eapply Rle_trans; [exact IH | apply Rmax_r].
Qed.

Lemma in_occupied P j : In j (occupied P) <-> (j < k P)%nat /\ cluster P j <> [].
Proof.
  unfold occupied. rewrite filter_In, in_range, Nat.ltb_lt, <- length_zero_iff_nil. lia.
Qed.

Lemma occupied_nonempty P j : In j (occupied P) -> cluster P j <> [].
Proof. apply in_occupied. Qed.

Lemma occupied_NoDup P : NoDup (occupied P).
Proof. apply NoDup_filter, seq_NoDup. Qed.

Lemma sum_occupied_le P f : (forall j, 0 <= f j) -> sum (occupied P) f <= \sum_(j < k P) f j.
Proof.
  intros f_ge0. unfold occupied. rewrite sum_filter. apply sum_le. intros j _.
  destruct (0 <? _); [lra | easy].
Qed.

Section Occupied.
  Context {P : problem} {eps : R} {c : nat -> summary}.
  Hypothesis known : summarises P eps c.
  Local Notation js := (occupied P).
  Local Notation p j := (fraction (c j)).
  Local Notation x := (scaled_offset P eps).

  Lemma some_rows : rows P <> [].
  Proof. apply rows_not_nil, known. Qed.

  Lemma eps_pos : 0 < eps.
  Proof. apply known. Qed.

  Lemma fraction_eq j : In j js -> p j = share P j.
  Proof. apply known. Qed.

  Lemma cluster_summarised j : In j js -> bounded_by (cluster P j) (d P) (x j) (c j).
  Proof. apply known. Qed.

  Lemma cluster_bounded j : In j js -> centred_within (cluster P j) (d P) (x j) (radius (c j)).
  Proof.
    intros j_in. split; [|now apply cluster_summarised]. intros t _. unfold scaled_offset.
    rewrite sum_div. fold (total (offset P j) (cluster P j) t). rewrite offset_centred. lra.
  Qed.

  Lemma fraction_bounds j : In j js -> 0 < p j <= 1.
  Proof.
    intros j_in. rewrite fraction_eq by easy. pose proof (size_cluster_le P j).
    pose proof (size_pos _ (occupied_nonempty P j j_in)).
    split; [apply lt_div | apply div_le]; lra.
  Qed.

  Lemma fraction_chance j : In j js -> 0 <= p j <= 1.
  Proof. intros bounds%fraction_bounds. lra. Qed.

  Lemma summary_non_negative j : In j js -> non_negative (c j).
  Proof.
    intros j_in. destruct (cluster_summarised j j_in) as (s_le & square_le & frob_le & top_le & _).
    specialize (top_le (fun _ => 0) ltac:(rewrite norm2_zero; lra)).
    repeat split; [now apply fraction_chance | ..].
    1-4: eapply Rle_trans; [|eassumption].
    - apply avg_ge0. auto using norm2_ge0.
    - apply avg_ge0. auto using pow2_ge_0.
    - apply sum_ge0. auto using sum_pow2_ge0.
    - apply avg_ge0. auto using pow2_ge_0.
    - exact (centred_within_ge0 _ _ _ _ (occupied_nonempty P j j_in) (cluster_bounded j j_in)).
  Qed.

  Lemma sum_occupied f : \sum_(j < k P) share P j * f j = \sum_(j <- js) p j * f j.
  Proof.
    rewrite (sum_ext js _ (fun j => share P j * f j)) by (intros; now rewrite fraction_eq).
    unfold occupied. rewrite sum_filter. apply sum_ext. intros j _. unfold share.
    destruct (cluster P j); [rewrite size_nil; simpl; lra | easy].
  Qed.

  Lemma avg_by_cluster f :
    avg (rows P) (fun i => f (nearest P (c0 P) i) i)
    = \sum_(j <- js) p j * avg (cluster P j) (f j).
  Proof.
    rewrite <- sum_occupied. unfold avg at 1. rewrite size_rows. unfold rows.
    rewrite <- (sum_clusters P (fun i j => f j i)), <- sum_div by apply known.
    apply sum_ext. intros j _. rewrite <- (size_mul_avg _ (f j)). unfold share. lra.
  Qed.

  Lemma sum_fractions : \sum_(j <- js) p j = 1.
  Proof.
    rewrite <- (avg_const _ 1 some_rows), (avg_by_cluster (fun _ _ => 1)). apply sum_ext.
    intros j nonempty%occupied_nonempty. rewrite avg_const by easy. ring.
  Qed.

  (** * Errors *)

  Lemma met_unless_missed B j : ~ misses P B -> In j js -> members P j B <> [].
  Proof. intros none j_in missed. apply none. now exists j. Qed.

  Lemma error_in_units B j :
    members P j B <> [] ->
    dist2 (d P) (lloyd P j) (minibatch P B j) = eps ^ 2 * sq_error (d P) (x j) (members P j B).
  Proof.
    intros met. rewrite minibatch_error by easy. unfold sq_error.
    rewrite (norm2_ext _ (total (x j) _) (fun t => / eps * total (offset P j) (members P j B) t))
      by (intros; rewrite Rmult_comm; apply sum_div).
    rewrite norm2_scale. pose proof eps_pos. apply size_pos in met. field. lra.
  Qed.

  Lemma W_in_units B :
    ~ misses P B ->
    W P (minibatch P B) = eps ^ 2 * \sum_(j <- js) p j * sq_error (d P) (x j) (members P j B).
  Proof.
    intros none. rewrite W_eq, sum_occupied, <- sum_scale. apply sum_ext. intros j j_in.
    rewrite error_in_units by now apply met_unless_missed. ring.
  Qed.

  Lemma weighted_failure B :
    fails_weighted P eps B -> ~ misses P B ->
    \sum_(j <- js) p j * sq_error (d P) (x j) (members P j B) > 1.
  Proof.
    intros [missed | large] none; [easy|]. rewrite W_in_units in large by easy.
    apply (Rmult_gt_reg_l (eps ^ 2)); [apply pow_lt, eps_pos | lra].
  Qed.

  (** An empty cluster keeps its centre in both steps, so it is not the one that errs. *)
  Lemma per_center_failure B :
    incl B (rows P) -> fails_per_center P eps B -> ~ misses P B ->
    exists j, In j js /\ sq_error (d P) (x j) (members P j B) > 1.
  Proof.
    intros drawn [missed | (j & j_lt & far)] none; [easy|]. pose proof eps_pos.
    assert (j_in : In j js).
    { apply in_occupied. split; [easy|]. intros empty. unfold lloyd in far.
      rewrite !minibatch_missed, Vectors.distance_refl in far; [lra | | easy].
      now apply (filter_none _ (rows P)). }
    exists j. split; [easy|]. apply (Rmult_gt_reg_l (eps ^ 2)); [now apply pow_lt|].
    rewrite <- error_in_units, <- distance_sq by now apply met_unless_missed. nra.
  Qed.

  (** * Counts *)

  Lemma by_fraction j b F :
    In j js ->
    Ex (rows P) b (fun B => F (members P j B)) = Bin (p j) b (fun m => Ex (cluster P j) m F).
  Proof.
    intros j_in. rewrite fraction_eq by easy. unfold share. rewrite <- size_rows.
    now apply thinning, occupied_nonempty.
  Qed.

  Lemma short_chance b l :
    Pr (rows P) b (fun B => exists j, In j js /\ (length (members P j B) < l j)%nat)
    <= stacked_short js c b l.
  Proof.
    eapply Rle_trans; [apply Ex_le; intros B _ _; apply ind_exists|]. rewrite Ex_sum.
    apply sum_le. intros j j_in.
    rewrite (by_fraction j b (fun B => ind (length B < l j)%nat)) by easy.
    apply Req_le, Bin_ext. intros m. destruct (Nat.ltb_spec m (l j)).
    - apply Pr_always; [now apply occupied_nonempty | lia].
    - apply Pr_never. lia.
  Qed.

  (** A weighted bound may assume that every count reaches its floor [l j]. *)
  Lemma Pr_with_floors b l (fails event : list nat -> Prop) :
    (forall j, In j js -> (1 <= l j)%nat) ->
    (forall B, fails B -> ~ misses P B ->
               (forall j, In j js -> (l j <= length (members P j B))%nat) -> event B) ->
    Pr (rows P) b fails <= stacked_short js c b l + Pr (rows P) b event.
  Proof.
    intros floors implies. eapply Rle_trans; [|apply Rplus_le_compat_r, short_chance].
    eapply Rle_trans; [|apply Pr_or]. apply Pr_le. intros B _ _ failed.
    apply Classical_Prop.NNPP. intros [none absent]%Classical_Prop.not_or_and.
    assert (reached : forall j, In j js -> (l j <= length (members P j B))%nat).
    { intros j j_in. apply Nat.nlt_ge. eauto. }
    apply absent, implies; [easy | | easy]. intros (j & j_in & missed).
    specialize (reached j j_in). specialize (floors j j_in).
    rewrite missed in reached. simpl in reached. lia.
  Qed.
End Occupied.
