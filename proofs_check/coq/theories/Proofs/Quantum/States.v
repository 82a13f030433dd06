(** States that are near a target, and what measuring them gives.

    - [phase_is_needed], [phase_suffices]: the decomposition after (3.3).
    - [garbage_moves_mass]: garbage of weight Δ changes a projection's weight by at most 4√Δ.
    - [amplified_is_law], [amplified_close]: (3.21).
    - [ideal_amplified]: the cluster's own state meets the hypothesis. *)

From KMeans Require Export Library.Pairs Statements.Quantum.

Lemma abs2_ge0 z : 0 <= abs2 z.
Proof. unfold abs2. nra. Qed.

Lemma complex_eq z w : re z = re w -> im z = im w -> z = w.
Proof. destruct z, w. simpl. now intros -> ->. Qed.

Section Algebra.
  Context {A : Type} (basis : list A).
  Implicit Types target psi : A -> complex.

  Lemma mass_ge0 psi : 0 <= mass basis psi.
  Proof. apply sum_ge0. auto using abs2_ge0. Qed.

  Lemma mass_mix a target psi :
    mass basis (fun x => mix a (target x) (psi x)) =
    a ^ 2 * mass basis target + 2 * a * re (overlap basis target psi) + mass basis psi.
  Proof.
    unfold mass, abs2. cbn [re im overlap mix]. rewrite <- !sum_scale, <- !sum_add.
    apply sum_ext. intros. ring.
  Qed.

  Lemma overlap_mix a target psi :
    overlap basis target (fun x => mix a (target x) (psi x)) =
    mix a {| re := mass basis target; im := 0 |} (overlap basis target psi).
  Proof. apply complex_eq; unfold mass, abs2; induction basis; simpl in *; lra. Qed.

  Lemma mass_times z psi : mass basis (fun x => times z (psi x)) = abs2 z * mass basis psi.
  Proof. unfold mass. rewrite <- sum_scale. apply sum_ext. intros. unfold abs2. simpl. ring. Qed.

  Lemma overlap_times z target psi :
    overlap basis target (fun x => times z (psi x)) = times z (overlap basis target psi).
  Proof. apply complex_eq; induction basis; simpl in *; lra. Qed.

  (** If the overlap is a real r ≥ 0, the garbage is ψ - r target, and has weight 1 - r². *)
  Lemma real_overlap_decomposes Delta r target psi :
    mass basis target = 1 ->
    mass basis psi = 1 ->
    overlap basis target psi = {| re := r; im := 0 |} ->
    0 <= r ->
    1 - r ^ 2 <= Delta ->
    target_plus_garbage basis Delta target psi.
  Proof.
    intros target_unit psi_unit real r_ge0 near. exists (fun x => mix (- r) (target x) (psi x)).
    rewrite mass_mix, overlap_mix, real, target_unit, psi_unit. cbn [re].
    split; [lra|]. split; [apply complex_eq; simpl; ring|].
    intros x _. rewrite (sqrt_lem_1 _ r) by nra. apply complex_eq; simpl; ring.
  Qed.

  (** The bound of (3.21), for any projections of the target and of the garbage. *)
  Lemma garbage_moves_mass a s target garbage :
    0 < s <= 1 ->
    0 <= a <= 1 ->
    1 - a ^ 2 <= s ^ 2 ->
    mass basis target <= 1 ->
    mass basis garbage <= s ^ 2 ->
    Rabs (mass basis target - mass basis (fun x => mix a (target x) (garbage x))) <= 4 * s.
  Proof.
    intros s_range a_range near target_le garbage_le.
    pose proof (mass_ge0 target) as target_ge0. pose proof (mass_ge0 garbage).
    assert (cross : - s <= re (overlap basis target garbage) <= s).
    { pose proof (mass_ge0 (fun x => mix s (target x) (garbage x))) as plus.
      pose proof (mass_ge0 (fun x => mix (- s) (target x) (garbage x))) as minus.
      rewrite mass_mix in plus, minus.
      pose proof (Rmult_le_compat_l _ _ _ (pow2_ge_0 s) target_le).
      split; apply Rmult_le_reg_l with s; lra. }
    assert (- s <= a * re (overlap basis target garbage) <= s) by (clear - cross a_range; nra).
    assert (lost : 0 <= 1 - a ^ 2 /\ s ^ 2 <= s) by (clear - s_range a_range; nra).
    assert (0 <= (1 - a ^ 2) * mass basis target <= 1 - a ^ 2)
      by (clear - lost target_ge0 target_le; nra).
    rewrite mass_mix. apply Rabs_le. lra.
  Qed.
End Algebra.

(** * The decomposition after (3.3) *)

(** The target times (4 + 3i)/5 is within √(2/5) of it, and has no part orthogonal to it. *)
Lemma phase_is_needed : ~ eq_3_3.
Proof.
  intros printed.
  specialize (printed [O] (fun _ => {| re := 1; im := 0 |})).
  destruct (printed (fun _ => {| re := 4 / 5; im := 3 / 5 |}) (2 / 5))
    as (garbage & _ & orthogonal%(f_equal im) & form); try (unfold gap2, mass, abs2; simpl; lra).
  specialize (form O (in_eq _ _)). apply (f_equal im) in form. simpl in orthogonal, form. lra.
Qed.

(** The phase is the one that turns the overlap z into |z|. *)
Lemma phase_suffices : eq_3_3_corrected.
Proof.
  intros basis target psi Delta target_unit psi_unit Delta_range near.
  unfold gap2 in near. rewrite mass_mix, target_unit, psi_unit in near.
  destruct (overlap basis target psi) as [a b] eqn:z. cbn [re] in near.
  assert (exists r, a <= r /\ r ^ 2 = a ^ 2 + b ^ 2) as (r & a_le & r_sq).
  { exists (sqrt (a ^ 2 + b ^ 2)). split; [apply le_sqrt | apply pow2_sqrt]; nra. }
  assert (unit : abs2 {| re := a / r; im := - b / r |} = 1).
  { transitivity ((a ^ 2 + b ^ 2) / r ^ 2); [unfold abs2; simpl | rewrite <- r_sq]; field; lra. }
  eexists. split; [exact unit|]. apply (real_overlap_decomposes _ _ r); [easy | | | lra |].
  - rewrite mass_times, unit. lra.
  - rewrite overlap_times, z. apply complex_eq; simpl; [|field; lra].
    transitivity ((a ^ 2 + b ^ 2) / r); [|rewrite <- r_sq]; field; lra.
  - pose proof (pow2_ge_0 (1 - r)). lra.
Qed.

(** * Measuring the first register *)

Lemma mass_by_rows {A B} (l : list A) (m : list B) psi :
  mass (list_prod l m) psi = \sum_(i <- l) mass m (fun g => psi (i, g)).
Proof.
  unfold mass. induction l as [|i l IH]; simpl; [easy | now rewrite sum_app, sum_map, IH].
Qed.

Section Cluster.
  Variables (P : problem) (j : nat).

  Lemma ideal_ge0 i : 0 <= ideal P j i.
  Proof. unfold ideal. destruct (_ =? j); [apply inv_ge0, size_ge0 | lra]. Qed.

  Lemma sum_ideal f : \sum_(i < n P) ideal P j i * f i = avg (cluster P j) f.
  Proof.
    unfold avg, ideal. unfold cluster at 2, members. rewrite sum_filter, <- sum_div.
    apply sum_ext. intros i _. destruct (_ =? j); lra.
  Qed.

  Lemma cluster_state_row m i :
    (j < m)%nat -> mass (seq 0 m) (fun g => cluster_state P j (i, g)) = ideal P j i.
  Proof.
    intros j_lt. rewrite <- (sum_single m j (fun _ => ideal P j i) j_lt).
    apply sum_ext. intros g _.
    unfold abs2. cbn [re im cluster_state fst snd]. rewrite Nat.eqb_sym.
    destruct (j =? g); [rewrite pow2_sqrt by apply ideal_ge0|]; ring.
  Qed.

  Lemma amplified_is_law Delta law : amplified P j Delta law -> is_law (rows P) law.
  Proof.
    intros (m & psi & _ & unit & _ & measured). split.
    - intros i _. rewrite measured. apply mass_ge0.
    - rewrite <- unit, mass_by_rows. apply sum_ext. intros i _. apply measured.
  Qed.

  Hypothesis nonempty : cluster P j <> [].

  Lemma ideal_le1 i : ideal P j i <= 1.
  Proof.
    unfold ideal. destruct (_ =? j); [|lra]. rewrite <- Rinv_1.
    apply Rinv_le_contravar; [lra | now apply size_ge1].
  Qed.

  Lemma amplified_close Delta law i :
    0 < Delta < 1 ->
    amplified P j Delta law ->
    (i < n P)%nat ->
    Rabs (ideal P j i - law i) <= 4 * sqrt Delta.
  Proof.
    intros Delta_range (m & psi & j_lt & _ & (garbage & small & _ & form) & measured) i_in.
    apply in_range in i_in.
    pose proof (mass_ge0 (list_prod (rows P) (seq 0 m)) garbage) as weight_ge0.
    rewrite measured, <- (cluster_state_row m i j_lt).
    erewrite (sum_ext (seq 0 m))
      by (intros g g_in; rewrite form by (now apply in_prod); reflexivity).
    apply garbage_moves_mass; rewrite ?pow2_sqrt by lra.
    - split; [apply sqrt_lt_R0 | apply sqrt_le]; lra.
    - split; [apply sqrt_pos | apply sqrt_le; lra].
    - lra.
    - rewrite cluster_state_row by easy. apply ideal_le1.
    - eapply Rle_trans; [|exact small]. rewrite mass_by_rows.
      apply (sum_term _ (fun i => mass (seq 0 m) (fun g => garbage (i, g)))); auto using mass_ge0.
  Qed.

  Lemma ideal_amplified Delta : 0 <= Delta -> amplified P j Delta (ideal P j).
  Proof.
    intros Delta_ge0. exists (S j), (cluster_state P j). intros basis. repeat split; [lia | | |].
    - unfold basis. rewrite mass_by_rows, <- (avg_const _ 1 nonempty), <- sum_ideal.
      apply sum_ext. intros i _. rewrite cluster_state_row by lia. ring.
    - exists (fun _ => {| re := 0; im := 0 |}).
      replace (mass _ _) with 0 by (symmetry; apply sum_zero; intros; unfold abs2; simpl; ring).
      split; [easy|]. split; [apply complex_eq; apply sum_zero; intros; simpl; ring|].
      intros x _. rewrite Rminus_0_r, sqrt_1. apply complex_eq; simpl; ring.
    - intros i. symmetry. apply cluster_state_row. lia.
  Qed.
End Cluster.

Lemma probabilities_close : eq_3_21.
Proof. intros P j Delta law i [_ nonempty] j_lt. apply amplified_close. auto. Qed.
