(** Rounds of clipped shots, in intervals.

    - [ran_confirmed]: the gains, R, N and M of any such rounds.
    - [clipped_confirmed]: the rounds that the amplified step ran on one cluster. *)

From Coq Require Import Lra Lia Bool Znat.
From KMeans Require Import Statements.Walk Twin.Facts Library.Sums.
From KMeans Require Import Twin.Intervals Twin.Elementary Twin.Counts Twin.Budget.
Open Scope interval_scope.

(** The partial sums of π/4 = 2 arctan(1/3) + arctan(1/7), which fall on alternate sides of it. *)
Fixpoint quarter_pi (last : nat) : interval :=
  let term x := x ^ (2 * last + 1) / of_nat (2 * last + 1) in
  let newest := !(-1) ^ last * (!2 * term (/ !3) + term (/ !7)) in
  match last with O => newest | S earlier => quarter_pi earlier + newest end.

Lemma encloses_quarter_pi last : encloses (quarter_pi last) (sum_f_R0 (tg_alt PI_2_3_7_tg) last).
Proof.
  induction last; cbn [quarter_pi sum_f_R0]; [|apply encloses_add; [assumption|]].
  all: unfold tg_alt, PI_2_3_7_tg, Ratan_seq; enclose.
Qed.

Definition ipi : interval := !4 * hull (quarter_pi 15) (quarter_pi 14).

Lemma encloses_pi : encloses ipi PI.
Proof.
  replace PI with (4 * (PI / 4))%R by lra. apply encloses_mul; [apply encloses_Z|].
  apply (encloses_hull _ _ _ _ (encloses_quarter_pi 15) (encloses_quarter_pi 14)).
  destruct (PI_2_3_7_ineq 7) as [below above].
  split; [exact (Rle_trans _ _ _ (Rmin_l _ _) below) | exact (Rle_trans _ _ _ above (Rmax_r _ _))].
Qed.

(** With [ipi] left in the goal, unification would try to compute the sums. *)
Ltac enclose_with_pi := generalize encloses_pi; generalize ipi; intros; enclose.

#[local] Hint Resolve encloses_sigma : enclose.

Lemma each_round (test : nat -> bool) T :
  forallb test (seq 1 T) = true -> forall t, (1 <= t <= T)%nat -> test t = true.
Proof. rewrite forallb_forall. intros each t t_in. apply each, in_seq. lia. Qed.

Definition is_frugal (m : nat) (allowed : interval) : bool :=
  (m <? 2) || surely_lt allowed (itail 5 (m - 2)).

Lemma is_frugal_sound m X x : encloses X x -> is_frugal m X = true -> frugal (1 / 5) m x.
Proof.
  intros x_in [few%Nat.ltb_lt | needed]%orb_prop several; [lia|]. revert needed.
  apply surely_lt_sound; [easy | apply encloses_majority].
Qed.

Definition does_agree (X : interval) (y : Q) : bool := is_close (X / of_Q y) 1.

Lemma does_agree_sound X x y : encloses X x -> does_agree X y = true -> agrees x y.
Proof. intros x_in. apply is_close_sound. enclose. Qed.

Fixpoint all_agree (X : nat -> interval) (blocks : list nat) (ys : list Q) : bool :=
  match blocks, ys with
  | [], [] => true
  | j :: blocks, y :: ys => does_agree (X j) y && all_agree X blocks ys
  | _, _ => false
  end.

Lemma all_agree_sound X x blocks :
  (forall j, encloses (X j) (x j)) ->
  forall ys, all_agree X blocks ys = true -> Forall2 (fun j => agrees (x j)) blocks ys.
Proof.
  intros x_in. induction blocks as [|j blocks IH]; intros [|y ys]; cbn [all_agree].
  - constructor.
  - discriminate.
  - discriminate.
  - intros [first%(does_agree_sound _ _ _ (x_in j)) rest%IH]%andb_prop. now constructor.
Qed.

(** 32√axes is often exactly M, which intervals could not confirm. *)
Definition is_fine (axes M : nat) : bool := (1024 * Z.of_nat axes <=? Z.of_nat M * Z.of_nat M)%Z.

Lemma is_fine_sound axes M : is_fine axes M = true -> 32 * sqrt (INR axes) <= INR M.
Proof.
  intros fine%Z.leb_le%IZR_le. rewrite !mult_IZR, <- !INR_IZR_INZ in fine.
  apply pow2_le_inv; [apply pos_INR|]. rewrite Rpow_mult_distr, pow2_sqrt by apply pos_INR. lra.
Qed.

Definition confirms_ran axes M blocks Gain Radius (rounds : list clipped_round) : bool :=
  let round_right t :=
    let used := round_at rounds t in
    let R := Radius t in
    all_agree (Gain t) blocks (used_gains used) && does_agree R (used_radius used) &&
    is_ceiling (!100 * ipi * isqrt (of_nat axes) / R) (used_steps used) in
  is_fine axes M && forallb round_right (seq 1 (length rounds)).

Lemma ran_confirmed axes M blocks Gain gain Radius radius rounds :
  (forall t j, encloses (Gain t j) (gain t j)) -> (forall t, encloses (Radius t) (radius t)) ->
  confirms_ran axes M blocks Gain Radius rounds = true -> ran axes M blocks gain radius rounds.
Proof.
  intros gain_in radius_in [fine%is_fine_sound each]%andb_prop. split; [easy|].
  intros t [[gains same]%andb_prop steps]%(each_round _ _ each)%andb_prop.
  split; [|split]; [eapply all_agree_sound | eapply does_agree_sound |]; eauto.
  revert steps. apply is_ceiling_sound. enclose_with_pi.
Qed.

Definition confirms_clipped (a : allotment) (M : nat) (rounds : list clipped_round) : bool :=
  let epsilon := !15 / !16 * of_Q (given_epsilon a) - of_Q (given_rounding a) in
  let delta := of_Q (given_delta a) / (!2 * of_nat (given_k a)) in
  let variance := isigma a ^ 2 in
  let s t := isqrt (variance + (!2 ^ t * epsilon) ^ 2) in
  let shots := shots_at (map used_shots rounds) in
  let T := length rounds in
  confirms_ran (given_d a) M [O] (fun t _ => !1 / s t) (fun t => !2 ^ t * epsilon / s t) rounds &&
  surely_le (of_Q (given_diameter a)) (!2 ^ T * epsilon) &&
  surely_le (of_nat (given_d a) * irisk 5 shots T) delta &&
  forallb (fun t => is_frugal (shots t) (delta / of_nat (given_d a) / !2 ^ t)) (seq 1 T).

Lemma clipped_confirmed a M rounds :
  confirms_clipped a M rounds = true -> clipped_rounds a M rounds.
Proof.
  intros [[[same deep]%andb_prop affordable]%andb_prop few]%andb_prop. split; [|split; [|split]].
  - revert same. apply ran_confirmed; enclose.
  - revert deep. apply surely_le_sound; enclose.
  - revert affordable. apply surely_le_sound; enclose.
  - intros t t_in. generalize (each_round _ _ few t t_in). apply is_frugal_sound. enclose.
Qed.
