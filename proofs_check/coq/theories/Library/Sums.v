(** Finite sums and averages.

    - [sum_le], [sum_ext], [sum_add], [sum_scale], [sum_const], [sum_swap], and the same for [avg].
    - [sum_term]: a sum of non-negative terms is at least any one of them.
    - [sum_by_label]: a sum may be taken one class at a time.
    - [sum_cauchy_schwarz] and [avg_pow2]. *)

From KMeans Require Export Library.RealFacts.

Lemma in_range i n : In i (seq 0 n) <-> (i < n)%nat.
Proof. rewrite in_seq. lia. Qed.

Lemma length_range start n : length (seq start n) = n.
Proof. revert start. induction n as [|n IH]; simpl; auto. Qed.

Lemma length_mapped {A B} (h : A -> B) l : length (map h l) = length l.
Proof. induction l as [|a l IH]; simpl; auto. Qed.

Lemma size_seq n : size (seq 0 n) = INR n.
Proof. unfold size. now rewrite length_range. Qed.

Lemma size_map {A B} (h : A -> B) l : size (map h l) = size l.
Proof. unfold size. now rewrite length_mapped. Qed.

Section Sums.
  Context {A : Type}.
  Implicit Types (l : list A) (f g : A -> R).

  (** * Sizes *)

  Lemma size_nil : size (@nil A) = 0.
  Proof. reflexivity. Qed.

  Lemma size_cons a l : size (a :: l) = size l + 1.
  Proof. apply S_INR. Qed.

  Lemma size_ge0 l : 0 <= size l.
  Proof. apply pos_INR. Qed.

  Lemma size_ge1 l : l <> [] -> 1 <= size l.
  Proof. destruct l as [|a l]; [easy|]. rewrite size_cons. pose proof (size_ge0 l). lra. Qed.

  Lemma size_pos l : l <> [] -> 0 < size l.
  Proof. intros nonempty%size_ge1. lra. Qed.

  Lemma size_filter l (p : A -> bool) : size (filter p l) <= size l.
  Proof. induction l as [|a l IH]; simpl; [lra|]. destruct (p a); rewrite !size_cons; lra. Qed.

  (** * Sums *)

  Lemma sum_le l f g : (forall a, In a l -> f a <= g a) -> sum l f <= sum l g.
  Proof. induction l as [|a l IH]; simpl; intros bound; [lra|]. apply Rplus_le_compat; auto. Qed.

  Lemma sum_ext l f g : (forall a, In a l -> f a = g a) -> sum l f = sum l g.
  Proof. induction l as [|a l IH]; simpl; intros same; [lra|]. f_equal; auto. Qed.

  Lemma sum_add l f g : \sum_(a <- l) (f a + g a) = sum l f + sum l g.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_sub l f g : \sum_(a <- l) (f a - g a) = sum l f - sum l g.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_scale l c f : \sum_(a <- l) c * f a = c * sum l f.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_scale_r l c f : \sum_(a <- l) f a * c = sum l f * c.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_div l c f : \sum_(a <- l) f a / c = sum l f / c.
  Proof. apply sum_scale_r. Qed.

  Lemma sum_const l c : \sum_(a <- l) c = size l * c.
  Proof. induction l; [rewrite size_nil | rewrite size_cons]; simpl; lra. Qed.

  Lemma sum_zero l f : (forall a, In a l -> f a = 0) -> sum l f = 0.
  Proof. intros zero. rewrite (sum_ext l f _ zero), sum_const. ring. Qed.

  Lemma sum_le_const l f c : (forall a, In a l -> f a <= c) -> sum l f <= size l * c.
  Proof. rewrite <- sum_const. apply sum_le. Qed.

  Lemma sum_ge0 l f : (forall a, In a l -> 0 <= f a) -> 0 <= sum l f.
  Proof. intros f_ge0. rewrite <- (sum_zero l (fun _ => 0)) by easy. now apply sum_le. Qed.

  Lemma sum_app l l' f : sum (l ++ l') f = sum l f + sum l' f.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_term l f a : (forall a, In a l -> 0 <= f a) -> In a l -> f a <= sum l f.
  Proof.
    intros f_ge0 (before & after & ->)%in_split. rewrite sum_app. simpl.
    assert (0 <= sum before f) by (apply sum_ge0; auto with datatypes).
    assert (0 <= sum after f) by (apply sum_ge0; auto with datatypes).
    lra.
  Qed.

  Lemma sum_eq0 l f a : (forall a, In a l -> 0 <= f a) -> sum l f = 0 -> In a l -> f a = 0.
  Proof. intros f_ge0 zero a_in. apply Rle_antisym; [rewrite <- zero; apply sum_term|]; auto. Qed.

  Lemma sum_if l (p : A -> bool) f c :
    \sum_(a <- l) (if p a then f a else c) = sum (filter p l) f + (size l - size (filter p l)) * c.
  Proof.
    induction l as [|a l IH]; simpl; [lra|]. destruct (p a); simpl; rewrite !size_cons; lra.
  Qed.

  Lemma sum_filter l (p : A -> bool) f :
    sum (filter p l) f = \sum_(a <- l) (if p a then f a else 0).
  Proof. rewrite sum_if. ring. Qed.

  (** The union bound, for indicators. *)
  Lemma ind_exists l (Q : A -> Prop) : ind (exists a, In a l /\ Q a) <= \sum_(a <- l) ind (Q a).
  Proof.
    apply ind_le_bound; [apply sum_ge0; auto using ind_ge0|].
    intros (a & a_in & holds). rewrite <- (ind_true _ holds).
    apply (sum_term l (fun a => ind (Q a))); auto using ind_ge0.
  Qed.

  (** * Averages *)

  Lemma avg_le l f g : (forall a, In a l -> f a <= g a) -> avg l f <= avg l g.
  Proof. intros bound. apply div_le_compat; [apply size_ge0 | now apply sum_le]. Qed.

  Lemma avg_ext l f g : (forall a, In a l -> f a = g a) -> avg l f = avg l g.
  Proof. intros same. unfold avg. now rewrite (sum_ext l f g). Qed.

  Lemma avg_add l f g : avg l (fun a => f a + g a) = avg l f + avg l g.
  Proof. unfold avg. rewrite sum_add. lra. Qed.

  Lemma avg_sub l f g : avg l (fun a => f a - g a) = avg l f - avg l g.
  Proof. unfold avg. rewrite sum_sub. lra. Qed.

  Lemma avg_scale l c f : avg l (fun a => c * f a) = c * avg l f.
  Proof. unfold avg. rewrite sum_scale. lra. Qed.

  Lemma avg_const l c : l <> [] -> avg l (fun _ => c) = c.
  Proof. intros nonempty%size_pos. unfold avg. rewrite sum_const. field. lra. Qed.

  Lemma avg_ge0 l f : (forall a, In a l -> 0 <= f a) -> 0 <= avg l f.
  Proof. intros f_ge0. apply div_ge0; [now apply sum_ge0 | apply size_ge0]. Qed.

  Lemma avg_le_const l f c : l <> [] -> (forall a, In a l -> f a <= c) -> avg l f <= c.
  Proof. intros nonempty bound. rewrite <- (avg_const l c nonempty). now apply avg_le. Qed.

  Lemma size_mul_avg l f : size l * avg l f = sum l f.
  Proof.
    unfold avg. destruct l as [|a l]; [simpl; lra|].
    field. now apply Rgt_not_eq, size_pos.
  Qed.

  (** * The Cauchy-Schwarz inequality *)

  Lemma sum_pow2_ge0 l f : 0 <= \sum_(a <- l) f a ^ 2.
  Proof. apply sum_ge0. intros a _. apply pow2_ge_0. Qed.

  Lemma sum_cauchy_schwarz l f g :
    (\sum_(a <- l) f a * g a) ^ 2 <= (\sum_(a <- l) f a ^ 2) * (\sum_(a <- l) g a ^ 2).
  Proof.
    induction l as [|a l IH]; cbn [sum]; [lra|].
    pose proof (sum_pow2_ge0 l (fun x => f a * g x - g a * f x)) as cross. cbv beta in cross.
    rewrite (sum_ext l _
      (fun x => f a ^ 2 * g x ^ 2 + g a ^ 2 * f x ^ 2 - 2 * f a * g a * (f x * g x))) in cross
      by (intros; ring).
    rewrite sum_sub, sum_add, !sum_scale in cross. lra.
  Qed.

  Lemma sum_pow2 l f : sum l f ^ 2 <= size l * \sum_(a <- l) f a ^ 2.
  Proof.
    pose proof (sum_cauchy_schwarz l (fun _ => 1) f) as bound. cbv beta in bound.
    rewrite sum_scale, sum_const in bound. lra.
  Qed.

  Lemma avg_pow2 l f : avg l f ^ 2 <= avg l (fun a => f a ^ 2).
  Proof.
    destruct l as [|a l]; [unfold avg; simpl; lra|].
    assert (nonempty : 0 < size (a :: l)) by now apply size_pos.
    apply le_div, Rmult_le_reg_l with (size (a :: l)); [easy | easy |].
    eapply Rle_trans; [|apply sum_pow2]. rewrite <- size_mul_avg. lra.
  Qed.
End Sums.

(** * Changing the index *)

Lemma sum_swap {A B} (l : list A) (m : list B) f :
  \sum_(a <- l) \sum_(b <- m) f a b = \sum_(b <- m) \sum_(a <- l) f a b.
Proof. induction l as [|a l IH]; simpl; [now rewrite sum_zero | now rewrite sum_add, IH]. Qed.

Lemma avg_sum {A B} (l : list A) (m : list B) f :
  avg l (fun a => \sum_(b <- m) f a b) = \sum_(b <- m) avg l (fun a => f a b).
Proof. unfold avg. now rewrite sum_swap, sum_div. Qed.

Lemma sum_map {A B} (h : A -> B) l f : sum (map h l) f = \sum_(a <- l) f (h a).
Proof. induction l; simpl; lra. Qed.

Lemma sum_flat_map {A B} (h : A -> list B) l f : sum (flat_map h l) f = \sum_(a <- l) sum (h a) f.
Proof. induction l; simpl; [|rewrite sum_app]; lra. Qed.

Lemma sum_range_S n f : sum (seq 0 (S n)) f = sum (seq 0 n) f + f n.
Proof. rewrite seq_S, sum_app. simpl. ring. Qed.

Lemma sum_range_add a b f : \sum_(t < a + b) f t = \sum_(t < a) f t + \sum_(t < b) f (a + t)%nat.
Proof.
  induction b as [|b IH]; [rewrite Nat.add_0_r; simpl; ring|].
  rewrite Nat.add_succ_r, !sum_range_S, IH. ring.
Qed.

Lemma sum_single k i f : (i < k)%nat -> \sum_(j < k) (if i =? j then f j else 0) = f i.
Proof.
  induction k as [|k IH]; [lia|]. intros i_lt. rewrite sum_range_S.
  destruct (Nat.eqb_spec i k) as [-> | other]; [|rewrite IH by lia; ring].
  rewrite sum_zero; [ring|]. intros j j_lt%in_range. destruct (Nat.eqb_spec k j); [lia | easy].
Qed.

Lemma sum_by_label {A} (label : A -> nat) k l f :
  (forall a, (label a < k)%nat) ->
  \sum_(j < k) \sum_(a <- filter (fun a => label a =? j) l) f a j = \sum_(a <- l) f a (label a).
Proof.
  intros label_lt. erewrite sum_ext by (intros; apply sum_filter).
  rewrite sum_swap. apply sum_ext. intros a _. now apply sum_single.
Qed.
