(** Whole runs: the certificate of reference/drift.py and reference/fitting, and the damped run of
    reference/descent.py. Clusters may be empty throughout. *)

From KMeans Require Export Definitions.

Fixpoint product {A} (l : list A) (f : A -> R) : R :=
  match l with [] => 1 | a :: l => f a * product l f end.

Definition with_centers (P : problem) (c : nat -> vec) : problem :=
  {| n := n P; d := d P; k := k P; v := v P; c0 := c |}.

(** * The bound on drift *)

(** The constants of the bound. Each stake comes with its part of δ, and the floor has a part. *)
Record bets := { stakes : list (R * R); kappas : list R; floor_part : R }.

Definition fair (G : bets) : Prop :=
  (forall stake part, In (stake, part) (stakes G) -> 0 < stake /\ 0 < part) /\
  (forall kappa, In kappa (kappas G) -> 0 <= kappa <= 1) /\
  0 < floor_part G /\
  sum (stakes G) snd + floor_part G <= 1.

Section Cluster.
  (** Row i is drawn with chance [w i]. Without weights that is 1/n. *)
  Variables (P : problem) (w : nat -> R) (j : nat).

  Definition gap (i : nat) : vec := fun t => v P i t - c0 P j t.
  Definition gap2 (i : nat) : R := norm2 (d P) (gap i).
  Definition cluster_mean (f : nat -> R) : R :=
    (\sum_(i <- cluster P j) w i * f i) / sum (cluster P j) w.
  Definition mean_gap : vec := fun t => cluster_mean (fun i => gap i t).

  (** It is meant to be 0 if the cluster is empty or lies on its centre, as x / 0 makes it. *)
  Definition drift : R := norm (d P) mean_gap / sqrt (cluster_mean gap2).

  Variables (G : bets) (delta : R).

  (** The mixture over κ is large at [s], even with the squared lengths rounded [down]. Nothing is
      asked of how [s] was found. *)
  Definition is_floor (drawn : list nat) (s : R) : Prop :=
    exists down : nat -> R,
      (forall i, 0 <= down i <= gap2 i) /\
      / (floor_part G * delta)
      <= avg (kappas G) (fun kappa => product drawn (fun i => 1 - kappa + kappa * (down i / s))).

  (** Each row that is drawn but not [kept] costs ln 4. *)
  Definition drift_bound (drawn kept : list nat) (s stake part : R) : R :=
    let m := size drawn in
    norm (d P) (total gap kept) / (m * sqrt s)
    + stake * (1 / 3 + sum kept gap2 / (6 * m * s))
    + (- ln (part * delta) + (m - size kept) * ln 4) / (m * stake).

  (** [r] is the bound after some number of the draws [B], for some stake, some floor, and some
      choice of the rows to keep. All four may be chosen after seeing [B]. Kept rows that all lie
      on the centre need no floor. *)
  Definition sample_bound (B : list nat) (r : R) : Prop :=
    exists (seen : nat) (keep : nat -> bool) (s stake part : R),
      let drawn := members P j (firstn seen B) in
      let kept := filter keep drawn in
      drawn <> [] /\
      In (stake, part) (stakes G) /\
      0 < s /\
      (is_floor drawn s \/ sum kept gap2 = 0) /\
      r = drift_bound drawn kept s stake part.
End Cluster.

(** [sharp-drift-bound] Except with chance δ, every bound that a sample gives on a centre's drift
    is true: after any number of draws, and whichever rows are trimmed. *)
Definition sharp_drift_bound : Prop :=
  forall (P : problem) (w : nat -> R) (j : nat) (G : bets) (delta : R) (b : nat),
    is_law (rows P) w ->
    fair G ->
    0 < delta < 1 ->
    Pr_law (rows P) w b (fun B => exists r, sample_bound P j G delta B r /\ r < drift P w j)
    <= delta.

(** * The certificate *)

(** For centre j, [certify] reports 1, or the drift itself after an exact pass, or a bound from one
    of its rounds, at δ/k. Its rules for the sizes of the rounds, the trimming radius, stopping and
    giving up only choose among these. *)
Definition may_report (P : problem) w G (delta : R) (B : list nat) (j : nat) (r : R) : Prop :=
  r = 1 \/ r = drift P w j \/ sample_bound P j G (delta / INR (k P)) B r.

Definition may_misreport (P : problem) w G (delta : R) (B : list nat) : Prop :=
  exists j, (j < k P)%nat /\ exists r, may_report P w G delta B j r /\ r < drift P w j.

(** [sharp-certify] Except with chance δ, all that [certify] may report from b draws is true, for
    every centre. So the centres that it certifies have drift within the tolerance. *)
Definition sharp_certify : Prop :=
  forall (P : problem) (w : nat -> R) (G : bets) (delta : R) (b : nat),
    (0 < k P)%nat ->
    is_law (rows P) w ->
    fair G ->
    0 < delta < 1 ->
    Pr_law (rows P) w b (may_misreport P w G delta) <= delta.

(** [sharp-certified-fit] Each attempt draws up to b fresh rows, and attempt i = 0, 1, ... gets
    δ/((i + 1)(i + 2)). Except with chance δ no attempt misreports, however its centres depend on
    the draws of the attempts before it. The steps' own draws are independent of all these, and
    are part of the choice of [centers]. *)
Definition sharp_certified_fit : Prop :=
  forall (P : problem) (w : nat -> R) (G : bets) (delta : R)
         (centers : list (list nat) -> nat -> vec) (attempts b : nat),
    (0 < k P)%nat ->
    is_law (rows P) w ->
    fair G ->
    0 < delta < 1 ->
    Pr_law (batches (rows P) b) (weight w) attempts (fun Bs =>
      exists i, (i < attempts)%nat /\
        may_misreport (with_centers P (centers (firstn i Bs))) w G
          (delta / ((INR i + 1) * (INR i + 2))) (nth i Bs []))
    <= delta.

(** * The damped run *)

(** Algorithm 8 with α_j = m_j/(m_j + τ). *)
Definition cautious_step (P : problem) (tau : R) (B : list nat) : nat -> vec :=
  damped_minibatch P (fun j => size (members P j B) / (size (members P j B) + tau)) B.

(** g_j, the cost saved by moving centre j to the mean of its cluster. *)
Definition gain (P : problem) (j : nat) : R := share P j * dist2 (d P) (lloyd P j) (c0 P j).

(** [sharp-descent-law] On average the step saves a part of each cluster's gain, and loses at most
    φ/4τ to noise. An empty cluster's term is 0, as its gain is. *)
Definition sharp_descent_law : Prop :=
  forall (P : problem) (tau : R) (b : nat),
    (0 < n P)%nat ->
    (0 < k P)%nat ->
    1 <= tau ->
    Ex (rows P) b (fun B => cost P (cautious_step P tau B))
    <= cost P (c0 P)
       - \sum_(j < k P) gain P j * Rmax 0 (1 - tau / ((INR b + 1) * share P j))
       + phi P / (4 * tau).

(** G, the gain of the clusters that hold at least the share p. *)
Definition large_gain (P : problem) (p : R) : R := \sum_(j < k P) ind (p <= share P j) * gain P j.

(** G > εL before each step of the run from [c] whose batches are [Bs]. *)
Fixpoint stays_unsettled (P : problem) (eps p : R) (c : nat -> vec) (Bs : list (list nat)) : Prop :=
  match Bs with
  | [] => True
  | B :: later =>
      large_gain (with_centers P c) p > eps * cost P c /\
      stays_unsettled P eps p (cautious_step (with_centers P c) (/ eps) B) later
  end.

(** [sharp-many-steps] With τ = 1/ε and b ≥ 2/(εp), the chance that G > εL at each of the first
    T iterates falls geometrically. [least_cost] is any positive lower bound on the cost. *)
Definition sharp_many_steps : Prop :=
  forall (P : problem) (eps p least_cost : R) (b T : nat),
    (0 < n P)%nat ->
    (0 < k P)%nat ->
    0 < eps <= 1 ->
    0 < p ->
    2 / (eps * p) <= INR b ->
    0 < least_cost ->
    (forall c, least_cost <= cost P c) ->
    Pr (batches (rows P) b) T (stays_unsettled P eps p (c0 P))
    <= cost P (c0 P) / least_cost * (1 - eps / 4) ^ T.
