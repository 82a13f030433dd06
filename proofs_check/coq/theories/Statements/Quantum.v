(** The quantum bound: how it compares, and the inequalities in the proof of Theorem 3.5.

    No circuit is modelled. What Corollary 3.8 and Imported Theorem 3.4 deliver are the hypotheses
    [amplified] and [estimates_mean]. *)

From KMeans Require Import Definitions Statements.Comparison.

(** * Query counts, without their constants and logarithms *)

Section Queries.
  Variables (P : problem) (epsilon : R).
  Local Notation K := (INR (k P)).
  Local Notation D := (INR (d P)).

  (** Theorem 3.5, and (1.5). *)
  Definition queries : R :=
    K * sqrt K * k_C P * sqrt D * (sqrt (phi P) / epsilon + sqrt (D * K / k_C P)).
  Definition balanced_queries : R := K ^ 2 * sqrt K * sqrt D * (sqrt (phi P) / epsilon + sqrt D).

  (** The earlier work's cells in Table 1. *)
  Definition squared_norm_queries : R :=
    K * sqrt K * (sqrt K + sqrt D) * sqrt (eta_bar P) / epsilon.
  Definition plain_norm_queries (spectral : R) : R :=
    K * sqrt K * (sqrt D * mean_norm P + sqrt K * sqrt spectral) / epsilon.
End Queries.

(** [eq-1.5] When k_C = ck, Theorem 3.5's bound lies between (1.5) and c times (1.5). *)
Definition eq_1_5 : Prop :=
  forall P epsilon c,
  no_empty_cluster P ->
  0 < epsilon ->
  k_C P = c * INR (k P) ->
  balanced_queries P epsilon <= queries P epsilon <= c * balanced_queries P epsilon.

(** [eq-1.5-advantage] (1.5) is at most the classical k²φ/ε² once √φ/ε ≥ 1.619 √(kd). *)
Definition eq_1_5_advantage : Prop :=
  forall P epsilon,
  no_empty_cluster P ->
  0 < epsilon ->
  1619 / 1000 * sqrt (INR (k P) * INR (d P)) <= sqrt (phi P) / epsilon ->
  balanced_queries P epsilon <= samples P epsilon (phi P).

(** [table-1-quantum-ratios] If every ‖v_i‖ ≥ 1 and ε < 1/√d, then (1.5) is at most 2 max{k, √(kd)}
    times the squared-norm bound, and 2 max{√d, √k} √(kd) times the plain-norm bound. *)
Definition table_1_quantum_ratios : Prop :=
  forall P spectral epsilon,
  let K := INR (k P) in
  let D := INR (d P) in
  (0 < n P)%nat ->
  (0 < k P)%nat ->
  is_spectral P spectral ->
  (forall i, (i < n P)%nat -> 1 <= norm (d P) (v P i)) ->
  0 < epsilon < 1 / sqrt D ->
  balanced_queries P epsilon <= 2 * Rmax K (sqrt (K * D)) * squared_norm_queries P epsilon /\
  balanced_queries P epsilon <=
    2 * Rmax (sqrt D) (sqrt K) * sqrt (K * D) * plain_norm_queries P epsilon spectral.

(** [table-1-quantum-ratios-corrected] At any scale, if ε ≤ √(η̄/d), the ratios are at most
    2 min{k, √(kd)} and 2d√k. *)
Definition table_1_quantum_ratios_corrected : Prop :=
  forall P spectral epsilon,
  let K := INR (k P) in
  let D := INR (d P) in
  (0 < n P)%nat ->
  (0 < k P)%nat ->
  is_spectral P spectral ->
  0 < epsilon <= sqrt (eta_bar P / D) ->
  balanced_queries P epsilon <= 2 * Rmin K (sqrt (K * D)) * squared_norm_queries P epsilon /\
  balanced_queries P epsilon <= 2 * D * sqrt K * plain_norm_queries P epsilon spectral.

(** [thm-3.5-incomparable] The initial cost L₀ can exceed η by any factor, and η̄ can exceed L₀ by
    any factor. If the initial centres cost no more than all-zero centres, then L₀ ≤ η̄ ≤ η. *)
Definition thm_3_5_incomparable : Prop :=
  (forall factor,
   0 < factor ->
   (exists P, no_empty_cluster P /\ 0 < factor * eta P < cost P (c0 P)) /\
   (exists P, no_empty_cluster P /\ 0 < factor * cost P (c0 P) < eta_bar P))
  /\
  (forall P,
   (0 < n P)%nat ->
   cost P (c0 P) <= cost P (fun _ _ => 0) ->
   cost P (c0 P) <= eta_bar P <= eta P).

(** * States: a complex amplitude for each element of a basis *)

Record complex := { re : R; im : R }.
Definition abs2 (z : complex) : R := re z ^ 2 + im z ^ 2.
Definition times (z w : complex) : complex :=
  {| re := re z * re w - im z * im w; im := re z * im w + im z * re w |}.
(** a z + w, for a real a. *)
Definition mix (a : R) (z w : complex) : complex :=
  {| re := a * re z + re w; im := a * im z + im w |}.

Section States.
  Context {X : Type} (basis : list X).

  (** ‖ψ‖², ‖ψ - χ‖² and ⟨ψ|χ⟩. *)
  Definition mass (psi : X -> complex) : R := \sum_(x <- basis) abs2 (psi x).
  Definition gap2 (psi chi : X -> complex) : R := mass (fun x => mix (-1) (psi x) (chi x)).
  Definition overlap (psi chi : X -> complex) : complex :=
    {| re := \sum_(x <- basis) (re (psi x) * re (chi x) + im (psi x) * im (chi x));
       im := \sum_(x <- basis) (re (psi x) * im (chi x) - im (psi x) * re (chi x)) |}.

  (** ψ is √(1 - Δ') times the target, plus garbage √Δ' |G⟩ orthogonal to it, for a Δ' ≤ Δ. *)
  Definition target_plus_garbage (Delta : R) (target psi : X -> complex) : Prop :=
    exists garbage,
    mass garbage <= Delta /\
    overlap target garbage = {| re := 0; im := 0 |} /\
    forall x, In x basis -> psi x = mix (sqrt (1 - mass garbage)) (target x) (garbage x).
End States.

(** [eq-3.3] A state within √Δ of the target is √(1 - Δ') times the target, plus garbage. *)
Definition eq_3_3 : Prop :=
  forall (basis : list nat) target psi Delta,
  mass basis target = 1 ->
  mass basis psi = 1 ->
  0 < Delta < 1 ->
  gap2 basis target psi <= Delta ->
  target_plus_garbage basis Delta target psi.

(** [eq-3.3-corrected] It has that form once it is multiplied by a global phase. *)
Definition eq_3_3_corrected : Prop :=
  forall (basis : list nat) target psi Delta,
  mass basis target = 1 ->
  mass basis psi = 1 ->
  0 < Delta < 1 ->
  gap2 basis target psi <= Delta ->
  exists phase,
  abs2 phase = 1 /\ target_plus_garbage basis Delta target (fun x => times phase (psi x)).

(** * One cluster's random variable *)

Section Cluster.
  Variables (P : problem) (j : nat).

  (** L_j, X_j and p_j: (3.8), (3.10) and (3.11). *)
  Definition cost_of : R := (\sum_(i <- cluster P j) dist2 (d P) (v P i) (c0 P j)) / INR (n P).
  Definition X (i : nat) : vec :=
    fun t => if nearest P (c0 P) i =? j then v P i t - c0 P j t else 0.
  Definition ideal (i : nat) : R := if nearest P (c0 P) i =? j then / size (cluster P j) else 0.

  (** The mean of X_j and the trace of its covariance, when index i has chance [law i]. *)
  Definition mu (law : nat -> R) : vec := fun t => \sum_(i < n P) law i * X i t.
  Definition trace (law : nat -> R) : R := \sum_(i < n P) law i * dist2 (d P) (X i) (mu law).

  (** The uniform superposition of |i⟩|j⟩ over the cluster. *)
  Definition cluster_state (x : nat * nat) : complex :=
    {| re := if snd x =? j then sqrt (ideal (fst x)) else 0; im := 0 |}.

  (** What Corollary 3.8 delivers: [law] comes from measuring the first register of a state that is
      the cluster's but for garbage. The second register has any number m of values. A global phase
      would not change [law]. *)
  Definition amplified (Delta : R) (law : nat -> R) : Prop :=
    exists m psi,
    let basis := list_prod (rows P) (seq 0 m) in
    (j < m)%nat /\
    mass basis psi = 1 /\
    target_plus_garbage basis Delta cluster_state psi /\
    forall i, law i = \sum_(g < m) abs2 (psi (i, g)).

  (** (3.31): an estimate that Imported Theorem 3.4 counts as a success. *)
  Definition good_estimate (law : nat -> R) (accuracy : R) (estimate : vec) : Prop :=
    dist2 (d P) (mu law) estimate <= accuracy ^ 2 * trace law.
  (** That theorem's condition on its accuracy, when it may fail with chance [risk]. *)
  Definition estimator_applies (accuracy risk : R) : Prop :=
    0 < accuracy < ln (INR (d P) / risk) / sqrt (INR (d P)).

  (** The distance from Lloyd's centre to the one that Algorithm 3 makes of an estimate. *)
  Definition error (estimate : vec) : R :=
    distance (d P) (lloyd P j) (fun t => c0 P j t + estimate t).
End Cluster.

(** [eq-3.15] Uniformly over cluster j, X_j has mean c_j - c_j⁰ and variance nφ_j/|C_j⁰|. *)
Definition eq_3_15 : Prop :=
  forall P j,
  no_empty_cluster P ->
  (j < k P)%nat ->
  (forall t, mu P j (ideal P j) t = lloyd P j t - c0 P j t) /\
  trace P j (ideal P j) = INR (n P) / size (cluster P j) * phi_of P j.

(** [eq-3.21] Garbage of weight Δ moves no index's probability by more than 4√Δ. *)
Definition eq_3_21 : Prop :=
  forall P j Delta law i,
  no_empty_cluster P ->
  (j < k P)%nat ->
  0 < Delta < 1 ->
  amplified P j Delta law ->
  (i < n P)%nat ->
  Rabs (ideal P j i - law i) <= 4 * sqrt Delta.

(** * The tolerances *)

Section Tolerances.
  Variables (P : problem) (epsilon delta : R).
  Local Notation N := (INR (n P)).
  Local Notation L := (cost P (c0 P)).

  (** ε_j of (3.23). Its first branch is infinite at φ_j = 0. *)
  Definition accuracy (j : nat) : R :=
    let cap := ln (INR (k P) * INR (d P) / delta) / sqrt (2 * INR (d P)) in
    if Rlt_dec 0 (phi_of P j) then Rmin (epsilon / (3 * sqrt (k_C P * phi_of P j))) cap else cap.

  (** Δ of (3.23) and (3.24). *)
  Definition printed_Delta : R :=
    least (fun j => Rmin 1 (accuracy j ^ 2) / (16 * N ^ 2 * k_C P ^ 2)
                    * (phi_of P j ^ 2 / cost_of P j ^ 2)) (k P).

  (** r_j, and our Δ. Its last two branches are infinite at L = 0. *)
  Definition allowance (j : nat) : R := epsilon / (3 * accuracy j).
  Definition repaired_Delta : R :=
    let for_bias := epsilon ^ 2 / (144 * N ^ 2 * L) in
    let for_variance j := (3 * allowance j ^ 2 / (8 * N * k_C P * L)) ^ 2 in
    if Rlt_dec 0 L then Rmin (1 / 2) (Rmin for_bias (least for_variance (k P))) else 1 / 2.
End Tolerances.

(** The standing assumptions of Theorem 3.5. *)
Definition admissible (P : problem) (epsilon delta : R) : Prop :=
  no_empty_cluster P /\ (0 < d P)%nat /\ 0 < epsilon /\ 0 < delta < 1.
Definition every_cluster_spreads (P : problem) : Prop :=
  forall j, (j < k P)%nat -> 0 < phi_of P j.

(** [eq-3.23] The printed Δ is in (0, 1), as Corollary 3.8 requires, at least when no L_j that it
    divides by is 0. *)
Definition eq_3_23 : Prop :=
  forall P epsilon delta,
  admissible P epsilon delta ->
  (forall j, (j < k P)%nat -> 0 < cost_of P j) ->
  0 < printed_Delta P epsilon delta < 1.

(** [eq-3.30] At the printed tolerances, the garbage moves the mean by at most ε_j √(k_C φ_j). *)
Definition eq_3_30 : Prop :=
  forall P epsilon delta j law,
  let Delta := printed_Delta P epsilon delta in
  admissible P epsilon delta ->
  every_cluster_spreads P ->
  (j < k P)%nat ->
  amplified P j Delta law ->
  dist2 (d P) (mu P j law) (mu P j (ideal P j)) <= 16 * INR (n P) ^ 2 * Delta * cost_of P j
    <= accuracy P epsilon delta j ^ 2 * k_C P * phi_of P j.

(** [eq-3.41] At the printed tolerances, the variance with the garbage is at most 4 k_C φ_j. *)
Definition eq_3_41 : Prop :=
  forall P epsilon delta j law,
  let Delta := printed_Delta P epsilon delta in
  admissible P epsilon delta ->
  every_cluster_spreads P ->
  (j < k P)%nat ->
  amplified P j Delta law ->
  trace P j law <= k_C P * phi_of P j + 8 * INR (n P) * k_C P * sqrt Delta * cost_of P j
    <= 4 * k_C P * phi_of P j.

(** [eq-3.43] At the printed tolerances Imported Theorem 3.4 applies, and any estimate that it
    allows puts the centre within ε of Lloyd's. *)
Definition eq_3_43 : Prop :=
  forall P epsilon delta j law estimate,
  let epsilon_j := accuracy P epsilon delta j in
  admissible P epsilon delta ->
  every_cluster_spreads P ->
  (j < k P)%nat ->
  amplified P j (printed_Delta P epsilon delta) law ->
  good_estimate P j law epsilon_j estimate ->
  estimator_applies P epsilon_j (delta / INR (k P)) /\
  error P j estimate <= 3 * epsilon_j * sqrt (k_C P * phi_of P j) <= epsilon.

(** [eq-3.23-corrected] With δ capped at 1/3 and our Δ, on every input: Δ is in (0, 1), the
    logarithm is at least 1, Imported Theorem 3.4 applies, the bias is at most ε/3 and the variance
    at most 4r_j². So any estimate that the theorem allows puts the centre within ε of Lloyd's. *)
Definition eq_3_23_corrected : Prop :=
  forall P epsilon delta j,
  let risk := Rmin delta (1 / 3) in
  admissible P epsilon delta ->
  (j < k P)%nat ->
  0 < repaired_Delta P epsilon risk < 1 /\
  1 <= ln (INR (k P) * INR (d P) / risk) /\
  estimator_applies P (accuracy P epsilon risk j) (risk / INR (k P)) /\
  forall law,
  amplified P j (repaired_Delta P epsilon risk) law ->
  distance (d P) (mu P j law) (mu P j (ideal P j)) <= epsilon / 3 /\
  trace P j law <= 4 * allowance P epsilon risk j ^ 2 /\
  forall estimate,
  good_estimate P j law (accuracy P epsilon risk j) estimate ->
  error P j estimate <= epsilon.

(** [eq-3.44-log] log(kd/δ) is at least 1. *)
Definition eq_3_44_log : Prop :=
  forall P epsilon delta,
  admissible P epsilon delta ->
  1 <= ln (INR (k P) * INR (d P) / delta).

(** [eq-3.44] For δ ≤ 1/3, the clusters' costs (3.32) add up to at most 3 times the theorem's
    bound.

    Not covered: the factor log(1/Δ) in each cost, which both sides leave out. So nothing here says
    that Õ may hide it. *)
Definition eq_3_44 : Prop :=
  forall P epsilon delta,
  admissible P epsilon delta ->
  delta <= 1 / 3 ->
  \sum_(j < k P) INR (k P) * sqrt (INR (d P) * k_C P) / accuracy P epsilon delta j
    <= 3 * queries P epsilon.

(** * Theorem 3.5 *)

(** A run of Algorithm 3 yields an estimate for each cluster. They need not be independent. *)
Record runs := { outcomes : list (nat -> vec); chance : (nat -> vec) -> R }.
Definition chance_that (r : runs) (event : (nat -> vec) -> Prop) : R :=
  \sum_(w <- outcomes r) chance r w * ind (event w).

(** What Imported Theorem 3.4 delivers for cluster j, if its condition is met. *)
Definition estimates_mean (P : problem) (r : runs) (j : nat) law (accuracy risk : R) : Prop :=
  estimator_applies P accuracy risk ->
  1 - risk <= chance_that r (fun w => good_estimate P j law accuracy (w j)).

(** [thm-3.5] Suppose that Corollary 3.8 and Imported Theorem 3.4 deliver what they promise. Then
    with probability 1 - δ every centre is within ε of Lloyd's: at the printed tolerances if every
    φ_j is positive, which puts Δ in (0, 1), and at the repaired ones always.

    Not covered: that the circuits deliver those two hypotheses, and the queries that they use.
    eq-3.44 adds up the costs that the imported theorems state. Nor is `quantum_step` covered, since
    it uses a larger Δ and another estimator: see sharp-amplified-step. *)
Definition thm_3_5 : Prop :=
  (forall P epsilon delta,
   admissible P epsilon delta ->
   every_cluster_spreads P ->
   0 < printed_Delta P epsilon delta < 1 /\
   forall (law : nat -> nat -> R) r,
   is_law (outcomes r) (chance r) ->
   (forall j, (j < k P)%nat -> amplified P j (printed_Delta P epsilon delta) (law j)) ->
   (forall j, (j < k P)%nat ->
    estimates_mean P r j (law j) (accuracy P epsilon delta j) (delta / INR (k P))) ->
   1 - delta <= chance_that r (fun w => forall j, (j < k P)%nat -> error P j (w j) <= epsilon))
  /\
  (forall P epsilon delta (law : nat -> nat -> R) r,
   let risk := Rmin delta (1 / 3) in
   admissible P epsilon delta ->
   is_law (outcomes r) (chance r) ->
   (forall j, (j < k P)%nat -> amplified P j (repaired_Delta P epsilon risk) (law j)) ->
   (forall j, (j < k P)%nat ->
    estimates_mean P r j (law j) (accuracy P epsilon risk j) (risk / INR (k P))) ->
   1 - delta <= chance_that r (fun w => forall j, (j < k P)%nat -> error P j (w j) <= epsilon)).
