(** Means of real and complex variables, at first under weights that need not add up to 1.

    - [expect_le], [expect_add], [expect_scale], [expect_product]: real means, and Cauchy-Schwarz.
    - [l2_le], [modulus_cexpect_le]: the triangle and Cauchy-Schwarz inequalities for states. *)

From KMeans Require Export Proofs.Walk.Complex.

Section Means.
  Context {A : Type} (pop : list A) (p : A -> R).
  Local Notation E := (expect pop p).
  Local Notation Ec := (cexpect pop p).

  Lemma expect_ext x y : (forall a, x a = y a) -> E x = E y.
  Proof. intros same. apply sum_ext. intros a _. now rewrite same. Qed.

  Lemma expect_add x y : E (fun a => x a + y a) = E x + E y.
  Proof. unfold expect. induction pop; simpl; lra. Qed.

  Lemma expect_sub x y : E (fun a => x a - y a) = E x - E y.
  Proof. unfold expect. induction pop; simpl; lra. Qed.

  Lemma expect_scale c x : E (fun a => c * x a) = c * E x.
  Proof. unfold expect. rewrite <- sum_scale. apply sum_ext. intros. ring. Qed.

  Lemma expect_sum {J} (l : list J) x :
    E (fun a => \sum_(j <- l) x a j) = \sum_(j <- l) E (fun a => x a j).
  Proof. unfold expect. rewrite sum_swap. apply sum_ext. intros. now rewrite sum_scale. Qed.

  Lemma cexpect_parts f : Ec f = {| re := E (fun a => re (f a)); im := E (fun a => im (f a)) |}.
  Proof. apply complex_eq; apply sum_ext; intros; expand; ring. Qed.

  Lemma cexpect_ext f g : (forall a, f a = g a) -> Ec f = Ec g.
  Proof. intros same. apply csum_ext. intros a _. now rewrite same. Qed.

  Lemma cexpect_add f g : Ec (fun a => f a + g a)%C = (Ec f + Ec g)%C.
  Proof. unfold cexpect. rewrite <- csum_add. apply csum_ext. intros. ring. Qed.

  Lemma cexpect_sub f g : Ec (fun a => f a - g a)%C = (Ec f - Ec g)%C.
  Proof. unfold cexpect. rewrite <- csum_sub. apply csum_ext. intros. ring. Qed.

  Lemma cexpect_scale z f : Ec (fun a => z * f a)%C = (z * Ec f)%C.
  Proof. unfold cexpect. rewrite <- csum_scale. apply csum_ext. intros. ring. Qed.

  Lemma cexpect_bar f : Ec (fun a => bar (f a)) = bar (Ec f).
  Proof. unfold cexpect. rewrite csum_bar. apply csum_ext. intros. parts; ring. Qed.

  Definition l2 (f : A -> complex) : R := sqrt (E (fun a => abs2 (f a))).

  Lemma l2_ge0 f : 0 <= l2 f.
  Proof. apply sqrt_pos. Qed.

  Hypothesis weights : forall a, In a pop -> 0 <= p a.

  Lemma expect_le x y : (forall a, In a pop -> x a <= y a) -> E x <= E y.
  Proof. intros bound. apply sum_le. auto using Rmult_le_compat_l. Qed.

  Lemma expect_ge0 x : (forall a, 0 <= x a) -> 0 <= E x.
  Proof. intros x_ge0. apply sum_ge0. auto using Rmult_le_pos. Qed.

  Lemma expect_abs_le x y : (forall a, Rabs (x a) <= y a) -> Rabs (E x) <= E y.
  Proof.
    intros bound. apply abs_le_iff. replace (- E y) with (-1 * E y) by ring.
    rewrite <- expect_scale.
    split; apply expect_le; intros a _; specialize (bound a); apply abs_le_iff in bound; lra.
  Qed.

  (** The Cauchy-Schwarz inequality. *)
  Lemma expect_product x y s t :
    0 <= s -> 0 <= t -> E (fun a => x a ^ 2) <= s ^ 2 -> E (fun a => y a ^ 2) <= t ^ 2 ->
    E (fun a => x a * y a) <= s * t.
  Proof.
    intros s_ge0 t_ge0 x_small y_small. apply pow2_le_inv; [now apply Rmult_le_pos|].
    assert (rooted : forall f g,
      \sum_(a <- pop) sqrt (p a) * f a * (sqrt (p a) * g a) = E (fun a => f a * g a)).
    { intros f g. apply sum_ext. intros a a_in. rewrite <- (pow2_sqrt (p a)) at 3 by auto. ring. }
    rewrite <- rooted, (Rpow_mult_distr s). eapply Rle_trans; [apply sum_cauchy_schwarz|].
    apply Rmult_le_compat; try apply sum_pow2_ge0; (eapply Rle_trans; [|eassumption]).
    all: apply sum_le; intros a a_in; rewrite Rpow_mult_distr, pow2_sqrt by auto; lra.
  Qed.

  Lemma l2_sq f : l2 f ^ 2 = E (fun a => abs2 (f a)).
  Proof. apply pow2_sqrt, expect_ge0. auto using abs2_ge0. Qed.

  Lemma expect_moduli f g : E (fun a => modulus (f a) * modulus (g a)) <= l2 f * l2 g.
  Proof.
    apply expect_product; try apply l2_ge0; rewrite l2_sq; apply Req_le, expect_ext.
    all: auto using modulus_sq.
  Qed.

  Lemma modulus_cexpect_le f g : modulus (Ec (fun a => bar (f a) * g a)%C) <= l2 f * l2 g.
  Proof.
    eapply Rle_trans; [apply modulus_csum|]. eapply Rle_trans; [|apply expect_moduli].
    apply sum_le. intros a a_in.
    rewrite !modulus_times, modulus_bar, modulus_real, Rabs_pos_eq by auto. lra.
  Qed.

  (** The triangle inequality. *)
  Lemma l2_le h f g c :
    0 <= c -> (forall a, modulus (h a) <= modulus (f a) + c * modulus (g a)) ->
    l2 h <= l2 f + c * l2 g.
  Proof.
    intros c_ge0 bound. apply sqrt_le; [pose proof (l2_ge0 f); pose proof (l2_ge0 g); nra|].
    apply Rle_trans with
      (E (fun a => abs2 (f a) + 2 * c * (modulus (f a) * modulus (g a)) + c ^ 2 * abs2 (g a))).
    - apply expect_le. intros a _. eapply Rle_trans; [apply abs2_le, bound|].
      rewrite <- !modulus_sq. lra.
    - rewrite !expect_add, !expect_scale, <- !l2_sq.
      pose proof (Rmult_le_compat_l c _ _ c_ge0 (expect_moduli f g)). lra.
  Qed.

  Lemma l2_apart f g : Rabs (l2 f - l2 g) <= l2 (fun a => f a - g a)%C.
  Proof.
    assert (one_way : forall f g h, (forall a, modulus (f a - g a) = modulus (h a)) ->
                      l2 f <= l2 g + 1 * l2 h).
    { clear f g. intros f g h same. apply l2_le; [lra|]. intros a. rewrite <- same, Rmult_1_l.
      replace (f a) with (g a + (f a - g a))%C at 1 by ring. apply modulus_add. }
    pose proof (one_way f g (fun a => f a - g a)%C (fun a => eq_refl)).
    pose proof (one_way g f (fun a => f a - g a)%C (fun a => modulus_swap _ _)).
    apply abs_le_iff. lra.
  Qed.
End Means.

Section Laws.
  Context {A : Type} (pop : list A) (p : A -> R) (law : is_law pop p).
  Local Notation E := (expect pop p).

  Lemma expect_const c : E (fun _ => c) = c.
  Proof. unfold expect. rewrite sum_scale_r, (proj2 law). ring. Qed.

  Lemma cexpect_const z : cexpect pop p (fun _ => z) = z.
  Proof. rewrite cexpect_parts. parts; apply expect_const. Qed.

  Lemma expect_about x g : E (fun a => (x a - g) ^ 2) = E (fun a => x a ^ 2) - 2 * g * E x + g ^ 2.
  Proof.
    rewrite <- expect_scale, <- expect_sub, <- (expect_const (g ^ 2)), <- expect_add.
    apply expect_ext. intros. ring.
  Qed.
End Laws.
