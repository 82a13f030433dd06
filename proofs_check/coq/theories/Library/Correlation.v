(** Variances, and the negative correlation between disjoint parts of a batch.

    - [Ex_square_about], [Var_le_about]: the variance is the least mean square about a point.
    - [Var_sum_le]: the variance of a sum of negatively correlated terms.
    - [Bin_square_about]: the variance of a binomial count.
    - [given_count]: the draws in one part may be averaged out, given their number.
    - [counts_repel], [parts_repel]: what falls with two counts is negatively correlated. *)

From KMeans Require Export Library.Binomial.

Lemma Bin_square_about p b z :
  Bin p b (fun m => (INR m - z) ^ 2) = INR b * p * (1 - p) + (INR b * p - z) ^ 2.
Proof.
  revert z. induction b as [|b IH]; intros z; [simpl; ring|]. cbn [Bin].
  rewrite (Bin_ext p b _ (fun m => (INR m - (z - 1)) ^ 2)) by (intros; rewrite S_INR; ring).
  rewrite !IH, S_INR. ring.
Qed.

Definition Var {A} (pop : list A) (b : nat) (X : list A -> R) : R :=
  Ex pop b (fun B => (X B - Ex pop b X) ^ 2).

Section Variance.
  Context {A : Type} (pop : list A) (b : nat).
  Hypothesis nonempty : pop <> [].
  Local Notation E := (Ex pop b).

  Lemma Ex_square_expand X z :
    E (fun B => (X B - z) ^ 2) = E (fun B => X B ^ 2) - 2 * z * E X + z ^ 2.
  Proof.
    rewrite <- (Ex_const pop b (z ^ 2)), <- Ex_scale, <- Ex_sub, <- Ex_add by easy.
    apply Ex_ext. intros. ring.
  Qed.

  Lemma Var_eq X : Var pop b X = E (fun B => X B ^ 2) - E X ^ 2.
  Proof. unfold Var. rewrite Ex_square_expand. ring. Qed.

  Lemma Ex_square_about X z : E (fun B => (X B - z) ^ 2) = Var pop b X + (E X - z) ^ 2.
  Proof. rewrite Var_eq, Ex_square_expand. ring. Qed.

  Lemma Var_le_about X z : Var pop b X <= E (fun B => (X B - z) ^ 2).
  Proof. rewrite Ex_square_about. pose proof (pow2_ge_0 (E X - z)). lra. Qed.

  Lemma Var_scale c X : Var pop b (fun B => c * X B) = c ^ 2 * Var pop b X.
  Proof.
    unfold Var. rewrite Ex_scale. rewrite <- (Ex_scale _ _ (c ^ 2)). apply Ex_ext. intros. ring.
  Qed.

  Lemma Var_add_le X Y :
    E (fun B => X B * Y B) <= E X * E Y ->
    Var pop b (fun B => X B + Y B) <= Var pop b X + Var pop b Y.
  Proof.
    intros repel. rewrite !Var_eq.
    rewrite (Ex_ext _ _ _ (fun B => X B ^ 2 + Y B ^ 2 + 2 * (X B * Y B))) by (intros; ring).
    rewrite !Ex_add, Ex_scale. lra.
  Qed.

  Lemma Var_sum_le {J} (l : list J) (X : J -> list A -> R) :
    NoDup l ->
    (forall i j, In i l -> In j l -> i <> j -> E (fun B => X i B * X j B) <= E (X i) * E (X j)) ->
    Var pop b (fun B => \sum_(j <- l) X j B) <= \sum_(j <- l) Var pop b (X j).
  Proof.
    induction 1 as [|i l new _ IH]; intros repel; cbn [sum].
    - rewrite Var_eq, !Ex_const by easy. lra.
    - eapply Rle_trans; [apply Var_add_le | apply Rplus_le_compat_l, IH; auto with datatypes].
      erewrite Ex_ext by (intros; symmetry; apply sum_scale). rewrite !Ex_sum, <- sum_scale.
      apply sum_le. intros j j_in. apply repel; auto with datatypes. congruence.
  Qed.
End Variance.

(** * Two disjoint parts *)

Definition falling (f : nat -> R) : Prop := forall m, f (S m) <= f m.

Lemma sum_ext_part {A} (l : list A) (inside : A -> bool) f g :
  sum (filter inside l) f = sum (filter inside l) g ->
  (forall a, inside a = false -> f a = g a) ->
  sum l f = sum l g.
Proof.
  intros within outside. apply Rminus_diag_eq in within. apply Rminus_diag_uniq.
  rewrite <- within, <- !sum_sub, sum_filter. apply sum_ext. intros a _.
  destruct (inside a) eqn:side; [|rewrite outside by easy]; ring.
Qed.

Section Parts.
  Context {A : Type} (pop : list A) (one other : A -> bool).
  Hypothesis disjoint : forall a, one a = true -> other a = false.

  Lemma given_count b F G :
    Ex pop b (fun B => F (filter one B) * G (filter other B))
    = Ex pop b (fun B => Ex (filter one pop) (length (filter one B)) F * G (filter other B)).
  Proof.
    revert F G. induction b as [|b IH]; intros F G; [now rewrite !Ex_0|].
    rewrite !Ex_S. unfold avg. f_equal. cbn [filter]. apply (sum_ext_part pop one).
    - set (part := filter one pop) in *.
      transitivity (size part *
        Ex pop b (fun B => Ex part (S (length (filter one B))) F * G (filter other B))).
      + erewrite sum_ext.
        2: { intros a [_ a_one]%filter_In. rewrite a_one, (disjoint a a_one).
             apply (IH (fun l => F (a :: l))). }
        rewrite <- Ex_sum, <- Ex_scale. apply Ex_ext. intros B _ _.
        now rewrite sum_scale_r, <- Rmult_assoc, Ex_S, size_mul_avg.
      + rewrite <- sum_const. apply sum_ext. intros a [_ a_one]%filter_In.
        now rewrite a_one, (disjoint a a_one).
    - intros a ->. destruct (other a); [apply (IH F (fun l => G (a :: l))) | apply IH].
  Qed.

  Hypothesis nonempty : pop <> [].
  Let chance (inside : A -> bool) := avg pop (fun a => if inside a then 1 else 0).
  Let by_count (inside : A -> bool) b (f : nat -> R) :=
    Ex pop b (fun B => f (length (filter inside B))).

  Lemma avg_if (inside : A -> bool) x y :
    avg pop (fun a => if inside a then x else y) = y + (x - y) * chance inside.
  Proof.
    unfold chance. rewrite <- avg_scale. rewrite <- (avg_const pop y nonempty) at 1.
    rewrite <- avg_add. apply avg_ext. intros a _. destruct (inside a); ring.
  Qed.

  Lemma by_count_S inside b f :
    by_count inside (S b) f
    = by_count inside b f
      + (by_count inside b (fun m => f (S m)) - by_count inside b f) * chance inside.
  Proof.
    rewrite <- avg_if. unfold by_count. rewrite Ex_S. apply avg_ext. intros a _.
    cbn [filter]. now destruct (inside a).
  Qed.

  Lemma by_count_falls inside b f :
    falling f -> 0 <= (by_count inside b f - by_count inside b (fun m => f (S m))) * chance inside.
  Proof.
    intros falls. apply Rmult_le_pos.
    - apply Rge_le, Rge_minus, Rle_ge, Ex_le. auto.
    - apply avg_ge0. intros a _. destruct (inside a); lra.
  Qed.

  (** One more draw can raise either count but not both, which is what makes them repel. *)
  Lemma counts_repel b f g :
    falling f -> falling g ->
    Ex pop b (fun B => f (length (filter one B)) * g (length (filter other B)))
    <= by_count one b f * by_count other b g.
  Proof.
    revert f g. induction b as [|b IH]; intros f g f_falls g_falls.
    { unfold by_count. rewrite !Ex_0. lra. }
    pose proof (Rmult_le_pos _ _ (by_count_falls one b f f_falls)
                                 (by_count_falls other b g g_falls)) as both.
    rewrite Ex_S, !by_count_S.
    set (f0 := by_count one b f) in *. set (f1 := by_count one b (fun m => f (S m))) in *.
    set (g0 := by_count other b g) in *. set (g1 := by_count other b (fun m => g (S m))) in *.
    apply Rle_trans with (avg pop (fun a =>
      (if one a then f1 * g0 else f0 * g0) + (if other a then f0 * (g1 - g0) else 0))).
    - apply avg_le. intros a _. cbn [filter]. specialize (disjoint a).
      destruct (one a); [rewrite disjoint by easy | destruct (other a)].
      + eapply Rle_trans; [now apply (IH (fun m => f (S m)) g) | fold f1 g0; lra].
      + eapply Rle_trans; [now apply (IH f (fun m => g (S m))) | fold f0 g1; lra].
      + eapply Rle_trans; [now apply (IH f g) | fold f0 g0; lra].
    - rewrite avg_add, !avg_if. lra.
  Qed.
End Parts.

Lemma Ex_given_count {A} (pop : list A) inside b F :
  Ex pop b (fun B => F (filter inside B))
  = Ex pop b (fun B => Ex (filter inside pop) (length (filter inside B)) F).
Proof.
  pose proof (given_count pop inside (fun _ => false) ltac:(easy) b F (fun _ => 1)) as same.
  cbv beta in same. etransitivity; [|etransitivity; [exact same|]]; apply Ex_ext; intros; ring.
Qed.

(** Functions of two disjoint parts, whose means fall as their counts rise. *)
Theorem parts_repel {A} (pop : list A) (one other : A -> bool) b F G :
  pop <> [] ->
  (forall a, one a = true -> other a = false) ->
  falling (fun m => Ex (filter one pop) m F) ->
  falling (fun m => Ex (filter other pop) m G) ->
  Ex pop b (fun B => F (filter one B) * G (filter other B))
  <= Ex pop b (fun B => F (filter one B)) * Ex pop b (fun B => G (filter other B)).
Proof.
  intros nonempty disjoint F_falls G_falls.
  assert (disjoint' : forall a, other a = true -> one a = false).
  { intros a. specialize (disjoint a). destruct (one a); [rewrite disjoint|]; easy. }
  rewrite given_count by easy. erewrite Ex_ext by (intros; apply Rmult_comm).
  rewrite (given_count pop other one disjoint' b G (fun l => Ex (filter one pop) (length l) F)).
  rewrite (Ex_given_count pop one b F), (Ex_given_count pop other b G), Rmult_comm.
  exact (counts_repel pop other one disjoint' nonempty b _ _ G_falls F_falls).
Qed.
