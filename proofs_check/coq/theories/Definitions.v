(** The notions that the statements are written in. Nothing is proved here.

    Indices start at 0. In Coq x / 0 = 0, so a statement that divides by a cluster's size says
    that no cluster is empty.

<<
    \sum_(a <- l) f a      the sum over a list
    \sum_(i < n) f i       the sum over 0, ..., n - 1
    Pr pop b event         the share of all lists of b draws from pop that are in the event
    Ex pop b f             the mean of f over those lists
>> *)

From Coq Require Export Reals List.
From Coq Require Import ClassicalDedekindReals.
Export ListNotations.
Open Scope R_scope.

(** * Sums, averages and extremes *)

Fixpoint sum {A} (l : list A) (f : A -> R) : R :=
  match l with [] => 0 | a :: l => f a + sum l f end.
Notation "\sum_ ( a <- l ) F" := (sum l (fun a => F))
  (at level 41, F at level 41, a, l at level 50).
Notation "\sum_ ( i < n ) F" := (sum (seq 0 n) (fun i => F))
  (at level 41, F at level 41, i, n at level 50).

Definition size {A} (l : list A) : R := INR (length l).
Definition avg {A} (l : list A) (f : A -> R) : R := sum l f / size l.

(** The first j < k at which [f] is least. *)
Fixpoint argmin (f : nat -> R) (k : nat) : nat :=
  match k with
  | O => O
  | S j => let best := argmin f j in if Rlt_dec (f j) (f best) then j else best
  end.
Definition least (f : nat -> R) (k : nat) : R := f (argmin f k).
Definition greatest (f : nat -> R) (k : nat) : R := f (argmin (fun j => - f j) k).

(** * Probability is counting *)

(** 1 if [P] is true, and 0 if not. [sig_not_dec] is an axiom of Coq's real numbers. *)
Definition ind (P : Prop) : R := if sig_not_dec P then 1 else 0.

(** Every list of [b] draws from [pop], with replacement. *)
Fixpoint batches {A} (pop : list A) (b : nat) : list (list A) :=
  match b with
  | O => [ [] ]
  | S b => flat_map (fun a => map (cons a) (batches pop b)) pop
  end.

Definition Ex {A} (pop : list A) (b : nat) (f : list A -> R) : R :=
  (\sum_(B <- batches pop b) f B) / size pop ^ b.
Definition Pr {A} (pop : list A) (b : nat) (event : list A -> Prop) : R :=
  Ex pop b (fun B => ind (event B)).

(** Unequal chances: outcome [a] of [pop] has chance [p a], and the draws are independent. *)
Definition is_law {A} (pop : list A) (p : A -> R) : Prop :=
  (forall a, In a pop -> 0 <= p a) /\ sum pop p = 1.
Definition weight {A} (p : A -> R) (B : list A) : R := fold_right (fun a w => p a * w) 1 B.
Definition Ex_law {A} (pop : list A) (p : A -> R) (b : nat) (f : list A -> R) : R :=
  \sum_(B <- batches pop b) weight p B * f B.
Definition Pr_law {A} (pop : list A) (p : A -> R) (b : nat) (event : list A -> Prop) : R :=
  Ex_law pop p b (fun B => ind (event B)).

(** The mean of [g m], where m counts the successes in [b] independent trials of chance [p]. *)
Fixpoint Bin (p : R) (b : nat) (g : nat -> R) : R :=
  match b with
  | O => g O
  | S b => p * Bin p b (fun m => g (S m)) + (1 - p) * Bin p b g
  end.

(** * Vectors, of which only the first [d] coordinates are read *)

Definition vec := nat -> R.
Definition dot (d : nat) (x y : vec) : R := \sum_(t < d) x t * y t.
Definition norm2 (d : nat) (x : vec) : R := \sum_(t < d) x t ^ 2.
Definition norm (d : nat) (x : vec) : R := sqrt (norm2 d x).
Definition dist2 (d : nat) (x y : vec) : R := norm2 d (fun t => x t - y t).
Definition distance (d : nat) (x y : vec) : R := sqrt (dist2 d x y).
Definition total {A} (x : A -> vec) (B : list A) : vec := fun t => \sum_(a <- B) x a t.

(** * k-means *)

(** Points v_i for i < n and initial centres c0_j for j < k, in d dimensions. *)
Record problem := { n : nat; d : nat; k : nat; v : nat -> vec; c0 : nat -> vec }.

Section KMeans.
  Variable P : problem.
  Local Notation n := (n P).
  Local Notation d := (d P).
  Local Notation k := (k P).
  Local Notation v := (v P).
  Local Notation c0 := (c0 P).

  Definition rows : list nat := seq 0 n.
  (** Ties go to the lowest index. *)
  Definition nearest (c : nat -> vec) (i : nat) : nat := argmin (fun j => dist2 d (v i) (c j)) k.
  Definition members (j : nat) (B : list nat) : list nat := filter (fun i => nearest c0 i =? j) B.
  Definition cluster (j : nat) : list nat := members j rows.
  Definition mean (l : list nat) : vec := fun t => avg l (fun i => v i t).

  (** Algorithm 2 on the drawn indices [B]. A missed cluster keeps its centre. *)
  Definition minibatch (B : list nat) (j : nat) : vec :=
    match members j B with [] => c0 j | l => mean l end.
  (** Algorithm 1. *)
  Definition lloyd : nat -> vec := minibatch rows.
  (** Each centre goes the fraction [alpha j] of the way to [c j]. *)
  Definition damped (alpha : nat -> R) (c : nat -> vec) (j : nat) : vec :=
    fun t => (1 - alpha j) * c0 j t + alpha j * c j t.
  (** Algorithm 8 on the drawn indices [B]. *)
  Definition damped_minibatch (alpha : nat -> R) (B : list nat) : nat -> vec :=
    damped alpha (minibatch B).

  (** The paper's standing assumption, without which k_C is infinite. *)
  Definition no_empty_cluster : Prop := (0 < k)%nat /\ forall j, (j < k)%nat -> cluster j <> [].
  Definition meets_all (B : list nat) : Prop := forall j, (j < k)%nat -> members j B <> [].

  (** Equations (1.1), (1.4) and (2.1), and the k_C of Section 1.4. *)
  Definition cost (c : nat -> vec) : R := (\sum_(i < n) dist2 d (v i) (c (nearest c i))) / INR n.
  Definition phi : R := (\sum_(j < k) \sum_(i <- cluster j) dist2 d (v i) (lloyd j)) / INR n.
  Definition phi_of (j : nat) : R := (\sum_(i <- cluster j) dist2 d (v i) (lloyd j)) / INR n.
  Definition k_C : R := INR n / least (fun j => size (cluster j)) k.

  (** The error that Theorem 2.1 bounds. *)
  Definition W (c : nat -> vec) : R :=
    (\sum_(j < k) size (cluster j) * dist2 d (lloyd j) (c j)) / INR n.

  (** A cluster's share p_j of the points, their offsets from its mean, and its variance s_j. *)
  Definition share (j : nat) : R := size (cluster j) / INR n.
  Definition offset (j i : nat) : vec := fun t => v i t - lloyd j t.
  Definition variance (j : nat) : R := avg (cluster j) (fun i => norm2 d (offset j i)).

  (** The earlier work's parameters, (1.2). [spectral] is ‖V‖²/n. *)
  Definition eta : R := greatest (fun i => norm2 d (v i)) n.
  Definition eta_bar : R := avg rows (fun i => norm2 d (v i)).
  Definition mean_norm : R := avg rows (fun i => norm d (v i)).
  Definition is_spectral (spectral : R) : Prop :=
    let along u := avg rows (fun i => dot d (v i) u ^ 2) in
    is_lub (fun s => exists u, norm2 d u <= 1 /\ s = along u) spectral.
  Definition eta_hat (spectral : R) : R := mean_norm ^ 2 + spectral.
End KMeans.

(** * The median trick *)

Fixpoint insert (x : R) (l : list R) : list R :=
  match l with
  | [] => [x]
  | y :: rest => if Rle_dec x y then x :: l else y :: insert x rest
  end.
Definition sorted (l : list R) : list R := fold_right insert [] l.

(** The middle value, or the mean of the two middle values. *)
Definition median (l : list R) : R :=
  (nth ((length l - 1) / 2) (sorted l) 0 + nth (length l / 2) (sorted l) 0) / 2.

(** Algorithm 7 in the distance [apart]: the first copy whose median distance to all the copies is
    least. It returns [none] only if there are no copies. *)
Definition median_trick {X} (apart : X -> X -> R) (none : X) (copies : list X) : X :=
  let score i := median (map (apart (nth i copies none)) copies) in
  nth (argmin score (length copies)) copies none.
