(** Complex numbers, and means of real and complex variables.

    - [modulus_times], [modulus_add], [chord_le], [chord_times], [turn_near]: lengths in the plane.
    - [expect_le], [expect_add], [expect_scale], [expect_product]: real means, and Cauchy-Schwarz.
    - [l2_le], [modulus_cexpect_le]: the triangle and Cauchy-Schwarz inequalities for states. *)

From KMeans Require Export Library.Binomial Statements.Quantum Statements.Walk.

Lemma abs_le_iff x c : Rabs x <= c <-> - c <= x <= c.
Proof. unfold Rabs. destruct Rcase_abs; lra. Qed.

Lemma abs_bounds x : - Rabs x <= x <= Rabs x.
Proof. apply abs_le_iff, Rle_refl. Qed.

Lemma pow2_le_abs x c : Rabs x <= c -> x ^ 2 <= c ^ 2.
Proof. intros bound. rewrite <- (pow2_abs x). apply pow2_le. auto using Rabs_pos. Qed.

Lemma abs_le_pow2 x c : 0 <= c -> x ^ 2 <= c ^ 2 -> Rabs x <= c.
Proof. rewrite <- (pow2_abs x). apply pow2_le_inv. Qed.

Lemma abs_mul_le x y a b : Rabs x <= a -> Rabs y <= b -> Rabs (x * y) <= a * b.
Proof. rewrite Rabs_mult. apply Rmult_le_compat; apply Rabs_pos. Qed.

Lemma one_plus_square y : 0 < 1 + y ^ 2.
Proof. pose proof (pow2_ge_0 y). lra. Qed.

(** * The ring of complex numbers *)

Definition bar (z : complex) : complex := {| re := re z; im := - im z |}.
Definition imaginary (y : R) : complex := {| re := 0; im := y |}.

Lemma complex_eq z w : re z = re w -> im z = im w -> z = w.
Proof. destruct z, w. simpl. congruence. Qed.

(** Writes out real and imaginary parts, and splits an equation into the two. *)
Ltac expand := unfold abs2; cbn [re im cadd csub times real imaginary bar cis turn csum].
Ltac parts := apply complex_eq; expand.

Lemma complex_ring :
  ring_theory (real 0) (real 1) cadd times csub (fun z => real 0 - z)%C eq.
Proof. split; intros; parts; ring. Qed.
Add Ring complex_ring : complex_ring.

(** * The modulus *)

Lemma abs2_nonneg z : 0 <= abs2 z.
Proof. apply Rplus_le_le_0_compat; apply pow2_ge_0. Qed.

Lemma abs2_product z w : abs2 (z * w) = abs2 z * abs2 w.
Proof. expand. ring. Qed.

Lemma abs2_real x : abs2 (real x) = x ^ 2.
Proof. expand. ring. Qed.

Lemma abs2_cis t : abs2 (cis t) = 1.
Proof. expand. rewrite <- (sin2_cos2 t). unfold Rsqr. ring. Qed.

Lemma modulus_ge0 z : 0 <= modulus z.
Proof. apply sqrt_pos. Qed.

Lemma modulus_sq z : modulus z ^ 2 = abs2 z.
Proof. apply pow2_sqrt, abs2_nonneg. Qed.

Lemma abs2_le z c : modulus z <= c -> abs2 z <= c ^ 2.
Proof. intros bound. rewrite <- modulus_sq. apply pow2_le. auto using modulus_ge0. Qed.

Lemma modulus_times z w : modulus (z * w) = modulus z * modulus w.
Proof. unfold modulus. rewrite abs2_product. apply sqrt_mult_alt, abs2_nonneg. Qed.

Lemma modulus_real x : modulus (real x) = Rabs x.
Proof. unfold modulus. now rewrite abs2_real, <- Rsqr_pow2, sqrt_Rsqr_abs. Qed.

Lemma modulus_cis t : modulus (cis t) = 1.
Proof. unfold modulus. rewrite abs2_cis. apply sqrt_1. Qed.

Lemma modulus_bar z : modulus (bar z) = modulus z.
Proof. apply (f_equal sqrt). expand. ring. Qed.

Lemma modulus_add z w : modulus (z + w) <= modulus z + modulus w.
Proof.
  assert (inner : re z * re w + im z * im w <= modulus (bar z * w)).
  { apply le_sqrt. expand. pose proof (pow2_ge_0 (re z * im w - im z * re w)). lra. }
  rewrite modulus_times, modulus_bar in inner.
  apply sqrt_le; [apply Rplus_le_le_0_compat; apply modulus_ge0|].
  generalize (modulus_sq z), (modulus_sq w). expand. lra.
Qed.

Lemma modulus_swap z w : modulus (z - w) = modulus (w - z).
Proof. apply (f_equal sqrt). expand. ring. Qed.

Lemma modulus_sub z w : modulus (z - w) <= modulus z + modulus w.
Proof.
  replace (z - w)%C with (z + real (-1) * w)%C by (parts; ring).
  eapply Rle_trans; [apply modulus_add|]. rewrite modulus_times, modulus_real, Rabs_left; lra.
Qed.

Lemma modulus_via u z w : modulus (z - w) <= modulus (z - u) + modulus (u - w).
Proof. replace (z - w)%C with (z - u + (u - w))%C by ring. apply modulus_add. Qed.

(** * The unit circle *)

Lemma cis_0 : cis 0 = real 1.
Proof. parts; [apply cos_0 | apply sin_0]. Qed.

Lemma cis_add s t : cis (s + t) = (cis s * cis t)%C.
Proof. parts; [apply cos_plus | rewrite sin_plus; ring]. Qed.

Lemma cis_S N t : cis (INR (S N) * t) = (cis t * cis (INR N * t))%C.
Proof. rewrite <- cis_add, S_INR. f_equal. ring. Qed.

Lemma chord s t : abs2 (cis s - cis t) = (2 * sin ((s - t) / 2)) ^ 2.
Proof.
  generalize (cos_2a_sin ((s - t) / 2)), (abs2_cis s), (abs2_cis t).
  replace (2 * ((s - t) / 2)) with (s - t) by field. rewrite cos_minus. expand. lra.
Qed.

Lemma abs_sin_le x : Rabs (sin x) <= Rabs x.
Proof.
  destruct (MVT_abs sin cos 0 x) as (c & slope & _); [auto using derivable_pt_lim_sin|].
  rewrite sin_0, !Rminus_0_r in slope. pose proof (proj2 (abs_le_iff _ 1) (COS_bound c)).
  pose proof (Rabs_pos x). nra.
Qed.

Lemma chord_le s t : modulus (cis s - cis t) <= Rabs (s - t).
Proof.
  apply sqrt_le; [apply Rabs_pos|]. rewrite chord, pow2_abs.
  pose proof (pow2_le_abs _ _ (abs_sin_le ((s - t) / 2))) as arc. rewrite pow2_abs in arc. lra.
Qed.

Lemma chord_times N s t :
  modulus (cis (INR N * s) - cis (INR N * t)) <= INR N * modulus (cis s - cis t).
Proof.
  induction N as [|N IH].
  - eapply Rle_trans; [apply chord_le | apply abs_le_iff; simpl; lra].
  - rewrite !cis_S, S_INR. set (z := cis (INR N * s)) in *. set (w := cis (INR N * t)) in *.
    replace (cis s * z - cis t * w)%C with (cis s * (z - w) + (cis s - cis t) * w)%C by ring.
    eapply Rle_trans; [apply modulus_add|]. unfold w at 2.
    rewrite !modulus_times, !modulus_cis. lra.
Qed.

Lemma turn_cis y : turn y = cis (2 * atan y).
Proof.
  pose proof (one_plus_square y) as positive. pose proof (sqrt_lt_R0 _ positive).
  parts; rewrite ?cos_2a, ?sin_2a, cos_atan, sin_atan, Rsqr_pow2.
  all: rewrite <- (pow2_sqrt (1 + y ^ 2)) at 1 by lra; field; lra.
Qed.

Lemma atan_slope x y : exists c, atan y - atan x = (y - x) / (1 + c ^ 2) /\ c ^ 2 <= x ^ 2 + y ^ 2.
Proof.
  assert (ordered : forall x y, x < y ->
    exists c, atan y - atan x = (y - x) / (1 + c ^ 2) /\ c ^ 2 <= x ^ 2 + y ^ 2).
  { intros a b less. edestruct (MVT_cor2 atan) as (c & slope & between);
      [exact less | intros; apply derivable_pt_lim_atan |].
    exists c. split; [lra | destruct (Rle_dec 0 c); nra]. }
  destruct (Rtotal_order x y) as [less | [<- | (c & slope & small)%ordered]].
  - auto.
  - exists x. pose proof (pow2_ge_0 x). lra.
  - exists c. lra.
Qed.

Lemma turn_near y x : modulus (turn y - cis (2 * x)) <= 2 * (Rabs (y - x) + Rabs x ^ 3).
Proof.
  assert (damped : forall z c, Rabs (z / (1 + c ^ 2)) <= Rabs z).
  { intros z c. pose proof (pow2_ge_0 c). pose proof (abs_bounds z).
    apply abs_le_iff. split; [apply le_div | apply div_le]; nra. }
  rewrite turn_cis. eapply Rle_trans; [apply chord_le|].
  destruct (atan_slope x y) as (c & apart & _), (atan_slope 0 x) as (e & origin & small).
  assert (cubic : Rabs (x - atan x) <= Rabs x ^ 3).
  { rewrite atan_0, !Rminus_0_r in origin. pose proof (pow2_ge_0 e).
    replace (x - atan x) with (x * e ^ 2 / (1 + e ^ 2)) by (rewrite origin; field; lra).
    eapply Rle_trans; [apply damped|]. apply abs_mul_le; [lra|].
    change (Rabs (e ^ 2) <= Rabs x ^ 2). rewrite pow2_abs, Rabs_pos_eq; lra. }
  specialize (damped (y - x) c). rewrite abs_le_iff in *. lra.
Qed.

(** * Complex sums *)

Section ComplexSums.
  Context {A : Type} (l : list A).

  Lemma csum_ext f g : (forall a, In a l -> f a = g a) -> csum l f = csum l g.
  Proof. intros same. parts; apply sum_ext; intros; now rewrite same. Qed.

  Lemma csum_add f g : csum l (fun a => f a + g a)%C = (csum l f + csum l g)%C.
  Proof. parts; apply sum_add. Qed.

  Lemma csum_sub f g : csum l (fun a => f a - g a)%C = (csum l f - csum l g)%C.
  Proof. parts; apply sum_sub. Qed.

  Lemma csum_scale z f : csum l (fun a => z * f a)%C = (z * csum l f)%C.
  Proof. parts; now rewrite ?sum_sub, ?sum_add, !sum_scale. Qed.

  Lemma csum_bar f : bar (csum l f) = csum l (fun a => bar (f a)).
  Proof. parts; [easy|]. induction l; simpl; lra. Qed.

  Lemma modulus_csum f : modulus (csum l f) <= \sum_(a <- l) modulus (f a).
  Proof.
    induction l as [|a rest IH].
    - change (modulus (real 0) <= 0). rewrite modulus_real, Rabs_R0. lra.
    - eapply Rle_trans; [apply (modulus_add (f a) (csum rest f)) | simpl; lra].
  Qed.
End ComplexSums.

Lemma csum_swap {A B} (l : list A) (m : list B) f :
  csum l (fun a => csum m (f a)) = csum m (fun b => csum l (fun a => f a b)).
Proof. parts; apply sum_swap. Qed.

(** * Means, under weights that need not add up to 1 *)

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
  Proof. apply pow2_sqrt, expect_ge0. auto using abs2_nonneg. Qed.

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
