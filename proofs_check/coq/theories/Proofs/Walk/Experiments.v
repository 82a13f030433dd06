(** Chances of failure add up along an adaptive experiment.

    - [likely_and_then], [likely_count_down], [likely_for_each]: the union bounds.
    - [median_misses]: a median misses only if half of the shots do.
    - [rounds_cost]: what rounds cost, if each takes no more shots than it needs. *)

From Coq Require Import Classical_Prop.
From KMeans Require Export Library.Median Proofs.Walk.Means.

Definition nonnegative {X} (e : experiment X) : Prop :=
  forall f, (forall x, 0 <= f x) -> 0 <= e f.

(** The result is [good] but for a chance [delta]. The [later] failures make this compose. *)
Definition likely {X} (e : experiment X) (good : X -> Prop) (delta : R) : Prop :=
  forall f later, 0 <= later -> (forall x, 0 <= f x) -> (forall x, good x -> 1 - later <= f x) ->
  1 - later - delta <= e f.

Lemma nonnegative_surely {X} (x : X) : nonnegative (surely x).
Proof. intros f f_ge0. apply f_ge0. Qed.

Lemma nonnegative_and_then {X Y} (e : experiment X) (next : X -> experiment Y) :
  nonnegative e -> (forall x, nonnegative (next x)) -> nonnegative (and_then e next).
Proof. intros first rest f f_ge0. apply first. intros x. now apply rest. Qed.

Lemma born_ge0 {X} (readings : list X) amplitude b : 0 <= born readings amplitude b.
Proof. apply div_ge0; [|apply sum_ge0; intros]; apply abs2_ge0. Qed.

Lemma born_is_law {X} (readings : list X) amplitude :
  0 < mass readings amplitude -> is_law readings (born readings amplitude).
Proof.
  intros accepted. split; [auto using born_ge0|]. unfold born. rewrite sum_div. apply Rinv_r.
  now apply Rgt_not_eq.
Qed.

Lemma nonnegative_shots {X} (readings : list X) amplitude m :
  nonnegative (Ex_law readings (born readings amplitude) m).
Proof.
  intros f f_ge0. apply sum_ge0. intros B _. apply Rmult_le_pos; [|easy].
  induction B; simpl; [lra | auto using Rmult_le_pos, born_ge0].
Qed.

#[export] Hint Resolve nonnegative_surely nonnegative_and_then nonnegative_shots : experiments.

Lemma nonnegative_count_down {X} round T (x : X) :
  (forall t x, nonnegative (round t x)) -> nonnegative (count_down round T x).
Proof. intros each. revert x. induction T; simpl; auto with experiments. Qed.

Lemma nonnegative_for_each {X} count (e : nat -> experiment X) :
  (forall j, nonnegative (e j)) -> nonnegative (for_each count e).
Proof. revert e. induction count; simpl; auto with experiments. Qed.

#[export] Hint Resolve nonnegative_count_down nonnegative_for_each : experiments.

(** * Union bounds *)

Section Likely.
  Context {X : Type}.
  Implicit Types (e : experiment X) (good : X -> Prop).

  Lemma likely_chance e good delta : likely e good delta -> chance e good >= 1 - delta.
  Proof.
    intros holds. apply Rle_ge. rewrite <- (Rminus_0_r 1).
    apply holds; [lra | auto using ind_ge0 |]. intros x ->%ind_true. lra.
  Qed.

  Lemma likely_weaken e good good' delta delta' :
    likely e good delta -> (forall x, good x -> good' x) -> delta <= delta' ->
    likely e good' delta'.
  Proof.
    intros holds implies more f later later_ge0 f_ge0 high.
    eapply Rle_trans; [|apply (holds f later); auto]. lra.
  Qed.

  Lemma likely_surely x good delta : 0 <= delta -> good x -> likely (surely x) good delta.
  Proof.
    intros delta_ge0 holds f later _ _ high. specialize (high x holds). unfold surely. lra.
  Qed.

  Lemma likely_and_then {Y} e good (next : X -> experiment Y) (good' : Y -> Prop) delta delta' :
    likely e good delta -> 0 <= delta' -> (forall x, nonnegative (next x)) ->
    (forall x, good x -> likely (next x) good' delta') ->
    likely (and_then e next) good' (delta + delta').
  Proof.
    intros first delta'_ge0 next_ge0 rest f later later_ge0 f_ge0 high.
    eapply Rle_trans; [|apply (first _ (later + delta'))]; [lra | lra | |].
    - intros x. now apply next_ge0.
    - intros x holds. pose proof (rest x holds f later later_ge0 f_ge0 high). lra.
  Qed.

  Lemma likely_result {Y} e good (h : X -> Y) (good' : Y -> Prop) delta :
    likely e good delta -> (forall x, good x -> good' (h x)) ->
    likely (run x := e in surely (h x)) good' delta.
  Proof. intros first implies f later later_ge0 f_ge0 high. apply first; unfold surely; auto. Qed.
End Likely.

Lemma likely_count_down {X} round (good : nat -> X -> Prop) (delta : nat -> R) :
  (forall t, 0 <= delta t) -> (forall t x, nonnegative (round t x)) ->
  (forall t x, good (S t) x -> likely (round (S t) x) (good t) (delta (S t))) ->
  forall T x, good T x -> likely (count_down round T x) (good O) (sum (seq 1 T) delta).
Proof.
  intros delta_ge0 round_ge0 each. induction T as [|T IH]; intros x start.
  - apply likely_surely; [simpl; lra | easy].
  - replace (sum _ _) with (delta (S T) + sum (seq 1 T) delta)
      by (rewrite seq_S, sum_app; simpl; ring).
    apply likely_and_then with (good T); auto using sum_ge0 with experiments.
Qed.

Lemma likely_for_each {X} (none : X) delta count e (good : nat -> X -> Prop) :
  0 <= delta -> (forall j, nonnegative (e j)) ->
  (forall j, (j < count)%nat -> likely (e j) (good j) delta) ->
  likely (for_each count e) (fun xs => forall j, (j < count)%nat -> good j (nth j xs none))
    (INR count * delta).
Proof.
  intros delta_ge0. revert e good. induction count as [|count IH]; intros e good e_ge0 each.
  - apply likely_surely; [simpl; lra | lia].
  - replace (INR (S count) * delta) with (delta + INR count * delta) by (rewrite S_INR; ring).
    apply likely_and_then with (good O); auto using Rmult_le_pos, pos_INR with experiments arith.
    intros x first. eapply likely_result; [apply (IH _ (fun j => good (S j))); auto with arith|].
    intros xs rest [|j] j_lt; [easy | apply rest; lia].
Qed.

(** * Medians *)

Lemma majority_tail_ge0 miss m : 0 <= miss <= 1 -> 0 <= majority_tail miss m.
Proof. intros range. apply Bin_ge0; auto using ind_ge0. Qed.

Lemma median_near {A} (B : list A) h scale centre r :
  0 < scale -> 2 * (\sum_(a <- B) ind (Rabs (scale * h a - centre) > r)) < size B ->
  Rabs (scale * median (map h B) - centre) <= r.
Proof.
  intros scale_pos few. apply abs_le_iff. split.
  - apply Rnot_lt_le. intros low.
    assert (nonempty : (0 < length (map h B))%nat) by (destruct B; [cbn in few; lra | simpl; lia]).
    pose proof (median_le_inv _ _ nonempty (Rle_refl _)) as half. rewrite size_map in half.
    enough (count_upto (median (map h B)) (map h B)
            <= \sum_(a <- B) ind (Rabs (scale * h a - centre) > r)) by lra.
    unfold count_upto. rewrite sum_map. apply sum_le. intros a _. apply ind_le.
    intros below%(Rmult_le_compat_l scale); [|lra]. pose proof (abs_bounds (scale * h a - centre)).
    lra.
  - enough (high : median (map h B) <= (centre + r) / scale) by (apply le_div_inv in high; lra).
    apply median_le. unfold count_upto. rewrite size_map, sum_map.
    apply Rlt_le_trans with (\sum_(a <- B) (1 - ind (Rabs (scale * h a - centre) > r))).
    + rewrite sum_sub, sum_const. lra.
    + apply sum_le. intros a _. rewrite <- ind_not. apply ind_le.
      intros near%Rnot_gt_le%abs_le_iff. apply le_div; lra.
Qed.

Section Draws.
  Context {A : Type} (pop : list A) (p : A -> R) (law : is_law pop p).

  Lemma likely_draws m (good : list A -> Prop) delta :
    Pr_law pop p m (fun B => ~ good B) <= delta -> likely (Ex_law pop p m) good delta.
  Proof.
    intros rare f later later_ge0 f_ge0 high.
    apply Rle_trans with (Ex_law pop p m (fun B => 1 - later - ind (~ good B))).
    - rewrite Ex_law_sub, Ex_law_const by easy. unfold Pr_law in rare. lra.
    - apply Ex_law_le; [easy|]. intros B _ _. specialize (f_ge0 B). specialize (high B).
      rewrite ind_not. case_ind (good B) as holds; [specialize (high holds)|]; lra.
  Qed.

  (** The number of bad draws is stochastically below a binomial. *)
  Lemma count_below (bad : A -> Prop) miss m g :
    0 <= miss <= 1 -> expect pop p (fun a => ind (bad a)) <= miss ->
    (forall x y, x <= y -> g x <= g y) ->
    Ex_law pop p m (fun B => g (\sum_(a <- B) ind (bad a))) <= Bin miss m (fun j => g (INR j)).
  Proof.
    intros range rare. revert g. induction m as [|m IH]; intros g rising.
    - rewrite Ex_law_0. apply Rle_refl.
    - rewrite Ex_law_S. cbn [Bin sum].
      set (more := Bin miss m (fun j => g (INR (S j)))). set (same := Bin miss m _).
      assert (gap : 0 <= more - same).
      { enough (same <= more) by lra. apply Bin_le; auto using le_INR. }
      apply Rle_trans with (expect pop p (fun a => same + (more - same) * ind (bad a))).
      + apply (expect_le _ _ (proj1 law)). intros a _. eapply Rle_trans.
        * apply (IH (fun x => g (ind (bad a) + x))). auto using Rplus_le_compat_l.
        * case_ind (bad a); [apply Rle_trans with more | apply Rle_trans with same]; try lra.
          all: apply Bin_le; [easy|]; intros j; apply rising; rewrite ?S_INR; lra.
      + rewrite expect_add, expect_const, expect_scale by easy.
        pose proof (Rmult_le_compat_l _ _ _ gap rare). lra.
  Qed.

  Theorem median_misses h scale centre r miss m :
    0 < scale -> 0 <= miss <= 1 ->
    expect pop p (fun a => ind (Rabs (scale * h a - centre) > r)) <= miss ->
    Pr_law pop p m (fun B => ~ Rabs (scale * median (map h B) - centre) <= r)
    <= majority_tail miss m.
  Proof.
    intros scale_pos range rare. eapply Rle_trans; [|eapply Rle_trans].
    2: { apply (count_below _ miss m (fun x => ind (INR m <= 2 * x)) range rare).
         intros x y less. apply ind_le. lra. }
    - apply Pr_law_le; [easy|]. intros B <- _ missed. apply Rnot_lt_le. intros few.
      now apply missed, median_near.
    - apply Bin_le; [easy|]. intros j. apply ind_le. intros half. apply INR_le.
      rewrite mult_INR. simpl. lra.
  Qed.
End Draws.

(** * Costs *)

Lemma ceiling_bounds x : 0 <= x -> x <= INR (ceiling x) <= x + 1.
Proof.
  intros x_ge0. destruct (archimed (- x)). unfold ceiling.
  rewrite INR_IZR_INZ, Z2Nat.id; [|apply le_IZR]; rewrite minus_IZR; lra.
Qed.

(** Markov's inequality for z^(2j). *)
Lemma majority_tail_le miss z m :
  0 <= miss <= 1 -> 1 <= z -> majority_tail miss m <= ((1 - miss + miss * z ^ 2) / z) ^ m.
Proof.
  intros range z_ge1. assert (scale_pos : 0 < z ^ m) by (apply pow_lt; lra).
  apply Rle_trans with (Bin miss m (fun j => / z ^ m * (z ^ 2) ^ j)).
  - apply Bin_le; [easy|]. intros j. rewrite Rmult_comm, <- pow_mult. apply ind_le_bound.
    + apply div_ge0; [apply pow_le|]; lra.
    + intros many%(Rle_pow z); [apply le_div|]; lra.
  - rewrite Bin_scale, Bin_pow, <- pow_inv, <- Rpow_mult_distr, Rmult_comm. apply Rle_refl.
Qed.

(** Five terms of the series show that ln 2 ≤ 0.694. *)
Lemma two_le_exp : 2 <= exp 0.694.
Proof.
  eapply Rle_trans; [|apply (sum_incr _ 4 _ (E1_cvg 0.694))]; [simpl; lra|].
  intros m. apply Rmult_le_pos; [apply inv_ge0, pos_INR | apply pow_le; lra].
Qed.

Lemma frugal_shots miss rate m odds t :
  0 < rate -> 1 <= odds -> (forall m, majority_tail miss m <= exp (- 1 / rate) ^ m) ->
  frugal miss m (/ odds / 2 ^ t) -> INR m <= rate * (ln odds + 0.694 * INR t) + 2.
Proof.
  intros rate_pos odds_ge1 tail least. pose proof (pos_INR t).
  assert (log_ge0 : 0 <= ln odds) by (rewrite <- ln_1; apply ln_le; lra).
  destruct (Nat.le_gt_cases 2 m) as [several | few%lt_INR]; [|simpl in few; nra].
  assert (two : 2 ^ t <= exp (INR t * 0.694)).
  { rewrite <- exp_pow. apply pow_incr. pose proof two_le_exp. lra. }
  assert (cheap : - ln odds + - (INR t * 0.694) < INR (m - 2) * (- 1 / rate)).
  { apply exp_lt_inv. rewrite exp_plus, !exp_Ropp, exp_ln, <- (exp_pow (-1 / rate)) by lra.
    eapply Rlt_le_trans; [|apply tail]. eapply Rle_lt_trans; [|now apply least].
    apply div_le_antitone; [apply inv_ge0; lra|]. split; [apply pow_lt; lra | easy]. }
  rewrite minus_INR in cheap by easy. change (INR 2) with (1 + 1) in cheap.
  assert (bound : (INR m - 2) / rate <= ln odds + 0.694 * INR t) by lra.
  apply div_le_inv in bound; lra.
Qed.

Lemma halving_sum a b T :
  \sum_(t <- seq 1 T) (a + b * INR t) / 2 ^ t = a + 2 * b - (a + b * (INR T + 2)) / 2 ^ T.
Proof.
  induction T as [|T IH]; [simpl; field|]. rewrite seq_S, sum_app, IH. cbn [sum Nat.add pow].
  rewrite S_INR. field. apply pow_nonzero. lra.
Qed.

Theorem rounds_cost miss rate odds (steps shots : nat -> nat) first least T :
  0 < rate -> 1 <= odds -> 0 <= first ->
  (forall m, majority_tail miss m <= exp (- 1 / rate) ^ m) ->
  (forall t, (1 <= t <= T)%nat -> frugal miss (shots t) (/ odds / 2 ^ t)) ->
  (forall t, INR (steps t) <= first / 2 ^ t + least) ->
  \sum_(t <- seq 1 T) INR (steps t) * INR (shots t)
  <= first * (rate * (ln odds + 1.44) + 2) + least * \sum_(t <- seq 1 T) INR (shots t).
Proof.
  intros rate_pos odds_ge1 first_ge0 tail few short.
  assert (log_ge0 : 0 <= ln odds) by (rewrite <- ln_1; apply ln_le; lra).
  assert (power_ge0 : forall t, 0 <= 2 ^ t) by (intros; apply pow_le; lra).
  apply Rle_trans with (\sum_(t <- seq 1 T)
    (first * ((rate * ln odds + 2 + 0.694 * rate * INR t) / 2 ^ t) + least * INR (shots t))).
  - apply sum_le. intros t t_in%in_seq.
    pose proof (frugal_shots _ _ _ _ _ rate_pos odds_ge1 tail (few t ltac:(lia))) as count.
    apply (Rmult_le_compat_l _ _ _ (div_ge0 _ _ first_ge0 (power_ge0 t))) in count.
    pose proof (Rmult_le_compat_r _ _ _ (pos_INR (shots t)) (short t)). lra.
  - rewrite sum_add, !sum_scale, halving_sum. apply Rplus_le_compat_r, Rmult_le_compat_l; [easy|].
    enough (0 <= (rate * ln odds + 2 + 0.694 * rate * (INR T + 2)) / 2 ^ T) by lra.
    apply div_ge0; [|easy]. pose proof (pos_INR T). nra.
Qed.

(** What both estimators' steps are proportional to. *)
Lemma spread_over_radius sigma epsilon t :
  0 <= sigma -> 0 < epsilon ->
  1 <= sqrt (sigma ^ 2 + (2 ^ t * epsilon) ^ 2) / (2 ^ t * epsilon) <= sigma / epsilon / 2 ^ t + 1.
Proof.
  intros sigma_ge0 epsilon_pos. pose proof (pow_lt 2 t ltac:(lra)) as power.
  replace (sigma / epsilon / 2 ^ t + 1) with ((sigma + 2 ^ t * epsilon) / (2 ^ t * epsilon))
    by (field; lra).
  generalize (2 ^ t * epsilon), (Rmult_lt_0_compat _ _ power epsilon_pos). intros r r_pos. split.
  - apply le_div, le_sqrt; nra.
  - apply div_le_compat, sqrt_le; nra.
Qed.
