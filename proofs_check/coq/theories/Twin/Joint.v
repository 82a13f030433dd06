(** The formulas of Statements/Joint.v, for a step that was run.

    - [hypotheses_confirmed]: the shares, bounds, groups and shots, against the encoded data.
    - [cut_confirmed]: the cut is planned to cost no more than the one at ranks 1, 2, 4, ...
    - [group_confirmed]: the rounds of one group. *)

From Coq Require Import Lra Lia Bool.
From KMeans Require Import Statements.Walk Statements.Joint Twin.Facts Library.Sums.
From KMeans Require Import Twin.Rationals Twin.Steps Twin.Summaries.
From KMeans Require Import Twin.Intervals Twin.Elementary Twin.Counts Twin.Budget Twin.Clipped.

(** Shares and bounds can be met with equality, so they are compared exactly. *)
Lemma exactly_le p q x y : denotes p x -> denotes q y -> Qle_bool p q = true -> x <= y.
Proof. intros p_is q_is less. generalize (denotes_le _ _ _ _ p_is q_is). now rewrite less. Qed.

Fixpoint in_order (b : nat -> Q) (l : list nat) : bool :=
  match l with
  | [] => true
  | i :: l => forallb (fun j => Qle_bool (b j) (b i)) l && in_order b l
  end.

Lemma in_order_sound b b' l :
  (forall j, denotes (b j) (b' j)) ->
  in_order b l = true -> ForallOrdPairs (fun i j => b' j <= b' i) l.
Proof.
  intros b_is. induction l as [|i l IH]; [constructor|]. intros [first rest]%andb_prop.
  constructor; [|auto]. rewrite forallb_forall in first. apply Forall_forall.
  intros j j_in%first. revert j_in. now apply exactly_le.
Qed.

Lemma encloses_size {A} (l : list A) : encloses (of_nat (length l)) (size l).
Proof. apply encloses_nat. Qed.

Lemma encloses_entry row j : encloses (of_Q (coordinate row j)) (vec_of row j).
Proof. apply encloses_Q. Qed.
#[local] Hint Resolve encloses_size encloses_entry : enclose.

Section Run.
  Variables (D : sample) (J : joint_run).
  Local Notation P := (problem_of D).
  Local Notation goal := (run_goal J).
  Local Notation q := (vec_of (run_shares J)).
  Local Notation groups := (run_groups J).
  Local Notation shots := (shots_at (run_shots J)).
  Local Notation T := (length (run_shots J)).
  Local Notation epsilon := (Q2R (run_epsilon J)).

  (** * The hypotheses *)

  Definition is_near (j : nat) : bool :=
    let share := (qnat (length (qcluster D j)) / qnat (n P))%Q in
    let high := coordinate (run_shares J) j in
    Qle_bool ((15 # 1) / (16 # 1) * high) share && Qle_bool share high && Qle_bool high 1.

  Lemma near_confirmed : forallb is_near (seq 0 (k P)) = true -> near_shares P q.
  Proof.
    rewrite forallb_forall. intros each j j_in%in_range%each. unfold is_near, share in *.
    rewrite qcluster_same in j_in. apply andb_prop in j_in as [[low high]%andb_prop top].
    repeat split; [revert low | revert high | revert top]; apply exactly_le; denote.
  Qed.

  Definition is_suited : bool :=
    match run_target J with
    | EachBound bounds =>
        forallb (fun j => Qle_bool (compute D (PhiOf j)) (coordinate bounds j)) (qoccupied D)
    | TotalBound bound => Qle_bool (qphi D) bound && (length groups =? 1)
    end.

  Lemma suits_confirmed : is_suited = true -> suits P goal groups.
  Proof.
    unfold is_suited, run_goal. destruct (run_target J) as [bounds | bound].
    - rewrite forallb_forall, qoccupied_same. intros each j j_in. generalize (each j j_in).
      apply exactly_le; [apply (denotes_amount D (PhiOf j)) | denote].
    - intros [large single%Nat.eqb_eq]%andb_prop. split; [|easy]. revert large.
      apply exactly_le; [apply denotes_phi | denote].
  Qed.

  Definition is_partition : bool :=
    forallb (fun j => existsb (Nat.eqb j) (concat groups)) (qoccupied D) &&
    (length (concat groups) <=? length (qoccupied D)) &&
    forallb (fun G => 0 <? length G) groups.

  Lemma partition_confirmed :
    is_partition = true -> Permutation (concat groups) (occupied P) /\ cuts (concat groups) groups.
  Proof.
    unfold is_partition. rewrite qoccupied_same.
    intros [[all short%Nat.leb_le]%andb_prop nonempty]%andb_prop. rewrite forallb_forall in *.
    split; [|split; [easy | now intros empty%nonempty]].
    apply Permutation_sym, NoDup_Permutation_bis; [apply NoDup_filter, seq_NoDup | easy |].
    now intros j (i & i_in & ->%Nat.eqb_eq)%all%existsb_exists.
  Qed.

  Open Scope interval_scope.

  Definition imoved (j : nat) : interval :=
    isqrt (of_Q (qdist2 (d P) (qminibatch D (rows P) j) (entry (centers D) j))).

  Lemma encloses_moved j : encloses (imoved j) (distance (d P) (lloyd P j) (c0 P j)).
  Proof.
    apply encloses_sqrt. unfold lloyd.
    rewrite <- (denotes_dist2 _ _ _ _ _ (denotes_minibatch D _ j) (denotes_center D j)).
    apply encloses_Q.
  Qed.

  Definition ireach (t : nat) : interval := (!16 / !9) ^ t * of_Q (run_epsilon J).

  Lemma encloses_reach t : encloses (ireach t) (reach epsilon t).
  Proof. unfold ireach, reach. enclose. Qed.
  #[local] Hint Resolve encloses_moved encloses_reach : enclose.

  Definition confirms_hypotheses : bool :=
    let delta := of_Q (run_delta J) in
    let diameter := of_Q (run_diameter J) in
    let few t := is_frugal (shots t) (delta / (of_nat (k P) * of_nat (d P)) / !2 ^ (t + 1)) in
    forallb is_near (seq 0 (k P)) && is_suited && is_partition &&
    forallb (fun j => surely_le (imoved j) diameter) (seq 0 (k P)) &&
    surely_le (of_Q 1.04 * diameter) (ireach T) &&
    surely_le (irisk 5 shots T) (delta / (!2 * of_nat (k P) * of_nat (d P))) &&
    forallb few (seq 1 T).

  Lemma hypotheses_confirmed : confirms_hypotheses = true -> joint_hypotheses P J.
  Proof.
    unfold confirms_hypotheses. rewrite !andb_true_iff.
    intros [[[[[[near suited] partition] close] deep] affordable] few].
    split; [now apply near_confirmed|]. split; [now apply suits_confirmed|].
    split; [now apply partition_confirmed|]. repeat split.
    - rewrite forallb_forall in close. intros j j_in%in_range. generalize (close j j_in).
      apply surely_le_sound; enclose.
    - revert deep. apply surely_le_sound; enclose.
    - revert affordable. apply surely_le_sound; enclose.
    - intros t t_in. generalize (each_round _ _ few t t_in). apply is_frugal_sound. enclose.
  Qed.

  (** * The rounds of a group *)

  Local Notation iq j := (of_Q (coordinate (run_shares J) j)).

  Definition irarity (G : list nat) : interval := ilargest G (fun j => !1 / iq j).

  Lemma encloses_rarity G : encloses (irarity G) (rarity q G).
  Proof. unfold irarity, rarity. enclose. Qed.
  #[local] Hint Resolve encloses_rarity : enclose.

  Definition iweight (j : nat) : interval :=
    match run_target J with EachBound _ => !1 / iq j | TotalBound _ => !1 / isqrt (iq j) end.
  Definition iunit (G : list nat) (r : interval) : interval :=
    match run_target J with
    | EachBound bounds =>
        let term j := of_Q (coordinate bounds j) / iq j ^ 2 + r ^ 2 / iq j in
        isqrt (of_nat (length G) * ilargest G term)
    | TotalBound bound => isqrt (irarity G * (of_Q bound + r ^ 2))
    end.
  Definition iround_radius (G : list nat) (r : interval) : interval :=
    match run_target J with
    | EachBound _ => isqrt (of_nat (length G)) * r / iunit G r
    | TotalBound _ => r / iunit G r
    end.

  Definition confirms_group (G : list nat) (M : nat) (rounds : list clipped_round) : bool :=
    let gain t := let s := iunit G (ireach t) in fun j => iweight j / s in
    confirms_ran (length G * d P) M G gain (fun t => iround_radius G (ireach t)) rounds &&
    if list_eq_dec Nat.eq_dec (map used_shots rounds) (run_shots J) then true else false.

  Lemma group_confirmed G M rounds : confirms_group G M rounds = true -> joint_group P J G M rounds.
  Proof.
    intros [same equal]%andb_prop. split; [|now destruct list_eq_dec]. revert same.
    apply ran_confirmed; unfold iround_radius, iweight, iunit, run_goal; destruct (run_target J).
    all: cbn [block_weight round_radius round_unit]; enclose.
  Qed.

  (** * The cut *)

  Definition igroup_planned (bounds : list Q) (K : interval) (G : list nat) : interval :=
    let spread := ilargest G (fun j => of_Q (coordinate bounds j) / iq j ^ 2) in
    let steps r :=
      !100 * ipi * isqrt (of_nat (length G) * of_nat (d P) * (spread / r ^ 2 + K)) + !1 in
    isum (seq 1 T) (fun t => (!2 * steps (ireach t) + !2 * of_nat (k P)) * of_nat (shots t))
    / (of_Q 0.95 * of_Q 0.983 ^ 2).
  Definition iplanned (bounds : list Q) (cut : list (list nat)) : interval :=
    fold_right (fun G => iadd (igroup_planned bounds (irarity (concat cut)) G)) !0 cut.

  Lemma encloses_planned bounds cut :
    encloses (iplanned bounds cut)
             (planned_queries P epsilon shots T (EachCentre (vec_of bounds)) q cut).
  Proof.
    unfold iplanned, planned_queries. generalize (concat cut). intros order.
    induction cut as [|G cut IH]; [apply encloses_Z|]. apply encloses_add; [clear IH | exact IH].
    unfold igroup_planned, queries, steps_bound, group_spread. enclose_with_pi.
  Qed.

  Definition confirms_cut : bool :=
    match run_target J with
    | TotalBound _ => false
    | EachBound bounds =>
        let b j := (coordinate bounds j / qsquare (coordinate (run_shares J) j))%Q in
        let other := doubled P (concat groups) in
        in_order b (concat groups) &&
        if list_eq_dec (list_eq_dec Nat.eq_dec) other groups then true
        else surely_le (iplanned bounds groups) (iplanned bounds other)
    end.

  Lemma cut_confirmed : confirms_cut = true -> means (JointCut D J).
  Proof.
    unfold confirms_cut, means, joint_cut, run_goal. destruct (run_target J) as [bounds|]; [|easy].
    intros [sorted cheaper]%andb_prop. exists (vec_of bounds). split; [easy|]. split.
    - revert sorted. apply (in_order_sound _ (fun j => vec_of bounds j / q j ^ 2)%R). denote.
    - destruct list_eq_dec as [-> | _]; [apply Rle_refl|]. revert cheaper.
      apply surely_le_sound; apply encloses_planned.
  Qed.
End Run.
