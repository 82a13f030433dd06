(** Facts about real numbers.

    - [div_le], [le_div], [div_lt], [lt_div], [div_le_inv], [le_div_inv]: clearing a denominator.
    - [sqrt_le], [le_sqrt], [pow2_le], [pow2_le_inv]: squares and square roots.
    - [exp_le], [ln_le], [ln_gt0], [pow_le_exp], [exp_neg_le]: exp and ln.
    - [argmin_lt], [least_le], [le_greatest], [argmin_unique]: extremes.
    - [ind_true], [ind_false], [ind_le] and the tactic [case_ind]: indicators. *)

From Coq Require Export Lra Lia Factorial Znat.
From Coq Require Import Classical_Prop ClassicalDedekindReals.
From KMeans Require Export Definitions.

(** * Division *)

Lemma div_mul a b : 0 < b -> a / b * b = a.
Proof. intros b_pos. field. lra. Qed.

Lemma div_le a b c : 0 < b -> a <= c * b -> a / b <= c.
Proof. intros b_pos cleared. apply Rmult_le_reg_r with b; [|rewrite div_mul]; easy. Qed.

Lemma le_div a b c : 0 < b -> c * b <= a -> c <= a / b.
Proof. intros b_pos cleared. apply Rmult_le_reg_r with b; [|rewrite div_mul]; easy. Qed.

Lemma div_lt a b c : 0 < b -> a < c * b -> a / b < c.
Proof. intros b_pos cleared. apply Rmult_lt_reg_r with b; [|rewrite div_mul]; easy. Qed.

Lemma lt_div a b c : 0 < b -> c * b < a -> c < a / b.
Proof. intros b_pos cleared. apply Rmult_lt_reg_r with b; [|rewrite div_mul]; easy. Qed.

Lemma div_le_inv a b c : 0 < b -> a / b <= c -> a <= c * b.
Proof. intros b_pos bound. rewrite <- (div_mul a b b_pos). apply Rmult_le_compat_r; lra. Qed.

Lemma le_div_inv a b c : 0 < b -> c <= a / b -> c * b <= a.
Proof. intros b_pos bound. rewrite <- (div_mul a b b_pos). apply Rmult_le_compat_r; lra. Qed.

Lemma inv_ge0 a : 0 <= a -> 0 <= / a.
Proof.
  intros [a_pos | <-].
  - now apply Rlt_le, Rinv_0_lt_compat.
  - rewrite Rinv_0. lra.
Qed.

Lemma div_ge0 a b : 0 <= a -> 0 <= b -> 0 <= a / b.
Proof. intros a_ge0 b_ge0. now apply Rmult_le_pos, inv_ge0. Qed.

Lemma div_le_compat a a' b : 0 <= b -> a <= a' -> a / b <= a' / b.
Proof. intros b_ge0. now apply Rmult_le_compat_r, inv_ge0. Qed.

Lemma div_le_antitone a b b' : 0 <= a -> 0 < b <= b' -> a / b' <= a / b.
Proof. intros a_ge0 [b_pos b_le]. now apply Rmult_le_compat_l, Rinv_le_contravar. Qed.

Lemma INR_ge1 m : (0 < m)%nat -> 1 <= INR m.
Proof. apply (le_INR 1). Qed.

(** * Squares and square roots *)

Lemma pow2_le x y : 0 <= x <= y -> x ^ 2 <= y ^ 2.
Proof. apply pow_incr. Qed.

Lemma pow2_le_inv x y : 0 <= y -> x ^ 2 <= y ^ 2 -> x <= y.
Proof. nra. Qed.

Lemma sqrt_le x y : 0 <= y -> x <= y ^ 2 -> sqrt x <= y.
Proof. intros y_ge0 bound. rewrite <- (sqrt_pow2 y y_ge0). now apply sqrt_le_1_alt. Qed.

Lemma le_sqrt x y : x ^ 2 <= y -> x <= sqrt y.
Proof.
  intros bound. pose proof (pow2_ge_0 x).
  apply pow2_le_inv; [apply sqrt_pos|]. rewrite pow2_sqrt; lra.
Qed.

(** * Exponentials and logarithms *)

Lemma exp_le x y : x <= y -> exp x <= exp y.
Proof. intros [less | ->]; [now apply Rlt_le, exp_increasing | lra]. Qed.

Lemma ln_le x y : 0 < x -> x <= y -> ln x <= ln y.
Proof. intros x_pos [less | ->]; [now apply Rlt_le, ln_increasing | lra]. Qed.

Lemma ln_gt0 x : 1 < x -> 0 < ln x.
Proof. intros large. rewrite <- ln_1. apply ln_increasing; lra. Qed.

Lemma exp_pow x m : exp x ^ m = exp (INR m * x).
Proof.
  induction m as [|m IH].
  - simpl. now rewrite Rmult_0_l, exp_0.
  - rewrite S_INR, <- tech_pow_Rmult, IH, <- exp_plus. f_equal. ring.
Qed.

Lemma pow_le_exp x m : 0 <= 1 + x -> (1 + x) ^ m <= exp (INR m * x).
Proof. intros base_ge0. rewrite <- exp_pow. apply pow_incr. auto using exp_ineq1_le. Qed.

Lemma exp_neg_le x r : 0 < r -> ln r <= x -> exp (- x) <= / r.
Proof. intros r_pos large. rewrite <- (exp_ln r r_pos), <- exp_Ropp. apply exp_le. lra. Qed.

(** * Extremes *)

Lemma argmin_lt f k : (0 < k)%nat -> (argmin f k < k)%nat.
Proof.
  induction k as [|k IH]; [lia|]. intros _. simpl.
  destruct Rlt_dec; [lia|]. destruct k; [simpl|]; lia.
Qed.

Lemma argmin_le f k j : (j < k)%nat -> f (argmin f k) <= f j.
Proof.
  induction k as [|k IH]; [lia|]. intros j_lt. simpl.
  assert (j = k \/ (j < k)%nat) as [-> | earlier%IH] by lia; destruct Rlt_dec; lra.
Qed.

(** Ties go to the lowest index. *)
Lemma argmin_first f k j : (j < argmin f k)%nat -> f (argmin f k) < f j.
Proof.
  induction k as [|k IH]; simpl; [lia|]. destruct Rlt_dec as [better | _]; [|exact IH].
  intros j_lt%(argmin_le f). lra.
Qed.

Lemma argmin_unique f k j :
  (j < k)%nat ->
  (forall i, (i < j)%nat -> f j < f i) ->
  (forall i, (j < i < k)%nat -> f j <= f i) ->
  argmin f k = j.
Proof.
  intros j_lt before after. pose proof (argmin_le f k j j_lt). pose proof (argmin_lt f k).
  destruct (Nat.lt_trichotomy (argmin f k) j) as [early%before | [same | late]]; [lra | easy |].
  pose proof (argmin_first f k j late). assert (f j <= f (argmin f k)) by (apply after; lia). lra.
Qed.

Lemma argmin_ext f g k : (forall j, (j < k)%nat -> f j = g j) -> argmin f k = argmin g k.
Proof.
  induction k as [|k IH]; [easy|]. intros same. simpl. rewrite IH by auto.
  rewrite !same; [easy | | lia]. pose proof (argmin_lt g k). destruct k; [simpl|]; lia.
Qed.

Lemma least_le f k j : (j < k)%nat -> least f k <= f j.
Proof. apply argmin_le. Qed.

Lemma least_attained f k : (0 < k)%nat -> exists j, (j < k)%nat /\ least f k = f j.
Proof. intros k_pos. exists (argmin f k). auto using argmin_lt. Qed.

Lemma le_least f k c : (0 < k)%nat -> (forall j, (j < k)%nat -> c <= f j) -> c <= least f k.
Proof. intros k_pos bound. now apply bound, argmin_lt. Qed.

Lemma le_greatest f k j : (j < k)%nat -> f j <= greatest f k.
Proof. intros j_lt%(argmin_le (fun j => - f j)). unfold greatest. lra. Qed.

Lemma greatest_le f k c : (0 < k)%nat -> (forall j, (j < k)%nat -> f j <= c) -> greatest f k <= c.
Proof. intros k_pos bound. now apply bound, argmin_lt. Qed.

(** * Indicators *)

Lemma ind_cases (P : Prop) : P /\ ind P = 1 \/ ~ P /\ ind P = 0.
Proof. unfold ind. destruct sig_not_dec as [yes%NNPP | no]; auto. Qed.

(** Splits on whether [P] holds, and puts 1 or 0 for [ind P] in the goal. *)
Tactic Notation "case_ind" constr(P) "as" ident(H) :=
  destruct (ind_cases P) as [[H ->] | [H ->]].
Tactic Notation "case_ind" constr(P) := let H := fresh "decided" in case_ind P as H.

Lemma ind_true (P : Prop) : P -> ind P = 1.
Proof. now case_ind P. Qed.

Lemma ind_false (P : Prop) : ~ P -> ind P = 0.
Proof. now case_ind P. Qed.

Lemma ind_ge0 P : 0 <= ind P.
Proof. case_ind P; lra. Qed.

Lemma ind_le1 P : ind P <= 1.
Proof. case_ind P; lra. Qed.

Lemma ind_le (P Q : Prop) : (P -> Q) -> ind P <= ind Q.
Proof. case_ind P; case_ind Q; tauto || lra. Qed.

Lemma ind_iff (P Q : Prop) : (P <-> Q) -> ind P = ind Q.
Proof. case_ind P; case_ind Q; tauto. Qed.

Lemma ind_not P : ind (~ P) = 1 - ind P.
Proof. case_ind (~ P); case_ind P; tauto || lra. Qed.

Lemma ind_or P Q : ind (P \/ Q) <= ind P + ind Q.
Proof. case_ind (P \/ Q); case_ind P; case_ind Q; tauto || lra. Qed.

Lemma ind_le_bound (P : Prop) x : 0 <= x -> (P -> 1 <= x) -> ind P <= x.
Proof. case_ind P; auto. Qed.
