(** The formulas of Statements/Bounds.v and Statements/Certified.v, line by line in intervals.

    The main lemmas are [encloses_failure_formula], [encloses_closed_formula] and
    [encloses_confidence_radius]. *)

From Coq Require Import Lra.
From KMeans Require Import Twin.Facts Twin.Dyadic Twin.Intervals Twin.Elementary Twin.Counts.
Open Scope interval_scope.

(** * Tails *)

Definition itiny : interval := exactly (Dyadic 1 (-1022)).
Definition imarkov (mu : interval) := imin mu !1.
Definition icantelli (mu var : interval) :=
  imax var itiny / (imax var itiny + imax (!1 - mu) !0 ^ 2).
Definition ibernstein (gap var r : interval) :=
  iexp (- gap ^ 2 / imax (!2 * var + !2 * r * gap / !3) itiny).
Definition ipinelis (var r : interval) := imin (!2 * ibernstein !1 var r) !1.
Definition ibousquet (var top r : interval) :=
  let root := isqrt var in ibernstein (imax (!1 - root) !0) (top + !2 * r * root) r.

Lemma encloses_tiny : encloses itiny tiny.
Proof. rewrite <- (Rmult_1_l tiny). exact (encloses_exactly (Dyadic 1 (-1022))). Qed.
#[local] Hint Resolve encloses_tiny : enclose.

Section Tails.
  Variables (X Y Z : interval) (x y z : R).
  Hypotheses (x_in : encloses X x) (y_in : encloses Y y) (z_in : encloses Z z).

  Lemma encloses_markov : encloses (imarkov X) (markov x).
  Proof. unfold imarkov, markov. enclose. Qed.

  Lemma encloses_cantelli : encloses (icantelli X Y) (cantelli x y).
  Proof. unfold icantelli, cantelli. enclose. Qed.

  Lemma encloses_pinelis : encloses (ipinelis X Y) (pinelis x y).
  Proof. unfold ipinelis, ibernstein, pinelis, bernstein. enclose. Qed.

  Lemma encloses_bousquet : encloses (ibousquet X Y Z) (bousquet x y z).
  Proof. unfold ibousquet, ibernstein, bousquet, bernstein. enclose. Qed.
End Tails.
#[local] Hint Resolve encloses_markov encloses_cantelli encloses_pinelis encloses_bousquet
  : enclose.

(** * Counts *)

Definition ichance_below (P : interval) (b t : nat) :=
  iBin P b (fun m => if m <? t then !1 else !0).
Definition icount_mean (P : interval) (b : nat) (F : interval -> interval) :=
  iBin P b (fun m => F (imax (of_nat m) !1)).
Definition icount_failure (P : interval) (b : nat) (F : interval -> interval) :=
  iBin P b (fun m => match m with O => !1 | _ => F (of_nat m) end).

Lemma encloses_chance_below P p b t :
  encloses P p -> encloses (ichance_below P b t) (chance_below p b t).
Proof. intros p_in. apply encloses_Bin; [assumption |]. intros m. destruct (m <? t); enclose. Qed.

Lemma encloses_count_mean P p b F f :
  encloses P p -> (forall M m, encloses M m -> encloses (F M) (f m)) ->
  encloses (icount_mean P b F) (count_mean p b f).
Proof. intros p_in each. unfold icount_mean, count_mean. enclose. Qed.

Lemma encloses_count_failure P p b F f :
  encloses P p -> (forall M m, encloses M m -> encloses (F M) (f m)) ->
  encloses (icount_failure P b F) (count_failure p b f).
Proof. intros p_in each. apply encloses_Bin; [assumption |]. intros [| m]; enclose. Qed.
#[local] Hint Resolve encloses_chance_below encloses_count_mean encloses_count_failure : enclose.

(** * One cluster *)

Record isummary := {
  ifraction : interval; ispread : interval; isquare_variance : interval;
  ifrobenius2 : interval; itop_variance : interval; iradius : interval
}.

Record encloses_summary (C : isummary) (c : summary) : Prop := {
  fraction_in : encloses (ifraction C) (fraction c);
  spread_in : encloses (ispread C) (spread c);
  square_variance_in : encloses (isquare_variance C) (square_variance c);
  frobenius2_in : encloses (ifrobenius2 C) (frobenius2 c);
  top_variance_in : encloses (itop_variance C) (top_variance c);
  radius_in : encloses (iradius C) (radius c)
}.
#[local] Hint Resolve fraction_in spread_in square_variance_in frobenius2_in top_variance_in
  radius_in : enclose.

Definition ierror_variance C m :=
  (isquare_variance C + !2 * imax (m - !1) !1 * ifrobenius2 C) / m ^ 3.
Definition imarkov_tail C m := imarkov (ispread C / m).
Definition icantelli_tail C m := icantelli (ispread C / m) (ierror_variance C m).
Definition ipinelis_tail C m := ipinelis (ispread C / m) (iradius C / m).
Definition ibousquet_tail C m := ibousquet (ispread C / m) (itop_variance C / m) (iradius C / m).
Definition iweighted_markov_tail C m := imarkov (ifraction C * ispread C / m).
Definition icombined_tail C m :=
  if surely_lt (iradius C) !1 then !0 else
  let tail := imin (imin (imarkov_tail C m) (icantelli_tail C m))
                   (imin (ipinelis_tail C m) (ibousquet_tail C m)) in
  if surely_le !1 (iradius C) then tail else hull !0 tail.

Definition encloses_tail (T : isummary -> interval -> interval) (tail : summary -> R -> R) : Prop :=
  forall C c M m, encloses_summary C c -> encloses M m -> encloses (T C M) (tail c m).

Lemma encloses_error_variance C c M m :
  encloses_summary C c -> encloses M m -> encloses (ierror_variance C M) (error_variance c m).
Proof. intros c_in m_in. unfold ierror_variance, error_variance. enclose. Qed.
#[local] Hint Resolve encloses_error_variance : enclose.

Lemma encloses_markov_tail : encloses_tail imarkov_tail markov_tail.
Proof. unfold encloses_tail, imarkov_tail, markov_tail. enclose. Qed.

Lemma encloses_cantelli_tail : encloses_tail icantelli_tail cantelli_tail.
Proof. unfold encloses_tail, icantelli_tail, cantelli_tail. enclose. Qed.

Lemma encloses_pinelis_tail : encloses_tail ipinelis_tail pinelis_tail.
Proof. unfold encloses_tail, ipinelis_tail, pinelis_tail. enclose. Qed.

Lemma encloses_bousquet_tail : encloses_tail ibousquet_tail bousquet_tail.
Proof. unfold encloses_tail, ibousquet_tail, bousquet_tail. enclose. Qed.

Lemma encloses_weighted_markov_tail : encloses_tail iweighted_markov_tail weighted_markov_tail.
Proof. unfold encloses_tail, iweighted_markov_tail, weighted_markov_tail. enclose. Qed.

Lemma encloses_combined_tail : encloses_tail icombined_tail combined_tail.
Proof.
  intros C c M m c_in m_in. unfold icombined_tail, combined_tail.
  set (T := imin _ _). set (tail := Rmin _ _).
  assert (tail_in : encloses T tail).
  { do 2 apply encloses_min; [apply encloses_markov_tail | apply encloses_cantelli_tail |
      apply encloses_pinelis_tail | apply encloses_bousquet_tail]; assumption. }
  destruct (surely_lt _ _) eqn:inside; [| destruct (surely_le _ _) eqn:outside].
  - apply (surely_lt_sound _ _ (radius c) 1) in inside; try enclose.
    destruct Rlt_dec; [enclose | lra].
  - apply (surely_le_sound _ _ 1 (radius c)) in outside; try enclose.
    destruct Rlt_dec; [lra | assumption].
  - apply (encloses_hull _ _ 0 tail); try enclose.
    destruct Rlt_dec; auto using Rmin_l, Rmin_r, Rmax_l, Rmax_r.
Qed.
#[local] Hint Resolve encloses_markov_tail encloses_cantelli_tail encloses_pinelis_tail
  encloses_bousquet_tail encloses_weighted_markov_tail encloses_combined_tail : enclose.

(** * The bounds *)

Section Bounds.
  Variables (js : list nat) (C : nat -> isummary) (c : nat -> summary).
  Hypothesis c_in : forall j, encloses_summary (C j) (c j).
  Local Notation p j := (ifraction (C j)).

  Definition iunion_bound b (T : isummary -> interval -> interval) :=
    isum js (fun j => icount_failure (p j) b (T (C j))).

  Definition iinverse_variance b j :=
    let typical := of_nat b * p j in
    icount_mean (p j) b (fun m => imax (!1 / m - !1 / typical) !0 ^ 2) + (!1 - p j) / typical ^ 3.
  Definition ifourth_moment b :=
    isum js (fun j => ichance_below (p j) b 1) +
    icantelli (isum js (fun j => p j * icount_mean (p j) b (fun m => ispread (C j) / m)))
              (isum js (fun j => p j ^ 2 * (icount_mean (p j) b (ierror_variance (C j)) +
                                            ispread (C j) ^ 2 * iinverse_variance b j))).

  Definition ishort b l := isum js (fun j => ichance_below (p j) b (l j)).
  Definition istacked_variance b l :=
    isum js (fun j => of_nat b * (p j / of_nat (l j)) ^ 2 * ispread (C j)).
  Definition istacked_top b l :=
    ilargest js (fun j => of_nat b * (p j / of_nat (l j)) ^ 2 * itop_variance (C j)).
  Definition istacked_radius l := ilargest js (fun j => isqrt (p j) * iradius (C j) / of_nat (l j)).
  Definition iby_pinelis b l := ishort b l + ipinelis (istacked_variance b l) (istacked_radius l).
  Definition iby_bousquet b l :=
    ishort b l + ibousquet (istacked_variance b l) (istacked_top b l) (istacked_radius l).

  Definition ifailure_formula b l l' (g : guarantee) (which : bound) :=
    match g, which with
    | PerCenter, SecondMoment => iunion_bound b imarkov_tail
    | PerCenter, FourthMoment => iunion_bound b icantelli_tail
    | PerCenter, Radius => iunion_bound b ipinelis_tail
    | PerCenter, TopEigenvalue => iunion_bound b ibousquet_tail
    | PerCenter, Combined => iunion_bound b icombined_tail
    | Weighted, SecondMoment => iunion_bound b iweighted_markov_tail
    | Weighted, FourthMoment => ifourth_moment b
    | Weighted, Radius => iby_pinelis b l
    | Weighted, TopEigenvalue => iby_bousquet b l'
    | Weighted, Combined =>
        imin (imin (imin (iunion_bound b iweighted_markov_tail) (ifourth_moment b))
                   (imin (iby_pinelis b l) (iby_bousquet b l')))
             (iunion_bound b icombined_tail)
    end.

  Definition iclosed_formula (g : guarantee) (delta : interval) :=
    let term j := match g with PerCenter => ispread (C j) / p j | Weighted => ispread (C j) end in
    isum js term / delta
    + ilargest js (fun j => !1 / p j) * (!3 + iln (of_nat (length js)) - iln delta).

  Lemma encloses_union_bound b T tail :
    encloses_tail T tail -> encloses (iunion_bound b T) (union_bound js c b tail).
  Proof. unfold encloses_tail, iunion_bound, union_bound. enclose. Qed.

  Lemma encloses_fourth_moment b : encloses (ifourth_moment b) (weighted_fourth_moment js c b).
  Proof.
    unfold ifourth_moment, iinverse_variance, weighted_fourth_moment, weighted_mean.
    unfold weighted_variance, inverse_variance, inverse_excess. enclose.
  Qed.

  Lemma encloses_by_pinelis b l : encloses (iby_pinelis b l) (weighted_radius js c b l).
  Proof.
    unfold iby_pinelis, ishort, istacked_variance, istacked_radius.
    unfold weighted_radius, stacked_short, stacked_variance, stacked_radius. enclose.
  Qed.

  Lemma encloses_by_bousquet b l : encloses (iby_bousquet b l) (weighted_top_eigenvalue js c b l).
  Proof.
    unfold iby_bousquet, ishort, istacked_variance, istacked_top, istacked_radius.
    unfold weighted_top_eigenvalue, stacked_short, stacked_variance, stacked_top_variance.
    unfold stacked_radius. enclose.
  Qed.
  #[local] Hint Resolve encloses_fourth_moment encloses_by_pinelis encloses_by_bousquet : enclose.

  Lemma encloses_failure_formula b l l' g which :
    encloses (ifailure_formula b l l' g which) (failure_formula js c b l l' g which).
  Proof.
    destruct g, which; cbn [ifailure_formula failure_formula]; unfold weighted_combined;
      repeat simple apply encloses_min; enclose || (apply encloses_union_bound; enclose).
  Qed.

  Lemma encloses_closed_formula g Delta delta :
    encloses Delta delta -> encloses (iclosed_formula g Delta) (closed_formula js c g delta).
  Proof.
    unfold iclosed_formula, closed_formula, per_center_closed_form, weighted_closed_form.
    unfold closed_form_size, size. destruct g; enclose.
  Qed.
End Bounds.

(** * The confidence radius *)

Definition irefine_radius (rate second moved bound : interval) :=
  let var := imax (second - imax (moved - bound) !0 ^ 2) !0 in
  let linear := (!1 + imin (moved + bound) !1) * rate / !3 in
  imin bound (linear + isqrt (linear ^ 2 + !2 * var * rate)).

Definition iconfidence_radius (m : nat) (moved mean_square log_odds : interval) :=
  match m with
  | O => !1
  | _ => let rate := log_odds / of_nat m in
         let second := imin ((isqrt (rate / !2) + isqrt (mean_square + rate / !2)) ^ 2) !1 in
         Nat.iter 8 (irefine_radius rate second moved) (!1 + moved)
  end.

Lemma encloses_iter times F f X x :
  (forall Y y, encloses Y y -> encloses (F Y) (f y)) -> encloses X x ->
  encloses (Nat.iter times F X) (Nat.iter times f x).
Proof. intros step start. induction times; simpl; auto. Qed.

Lemma encloses_confidence_radius m X Y Z x y z :
  encloses X x -> encloses Y y -> encloses Z z ->
  encloses (iconfidence_radius m X Y Z) (confidence_radius m x y z).
Proof.
  intros x_in y_in z_in. destruct m; [apply encloses_Z |]. apply encloses_iter; [| enclose].
  unfold irefine_radius, refine_radius, second_moment_bound. enclose.
Qed.
