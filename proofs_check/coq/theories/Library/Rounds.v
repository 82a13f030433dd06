(** Sampling in rounds: each round looks at a longer prefix of one sequence of draws.

    - [Ex_app], [Ex_prefix], [Pr_prefix]: a prefix of a batch is a batch.
    - [Pr_filter_le], [Pr_members_le]: a bound for every count of a cluster holds for the batch.
    - [Pr_any_round], [Pr_any_prefix]: if round t spends δ/(t (t + 1)), all rounds spend δ.
    - [Pr_stopped]: so any rule for stopping is safe. *)

From Coq Require Import Classical_Prop.
From KMeans Require Export Library.Clusters.

(** What round t ≥ 1 may spend of the chance [delta]. *)
Definition allowance (delta : R) (t : nat) : R := delta / (INR t * (INR t + 1)).

Lemma sum_allowance delta T : \sum_(t < T) allowance delta (S t) = delta - delta / (INR T + 1).
Proof.
  induction T as [|T IH]; [simpl; field|].
  rewrite sum_range_S, IH. unfold allowance. rewrite S_INR. pose proof (pos_INR T). field. lra.
Qed.

(** Finitely many witnesses have a common bound. *)
Lemma witnesses_bounded {X} (l : list X) (Q : nat -> X -> Prop) :
  exists T, forall x, In x l -> (exists t, Q t x) -> exists t, (t < T)%nat /\ Q t x.
Proof.
  induction l as [|x l [T bounded]]; [now exists O|].
  destruct (classic (exists t, Q t x)) as [[t holds] | none].
  - exists (S t + T)%nat. intros y [<- | y_in] some.
    + exists t. split; [lia | easy].
    + destruct (bounded y y_in some) as (u & u_lt & u_holds). exists u. split; [lia | easy].
  - exists T. intros y [<- | y_in]; [easy | auto].
Qed.

Lemma filter_none {A} (inside : A -> bool) pop B :
  filter inside pop = [] -> incl B pop -> filter inside B = [].
Proof.
  intros empty drawn. apply incl_l_nil. rewrite <- empty.
  intros a [a_in holds]%filter_In. apply filter_In. auto.
Qed.

Section Rounds.
  Context {A : Type} (pop : list A).
  Hypothesis nonempty : pop <> [].

  (** Later draws are independent of earlier ones. *)
  Lemma Ex_app a b f : Ex pop (a + b) f = Ex pop a (fun B => Ex pop b (fun B' => f (B ++ B'))).
  Proof.
    revert f. induction a as [|a IH]; intros f; [now rewrite Ex_0|].
    cbn [Nat.add]. rewrite !Ex_S. apply avg_ext. intros x _. apply IH.
  Qed.

  Lemma Ex_prefix m b f : (m <= b)%nat -> Ex pop b (fun B => f (firstn m B)) = Ex pop m f.
  Proof.
    revert b f. induction m as [|m IH]; intros b f m_le.
    - rewrite Ex_0. now apply (Ex_const pop b (f [])).
    - destruct b as [|b]; [lia|]. rewrite !Ex_S. apply avg_ext. intros a _.
      apply (IH b (fun B => f (a :: B))). lia.
  Qed.

  Lemma Pr_prefix m b E : (m <= b)%nat -> Pr pop b (fun B => E (firstn m B)) = Pr pop m E.
  Proof. apply (Ex_prefix m b (fun B => ind (E B))). Qed.

  (** The part may be empty. Then only m = 0 matters, since [Pr [] (S m) E] is 0. *)
  Lemma Pr_filter_le (inside : A -> bool) b E q :
    (forall m, Pr (filter inside pop) m E <= q) -> Pr pop b (fun B => E (filter inside B)) <= q.
  Proof.
    intros each. unfold Pr. destruct (classic (filter inside pop = [])) as [empty | met].
    - rewrite (Ex_ext _ _ _ (fun _ => ind (E []))), Ex_const; [|easy|].
      + specialize (each O). unfold Pr in each. now rewrite Ex_0 in each.
      + intros B _ drawn. now rewrite (filter_none inside pop).
    - rewrite (thinning pop inside b (fun B => ind (E B))) by easy.
      erewrite <- (Bin_const _ b q). apply Bin_le; [|exact each].
      pose proof (size_pos pop nonempty). pose proof (size_filter pop inside).
      split; [apply div_ge0; apply size_ge0 | apply div_le; lra].
  Qed.

  Lemma Pr_any_round b (bad : nat -> list A -> Prop) delta :
    0 <= delta ->
    (forall t, (1 <= t)%nat -> Pr pop b (bad t) <= allowance delta t) ->
    Pr pop b (fun B => exists t, (1 <= t)%nat /\ bad t B) <= delta.
  Proof.
    intros delta_ge0 each.
    destruct (witnesses_bounded (batches pop b) (fun t => bad (S t))) as [T bounded].
    apply Rle_trans with (\sum_(t < T) allowance delta (S t)).
    - eapply Rle_trans; [|apply sum_le; intros t _; apply each; lia].
      eapply Rle_trans; [|apply Pr_exists]. apply Pr_le. intros B long drawn ([|t] & t_ge & holds).
      + lia.
      + apply bounded; [now apply in_batches | eauto].
    - rewrite sum_allowance. pose proof (pos_INR T). pose proof (div_ge0 delta (INR T + 1)). lra.
  Qed.

  (** Round t looks at the first [rows_at t] draws, a number that is fixed in advance. *)
  Lemma Pr_any_prefix b (rows_at : nat -> nat) (bad : nat -> list A -> Prop) delta :
    0 <= delta ->
    (forall t, (1 <= t)%nat -> (rows_at t <= b)%nat) ->
    (forall t, (1 <= t)%nat -> Pr pop (rows_at t) (bad t) <= allowance delta t) ->
    Pr pop b (fun B => exists t, (1 <= t)%nat /\ bad t (firstn (rows_at t) B)) <= delta.
  Proof.
    intros delta_ge0 within each. apply Pr_any_round; [easy|].
    intros t t_ge. rewrite Pr_prefix; auto.
  Qed.

  (** The round [stop B] may depend on the draws in any way. *)
  Lemma Pr_stopped b (rows_at : nat -> nat) (stop : list A -> nat) bad delta :
    0 <= delta ->
    (forall B, (1 <= stop B)%nat) ->
    (forall t, (1 <= t)%nat -> (rows_at t <= b)%nat) ->
    (forall t, (1 <= t)%nat -> Pr pop (rows_at t) (bad t) <= allowance delta t) ->
    Pr pop b (fun B => bad (stop B) (firstn (rows_at (stop B)) B)) <= delta.
  Proof.
    intros delta_ge0 started within each.
    eapply Rle_trans; [|now apply (Pr_any_prefix b rows_at bad)]. apply Pr_le. eauto.
  Qed.
End Rounds.

Lemma rows_not_nil P : (0 < n P)%nat -> rows P <> [].
Proof. unfold rows. now destruct (n P). Qed.

Lemma Pr_members_le P j b E q :
  (0 < n P)%nat ->
  (forall m, Pr (cluster P j) m E <= q) ->
  Pr (rows P) b (fun B => E (members P j B)) <= q.
Proof. intros n_gt0. now apply Pr_filter_le, rows_not_nil. Qed.
