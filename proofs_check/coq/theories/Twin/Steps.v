(** The k-means of Definitions.v over Q. The main theorem, [denotes_amount], says that [compute]
    gives every label, centre, cost, parameter and moment exactly as the definitions do. *)

From KMeans Require Import Twin.Facts Twin.Rationals.

Definition entry (table : list (list Q)) (i : nat) : nat -> Q := coordinate (nth i table []).

Lemma denotes_entry table i t : denotes (entry table i t) (vecs_of table i t).
Proof. reflexivity. Qed.
#[export] Hint Resolve denotes_entry : denote.

Section Twin.
  Variable D : sample.
  Local Notation P := (problem_of D).
  Local Notation point := (entry (points D)).
  Local Notation center := (entry (centers D)).

  Definition qnearest (c : nat -> nat -> Q) (i : nat) : nat :=
    qargmin (fun j => qdist2 (d P) (point i) (c j)) (k P).
  Definition qmembers (j : nat) (B : list nat) : list nat :=
    filter (fun i => qnearest center i =? j) B.
  Definition qcluster (j : nat) : list nat := qmembers j (rows P).

  Definition qminibatch (B : list nat) (j : nat) : nat -> Q :=
    match qmembers j B with
    | [] => center j
    | l => memo (d P) (fun t => qavg l (fun i => point i t))
    end.
  Definition qoffset (j : nat) : nat -> nat -> Q :=
    let mean := qminibatch (rows P) j in fun i t => (point i t - mean t)%Q.

  Definition qscatter (j : nat) : Q :=
    let mean := qminibatch (rows P) j in qsum (qcluster j) (fun i => qdist2 (d P) (point i) mean).
  Definition qphi : Q := (qsum (seq 0 (k P)) qscatter / qnat (n P))%Q.
  Definition qk_C : Q :=
    let size j := qnat (length (qcluster j)) in (qnat (n P) / size (qargmin size (k P)))%Q.

  (** The moments of the vectors [x i], for i in [pop]. *)
  Definition qspread (pop : list nat) (x : nat -> nat -> Q) : Q :=
    qavg pop (fun i => qnorm2 (d P) (x i)).
  Definition qsquare_variance (pop : list nat) (x : nat -> nat -> Q) : Q :=
    let s := qspread pop x in qavg pop (fun i => qsquare (qnorm2 (d P) (x i) - s)).
  Definition qcovariance (pop : list nat) (x : nat -> nat -> Q) (t u : nat) : Q :=
    qavg pop (fun i => x i t * x i u)%Q.
  Definition qfrobenius2 (pop : list nat) (x : nat -> nat -> Q) : Q :=
    qsum (seq 0 (d P)) (fun t => qsum (seq 0 (d P)) (fun u => qsquare (qcovariance pop x t u))).
  Definition qradius2 (pop : list nat) (x : nat -> nat -> Q) : Q :=
    qlargest pop (fun i => qnorm2 (d P) (x i)).

  Definition compute (q : quantity) : Q :=
    let length2 i := qnorm2 (d P) (point i) in
    match q with
    | Label i => qnat (qnearest center i)
    | Lloyd j t => qminibatch (rows P) j t
    | Minibatch B j t => qminibatch B j t
    | Damped alpha B j t =>
        (1 - coordinate alpha j) * center j t + coordinate alpha j * qminibatch B j t
    | Cost others =>
        let c := entry others in
        qsum (rows P) (fun i => qdist2 (d P) (point i) (c (qnearest c i))) / qnat (n P)
    | Phi => qphi
    | PhiOf j => qscatter j / qnat (n P)
    | KC => qk_C
    | Eta => length2 (qargmin (fun i => - length2 i) (n P))
    | EtaBar => qavg (rows P) length2
    | Variance j => qspread (qcluster j) (qoffset j)
    | SquareVariance j => qsquare_variance (qcluster j) (qoffset j)
    | Frobenius2 j => qfrobenius2 (qcluster j) (qoffset j)
    | Radius2 j => qradius2 (qcluster j) (qoffset j)
    end%Q.

  Lemma denotes_point i t : denotes (point i t) (v P i t).
  Proof. reflexivity. Qed.

  Lemma denotes_center j t : denotes (center j t) (c0 P j t).
  Proof. reflexivity. Qed.
  #[local] Hint Resolve denotes_point denotes_center : denote.

  Lemma qnearest_same c c' i :
    (forall j t, denotes (c j t) (c' j t)) -> qnearest c i = nearest P c' i.
  Proof. intros same. apply qargmin_same. denote. Qed.

  Lemma qmembers_same j B : qmembers j B = members P j B.
  Proof. apply filter_ext. intros i. f_equal. apply qnearest_same. denote. Qed.

  Lemma qcluster_same j : qcluster j = cluster P j.
  Proof. apply qmembers_same. Qed.

  Lemma denotes_minibatch B j t : denotes (qminibatch B j t) (minibatch P B j t).
  Proof.
    unfold qminibatch, minibatch, mean. rewrite qmembers_same.
    destruct (members P j B); rewrite ?memo_same; denote.
  Qed.
  #[local] Hint Resolve denotes_minibatch : denote.

  Lemma denotes_offset j i t : denotes (qoffset j i t) (offset P j i t).
  Proof. unfold qoffset, offset, lloyd. denote. Qed.

  Lemma denotes_scatter j :
    denotes (qscatter j) (\sum_(i <- cluster P j) dist2 (d P) (v P i) (lloyd P j)).
  Proof. unfold qscatter, lloyd. rewrite qcluster_same. denote. Qed.
  #[local] Hint Resolve denotes_offset denotes_scatter : denote.

  Lemma denotes_phi : denotes qphi (phi P).
  Proof. unfold qphi, phi. denote. Qed.

  Lemma denotes_k_C : denotes qk_C (k_C P).
  Proof.
    unfold qk_C, k_C, least. rewrite (qargmin_same _ (fun j => size (cluster P j))).
    - rewrite qcluster_same. denote.
    - intros j. rewrite qcluster_same. denote.
  Qed.

  Lemma denotes_cost others : denotes (compute (Cost others)) (cost P (vecs_of others)).
  Proof.
    apply denotes_div; [apply denotes_sum | denote]. intros i.
    rewrite (qnearest_same _ (vecs_of others)); denote.
  Qed.

  Theorem denotes_amount q : denotes (compute q) (amount P q).
  Proof.
    destruct q; try apply denotes_cost; cbn [compute amount]; rewrite ?qcluster_same.
    - rewrite (qnearest_same _ (c0 P)); denote.
    - apply denotes_minibatch.
    - apply denotes_minibatch.
    - unfold damped_minibatch, damped. denote.
    - apply denotes_phi.
    - unfold phi_of. denote.
    - apply denotes_k_C.
    - unfold eta, greatest. rewrite (qargmin_same _ (fun i => - norm2 (d P) (v P i))); denote.
    - unfold eta_bar. denote.
    - unfold qspread, variance. denote.
    - unfold qsquare_variance, qspread, variance. denote.
    - unfold qfrobenius2, qcovariance. denote.
    - unfold qradius2. denote.
  Qed.
End Twin.
