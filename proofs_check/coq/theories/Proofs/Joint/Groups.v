(** The sums of A and B over the groups.

    - [doubling_cuts], [doubling_mass], [doubling_roots]: the cut at ranks 1, 2, 4, ...
    - [weighted_rate], [each_centre_rate]: the count in terms of k and k_C. *)

From KMeans Require Export Proofs.Joint.Count.

(** Cauchy and Schwarz's inequality. *)
Lemma sum_roots {A} (l : list A) f :
  (forall a, 0 <= f a) -> \sum_(a <- l) sqrt (f a) <= sqrt (size l * sum l f).
Proof.
  intros f_ge0. apply le_sqrt. eapply Rle_trans; [apply sum_pow2|]. apply Req_le. f_equal.
  apply sum_ext. intros. now apply pow2_sqrt.
Qed.

(** * The cut at ranks 1, 2, 4, ... *)

Lemma first_run width (l : list nat) :
  length (firstn width l) = Nat.min width (length l) /\
  length (skipn width l) = (length l - width)%nat.
Proof.
  revert l. induction width as [|width IH]; intros [|j l]; simpl; try specialize (IH l); lia.
Qed.

Lemma doubling_length count : forall width l, (length (doubling count width l) <= count)%nat.
Proof. induction count; intros width [|j l]; simpl; auto with arith. Qed.

Lemma doubling_cuts count : forall width l,
  (0 < width)%nat -> (length l + width <= width * 2 ^ count)%nat -> cuts l (doubling count width l).
Proof.
  induction count as [|count IH]; intros width [|j l] wide fits; try now split.
  { simpl in fits. lia. }
  destruct (first_run width (j :: l)) as [_ rest]. pose proof (Nat.pow_nonzero 2 count).
  destruct (IH (2 * width)%nat (skipn width (j :: l))) as [whole nonempty];
    [lia | cbn [Nat.pow] in fits; nia |].
  split; cbn [doubling concat]; [rewrite whole; apply firstn_skipn|].
  intros [empty | later]; [now destruct width | easy].
Qed.

Lemma doubling_roots count : forall width l,
  \sum_(G <- doubling count width l) sqrt (size G)
  <= 2.42 * (sqrt (INR (width * 2 ^ count)) - sqrt (INR width)).
Proof.
  induction count as [|count IH]; intros width l; [rewrite Nat.mul_1_r; simpl; lra|].
  specialize (IH (2 * width)%nat).
  replace (2 * width * 2 ^ count)%nat with (width * 2 ^ S count)%nat in IH by (simpl; lia).
  assert (grows : 1.414 * sqrt (INR width) <= sqrt (INR (2 * width))).
  { apply le_sqrt. rewrite Rpow_mult_distr, pow2_sqrt, mult_INR by apply pos_INR.
    pose proof (pos_INR width). simpl. lra. }
  pose proof (sqrt_pos (INR width)). destruct l as [|j l]; cbn [doubling sum].
  - specialize (IH []). destruct count; cbn [doubling sum] in IH; lra.
  - specialize (IH (skipn width (j :: l))).
    enough (sqrt (size (firstn width (j :: l))) <= sqrt (INR width)) by lra.
    apply sqrt_le_1_alt, le_INR, firstn_le_length.
Qed.

Section Mass.
  Variable b : nat -> R.
  Definition descending (l : list nat) : Prop :=
    (forall j, In j l -> 0 <= b j) /\ ForallOrdPairs (fun i j => b j <= b i) l.

  Lemma descending_split l l' :
    descending (l ++ l') -> descending l' /\ forall i, In i l -> largest l' b <= b i.
  Proof.
    induction l as [|i l IH]; [easy|]. intros [b_ge0 sorted].
    inversion sorted as [|? ? first others]; subst. rewrite Forall_forall in first.
    destruct IH as [rest below]; [split; simpl in b_ge0; auto|]. split; [easy|].
    intros i' [<- | later]; [|auto]. apply largest_le; auto with datatypes.
  Qed.

  (** Each run but the first is paid for by the run before it, which is half as wide. *)
  Lemma doubling_mass count : forall width l,
    (0 < width)%nat -> descending l ->
    \sum_(G <- doubling count width l) size G * largest G b
    <= (INR width - 2) * largest l b + 2 * sum l b.
  Proof.
    assert (none : forall width l,
      descending l -> 0 <= (INR width - 2) * largest l b + 2 * sum l b).
    { intros width l [b_ge0 _]. pose proof (Rmult_le_pos _ _ (pos_INR width) (largest_ge0 l b)).
      enough (largest l b <= sum l b) by lra. apply largest_le; auto using sum_ge0, sum_term. }
    induction count as [|count IH]; intros width [|j l] wide sorted; try now apply none.
    destruct width as [|width]; [easy|]. cbn [doubling sum firstn skipn].
    assert (top : forall l', incl l' (j :: l) -> largest l' b <= b j).
    { destruct (descending_split [j] l sorted) as [_ first]. specialize (first j (in_eq _ _)).
      intros l' part. apply largest_le; [apply sorted, in_eq|].
      intros i [<- | later%(le_largest _ b)]%part; lra. }
    replace (largest (j :: l) b) with (b j)
      by (apply Rle_antisym; auto using le_largest, in_eq, incl_refl).
    destruct (first_run width l) as [run_length rest_length].
    pose proof (firstn_skipn width l) as whole.
    set (G := firstn width l) in *. set (rest := skipn width l) in *.
    rewrite <- whole in sorted, top. rewrite <- whole at 1. rewrite sum_app.
    destruct (descending_split (j :: G) rest sorted) as [rest_sorted below].
    specialize (IH (2 * S width)%nat rest ltac:(lia) rest_sorted).
    assert (own : size (j :: G) * largest (j :: G) b <= INR (S width) * b j).
    { apply Rmult_le_compat; [apply size_ge0 | apply largest_ge0 | apply le_INR; simpl; lia |].
      apply top, (incl_appl rest (incl_refl (j :: G))). }
    assert (paid : INR width * largest rest b <= sum G b).
    { apply Rle_trans with (\sum_(i <- G) largest rest b); [|auto using sum_le, in_cons].
      rewrite sum_const. unfold size. destruct rest; [simpl; lra|].
      replace (length G) with width by (simpl in rest_length; lia). lra. }
    rewrite mult_INR, (S_INR width) in *. change (INR 2) with (1 + 1) in IH. lra.
  Qed.
End Mass.

(** * The rates *)

Lemma in_cut order groups G : cuts order groups -> In G groups -> G <> [] /\ incl G order.
Proof.
  intros [<- nonempty] G_in. split; [now intros ->|]. intros j j_in. apply in_concat. eauto.
Qed.

Lemma rarity_incl q G order : incl G order -> rarity q G <= rarity q order.
Proof.
  intros part. apply largest_le; [apply largest_ge0|]. intros j j_in%part.
  apply (le_largest _ (fun j => _) j j_in).
Qed.

Section Rates.
  Variables (P : problem) (epsilon delta : R) (shots : nat -> nat) (T : nat).
  Hypotheses (k_gt0 : (0 < k P)%nat) (d_gt0 : (0 < d P)%nat).
  Hypotheses (epsilon_pos : 0 < epsilon) (delta_in : 0 < delta < 1).
  Hypothesis few : frugal_rounds P delta shots T.
  Variables (q : nat -> R) (order : list nat).
  Hypotheses (near : near_shares P q) (all : Permutation order (occupied P)).
  Local Notation k_C := (occupied_k_C P).
  Local Notation root := (sqrt (INR (k P) * k_C * INR (d P))).
  Let inside : incl order (occupied P) := fun j => Permutation_in j all.

  Lemma size_order : size order <= INR (k P).
  Proof. unfold size. rewrite (Permutation_length all). apply size_occupied. Qed.

  Theorem weighted_rate bound :
    let goal := WeightedError bound in
    let A := sqrt (INR (k P) * k_C * INR (d P) * bound) in
    0 <= bound -> order <> [] ->
    cost_A (d P) goal q order <= A /\ cost_B (d P) q order <= root /\
    group_queries P epsilon shots T goal q order <= closed_count P epsilon delta shots T A root 1.
  Proof.
    intros goal A bound_ge0 nonempty. pose proof (largest_ge0 _ _ : 0 <= rarity q order) as K_ge0.
    pose proof (Rmult_le_compat _ _ _ _ (size_ge0 _) K_ge0 size_order
      (rarity_le P q near order inside)) as small.
    apply (Rmult_le_compat_r _ _ _ (pos_INR (d P))) in small.
    pose proof (Rmult_le_compat_r _ _ _ bound_ge0 small).
    assert (cost_A (d P) goal q order <= A) by (apply sqrt_le_1_alt; cbn [group_spread goal]; lra).
    assert (cost_B (d P) q order <= root) by (apply sqrt_le_1_alt; lra). repeat split; try easy.
    eapply Rle_trans; [apply (group_count P epsilon delta) | apply closed_le]; auto using Rle_refl.
    now apply Rmult_le_pos.
  Qed.

  Lemma doubled_cuts : cuts order (doubled P order).
  Proof.
    apply doubling_cuts; [lia|]. pose proof (INR_le _ _ size_order). unfold levels.
    rewrite (Nat.add_1_r (Nat.log2 _)). pose proof (Nat.log2_spec _ k_gt0). lia.
  Qed.

  Lemma doubled_size : size (doubled P order) <= INR (levels P).
  Proof. apply le_INR, doubling_length. Qed.

  Lemma doubled_roots : \sum_(G <- doubled P order) sqrt (size G) <= 3.5 * sqrt (INR (k P)).
  Proof.
    pose proof (sqrt_pos (INR (k P))). pose proof (sqrt_pos (INR 1)).
    eapply Rle_trans; [apply doubling_roots|]. destruct (Nat.log2_spec _ k_gt0) as [power _].
    enough (sqrt (INR (1 * 2 ^ levels P)) <= 1.42 * sqrt (INR (k P))) by lra.
    apply sqrt_le; [lra|]. rewrite Rpow_mult_distr, pow2_sqrt by apply pos_INR. unfold levels.
    apply Rle_trans with (INR (2 * k P)); [apply le_INR; rewrite Nat.add_1_r; simpl; lia|].
    rewrite mult_INR. pose proof (pos_INR (k P)). simpl. lra.
  Qed.

  (** Each group's B may use any K up to that of all the clusters. *)
  Lemma doubled_B K :
    (forall G, incl G order -> K G <= rarity q order) ->
    \sum_(G <- doubled P order) sqrt (size G * INR (d P) * K G) <= 3.5 * root.
  Proof.
    intros rare. pose proof (rarity_le P q near order inside).
    rewrite (Rmult_assoc (INR (k P))), (sqrt_mult_alt (INR (k P))), <- Rmult_assoc by apply pos_INR.
    eapply Rle_trans; [|apply Rmult_le_compat_r, doubled_roots; apply sqrt_pos].
    rewrite <- sum_scale_r. apply sum_le. intros G [_ part%rare]%(in_cut _ _ _ doubled_cuts).
    rewrite <- sqrt_mult_alt by apply size_ge0. apply sqrt_le_1_alt.
    pose proof (Rmult_le_pos _ _ (size_ge0 G) (pos_INR (d P))). nra.
  Qed.

  Variable bound : nat -> R.
  Hypothesis bound_ge0 : forall j, In j order -> 0 <= bound j.
  Local Notation b := (fun j => bound j / q j ^ 2).
  Hypothesis sorted : ForallOrdPairs (fun i j => b j <= b i) order.
  Local Notation goal := (EachCentre bound).
  Local Notation rate := (k_C * sqrt (2 * INR (levels P) * INR (d P) * sum order bound)).

  Lemma sum_b_le : sum order b <= k_C ^ 2 * sum order bound.
  Proof.
    rewrite <- sum_scale. apply sum_le. intros j j_in.
    pose proof (share_within P q near j (inside j j_in)).
    pose proof (inverse_estimate P q near j (inside j j_in)).
    replace (bound j / _) with ((1 / q j) ^ 2 * bound j) by (field; lra).
    apply Rmult_le_compat_r, pow2_le; [auto | lra].
  Qed.

  Lemma doubled_A : sum (doubled P order) (cost_A (d P) goal q) <= rate.
  Proof.
    assert (mass_ge0 : forall G, 0 <= size G * INR (d P) * largest G b)
      by auto using Rmult_le_pos, size_ge0, pos_INR, largest_ge0.
    eapply Rle_trans; [apply (sum_roots _ _ mass_ge0)|].
    rewrite <- (sqrt_pow2 k_C (largest_ge0 _ _)), <- sqrt_mult_alt by apply pow2_ge_0.
    apply sqrt_le_1_alt.
    apply Rle_trans with (INR (levels P) * (INR (d P) * (2 * (k_C ^ 2 * sum order bound)))); [|lra].
    apply Rmult_le_compat; auto using size_ge0, sum_ge0, doubled_size.
    rewrite (sum_ext _ _ (fun G => INR (d P) * (size G * largest G b))), sum_scale
      by (intros; ring).
    apply Rmult_le_compat_l; [apply pos_INR|]. eapply Rle_trans; [apply doubling_mass; [lia|]|].
    - split; auto using div_ge0, pow2_ge_0.
    - pose proof sum_b_le. pose proof (largest_ge0 order b). change (INR 1) with 1. lra.
  Qed.

  Theorem each_centre_rate groups :
    let planned := planned_queries P epsilon shots T goal q in
    cuts order groups -> planned groups <= planned (doubled P order) ->
    cuts order (doubled P order) /\
    sum (doubled P order) (cost_A (d P) goal q) <= rate /\
    sum (doubled P order) (cost_B (d P) q) <= 3.5 * root /\
    sum groups (group_queries P epsilon shots T goal q)
    <= closed_count P epsilon delta shots T rate (3.5 * root) (INR (levels P)).
  Proof.
    intros planned cut cheaper. split; [exact doubled_cuts|]. split; [exact doubled_A|].
    split; [apply doubled_B; auto using rarity_incl|].
    apply Rle_trans with (planned groups); [|apply (Rle_trans _ _ _ cheaper)].
    all: unfold planned, planned_queries; rewrite ?(proj1 cut), ?(proj1 doubled_cuts).
    - apply sum_le. intros G [nonempty part]%(in_cut _ _ _ cut).
      apply group_planned; auto using rarity_incl. apply largest_ge0.
    - eapply Rle_trans.
      + apply sum_le. intros G _. apply (planned_closed P epsilon delta); easy || apply largest_ge0.
      + rewrite sum_closed. apply closed_le; auto using doubled_A, doubled_size.
        apply (doubled_B (fun _ => rarity q order)). auto using Rle_refl.
  Qed.
End Rates.

Lemma some_cluster P G : G <> [] -> incl G (occupied P) -> (0 < k P)%nat.
Proof. intros [j j_in]%some_member inside. apply inside, in_occupied in j_in. lia. Qed.

Theorem joint_method : sharp_joint_step.
Proof.
  split; [|split; [|split]]; cbv zeta.
  - intros. now apply likely_chance, joint_accuracy.
  - intros. apply group_count; eauto using some_cluster, group_spread_ge0.
  - intros P epsilon delta shots T q bound G ? ? ? ? ? ? nonempty all. pose proof (phi_ge0 P).
    pose proof (some_cluster P G nonempty (fun j => Permutation_in j all)).
    apply weighted_rate; easy || lra.
  - intros P epsilon delta shots T q bound order groups ? ? ? ? ? ? suited all ?.
    apply each_centre_rate; try easy. intros j j_in%(Permutation_in _ all)%suited.
    pose proof (phi_of_ge0 P j). lra.
Qed.
