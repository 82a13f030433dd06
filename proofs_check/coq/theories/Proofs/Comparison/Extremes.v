(** Data on which one parameter is far above another, and a step that τ = 0 allows.

    - [cross_phi], [cross_eta_hat], [cross_attains]: the rows of I and -I among many zeros.
    - [neither_wins]: φ against η̂.
    - [zero_tau_allows_error]: (D.2) does not force Lloyd's centres. *)

From KMeans Require Export Proofs.Comparison.Norms.

Section Cross.
  Variables dim zeros : nat.
  Local Notation P := (cross dim zeros).
  Local Notation N := (INR (n P)).

  (** A sum over the rows, of a function that reads only the first [dim] coordinates. *)
  Lemma cross_sum (f : vec -> R) :
    (forall x y, (forall t, (t < dim)%nat -> x t = y t) -> f x = f y) ->
    \sum_(i <- rows P) f (v P i) =
    \sum_(i < dim) (f (unit_vector i) + f (fun t => -1 * unit_vector i t))
    + INR zeros * f (fun _ => 0).
  Proof.
    intros reads. unfold rows. cbn [n v cross]. rewrite !sum_range_add, sum_add.
    f_equal; [f_equal; apply sum_ext; intros i i_lt%in_range | apply sum_range_const; intros i _].
    all: apply reads; intros t t_lt; unfold unit_vector.
    all: repeat match goal with |- context [?a =? ?b] => destruct (Nat.eqb_spec a b) end;
      lia || lra.
  Qed.

  Lemma cross_sum_dot (g : R -> R) u :
    \sum_(i <- rows P) g (dot dim (v P i) u) =
    \sum_(t < dim) (g (u t) + g (-1 * u t)) + INR zeros * g 0.
  Proof.
    rewrite (cross_sum (fun x => g (dot dim x u))).
    - f_equal; [|do 2 f_equal; apply sum_zero; intros; ring].
      apply sum_ext. intros t t_lt%in_range. now rewrite dot_scale, dot_comm, dot_unit.
    - intros x y same. f_equal. apply sum_ext. now intros t ->%in_range%same.
  Qed.

  Lemma cross_avg_norm (g : R -> R) :
    g 0 = 0 -> g 1 = 1 -> avg (rows P) (fun i => g (norm2 dim (v P i))) = 2 * INR dim / N.
  Proof.
    intros g_0 g_1. unfold avg. rewrite size_rows, (cross_sum (fun x => g (norm2 dim x))).
    - rewrite norm2_zero, g_0, (sum_range_const _ _ 2); [lra|]. intros t t_lt.
      rewrite norm2_scale, norm2_unit by easy. replace ((-1) ^ 2 * 1) with 1; lra.
    - intros x y same. f_equal. now apply norm2_ext.
  Qed.

  Lemma cross_along u : along P u = 2 / N * norm2 dim u.
  Proof.
    unfold along, avg. rewrite size_rows, (cross_sum_dot (fun x => x ^ 2)).
    rewrite (sum_ext _ _ (fun t => 2 * u t ^ 2)), sum_scale by (intros; ring). unfold norm2. lra.
  Qed.

  Hypothesis dim_pos : (0 < dim)%nat.

  Lemma cross_size : 1 <= N.
  Proof. apply INR_ge1. simpl. lia. Qed.

  Lemma cross_no_empty : no_empty_cluster P.
  Proof. apply one_cluster_no_empty; simpl; lia. Qed.

  Lemma cross_lloyd t : (t < dim)%nat -> lloyd P 0 t = 0.
  Proof.
    intros t_lt. rewrite lloyd_mean by (apply cross_no_empty; simpl; lia).
    unfold cluster. rewrite one_cluster_members by easy.
    unfold mean, avg. rewrite (sum_ext _ _ (fun i => dot dim (v P i) (unit_vector t)))
      by (intros; now rewrite dot_unit).
    rewrite (cross_sum_dot (fun x => x)), sum_zero by (intros; ring). lra.
  Qed.

  Lemma cross_phi : phi P = 2 * INR dim / N.
  Proof.
    rewrite <- (cross_avg_norm (fun x => x)) by easy. change (phi P = eta_bar P).
    rewrite eta_bar_split, W_eq by (simpl; lia). cbn [k cross seq sum].
    unfold dist2. rewrite (norm2_ext _ _ (fun _ => 0)), norm2_zero; [ring|].
    intros t t_lt. rewrite cross_lloyd by easy. ring.
  Qed.

  Lemma cross_spectral : is_spectral P (2 / N).
  Proof.
    assert (0 < 2 / N) by (apply lt_div; pose proof cross_size; lra). split.
    - intros s (u & short & ->). fold (along P u).
      rewrite cross_along. cbn [d cross] in short. nra.
    - intros bound upper. apply upper. exists (unit_vector 0). fold (along P (unit_vector 0)).
      rewrite cross_along, !norm2_unit by easy. lra.
  Qed.

  Lemma cross_eta_hat spectral :
    is_spectral P spectral -> eta_hat P spectral = (2 * INR dim / N) ^ 2 + 2 / N.
  Proof.
    intros lub. rewrite (is_lub_u _ _ _ lub cross_spectral).
    now rewrite <- (cross_avg_norm sqrt sqrt_0 sqrt_1).
  Qed.

  Lemma cross_ratio spectral :
    is_spectral P spectral -> phi P / eta_hat P spectral = INR dim * N / (N + 2 * INR dim ^ 2).
  Proof.
    intros lub. rewrite cross_phi, cross_eta_hat by easy.
    pose proof cross_size. pose proof (pow2_ge_0 (INR dim)). field. lra.
  Qed.
End Cross.

(** The ratio falls short of d by 2d³/(n + 2d²). *)
Lemma cross_attains : sec_d_2_attained.
Proof.
  intros dim spectral ratio N dim_pos lub.
  assert (value : forall zeros, ratio zeros = INR dim * N zeros / (N zeros + 2 * INR dim ^ 2))
    by (intros zeros; exact (cross_ratio dim zeros dim_pos _ (lub zeros))).
  split; [exact value|]. intros gap gap_pos.
  destruct (nat_above (2 * INR dim ^ 3 / gap)) as [many large]. exists many. intros zeros more.
  assert (INR many <= N zeros) by (apply le_INR; simpl; lia).
  assert (1 <= N zeros) by now apply cross_size.
  pose proof (pow2_ge_0 (INR dim)). pose proof (pow_le _ 3 (pos_INR dim)).
  change (Rabs (ratio zeros - INR dim) < gap). rewrite Rabs_minus_sym, value.
  replace (INR dim - _) with (2 * INR dim ^ 3 / (N zeros + 2 * INR dim ^ 2)) by (field; lra).
  rewrite Rabs_pos_eq by (apply div_ge0; lra). apply div_lt; [lra|].
  rewrite <- (div_mul (2 * INR dim ^ 3) gap gap_pos), (Rmult_comm gap).
  apply Rmult_lt_compat_r; lra.
Qed.

Lemma phi_can_be_larger factor :
  0 < factor ->
  exists P spectral,
  no_empty_cluster P /\ is_spectral P spectral /\ 0 < factor * eta_hat P spectral < phi P.
Proof.
  intros factor_pos. destruct (nat_above (2 * factor)) as [dim large].
  assert (dim_pos : (0 < dim)%nat) by (apply INR_lt; simpl; lra).
  set (zeros := (2 * dim * dim)%nat). pose proof (cross_spectral dim zeros dim_pos) as lub.
  exists (cross dim zeros). eexists. split; [now apply cross_no_empty|]. split; [exact lub|].
  rewrite cross_phi, cross_eta_hat by easy. set (N := INR (n _)).
  assert (N_large : 2 * INR dim ^ 2 < N) by (unfold N, zeros; cbn [n cross];
    rewrite !plus_INR, !mult_INR; simpl; lra).
  assert (N_pos : 0 < N) by (pose proof (pow2_ge_0 (INR dim)); lra).
  assert (0 < 2 / N) by (apply lt_div; lra).
  assert (0 <= 2 * INR dim ^ 2 / N < 1) by (split; [apply le_div | apply div_lt]; nra).
  replace (_ ^ 2 + 2 / N) with (2 / N * (1 + 2 * INR dim ^ 2 / N)) by (field; lra).
  assert (0 < factor * (1 + 2 * INR dim ^ 2 / N) < INR dim) by nra. nra.
Qed.

Lemma eta_hat_can_be_larger factor :
  0 < factor ->
  exists P spectral,
  no_empty_cluster P /\ is_spectral P spectral /\ 0 < factor * phi P < eta_hat P spectral.
Proof.
  intros factor_pos. set (s := 1 / (1 + factor)).
  assert (scaled : s * (1 + factor) = 1) by (apply div_mul; lra).
  assert (narrow : 0 < s <= 1) by nra.
  destruct (spectral_exists (pairs 2 s)) as [spectral lub]. exists (pairs 2 s), spectral.
  split; [apply pairs_no_empty; lra || lia|]. split; [easy|]. rewrite pairs_phi by (lra || lia).
  destruct (eta_hat_bounds (pairs 2 s) spectral) as [_ above]; [simpl; lia | easy |].
  destruct (pairs_eta_bar 2 s) as [large _]; [lra | lia |]. cbn [d pairs INR] in above.
  assert (0 < factor * s < 1) by nra. nra.
Qed.

Lemma neither_wins : sec_d_2_neither_wins.
Proof. intros factor factor_pos. auto using phi_can_be_larger, eta_hat_can_be_larger. Qed.

(** With ε = 2, the centres of [pairs 2 1] need not move at all. *)
Lemma zero_tau_allows_error : ~ eq_d_2.
Proof.
  intros printed. set (P := pairs 2 1).
  assert (no_empty : no_empty_cluster P) by (apply pairs_no_empty; lra || lia).
  assert (apart : forall j, (j < 2)%nat -> distance (d P) (c0 P j) (lloyd P j) = 2).
  { intros j j_lt. unfold distance, P. rewrite dist2_sym, pairs_move by (easy || lra).
    apply sqrt_lem_1; lra. }
  enough (distance (d P) (c0 P 0) (lloyd P 0) = 0) by (pose proof (apart O ltac:(lia)); lra).
  apply (printed P 2); [easy | lra | | | simpl; lia].
  - apply zero_tau_nearest; [apply no_empty|]. intros i j _. apply nearest_le.
  - apply near_means_lloyd; [easy|]. intros j j_lt. now apply Req_le, apart.
Qed.
