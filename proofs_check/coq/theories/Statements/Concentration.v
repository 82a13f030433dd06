(** Appendix A's results on chance: Markov's inequality, Chernoff's bound and the median trick.

    A random variable is a function [X] of an outcome [a] of [pop], which has chance [p a]. *)

From KMeans Require Import Definitions.

Definition chance {A} (pop : list A) (p : A -> R) (event : A -> Prop) : R :=
  \sum_(a <- pop) p a * ind (event a).

(** [thm-a.4] A non-negative variable with finitely many values exceeds α > 0 with chance at most
    its mean over α.

    Not covered: laws with infinitely many values, which the z3 proof does cover. *)
Definition thm_a_4 : Prop :=
  forall (A : Type) (pop : list A) p (X : A -> R) alpha,
  is_law pop p ->
  (forall a, In a pop -> 0 <= X a) ->
  0 < alpha ->
  chance pop p (fun a => X a > alpha) <= (\sum_(a <- pop) p a * X a) / alpha.

(** [thm-a.5] A binomial count is at most (1 − δ) times its mean bp with chance at most
    exp(−δ²bp/2). *)
Definition thm_a_5 : Prop :=
  forall p b delta,
  0 <= p <= 1 ->
  0 < delta < 1 ->
  Bin p b (fun m => ind (INR m <= (1 - delta) * (INR b * p)))
  <= exp (- (delta ^ 2 * (INR b * p) / 2)).

(** Algorithm 7 on vectors. *)
Definition most_central (dim : nat) (copies : list vec) : vec :=
  median_trick (distance dim) (fun _ => 0) copies.

(** [thm-a.6] If X has finitely many values, and is further than ε from μ with chance below 1/3,
    then Algorithm 7, on more than 17 log(1/δ) independent copies, is further than 3ε from μ with
    chance below δ.

    Not covered: laws with infinitely many values, which the z3 proof does cover. *)
Definition thm_a_6 : Prop :=
  forall (A : Type) (pop : list A) p dim (X : A -> vec) mu epsilon delta t,
  is_law pop p ->
  chance pop p (fun a => distance dim mu (X a) > epsilon) < 1 / 3 ->
  0 < delta < 1 ->
  INR t > 17 * ln (1 / delta) ->
  Pr_law pop p t (fun draws => distance dim mu (most_central dim (map X draws)) > 3 * epsilon)
  < delta.

(** [thm-a.6-strict] If more than half the copies are within ε of μ, then the output of Algorithm 7
    is strictly closer to μ than 3ε. *)
Definition thm_a_6_strict : Prop :=
  forall dim copies mu epsilon,
  0 < epsilon ->
  \sum_(x <- copies) ind (distance dim mu x <= epsilon) > size copies / 2 ->
  distance dim mu (most_central dim copies) < 3 * epsilon.
