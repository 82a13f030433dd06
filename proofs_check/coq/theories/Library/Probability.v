(** Means and chances over all batches.

    - [in_batches], [batches_NoDup], [size_batches]: [batches] lists every batch exactly once.
    - [Ex_0], [Ex_S], [Ex_S_inner]: a mean is taken one draw at a time.
    - [Ex_le], [Ex_add], [Ex_scale], [Ex_const], [Ex_sum]: it is monotone and linear.
    - [Pr_le], [Pr_not], [Pr_or], [Pr_exists], [Pr_le_Ex], [markov]: chances.
    - The same, named [Ex_law_...] and [Pr_law_...], for unequal chances, and [Ex_law_uniform].
    - [second_moment]: the mean squared norm of a sum of centred vectors. *)

From Coq Require Import Classical_Prop FinFun.
From KMeans Require Export Library.Vectors.

(** * The list of all batches *)

Lemma NoDup_append {A} (l m : list A) :
  NoDup l -> NoDup m -> (forall a, In a l -> ~ In a m) -> NoDup (l ++ m).
Proof.
  intros l_distinct m_distinct. induction l_distinct as [|a l new _ IH]; simpl; [easy|].
  intros apart. constructor; [|auto]. intros [again | again]%in_app_or; [easy|].
  apply (apart a); auto.
Qed.

Section Batches.
  Context {A : Type} (pop : list A).

  Lemma in_batches b B : In B (batches pop b) <-> length B = b /\ incl B pop.
  Proof.
    revert B. induction b as [|b IH]; intros B; simpl.
    - split; [now intros [<- | []] | intros [empty _]; destruct B; [auto | easy]].
    - rewrite in_flat_map. split.
      + intros (a & a_in & (rest & <- & [<- rest_in]%IH)%in_map_iff). auto using incl_cons.
      + destruct B as [|a rest]; [easy|]. intros [[= long] [a_in rest_in]%incl_cons_inv].
        exists a. split; [easy|]. now apply in_map, IH.
  Qed.

  Lemma batches_NoDup b : NoDup pop -> NoDup (batches pop b).
  Proof.
    intros distinct. induction b as [|b IH]; simpl; [now repeat constructor|].
    revert IH. generalize (batches pop b). intros rests rests_distinct.
    induction distinct as [|a others new _ IH]; simpl; [constructor|].
    apply NoDup_append; [|easy|].
    - apply Injective_map_NoDup; [|easy]. now intros B B' [= same].
    - intros B (rest & <- & _)%in_map_iff (a' & a'_in & again)%in_flat_map.
      now apply in_map_iff in again as (rest' & [= -> _] & _).
  Qed.

  Lemma sum_batches_S b f :
    sum (batches pop (S b)) f = \sum_(a <- pop) \sum_(B <- batches pop b) f (a :: B).
  Proof. simpl. rewrite sum_flat_map. apply sum_ext. intros a _. apply sum_map. Qed.

  Lemma size_batches b : size (batches pop b) = size pop ^ b.
  Proof.
    induction b as [|b IH]; [easy|].
    rewrite <- (Rmult_1_r (size _)), <- sum_const, sum_batches_S, !sum_const, IH. simpl. ring.
  Qed.
End Batches.

(** * Uniform draws *)

Section Uniform.
  Context {A : Type} (pop : list A).
  Implicit Types (f g : list A -> R) (E F : list A -> Prop).

  Lemma Ex_avg b f : Ex pop b f = avg (batches pop b) f.
  Proof. unfold avg. now rewrite size_batches. Qed.

  Lemma Ex_0 f : Ex pop 0 f = f [].
  Proof. unfold Ex. simpl. field. Qed.

  Lemma Ex_S b f : Ex pop (S b) f = avg pop (fun a => Ex pop b (fun B => f (a :: B))).
  Proof.
    unfold Ex, avg. rewrite sum_batches_S, sum_div. simpl. unfold Rdiv. rewrite Rinv_mult. ring.
  Qed.

  Lemma Ex_le b f g :
    (forall B, length B = b -> incl B pop -> f B <= g B) -> Ex pop b f <= Ex pop b g.
  Proof. intros bound. rewrite !Ex_avg. apply avg_le. intros B [long drawn]%in_batches. auto. Qed.

  Lemma Ex_ext b f g :
    (forall B, length B = b -> incl B pop -> f B = g B) -> Ex pop b f = Ex pop b g.
  Proof. intros same. rewrite !Ex_avg. apply avg_ext. intros B [long drawn]%in_batches. auto. Qed.

  Lemma Ex_ge0 b f : (forall B, length B = b -> incl B pop -> 0 <= f B) -> 0 <= Ex pop b f.
  Proof. intros f_ge0. rewrite Ex_avg. apply avg_ge0. intros B [long drawn]%in_batches. auto. Qed.

  Lemma Ex_add b f g : Ex pop b (fun B => f B + g B) = Ex pop b f + Ex pop b g.
  Proof. rewrite !Ex_avg. apply avg_add. Qed.

  Lemma Ex_sub b f g : Ex pop b (fun B => f B - g B) = Ex pop b f - Ex pop b g.
  Proof. rewrite !Ex_avg. apply avg_sub. Qed.

  Lemma Ex_scale b c f : Ex pop b (fun B => c * f B) = c * Ex pop b f.
  Proof. rewrite !Ex_avg. apply avg_scale. Qed.

  Lemma Ex_div b c f : Ex pop b (fun B => f B / c) = Ex pop b f / c.
  Proof. rewrite !Ex_avg. unfold avg. rewrite sum_div. lra. Qed.

  Lemma Ex_sum {J} (l : list J) b (f : J -> list A -> R) :
    Ex pop b (fun B => \sum_(j <- l) f j B) = \sum_(j <- l) Ex pop b (f j).
  Proof. unfold Ex. now rewrite sum_swap, sum_div. Qed.

  Lemma Ex_S_inner b f : Ex pop (S b) f = Ex pop b (fun B => avg pop (fun a => f (a :: B))).
  Proof. rewrite Ex_S. unfold avg. now rewrite Ex_div, Ex_sum. Qed.

  Lemma Ex_const b c : pop <> [] -> Ex pop b (fun _ => c) = c.
  Proof.
    intros nonempty%size_pos. unfold Ex. rewrite sum_const, size_batches.
    field. apply pow_nonzero. lra.
  Qed.

  Lemma Pr_ge0 b E : 0 <= Pr pop b E.
  Proof. apply Ex_ge0. auto using ind_ge0. Qed.

  Lemma Pr_le b E F :
    (forall B, length B = b -> incl B pop -> E B -> F B) -> Pr pop b E <= Pr pop b F.
  Proof. intros implies. apply Ex_le. auto using ind_le. Qed.

  Lemma Pr_ext b E F :
    (forall B, length B = b -> incl B pop -> (E B <-> F B)) -> Pr pop b E = Pr pop b F.
  Proof. intros same. apply Ex_ext. auto using ind_iff. Qed.

  Lemma Pr_never b E : (forall B, length B = b -> incl B pop -> ~ E B) -> Pr pop b E = 0.
  Proof.
    intros never. unfold Pr, Ex. rewrite sum_zero; [lra|].
    intros B [long drawn]%in_batches. auto using ind_false.
  Qed.

  Lemma Pr_always b E :
    pop <> [] -> (forall B, length B = b -> incl B pop -> E B) -> Pr pop b E = 1.
  Proof.
    intros nonempty always. rewrite <- (Ex_const b 1) by easy. apply Ex_ext. auto using ind_true.
  Qed.

  Lemma Pr_not b E : pop <> [] -> Pr pop b (fun B => ~ E B) = 1 - Pr pop b E.
  Proof.
    intros nonempty. unfold Pr. rewrite <- (Ex_const b 1), <- Ex_sub by easy.
    apply Ex_ext. auto using ind_not.
  Qed.

  Lemma Pr_le1 b E : pop <> [] -> Pr pop b E <= 1.
  Proof. intros nonempty%(Pr_not b E). pose proof (Pr_ge0 b (fun B => ~ E B)). lra. Qed.

  (** An event is likely if it holds outside an unlikely one. *)
  Lemma Pr_unless b E (bad : list A -> Prop) delta :
    pop <> [] ->
    (forall B, length B = b -> incl B pop -> ~ bad B -> E B) ->
    Pr pop b bad <= delta ->
    Pr pop b E >= 1 - delta.
  Proof. intros nonempty implies%Pr_le unlikely. rewrite Pr_not in implies by easy. lra. Qed.

  Lemma Pr_or b E F : Pr pop b (fun B => E B \/ F B) <= Pr pop b E + Pr pop b F.
  Proof. unfold Pr. rewrite <- Ex_add. apply Ex_le. auto using ind_or. Qed.

  (** The union bound. *)
  Lemma Pr_exists k b (E : nat -> list A -> Prop) :
    Pr pop b (fun B => exists j, (j < k)%nat /\ E j B) <= \sum_(j < k) Pr pop b (E j).
  Proof.
    unfold Pr. rewrite <- Ex_sum. apply Ex_le. intros B _ _.
    eapply Rle_trans; [|apply ind_exists]. apply ind_le. intros (j & j_lt%in_range & holds). eauto.
  Qed.

  Lemma Pr_le_Ex b E f :
    (forall B, 0 <= f B) ->
    (forall B, length B = b -> incl B pop -> E B -> 1 <= f B) ->
    Pr pop b E <= Ex pop b f.
  Proof. intros f_ge0 large. apply Ex_le. auto using ind_le_bound. Qed.

  (** Markov's inequality, for any event on which [f] is at least [a]. *)
  Lemma markov b E f a :
    0 < a ->
    (forall B, 0 <= f B) ->
    (forall B, length B = b -> incl B pop -> E B -> a <= f B) ->
    Pr pop b E <= Ex pop b f / a.
  Proof.
    intros a_pos f_ge0 large. rewrite <- Ex_div. apply Pr_le_Ex.
    - intros B. apply div_ge0; [easy | lra].
    - intros B long drawn holds. apply le_div; [easy|]. rewrite Rmult_1_l. auto.
  Qed.
End Uniform.

(** * Draws with unequal chances *)

Section Law.
  Context {A : Type} (pop : list A) (p : A -> R).
  Implicit Types (f g : list A -> R) (E F : list A -> Prop).

  Lemma Ex_law_0 f : Ex_law pop p 0 f = f [].
  Proof. unfold Ex_law. simpl. ring. Qed.

  Lemma Ex_law_S b f :
    Ex_law pop p (S b) f = \sum_(a <- pop) p a * Ex_law pop p b (fun B => f (a :: B)).
  Proof.
    unfold Ex_law. rewrite sum_batches_S. apply sum_ext. intros a _.
    rewrite <- sum_scale. apply sum_ext. intros B _. simpl. ring.
  Qed.

  Lemma Ex_law_ext b f g :
    (forall B, length B = b -> incl B pop -> f B = g B) -> Ex_law pop p b f = Ex_law pop p b g.
  Proof. intros same. apply sum_ext. intros B [long drawn]%in_batches. now rewrite same. Qed.

  Lemma Ex_law_add b f g :
    Ex_law pop p b (fun B => f B + g B) = Ex_law pop p b f + Ex_law pop p b g.
  Proof. unfold Ex_law. rewrite <- sum_add. apply sum_ext. intros. ring. Qed.

  Lemma Ex_law_sub b f g :
    Ex_law pop p b (fun B => f B - g B) = Ex_law pop p b f - Ex_law pop p b g.
  Proof. unfold Ex_law. rewrite <- sum_sub. apply sum_ext. intros. ring. Qed.

  Lemma Ex_law_scale b c f : Ex_law pop p b (fun B => c * f B) = c * Ex_law pop p b f.
  Proof. unfold Ex_law. rewrite <- sum_scale. apply sum_ext. intros. ring. Qed.

  Lemma Ex_law_sum {J} (l : list J) b (f : J -> list A -> R) :
    Ex_law pop p b (fun B => \sum_(j <- l) f j B) = \sum_(j <- l) Ex_law pop p b (f j).
  Proof. unfold Ex_law. rewrite sum_swap. apply sum_ext. intros. now rewrite sum_scale. Qed.

  (** Each lemma below takes [law] as its first argument after [pop] and [p]. *)
  Hypothesis law : is_law pop p.

  Lemma weight_ge0 B : incl B pop -> 0 <= weight p B.
  Proof.
    induction B as [|a B IH]; simpl; [lra|]. intros [a_in drawn]%incl_cons_inv.
    apply Rmult_le_pos; [now apply law | auto].
  Qed.

  Lemma Ex_law_le b f g :
    (forall B, length B = b -> incl B pop -> f B <= g B) -> Ex_law pop p b f <= Ex_law pop p b g.
  Proof.
    intros bound. apply sum_le. intros B [long drawn]%in_batches.
    apply Rmult_le_compat_l; auto using weight_ge0.
  Qed.

  Lemma Ex_law_const b c : Ex_law pop p b (fun _ => c) = c.
  Proof.
    induction b as [|b IH]; [apply Ex_law_0|].
    rewrite Ex_law_S, sum_scale_r, IH, (proj2 law). ring.
  Qed.

  Lemma Pr_law_le1 b E : Pr_law pop p b E <= 1.
  Proof. rewrite <- (Ex_law_const b 1). apply Ex_law_le. auto using ind_le1. Qed.

  Lemma Pr_law_le b E F :
    (forall B, length B = b -> incl B pop -> E B -> F B) -> Pr_law pop p b E <= Pr_law pop p b F.
  Proof. intros implies. apply Ex_law_le. auto using ind_le. Qed.

  Lemma Pr_law_or b E F :
    Pr_law pop p b (fun B => E B \/ F B) <= Pr_law pop p b E + Pr_law pop p b F.
  Proof. unfold Pr_law. rewrite <- Ex_law_add. apply Ex_law_le. auto using ind_or. Qed.

  Lemma Pr_law_exists k b (E : nat -> list A -> Prop) :
    Pr_law pop p b (fun B => exists j, (j < k)%nat /\ E j B) <= \sum_(j < k) Pr_law pop p b (E j).
  Proof.
    unfold Pr_law. rewrite <- Ex_law_sum. apply Ex_law_le. intros B _ _.
    eapply Rle_trans; [|apply ind_exists]. apply ind_le. intros (j & j_lt%in_range & holds). eauto.
  Qed.

  Lemma markov_law b E f a :
    0 < a ->
    (forall B, length B = b -> incl B pop -> 0 <= f B) ->
    (forall B, length B = b -> incl B pop -> E B -> a <= f B) ->
    Pr_law pop p b E <= Ex_law pop p b f / a.
  Proof.
    intros a_pos f_ge0 large. apply le_div; [easy|].
    unfold Pr_law. rewrite Rmult_comm, <- Ex_law_scale. apply Ex_law_le. intros B long drawn.
    case_ind (E B); [rewrite Rmult_1_r | rewrite Rmult_0_r]; auto.
  Qed.
End Law.

Lemma uniform_is_law {A} (pop : list A) : pop <> [] -> is_law pop (fun _ => / size pop).
Proof.
  intros nonempty%size_pos. split.
  - intros _ _. apply inv_ge0. lra.
  - rewrite sum_const. field. lra.
Qed.

Lemma Ex_law_uniform {A} (pop : list A) b f : Ex_law pop (fun _ => / size pop) b f = Ex pop b f.
Proof.
  revert f. induction b as [|b IH]; intros f; [now rewrite Ex_law_0, Ex_0|].
  rewrite Ex_law_S, Ex_S. unfold avg. rewrite <- sum_div. apply sum_ext. intros. rewrite IH. lra.
Qed.

Lemma Pr_law_uniform {A} (pop : list A) b E : Pr_law pop (fun _ => / size pop) b E = Pr pop b E.
Proof. apply Ex_law_uniform. Qed.

(** * Sums of centred vectors *)

Section Centred.
  Context {A : Type} (pop : list A) (d : nat) (x : A -> vec).
  Hypothesis nonempty : pop <> [].
  Hypothesis centred : forall t, (t < d)%nat -> total x pop t = 0.

  Lemma avg_dot y : avg pop (fun a => dot d (x a) y) = 0.
  Proof.
    unfold avg. rewrite <- dot_total. unfold dot. rewrite sum_zero; [lra|].
    intros t t_lt%in_range. rewrite centred by easy. ring.
  Qed.

  (** The cross terms vanish, so the mean squared norms add up. *)
  Lemma second_moment m :
    Ex pop m (fun B => norm2 d (total x B)) = INR m * avg pop (fun a => norm2 d (x a)).
  Proof.
    induction m as [|m IH].
    - rewrite Ex_0. unfold total. simpl. rewrite norm2_zero. ring.
    - rewrite Ex_S_inner, S_INR.
      rewrite (Ex_ext _ _ _ (fun B => norm2 d (total x B) + avg pop (fun a => norm2 d (x a)))).
      + rewrite Ex_add, Ex_const, IH by easy. ring.
      + intros B _ _. erewrite avg_ext by (intros a _; apply (norm2_add d (x a) (total x B))).
        rewrite !avg_add, avg_scale, avg_dot, avg_const by easy. ring.
  Qed.
End Centred.
