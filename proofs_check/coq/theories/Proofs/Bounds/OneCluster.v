(** The error of the mean of m draws from one cluster, in units of ε.

    - [cantelli_inequality]: the function [cantelli] bounds P(X > 1).
    - [square_length_variance]: the variance of the squared length of a sum.
    - [mean_sq_error], [sq_error_variance]: the first two moments of the squared error.
    - [markov_tail_holds], ..., [combined_tail_holds]: each tail bounds the chance of an error. *)

From KMeans Require Export Library.Correlation Proofs.Bounds.Bousquet.

Lemma cantelli_inequality {A} (pop : list A) b X mu var :
  pop <> [] -> Ex pop b X <= mu -> Var pop b X <= var ->
  Pr pop b (fun B => X B > 1) <= cantelli mu var.
Proof.
  intros nonempty mean_le var_le. pose proof (floored_pos var). pose proof (Rmax_l var tiny).
  unfold cantelli. set (V := Rmax var tiny) in *. destruct (Rle_dec 1 mu) as [high | low].
  { rewrite Rmax_right by lra. replace (V / _) with 1 by (field; lra). now apply Pr_le1. }
  rewrite Rmax_left by lra. set (shift := V / (1 - mu)). assert (0 < shift) by (apply lt_div; lra).
  assert (far_pos : 0 < (1 - mu + shift) ^ 2) by (apply pow_lt; lra).
  eapply Rle_trans.
  - apply Probability.markov with (f := fun B => (X B - (Ex pop b X - shift)) ^ 2) (1 := far_pos).
    + auto using pow2_ge_0.
    + intros B _ _ large. apply pow2_le. lra.
  - apply div_le; [easy|]. rewrite Ex_square_about by easy. pose proof (pow2_ge_0 (1 - mu)).
    replace (_ * _) with (V + shift ^ 2) by (unfold shift; field; lra). lra.
Qed.

Lemma Ex_avg_swap {A J} (pop : list A) (l : list J) b f :
  Ex pop b (fun B => avg l (fun j => f j B)) = avg l (fun j => Ex pop b (f j)).
Proof. unfold avg. now rewrite Ex_div, Ex_sum. Qed.

Lemma dot_square d y z : dot d y z ^ 2 = \sum_(t < d) \sum_(u < d) (y t * y u) * (z t * z u).
Proof.
  replace (dot d y z ^ 2) with (dot d y z * dot d y z) by ring. unfold dot.
  rewrite <- sum_scale_r. apply sum_ext. intros t _.
  rewrite <- sum_scale. apply sum_ext. intros u _. ring.
Qed.

(** The mean squared inner product of two independent draws is ‖Σ‖_F². *)
Lemma frobenius_eq {A} (pop : list A) d (x : A -> vec) :
  avg pop (fun a => avg pop (fun a' => dot d (x a') (x a) ^ 2))
  = \sum_(t < d) \sum_(u < d) avg pop (fun a => x a t * x a u) ^ 2.
Proof.
  set (cov t u := avg pop (fun a => x a t * x a u)).
  rewrite (avg_ext _ _ (fun a => \sum_(t < d) \sum_(u < d) cov t u * (x a t * x a u))).
  - rewrite avg_sum. apply sum_ext. intros t _. rewrite avg_sum. apply sum_ext. intros u _.
    rewrite avg_scale. unfold cov. ring.
  - intros a _. erewrite avg_ext by (intros; rewrite dot_comm; apply dot_square).
    rewrite avg_sum. apply sum_ext. intros t _. rewrite avg_sum. apply sum_ext. intros u _.
    rewrite avg_scale. unfold cov. ring.
Qed.

(** The squared length of the mean of the vectors drawn. *)
Definition sq_error {A} (d : nat) (x : A -> vec) (B : list A) : R :=
  norm2 d (total x B) / size B ^ 2.

Lemma sq_error_ge0 {A} d (x : A -> vec) B : 0 <= sq_error d x B.
Proof. apply div_ge0; [apply norm2_ge0 | apply pow2_ge_0]. Qed.

Section Moments.
  Context {A : Type} (pop : list A) (d : nat) (x : A -> vec) (r : R).
  Hypothesis nonempty : pop <> [].
  Hypothesis bounded : centred_within pop d x r.
  Let s := avg pop (fun a => norm2 d (x a)).
  Let excess a := norm2 d (x a) - s.
  Let pairs := avg pop (fun a => avg pop (fun a' => dot d (x a') (x a) ^ 2)).

  Lemma mean_along m u : Ex pop m (fun B => dot d (total x B) u) = 0.
  Proof.
    induction m as [|m IH]; [now rewrite Ex_0, dot_total|].
    rewrite Ex_S_inner, <- IH. apply Ex_ext. intros B _ _.
    erewrite avg_ext by (intros a _; apply (dot_add d (x a) (total x B))).
    rewrite avg_add, avg_dot, avg_const by (easy || apply bounded). ring.
  Qed.

  Lemma square_length_step B z :
    avg pop (fun a => (norm2 d (total x (a :: B)) - (z + s)) ^ 2)
    = (norm2 d (total x B) - z) ^ 2
      + avg pop (fun a => excess a ^ 2 + 4 * excess a * dot d (total x B) (x a)
                          + 4 * dot d (total x B) (x a) ^ 2).
  Proof.
    set (old := norm2 d (total x B) - z). set (rest a := excess a ^ 2 + _ + _).
    rewrite (avg_ext _ _ (fun a =>
      old ^ 2 + rest a + 2 * old * (norm2 d (x a) - s + 2 * dot d (x a) (total x B)))).
    - rewrite avg_add, avg_scale, 2!avg_add, avg_sub, avg_scale, avg_dot, !avg_const
        by (easy || apply bounded). unfold s. ring.
    - intros a _. change (total x (a :: B)) with (fun t => x a t + total x B t).
      unfold old, rest, excess. rewrite norm2_add, (dot_comm d (x a)). ring.
  Qed.

  Lemma square_length_variance m :
    Ex pop m (fun B => (norm2 d (total x B) - INR m * s) ^ 2)
    = INR m * (avg pop (fun a => excess a ^ 2) + 2 * (INR m - 1) * pairs).
  Proof.
    induction m as [|m IH]; [rewrite Ex_0; unfold total; simpl; rewrite norm2_zero; ring|].
    rewrite Ex_S_inner, S_INR. replace ((INR m + 1) * s) with (INR m * s + s) by ring.
    erewrite Ex_ext by (intros; apply square_length_step). rewrite Ex_add, IH, Ex_avg_swap.
    rewrite (avg_ext _ (fun a => Ex _ _ _)
      (fun a => excess a ^ 2 + 4 * INR m * avg pop (fun a' => dot d (x a') (x a) ^ 2))).
    - rewrite avg_add, avg_scale. fold pairs. ring.
    - intros a _.
      rewrite !Ex_add, !Ex_scale, mean_along, (directional_variance pop d x r), Ex_const by easy.
      ring.
  Qed.

  Lemma mean_sq_error m : (0 < m)%nat -> Ex pop m (sq_error d x) = s / INR m.
  Proof.
    intros m_pos%lt_0_INR.
    rewrite (Ex_ext _ _ _ (fun B => norm2 d (total x B) / INR m ^ 2)) by now intros B <- _.
    rewrite Ex_div, second_moment by (easy || apply bounded). fold s. field. lra.
  Qed.

  Lemma sq_error_variance c m :
    bounded_by pop d x c -> (0 < m)%nat -> Var pop m (sq_error d x) <= error_variance c (INR m).
  Proof.
    intros (_ & square_le & frobenius_le & _) m_pos. pose proof (INR_ge1 m m_pos).
    rewrite <- frobenius_eq in frobenius_le. unfold Var. rewrite mean_sq_error by easy.
    rewrite (Ex_ext _ _ _ (fun B => (norm2 d (total x B) - INR m * s) ^ 2 / INR m ^ 4))
      by (intros B long _; unfold sq_error, size; rewrite long; field; lra).
    rewrite Ex_div, square_length_variance. apply le_div; [apply pow_lt; lra|].
    assert ((INR m - 1) * pairs <= Rmax (INR m - 1) 1 * frobenius2 c).
    { apply Rmult_le_compat; [lra | | apply Rmax_l | easy].
      apply avg_ge0. auto using avg_ge0, pow2_ge_0. }
    replace (_ * INR m ^ 3) with (avg pop (fun a => excess a ^ 2) + 2 * (INR m - 1) * pairs)
      by (field; lra).
    unfold excess, s. lra.
  Qed.
End Moments.

(** * The tails *)

Lemma norm_total_le {A} d (x : A -> vec) B r :
  (forall a, In a B -> norm d (x a) <= r) -> norm d (total x B) <= size B * r.
Proof.
  induction B as [|a B IH]; intros short.
  - unfold total, size. simpl. rewrite norm_zero. lra.
  - eapply Rle_trans; [apply (norm_triangle d (x a) (total x B))|]. rewrite size_cons.
    pose proof (short a (in_eq a B)).
    assert (norm d (total x B) <= size B * r) by auto with datatypes.
    lra.
Qed.

Section Tails.
  Context {A : Type} (pop : list A) (d : nat) (x : A -> vec) (c : summary) (m : nat).
  Hypothesis nonempty : pop <> [].
  Hypothesis bounded : centred_within pop d x (radius c).
  Hypothesis summarised : bounded_by pop d x c.
  Hypothesis m_pos : (0 < m)%nat.
  Let errs := Pr pop m (fun B => sq_error d x B > 1).
  (** The error is the sum of the draws of [y]. *)
  Let y a : vec := fun t => / INR m * x a t.

  Lemma mean_sq_error_le : Ex pop m (sq_error d x) <= spread c / INR m.
  Proof.
    rewrite (mean_sq_error pop d x (radius c)) by easy.
    apply div_le_compat; [apply pos_INR | apply summarised].
  Qed.

  Lemma markov_tail_holds : errs <= markov_tail c (INR m).
  Proof.
    apply Rmin_glb; [|now apply Pr_le1]. eapply Rle_trans; [|apply mean_sq_error_le].
    apply Pr_le_Ex; [apply sq_error_ge0 | intros; lra].
  Qed.

  Lemma cantelli_tail_holds : errs <= cantelli_tail c (INR m).
  Proof.
    apply cantelli_inequality; [easy | apply mean_sq_error_le|].
    now apply (sq_error_variance pop d x (radius c)).
  Qed.

  Lemma errs_scaled : errs <= Pr pop m (fun B => norm d (total y B) > 1).
  Proof.
    apply Pr_le. intros B long _ large. rewrite <- sqrt_1. apply sqrt_lt_1_alt. split; [lra|].
    rewrite (norm2_ext d _ (fun t => / INR m * total x B t)) by (intros; apply sum_scale).
    rewrite norm2_scale, pow_inv. unfold sq_error, size in large. rewrite long in large. lra.
  Qed.

  Lemma scaled_bounded : centred_within pop d y (radius c / INR m).
  Proof.
    destruct bounded as [centred short]. unfold y. split.
    - intros t t_lt. rewrite sum_scale, centred by easy. ring.
    - intros a a_in. rewrite norm_scale, Rabs_pos_eq, Rmult_comm by apply inv_ge0, pos_INR.
      apply div_le_compat; auto using pos_INR.
  Qed.

  Lemma scaled_moment f bound :
    avg pop f <= bound -> INR m * avg pop (fun a => (/ INR m) ^ 2 * f a) <= bound / INR m.
  Proof.
    intros f_le. pose proof (lt_0_INR m m_pos). rewrite avg_scale.
    replace (INR m * _) with (avg pop f / INR m) by (field; lra). apply div_le_compat; lra.
  Qed.

  Lemma scaled_variance : INR m * avg pop (fun a => norm2 d (y a)) <= spread c / INR m.
  Proof. erewrite avg_ext by (intros; apply norm2_scale). apply scaled_moment, summarised. Qed.

  Lemma pinelis_tail_holds : errs <= pinelis_tail c (INR m).
  Proof.
    eapply Rle_trans; [apply errs_scaled|].
    apply pinelis_total; auto using scaled_bounded, scaled_variance.
  Qed.

  Lemma bousquet_tail_holds : errs <= bousquet_tail c (INR m).
  Proof.
    eapply Rle_trans; [apply errs_scaled|].
    apply bousquet_total; auto using scaled_bounded, scaled_variance. intros u short. unfold y.
    erewrite avg_ext by (intros; rewrite dot_scale; apply Rpow_mult_distr).
    now apply scaled_moment, summarised.
  Qed.

  (** A mean of offsets is no longer than the radius. *)
  Lemma small_radius : radius c < 1 -> errs = 0.
  Proof.
    intros small. apply Pr_never. intros B long drawn. apply Rle_not_gt.
    assert (0 < size B) by (unfold size; rewrite long; now apply lt_0_INR).
    apply div_le; [now apply pow_lt|]. rewrite <- norm_sq, Rmult_1_l. apply pow2_le.
    split; [apply norm_ge0|]. rewrite <- (Rmult_1_r (size B)). apply norm_total_le.
    intros a short%drawn%bounded. lra.
  Qed.

  Lemma combined_tail_holds : errs <= combined_tail c (INR m).
  Proof.
    unfold combined_tail. destruct Rlt_dec as [small | _]; [now apply Req_le, small_radius|].
    apply Rmin_glb; apply Rmin_glb;
      auto using markov_tail_holds, cantelli_tail_holds, pinelis_tail_holds, bousquet_tail_holds.
  Qed.
End Tails.
