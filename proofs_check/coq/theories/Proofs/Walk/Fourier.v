(** The discrete Fourier transform.

    - [parseval], [parseval_apart]: it keeps lengths.
    - [fourier_shift]: a shift by one point multiplies each outcome by a phase.
    - [marginal]: one axis's reading has the law that it would have if the others were measured. *)

From KMeans Require Export Proofs.Walk.Means.

Lemma csum_range_S n f : csum (seq 0 (S n)) f = (csum (seq 0 n) f + f n)%C.
Proof. apply complex_eq; apply sum_range_S. Qed.

Lemma sum_range_head n f : sum (seq 0 (S n)) f = f O + \sum_(t < n) f (S t).
Proof. cbn [seq sum]. now rewrite <- seq_shift, sum_map. Qed.

Lemma cis_period t j : cis (t + 2 * INR j * PI) = cis t.
Proof. parts; [apply cos_period | apply sin_period]. Qed.

Lemma bar_cis t : bar (cis t) = cis (- t).
Proof. parts; now rewrite ?cos_neg, ?sin_neg. Qed.

Lemma bar_times z w : bar (z * w) = (bar z * bar w)%C.
Proof. parts; ring. Qed.

Lemma geometric t n :
  ((cis t - cis 0) * csum (seq 0 n) (fun b => cis (INR b * t)) = cis (INR n * t) - cis 0)%C.
Proof.
  induction n as [|n IH]; [simpl; rewrite Rmult_0_l; parts; simpl; ring|].
  rewrite csum_range_S, cis_S. set (rest := csum _ _) in *.
  transitivity ((cis t - cis 0) * rest + (cis t - cis 0) * cis (INR n * t))%C; [ring|].
  rewrite IH, cis_0. ring.
Qed.

Lemma roots_cancel M j :
  (0 < j < M)%nat -> csum (seq 0 M) (fun b => cis (INR b * (2 * PI * INR j / INR M))) = real 0.
Proof.
  intros [j_pos%lt_0_INR j_lt%lt_INR]. set (t := 2 * PI * INR j / INR M).
  assert (apart : 0 < sin ((t - 0) / 2)).
  { pose proof PI_RGT_0. replace ((t - 0) / 2) with (PI * INR j / INR M) by (unfold t; field; lra).
    apply sin_gt_0; [apply lt_div | apply div_lt]; nra. }
  pose proof (f_equal abs2 (geometric t M)) as product.
  replace (INR M * t) with (0 + 2 * INR j * PI) in product by (unfold t; field; lra).
  rewrite cis_period, abs2_product, chord in product. destruct (csum _ _) as [x y].
  revert product apart. generalize (sin ((t - 0) / 2)). expand. intros s product apart.
  assert (x ^ 2 + y ^ 2 = 0) by (apply Rmult_eq_reg_l with (s ^ 2); nra). parts; nra.
Qed.

Section Fourier.
  Variable M : nat.
  Hypothesis M_pos : 0 < INR M.
  Let wave m b := cis (- (2 * PI * INR m * INR b / INR M)).

  Lemma waves_orthogonal m m' :
    (m < M)%nat -> (m' < M)%nat ->
    csum (seq 0 M) (fun b => bar (wave m b) * wave m' b)%C = real (if m =? m' then INR M else 0).
  Proof.
    assert (apart : forall m m', (m' < m < M)%nat ->
                    csum (seq 0 M) (fun b => bar (wave m b) * wave m' b)%C = real 0).
    { clear m m'. intros m m' ordered. rewrite <- (roots_cancel M (m - m')) by lia.
      apply csum_ext. intros b _. unfold wave. rewrite bar_cis, <- cis_add, minus_INR by lia.
      f_equal. field. lra. }
    intros m_lt m'_lt. destruct (Nat.eqb_spec m m') as [<- | other].
    - rewrite (csum_ext _ _ (fun _ => real 1)); [parts; rewrite sum_const, size_seq; ring|].
      intros b _. unfold wave. now rewrite bar_cis, <- cis_add, Rplus_opp_l, cis_0.
    - destruct (Nat.lt_ge_cases m' m); [apply apart; lia|].
      transitivity (bar (real 0)); [|parts; ring]. rewrite <- (apart m' m), csum_bar by lia.
      apply csum_ext. intros. parts; ring.
  Qed.

  Theorem parseval f : mass (seq 0 M) (fourier M f) = mass (seq 0 M) f.
  Proof.
    set (term m m' b := (real (/ INR M) * bar (f m) * f m' * (bar (wave m b) * wave m' b))%C).
    transitivity (\sum_(b < M) re (csum (seq 0 M)
      (fun m => csum (seq 0 M) (fun m' => term m m' b)))).
    - apply sum_ext. intros b _. unfold fourier.
      rewrite abs2_product, abs2_real, pow_inv, pow2_sqrt by lra. set (z := csum _ _).
      transitivity (re (real (/ INR M) * z * bar z)); [expand; ring|]. f_equal.
      unfold z at 2. rewrite csum_bar, <- csum_scale. apply csum_ext. intros m _.
      transitivity (real (/ INR M) * bar (f m) * bar (wave m b) * z)%C.
      + rewrite bar_times. unfold wave. ring.
      + unfold z. rewrite <- csum_scale. apply csum_ext. intros. unfold term, wave. ring.
    - cbn [re csum]. rewrite sum_swap. apply sum_ext. intros m m_lt%in_range.
      rewrite sum_swap, <- (sum_single M m (fun m => abs2 (f m))) by easy.
      apply sum_ext. intros m' m'_lt%in_range.
      change (sum _ _) with (re (csum (seq 0 M) (term m m'))). unfold term.
      rewrite csum_scale, waves_orthogonal by easy.
      destruct (Nat.eqb_spec m m') as [<- | _]; expand; field; lra.
  Qed.

  Lemma fourier_ext f g b : (forall m, f m = g m) -> fourier M f b = fourier M g b.
  Proof. intros same. unfold fourier. f_equal. apply csum_ext. intros. now rewrite same. Qed.

  Lemma fourier_sub f g b : fourier M (fun m => f m - g m)%C b = (fourier M f b - fourier M g b)%C.
  Proof.
    unfold fourier. rewrite (csum_ext _ _ (fun m => wave m b * f m - wave m b * g m)%C), csum_sub.
    all: intros; unfold wave; ring.
  Qed.

  Lemma fourier_scale z f b : fourier M (fun m => z * f m)%C b = (z * fourier M f b)%C.
  Proof.
    unfold fourier. rewrite (csum_ext _ _ (fun m => z * (wave m b * f m))%C), csum_scale.
    all: intros; unfold wave; ring.
  Qed.

  Lemma fourier_swap f b b' :
    fourier M (fun m => fourier M (f m) b') b
    = fourier M (fun m' => fourier M (fun m => f m m') b) b'.
  Proof.
    unfold fourier at 1. erewrite csum_ext by (intros; symmetry; apply fourier_scale).
    unfold fourier at 1. rewrite csum_scale, csum_swap. unfold fourier at 1. f_equal.
    rewrite <- csum_scale. apply csum_ext. intros m' _. rewrite csum_scale. unfold fourier. ring.
  Qed.

  Lemma fourier_shift f b :
    f M = f O ->
    fourier M (fun m => f (S m)) b = (cis (2 * PI * signed M b / INR M) * fourier M f b)%C.
  Proof.
    intros periodic. set (z := cis (2 * PI * INR b / INR M)). set (g m := (z * (wave m b * f m))%C).
    replace (cis (2 * PI * signed M b / INR M)) with z.
    2: { unfold signed. destruct (_ <? _); [easy|]. symmetry. rewrite <- (cis_period _ 1).
         apply f_equal. simpl. field. lra. }
    assert (ends : g M = g O).
    { unfold g, wave. rewrite periodic, <- (cis_period _ b). do 3 f_equal. simpl. field. lra. }
    assert (shifted : csum (seq 0 M) (fun m => g (S m)) = csum (seq 0 M) g).
    { pose proof (csum_range_S M g) as last. rewrite ends in last.
      generalize (f_equal re last), (f_equal im last). expand. rewrite !sum_range_head.
      intros. parts; lra. }
    unfold fourier. rewrite (csum_ext _ _ (fun m => g (S m))), shifted.
    - unfold g. rewrite csum_scale. unfold wave. ring.
    - intros m _. transitivity (z * wave (S m) b * f (S m))%C; [|unfold g; ring].
      unfold z, wave. rewrite <- cis_add, S_INR. do 2 f_equal. field. lra.
  Qed.

  (** In any part of the outcomes, the lengths differ by no more than the states do. *)
  Lemma parseval_apart f g (part : nat -> Prop) :
    let length h := l2 (seq 0 M) (fun b => ind (part b)) (fourier M h) in
    (length f - length g) ^ 2
    <= \sum_(b < M) ind (part b) * abs2 (fourier M (fun m => f m - g m)%C b).
  Proof.
    cbv zeta. eapply Rle_trans; [apply pow2_le_abs, l2_apart; auto using ind_ge0|].
    rewrite l2_sq by auto using ind_ge0. apply Req_le, sum_ext. intros. now rewrite fourier_sub.
  Qed.

  (** * Several axes *)

  Definition put (t m : nat) (J : list nat) : list nat := firstn t J ++ m :: skipn t J.

  Lemma fourier_all_swap B b f :
    fourier M (fun m => fourier_all M (f m) B) b
    = fourier_all M (fun J => fourier M (fun m => f m J) b) B.
  Proof.
    revert f. induction B as [|b' B IH]; intros f; [easy|]. cbn [fourier_all].
    rewrite fourier_swap. apply fourier_ext. intros m'. apply IH.
  Qed.

  Lemma parseval_all dim f : mass (grid M dim) (fourier_all M f) = mass (grid M dim) f.
  Proof.
    unfold mass, grid. revert f. induction dim as [|dim IH]; intros f; [easy|].
    rewrite !sum_batches_S, sum_swap. cbn [fourier_all].
    erewrite sum_ext by (intros; apply parseval). unfold mass.
    rewrite sum_swap. apply sum_ext. intros m _. apply IH.
  Qed.

  Theorem marginal (h : nat -> R) dim t f :
    (t <= dim)%nat ->
    \sum_(B <- grid M (S dim)) h (nth t B O) * abs2 (fourier_all M f B)
    = \sum_(J <- grid M dim) \sum_(b < M) h b * abs2 (fourier M (fun m => f (put t m J)) b).
  Proof.
    unfold grid. revert dim f. induction t as [|t IH]; intros dim f t_le; rewrite sum_batches_S.
    - rewrite (sum_swap (batches _ _)). apply sum_ext. intros b _. cbn [nth fourier_all].
      rewrite !sum_scale. f_equal. erewrite sum_ext by (intros; now rewrite fourier_all_swap).
      apply parseval_all.
    - destruct dim as [|dim]; [lia|]. rewrite sum_swap. cbn [nth fourier_all].
      rewrite (sum_ext _ _ (fun B =>
        \sum_(m < M) h (nth t B O) * abs2 (fourier_all M (fun J => f (m :: J)) B))).
      + rewrite sum_swap, (sum_batches_S _ dim). apply sum_ext. intros m _. now rewrite IH by lia.
      + intros B _. rewrite !sum_scale. f_equal. apply parseval.
  Qed.
End Fourier.
