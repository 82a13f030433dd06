(** Lemma A.3: the moments of a sampled matrix product.

    - [Ex_law_total], [Ex_law_total_sq]: the moments of a sum of independent draws.
    - [sampled_product_moments]: the corrected lemma, a coordinate at a time.
    - [cross_terms_remain]: the printed one fails. *)

From KMeans Require Import Library.Probability Statements.Introduction.

Section Draws.
  Context {A : Type} (pop : list A) (p y : A -> R).
  Hypothesis law : is_law pop p.
  Local Notation first := (\sum_(a <- pop) p a * y a).
  Local Notation second := (\sum_(a <- pop) p a * y a ^ 2).

  Lemma Ex_law_total b : Ex_law pop p b (fun B => sum B y) = INR b * first.
  Proof.
    induction b as [|b IH]; [rewrite Ex_law_0; simpl; ring|].
    rewrite Ex_law_S, S_INR, (sum_ext _ _ (fun a => p a * y a + INR b * first * p a)).
    - rewrite sum_add, sum_scale, (proj2 law). ring.
    - intros a _. cbn [sum]. rewrite Ex_law_add, Ex_law_const, IH by easy. ring.
  Qed.

  Lemma Ex_law_total_sq b :
    Ex_law pop p b (fun B => sum B y ^ 2) = INR b * second + INR b * (INR b - 1) * first ^ 2.
  Proof.
    induction b as [|b IH]; [rewrite Ex_law_0; simpl; ring|].
    rewrite Ex_law_S, S_INR, (sum_ext _ _ (fun a =>
      p a * y a ^ 2 + 2 * INR b * first * (p a * y a)
      + Ex_law pop p b (fun B => sum B y ^ 2) * p a)).
    - rewrite !sum_add, !sum_scale, (proj2 law), IH. ring.
    - intros a _. rewrite (Ex_law_ext _ _ _ _ (fun B => y a ^ 2 + 2 * y a * sum B y + sum B y ^ 2))
        by (intros; cbn [sum]; ring).
      rewrite !Ex_law_add, Ex_law_const, Ex_law_scale, Ex_law_total by easy. ring.
  Qed.

  Lemma Ex_law_avg b : (0 < b)%nat -> Ex_law pop p b (fun B => avg B y) = first.
  Proof.
    intros b_ge1%INR_ge1. rewrite (Ex_law_ext _ _ _ _ (fun B => / INR b * sum B y)).
    - rewrite Ex_law_scale, Ex_law_total. field. lra.
    - intros B <- _. apply Rmult_comm.
  Qed.

  Lemma Ex_law_avg_sq b :
    (0 < b)%nat ->
    Ex_law pop p b (fun B => avg B y ^ 2) = second / INR b + (1 - 1 / INR b) * first ^ 2.
  Proof.
    intros b_ge1%INR_ge1. rewrite (Ex_law_ext _ _ _ _ (fun B => (/ INR b) ^ 2 * sum B y ^ 2)).
    - rewrite Ex_law_scale, Ex_law_total_sq. field. lra.
    - intros B <- _. unfold avg, size, Rdiv. ring.
  Qed.
End Draws.

Lemma sampled_product_moments : lem_a_3_corrected.
Proof.
  intros m dim A x p b law positive b_pos. unfold sampled_product.
  assert (unbiased : forall t, \sum_(i < m) p i * (A i t * x i / p i) = product m A x t).
  { intros t. apply sum_ext. intros i chance%in_range%positive. field. lra. }
  split; [intros t; now rewrite Ex_law_avg|].
  unfold norm2. rewrite Ex_law_sum.
  erewrite sum_ext by (intros t _; rewrite Ex_law_avg_sq, unbiased by easy; reflexivity).
  rewrite sum_add, sum_scale, sum_div, sum_swap. do 2 f_equal.
  apply sum_ext. intros i chance%in_range%positive.
  rewrite <- sum_scale_r, <- sum_div. apply sum_ext. intros t _. field. lra.
Qed.

Lemma fair_coin : is_law (seq 0 2) (fun _ => 1 / 2).
Proof. split; [intros | simpl]; lra. Qed.

(** With A = (1 1), x = (1, 1) and two fair draws, ŷ is always 2, but the lemma gives E ŷ² = 2. *)
Lemma cross_terms_remain : ~ lem_a_3.
Proof.
  intros printed.
  specialize (printed 2%nat 1%nat (fun _ _ => 1) (fun _ => 1) _ 2%nat fair_coin).
  specialize (printed ltac:(intros; lra) Nat.lt_0_2).
  unfold Ex_law, norm2, sampled_product, avg, size in printed. simpl in printed. lra.
Qed.
