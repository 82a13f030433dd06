(** The amplified step keeps to its budget.

    - [spread_suffices], [start_suffices]: the estimator's two hypotheses hold.
    - [errors_add_up]: the estimator's error, the garbage's bias and the rounding make 31ε/32.
    - [amplified_step]: the union bound over coordinates and clusters. *)

From KMeans Require Import Statements.Quantum Statements.Walk Proofs.Walk.Direct.
From KMeans Require Import Statements.Amplified Proofs.Amplified.Rounding Proofs.Amplified.Garbage.

Lemma infidelity_small epsilon diameter :
  0 < epsilon -> 0 < diameter ->
  infidelity epsilon diameter <= 1 / 4 /\ infidelity epsilon diameter * diameter <= epsilon / 32.
Proof.
  intros epsilon_pos diameter_pos. unfold infidelity. set (root := Rmin _ _).
  assert (0 <= root) by (apply Rmin_glb; [|apply div_ge0]; lra).
  assert (root <= 1 / 2) by apply Rmin_l.
  assert (root * (16 * diameter) <= epsilon) by (apply le_div_inv, Rmin_r; lra).
  split; nra.
Qed.

Section Cluster.
  Variables (P : problem) (points centres : nat -> vec) (extent : vec) (j : nat).
  Variables (epsilon diameter rounding phi_j least_share garbage : R) (law : nat -> R).
  Local Notation codes := (encoded P points centres).
  Local Notation E := (expect (rows P) law).
  Local Notation mu a := (E (fun i => X codes j i a)).

  Hypothesis d_pos : (0 < d P)%nat.
  Hypothesis rounding_small : 0 <= rounding < 15 / 16 * epsilon.
  Hypothesis diameter_pos : 0 < diameter.
  Hypothesis box_small : norm (d P) extent <= diameter.
  Hypothesis same_cluster : cluster codes j = cluster P j.
  Hypothesis centre_in_box : in_box (d P) extent (centres j).
  Hypothesis rounded : forall i, In i (cluster P j) ->
    in_box (d P) extent (points i) /\ distance (d P) (points i) (v P i) <= rounding.
  Hypothesis bounded : phi_of P j <= phi_j /\ 0 < least_share <= share P j.
  Hypothesis lawful : is_law (rows P) law.
  Hypothesis garbage_small : 0 <= garbage <= infidelity epsilon diameter.
  Hypothesis uniform : forall i, In i (cluster P j) -> law i = (1 - garbage) / size (cluster P j).

  Lemma occupied : cluster P j <> [].
  Proof. intros empty. generalize bounded. unfold share. rewrite empty. cbn. lra. Qed.

  Lemma garbage_weight : 0 <= garbage <= 1.
  Proof. pose proof (infidelity_small epsilon diameter). lra. Qed.

  (** * The rounded cluster *)

  Lemma codes_mean : lloyd codes j = fun t => avg (cluster P j) (fun i => points i t).
  Proof.
    rewrite (lloyd_mean codes), same_cluster; [easy|]. rewrite same_cluster. exact occupied.
  Qed.

  Lemma codes_mean_in_box : in_box (d P) extent (lloyd codes j).
  Proof. rewrite codes_mean. apply mean_in_box; [exact occupied | apply rounded]. Qed.

  Lemma within_diameter x : in_box (d P) extent x -> dist2 (d P) x (centres j) <= diameter ^ 2.
  Proof.
    intros inside. eapply Rle_trans; [now apply (box_diameter _ extent)|].
    rewrite <- norm_sq. apply pow2_le. auto using norm_ge0.
  Qed.

  Lemma variance_bounded : variance P j <= phi_j / least_share.
  Proof. rewrite phi_of_eq in bounded. pose proof (variance_ge0 P j). apply le_div; nra. Qed.

  Lemma codes_variance :
    variance codes j <= Rmin diameter (sqrt (phi_j / least_share) + rounding) ^ 2.
  Proof.
    pose proof variance_bounded as spread. unfold variance, offset in *.
    rewrite lloyd_mean in spread by exact occupied. rewrite same_cluster, codes_mean.
    apply Rmin_case.
    - eapply Rle_trans; [apply (scatter_least (d P) _ points (centres j))|].
      apply avg_le_const; [exact occupied|]. intros i i_in. now apply within_diameter, rounded.
    - apply (rounded_variance (d P) _ occupied (v P) points); [easy | apply rounded | exact spread].
  Qed.

  (** * The estimator's hypotheses *)

  Lemma shrunk_mean a : mu a = (1 - garbage) * (lloyd codes j a - centres j a).
  Proof. apply (garbage_mean codes); rewrite ?same_cluster; auto using occupied. Qed.

  Lemma spread_suffices a :
    (a < d P)%nat ->
    E (fun i => (X codes j i a - mu a) ^ 2)
    <= widened_spread epsilon diameter rounding phi_j least_share ^ 2.
  Proof.
    intros a_lt. eapply Rle_trans.
    { apply (garbage_variance codes j law garbage); rewrite ?same_cluster;
        auto using occupied, garbage_weight. }
    unfold widened_spread. rewrite pow2_sqrt
      by (apply Rplus_le_le_0_compat; [|apply Rmult_le_pos]; apply pow2_ge_0).
    apply Rplus_le_compat; [exact codes_variance|].
    apply Rmult_le_compat; [easy | apply dist2_ge0 | easy |].
    apply within_diameter, codes_mean_in_box.
  Qed.

  (** The garbage pulls the mean towards the old centre, so it stays in the box. *)
  Lemma start_suffices a :
    (a < d P)%nat -> Rabs (extent a / 2 - centres j a - mu a) <= extent a / 2.
  Proof.
    intros a_lt. rewrite shrunk_mean. generalize (centre_in_box a a_lt), (codes_mean_in_box a a_lt).
    generalize garbage_weight. clear. intros. apply Rabs_le. nra.
  Qed.

  (** * The three errors *)

  Lemma garbage_bias :
    distance (d P) (fun a => centres j a + mu a) (lloyd codes j) <= epsilon / 32.
  Proof.
    apply Rle_trans with (garbage * diameter).
    - apply distance_le; [now apply Rmult_le_pos; [|apply Rlt_le]|]. unfold dist2.
      rewrite (norm2_ext _ _ (fun a => - garbage * (lloyd codes j a - centres j a)))
        by (intros a _; rewrite shrunk_mean; ring).
      rewrite norm2_scale. generalize (within_diameter _ codes_mean_in_box), (pow2_ge_0 garbage).
      unfold dist2. clear. nra.
    - destruct (infidelity_small epsilon diameter) as [_ small]; [lra.. |].
      revert small garbage_small diameter_pos. clear. nra.
  Qed.

  Lemma errors_add_up (estimate : vec) :
    (forall a, (a < d P)%nat ->
     Rabs (estimate a - mu a) <= coordinate_accuracy (d P) epsilon rounding) ->
    distance (d P) (fun a => centres j a + estimate a) (lloyd P j) <= 31 / 32 * epsilon.
  Proof.
    intros near. set (found := fun a => _ + estimate a). set (aim := fun a => centres j a + mu a).
    assert (estimator : distance (d P) found aim <= 15 / 16 * epsilon - rounding).
    { apply coordinates_near; [easy | lra |]. intros a a_lt.
      replace (found a - aim a) with (estimate a - mu a) by (unfold found, aim; ring).
      now apply near. }
    assert (moved : distance (d P) (lloyd codes j) (lloyd P j) <= rounding).
    { rewrite codes_mean, lloyd_mean by exact occupied.
      apply rounded_mean; [exact occupied | easy | apply rounded]. }
    pose proof garbage_bias as bias. fold aim in bias.
    pose proof (distance_triangle (d P) found aim (lloyd P j)).
    pose proof (distance_triangle (d P) aim (lloyd codes j) (lloyd P j)). lra.
  Qed.
End Cluster.

Lemma nonnegative_coordinate codes extent law sigma accuracy shots depth j a :
  nonnegative (coordinate_mean codes extent law sigma accuracy shots depth j a).
Proof. unfold coordinate_mean, halve. auto with experiments. Qed.
#[local] Hint Resolve nonnegative_coordinate : experiments.

Theorem amplified_step : sharp_amplified_step.
Proof.
  intros P points centres extent epsilon delta diameter rounding phi_bound least_share law shots
    depth codes accuracy sigma centre k_gt0 d_gt0 rounding_small diameter_pos box_small encoding
    bounded amplification rounds.
  pose proof (lt_0_INR _ k_gt0) as k_pos. pose proof (lt_0_INR _ d_gt0) as d_pos.
  set (each := delta / (2 * _ * _)) in *.
  assert (each_ge0 : 0 <= each) by exact (Rle_trans _ _ _ (tails_ge0 _ _) (proj2 (rounds O d_gt0))).
  assert (accuracy_pos : 0 < accuracy) by (apply Rdiv_lt_0_compat, sqrt_lt_R0; lra).
  replace (delta / 2) with (INR (k P) * (INR (d P) * each)) by (unfold each; field; lra).
  apply likely_chance, (likely_for_each [] _ _ _ (fun j means =>
    distance (d P) (fun a => centres j a + nth a means 0) (lloyd P j) <= 31 / 32 * epsilon));
    [apply Rmult_le_pos; lra | auto with experiments |].
  intros j j_lt. destruct (encoding j j_lt) as (same & centre_in & rounded).
  destruct (amplification j j_lt) as (lawful & garbage & garbage_small & uniform).
  specialize (bounded j j_lt).
  set (mu a := expect (rows P) (law j) (fun i => X codes j i a)).
  eapply likely_weaken; [| |apply Rle_refl].
  - apply (likely_for_each 0 _ _ _ (fun a g => Rabs (g - mu a) <= accuracy));
      [easy | auto with experiments |].
    intros a a_lt. destruct (rounds a a_lt) as [deep affordable].
    eapply likely_weaken; [apply rounds_likely | easy | exact affordable]; [easy.. | |].
    + eapply (spread_suffices P points centres); eassumption.
    + eapply Rle_trans; [|exact deep].
      eapply (start_suffices P points centres extent j epsilon diameter); eassumption.
  - intros means. eapply (errors_add_up P points centres extent j epsilon diameter); eassumption.
Qed.
