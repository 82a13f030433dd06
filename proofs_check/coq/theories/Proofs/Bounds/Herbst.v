(** The calculus in Bousquet's inequality.

    - [theta_bound]: the pointwise inequality that bounds the entropy of one draw.
    - [herbst]: from a differential inequality to a bound on a cumulant generating function. *)

From KMeans Require Export Library.RealFacts.

Notation has_slope := derivable_pt_lim.

Lemma slope_eq f x a b : has_slope f x a -> a = b -> has_slope f x b.
Proof. now intros slope <-. Qed.

Ltac find_slope :=
  lazymatch goal with
  | |- has_slope (fun _ => ?c) ?x _ => apply (derivable_pt_lim_const c x)
  | |- has_slope (fun y => y) ?x _ => apply (derivable_pt_lim_id x)
  | |- has_slope (fun y => @?f y + @?g y) ?x _ => eapply (derivable_pt_lim_plus f g x); find_slope
  | |- has_slope (fun y => @?f y - @?g y) ?x _ => eapply (derivable_pt_lim_minus f g x); find_slope
  | |- has_slope (fun y => @?f y * @?g y) ?x _ => eapply (derivable_pt_lim_mult f g x); find_slope
  | |- has_slope (fun y => exp (@?f y)) ?x _ =>
      eapply (derivable_pt_lim_comp f exp x); [find_slope | apply derivable_pt_lim_exp]
  | |- has_slope exp _ _ => apply derivable_pt_lim_exp
  | _ => eauto
  end.

(** Checks a stated derivative of an expression in +, −, × and exp. *)
Ltac differentiate := eapply slope_eq; [find_slope | cbv beta; ring].

Lemma rises f f' a b :
  a < b ->
  (forall x, a <= x <= b -> has_slope f x (f' x)) ->
  (forall x, a < x < b -> 0 <= f' x) ->
  f a <= f b.
Proof.
  intros less slope up. destruct (MVT_cor2 f f' a b less slope) as (c & change & between%up). nra.
Qed.

Definition rho (l : R) : R := 2 * exp l - 2 - l.
Definition theta (l : R) : R := 2 * (l * exp l - exp l + 1) / (2 * exp l - 1).

Lemma rho_ge l : l <= rho l.
Proof. pose proof (exp_ineq1_le l). unfold rho. lra. Qed.

Lemma rho_slope l : has_slope rho l (2 * exp l - 1).
Proof. unfold rho. differentiate. Qed.

Lemma theta_ge0 l : 0 < l -> 0 <= theta l.
Proof.
  intros l_pos. pose proof (exp_ineq1_le l).
  pose proof (Rmult_le_compat_l (exp l) _ _ ltac:(lra) (exp_ineq1_le (- l))) as tangent.
  rewrite <- exp_plus, Rplus_opp_r, exp_0 in tangent. apply div_ge0; lra.
Qed.

Lemma exp_same_sign a u w : 0 <= a * (u - w) -> 0 <= a * (exp u - exp w).
Proof.
  intros same. destruct (Rtotal_order u w) as [less | [-> | more]]; [|lra|].
  - pose proof (exp_increasing _ _ less). assert (a <= 0) by nra. nra.
  - pose proof (exp_increasing _ _ more). assert (0 <= a) by nra. nra.
Qed.

(** [G] rises from s = 0 to s = 1, and the inequality follows from its values there. *)
Lemma theta_bound l x :
  0 < l -> x <= 1 ->
  l * x * exp (l * x) - exp (l * x) + 1 <= theta l * (x * exp (l * x) + x ^ 2 / 2 - x).
Proof.
  intros l_pos x_le1. pose proof (theta_ge0 l l_pos) as th_ge0.
  assert (th_eq : (l - theta l - 1) * exp l + theta l + 1 = theta l / 2).
  { pose proof (exp_ineq1_le l). unfold theta. field. lra. }
  set (th := theta l) in *. set (c := exp (th * (x - 1))).
  assert (c_le1 : c <= 1) by (rewrite <- exp_0; apply exp_le; clear th_eq; nra).
  set (G s :=
    c * x ^ 2 * (l * s - th - 1) * exp (l * s) - (x * (l * s - th) - 1) * exp (l * x * s)).
  assert (ends : G 0 <= G 1).
  { apply (rises G (fun s => l * x ^ 2 * ((l * s - th) * (c * exp (l * s) - exp (l * x * s)))));
      [lra | intros s _; unfold G; differentiate | intros s _].
    apply Rmult_le_pos; [apply Rmult_le_pos; [lra | apply pow2_ge_0]|].
    unfold c. rewrite <- exp_plus. apply exp_same_sign.
    pose proof (Rmult_le_pos (1 - x) _ ltac:(lra) (pow2_ge_0 (l * s - th))). lra. }
  unfold G in ends. rewrite !Rmult_0_r, !Rmult_1_r, exp_0 in ends.
  apply (f_equal (Rmult (c * x ^ 2))) in th_eq.
  pose proof (Rmult_le_pos (1 - c) _ ltac:(lra) (Rmult_le_pos _ _ th_ge0 (pow2_ge_0 x))). lra.
Qed.

(** A function that starts from 0 with no positive slope is at first below any rising line. *)
Lemma below_line f slope c l :
  has_slope f 0 slope -> f 0 = 0 -> slope <= 0 -> 0 < c -> 0 < l ->
  exists e, 0 < e < l /\ f e < c * e.
Proof.
  intros starts zero flat c_pos l_pos.
  destruct (starts c c_pos) as [[r r_pos] near]. simpl in near.
  assert (exists e, 0 < e < l /\ e < r) as (e & e_bounds & e_lt)
    by (destruct (Rle_dec r l); [exists (r / 2) | exists (l / 2)]; lra).
  exists e. split; [easy|]. specialize (near e ltac:(lra) ltac:(rewrite Rabs_pos_eq; lra)).
  apply Rabs_def2 in near as [near _]. rewrite Rplus_0_l, zero in near.
  replace (f e) with ((f e - 0) / e * e) by (field; lra). apply Rmult_lt_compat_r; lra.
Qed.

(** If f/ρ falls and starts at or below 0, then f is never positive. *)
Lemma falling_ratio f f' :
  (forall l, has_slope f l (f' l)) -> f 0 = 0 -> f' 0 <= 0 ->
  (forall l, 0 < l -> f' l * rho l <= (2 * exp l - 1) * f l) ->
  forall l, 0 < l -> f l <= 0.
Proof.
  intros slope zero flat falls l l_pos. apply Rnot_lt_le. intros positive. pose proof (rho_ge l).
  set (c := f l / rho l). assert (c_pos : 0 < c) by (apply lt_div; lra).
  destruct (below_line f _ c l (slope 0) zero flat c_pos l_pos) as (e & e_bounds & below).
  assert (fallen : - (f e / rho e) <= - c).
  { apply (rises (fun x => - (f x / rho x))
                 (fun x => - ((f' x * rho x - (2 * exp x - 1) * f x) / (rho x)²)));
      [easy | |]; intros x between; pose proof (rho_ge x).
    - apply (derivable_pt_lim_opp (f / rho)%F), derivable_pt_lim_div; auto using rho_slope. lra.
    - apply Ropp_0_ge_le_contravar, Rle_ge, div_le; [apply Rlt_0_sqr; lra|].
      specialize (falls x). lra. }
  pose proof (rho_ge e) as rho_e. pose proof (le_div_inv (f e) (rho e) c ltac:(lra) ltac:(lra)).
  apply (Rmult_le_compat_l c) in rho_e; lra.
Qed.

(** Herbst's argument. [L] will be the logarithm of a moment generating function. *)
Lemma herbst L L' w mu :
  (forall l, has_slope L l (L' l)) -> L 0 = 0 -> L' 0 <= mu ->
  (forall l, 0 < l -> l * L' l - L l <= theta l * (L' l + w / 2)) ->
  forall l, 0 < l -> L l <= mu * rho l + w * (exp l - 1 - l).
Proof.
  intros slope zero start entropy l l_pos. apply Rminus_le. revert l l_pos.
  apply falling_ratio with (f' := fun l => L' l - (mu * (2 * exp l - 1) + w * (exp l - 1))).
  - intros l. unfold rho. differentiate.
  - unfold rho. rewrite zero, exp_0. ring.
  - rewrite exp_0. lra.
  - intros l l_pos. specialize (entropy l l_pos). pose proof (exp_ineq1_le l).
    apply (Rmult_le_compat_l (2 * exp l - 1)) in entropy; [|lra].
    replace (_ * (theta l * _)) with (2 * (l * exp l - exp l + 1) * (L' l + w / 2)) in entropy
      by (unfold theta; field; lra).
    unfold rho. lra.
Qed.
