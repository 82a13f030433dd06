(** Interval arithmetic, rounded outwards.

    [encloses X x] says that the real number x lies in X. Each operation has a lemma named after
    it, such as [encloses_mul], and the tactic [enclose] chains those lemmas along a formula.
    A comparison that [surely_le] or [surely_lt] accepts holds of the real numbers. *)

From Coq Require Import Reals ZArith QArith Qreals Lra Bool.
From KMeans Require Import Twin.Dyadic.
Open Scope R_scope.

Inductive interval := Between (low high : dyadic) | Anything.

Definition encloses (X : interval) (x : R) : Prop :=
  match X with Between a b => value a <= x <= value b | Anything => True end.

Definition exactly (a : dyadic) : interval := Between a a.
Definition of_Z (z : Z) : interval := exactly (whole z).
Definition of_nat (m : nat) : interval := of_Z (Z.of_nat m).
Definition outwards (a b : dyadic) : interval := Between (down a) (up b).

Definition on_ends (f : dyadic -> dyadic -> dyadic -> dyadic -> interval) (X Y : interval) :=
  match X, Y with Between a b, Between c d => f a b c d | _, _ => Anything end.

Definition iopp (X : interval) : interval :=
  match X with Between a b => Between (negative b) (negative a) | Anything => Anything end.
Definition iadd := on_ends (fun a b c d => outwards (plus a c) (plus b d)).
Definition imin := on_ends (fun a b c d => Between (lesser a c) (lesser b d)).
Definition imax := on_ends (fun a b c d => Between (greater a c) (greater b d)).
Definition hull := on_ends (fun a b c d => Between (lesser a c) (greater b d)).
Definition imul := on_ends (fun a b c d =>
  if at_most (whole 0) a && at_most (whole 0) c then outwards (times a c) (times b d) else
  let over pick := pick (pick (times a c) (times a d)) (pick (times b c) (times b d)) in
  outwards (over lesser) (over greater)).

(** Only positive numbers are inverted, and zero, whose inverse in Coq is zero. *)
Definition iinv (X : interval) : interval :=
  match X with
  | Between a b =>
      if negb (at_most a (whole 0)) then Between (inverse_down b) (inverse_up a)
      else if at_most (whole 0) a && at_most b (whole 0) then of_Z 0 else Anything
  | Anything => Anything
  end.
Definition isub (X Y : interval) : interval := iadd X (iopp Y).
Definition idiv (X Y : interval) : interval := imul X (iinv Y).
Fixpoint ipow (X : interval) (m : nat) : interval :=
  match m with O => of_Z 1 | S m => imul X (ipow X m) end.
Definition of_Q (q : Q) : interval :=
  match Qden q with xH => of_Z (Qnum q) | den => idiv (of_Z (Qnum q)) (of_Z (Zpos den)) end.

Definition surely_le (X Y : interval) : bool :=
  match X, Y with Between _ b, Between c _ => at_most b c | _, _ => false end.
Definition surely_lt (X Y : interval) : bool :=
  match X, Y with Between _ b, Between c _ => negb (at_most c b) | _, _ => false end.

Declare Scope interval_scope.
Delimit Scope interval_scope with I.
Bind Scope interval_scope with interval.
Notation "- X" := (iopp X) : interval_scope.
Notation "/ X" := (iinv X) : interval_scope.
Infix "+" := iadd : interval_scope.
Infix "-" := isub : interval_scope.
Infix "*" := imul : interval_scope.
Infix "/" := idiv : interval_scope.
Infix "^" := ipow : interval_scope.
Notation "! z" := (of_Z z) (at level 1, format "! z") : interval_scope.

Lemma encloses_exactly a : encloses (exactly a) (value a).
Proof. simpl. lra. Qed.

Lemma encloses_Z z : encloses (of_Z z) (IZR z).
Proof. rewrite <- value_whole. apply encloses_exactly. Qed.

Lemma encloses_nat m : encloses (of_nat m) (INR m).
Proof. rewrite INR_IZR_INZ. apply encloses_Z. Qed.

Lemma encloses_outwards a b x : value a <= x <= value b -> encloses (outwards a b) x.
Proof. pose proof (down_le a) as below. pose proof (up_ge b) as above. simpl. lra. Qed.

Lemma encloses_opp X x : encloses X x -> encloses (iopp X) (- x).
Proof. destruct X; simpl; rewrite ?value_negative; lra. Qed.

Lemma product_between a b x y :
  a <= x <= b -> Rmin (a * y) (b * y) <= x * y <= Rmax (a * y) (b * y).
Proof. unfold Rmin, Rmax. destruct (Rle_dec (a * y) (b * y)), (Rle_dec 0 y); nra. Qed.

Lemma product_corners a b c d x y :
  a <= x <= b -> c <= y <= d ->
  let over pick := pick (pick (a * c) (a * d)) (pick (b * c) (b * d)) in
  over Rmin <= x * y <= over Rmax.
Proof.
  intros x_in y_in. pose proof (product_between a b x y x_in) as middle.
  pose proof (product_between c d y a y_in) as first.
  pose proof (product_between c d y b y_in) as last.
  rewrite !(Rmult_comm _ a) in first. rewrite !(Rmult_comm _ b) in last.
  cbv beta zeta. revert first last middle.
  generalize (Rmin (a * c) (a * d)), (Rmin (b * c) (b * d)).
  generalize (Rmax (a * c) (a * d)), (Rmax (b * c) (b * d)).
  intros p q r s. unfold Rmin, Rmax. repeat destruct Rle_dec; lra.
Qed.

Section Binary.
  Variables (X Y : interval) (x y : R).
  Hypotheses (x_in : encloses X x) (y_in : encloses Y y).

  Lemma encloses_add : encloses (iadd X Y) (x + y).
  Proof.
    destruct X, Y; try exact I. apply encloses_outwards. rewrite !value_plus. simpl in *. lra.
  Qed.

  Lemma encloses_min : encloses (imin X Y) (Rmin x y).
  Proof.
    destruct X, Y; try exact I. simpl in *. rewrite !value_lesser.
    unfold Rmin. repeat destruct Rle_dec; lra.
  Qed.

  Lemma encloses_max : encloses (imax X Y) (Rmax x y).
  Proof.
    destruct X, Y; try exact I. simpl in *. rewrite !value_greater.
    unfold Rmax. repeat destruct Rle_dec; lra.
  Qed.

  Lemma encloses_hull z : Rmin x y <= z <= Rmax x y -> encloses (hull X Y) z.
  Proof.
    destruct X, Y; try easy. simpl in *. rewrite value_lesser, value_greater.
    unfold Rmin, Rmax. repeat destruct Rle_dec; lra.
  Qed.

  Lemma encloses_mul : encloses (imul X Y) (x * y).
  Proof.
    destruct X as [a b |], Y as [c d |]; try exact I. unfold imul, on_ends. simpl in x_in, y_in.
    destruct (_ && _) eqn:signs; apply encloses_outwards.
    - apply andb_prop in signs as [a_ge0%at_most_le c_ge0%at_most_le].
      rewrite value_whole in *. rewrite !value_times. split; apply Rmult_le_compat; lra.
    - rewrite !value_lesser, !value_greater, !value_times. now apply product_corners.
  Qed.

  Lemma surely_le_sound : surely_le X Y = true -> x <= y.
  Proof. destruct X, Y; try discriminate. intros ends%at_most_le. simpl in *. lra. Qed.

  Lemma surely_lt_sound : surely_lt X Y = true -> x < y.
  Proof.
    destruct X, Y; try discriminate. intros ends%negb_true_iff%at_most_gt. simpl in *. lra.
  Qed.
End Binary.

Lemma encloses_inv X x : encloses X x -> encloses (iinv X) (/ x).
Proof.
  destruct X as [a b |]; [intros [a_le le_b] | easy]. unfold iinv.
  destruct (at_most a (whole 0)) eqn:sign; cbn [negb].
  - destruct (_ && _) eqn:zero; [| exact I].
    apply andb_prop in zero as [a_ge0%at_most_le b_le0%at_most_le]. rewrite value_whole in *.
    replace x with 0 by lra. rewrite Rinv_0. apply encloses_Z.
  - apply at_most_gt in sign. rewrite value_whole in sign. split.
    + apply Rle_trans with (/ value b); [apply inverse_bounds | apply Rinv_le_contravar]; lra.
    + apply Rle_trans with (/ value a); [apply Rinv_le_contravar | apply inverse_bounds]; lra.
Qed.

Lemma encloses_sub X Y x y : encloses X x -> encloses Y y -> encloses (isub X Y) (x - y).
Proof. intros x_in y_in. now apply encloses_add, encloses_opp. Qed.

Lemma encloses_div X Y x y : encloses X x -> encloses Y y -> encloses (idiv X Y) (x / y).
Proof. intros x_in y_in. now apply encloses_mul, encloses_inv. Qed.

Lemma encloses_pow X x m : encloses X x -> encloses (ipow X m) (x ^ m).
Proof. intros x_in. induction m; [apply encloses_Z | now apply encloses_mul]. Qed.

Lemma encloses_Q q : encloses (of_Q q) (Q2R q).
Proof.
  unfold of_Q, Q2R. destruct (Qden q); try (apply encloses_div; apply encloses_Z).
  rewrite Rinv_1, Rmult_1_r. apply encloses_Z.
Qed.

Create HintDb enclose discriminated.
#[export] Hint Constants Opaque : enclose.
#[export] Hint Resolve encloses_exactly encloses_Z encloses_nat encloses_Q encloses_opp
  encloses_inv encloses_add encloses_sub encloses_mul encloses_div encloses_pow encloses_min
  encloses_max : enclose.

Ltac enclose := cbv beta zeta; solve [auto 40 with enclose nocore].
