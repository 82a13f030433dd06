(** Fair bets seldom pay well.

    - [ville]: a gambler's wealth is unlikely ever to be large, so no round needs a share of δ.
    - [fresh_draw]: a draw is independent of those before it.
    - [delyon] and [quadratic_ge]: two lower bounds on the factor 1 + t + t²/3. *)

From KMeans Require Export Library.Probability Statements.WholeRun.

Section Products.
  Context {A : Type}.
  Implicit Types (l : list A) (f g : A -> R).

  Lemma product_snoc l a f : product (l ++ [a]) f = product l f * f a.
  Proof. induction l as [|x l IH]; simpl; [|rewrite IH]; ring. Qed.

  Lemma product_ge0 l f : (forall a, 0 <= f a) -> 0 <= product l f.
  Proof. intros f_ge0. induction l; simpl; [lra | now apply Rmult_le_pos]. Qed.

  Lemma product_le l f g : (forall a, 0 <= f a <= g a) -> product l f <= product l g.
  Proof.
    intros bound. induction l as [|a l IH]; simpl; [lra|].
    apply Rmult_le_compat; [apply bound | apply product_ge0, bound | apply bound | easy].
  Qed.
End Products.

Section Law.
  Context {A : Type} (pop : list A) (p : A -> R).
  Hypothesis law : is_law pop p.

  Lemma mean_le f g :
    (forall a, f a <= g a) -> \sum_(a <- pop) p a * f a <= \sum_(a <- pop) p a * g a.
  Proof.
    intros bound. apply sum_le. intros a a_in. apply Rmult_le_compat_l; [now apply law | easy].
  Qed.

  Lemma mean_const c : \sum_(a <- pop) p a * c = c.
  Proof. rewrite sum_scale_r, (proj2 law). ring. Qed.

  Lemma Pr_law_never b (E : list A -> Prop) : (forall B, ~ E B) -> Pr_law pop p b E = 0.
  Proof.
    intros never. rewrite <- (Ex_law_const pop p law b 0). apply Ex_law_ext. auto using ind_false.
  Qed.

  Lemma Pr_law_in {J} (l : list J) b (E : J -> list A -> Prop) :
    Pr_law pop p b (fun B => exists j, In j l /\ E j B) <= \sum_(j <- l) Pr_law pop p b (E j).
  Proof.
    unfold Pr_law. rewrite <- Ex_law_sum. apply (Ex_law_le pop p law). intros. apply ind_exists.
  Qed.

  (** Ville's inequality. Either the wealth is large already, or we go on from the first draw. *)
  Theorem ville b (wealth : list A -> R) :
    (forall B, 0 <= wealth B) ->
    (forall B, \sum_(a <- pop) p a * wealth (B ++ [a]) <= wealth B) ->
    Pr_law pop p b (fun B => exists seen, 1 <= wealth (firstn seen B)) <= wealth [].
  Proof.
    revert wealth. induction b as [|b IH]; intros wealth solvent no_edge; unfold Pr_law.
    { rewrite Ex_law_0. apply ind_le_bound; [easy|]. now intros [[|seen] large]. }
    destruct (Rle_dec 1 (wealth [])) as [large | small].
    { eapply Rle_trans; [now apply Pr_law_le1 | easy]. }
    rewrite Ex_law_S. eapply Rle_trans; [|apply no_edge]. apply mean_le. intros a.
    eapply Rle_trans; [|apply (IH (fun B => wealth (a :: B))); [easy|]].
    - apply (Pr_law_le pop p law). intros B _ _ [[|seen] large]; [easy | now exists seen].
    - intros B. apply (no_edge (a :: B)).
  Qed.

  Lemma fresh_draw i b (f : list A -> A -> R) none c :
    (i < b)%nat ->
    (forall past, \sum_(a <- pop) p a * f past a <= c) ->
    Ex_law pop p b (fun B => f (firstn i B) (nth i B none)) <= c.
  Proof.
    revert b f. induction i as [|i IH]; intros [|b] f i_lt bound; try lia; rewrite Ex_law_S; simpl.
    - eapply Rle_trans; [|apply (bound [])]. apply mean_le. intros a.
      now apply Req_le, Ex_law_const.
    - rewrite <- (mean_const c). apply mean_le. intros a.
      apply (IH b (fun past => f (a :: past))); [lia | easy].
  Qed.

  Lemma batches_law b : is_law (batches pop b) (weight p).
  Proof.
    split.
    - intros B [_ drawn]%in_batches. now apply (weight_ge0 pop).
    - rewrite <- (Ex_law_const pop p law b 1). apply sum_ext. intros. ring.
  Qed.
End Law.

(** * The factor 1 + t + t²/3 *)

Definition quadratic (t : R) : R := 1 + t + t ^ 2 / 3.

Lemma quadratic_ge t : / 4 <= quadratic t.
Proof. unfold quadratic. pose proof (pow2_ge_0 (t + 3 / 2)). lra. Qed.

Lemma quadratic_pos t : 0 < quadratic t.
Proof. pose proof (quadratic_ge t). lra. Qed.

Definition delyon_ratio (t : R) : R := (1 + t + t * t * / 3) * exp (t * t * / 6 - t).

Lemma delyon_ratio_slope t : derivable_pt_lim delyon_ratio t (t ^ 3 / 9 * exp (t * t * / 6 - t)).
Proof.
  assert (smooth : derivable_pt (fun t => (1 + t + t * t * / 3) * exp (t * t * / 6 - t)) t) by reg.
  apply (derive_pt_eq_1 _ _ _ smooth). reg. unfold comp. field.
Qed.

(** The ratio is 1 at 0, and its slope has the sign of t. *)
Lemma delyon_ratio_ge1 t : 1 <= delyon_ratio t.
Proof.
  replace 1 with (delyon_ratio 0)
    by (unfold delyon_ratio; rewrite !Rmult_0_l, Rminus_0_r, exp_0; ring).
  pose proof (fun a b less => MVT_cor2 _ _ a b less (fun c _ => delyon_ratio_slope c)) as mvt.
  destruct (Rtotal_order t 0) as [negative | [-> | positive]]; [|lra|].
  - destruct (mvt _ _ negative) as (c & change & between).
    assert (0 <= (- c) ^ 3 * exp (c * c * / 6 - c) * - t); [|lra].
    apply Rmult_le_pos; [apply Rmult_le_pos; [apply pow_le | apply Rlt_le, exp_pos]|]; lra.
  - destruct (mvt _ _ positive) as (c & change & between).
    assert (0 <= c ^ 3 * exp (c * c * / 6 - c) * t); [|lra].
    apply Rmult_le_pos; [apply Rmult_le_pos; [apply pow_le | apply Rlt_le, exp_pos]|]; lra.
Qed.

(** Delyon's inequality, exp (t − t²/6) ≤ 1 + t + t²/3. *)
Lemma delyon t : t - t ^ 2 / 6 <= ln (quadratic t).
Proof.
  pose proof (ln_le _ _ Rlt_0_1 (delyon_ratio_ge1 t)) as bound. unfold delyon_ratio in bound.
  replace (1 + t + t * t * / 3) with (quadratic t) in bound by (unfold quadratic; field).
  rewrite ln_1, ln_mult, ln_exp in bound by auto using quadratic_pos, exp_pos. lra.
Qed.

(** Whatever a row is, it costs the bet at most ln 4. That is why any rows may be trimmed. *)
Lemma ln_quadratic_ge t : - ln 4 <= ln (quadratic t).
Proof. rewrite <- ln_Rinv by lra. apply ln_le; [lra | apply quadratic_ge]. Qed.
