(** Sums, extremes, vectors and the median trick over Q, where they can be computed.

    [denotes q x] says that the rational q is the real number x. Each operation has a lemma named
    after it, such as [denotes_sum], and the tactic [denote] chains those lemmas along a formula. *)

From Coq Require Import Qreals Lra Lia FunctionalExtensionality.
From KMeans Require Import Library.Sums Twin.Facts.

Definition denotes (q : Q) (x : R) : Prop := Q2R q = x.

Definition qnat (m : nat) : Q := inject_Z (Z.of_nat m).
Definition qsquare (q : Q) : Q := (q * q)%Q.
Definition qmax (p q : Q) : Q := if Qle_bool p q then q else p.
Fixpoint qsum {A} (l : list A) (f : A -> Q) : Q :=
  match l with [] => 0%Q | a :: l => Qred (f a + qsum l f) end.
Definition qavg {A} (l : list A) (f : A -> Q) : Q := Qred (qsum l f / qnat (length l)).
Definition qlargest (l : list nat) (f : nat -> Q) : Q := fold_right (fun j => qmax (f j)) 0%Q l.

Fixpoint qargmin (f : nat -> Q) (k : nat) : nat :=
  match k with
  | O => O
  | S j => let best := qargmin f j in if Qle_bool (f best) (f j) then best else j
  end.

Definition qnorm2 (d : nat) (x : nat -> Q) : Q := qsum (seq 0 d) (fun t => qsquare (x t)).
Definition qdist2 (d : nat) (x y : nat -> Q) : Q := qnorm2 d (fun t => x t - y t)%Q.

(** The function [f], with its first [count] values worked out once. *)
Definition memo {A} (count : nat) (f : nat -> A) : nat -> A :=
  let known := map f (seq 0 count) in
  fun i => match nth_error known i with Some a => a | None => f i end.

Lemma memo_same {A} count (f : nat -> A) : memo count f = f.
Proof.
  extensionality i. unfold memo. rewrite nth_error_map.
  destruct (nth_error (seq 0 count) i) as [j |] eqn:found; [simpl | reflexivity].
  assert (inside : (i < length (seq 0 count))%nat) by (apply nth_error_Some; congruence).
  rewrite length_range in inside. apply (nth_error_nth _ _ O) in found.
  rewrite seq_nth in found by assumption. now subst.
Qed.

(** * Arithmetic *)

Lemma denotes_Q2R q : denotes q (Q2R q).
Proof. reflexivity. Qed.

Lemma denotes_Z z : denotes (z # 1) (IZR z).
Proof. unfold denotes, Q2R. simpl. field. Qed.

Lemma denotes_nat m : denotes (qnat m) (INR m).
Proof. rewrite INR_IZR_INZ. apply denotes_Z. Qed.

Lemma denotes_size {A} (l : list A) : denotes (qnat (length l)) (size l).
Proof. apply denotes_nat. Qed.

Lemma denotes_red q x : denotes q x -> denotes (Qred q) x.
Proof. intros <-. apply Qeq_eqR, Qred_correct. Qed.

Lemma denotes_opp q x : denotes q x -> denotes (- q) (- x).
Proof. intros <-. apply Q2R_opp. Qed.

Lemma denotes_inv q x : denotes q x -> denotes (/ q) (/ x).
Proof.
  intros <-. destruct (Qeq_dec q 0) as [zero | other]; [| now apply Q2R_inv].
  assert (inverse : (/ q == 0)%Q) by now rewrite zero.
  unfold denotes. now rewrite (Qeq_eqR _ _ zero), (Qeq_eqR _ _ inverse), (denotes_Z 0), Rinv_0.
Qed.

Section Binary.
  Variables (p q : Q) (x y : R).
  Hypotheses (p_is : denotes p x) (q_is : denotes q y).

  Lemma denotes_add : denotes (p + q) (x + y).
  Proof. rewrite <- p_is, <- q_is. apply Q2R_plus. Qed.

  Lemma denotes_sub : denotes (p - q) (x - y).
  Proof. rewrite <- p_is, <- q_is. apply Q2R_minus. Qed.

  Lemma denotes_mul : denotes (p * q) (x * y).
  Proof. rewrite <- p_is, <- q_is. apply Q2R_mult. Qed.

  Lemma denotes_le : if Qle_bool p q then x <= y else y < x.
  Proof.
    rewrite <- p_is, <- q_is. destruct (Qle_bool p q) eqn:order.
    - now apply Qle_Rle, Qle_bool_iff.
    - apply Qlt_Rlt, Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
  Qed.

  Lemma denotes_max : denotes (qmax p q) (Rmax x y).
  Proof.
    pose proof denotes_le as order. unfold qmax, Rmax, denotes in *.
    destruct (Qle_bool p q), Rle_dec; lra.
  Qed.
End Binary.

Lemma denotes_div p q x y : denotes p x -> denotes q y -> denotes (p / q) (x / y).
Proof. intros p_is q_is. now apply denotes_mul, denotes_inv. Qed.

Lemma denotes_square q x : denotes q x -> denotes (qsquare q) (x ^ 2).
Proof. intros q_is. replace (x ^ 2) with (x * x) by ring. now apply denotes_mul. Qed.

Create HintDb denote discriminated.
#[export] Hint Constants Opaque : denote.
#[export] Hint Resolve denotes_Q2R denotes_Z denotes_nat denotes_size denotes_red denotes_opp
  denotes_inv denotes_add denotes_sub denotes_mul denotes_div denotes_max denotes_square : denote.
Ltac denote := cbv beta zeta; solve [auto 20 with denote nocore].

(** * Sums, extremes and vectors *)

Lemma denotes_sum {A} (l : list A) f g :
  (forall a, denotes (f a) (g a)) -> denotes (qsum l f) (sum l g).
Proof. intros same. induction l; cbn [qsum sum]; denote. Qed.
#[export] Hint Resolve denotes_sum : denote.

Lemma denotes_avg {A} (l : list A) f g :
  (forall a, denotes (f a) (g a)) -> denotes (qavg l f) (avg l g).
Proof. intros same. unfold qavg, avg. denote. Qed.

Lemma denotes_largest l f g :
  (forall j, denotes (f j) (g j)) -> denotes (qlargest l f) (largest l g).
Proof. intros same. unfold qlargest, largest. induction l; cbn [fold_right]; denote. Qed.

Lemma qargmin_same f g k : (forall j, denotes (f j) (g j)) -> qargmin f k = argmin g k.
Proof.
  intros same. induction k as [| j best]; [reflexivity |]. cbn [qargmin argmin]. rewrite best.
  pose proof (denotes_le _ _ _ _ (same (argmin g j)) (same j)) as order.
  destruct (Qle_bool _ _), Rlt_dec; reflexivity || lra.
Qed.

Lemma denotes_norm2 d x y : (forall t, denotes (x t) (y t)) -> denotes (qnorm2 d x) (norm2 d y).
Proof. intros same. unfold qnorm2, norm2. denote. Qed.
#[export] Hint Resolve denotes_avg denotes_largest denotes_norm2 : denote.

Lemma denotes_dist2 d x x' y y' :
  (forall t, denotes (x t) (y t)) -> (forall t, denotes (x' t) (y' t)) ->
  denotes (qdist2 d x x') (dist2 d y y').
Proof. intros same same'. unfold qdist2, dist2. denote. Qed.

Lemma denotes_coordinate row t : denotes (coordinate row t) (vec_of row t).
Proof. reflexivity. Qed.
#[export] Hint Resolve denotes_dist2 denotes_coordinate : denote.

(** * The median trick, where every distance is rational *)

Fixpoint qinsert (x : Q) (l : list Q) : list Q :=
  match l with
  | [] => [x]
  | y :: rest => if Qle_bool x y then x :: l else y :: qinsert x rest
  end.

Definition qmedian (l : list Q) : Q :=
  let ranked := fold_right qinsert [] l in
  ((nth ((length l - 1) / 2) ranked 0 + nth (length l / 2) ranked 0) / 2)%Q.

Lemma qinsert_same x l : map Q2R (qinsert x l) = insert (Q2R x) (map Q2R l).
Proof.
  induction l as [| y rest inserted]; [reflexivity |]. cbn [qinsert insert map].
  pose proof (denotes_le x y _ _ eq_refl eq_refl) as order.
  destruct (Qle_bool x y), Rle_dec; try lra; cbn [map]; congruence.
Qed.

Lemma denotes_median l : denotes (qmedian l) (median (map Q2R l)).
Proof.
  assert (ranked : sorted (map Q2R l) = map Q2R (fold_right qinsert [] l)).
  { induction l as [| x l rest]; [reflexivity |]. simpl. now rewrite qinsert_same, rest. }
  unfold qmedian, median. rewrite ranked, length_mapped, <- (denotes_Z 0), !map_nth. denote.
Qed.

(** The distance, if its square is that of a rational. *)
Definition qdistance (d : nat) (x y : list Q) : Q :=
  let square := qdist2 d (coordinate x) (coordinate y) in
  Z.sqrt (Qnum square) # Pos.sqrt (Qden square).
Definition is_distance (d : nat) (x y : list Q) : bool :=
  let root := qdistance d x y in
  Qle_bool 0 root && Qeq_bool (qsquare root) (qdist2 d (coordinate x) (coordinate y)).

Lemma denotes_distance d x y :
  is_distance d x y = true -> denotes (qdistance d x y) (distance d (vec_of x) (vec_of y)).
Proof.
  intros [sign square%Qeq_bool_eq%Qeq_eqR]%andb_prop.
  pose proof (denotes_le 0 (qdistance d x y) _ _ (denotes_Z 0) eq_refl) as root_ge0.
  rewrite sign in root_ge0. rewrite (denotes_square _ _ eq_refl) in square.
  rewrite (denotes_dist2 d _ _ (vec_of x) (vec_of y)) in square by denote.
  unfold distance. now rewrite <- square, sqrt_pow2.
Qed.

Definition rational_distances (d : nat) (copies : list (list Q)) : bool :=
  forallb (fun x => forallb (is_distance d x) copies) (nth 0 copies [] :: copies).

Definition qmedian_trick (d : nat) (copies : list (list Q)) : list Q :=
  let copy i := nth i copies (nth 0 copies []) in
  copy (qargmin (fun i => qmedian (map (qdistance d (copy i)) copies)) (length copies)).

(** Algorithm 7. *)
Theorem qmedian_trick_same d copies :
  rational_distances d copies = true ->
  vec_of (qmedian_trick d copies) =
  median_trick (distance d) (vecs_of copies 0) (map vec_of copies).
Proof.
  intros rational. unfold qmedian_trick, median_trick, vecs_of. rewrite map_nth, length_mapped.
  do 2 f_equal. apply qargmin_same. intros i. rewrite map_nth. set (x := nth i copies _).
  assert (listed : In x (nth 0 copies [] :: copies)).
  { destruct (nth_in_or_default i copies (nth 0 copies [])); [right | left]; easy. }
  unfold denotes. rewrite denotes_median, !map_map. f_equal. apply map_ext_in. intros y y_in.
  apply denotes_distance. revert y y_in. apply forallb_forall. revert listed.
  now apply (forallb_forall (fun x => forallb (is_distance d x) copies)).
Qed.
