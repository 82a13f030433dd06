(** What Coq can confirm of a number that the Python library returned, in the words of
    Definitions.v and the statements. Nothing is proved here: Confirm.v decides a [fact] by
    computation, and proves that what it accepts is true in the sense of [means]. *)

From Coq Require Export QArith.
From KMeans Require Import Statements.Quantum Statements.Walk Statements.Amplified.
From KMeans Require Import Statements.WholeRun Statements.Joint.
From KMeans Require Export Definitions Statements.Bounds Statements.Certified.
From KMeans Require Export Statements.Cost Statements.Minibatch.
Open Scope R_scope.

(** * Rational data *)

Definition coordinate (row : list Q) (t : nat) : Q := nth t row 0%Q.
Definition vec_of (row : list Q) : vec := fun t => Q2R (coordinate row t).
Definition vecs_of (table : list (list Q)) (i : nat) : vec := vec_of (nth i table []).

Record sample := Sample { dimension : nat; points : list (list Q); centers : list (list Q) }.

Definition problem_of (D : sample) : problem :=
  {| n := length (points D); d := dimension D; k := length (centers D);
     v := vecs_of (points D); c0 := vecs_of (centers D) |}.

(** * Steps and parameters *)

(** Of point i, cluster j and coordinate t, after the draws B. *)
Inductive quantity :=
  | Label (i : nat)
  | Lloyd (j t : nat)
  | Minibatch (B : list nat) (j t : nat)
  | Damped (alpha : list Q) (B : list nat) (j t : nat)
  | Cost (others : list (list Q))
  | Phi | PhiOf (j : nat) | KC | Eta | EtaBar
  | Variance (j : nat) | SquareVariance (j : nat) | Frobenius2 (j : nat) | Radius2 (j : nat).

Definition amount (P : problem) (q : quantity) : R :=
  let length2 j i := norm2 (d P) (offset P j i) in
  match q with
  | Label i => INR (nearest P (c0 P) i)
  | Lloyd j t => lloyd P j t
  | Minibatch B j t => minibatch P B j t
  | Damped alpha B j t => damped_minibatch P (vec_of alpha) B j t
  | Cost others => cost P (vecs_of others)
  | Phi => phi P
  | PhiOf j => phi_of P j
  | KC => k_C P
  | Eta => eta P
  | EtaBar => eta_bar P
  | Variance j => variance P j
  | SquareVariance j => avg (cluster P j) (fun i => (length2 j i - variance P j) ^ 2)
  | Frobenius2 j =>
      \sum_(t < d P) \sum_(u < d P)
        avg (cluster P j) (fun i => offset P j i t * offset P j i u) ^ 2
  | Radius2 j => largest (cluster P j) (length2 j)
  end.

(** Equal to within float rounding: twelve digits of the larger of y and 1. *)
Definition close (x y : R) : Prop :=
  let slack := Rmax (Rmax y (- y)) 1 / 1000000000000 in y - slack <= x <= y + slack.

(** * Batch sizes *)

Inductive paper_result := Theorem_2_1 | Corollary_2_2 | Corollary_B_1 | Corollary_C_1.

(** The size that each result asks for. *)
Definition paper_size (P : problem) (result : paper_result) (eps delta : R) : R :=
  match result with
  | Theorem_2_1 => weighted_size P eps delta
  | Corollary_2_2 => per_centre_size P eps delta
  | Corollary_B_1 => k_C P * Rmax (4 / (eps * delta)) (8 * ln (INR (k P) / delta))
  | Corollary_C_1 => damped_size P eps
  end.

Inductive guarantee := PerCenter | Weighted.
Inductive bound := SecondMoment | FourthMoment | Radius | TopEigenvalue | Combined.

(** The floors [l] are for Pinelis's inequality, and [l'] for Bousquet's. *)
Definition failure_formula js c b (l l' : nat -> nat) (g : guarantee) (which : bound) : R :=
  match g, which with
  | PerCenter, SecondMoment => per_center_second_moment js c b
  | PerCenter, FourthMoment => per_center_fourth_moment js c b
  | PerCenter, Radius => per_center_radius js c b
  | PerCenter, TopEigenvalue => per_center_top_eigenvalue js c b
  | PerCenter, Combined => per_center_combined js c b
  | Weighted, SecondMoment => weighted_second_moment js c b
  | Weighted, FourthMoment => weighted_fourth_moment js c b
  | Weighted, Radius => weighted_radius js c b l
  | Weighted, TopEigenvalue => weighted_top_eigenvalue js c b l'
  | Weighted, Combined => weighted_combined js c b l l'
  end.

Definition closed_formula js c (g : guarantee) (delta : R) : R :=
  match g with
  | PerCenter => per_center_closed_form js c delta
  | Weighted => weighted_closed_form js c delta
  end.

(** * The amplified step *)

(** What the step was given for one cluster, in the unit of its codes. *)
Record allotment := Allotment {
  given_k : nat; given_d : nat; given_epsilon : Q; given_delta : Q;
  given_diameter : Q; given_rounding : Q; given_phi : Q; given_share : Q
}.

(** The radius of round t, and the spread, that [sharp_amplified_step] prescribes. *)
Definition radius_at (a : allotment) (t : nat) : R :=
  2 ^ t * coordinate_accuracy (given_d a) (Q2R (given_epsilon a)) (Q2R (given_rounding a)).
Definition sigma_of (a : allotment) : R :=
  widened_spread (Q2R (given_epsilon a)) (Q2R (given_diameter a)) (Q2R (given_rounding a))
    (Q2R (given_phi a)) (Q2R (given_share a)).

(** * Clipped shots *)

(** A round that was run. Each block's offsets were multiplied by its gain, which is w_j/s. *)
Record clipped_round := ClippedRound {
  used_gains : list Q; used_radius : Q; used_steps : Z; used_shots : nat
}.

(** Lists of rounds begin with round 1, which is the last to be run. *)
Definition round_at (rounds : list clipped_round) (t : nat) : clipped_round :=
  nth (t - 1) rounds (ClippedRound [] 0 0 0).
Definition shots_at (shots : list nat) (t : nat) : nat := nth (t - 1) shots O.

(** Equal to twelve digits, however small the numbers are. *)
Definition agrees (x : R) (y : Q) : Prop := close (x / Q2R y) (Q2R 1).

(** The rounds ran on a fine enough grid, with these gains and radii, and the N that follows. *)
Definition ran (axes M : nat) (blocks : list nat) gain radius rounds : Prop :=
  32 * sqrt (INR axes) <= INR M /\
  forall t, (1 <= t <= length rounds)%nat ->
    Forall2 (fun j => agrees (gain t j)) blocks (used_gains (round_at rounds t)) /\
    agrees (radius t) (used_radius (round_at rounds t)) /\
    Z.of_nat (vector_steps axes (radius t)) = used_steps (round_at rounds t).

(** The amplified step's rounds on one cluster are those of [sharp_vector_estimator], and meet its
    hypotheses on T and the shots. The first guess is the old centre. *)
Definition clipped_rounds (a : allotment) (M : nat) (rounds : list clipped_round) : Prop :=
  let epsilon := 15 / 16 * Q2R (given_epsilon a) - Q2R (given_rounding a) in
  let delta := Q2R (given_delta a) / (2 * INR (given_k a)) in
  let s t := sqrt (sigma_of a ^ 2 + (2 ^ t * epsilon) ^ 2) in
  let shots := shots_at (map used_shots rounds) in
  let T := length rounds in
  ran (given_d a) M [O] (fun t _ => 1 / s t) (fun t => 2 ^ t * epsilon / s t) rounds /\
  Q2R (given_diameter a) <= 2 ^ T * epsilon /\
  INR (given_d a) * risk (1 / 5) shots T <= delta /\
  forall t, (1 <= t <= T)%nat -> frugal (1 / 5) (shots t) (delta / INR (given_d a) / 2 ^ t).

(** * The joint step *)

Inductive given_target := EachBound (bounds : list Q) | TotalBound (bound : Q).

(** What a step was given and what it chose, in the unit of its codes. *)
Record joint_run := JointRun {
  run_epsilon : Q; run_delta : Q; run_diameter : Q; run_target : given_target;
  run_shares : list Q; run_groups : list (list nat); run_shots : list nat
}.

Section JointRun.
  Variables (P : problem) (J : joint_run).
  Local Notation epsilon := (Q2R (run_epsilon J)).
  Local Notation delta := (Q2R (run_delta J)).
  Local Notation q := (vec_of (run_shares J)).
  Local Notation groups := (run_groups J).
  Local Notation shots := (shots_at (run_shots J)).
  Local Notation T := (length (run_shots J)).

  Definition run_goal : target :=
    match run_target J with
    | EachBound bounds => EachCentre (vec_of bounds)
    | TotalBound bound => WeightedError (Q2R bound)
    end.

  (** The hypotheses of [sharp_joint_step] on the shares that were measured, on the bounds and the
      groups, and on the number of rounds and their shots. *)
  Definition joint_hypotheses : Prop :=
    near_shares P q /\
    suits P run_goal groups /\
    (Permutation (concat groups) (occupied P) /\ cuts (concat groups) groups) /\
    (forall j, (j < k P)%nat -> distance (d P) (lloyd P j) (c0 P j) <= Q2R (run_diameter J)) /\
    1.04 * Q2R (run_diameter J) <= reach epsilon T /\
    risk (1 / 5) shots T <= delta / (2 * INR (k P) * INR (d P)) /\
    frugal_rounds P delta shots T.

  (** The further hypotheses of the count for each centre. *)
  Definition joint_cut (bound : nat -> R) : Prop :=
    let planned := planned_queries P epsilon shots T run_goal q in
    ForallOrdPairs (fun i j => bound j / q j ^ 2 <= bound i / q i ^ 2) (concat groups) /\
    planned groups <= planned (doubled P (concat groups)).

  (** The rounds of the group G are those of [joint_round]. *)
  Definition joint_group (G : list nat) (M : nat) (rounds : list clipped_round) : Prop :=
    let gain t j := block_weight run_goal q j / round_unit run_goal q G (reach epsilon t) in
    let radius t := round_radius run_goal q G (reach epsilon t) in
    ran (length G * d P) M G gain radius rounds /\ map used_shots rounds = run_shots J.
End JointRun.

(** * The certificate *)

Record rational_bets := Bets { bet_stakes : list (Q * Q); bet_kappas : list Q; bet_floor_part : Q }.

Definition bets_of (G : rational_bets) : bets :=
  {| stakes := map (fun bet => (Q2R (fst bet), Q2R (snd bet))) (bet_stakes G);
     kappas := map Q2R (bet_kappas G);
     floor_part := Q2R (bet_floor_part G) |}.

(** A suggestion of where a bound came from. The meaning of a fact does not depend on it. *)
Record look := Look { rows_seen : nat; trimming_radius2 : Q; suggested_floor : Q }.

(** * Facts *)

(** Suggestions, by cluster, on which the meaning of a fact does not depend: an upper bound on the
    top eigenvalue in units of ε², and the two floors. *)
Record hints := Hints { tops : list Q; floors : list nat; floors' : list nat }.

Inductive fact :=
  | Equals (D : sample) (q : quantity) (x : Q)
  | MedianTrick (dim : nat) (copies : list (list Q)) (t : nat) (x : Q)
  | ConfidenceRadius (m : nat) (moved mean_square log_odds x : Q)
  | PaperSize (D : sample) (result : paper_result) (eps delta : Q) (b : Z)
  | ClosedForm (D : sample) (h : hints) (g : guarantee) (eps delta : Q) (b : Z)
  | FailsAtMost (D : sample) (h : hints) (g : guarantee) (which : bound)
      (eps : Q) (b : nat) (x : Q)
  | Returned (weights offsets : list Q) (radius : Q) (N m : nat) (x y : Q)
  | Infidelity (eps diameter x : Q)
  | WidenedSpread (given : allotment) (x : Q)
  | RoundRadius (given : allotment) (t : nat) (x : Q)
  | Rounds (given : allotment) (extent : Q) (steps : list Z) (shots : list nat)
  | ClippedRounds (given : allotment) (M : nat) (rounds : list clipped_round)
  | JointHypotheses (D : sample) (J : joint_run)
  | JointCut (D : sample) (J : joint_run)
  | JointGroup (D : sample) (J : joint_run) (G : list nat) (M : nat) (rounds : list clipped_round)
  | Reported (D : sample) (G : rational_bets) (delta : Q) (B : list nat) (looks : list look)
      (j : nat) (x : Q).

Definition means (f : fact) : Prop :=
  match f with
  | Equals D q x => close (amount (problem_of D) q) (Q2R x)
  | MedianTrick dim copies t x =>
      close (median_trick (distance dim) (vecs_of copies 0) (map vec_of copies) t) (Q2R x)
  | ConfidenceRadius m moved mean_square log_odds x =>
      close (confidence_radius m (Q2R moved) (Q2R mean_square) (Q2R log_odds)) (Q2R x)
  | PaperSize D result eps delta b =>
      let P := problem_of D in
      no_empty_cluster P /\ paper_size P result (Q2R eps) (Q2R delta) <= IZR b
  | ClosedForm D _ g eps delta b =>
      let P := problem_of D in
      exists c, summarises P (Q2R eps) c /\ closed_formula (occupied P) c g (Q2R delta) <= IZR b
  | FailsAtMost D _ g which eps b x =>
      let P := problem_of D in
      exists c l l',
        summarises P (Q2R eps) c /\ (0 < b)%nat /\ (forall j, 1 <= l j /\ 1 <= l' j)%nat /\
        failure_formula (occupied P) c b l l' g which <= Q2R x
  | Returned weights offsets radius N m x y =>
      let pop := seq 0 (length weights) in
      let z := returned_at pop (vec_of weights) (vec_of offsets) (Q2R radius) N m in
      close (re z) (Q2R x) /\ close (im z) (Q2R y)
  | Infidelity eps diameter x => close (Q2R x / infidelity (Q2R eps) (Q2R diameter)) (Q2R 1)
  | WidenedSpread given x => close (sigma_of given) (Q2R x)
  | RoundRadius given t x => close (radius_at given t) (Q2R x)
  | Rounds given extent steps shots =>
      (* The lists begin with round 1, which is the last to be run. *)
      let T := length shots in
      Q2R extent / 2 <= radius_at given T /\
      risk (1 / 28) (fun t => nth (t - 1) shots O) T
        <= Q2R (given_delta given) / (2 * INR (given_k given) * INR (given_d given)) /\
      forall t, (1 <= t <= T)%nat ->
        Z.of_nat (steps_for (sigma_of given ^ 2 + radius_at given t ^ 2) (radius_at given t))
        = nth (t - 1) steps 0%Z
  | ClippedRounds given M rounds => clipped_rounds given M rounds
  | JointHypotheses D J => joint_hypotheses (problem_of D) J
  | JointCut D J =>
      exists bound, run_goal J = EachCentre bound /\ joint_cut (problem_of D) J bound
  | JointGroup D J G M rounds => joint_group (problem_of D) J G M rounds
  | Reported D G delta B _ j x =>
      (* The draws B may follow any law w on the points. The slack is wider than that of [close],
         since the twin knows each logarithm only to 2⁻³⁶. *)
      fair (bets_of G) /\
      exists r,
        (forall w, may_report (problem_of D) w (bets_of G) (Q2R delta) B j r) /\
        r <= Q2R x + 1 / 1000000000
  end.
