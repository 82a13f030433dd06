(** Complex numbers.

    - [modulus_times], [modulus_add]: the modulus.
    - [chord_le], [chord_times], [turn_near]: distances on the unit circle.
    - [csum_add], [csum_scale], [csum_swap]: sums. *)

From KMeans Require Export Library.Binomial Proofs.Quantum.States Statements.Walk.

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

(** Writes out real and imaginary parts, and splits an equation into the two. *)
Ltac expand := unfold abs2; cbn [re im cadd csub times real imaginary bar cis turn csum].
Ltac parts := apply complex_eq; expand.

Lemma complex_ring :
  ring_theory (real 0) (real 1) cadd times csub (fun z => real 0 - z)%C eq.
Proof. split; intros; parts; ring. Qed.
Add Ring complex_ring : complex_ring.

(** * The modulus *)

Lemma abs2_product z w : abs2 (z * w) = abs2 z * abs2 w.
Proof. expand. ring. Qed.

Lemma abs2_real x : abs2 (real x) = x ^ 2.
Proof. expand. ring. Qed.

Lemma abs2_cis t : abs2 (cis t) = 1.
Proof. expand. rewrite <- (sin2_cos2 t). unfold Rsqr. ring. Qed.

Lemma modulus_ge0 z : 0 <= modulus z.
Proof. apply sqrt_pos. Qed.

Lemma modulus_sq z : modulus z ^ 2 = abs2 z.
Proof. apply pow2_sqrt, abs2_ge0. Qed.

Lemma abs2_le z c : modulus z <= c -> abs2 z <= c ^ 2.
Proof. intros bound. rewrite <- modulus_sq. apply pow2_le. auto using modulus_ge0. Qed.

Lemma modulus_times z w : modulus (z * w) = modulus z * modulus w.
Proof. unfold modulus. rewrite abs2_product. apply sqrt_mult_alt, abs2_ge0. Qed.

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
