(** The entropy method, for a function Z of independent draws.

    - [tensorise]: the entropy of a batch is at most the sum of those of its draws.
    - [entropy_one_draw]: the entropy of exp (l Z) in one draw.
    - [self_bounding_tail]: Bousquet's inequality for a self-bounding Z. *)

From KMeans Require Export Library.Probability Proofs.Bounds.Exponential Proofs.Bounds.Herbst.

Definition entropy {X} (mean : (X -> R) -> R) (f : X -> R) : R :=
  mean (fun a => f a * ln (f a)) - mean f * ln (mean f).

(** The batch without one of its draws, in every way. *)
Fixpoint drops {A} (B : list A) : list (list A) :=
  match B with [] => [] | a :: B => B :: map (cons a) (drops B) end.

Lemma size_drops {A} (B : list A) : size (drops B) = size B.
Proof. induction B as [|a B IH]; [easy|]. cbn [drops]. now rewrite !size_cons, size_map, IH. Qed.

Lemma gibbs f c : 0 < f -> 0 < c -> f * ln c <= f * ln f + c - f.
Proof.
  intros f_pos c_pos. pose proof (exp_ineq1_le (ln c + - ln f)) as tangent.
  rewrite exp_plus, exp_Ropp, !exp_ln in tangent by easy.
  apply (le_div_inv c f) in tangent; lra.
Qed.

Section Entropy.
  Context {A : Type} (pop : list A).
  Hypothesis nonempty : pop <> [].

  Lemma avg_gt0 f : (forall a, 0 < f a) -> 0 < avg pop f.
  Proof.
    intros f_pos. apply Rdiv_lt_0_compat; [|now apply size_pos]. destruct pop as [|a l]; [easy|].
    apply Rplus_lt_le_0_compat; [easy|]. apply sum_ge0. auto using Rlt_le.
  Qed.

  Lemma Ex_gt0 m f : (forall B, 0 < f B) -> 0 < Ex pop m f.
  Proof.
    revert f. induction m as [|m IH]; intros f f_pos; [now rewrite Ex_0|].
    rewrite Ex_S. auto using avg_gt0.
  Qed.

  (** Entropy is the largest of the linear functionals on the left. *)
  Lemma entropy_dual f h :
    (forall a, 0 < f a) -> (forall a, 0 < h a) ->
    avg pop (fun a => (ln (h a) - ln (avg pop h)) * f a) <= entropy (avg pop) f.
  Proof.
    intros f_pos h_pos. pose proof (avg_gt0 f f_pos) as F_pos.
    pose proof (avg_gt0 h h_pos) as H_pos.
    unfold entropy. set (F := avg pop f) in *. set (H := avg pop h) in *.
    apply Rle_trans with (avg pop (fun a => f a * ln (f a) + F * / H * h a - (1 + ln F) * f a)).
    - apply avg_le. intros a _. pose proof (gibbs (f a) (F * / H * h a) (f_pos a)) as bound.
      rewrite !ln_mult, ln_Rinv in bound by auto using Rmult_lt_0_compat, Rinv_0_lt_compat.
      specialize (bound ltac:(auto using Rmult_lt_0_compat, Rinv_0_lt_compat)). lra.
    - rewrite avg_sub, avg_add, !avg_scale. fold F H. right. field. lra.
  Qed.

  (** The chain rule: the entropy in the first draw, plus the mean entropy in the others. *)
  Lemma entropy_S m f :
    entropy (Ex pop (S m)) f
    = entropy (avg pop) (fun a => Ex pop m (fun B => f (a :: B)))
      + avg pop (fun a => entropy (Ex pop m) (fun B => f (a :: B))).
  Proof. unfold entropy. rewrite !Ex_S, avg_sub. ring. Qed.

  Lemma entropy_convex m (f : A -> list A -> R) :
    (forall a B, 0 < f a B) ->
    entropy (avg pop) (fun a => Ex pop m (f a))
    <= Ex pop m (fun B => entropy (avg pop) (fun a => f a B)).
  Proof.
    intros f_pos. set (h a := Ex pop m (f a)). eapply Rle_trans.
    2: { apply Ex_le. intros B _ _.
         apply (entropy_dual _ h); [easy|]. intros a. now apply Ex_gt0. }
    unfold avg at 2. rewrite Ex_div, Ex_sum.
    rewrite (sum_ext _ _ (fun a => h a * ln (h a) - ln (avg pop h) * h a))
      by (intros a _; rewrite Ex_scale; unfold h; ring).
    rewrite sum_sub, sum_scale. unfold entropy, avg. lra.
  Qed.

  Theorem tensorise m f g :
    (forall B, 0 < f B) ->
    (forall l r,
       entropy (avg pop) (fun a => f (l ++ a :: r))
       <= avg pop (fun a => g (l ++ a :: r) (l ++ r))) ->
    entropy (Ex pop m) f <= Ex pop m (fun B => sum (drops B) (g B)).
  Proof.
    revert f g. induction m as [|m IH]; intros f g f_pos one_draw.
    { unfold entropy. rewrite !Ex_0. simpl. lra. }
    rewrite entropy_S, Ex_S_inner. cbn [drops sum].
    erewrite Ex_ext by (intros B _ _; apply avg_add). rewrite Ex_add. apply Rplus_le_compat.
    - eapply Rle_trans; [now apply (entropy_convex m (fun a B => f (a :: B)))|].
      apply Ex_le. intros B _ _. apply (one_draw [] B).
    - unfold avg at 2. rewrite Ex_div, Ex_sum. apply avg_le. intros a _.
      erewrite Ex_ext by (intros B _ _; apply sum_map).
      apply (IH _ (fun B B' => g (a :: B) (a :: B'))); [easy|].
      intros l r. apply (one_draw (a :: l) r).
  Qed.

  (** [X] is what a draw adds to Z: at most 1, and at least a centred variable of variance s. *)
  Definition increment (s : R) (X : A -> R) : Prop :=
    exists Y, avg pop Y = 0 /\ avg pop (fun a => Y a ^ 2) <= s /\
              forall a, In a pop -> Y a <= X a <= 1.

  Lemma increment_moments l s X :
    0 < l -> increment s X ->
    avg pop (fun a => X a ^ 2 / 2 - X a) <= s / 2 * avg pop (fun a => exp (l * X a)).
  Proof.
    intros l_pos (Y & centred & Y_variance & between).
    assert (jensen : avg pop (fun a => 1 + l * Y a) <= avg pop (fun a => exp (l * X a))).
    { apply avg_le. intros a bounds%between. pose proof (exp_ineq1_le (l * X a)). nra. }
    assert (falls :
      avg pop (fun a => X a ^ 2 / 2 - X a) <= avg pop (fun a => / 2 * Y a ^ 2 - Y a)).
    { apply avg_le. intros a bounds%between. clear - bounds. nra. }
    rewrite avg_add, avg_scale, avg_const, centred in jensen by easy.
    rewrite (avg_sub _ _ Y), avg_scale, centred in falls.
    pose proof (avg_ge0 pop _ (fun a _ => pow2_ge_0 (Y a))).
    apply (Rmult_le_compat_l s) in jensen; lra.
  Qed.

  Lemma entropy_one_draw l z W s :
    0 < l -> increment s (fun a => W a - z) ->
    entropy (avg pop) (fun a => exp (l * W a))
    <= avg pop (fun a => theta l * exp (l * W a) * (W a - z + s / 2)).
  Proof.
    intros l_pos step. pose proof (increment_moments l s _ l_pos step) as moments.
    destruct step as (Y & _ & _ & between). set (c := exp (l * z)). pose proof (exp_pos (l * z)).
    assert (pointwise :
      avg pop (fun a => exp (l * W a) * ln (exp (l * W a)) - (1 + ln c) * exp (l * W a) + c)
      <= avg pop (fun a => theta l * exp (l * W a) * (W a - z + s / 2)
           + theta l * c * ((W a - z) ^ 2 / 2 - (W a - z) - s / 2 * exp (l * (W a - z))))).
    { apply avg_le. intros a [_ small]%between. unfold c. rewrite !ln_exp.
      replace (exp (l * W a)) with (exp (l * z) * exp (l * (W a - z)))
        by (rewrite <- exp_plus; f_equal; ring).
      pose proof (Rmult_le_compat_l (exp (l * z)) _ _ ltac:(lra) (theta_bound l _ l_pos small)).
      lra. }
    rewrite !avg_add, avg_sub, !avg_scale, avg_sub, avg_scale, avg_const in pointwise by easy.
    pose proof (gibbs _ c (avg_gt0 _ (fun a => exp_pos (l * W a))) (exp_pos _)).
    apply (Rmult_le_compat_l (theta l * c)) in moments; [unfold entropy; lra|].
    apply Rmult_le_pos; [now apply theta_ge0 | now apply Rlt_le].
  Qed.

  Lemma Ex_slope m x f f' :
    (forall B, has_slope (f B) x (f' B)) ->
    has_slope (fun l => Ex pop m (fun B => f B l)) x (Ex pop m f').
  Proof.
    intros slope. apply derivable_pt_lim_scal_right.
    induction (batches pop m) as [|B rest IH]; simpl; [find_slope|].
    now apply derivable_pt_lim_plus.
  Qed.

  (** * Self-bounding functions *)

  Variables (Z : list A -> R) (s mu : R) (m : nat).
  Hypothesis increments : forall l r, increment s (fun a => Z (l ++ a :: r) - Z (l ++ r)).
  Hypothesis self_bounding : forall B, \sum_(B' <- drops B) (Z B - Z B') <= Z B.
  Hypothesis mean_le : Ex pop m Z <= mu.
  Let M l := Ex pop m (fun B => exp (l * Z B)).
  Let M' l := Ex pop m (fun B => Z B * exp (l * Z B)).

  Lemma mgf_pos l : 0 < M l.
  Proof. apply Ex_gt0. auto using exp_pos. Qed.

  Lemma mgf_entropy l :
    0 < l -> l * M' l - M l * ln (M l) <= theta l * (M' l + INR m * s / 2 * M l).
  Proof.
    intros l_pos. apply Rle_trans with (entropy (Ex pop m) (fun B => exp (l * Z B))).
    { apply Rplus_le_compat_r. unfold M'. rewrite <- Ex_scale. apply Ex_le. intros B _ _.
      rewrite ln_exp. lra. }
    eapply Rle_trans.
    - apply tensorise with (g := fun B B' => theta l * exp (l * Z B) * (Z B - Z B' + s / 2));
        [auto using exp_pos|]. intros before after. now apply entropy_one_draw.
    - unfold M, M'. rewrite <- Ex_scale, <- Ex_add, <- Ex_scale. apply Ex_le. intros B <- _.
      rewrite sum_scale, sum_add, sum_const, size_drops. unfold size.
      pose proof (Rmult_le_pos _ _ (theta_ge0 l l_pos) (Rlt_le _ _ (exp_pos (l * Z B)))) as factor.
      pose proof (Rmult_le_compat_l _ _ _ factor (self_bounding B)). lra.
  Qed.

  Lemma cumulant_bound l : 0 < l -> ln (M l) <= mu * rho l + INR m * s * (exp l - 1 - l).
  Proof.
    assert (M_0 : M 0 = 1).
    { rewrite <- (Ex_const pop m 1) by easy. apply Ex_ext. intros. now rewrite Rmult_0_l, exp_0. }
    revert l. apply (herbst (fun l => ln (M l)) (fun l => / M l * M' l)).
    - intros l. apply (derivable_pt_lim_comp M ln); [|apply derivable_pt_lim_ln, mgf_pos].
      apply (Ex_slope m l (fun B l => exp (l * Z B))). intros B. differentiate.
    - rewrite M_0. apply ln_1.
    - rewrite M_0. replace (M' 0) with (Ex pop m Z); [lra|].
      apply Ex_ext. intros. rewrite Rmult_0_l, exp_0. ring.
    - intros l bound%mgf_entropy. pose proof (mgf_pos l). apply (Rmult_le_reg_l (M l)); [easy|].
      eapply Rle_trans; [right | eapply Rle_trans; [exact bound | right]]; field; lra.
  Qed.

  Theorem self_bounding_tail t :
    0 < INR m * s + 2 * mu -> 0 < t ->
    Pr pop m (fun B => Z B > mu + t) <= exp (- t ^ 2 / (2 * (INR m * s + 2 * mu) + 2 * t / 3)).
  Proof.
    set (V := INR m * s + 2 * mu). intros V_pos t_pos.
    set (l := t / (V + t / 3)). assert (l_pos : 0 < l) by (apply lt_div; lra).
    eapply Rle_trans.
    { apply markov with (f := fun B => exp (l * Z B)) (a := exp (l * (mu + t)));
        auto using exp_pos, Rlt_le. intros B _ _ far. apply exp_le, Rmult_le_compat_l; lra. }
    apply div_le; [apply exp_pos|]. fold (M l). rewrite <- (exp_ln _ (mgf_pos l)), <- exp_plus.
    apply exp_le. eapply Rle_trans; [now apply cumulant_bound|].
    pose proof (Rmult_le_compat_l (V + t / 3) _ _ ltac:(lra) (exp_bernstein l ltac:(lra)))
      as bound.
    replace (_ * (_ * (exp l - 1 - l))) with (V * (exp l - 1 - l)) in bound
      by (unfold l; field; lra).
    replace (- t ^ 2 / _) with (- l * t + (V + t / 3) * (l ^ 2 / 2)) by (unfold l; field; lra).
    unfold V, rho in *. lra.
  Qed.
End Entropy.
