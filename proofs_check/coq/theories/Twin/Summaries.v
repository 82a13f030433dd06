(** The summaries of the clusters that the bounds start from. [summarised] says that they are true.

    All is exact but the top eigenvalue, which is irrational. For that a suggested upper bound λ is
    checked, by writing λI − Σ as a sum of squares ([semidefinite_sound]). *)

From Coq Require Import Qreals Lra Lia Bool.
From KMeans Require Import Library.RealFacts Library.Sums Library.Vectors.
From KMeans Require Import Twin.Facts Twin.Rationals Twin.Steps.

(** * Semidefinite matrices *)

Definition form (dim : nat) (M : nat -> nat -> R) (z : vec) : R :=
  \sum_(t < dim) \sum_(u < dim) M t u * (z t * z u).

Lemma form_sub dim M M' z : form dim (fun t u => M t u - M' t u) z = form dim M z - form dim M' z.
Proof.
  unfold form. rewrite <- sum_sub. apply sum_ext. intros t _.
  rewrite <- sum_sub. apply sum_ext. intros u _. ring.
Qed.

Lemma form_square dim w x z : form dim (fun t u => w * (x t * x u)) z = w * dot dim x z ^ 2.
Proof.
  replace (w * _) with (dot dim x z * (w * dot dim x z)) by ring. unfold form, dot.
  rewrite <- sum_scale_r. apply sum_ext. intros t _.
  rewrite <- !sum_scale. apply sum_ext. intros u _. ring.
Qed.

Lemma form_diagonal dim w z : form dim (fun t u => if t =? u then w else 0) z = w * norm2 dim z.
Proof.
  unfold form, norm2. rewrite <- sum_scale. apply sum_ext. intros t t_lt%in_range.
  rewrite <- (sum_single dim t (fun u => w * z u ^ 2)) by assumption.
  apply sum_ext. intros u _. destruct (Nat.eqb_spec t u) as [-> | _]; ring.
Qed.

Lemma form_covariance {A} dim (pop : list A) (x : A -> vec) z :
  form dim (fun t u => avg pop (fun a => x a t * x a u)) z = avg pop (fun a => dot dim (x a) z ^ 2).
Proof.
  rewrite (avg_ext pop _ (fun a => form dim (fun t u => 1 * (x a t * x a u)) z)).
  - unfold form. rewrite avg_sum. apply sum_ext. intros t _. rewrite avg_sum. apply sum_ext.
    intros u _. rewrite Rmult_comm, <- avg_scale. apply avg_ext. intros a _. ring.
  - intros a _. rewrite form_square. ring.
Qed.

(** Gaussian elimination takes out a square at each pivot, and must leave nothing. *)
Fixpoint semidefinite (dim : nat) (M : nat -> nat -> Q) (pivots : list nat) : bool :=
  match pivots with
  | [] => forallb (fun t => forallb (fun u => Qeq_bool (M t u) 0) (seq 0 dim)) (seq 0 dim)
  | s :: later =>
      let w := (/ M s s)%Q in
      let rest t u := Qred (M t u - w * (M s t * M s u)) in
      Qle_bool 0 w && semidefinite dim (memo dim (fun t => memo dim (rest t))) later
  end.

Lemma semidefinite_sound dim pivots z M M' :
  (forall t u, denotes (M t u) (M' t u)) -> semidefinite dim M pivots = true -> 0 <= form dim M' z.
Proof.
  revert M M'. induction pivots as [| s later rest]; intros M M' same; cbn [semidefinite].
  - rewrite forallb_forall. intros zero. apply sum_ge0. intros t t_in%zero. apply sum_ge0.
    rewrite forallb_forall in t_in. intros u u_in%t_in%Qeq_bool_eq%Qeq_eqR.
    rewrite same, (denotes_Z 0) in u_in. rewrite u_in. lra.
  - intros [sign others]%andb_prop.
    apply (rest _ (fun t u => M' t u - / M' s s * (M' s t * M' s u))) in others.
    + pose proof (denotes_le 0 (/ M s s) 0 (/ M' s s) ltac:(denote) ltac:(denote)) as w_ge0.
      rewrite sign in w_ge0. rewrite form_sub, (form_square dim _ (M' s)) in others.
      pose proof (Rmult_le_pos _ _ w_ge0 (pow2_ge_0 (dot dim (M' s) z))) as square. lra.
    + intros t u. rewrite !memo_same. denote.
Qed.

(** * Summaries *)

Lemma le_largest l f j : In j l -> f j <= largest l f.
Proof.
  induction l as [| i l later]; [easy |]. intros [-> | j_in%later]; simpl; [apply Rmax_l |].
  eapply Rle_trans; [exact j_in | apply Rmax_r].
Qed.

Record moments := {
  m_fraction : Q; m_spread : Q; m_square_variance : Q; m_frobenius2 : Q; m_top : Q; m_radius2 : Q
}.

Definition summary_of (m : moments) : summary :=
  {| fraction := Q2R (m_fraction m); spread := Q2R (m_spread m);
     square_variance := Q2R (m_square_variance m); frobenius2 := Q2R (m_frobenius2 m);
     top_variance := Q2R (m_top m); radius := sqrt (Q2R (m_radius2 m)) |}.

Section Summaries.
  Variables (D : sample) (eps : Q) (tops : list Q).
  Local Notation P := (problem_of D).

  Definition qoccupied : list nat := filter (fun j => 0 <? length (qcluster D j)) (seq 0 (k P)).
  Definition qscaled (j : nat) : nat -> nat -> Q :=
    let x := qoffset D j in memo (n P) (fun i => memo (d P) (fun t => Qred (x i t / eps))).

  Definition moments_of (j : nat) : moments :=
    let pop := qcluster D j in
    let x := qscaled j in
    {| m_fraction := Qred (qnat (length pop) / qnat (n P)); m_spread := qspread D pop x;
       m_square_variance := qsquare_variance D pop x; m_frobenius2 := qfrobenius2 D pop x;
       m_top := coordinate tops j; m_radius2 := qradius2 D pop x |}.

  Definition top_is_bound (j : nat) : bool :=
    let top := coordinate tops j in
    let covariance := qcovariance (qcluster D j) (qscaled j) in
    let gap t u := ((if t =? u then top else 0) - covariance t u)%Q in
    Qle_bool 0 top && semidefinite (d P) gap (seq 0 (d P)).

  Definition summaries_hold : bool :=
    (0 <? n P) && (0 <? k P) && negb (Qle_bool eps 0) && forallb top_is_bound qoccupied.

  Lemma qoccupied_same : qoccupied = occupied P.
  Proof. apply filter_ext. intros j. now rewrite qcluster_same. Qed.

  Lemma denotes_scaled j i t : denotes (qscaled j i t) (scaled_offset P (Q2R eps) j i t).
  Proof.
    unfold qscaled, scaled_offset. rewrite !memo_same. pose proof (denotes_offset D) as same.
    denote.
  Qed.
  #[local] Hint Resolve denotes_scaled : denote.

  Lemma top_is_bound_sound j z :
    top_is_bound j = true -> norm2 (d P) z <= 1 ->
    avg (cluster P j) (fun i => dot (d P) (scaled_offset P (Q2R eps) j i) z ^ 2) <= vec_of tops j.
  Proof.
    intros [sign gap]%andb_prop short. set (x := scaled_offset P (Q2R eps) j).
    pose proof (denotes_le 0 _ 0 _ (denotes_Z 0) (denotes_coordinate tops j)) as top_ge0.
    rewrite sign in top_ge0.
    apply (semidefinite_sound _ _ z _ (fun t u =>
      (if t =? u then vec_of tops j else 0) - avg (cluster P j) (fun i => x i t * x i u))) in gap.
    - rewrite form_sub, form_diagonal, form_covariance in gap. nra.
    - intros t u. unfold qcovariance, x. rewrite qcluster_same. destruct (t =? u); denote.
  Qed.

  Lemma moments_bound j :
    top_is_bound j = true ->
    bounded_by (cluster P j) (d P) (scaled_offset P (Q2R eps) j) (summary_of (moments_of j)).
  Proof.
    assert (exactly : forall q x, denotes q x -> x <= Q2R q) by (intros q x <-; lra).
    intros top. unfold moments_of. rewrite qcluster_same. repeat split.
    - apply exactly. cbn [m_spread]. unfold qspread. denote.
    - apply exactly. cbn [m_square_variance]. unfold qsquare_variance, qspread. denote.
    - apply exactly. cbn [m_frobenius2]. unfold qfrobenius2, qcovariance. denote.
    - intros z. now apply top_is_bound_sound.
    - intros i i_in. apply sqrt_le_1_alt. cbn [m_radius2]. unfold qradius2.
      set (length2 i := norm2 (d P) (scaled_offset P (Q2R eps) j i)).
      rewrite (denotes_largest _ _ length2) by (unfold length2; denote).
      now apply (le_largest _ length2).
  Qed.

  Theorem summarised :
    summaries_hold = true -> summarises P (Q2R eps) (fun j => summary_of (moments_of j)).
  Proof.
    unfold summaries_hold. rewrite !andb_true_iff, !Nat.ltb_lt, negb_true_iff, forallb_forall.
    rewrite qoccupied_same. intros [[[n_pos k_pos] sign] all_tops].
    pose proof (denotes_le eps 0 _ _ eq_refl (denotes_Z 0)) as eps_pos. rewrite sign in eps_pos.
    do 3 (split; [assumption |]). intros j j_in. split; [| now apply moments_bound, all_tops].
    apply denotes_red, denotes_div; [rewrite qcluster_same |]; denote.
  Qed.
End Summaries.
