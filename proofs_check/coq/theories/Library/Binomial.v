(** The binomial law.

    - [Bin_le], [Bin_add], [Bin_scale], [Bin_const], [Bin_sum]: its mean is monotone and linear.
    - [Bin_pow], [Bin_zero], [Bin_size_bias], [Bin_mean], [Bin_reciprocal]: particular means.
    - [chernoff_lower]: Chernoff's bound on the lower tail.
    - [thinning]: the draws that land in a part are a binomial number of uniform draws from it.
    - [count_law]: the number of draws in an event is binomial, under any law. *)

From KMeans Require Export Library.Probability.

Section Bin.
  Variable p : R.
  Implicit Types f g : nat -> R.

  Lemma Bin_le_upto b f g :
    0 <= p <= 1 -> (forall m, (m <= b)%nat -> f m <= g m) -> Bin p b f <= Bin p b g.
  Proof.
    intros chance. revert f g. induction b as [|b IH]; simpl; intros f g bound; [auto|].
    apply Rplus_le_compat; (apply Rmult_le_compat_l; [lra|]); apply IH; auto using le_n_S.
  Qed.

  Lemma Bin_le b f g : 0 <= p <= 1 -> (forall m, f m <= g m) -> Bin p b f <= Bin p b g.
  Proof. auto using Bin_le_upto. Qed.

  Lemma Bin_ext b f g : (forall m, f m = g m) -> Bin p b f = Bin p b g.
  Proof.
    revert f g. induction b as [|b IH]; simpl; intros f g same; [auto|]. do 2 f_equal; auto.
  Qed.

  Lemma Bin_const b c : Bin p b (fun _ => c) = c.
  Proof. induction b as [|b IH]; simpl; [|rewrite IH]; ring. Qed.

  Lemma Bin_ge0 b f : 0 <= p <= 1 -> (forall m, 0 <= f m) -> 0 <= Bin p b f.
  Proof. intros chance f_ge0. rewrite <- (Bin_const b 0). now apply Bin_le. Qed.

  Lemma Bin_add b f g : Bin p b (fun m => f m + g m) = Bin p b f + Bin p b g.
  Proof. revert f g. induction b as [|b IH]; simpl; intros; [|rewrite !IH]; ring. Qed.

  Lemma Bin_scale b c f : Bin p b (fun m => c * f m) = c * Bin p b f.
  Proof. revert f. induction b as [|b IH]; simpl; intros; [|rewrite !IH]; ring. Qed.

  Lemma Bin_sum {J} b (l : list J) (f : J -> nat -> R) :
    Bin p b (fun m => \sum_(j <- l) f j m) = \sum_(j <- l) Bin p b (f j).
  Proof. induction l as [|j l IH]; simpl; [apply Bin_const | now rewrite Bin_add, IH]. Qed.

  (** The generating function. *)
  Lemma Bin_pow b z : Bin p b (pow z) = (1 - p + p * z) ^ b.
  Proof. induction b as [|b IH]; simpl; [|rewrite Bin_scale, !IH]; ring. Qed.

  Lemma Bin_zero b : Bin p b (fun m => ind (m = O)) = (1 - p) ^ b.
  Proof.
    rewrite (Bin_ext b _ (pow 0)), Bin_pow; [f_equal; ring|].
    intros [|m]; [rewrite ind_true | rewrite ind_false]; simpl; easy || ring.
  Qed.

  Lemma Bin_size_bias b g :
    Bin p (S b) (fun m => INR m * g m) = (INR b + 1) * p * Bin p b (fun m => g (S m)).
  Proof.
    revert g. induction b as [|b IH]; intros g; [simpl; ring|].
    remember (S b) as b' eqn:next. cbn [Bin].
    rewrite (Bin_ext b' _ (fun m => INR m * g (S m) + g (S m))) by (intros; rewrite S_INR; ring).
    rewrite Bin_add, !IH, next, S_INR. cbn [Bin]. ring.
  Qed.

  Lemma Bin_mean b : Bin p b INR = INR b * p.
  Proof.
    destruct b as [|b]; [simpl; ring|].
    rewrite (Bin_ext _ _ (fun m => INR m * 1)), Bin_size_bias, Bin_const, S_INR; intros; ring.
  Qed.

  Lemma Bin_reciprocal b : 0 <= p <= 1 -> (INR b + 1) * p * Bin p b (fun m => / INR (S m)) <= 1.
  Proof.
    intros chance. rewrite <- (Bin_size_bias b (fun m => / INR m)), <- (Bin_const (S b) 1).
    apply Bin_le; [easy|]. intros [|m]; [simpl; lra|]. rewrite Rinv_r; [lra | now apply not_0_INR].
  Qed.

  Lemma Bin_pow_le_exp b z :
    0 <= p <= 1 -> 0 <= z -> Bin p b (pow z) <= exp (INR b * p * (z - 1)).
  Proof.
    intros chance z_ge0. rewrite Bin_pow, Rmult_assoc.
    replace (1 - p + p * z) with (1 + p * (z - 1)) by ring. apply pow_le_exp. nra.
  Qed.

  (** Markov's inequality for exp (s m), where [s] may have either sign. *)
  Lemma Bin_exponential_markov b (event : nat -> Prop) s a :
    0 <= p <= 1 ->
    (forall m, event m -> s * a <= s * INR m) ->
    Bin p b (fun m => ind (event m)) <= exp (INR b * p * (exp s - 1) - s * a).
  Proof.
    intros chance beyond. apply Rle_trans with (Bin p b (fun m => exp (- (s * a)) * exp s ^ m)).
    - apply Bin_le; [easy|]. intros m. rewrite exp_pow, <- exp_plus.
      apply ind_le_bound; [apply Rlt_le, exp_pos|].
      intros far%beyond. rewrite <- exp_0. apply exp_le. lra.
    - unfold Rminus at 1. rewrite Bin_scale, exp_plus, Rmult_comm.
      apply Rmult_le_compat_r; [|apply Bin_pow_le_exp; [easy|]]; apply Rlt_le, exp_pos.
  Qed.
End Bin.

(** * Chernoff's bound *)

Lemma exp_neg_le_quadratic x : 0 <= x -> exp (- x) <= 1 - x + x ^ 2 / 2.
Proof.
  intros x_ge0.
  assert (series : 1 + x + x ^ 2 / 2 + x ^ 3 / 6 <= exp x).
  { apply Rle_trans with (E1 x 3); [unfold E1; simpl; lra|].
    apply growing_ineq; [|apply E1_cvg]. intros m. unfold E1. rewrite tech5.
    pose proof (Rmult_le_pos _ _ (inv_ge0 _ (pos_INR (fact (S m)))) (pow_le x (S m) x_ge0)). lra. }
  rewrite exp_Ropp, <- (Rmult_1_l (/ _)). apply div_le; [apply exp_pos|].
  eapply Rle_trans; [|apply Rmult_le_compat_l; [|exact series]].
  - pose proof (pow_le x 3 x_ge0). pose proof (pow_le x 4 x_ge0). pose proof (pow_le x 5 x_ge0).
    lra.
  - pose proof (pow2_ge_0 (x - 1)). lra.
Qed.

Theorem chernoff_lower p b delta :
  0 <= p <= 1 ->
  0 <= delta ->
  Bin p b (fun m => ind (INR m <= (1 - delta) * (INR b * p)))
  <= exp (- (delta ^ 2 * (INR b * p) / 2)).
Proof.
  intros chance delta_ge0. eapply Rle_trans.
  - apply Bin_exponential_markov with (s := - delta) (a := (1 - delta) * (INR b * p)); [easy|].
    intros m few. apply Rmult_le_compat_neg_l; lra.
  - assert (mean_ge0 : 0 <= INR b * p) by (apply Rmult_le_pos; [apply pos_INR | easy]).
    pose proof (Rmult_le_compat_l _ _ _ mean_ge0 (exp_neg_le_quadratic delta delta_ge0)).
    apply exp_le. lra.
Qed.

(** * Where binomial counts come from *)

Theorem thinning {A} (pop : list A) (inside : A -> bool) b F :
  let part := filter inside pop in
  part <> [] ->
  Ex pop b (fun B => F (filter inside B)) = Bin (size part / size pop) b (fun m => Ex part m F).
Proof.
  intros part nonempty%size_pos. assert (size part <= size pop) by apply size_filter.
  set (p := size part / size pop). revert F.
  induction b as [|b IH]; intros F; [simpl; now rewrite !Ex_0|].
  rewrite Ex_S. cbn [Bin filter]. unfold avg.
  rewrite (sum_ext _ _ (fun a =>
    if inside a then Bin p b (fun m => Ex part m (fun B => F (a :: B)))
    else Bin p b (fun m => Ex part m F))).
  - rewrite sum_if, <- Bin_sum. fold part.
    rewrite (Bin_ext p b _ (fun m => size part * Ex part (S m) F)).
    + rewrite Bin_scale. unfold p. field. lra.
    + intros m. now rewrite Ex_S, size_mul_avg.
  - intros a _. destruct (inside a); now rewrite <- IH.
Qed.

Theorem count_law {A} (pop : list A) p (inside : A -> bool) b g :
  is_law pop p ->
  Ex_law pop p b (fun B => g (length (filter inside B))) = Bin (sum (filter inside pop) p) b g.
Proof.
  intros [_ total_one]. set (q := sum (filter inside pop) p). revert g.
  induction b as [|b IH]; intros g; [apply Ex_law_0|]. rewrite Ex_law_S. cbn [Bin filter].
  rewrite (sum_ext _ _ (fun a =>
    (if inside a then p a else 0) * (Bin q b (fun m => g (S m)) - Bin q b g) + p a * Bin q b g)).
  - rewrite sum_add, !sum_scale_r, <- sum_filter, total_one. fold q. ring.
  - intros a _. rewrite <- !IH. destruct (inside a); simpl; ring.
Qed.
