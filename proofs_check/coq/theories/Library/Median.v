(** The median, and the median trick in any distance.

    - [sorted_permutes], [sorted_ascends]: [sorted] sorts, so [median] is the median.
    - [median_le], [median_le_inv]: the median against the number of values below a level.
    - [good_majority]: if most copies are within ε of μ, the chosen one is within 3ε.
    - [median_trick_fails_rarely]: Theorem A.6. *)

From Coq Require Import Classical_Prop Permutation Sorted.
From KMeans Require Export Library.Binomial.

(** * Sorting *)

Lemma insert_permutes x l : Permutation (x :: l) (insert x l).
Proof.
  induction l as [|y l IH]; simpl; [easy|]. destruct Rle_dec; [easy|].
  rewrite perm_swap. now apply perm_skip.
Qed.

Theorem sorted_permutes l : Permutation l (sorted l).
Proof.
  induction l as [|x l IH]; simpl; [easy|]. rewrite <- insert_permutes. now apply perm_skip.
Qed.

Lemma insert_ascends x l : StronglySorted Rle l -> StronglySorted Rle (insert x l).
Proof.
  induction 1 as [|y l ascending IH above]; simpl; [now repeat constructor|].
  destruct Rle_dec as [first | later].
  - constructor; [now constructor|]. constructor; [easy|].
    revert above. apply Forall_impl. intros z. lra.
  - constructor; [easy|]. rewrite <- insert_permutes. constructor; [lra | easy].
Qed.

Theorem sorted_ascends l : StronglySorted Rle (sorted l).
Proof. induction l as [|x l IH]; [constructor | now apply insert_ascends]. Qed.

(** * Counting the values up to a level *)

Definition count_upto (level : R) (l : list R) : R := \sum_(x <- l) ind (x <= level).

Lemma count_upto_sorted level l : count_upto level (sorted l) = count_upto level l.
Proof. unfold count_upto. induction (sorted_permutes l); simpl; lra. Qed.

Lemma count_upto_few level l i :
  StronglySorted Rle l -> level < nth i l 0 -> count_upto level l <= INR i.
Proof.
  intros ascending. revert i. unfold count_upto.
  induction ascending as [|x l _ IH above]; intros i high; [apply pos_INR|].
  destruct i as [|i]; cbn [sum nth] in *.
  - rewrite ind_false, sum_zero; [simpl; lra | | lra].
    intros y y_in. apply ind_false. rewrite Forall_forall in above. apply above in y_in. lra.
  - rewrite S_INR. pose proof (IH i high). pose proof (ind_le1 (x <= level)). lra.
Qed.

Lemma count_upto_many level l i :
  StronglySorted Rle l ->
  (i < length l)%nat ->
  nth i l 0 <= level ->
  INR i + 1 <= count_upto level l.
Proof.
  intros ascending. revert i. unfold count_upto.
  induction ascending as [|x l _ IH above]; intros i i_lt low; [easy|].
  destruct i as [|i]; cbn [sum nth length] in *.
  - rewrite ind_true by easy. pose proof (sum_ge0 l _ (fun y _ => ind_ge0 (y <= level))).
    simpl. lra.
  - assert (x <= nth i l 0) by (apply Forall_nth; [easy | lia]).
    rewrite S_INR, ind_true by lra. pose proof (IH i ltac:(lia) low). lra.
Qed.

Lemma half_bounds m : (2 * (m / 2) <= m <= 2 * (m / 2) + 1)%nat.
Proof. pose proof (Nat.div_mod m 2). pose proof (Nat.mod_upper_bound m 2). lia. Qed.

Lemma median_le level l : count_upto level l > size l / 2 -> median l <= level.
Proof.
  intros most.
  assert (low : forall i, (2 * i <= length l)%nat -> nth i (sorted l) 0 <= level).
  { intros i early%le_INR. apply Rnot_lt_le. intros few%count_upto_few; [|apply sorted_ascends].
    rewrite count_upto_sorted in few. rewrite mult_INR in early. unfold size in most.
    simpl in early. lra. }
  pose proof (half_bounds (length l - 1)). pose proof (half_bounds (length l)).
  pose proof (low ((length l - 1) / 2)%nat ltac:(lia)).
  pose proof (low (length l / 2)%nat ltac:(lia)). unfold median. lra.
Qed.

Lemma median_le_inv level l :
  (0 < length l)%nat -> median l <= level -> size l / 2 <= count_upto level l.
Proof.
  intros nonempty low.
  assert (many : forall i, (i < length l <= 2 * S i)%nat ->
                 nth i (sorted l) 0 <= level -> size l / 2 <= count_upto level l).
  { intros i [i_lt late%le_INR] many%count_upto_many.
    - rewrite count_upto_sorted in many. rewrite mult_INR, (S_INR i) in late. unfold size.
      simpl in late. lra.
    - apply sorted_ascends.
    - now rewrite <- sorted_permutes. }
  pose proof (half_bounds (length l - 1)). pose proof (half_bounds (length l)).
  unfold median in low.
  destruct (Rle_lt_dec (nth (length l / 2) (sorted l) 0) level) as [upper_low | upper_high].
  - apply (many (length l / 2)%nat); [lia | easy].
  - apply (many ((length l - 1) / 2)%nat); [lia | lra].
Qed.

(** * Half the copies are rarely bad *)

(** Markov's inequality for 2^m, with 1.4142 for √2. *)
Lemma bad_half_chance q t :
  0 <= q <= 1 / 3 -> Bin q t (fun m => ind (t <= 2 * m)%nat) <= (4 / 3 / 1.4142) ^ t.
Proof.
  intros rare. assert (scale_pos : 0 < 1.4142 ^ t) by (apply pow_lt; lra).
  apply Rle_trans with (Bin q t (fun m => / 1.4142 ^ t * 2 ^ m)).
  - apply Bin_le; [lra|]. intros m. rewrite Rmult_comm. apply ind_le_bound.
    + apply div_ge0; [apply pow_le|]; lra.
    + intros many%(Rle_pow 1.4142); [|lra]. apply le_div; [easy|]. rewrite pow_mult in many.
      pose proof (pow_incr (1.4142 ^ 2) 2 m). lra.
  - rewrite Bin_scale, Bin_pow, <- pow_inv, <- Rpow_mult_distr. apply pow_incr. lra.
Qed.

Lemma bad_half_rare q t delta :
  0 <= q <= 1 / 3 ->
  0 < delta ->
  INR t > 17 * ln (1 / delta) ->
  Bin q t (fun m => ind (t <= 2 * m)%nat) < delta.
Proof.
  intros rare delta_pos enough_copies. eapply Rle_lt_trans; [now apply bad_half_chance|].
  assert (rate : 4 / 3 / 1.4142 <= exp (INR 32 * (- 1 / 544))).
  { eapply Rle_trans; [|apply pow_le_exp]; lra. }
  eapply Rle_lt_trans; [apply pow_incr; split; [lra | exact rate]|].
  rewrite exp_pow, <- (exp_ln delta delta_pos). apply exp_increasing.
  unfold Rdiv in enough_copies. rewrite Rmult_1_l, ln_Rinv in enough_copies by easy.
  rewrite (INR_IZR_INZ 32). simpl. lra.
Qed.

(** * The median trick *)

Section MedianTrick.
  Context {X : Type} (apart : X -> X -> R) (none mu : X) (epsilon : R).
  Hypothesis symmetric : forall x y, apart x y = apart y x.
  Hypothesis triangle : forall x y z, apart x z <= apart x y + apart y z.

  Let score (copies : list X) (x : X) : R := median (map (apart x) copies).
  Let good (copies : list X) : R := \sum_(x <- copies) ind (apart mu x <= epsilon).

  Lemma chosen_scores_least copies x :
    In x copies -> score copies (median_trick apart none copies) <= score copies x.
  Proof.
    intros (i & i_lt & <-)%(In_nth _ _ none).
    now apply (argmin_le (fun i => score copies (nth i copies none))).
  Qed.

  Lemma some_copy_good copies :
    good copies > size copies / 2 -> exists x, In x copies /\ apart mu x <= epsilon.
  Proof.
    intros most. apply NNPP. intros all_bad. pose proof (size_ge0 copies).
    unfold good in most. rewrite sum_zero in most; [lra|]. intros x x_in. apply ind_false. eauto.
  Qed.

  Lemma good_scores_low copies x :
    good copies > size copies / 2 -> apart mu x <= epsilon -> score copies x <= 2 * epsilon.
  Proof.
    intros most x_good. apply median_le. unfold count_upto. rewrite size_map, sum_map.
    eapply Rlt_le_trans; [exact most|]. apply sum_le. intros y _. apply ind_le.
    pose proof (triangle x mu y). pose proof (symmetric x mu). lra.
  Qed.

  (** Half the copies are within 2ε of the chosen one, so one of them is good. *)
  Theorem good_majority copies :
    good copies > size copies / 2 -> apart mu (median_trick apart none copies) <= 3 * epsilon.
  Proof.
    intros most. destruct (some_copy_good copies most) as (x & x_in & x_good).
    pose proof (chosen_scores_least copies x x_in).
    pose proof (good_scores_low copies x most x_good).
    set (chosen := median_trick apart none copies) in *.
    assert (half : score copies chosen <= 2 * epsilon) by lra.
    apply median_le_inv in half; [|destruct copies; [easy | simpl; lia]].
    unfold count_upto in half. rewrite size_map, sum_map in half. apply Rnot_lt_le. intros far.
    enough (good copies + \sum_(y <- copies) ind (apart chosen y <= 2 * epsilon)
            <= size copies * 1) by lra.
    unfold good. rewrite <- sum_add. apply sum_le_const. intros y _.
    pose proof (triangle mu y chosen). pose proof (symmetric y chosen).
    case_ind (apart mu y <= epsilon); case_ind (apart chosen y <= 2 * epsilon); lra.
  Qed.

  Context {A : Type} (result : A -> X).
  Let is_bad (a : A) : bool := if Rle_dec (apart mu (result a)) epsilon then false else true.

  Lemma failure_needs_bad_half draws :
    apart mu (median_trick apart none (map result draws)) > 3 * epsilon ->
    (length draws <= 2 * length (filter is_bad draws))%nat.
  Proof.
    intros far. apply INR_le, Rnot_lt_le. rewrite mult_INR. intros few.
    apply Rgt_not_le in far. apply far, good_majority. unfold good.
    rewrite size_map, sum_map, (sum_ext _ _ (fun a => if is_bad a then 0 else 1)).
    - rewrite sum_if, sum_const. unfold size. simpl in few. lra.
    - intros a _. unfold is_bad. destruct Rle_dec; auto using ind_true, ind_false.
  Qed.

  Theorem median_trick_fails_rarely pop p t delta :
    is_law pop p ->
    \sum_(a <- pop) p a * ind (apart mu (result a) > epsilon) <= 1 / 3 ->
    0 < delta ->
    INR t > 17 * ln (1 / delta) ->
    Pr_law pop p t (fun draws =>
      apart mu (median_trick apart none (map result draws)) > 3 * epsilon) < delta.
  Proof.
    intros law rare delta_pos enough_copies.
    apply Rle_lt_trans with (Pr_law pop p t (fun B => (t <= 2 * length (filter is_bad B))%nat)).
    { apply Pr_law_le; [easy|]. intros draws <- _. apply failure_needs_bad_half. }
    unfold Pr_law. rewrite (count_law pop p is_bad t (fun m => ind (t <= 2 * m)%nat) law).
    apply bad_half_rare; [split | easy | easy].
    - apply sum_ge0. intros a [a_in _]%filter_In. now apply law.
    - eapply Rle_trans; [|exact rare]. rewrite sum_filter. apply sum_le. intros a _. unfold is_bad.
      destruct Rle_dec; case_ind (apart mu (result a) > epsilon); lra.
  Qed.
End MedianTrick.
