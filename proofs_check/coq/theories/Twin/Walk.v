(** The quantum walk over Q. Its multiplier (1 + iy)/(1 - iy) is rational in y, so
    [qreturned_at_same] is an equality. *)

From KMeans Require Import Twin.Facts Twin.Rationals Statements.Quantum Statements.Walk.

Definition qcomplex : Type := Q * Q.
Definition complex_of (z : qcomplex) : complex := {| re := Q2R (fst z); im := Q2R (snd z) |}.

Definition qturned (y : Q) (z : qcomplex) : qcomplex :=
  let a := ((1 - qsquare y) / (1 + qsquare y))%Q in
  let b := (2 * y / (1 + qsquare y))%Q in
  (Qred (a * fst z - b * snd z), Qred (a * snd z + b * fst z)).

Lemma qturned_same y z : complex_of (qturned y z) = (turn (Q2R y) * complex_of z)%C.
Proof.
  unfold complex_of, qturned, times. cbn [fst snd re im turn].
  f_equal; change (Q2R ?q = ?x) with (denotes q x); denote.
Qed.

Section Walk.
  Variables (count : nat) (p y : nat -> Q).
  Local Notation pop := (seq 0 count).
  Local Notation law := (fun a => Q2R (p a)).

  Definition qexpect (f : nat -> qcomplex) : qcomplex :=
    (qsum pop (fun a => p a * fst (f a) - 0 * snd (f a))%Q,
     qsum pop (fun a => p a * snd (f a) + 0 * fst (f a))%Q).

  Definition qgrover (f : nat -> qcomplex) : nat -> qcomplex :=
    let turned := memo count (fun a => qturned (y a) (f a)) in
    let mean := qexpect turned in
    fun a => (2 * fst mean - fst (turned a), 2 * snd mean - snd (turned a))%Q.

  Definition qwalk (N : nat) : nat -> qcomplex := Nat.iter N qgrover (fun _ => (1, 0)%Q).

  Lemma qexpect_same f g :
    (forall a, complex_of (f a) = g a) -> complex_of (qexpect f) = cexpect pop law g.
  Proof.
    intros same. unfold complex_of, qexpect, cexpect, csum. cbn [fst snd].
    f_equal; apply denotes_sum; intros a; rewrite <- same; cbn [re im times real complex_of];
      denote.
  Qed.

  Lemma qwalk_same y' N :
    (forall a, denotes (y a) (y' a)) ->
    forall a, complex_of (qwalk N a) = walk pop law y' N (fun _ => real 1) a.
  Proof.
    intros y_is. induction N as [|N IH]; intros a.
    - unfold complex_of, real. cbn [walk]. f_equal; apply denotes_Z.
    - assert (turned : forall b, complex_of (qturned (y b) (qwalk N b))
                                 = (turn (y' b) * walk pop law y' N (fun _ => real 1) b)%C).
      { intros b. now rewrite qturned_same, IH, y_is. }
      change (qwalk (S N)) with (qgrover (qwalk N)). cbn [walk]. unfold grover, qgrover.
      rewrite memo_same, <- (qexpect_same _ _ turned), <- turned.
      unfold complex_of, csub. cbn [fst snd re im times real].
      rewrite !Rmult_0_l, Rminus_0_r, Rplus_0_r.
      f_equal; change (Q2R ?q = ?x) with (denotes q x); denote.
  Qed.
End Walk.

Definition qreturned_at (weights offsets : list Q) (radius : Q) (N m : nat) : qcomplex :=
  let y a := Qred (4 * ((2 * qnat m - 7) / 8) * coordinate offsets a / (qnat N * radius)) in
  qexpect (length weights) (coordinate weights) (qwalk (length weights) (coordinate weights) y N).

Theorem qreturned_at_same weights offsets radius N m :
  complex_of (qreturned_at weights offsets radius N m)
  = returned_at (seq 0 (length weights)) (vec_of weights) (vec_of offsets) (Q2R radius) N m.
Proof. apply qexpect_same, qwalk_same. intros a. unfold place. denote. Qed.
