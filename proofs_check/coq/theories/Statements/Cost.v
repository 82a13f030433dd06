(** The k-means cost: Lemmas A.1 and A.2, Appendix B, and the damped step of Appendix C. *)

From KMeans Require Import Definitions.

(** * Identities and local optimality *)

(** [eq-3.40] A set's squared distances to any point add up to those to its mean, plus its size
    times the squared distance between the two. So the initial cost is φ plus the W of the initial
    centres. *)
Definition eq_3_40 : Prop :=
  (forall P C x,
   C <> [] ->
   \sum_(i <- C) dist2 (d P) (v P i) x
   = \sum_(i <- C) dist2 (d P) (v P i) (mean P C) + size C * dist2 (d P) (mean P C) x) /\
  (forall P,
   no_empty_cluster P ->
   cost P (c0 P) = phi P + W P (c0 P)).

(** A partition gives each row a label below k. *)
Definition part (P : problem) (label : nat -> nat) (j : nat) : list nat :=
  filter (fun i => label i =? j) (rows P).
Definition partition_cost (P : problem) (label : nat -> nat) (c : nat -> vec) : R :=
  \sum_(j < k P) \sum_(i <- part P label j) dist2 (d P) (v P i) (c j).

(** [lem-a.1] For given centres, the nearest-centre partition has the least cost. For a given
    partition with no empty part, its means have the least cost. *)
Definition lem_a_1 : Prop :=
  forall P label c,
  (forall i, (label i < k P)%nat) ->
  partition_cost P (nearest P c) c <= partition_cost P label c /\
  ((forall j, (j < k P)%nat -> part P label j <> []) ->
   partition_cost P label (fun j => mean P (part P label j)) <= partition_cost P label c).

(** [lem-a.2] φ is η̄ less the size-weighted mean of the squared norms of the cluster means. *)
Definition lem_a_2 : Prop :=
  forall P,
  no_empty_cluster P ->
  phi P = eta_bar P - (\sum_(j < k P) size (cluster P j) * norm2 (d P) (lloyd P j)) / INR (n P).

(** * The mini-batch step *)

(** [lem-b.2] Any centres cost at most φ + W. *)
Definition lem_b_2 : Prop :=
  forall P c,
  no_empty_cluster P ->
  cost P c <= phi P + W P c.

(** [cor-b.1] With chance at least 1 − δ, a batch of the printed size meets every cluster and the
    centres of Algorithm 2 cost at most (1 + ε)φ, which is at most (1 + ε) times the initial cost.
    φ may be 0. *)
Definition cor_b_1 : Prop :=
  forall P b epsilon delta,
  no_empty_cluster P ->
  0 < epsilon ->
  0 < delta < 1 ->
  INR b >= k_C P * Rmax (4 / (epsilon * delta)) (8 * ln (INR (k P) / delta)) ->
  Pr (rows P) b (fun B => meets_all P B /\ cost P (minibatch P B) <= (1 + epsilon) * phi P)
  >= 1 - delta /\
  (1 + epsilon) * phi P <= (1 + epsilon) * cost P (c0 P).

(** * The damped step, as printed

    These four are read in the authors' favour: φ and each α_j are positive, and a batch that
    misses a cluster counts as a success. *)

Definition damped_size (P : problem) (epsilon : R) : R :=
  k_C P * Rmax (40 / epsilon) (8 * ln (20 * INR (k P))).

(** [cor-c.1] With chance 9/10, Algorithm 8 costs at most (1 − α_min + α_max √(1 + ε))² φ. *)
Definition cor_c_1 : Prop :=
  forall P alpha b epsilon,
  let bound := (1 - least alpha (k P) + greatest alpha (k P) * sqrt (1 + epsilon)) ^ 2 * phi P in
  no_empty_cluster P ->
  0 < phi P ->
  (forall j, (j < k P)%nat -> 0 < alpha j <= 1) ->
  0 < epsilon ->
  INR b >= damped_size P epsilon ->
  Pr (rows P) b (fun B => meets_all P B -> cost P (damped_minibatch P alpha B) <= bound) >= 9 / 10.

(** [eq-c.2] With one α for all centres, Algorithm 8 costs at most (1 + ε)φ with chance 9/10. *)
Definition eq_c_2 : Prop :=
  forall P alpha b epsilon,
  no_empty_cluster P ->
  0 < phi P ->
  0 < alpha <= 1 ->
  0 < epsilon ->
  INR b >= damped_size P epsilon ->
  Pr (rows P) b (fun B =>
    meets_all P B -> cost P (damped_minibatch P (fun _ => alpha) B) <= (1 + epsilon) * phi P)
  >= 9 / 10.

(** [lem-c.2] The root of the cost, after damping toward any centres, is at most
    (1 − α_min) √φ + α_max √(φ + W). *)
Definition lem_c_2 : Prop :=
  forall P alpha c,
  no_empty_cluster P ->
  0 < phi P ->
  (forall j, (j < k P)%nat -> 0 < alpha j <= 1) ->
  sqrt (cost P (damped P alpha c))
  <= (1 - least alpha (k P)) * sqrt (phi P) + greatest alpha (k P) * sqrt (phi P + W P c).

(** [eq-c.11] The mean squared distance from the points to their old centres is φ. *)
Definition eq_c_11 : Prop :=
  forall P,
  no_empty_cluster P ->
  0 < phi P ->
  (\sum_(j < k P) \sum_(i <- cluster P j) dist2 (d P) (v P i) (c0 P j)) / INR (n P) = phi P.

(** * The damped step, corrected *)

(** Two bounds on the damped cost, when W is at most [error]. The first bounds its root. *)
Definition root_bound (P : problem) (alpha : nat -> R) (error : R) : R :=
  (1 - least alpha (k P)) * sqrt (cost P (c0 P)) + greatest alpha (k P) * sqrt (phi P + error).
Definition convex_bound (P : problem) (alpha : nat -> R) (error : R) : R :=
  phi P + (1 - least alpha (k P)) * (cost P (c0 P) - phi P) + greatest alpha (k P) * error.

(** [lem-c.2-corrected] After damping toward any centres, the root of the cost is at most
    (1 − α_min) √L₀ + α_max √(φ + W), where L₀ is the initial cost. The cost is also at most
    φ + (1 − α_min)(L₀ − φ) + α_max W. *)
Definition lem_c_2_corrected : Prop :=
  forall P alpha c,
  no_empty_cluster P ->
  (forall j, (j < k P)%nat -> 0 <= alpha j <= 1) ->
  sqrt (cost P (damped P alpha c)) <= root_bound P alpha (W P c) /\
  cost P (damped P alpha c) <= convex_bound P alpha (W P c).

(** [cor-c.1-corrected] With chance 9/10, a batch of the printed size meets every cluster and
    Algorithm 8 meets both bounds, with εφ for W. The second is at most (1 + ε) L₀. *)
Definition cor_c_1_corrected : Prop :=
  forall P alpha b epsilon,
  no_empty_cluster P ->
  (forall j, (j < k P)%nat -> 0 <= alpha j <= 1) ->
  0 < epsilon ->
  INR b >= damped_size P epsilon ->
  Pr (rows P) b (fun B =>
    meets_all P B /\
    cost P (damped_minibatch P alpha B) <= root_bound P alpha (epsilon * phi P) ^ 2 /\
    cost P (damped_minibatch P alpha B) <= convex_bound P alpha (epsilon * phi P)) >= 9 / 10 /\
  convex_bound P alpha (epsilon * phi P) <= (1 + epsilon) * cost P (c0 P).
