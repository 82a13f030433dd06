(** The formulas of Statements/Amplified.v in intervals.

    The main lemma, [rounds_confirmed], is about the rounds that a step ran on one coordinate. *)

From Coq Require Import Lra Lia Bool Znat.
From KMeans Require Import Statements.Walk Statements.Amplified Twin.Facts Library.Sums.
From KMeans Require Import Twin.Intervals Twin.Elementary Twin.Counts.
Open Scope interval_scope.

Definition iinfidelity (eps diameter : Q) : interval :=
  imin (!1 / !2) (of_Q eps / (!16 * of_Q diameter)) ^ 2.

Lemma encloses_infidelity eps diameter :
  encloses (iinfidelity eps diameter) (infidelity (Q2R eps) (Q2R diameter)).
Proof. unfold iinfidelity, infidelity. enclose. Qed.
#[export] Hint Resolve encloses_infidelity : enclose.

(** A shot misses with chance 1/[odds]. *)
Definition itail (odds : Z) (m : nat) : interval :=
  iBin (!1 / !odds) m (fun j => if m <=? 2 * j then !1 else !0).
Definition irisk (odds : Z) (shots : nat -> nat) (T : nat) : interval :=
  isum (seq 1 T) (fun t => itail odds (shots t)).

Lemma encloses_majority odds m : encloses (itail odds m) (majority_tail (1 / IZR odds) m).
Proof.
  apply encloses_Bin; [enclose|]. intros j.
  destruct (Nat.leb_spec m (2 * j)); [rewrite ind_true | rewrite ind_false]; enclose || lia.
Qed.

Lemma encloses_risk odds shots T : encloses (irisk odds shots T) (risk (1 / IZR odds) shots T).
Proof. apply encloses_sum. intros t. apply encloses_majority. Qed.
#[export] Hint Resolve encloses_risk : enclose.

Definition is_close (X : interval) (y : Q) : bool :=
  let Y := of_Q y in
  let slack := imax (imax Y (- Y)) !1 / !1000000000000 in
  surely_le (Y - slack) X && surely_le X (Y + slack).

Lemma is_close_sound X x y : encloses X x -> is_close X y = true -> close x (Q2R y).
Proof.
  intros x_in [below above]%andb_prop.
  split; [revert below | revert above]; apply surely_le_sound; enclose.
Qed.

Definition is_ceiling (X : interval) (z : Z) : bool :=
  (0 <=? z)%Z && surely_lt (!z - !1) X && surely_le X !z.

Lemma is_ceiling_sound X x z : encloses X x -> is_ceiling X z = true -> Z.of_nat (ceiling x) = z.
Proof.
  intros x_in [[z_ge0%Z.leb_le above]%andb_prop below]%andb_prop.
  apply (surely_lt_sound _ _ (IZR z - 1) x) in above; try enclose.
  apply (surely_le_sound _ _ x (IZR z)) in below; try enclose.
  unfold ceiling. rewrite <- (tech_up (- x) (1 - z)); rewrite ?minus_IZR; lia || lra.
Qed.

Section Rounds.
  Variables (given : allotment) (extent : Q) (steps : list Z) (shots : list nat).
  Local Notation eps := (given_epsilon given).
  Local Notation diameter := (given_diameter given).
  Local Notation rounding := (of_Q (given_rounding given)).

  Definition iradius_at (t : nat) : interval :=
    !2 ^ t * ((!15 / !16 * of_Q eps - rounding) / isqrt (of_nat (given_d given))).
  Definition isigma : interval :=
    let root := isqrt (of_Q (given_phi given) / of_Q (given_share given)) in
    isqrt (imin (of_Q diameter) (root + rounding) ^ 2
           + iinfidelity eps diameter * of_Q diameter ^ 2).

  Lemma encloses_radius_at t : encloses (iradius_at t) (radius_at given t).
  Proof. unfold iradius_at, radius_at, coordinate_accuracy. enclose. Qed.

  Lemma encloses_sigma : encloses isigma (sigma_of given).
  Proof. unfold isigma, sigma_of, widened_spread. enclose. Qed.
  #[local] Hint Resolve encloses_radius_at encloses_sigma : enclose.

  Definition confirms_rounds : bool :=
    let T := length shots in
    let allowed :=
      of_Q (given_delta given) / (!2 * of_nat (given_k given) * of_nat (given_d given)) in
    let variance := isigma ^ 2 in
    let steps_right t :=
      let radius := iradius_at t in
      is_ceiling (!40 * isqrt (variance + radius ^ 2) / radius) (nth (t - 1) steps 0%Z) in
    surely_le (of_Q extent / !2) (iradius_at T) &&
    surely_le (irisk 28 (fun t => nth (t - 1) shots O) T) allowed &&
    forallb steps_right (seq 1 T).

  Lemma rounds_confirmed : confirms_rounds = true -> means (Rounds given extent steps shots).
  Proof.
    intros [[deep affordable]%andb_prop each]%andb_prop. rewrite forallb_forall in each.
    split; [revert deep | split; [revert affordable|]]; [apply surely_le_sound; enclose.. |].
    intros t t_in. generalize (each t ltac:(apply in_seq; lia)). apply is_ceiling_sound. enclose.
  Qed.
End Rounds.
