(** The certificate of Statements/WholeRun.v in intervals.

    The main lemma, [report_confirmed], finds a bound that [certify] may report from the draws. *)

From Coq Require Import Lra Bool.
From KMeans Require Import Twin.Facts Statements.WholeRun Library.Vectors.
From KMeans Require Import Twin.Rationals Twin.Steps Twin.Intervals Twin.Elementary Twin.Counts.
Open Scope interval_scope.

(** Like [existsb], but Coq's virtual machine stops at the first success. *)
Fixpoint any {A} (l : list A) (f : A -> bool) : bool :=
  match l with [] => false | a :: l => if f a then true else any l f end.

Lemma any_sound {A} (l : list A) f : any l f = true -> exists a, In a l /\ f a = true.
Proof. rewrite <- existsb_exists. induction l as [|a l]; simpl; [|destruct (f a)]; auto. Qed.

Definition iln4 : interval := iln !4.

Definition positive (q : Q) : bool := negb (Qle_bool q 0).

Lemma at_most_sound p q x y : denotes p x -> denotes q y -> Qle_bool p q = true -> x <= y.
Proof. intros p_is q_is order. generalize (denotes_le _ _ _ _ p_is q_is). now rewrite order. Qed.

Lemma positive_sound q : positive q = true -> 0 < Q2R q.
Proof.
  intros order%negb_true_iff. generalize (denotes_le _ _ _ _ (denotes_Q2R q) (denotes_Z 0)).
  now rewrite order.
Qed.

(** * The bets *)

Definition is_fair (G : rational_bets) : bool :=
  forallb (fun bet => positive (fst bet) && positive (snd bet)) (bet_stakes G) &&
  forallb (fun kappa => Qle_bool 0 kappa && Qle_bool kappa 1) (bet_kappas G) &&
  positive (bet_floor_part G) &&
  Qle_bool (qsum (bet_stakes G) snd + bet_floor_part G) 1.

Lemma is_fair_sound G : is_fair G = true -> fair (bets_of G).
Proof.
  intros [[[each_stake each_kappa]%andb_prop floor]%andb_prop whole]%andb_prop.
  rewrite forallb_forall in each_stake, each_kappa. split; [|split; [|split]].
  - intros stake part (bet & [= <- <-] & [? ?]%each_stake%andb_prop)%in_map_iff.
    auto using positive_sound.
  - intros kappa (q & <- & [low high]%each_kappa%andb_prop)%in_map_iff.
    split; [revert low | revert high]; apply at_most_sound; denote.
  - now apply positive_sound.
  - cbn [bets_of stakes floor_part]. rewrite sum_map. cbn [snd]. revert whole.
    apply at_most_sound; denote.
Qed.

(** * One centre's bound *)

Section Centre.
  Variables (D : sample) (G : rational_bets) (j : nat) (Delta : interval) (delta : R).
  Hypothesis delta_in : encloses Delta delta.
  Local Notation P := (problem_of D).

  Definition qgap (i t : nat) : Q := (entry (points D) i t - entry (centers D) j t)%Q.
  Definition qgap2 (i : nat) : Q := qnorm2 (d P) (qgap i).

  Lemma denotes_gap i t : denotes (qgap i t) (gap P j i t).
  Proof. apply denotes_sub; reflexivity. Qed.

  Lemma denotes_gap2 i : denotes (qgap2 i) (gap2 P j i).
  Proof. apply denotes_norm2, denotes_gap. Qed.

  Definition iwealth (drawn : list nat) (s kappa : Q) : interval :=
    let factor := memo (n P) (fun i => !1 - of_Q kappa + of_Q kappa * (of_Q (qgap2 i) / of_Q s)) in
    fold_right (fun i => imul (factor i)) !1 drawn.

  Lemma encloses_wealth drawn s kappa :
    encloses (iwealth drawn s kappa)
      (product drawn (fun i => 1 - Q2R kappa + Q2R kappa * (gap2 P j i / Q2R s))%R).
  Proof.
    unfold iwealth. rewrite memo_same.
    induction drawn as [|i]; cbn [fold_right product]; [|rewrite <- denotes_gap2]; enclose.
  Qed.

  Definition confirms_floor (drawn : list nat) (s : Q) : bool :=
    let all := fold_right (fun kappa => iadd (iwealth drawn s kappa)) !0 (bet_kappas G) in
    surely_le (/ (of_Q (bet_floor_part G) * Delta)) (all / of_nat (length (bet_kappas G))).

  Lemma floor_confirmed drawn s :
    confirms_floor drawn s = true -> is_floor P j (bets_of G) delta drawn (Q2R s).
  Proof.
    intros large. exists (gap2 P j). split; [split; [apply norm2_ge0 | apply Rle_refl]|].
    revert large. unfold avg. cbn [bets_of kappas floor_part]. rewrite size_map, sum_map.
    apply surely_le_sound; [enclose|]. apply encloses_div; [|apply encloses_nat].
    induction (bet_kappas G); [apply encloses_Z|]. apply encloses_add; auto using encloses_wealth.
  Qed.

  (** Logarithms are slow, so [log] stands for ln(part · δ), and the caller works it out once. *)
  Definition idrift_bound (drawn kept : list nat) (s stake : Q) (log : interval) : interval :=
    let m := of_nat (length drawn) in
    let residual := of_Q (qnorm2 (d P) (fun t => qsum kept (fun i => qgap i t))) in
    isqrt residual / (m * isqrt (of_Q s))
    + of_Q stake * (!1 / !3 + of_Q (qsum kept qgap2) / (!6 * m * of_Q s))
    + (- log + (m - of_nat (length kept)) * iln4) / (m * of_Q stake).

  Lemma encloses_drift_bound drawn kept s stake part :
    encloses (idrift_bound drawn kept s stake (iln (of_Q part * Delta)))
      (drift_bound P j delta drawn kept (Q2R s) (Q2R stake) (Q2R part)).
  Proof.
    unfold idrift_bound, iln4, drift_bound, norm, total, size.
    rewrite <- (denotes_sum kept _ _ denotes_gap2).
    rewrite <- (denotes_norm2 _ _ _ (fun t => denotes_sum kept _ _ (fun i => denotes_gap i t))).
    (* Naming the logarithms keeps [enclose] from unfolding them, which is slow. *)
    assert (log_in : encloses (iln (of_Q part * Delta)) (ln (Q2R part * delta))) by enclose.
    generalize (iln (of_Q part * Delta)), log_in, (iln !4), (encloses_ln _ _ (encloses_Z 4)).
    clear log_in. enclose.
  Qed.

  Definition confirms_bet (B : list nat) (looks : list look) (limit : interval) (bet : Q * Q) :=
    let log := iln (of_Q (snd bet) * Delta) in
    any looks (fun hint =>
      let drawn := qmembers D j (firstn (rows_seen hint) B) in
      let kept := filter (fun i => Qle_bool (qgap2 i) (trimming_radius2 hint)) drawn in
      let s := suggested_floor hint in
      if surely_le (idrift_bound drawn kept s (fst bet) log) limit
      then (0 <? length drawn) && positive s && confirms_floor drawn s else false).

  Lemma bet_confirmed B looks limit x bet :
    encloses limit x -> In bet (bet_stakes G) -> confirms_bet B looks limit bet = true ->
    exists r, sample_bound P j (bets_of G) delta B r /\ r <= x.
  Proof.
    intros x_in placed (hint & _ & found)%any_sound. cbv zeta in found.
    rewrite qmembers_same in found. destruct (surely_le _ limit) eqn:small; [|discriminate].
    apply andb_prop in found as [[some s_pos]%andb_prop floor].
    eexists. split; [|exact (surely_le_sound _ _ _ _ (encloses_drift_bound _ _ _ _ _) x_in small)].
    eexists (rows_seen hint), _, _, _, _. cbv zeta.
    refine (conj _ (conj _ (conj _ (conj _ eq_refl)))).
    - intros none. now rewrite none in some.
    - apply in_map_iff. now exists bet.
    - now apply positive_sound.
    - left. now apply floor_confirmed.
  Qed.
End Centre.

Definition confirms_report D G (delta : Q) B (looks : list look) j (x : Q) : bool :=
  let limit := of_Q x + !1 / !1000000000 in
  let Delta := of_Q delta / of_nat (k (problem_of D)) in
  is_fair G && (surely_le !1 limit || any (bet_stakes G) (confirms_bet D G j Delta B looks limit)).

Lemma report_confirmed D G delta B looks j x :
  confirms_report D G delta B looks j x = true -> means (Reported D G delta B looks j x).
Proof.
  intros [bets%is_fair_sound found]%andb_prop. split; [exact bets|].
  apply orb_prop in found as [trivial | (bet & placed & found)%any_sound].
  - exists 1%R. split; [now left|]. revert trivial. apply surely_le_sound; enclose.
  - apply (bet_confirmed D G j _ (Q2R delta / INR (k (problem_of D))))
      with (x := (Q2R x + 1 / 1000000000)%R) in found as (r & bound & small);
      [|enclose.. | exact placed].
    exists r. split; [now do 2 right | exact small].
Qed.
