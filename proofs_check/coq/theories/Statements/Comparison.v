(** Table 1 and Appendix D: the parameters and guarantees of the earlier work. *)

From KMeans Require Import Definitions.

(** * The parameters *)

(** [eq-d.10] ‖V‖²/n always has a value. η̄ lies between it and d times it, and between the squared
    mean row norm and n times that. *)
Definition eq_d_10 : Prop :=
  (forall P, (0 < n P)%nat -> exists spectral, is_spectral P spectral)
  /\
  (forall P spectral,
   (0 < n P)%nat ->
   is_spectral P spectral ->
   spectral <= eta_bar P <= INR (d P) * spectral /\
   mean_norm P ^ 2 <= eta_bar P <= INR (n P) * mean_norm P ^ 2).

(** [table-1] η̂ ≤ 2η̄ ≤ 2dη̂, and φ ≤ η̄ ≤ η. *)
Definition table_1 : Prop :=
  forall P spectral,
  (0 < n P)%nat ->
  (0 < k P)%nat ->
  is_spectral P spectral ->
  eta_hat P spectral <= 2 * eta_bar P <= 2 * INR (d P) * eta_hat P spectral /\
  phi P <= eta_bar P <= eta P.

(** A cell of Table 1's first row, without its constant and logarithms. *)
Definition samples (P : problem) (epsilon parameter : R) : R :=
  INR (k P) ^ 2 * parameter / epsilon ^ 2.

(** [table-1-classical-ratios] The uniform cell is no more than the squared-norm cell, which is at
    most d times the plain-norm cell. *)
Definition table_1_classical_ratios : Prop :=
  forall P spectral epsilon,
  (0 < n P)%nat ->
  (0 < k P)%nat ->
  is_spectral P spectral ->
  0 < epsilon ->
  samples P epsilon (phi P) <= samples P epsilon (eta_bar P)
    <= INR (d P) * samples P epsilon (eta_hat P spectral).

(** One cluster, made of the rows of I, those of -I, and [zeros] zero rows. *)
Definition cross (dim zeros : nat) : problem :=
  {| n := dim + dim + zeros; d := dim; k := 1;
     v i t := if i =? t then 1 else if i =? dim + t then -1 else 0;
     c0 _ _ := 0 |}.

(** [sec-d.2-attained] On those data φ/η̂ is dn/(n + 2d²), which tends to d as zero rows are
    added. *)
Definition sec_d_2_attained : Prop :=
  forall dim (spectral : nat -> R),
  let ratio zeros := phi (cross dim zeros) / eta_hat (cross dim zeros) (spectral zeros) in
  let N zeros := INR (n (cross dim zeros)) in
  (0 < dim)%nat ->
  (forall zeros, is_spectral (cross dim zeros) (spectral zeros)) ->
  (forall zeros, ratio zeros = INR dim * N zeros / (N zeros + 2 * INR dim ^ 2)) /\
  Un_cv ratio (INR dim).

(** [sec-d.2-neither-wins] Each of φ and η̂ can exceed the other by any factor, with both
    positive. *)
Definition sec_d_2_neither_wins : Prop :=
  forall factor,
  0 < factor ->
  (exists P spectral,
   no_empty_cluster P /\ is_spectral P spectral /\ 0 < factor * eta_hat P spectral < phi P)
  /\
  (exists P spectral,
   no_empty_cluster P /\ is_spectral P spectral /\ 0 < factor * phi P < eta_hat P spectral).

(** * The guarantee of q-means, for the partition that puts point i in part [label i] *)

(** (D.1): each new centre is within ε of the mean of its part. *)
Definition near_means (P : problem) (epsilon : R) (label : nat -> nat) (c : nat -> vec) : Prop :=
  forall j, (j < k P)%nat ->
  distance (d P) (c j) (mean P (filter (fun i => label i =? j) (rows P))) <= epsilon.

(** (D.2): no point's squared distance to its old centre exceeds the least by more than τ. *)
Definition nearly_nearest (P : problem) (tau : R) (label : nat -> nat) : Prop :=
  forall i, (i < n P)%nat ->
  let to j := dist2 (d P) (v P i) (c0 P j) in to (label i) <= least to (k P) + tau.

(** [eq-d.2] Centres that meet (D.1) and (D.2) with τ = 0 are Lloyd's, at least if the partition
    breaks ties as Lloyd's does. *)
Definition eq_d_2 : Prop :=
  forall P epsilon c,
  no_empty_cluster P ->
  0 < epsilon ->
  nearly_nearest P 0 (nearest P (c0 P)) ->
  near_means P epsilon (nearest P (c0 P)) c ->
  forall j, (j < k P)%nat -> distance (d P) (c j) (lloyd P j) = 0.

(** [eq-d.2-corrected] With τ = 0, (D.2) admits just the nearest-centre partitions. On Lloyd's
    partition, (D.1) says that each centre is within ε of Lloyd's, which is (D.4). *)
Definition eq_d_2_corrected : Prop :=
  (forall P label,
   (0 < k P)%nat ->
   nearly_nearest P 0 label <->
   forall i j, (i < n P)%nat -> (j < k P)%nat ->
   dist2 (d P) (v P i) (c0 P (label i)) <= dist2 (d P) (v P i) (c0 P j))
  /\
  (forall P epsilon c,
   no_empty_cluster P ->
   near_means P epsilon (nearest P (c0 P)) c <->
   forall j, (j < k P)%nat -> distance (d P) (c j) (lloyd P j) <= epsilon).
