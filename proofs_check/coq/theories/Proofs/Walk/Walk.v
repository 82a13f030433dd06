(** The walk turns the constant state by nearly the phase of any near eigenvector beside it.

    - [walk_inner], [returned_le1]: the walk is unitary.
    - [near_eigenvector]: the estimate of c_N that both estimators use.
    - [walk_turns]: its case for the eigenvalue (1 + iμ)/(1 - iμ).
    - [walk_turns_exactly]: its case for a true eigenvector, whatever N is. *)

From KMeans Require Export Proofs.Walk.Means.

Section Walk.
  Context {A : Type} (pop : list A) (p : A -> R) (law : is_law pop p) (y : A -> R).
  Local Notation E := (expect pop p).
  Local Notation Ec := (cexpect pop p).
  Local Notation G := (grover pop p y).
  Local Notation walk := (walk pop p y).
  Local Notation l2 := (l2 pop p).
  Local Notation one := (fun _ : A => real 1).
  Local Notation inner f g := (Ec (fun a => bar (f a) * g a)%C).
  Let weights := proj1 law.

  (** * The walk is linear and unitary *)

  Lemma grover_linear h f g z w :
    (forall a, h a = z * f a + w * g a)%C -> forall a, G h a = (z * G f a + w * G g a)%C.
  Proof.
    intros combined a. unfold grover.
    rewrite (cexpect_ext _ _ _ (fun b => z * (turn (y b) * f b) + w * (turn (y b) * g b))%C).
    - rewrite cexpect_add, !cexpect_scale, combined. ring.
    - intros b. rewrite combined. ring.
  Qed.

  Lemma grover_inner f g : inner (G f) (G g) = inner f g.
  Proof.
    unfold grover. set (mf := Ec (fun b => turn (y b) * f b)%C).
    set (mg := Ec (fun b => turn (y b) * g b)%C).
    rewrite (cexpect_ext _ _ _ (fun a => bar (f a) * g a + real 4 * bar mf * mg
      - real 2 * bar mf * (turn (y a) * g a) - real 2 * mg * bar (turn (y a) * f a))%C).
    - rewrite !cexpect_sub, cexpect_add, cexpect_const, !cexpect_scale, cexpect_bar by easy.
      fold mf mg. parts; ring.
    - intros a. pose proof (one_plus_square (y a)). parts; field; lra.
  Qed.

  Lemma walk_inner N f g : inner (walk N f) (walk N g) = inner f g.
  Proof. induction N as [|N IH]; [easy|]. cbn [Walk.walk]. now rewrite grover_inner. Qed.

  Lemma l2_walk N f : l2 (walk N f) = l2 f.
  Proof.
    assert (own : forall g, E (fun a => abs2 (g a)) = re (inner g g)).
    { intros g. rewrite cexpect_parts. apply expect_ext. intros. expand. ring. }
    unfold Means.l2. now rewrite !own, walk_inner.
  Qed.

  Lemma returned_le1 N : modulus (returned pop p y N) <= 1.
  Proof.
    pose proof (modulus_cexpect_le pop p weights one (walk N one)) as bound.
    rewrite l2_walk, (cexpect_ext _ _ _ (walk N one)) in bound by (intros; parts; ring).
    unfold Means.l2 in bound. rewrite expect_const, abs2_real, pow1, sqrt_1 in bound by easy.
    unfold returned. lra.
  Qed.

  (** * 1 + r is an eigenvector, but for the error κ r *)

  Section NearEigenvector.
    Variables (r : A -> complex) (theta : R) (kappa : complex).
    Hypothesis centred : Ec r = real 0.
    Hypothesis eigen :
      forall a, G (fun a => real 1 + r a)%C a = (cis theta * (real 1 + r a) + kappa * r a)%C.

    Let drift t a := (walk t one a + walk t r a - cis (INR t * theta) * (real 1 + r a))%C.

    Lemma walk_eigen t a :
      (walk (S t) one a + walk (S t) r a
       = cis theta * walk t one a + (cis theta + kappa) * walk t r a)%C.
    Proof.
      assert (added : forall f g a, (G f a + G g a)%C = G (fun a => f a + g a)%C a).
      { intros f g b. rewrite (grover_linear (fun a => f a + g a)%C f g (real 1) (real 1)).
        all: intros; ring. }
      revert a. induction t as [|t IH]; intros a; cbn [Walk.walk]; rewrite added.
      - rewrite eigen. ring.
      - now apply grover_linear.
    Qed.

    Lemma drift_0 a : drift 0 a = real 0.
    Proof. unfold drift. simpl. rewrite Rmult_0_l, cis_0. ring. Qed.

    Lemma drift_S t a : drift (S t) a = (cis theta * drift t a + kappa * walk t r a)%C.
    Proof. unfold drift. rewrite walk_eigen, cis_S. ring. Qed.

    Lemma l2_drift t : l2 (drift t) <= INR t * modulus kappa * l2 r.
    Proof.
      induction t as [|t IH].
      - apply sqrt_le; [simpl; lra|]. rewrite (expect_ext _ _ _ (fun _ => 0)), expect_const.
        + apply pow2_ge_0.
        + easy.
        + intros a. rewrite drift_0, abs2_real. ring.
      - eapply Rle_trans; [apply (l2_le _ _ weights _ (drift t) (walk t r) _ (modulus_ge0 kappa))|].
        + intros a. rewrite drift_S. eapply Rle_trans; [apply modulus_add|].
          rewrite !modulus_times, modulus_cis. lra.
        + rewrite l2_walk, S_INR. lra.
    Qed.

    Lemma l2_lag t :
      l2 (fun a => cis (INR t * theta) - walk t one a)%C <= (2 + INR t * modulus kappa) * l2 r.
    Proof.
      set (moved a := (walk t r a - cis (INR t * theta) * r a)%C).
      assert (l2 moved <= l2 (walk t r) + 1 * l2 r).
      { apply l2_le; [easy | lra |]. intros a. eapply Rle_trans; [apply modulus_sub|].
        rewrite modulus_times, modulus_cis. lra. }
      eapply Rle_trans; [apply (l2_le _ _ weights _ moved (drift t) 1); [lra|]|].
      - intros a. rewrite Rmult_1_l. eapply Rle_trans; [|apply modulus_sub].
        apply Req_le, f_equal. unfold moved, drift. ring.
      - rewrite l2_walk in *. pose proof (l2_drift t). lra.
    Qed.

    (** G^t r is orthogonal to G^t 1, which is nearly constant. So its mean is of second order. *)
    Lemma mean_walk t : modulus (Ec (walk t r)) <= (2 + INR t * modulus kappa) * l2 r ^ 2.
    Proof.
      pose proof (modulus_cexpect_le _ _ weights
        (fun a => cis (INR t * theta) - walk t one a)%C (walk t r)) as bound.
      rewrite (cexpect_ext _ _ _ (fun a =>
        bar (cis (INR t * theta)) * walk t r a - bar (walk t one a) * walk t r a)%C) in bound
        by (intros; parts; ring).
      rewrite cexpect_sub, walk_inner, !cexpect_scale, centred, l2_walk in bound.
      replace (_ - _)%C with (bar (cis (INR t * theta)) * Ec (walk t r))%C in bound by ring.
      rewrite modulus_times, modulus_bar, modulus_cis in bound.
      pose proof (Rmult_le_compat_r _ _ _ (l2_ge0 pop p r) (l2_lag t)). lra.
    Qed.

    Lemma mean_drift t :
      let phase := INR t * modulus kappa in
      modulus (Ec (drift t)) <= (2 * phase + phase ^ 2 / 2) * l2 r ^ 2.
    Proof.
      cbv zeta. induction t as [|t IH].
      - rewrite (cexpect_ext _ _ _ _ drift_0), cexpect_const, modulus_real, Rabs_R0 by easy.
        simpl. lra.
      - rewrite (cexpect_ext _ _ _ _ (drift_S t)), cexpect_add, !cexpect_scale, S_INR.
        eapply Rle_trans; [apply modulus_add|]. rewrite !modulus_times, modulus_cis.
        pose proof (Rmult_le_compat_l _ _ _ (modulus_ge0 kappa) (mean_walk t)).
        pose proof (pow2_ge_0 (modulus kappa * l2 r)). lra.
    Qed.

    Theorem near_eigenvector N :
      let phase := INR N * modulus kappa in
      modulus (returned pop p y N - cis (INR N * theta))
      <= (2 + 3 * phase + phase ^ 2 / 2) * E (fun a => abs2 (r a)).
    Proof.
      cbv zeta. rewrite <- l2_sq by easy.
      replace (_ - _)%C with (Ec (drift N) - Ec (walk N r))%C.
      - eapply Rle_trans; [apply modulus_sub|]. generalize (mean_drift N), (mean_walk N).
        cbv zeta. lra.
      - unfold drift, returned.
        rewrite cexpect_sub, cexpect_scale, !cexpect_add, centred, cexpect_const by easy. ring.
    Qed.
  End NearEigenvector.

  (** If the turn takes 1 + r to z + w f, where f has mean 0, the reflection changes w's sign. *)
  Lemma grover_reflects h z w f :
    E f = 0 -> (forall a, turn (y a) * h a = z + w * real (f a))%C ->
    forall a, G h a = (z - w * real (f a))%C.
  Proof.
    intros centred turned a. unfold grover.
    rewrite (cexpect_ext _ _ _ _ turned), turned, cexpect_add, cexpect_scale, cexpect_const by easy.
    rewrite cexpect_parts. cbn [re im real]. change (fun a => f a) with f.
    rewrite centred, expect_const by easy. parts; ring.
  Qed.

  Lemma centred_multiple z f : E f = 0 -> Ec (fun a => z * real (f a))%C = real 0.
  Proof.
    intros centred. rewrite cexpect_scale, cexpect_parts. cbn [re im real].
    change (fun a => f a) with f. rewrite centred, expect_const by easy. parts; ring.
  Qed.

  (** Here r = -i (y - μ)/(1 - iμ). *)
  Lemma walk_turns_by_arctangent N :
    let mu := E y in
    let phase := 2 * INR N * Rabs mu in
    modulus (returned pop p y N - cis (INR N * (2 * atan mu)))
    <= (2 + 3 * phase + phase ^ 2 / 2) * E (fun a => (y a - mu) ^ 2).
  Proof.
    intros mu phase. pose proof (one_plus_square mu) as positive.
    set (z := {| re := mu / (1 + mu ^ 2); im := -1 / (1 + mu ^ 2) |}).
    assert (centred : E (fun a => y a - mu) = 0).
    { rewrite expect_sub, expect_const by easy. now apply Rminus_diag_eq. }
    assert (z_small : abs2 z <= 1).
    { replace (abs2 z) with (1 / (1 + mu ^ 2)) by (unfold z; expand; field; lra).
      pose proof (pow2_ge_0 mu). apply div_le; lra. }
    assert (kappa_small : modulus (real 1 - turn mu) <= 2 * Rabs mu).
    { apply sqrt_le; [pose proof (Rabs_pos mu); lra|]. rewrite Rpow_mult_distr, pow2_abs.
      replace (abs2 _) with (4 * mu ^ 2 * abs2 z) by (unfold z; expand; field; lra).
      pose proof (Rmult_le_compat_l _ _ _ (pow2_ge_0 mu) z_small). lra. }
    eapply Rle_trans.
    - apply (near_eigenvector (fun a => z * real (y a - mu))%C _ (real 1 - turn mu)).
      + now apply centred_multiple.
      + intros a.
        rewrite <- turn_cis, (grover_reflects _ (turn mu) (real 0 - z) _ centred); [ring|].
        intros b. pose proof (one_plus_square (y b)). unfold z. parts; field; lra.
    - pose proof (Rmult_le_compat_l _ _ _ (pos_INR N) kappa_small).
      pose proof (Rmult_le_pos _ _ (pos_INR N) (modulus_ge0 (real 1 - turn mu))).
      set (actual := INR N * modulus _) in *. assert (within : 0 <= actual <= phase) by
        (unfold phase; lra).
      apply Rmult_le_compat; [clear - within; nra | | clear - within; nra |].
      + apply expect_ge0; auto using abs2_ge0.
      + apply expect_le; [easy|]. intros a _. rewrite abs2_product, abs2_real.
        pose proof (Rmult_le_compat_r _ _ _ (pow2_ge_0 (y a - mu)) z_small). lra.
  Qed.

  Theorem walk_turns N :
    let mu := E y in
    let phase := 2 * INR N * Rabs mu in
    modulus (returned pop p y N - cis (2 * INR N * mu))
    <= E (fun a => y a ^ 2) * (2 + 3 * phase + phase ^ 2 / 2).
  Proof.
    intros mu phase. pose proof (walk_turns_by_arctangent N) as turned. cbv zeta in turned.
    rewrite expect_about in turned by easy. fold mu phase in turned.
    pose proof (Rmult_le_compat_l _ _ _ (pos_INR N) (turn_near mu mu)) as arctangent.
    rewrite turn_cis, Rminus_diag_eq, Rabs_R0 in arctangent by easy.
    pose proof (chord_times N (2 * atan mu) (2 * mu)).
    replace (2 * INR N * mu) with (INR N * (2 * mu)) by ring.
    eapply Rle_trans; [apply (modulus_via (cis (INR N * (2 * atan mu))))|].
    assert (INR N * (2 * (0 + Rabs mu ^ 3)) = phase * mu ^ 2).
    { rewrite <- (pow2_abs mu). unfold phase. ring. }
    assert (0 <= mu ^ 2 * (phase + 2) ^ 2) by (apply Rmult_le_pos; apply pow2_ge_0). lra.
  Qed.

  (** If f = (y - t)/(1 + ty) has mean 0, then 1 - if is an eigenvector. *)
  Theorem walk_turns_exactly t N :
    let f a := (y a - t) / (1 + t * y a) in
    (forall a, 1 + t * y a <> 0) -> E f = 0 ->
    modulus (returned pop p y N - cis (INR N * (2 * atan t))) <= 2 * E (fun a => f a ^ 2).
  Proof.
    intros f defined centred. eapply Rle_trans.
    - apply (near_eigenvector (fun a => imaginary (-1) * real (f a))%C _ (real 0)).
      + now apply centred_multiple.
      + intros a.
        rewrite <- turn_cis, (grover_reflects _ (turn t) (turn t * imaginary 1) _ centred).
        * generalize (turn t). intros z. parts; ring.
        * intros b. pose proof (one_plus_square (y b)). pose proof (one_plus_square t).
          specialize (defined b). unfold f. parts; field; lra.
    - rewrite modulus_real, Rabs_R0, (expect_ext _ _ _ (fun a => f a ^ 2)); [lra|].
      intros a. expand. ring.
  Qed.
End Walk.
