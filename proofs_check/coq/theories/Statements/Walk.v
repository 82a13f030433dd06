(** Our quantum mean estimators, from the amplitudes up.

    A state is a complex amplitude for each outcome of a finite law, and a measurement follows
    Born's rule. No gate is modelled: the twin compares [returned_at] with the circuit. *)

From KMeans Require Import Definitions Statements.Quantum.

(** * Complex numbers *)

Definition cadd (z w : complex) : complex := {| re := re z + re w; im := im z + im w |}.
Definition csub (z w : complex) : complex := {| re := re z - re w; im := im z - im w |}.
Definition real (x : R) : complex := {| re := x; im := 0 |}.
(** exp(it). *)
Definition cis (t : R) : complex := {| re := cos t; im := sin t |}.
Definition modulus (z : complex) : R := sqrt (abs2 z).
Definition csum {A} (l : list A) (f : A -> complex) : complex :=
  {| re := \sum_(a <- l) re (f a); im := \sum_(a <- l) im (f a) |}.

Declare Scope complex_scope.
Delimit Scope complex_scope with C.
Bind Scope complex_scope with complex.
Infix "+" := cadd : complex_scope.
Infix "-" := csub : complex_scope.
Infix "*" := times : complex_scope.

(** * The walk *)

(** (1 + iy)/(1 - iy). *)
Definition turn (y : R) : complex :=
  {| re := (1 - y ^ 2) / (1 + y ^ 2); im := 2 * y / (1 + y ^ 2) |}.

Section Walk.
  Context {A : Type} (pop : list A) (p : A -> R).

  Definition expect (x : A -> R) : R := \sum_(a <- pop) p a * x a.
  Definition cexpect (f : A -> complex) : complex := csum pop (fun a => real (p a) * f a)%C.

  (** Kothari and O'Donnell's operator G, its powers, and c_N = E[G^N 1]. *)
  Definition grover (y : A -> R) (f : A -> complex) (a : A) : complex :=
    real 2 * cexpect (fun b => turn (y b) * f b)%C - turn (y a) * f a.
  Fixpoint walk (y : A -> R) (N : nat) (f : A -> complex) : A -> complex :=
    match N with O => f | S N => grover y (walk y N f) end.
  Definition returned (y : A -> R) (N : nat) : complex := cexpect (walk y N (fun _ => real 1)).
End Walk.

(** [sharp-walk] For any real variable y with mean μ, c_N is within E[y²] (2 + 3φ + φ²/2) of
    exp(2iNμ), where φ = 2N|μ|. *)
Definition sharp_walk : Prop :=
  forall A (pop : list A) p y N,
  let mu := expect pop p y in
  let phase := 2 * INR N * Rabs mu in
  is_law pop p ->
  modulus (returned pop p y N - cis (2 * INR N * mu))
  <= expect pop p (fun a => y a ^ 2) * (2 + 3 * phase + phase ^ 2 / 2).

(** * One shot *)

(** The transform on M points. Its outcome b < M is read as a signed number. *)
Definition fourier (M : nat) (f : nat -> complex) (b : nat) : complex :=
  real (/ sqrt (INR M))
  * csum (seq 0 M) (fun m => cis (- (2 * PI * INR m * INR b / INR M)) * f m)%C.
Definition signed (M b : nat) : R := if 2 * b <? M then INR b else INR b - INR M.

(** The amplitudes that pass the herald are not normalised. Their [mass] is the chance of passing,
    and this is the law of the reading, given that. *)
Definition born {X} (readings : list X) (amplitude : X -> complex) (b : X) : R :=
  abs2 (amplitude b) / mass readings amplitude.

(** The points u = ±1/8, ..., ±7/8, and their amplitudes. *)
Definition place (m : nat) : R := (2 * INR m - 7) / 8.
Definition window (m : nat) : R := cos (PI * place m / 2) / 2.

(** c_N at point m, for x = X - g. Then the amplitude of passing the herald and reading b. *)
Definition returned_at {A} (pop : list A) p (x : A -> R) (radius : R) (N m : nat) : complex :=
  returned pop p (fun a => 4 * place m * x a / (INR N * radius)) N.
Definition shot {A} (pop : list A) p (x : A -> R) (radius : R) (N : nat) : nat -> complex :=
  fourier 8 (fun m => real (window m) * returned_at pop p x radius N m)%C.

(** [sharp-heralded-shot] If |EX - g| ≤ R and E(X - g)² ≤ s², a shot of N ≥ 40s/R steps is accepted
    with chance at least 0.867. Then g + πbR/8 misses EX by over R/2 with chance at most 1/28. *)
Definition sharp_heralded_shot : Prop :=
  forall A (pop : list A) p X g radius s N,
  let amplitude := shot pop p (fun a => X a - g) radius N in
  let misses b := Rabs (g + PI * signed 8 b * radius / 8 - expect pop p X) > radius / 2 in
  is_law pop p ->
  0 < radius ->
  0 < s ->
  Rabs (expect pop p X - g) <= radius ->
  expect pop p (fun a => (X a - g) ^ 2) <= s ^ 2 ->
  40 * s / radius <= INR N ->
  mass (seq 0 8) amplitude >= 0.867 /\
  \sum_(b < 8) born (seq 0 8) amplitude b * ind (misses b) <= 1 / 28.

(** * Experiments that adapt to what they have seen *)

(** An experiment is given by the mean of each function of its result, as [Ex_law pop p m] is.
    If a herald can never pass, the run has no result, and counts towards no event. *)
Definition experiment (X : Type) : Type := (X -> R) -> R.
Definition chance {X} (e : experiment X) (event : X -> Prop) : R := e (fun x => ind (event x)).
Definition surely {X} (x : X) : experiment X := fun f => f x.
Definition and_then {X Y} (e : experiment X) (next : X -> experiment Y) : experiment Y :=
  fun f => e (fun x => next x f).
Notation "'run' x := e 'in' next" := (and_then e (fun x => next))
  (at level 200, x name, e at level 100, next at level 200).

(** Rounds T, ..., 1, each from the result of the one before. *)
Fixpoint count_down {X} (round : nat -> X -> experiment X) (T : nat) (x : X) : experiment X :=
  match T with O => surely x | S t => run x' := round T x in count_down round t x' end.

(** The results of e 0, ..., e (count - 1). *)
Fixpoint for_each {X} (count : nat) (e : nat -> experiment X) : experiment (list X) :=
  match count with
  | O => surely []
  | S count => run x := e O in run xs := for_each count (fun j => e (S j)) in surely (x :: xs)
  end.

(** The chance that at least half of m shots miss, and its sum over rounds 1, ..., T. *)
Definition majority_tail (miss : R) (m : nat) : R := Bin miss m (fun j => ind (m <= 2 * j)%nat).
Definition risk (miss : R) (shots : nat -> nat) (T : nat) : R :=
  \sum_(t <- seq 1 T) majority_tail miss (shots t).
(** Two shots fewer would not do. This is true of the least odd number that will. *)
Definition frugal (miss : R) (m : nat) (allowed : R) : Prop :=
  (2 <= m)%nat -> allowed < majority_tail miss (m - 2).

(** * The estimator for one coordinate *)

Definition ceiling (x : R) : nat := Z.to_nat (1 - up (- x)).
Definition steps_for (mean_square radius : R) : nat := ceiling (40 * sqrt mean_square / radius).

(** πb/8, for the median b of m accepted shots. *)
Definition median_reading {A} (pop : list A) p x (radius mean_square : R) m : experiment R :=
  let amplitude := shot pop p x radius (steps_for mean_square radius) in
  run readings := Ex_law (seq 0 8) (born (seq 0 8) amplitude) m in
  surely (PI * median (map (signed 8) readings) / 8).

Definition halve {A} (pop : list A) p X (sigma epsilon : R) shots t (g : R) : experiment R :=
  let radius := 2 ^ t * epsilon in
  run move := median_reading pop p (fun a => X a - g) radius (sigma ^ 2 + radius ^ 2) (shots t) in
  surely (g + move * radius).

(** [sharp-heralded-estimator] X is one coordinate. From a guess within 2^T ε, the T rounds end
    within ε of EX with chance at least 1 - δ, if their majority tails sum to at most δ. If round t
    takes no more shots than δ/2^t needs, the mean number of steps, at 1/0.867 attempts a shot, is
    at most 47 (σ/ε) (1.02 ln(1/δ) + 3.5), and 48 for each shot. *)
Definition sharp_heralded_estimator : Prop :=
  (forall A (pop : list A) p X sigma epsilon delta shots T g,
   let mu := expect pop p X in
   is_law pop p ->
   0 < epsilon ->
   expect pop p (fun a => (X a - mu) ^ 2) <= sigma ^ 2 ->
   Rabs (g - mu) <= 2 ^ T * epsilon ->
   risk (1 / 28) shots T <= delta ->
   chance (count_down (halve pop p X sigma epsilon shots) T g)
     (fun estimate => Rabs (estimate - mu) <= epsilon) >= 1 - delta)
  /\
  (forall sigma epsilon delta shots T,
   let steps t := steps_for (sigma ^ 2 + (2 ^ t * epsilon) ^ 2) (2 ^ t * epsilon) in
   0 <= sigma ->
   0 < epsilon ->
   0 < delta < 1 ->
   (forall t, (1 <= t <= T)%nat -> frugal (1 / 28) (shots t) (delta / 2 ^ t)) ->
   (\sum_(t <- seq 1 T) INR (steps t) * INR (shots t)) / 0.867
   <= 47 * (sigma / epsilon) * (1.02 * ln (1 / delta) + 3.5)
      + 48 * \sum_(t <- seq 1 T) INR (shots t)).

(** * The direct method *)

Section Share.
  Variables (P : problem) (shots : nat -> nat) (j : nat).

  Definition belongs (i : nat) : R := if nearest P (c0 P) i =? j then 1 else 0.
  Definition over_rows := median_reading (rows P) (fun _ => / INR (n P)).

  (** Rounds r, r + 1, ... on the cluster's indicator. The result is a bracket on its share, or
      [None] for an empty cluster. *)
  Fixpoint bracket (remaining r : nat) (g radius : R) : experiment (option (R * R)) :=
    match remaining with
    | O => surely None
    | S remaining =>
        let mean_square := g + radius + radius ^ 2 in
        run move := over_rows (fun i => belongs i - g) radius mean_square (shots r) in
        let g := Rmin 1 (Rmax 0 (g + move * radius)) in
        let radius := radius / 2 in
        if Rlt_dec (g + radius) (1 / INR (n P)) then surely None
        else if Rle_dec (15 / 16 * (g + radius)) (g - radius)
        then surely (Some (g - radius, Rmin 1 (g + radius)))
        else bracket remaining (S r) g radius
    end.

  (** A single cluster holds every row, and needs no search. *)
  Definition find_share (searches : nat) : experiment (option (R * R)) :=
    if k P =? 1 then surely (Some (1, 1)) else bracket searches 1 (1 / 2) (1 / 2).
End Share.

Record schedule := {
  searches : nat;              (* the most rounds that a bracket may take *)
  search_shots : nat -> nat;
  start : vec;                 (* the first guess at every centre *)
  depth : R -> nat -> nat;     (* the number of rounds, by shrinkage and coordinate *)
  round_shots : nat -> nat;
  phi_bound : nat -> R -> R    (* by cluster, and upper bound on its share *)
}.

Section Direct.
  Variables (P : problem) (plan : schedule) (epsilon : R) (j : nat).

  Definition accuracy : R := epsilon / sqrt (INR (d P)).
  Definition shrinkage (low high : R) : R := 3 / 2 - low / high.

  (** Round t on coordinate a. *)
  Definition shrink (low high : R) (a t : nat) (g : R) : experiment R :=
    let radius := accuracy / shrinkage low high ^ t in
    let x i := belongs P j i * (v P i a - g) in
    let mean_square := phi_bound plan j high + high * radius ^ 2 in
    run move := over_rows P x (high * radius) mean_square (round_shots plan t) in
    surely (g + move * radius).

  Definition direct_centre : experiment (option (list R)) :=
    run found := find_share P (search_shots plan) j (searches plan) in
    match found with
    | None => surely None
    | Some (low, high) =>
        run centre := for_each (d P) (fun a =>
          count_down (shrink low high a) (depth plan (shrinkage low high) a) (start plan a)) in
        surely (Some centre)
    end.

  Definition answers (result : option (list R)) : Prop :=
    match result with
    | None => cluster P j = []
    | Some centre =>
        cluster P j <> [] /\ distance (d P) (fun a => nth a centre 0) (lloyd P j) <= epsilon
    end.
End Direct.

(** [sharp-direct-step] With chance at least 1 - δ, the direct method finds exactly the empty
    clusters, and puts every other centre within ε of Lloyd's. It measures its own brackets.

    Not covered: measuring a bound on φ_j when none is given, rounding the data to a grid, and the
    count of queries. *)
Definition sharp_direct_step : Prop :=
  forall P plan epsilon delta,
  (0 < n P)%nat ->
  (0 < k P)%nat ->
  (0 < d P)%nat ->
  0 < epsilon ->
  16 * INR (n P) <= 2 ^ searches plan ->
  (forall j high, (j < k P)%nat -> share P j <= high -> phi_of P j <= phi_bound plan j high) ->
  (forall j a rho, (j < k P)%nat -> cluster P j <> [] -> (a < d P)%nat -> 1 / 2 <= rho <= 9 / 16 ->
   Rabs (start plan a - lloyd P j a) <= accuracy P epsilon / rho ^ depth plan rho a) ->
  risk (1 / 28) (search_shots plan) (searches plan) <= delta / (4 * INR (k P)) ->
  (forall a rho,
   risk (1 / 28) (round_shots plan) (depth plan rho a) <= delta / (2 * INR (k P) * INR (d P))) ->
  chance (for_each (k P) (direct_centre P plan epsilon))
    (fun results => forall j, (j < k P)%nat -> answers P epsilon j (nth j results None))
  >= 1 - delta.

(** * The vector estimator *)

(** The transform along each axis in turn. A point of the grid is a list of indices below M. *)
Fixpoint fourier_all (M : nat) (f : list nat -> complex) (B : list nat) : complex :=
  match B with
  | [] => f []
  | b :: B => fourier M (fun m => fourier_all M (fun J => f (m :: J)) B) b
  end.

Definition axis_place (M m : nat) : R := 2 * INR m / INR M - 1.
Definition axis_window (M m : nat) : R := sqrt (2 / INR M) * sin (PI * INR m / INR M).
Definition grid (M dim : nat) : list (list nat) := batches (seq 0 M) dim.
Definition clip (level z : R) : R := Rmax (- level) (Rmin level z).
Definition vector_steps (dim : nat) (radius : R) : nat :=
  ceiling (100 * PI * sqrt (INR dim) / radius).

Section Vector.
  Context {A : Type} (pop : list A) (p : A -> R) (dim M : nat).

  Definition mean_vector (x : A -> vec) : vec := fun t => expect pop p (fun a => x a t).

  (** At the point u, the walk is on ⟨u, x⟩/50, clipped to ±3/R. *)
  Definition vector_shot (x : A -> vec) (radius : R) : list nat -> complex :=
    let y J a := clip (3 / radius) (dot dim (fun t => axis_place M (nth t J O)) (x a) / 50) in
    fourier_all M (fun J =>
      real (weight (axis_window M) J) * returned pop p (y J) (vector_steps dim radius))%C.

  (** What the readings B say of coordinate t of the mean. *)
  Definition vector_reading (radius : R) (t : nat) (B : list nat) : R :=
    25 * PI * signed M (nth t B O) / INR (vector_steps dim radius).

  (** ρ_t, the error in coordinate t that a shot seldom exceeds. *)
  Definition margin (x : A -> vec) (radius : R) (t : nat) : R :=
    let root_mean_square := sqrt (expect pop p (fun a => x a t ^ 2)) in
    let gamma := 0.046 * radius * root_mean_square + 0.032 * Rabs (mean_vector x t) in
    3.3 * sqrt (radius ^ 2 / (64 * INR dim) + gamma ^ 2).

  (** Round r works in units of s, and takes each coordinate's median. *)
  Definition vector_halve (X : A -> vec) (sigma epsilon : R) shots r (g : vec) : experiment vec :=
    let s := sqrt (sigma ^ 2 + (2 ^ r * epsilon) ^ 2) in
    let radius := 2 ^ r * epsilon / s in
    let amplitude := vector_shot (fun a t => (X a t - g t) / s) radius in
    run readings := Ex_law (grid M dim) (born (grid M dim) amplitude) (shots r) in
    surely (fun t => g t + s * median (map (vector_reading radius t) readings)).
End Vector.

(** [sharp-vector-estimator] If E‖x‖² ≤ 1 and ‖Ex‖ ≤ R ≤ 1, a shot is accepted with chance at least
    0.95 · 0.983², and then errs in coordinate t by over ρ_t with chance below 1/5, where ‖ρ‖ ≤ R/2.
    So rounds of medians end within ε with chance at least 1 - δ, given tr Σ ≤ σ². Their mean number
    of steps is at most 343 √d (σ/ε) (5 ln(d/δ) + 10), and 344 √d for each shot. *)
Definition sharp_vector_estimator : Prop :=
  (forall A (pop : list A) p dim M x radius,
   let mu := mean_vector pop p x in
   let amplitude := vector_shot pop p dim M x radius in
   let rho := margin pop p dim x radius in
   is_law pop p ->
   (0 < dim)%nat ->
   32 * sqrt (INR dim) <= INR M ->
   0 < radius <= 1 ->
   expect pop p (fun a => norm2 dim (x a)) <= 1 ->
   norm dim mu <= radius ->
   mass (grid M dim) amplitude >= 0.95 * 0.983 ^ 2 /\
   norm dim rho <= radius / 2 /\
   forall t, (t < dim)%nat ->
   \sum_(B <- grid M dim)
     born (grid M dim) amplitude B * ind (Rabs (vector_reading dim M radius t B - mu t) > rho t)
   < 1 / 5)
  /\
  (forall A (pop : list A) p dim M X sigma epsilon delta shots T g,
   let mu := mean_vector pop p X in
   is_law pop p ->
   (0 < dim)%nat ->
   32 * sqrt (INR dim) <= INR M ->
   0 < epsilon ->
   expect pop p (fun a => dist2 dim (X a) mu) <= sigma ^ 2 ->
   distance dim g mu <= 2 ^ T * epsilon ->
   INR dim * risk (1 / 5) shots T <= delta ->
   chance (count_down (vector_halve pop p dim M X sigma epsilon shots) T g)
     (fun estimate => distance dim estimate mu <= epsilon) >= 1 - delta)
  /\
  (forall dim sigma epsilon delta shots T,
   let steps t := vector_steps dim (2 ^ t * epsilon / sqrt (sigma ^ 2 + (2 ^ t * epsilon) ^ 2)) in
   (0 < dim)%nat ->
   0 <= sigma ->
   0 < epsilon ->
   0 < delta < 1 ->
   (forall t, (1 <= t <= T)%nat -> frugal (1 / 5) (shots t) (delta / INR dim / 2 ^ t)) ->
   (\sum_(t <- seq 1 T) INR (steps t) * INR (shots t)) / (0.95 * 0.983 ^ 2)
   <= 343 * sqrt (INR dim) * (sigma / epsilon) * (5 * ln (INR dim / delta) + 10)
      + 344 * sqrt (INR dim) * \sum_(t <- seq 1 T) INR (shots t)).
