(** The joint method, which estimates the means of a whole group of clusters with each vector shot.

<<
    p_j, q_j      cluster j's share of the rows, and the upper end of a bracket on it
    G, m          a group of clusters, and their number
    r             a bound on the error before a round, which the round shrinks to 9r/16
    w_j, s        the weight of cluster j's block, and the unit in which a round works
>> *)

From Coq Require Export Permutation.
From KMeans Require Import Definitions Statements.Bounds Statements.Quantum Statements.Walk.

(** The error that is to be at most ε, with the bound that it needs: on each φ_j, or on φ. *)
Inductive target := EachCentre (bound : nat -> R) | WeightedError (bound : R).

(** * Blocks *)

(** The vectors x_j of a group, end to end, with [dim] coordinates each. *)
Fixpoint stack (dim : nat) (G : list nat) (x : nat -> vec) (t : nat) : R :=
  match G with
  | [] => 0
  | j :: G => if t <? dim then x j t else stack dim G x (t - dim)
  end.

(** Cluster j's part of such a vector. It is 0 if j is not in the group. *)
Fixpoint block (dim : nat) (G : list nat) (z : vec) (j a : nat) : R :=
  match G with
  | [] => 0
  | i :: G => if i =? j then z a else block dim G (fun t => z (dim + t)%nat) j a
  end.

(** * The numbers of a round *)

Definition reach (epsilon : R) (t : nat) : R := (16 / 9) ^ t * epsilon.

Section Numbers.
  Variables (dim : nat) (goal : target) (q : nat -> R) (G : list nat).

  (** K, which is at most k_C. *)
  Definition rarity : R := largest G (fun j => 1 / q j).

  Definition block_weight (j : nat) : R :=
    match goal with EachCentre _ => 1 / q j | WeightedError _ => 1 / sqrt (q j) end.

  Definition round_unit (r : R) : R :=
    match goal with
    | EachCentre bound => sqrt (size G * largest G (fun j => bound j / q j ^ 2 + r ^ 2 / q j))
    | WeightedError bound => sqrt (rarity * (bound + r ^ 2))
    end.

  (** The R of the round's shots. *)
  Definition round_radius (r : R) : R :=
    match goal with
    | EachCentre _ => sqrt (size G) * r / round_unit r
    | WeightedError _ => r / round_unit r
    end.

  (** The N of the round's shots. *)
  Definition round_steps (r : R) : nat := vector_steps (length G * dim) (round_radius r).

  Definition group_spread : R :=
    match goal with
    | EachCentre bound => largest G (fun j => bound j / q j ^ 2)
    | WeightedError bound => rarity * bound
    end.

  (** A bound on N, if K is at least the group's. With the group's own K, it is in turn at most
      100π (A/r + B) + 1. *)
  Definition steps_bound (K r : R) : R :=
    100 * PI * sqrt (size G * INR dim * (group_spread / r ^ 2 + K)) + 1.
  Definition cost_A : R := sqrt (size G * INR dim * group_spread).
  Definition cost_B : R := sqrt (size G * INR dim * rarity).
End Numbers.

(** * The algorithm *)

(** The last two fields may depend on the q_j. A cluster that was found empty has q_j = 0. *)
Record joint_plan := {
  share_searches : nat;        (* the most rounds that a bracket may take *)
  share_shots : nat -> nat;
  joint_rounds : nat;          (* T *)
  joint_shots : nat -> nat;    (* by round *)
  grid_points : nat -> nat;    (* M, by the number of axes *)
  target_for : (nat -> R) -> target;
  groups_for : (nat -> R) -> list (list nat)
}.

Section Joint.
  Variables (P : problem) (plan : joint_plan) (epsilon : R).

  Definition upper_end (found : option (R * R)) : R :=
    match found with None => 0 | Some (_, high) => high end.

  Definition find_shares : experiment (nat -> R) :=
    run found :=
      for_each (k P) (fun j => find_share P (share_shots plan) j (share_searches plan)) in
    surely (fun j => upper_end (nth j found None)).

  (** Round t for the group G, from the guesses g. Every shot runs over all the rows. *)
  Definition joint_round (q : nat -> R) G t (g : nat -> vec) : experiment (nat -> vec) :=
    let goal := target_for plan q in
    let w := block_weight goal q in
    let s := round_unit goal q G (reach epsilon t) in
    let radius := round_radius goal q G (reach epsilon t) in
    let axes := (length G * d P)%nat in
    let M := grid_points plan axes in
    let x i := stack (d P) G (fun j a => w j / s * (belongs P j i * (v P i a - g j a))) in
    let amplitude := vector_shot (rows P) (fun _ => / INR (n P)) axes M x radius in
    run readings := Ex_law (grid M axes) (born (grid M axes) amplitude) (joint_shots plan t) in
    let z axis := median (map (vector_reading axes M radius axis) readings) in
    surely (fun j a => g j a + s * block (d P) G z j a / (w j * q j)).

  Fixpoint each_group q (groups : list (list nat)) (g : nat -> vec) : experiment (nat -> vec) :=
    match groups with
    | [] => surely g
    | G :: rest =>
        run g' := count_down (joint_round q G) (joint_rounds plan) g in each_group q rest g'
    end.

  (** The result is the q_j and the new centres. The first guesses are the old centres. *)
  Definition joint_step : experiment ((nat -> R) * (nat -> vec)) :=
    run q := find_shares in
    run centres := each_group q (groups_for plan q) (c0 P) in
    surely (q, centres).

  (** What the brackets give, unless one of them fails. *)
  Definition near_shares (q : nat -> R) : Prop :=
    forall j, (j < k P)%nat -> 15 / 16 * q j <= share P j <= q j /\ q j <= 1.

  (** The bound is true, and the weighted error takes all the clusters as one group. *)
  Definition suits (goal : target) (groups : list (list nat)) : Prop :=
    match goal with
    | EachCentre bound => forall j, In j (occupied P) -> phi_of P j <= bound j
    | WeightedError bound => phi P <= bound /\ length groups = 1%nat
    end.

  Definition meets (goal : target) (c : nat -> vec) : Prop :=
    match goal with
    | EachCentre _ => forall j, (j < k P)%nat -> distance (d P) (lloyd P j) (c j) <= epsilon
    | WeightedError _ => W P c <= epsilon ^ 2
    end.
End Joint.

(** The groups are runs of the list [order], and none is empty. *)
Definition cuts (order : list nat) (groups : list (list nat)) : Prop :=
  concat groups = order /\ ~ In [] groups.

(** At most [count] runs, each twice as wide as the one before. *)
Fixpoint doubling (count width : nat) (order : list nat) : list (list nat) :=
  match count, order with
  | O, _ | _, [] => []
  | S count, _ => firstn width order :: doubling count (2 * width) (skipn width order)
  end.

(** Γ, and the cut at ranks 1, 2, 4, ... *)
Definition levels (P : problem) : nat := (Nat.log2 (k P) + 1)%nat.
Definition doubled (P : problem) (order : list nat) := doubling (levels P) 1 order.

(** * The count *)

Section Count.
  Variables (P : problem) (epsilon delta : R) (shots : nat -> nat) (T : nat).

  (** The mean queries of rounds 1, ..., T, if a shot from the error r takes N = [steps r] steps. An
      attempt makes 2N + 2k queries, and is accepted with chance at least 0.95 · 0.983². *)
  Definition queries (steps : R -> R) : R :=
    (\sum_(t <- seq 1 T) (2 * steps (reach epsilon t) + 2 * INR (k P)) * INR (shots t))
    / (0.95 * 0.983 ^ 2).

  Definition group_queries goal q (G : list nat) : R :=
    queries (fun r => INR (round_steps (d P) goal q G r)).

  (** What quantum/joint_plan.py minimises over the cuts. *)
  Definition planned_queries goal q (groups : list (list nat)) : R :=
    \sum_(G <- groups) queries (steps_bound (d P) goal q G (rarity q (concat groups))).

  Definition closed_count (A B groups : R) : R :=
    A / epsilon * (3970 * ln (INR (k P) * INR (d P) / delta) + 10800)
    + (685 * B + 2.2 * (INR (k P) + 1) * groups) * \sum_(t <- seq 1 T) INR (shots t).

  (** Round t takes no more shots than the chance δ/(2^(t+1) kd) needs. *)
  Definition frugal_rounds : Prop :=
    forall t, (1 <= t <= T)%nat ->
    frugal (1 / 5) (shots t) (delta / (INR (k P) * INR (d P)) / 2 ^ (t + 1)).
End Count.

(** k_C, over the clusters that are not empty. *)
Definition occupied_k_C (P : problem) : R := largest (occupied P) (fun j => 1 / share P j).

(** [sharp-joint-step] With chance at least 1 - 3δ/4, the joint method brackets every share, leaves
    the centres of empty clusters where they were, and errs by at most ε. For the error of each
    centre it needs a bound on each φ_j, and any partition into groups will do. For the weighted
    error it needs a bound on φ, and takes one group.

    If round t takes no more shots than δ/(2^(t+1) kd) needs, a group in which no round misses makes
    on average at most (A/ε) (3970 ln(kd/δ) + 10800) queries, and 685 B + 2.2 (k + 1) more for each
    shot. B does not depend on ε, and the shots grow only like log²(1/ε), so the rate is Σ A/ε.

    For the weighted error, A ≤ √(k k_C d φ). For each centre, let φ be the sum of the bounds, sort
    the clusters by φ_j/q_j², and let Γ = ⌊log₂ k⌋ + 1. The cut at ranks 1, 2, 4, ... has
    Σ A ≤ k_C √(2Γdφ). Its count holds for any cut that is planned to cost no more, and so for the
    cheapest. Up to logarithms, the two rates are thus √(k k_C d φ)/ε and k_C √(dφ)/ε.

    Not covered: measuring a bound on φ_j or φ when none is given, which may use the other δ/4;
    shares found in another way than by brackets; rounding the data to a grid; the brackets' own
    queries; and the queries after a round has missed. That an attempt makes 2N + 2k queries is
    taken as given, since no gate is modelled. *)
Definition sharp_joint_step : Prop :=
  (forall P plan epsilon delta,
   let T := joint_rounds plan in
   (0 < n P)%nat ->
   (0 < k P)%nat ->
   (0 < d P)%nat ->
   0 < epsilon ->
   16 * INR (n P) <= 2 ^ share_searches plan ->
   (forall axes, 32 * sqrt (INR axes) <= INR (grid_points plan axes)) ->
   (forall j, (j < k P)%nat -> 1.04 * distance (d P) (lloyd P j) (c0 P j) <= reach epsilon T) ->
   (forall q, near_shares P q ->
    suits P (target_for plan q) (groups_for plan q) /\
    exists order, Permutation order (occupied P) /\ cuts order (groups_for plan q)) ->
   risk (1 / 28) (share_shots plan) (share_searches plan) <= delta / (4 * INR (k P)) ->
   risk (1 / 5) (joint_shots plan) T <= delta / (2 * INR (k P) * INR (d P)) ->
   chance (joint_step P plan epsilon) (fun '(q, centres) =>
     near_shares P q /\
     (forall j a, cluster P j = [] -> centres j a = c0 P j a) /\
     meets P epsilon (target_for plan q) centres)
   >= 1 - 3 / 4 * delta)
  /\
  (forall P epsilon delta shots T q goal G,
   (0 < d P)%nat ->
   0 < epsilon ->
   0 < delta < 1 ->
   frugal_rounds P delta shots T ->
   suits P goal [G] ->
   G <> [] ->
   incl G (occupied P) ->
   group_queries P epsilon shots T goal q G
   <= closed_count P epsilon delta shots T (cost_A (d P) goal q G) (cost_B (d P) q G) 1)
  /\
  (forall P epsilon delta shots T q bound G,
   let goal := WeightedError bound in
   let A := sqrt (INR (k P) * occupied_k_C P * INR (d P) * bound) in
   let B := sqrt (INR (k P) * occupied_k_C P * INR (d P)) in
   (0 < d P)%nat ->
   0 < epsilon ->
   0 < delta < 1 ->
   frugal_rounds P delta shots T ->
   near_shares P q ->
   phi P <= bound ->
   G <> [] ->
   Permutation G (occupied P) ->
   cost_A (d P) goal q G <= A /\
   cost_B (d P) q G <= B /\
   group_queries P epsilon shots T goal q G <= closed_count P epsilon delta shots T A B 1)
  /\
  (forall P epsilon delta shots T q bound order groups,
   let goal := EachCentre bound in
   let Gamma := INR (levels P) in
   let A := occupied_k_C P * sqrt (2 * Gamma * INR (d P) * sum order bound) in
   let B := 3.5 * sqrt (INR (k P) * occupied_k_C P * INR (d P)) in
   let planned := planned_queries P epsilon shots T goal q in
   (0 < k P)%nat ->
   (0 < d P)%nat ->
   0 < epsilon ->
   0 < delta < 1 ->
   frugal_rounds P delta shots T ->
   near_shares P q ->
   suits P goal groups ->
   Permutation order (occupied P) ->
   ForallOrdPairs (fun i j => bound j / q j ^ 2 <= bound i / q i ^ 2) order ->
   cuts order groups ->
   planned groups <= planned (doubled P order) ->
   cuts order (doubled P order) /\
   sum (doubled P order) (cost_A (d P) goal q) <= A /\
   sum (doubled P order) (cost_B (d P) q) <= B /\
   sum groups (group_queries P epsilon shots T goal q)
   <= closed_count P epsilon delta shots T A B Gamma).
