(** How the parameters of the earlier work compare.

    - [spectral_exists], [spectral_bounds], [mean_norm_bounds]: (D.10).
    - [eta_hat_bounds], [phi_le_eta_bar], [eta_bar_le_eta]: Table 1's inequalities.
    - [samples_ordered]: its classical cells.
    - [zero_tau_nearest], [near_means_lloyd]: the conditions of q-means at τ = 0. *)

From KMeans Require Export Library.Pairs Statements.Comparison.

Definition unit_vector (t : nat) : vec := fun r => if t =? r then 1 else 0.

Lemma dot_unit dim x t : (t < dim)%nat -> dot dim x (unit_vector t) = x t.
Proof.
  intros t_lt. rewrite <- (sum_single dim t x t_lt). apply sum_ext. intros r _.
  unfold unit_vector. destruct (t =? r); ring.
Qed.

Lemma norm2_unit dim t : (t < dim)%nat -> norm2 dim (unit_vector t) = 1.
Proof.
  intros t_lt. rewrite <- dot_self, dot_unit by easy. unfold unit_vector. now rewrite Nat.eqb_refl.
Qed.

Lemma sum_squares_le {A} (l : list A) f :
  (forall a, 0 <= f a) -> \sum_(a <- l) f a ^ 2 <= sum l f ^ 2.
Proof.
  intros f_ge0. induction l as [|a l IH]; cbn [sum]; [lra|].
  assert (0 <= f a * sum l f) by auto using Rmult_le_pos, sum_ge0. lra.
Qed.

Section Norms.
  Variable P : problem.

  Lemma mean_norm_ge0 : 0 <= mean_norm P.
  Proof. apply avg_ge0. auto using norm_ge0. Qed.

  (** * The spectral norm *)

  Definition along (u : vec) : R := avg (rows P) (fun i => dot (d P) (v P i) u ^ 2).

  Lemma along_le u : norm2 (d P) u <= 1 -> along u <= eta_bar P.
  Proof.
    intros short. apply avg_le. intros i _. eapply Rle_trans; [apply cauchy_schwarz|].
    pose proof (norm2_ge0 (d P) (v P i)). nra.
  Qed.

  Lemma spectral_exists : exists spectral, is_spectral P spectral.
  Proof.
    edestruct completeness as [spectral lub]; [| | exists spectral; exact lub].
    - exists (eta_bar P). intros s (u & short & ->). now apply along_le.
    - eexists. exists (fun _ => 0). rewrite norm2_zero. split; [lra | reflexivity].
  Qed.

  Lemma along_le_spectral spectral u :
    is_spectral P spectral -> norm2 (d P) u <= 1 -> along u <= spectral.
  Proof. intros [upper _] short. apply upper. now exists u. Qed.

  (** η̄ is the sum of the mean squares along the d axes. *)
  Lemma spectral_bounds spectral :
    is_spectral P spectral -> spectral <= eta_bar P <= INR (d P) * spectral.
  Proof.
    intros lub. split.
    - apply lub. intros s (u & short & ->). now apply along_le.
    - unfold eta_bar, norm2. rewrite avg_sum, <- size_seq. apply sum_le_const.
      intros t t_lt%in_range. apply Rle_trans with (along (unit_vector t)).
      + apply avg_le. intros i _. rewrite dot_unit by easy. lra.
      + apply along_le_spectral; [easy|]. rewrite norm2_unit by easy. lra.
  Qed.

  (** * The order of the parameters *)

  Lemma mean_norm_bounds :
    (0 < n P)%nat -> mean_norm P ^ 2 <= eta_bar P <= INR (n P) * mean_norm P ^ 2.
  Proof.
    intros n_ge1%INR_ge1.
    replace (eta_bar P) with (avg (rows P) (fun i => norm (d P) (v P i) ^ 2))
      by (apply avg_ext; auto using norm_sq).
    split; [apply avg_pow2|]. unfold mean_norm, avg. rewrite size_rows. apply div_le; [lra|].
    eapply Rle_trans; [apply sum_squares_le; auto using norm_ge0|]. apply Req_le. field. lra.
  Qed.

  Lemma eta_hat_bounds spectral :
    (0 < n P)%nat ->
    is_spectral P spectral ->
    eta_hat P spectral <= 2 * eta_bar P /\ eta_bar P <= INR (d P) * eta_hat P spectral.
  Proof.
    intros [mean_le _]%mean_norm_bounds bounds%spectral_bounds. unfold eta_hat.
    assert (0 <= INR (d P) * mean_norm P ^ 2) by auto using Rmult_le_pos, pos_INR, pow2_ge_0. lra.
  Qed.

  Lemma cost_at_origin : cost P (fun _ _ => 0) = eta_bar P.
  Proof.
    unfold cost, eta_bar, avg. rewrite size_rows. f_equal.
    apply sum_ext. intros i _. apply norm2_ext. intros. ring.
  Qed.

  Lemma eta_bar_split : (0 < k P)%nat -> eta_bar P = phi P + W P (fun _ _ => 0).
  Proof. intros some. now rewrite <- cost_at_origin, <- old_partition. Qed.

  Lemma phi_le_eta_bar : (0 < k P)%nat -> phi P <= eta_bar P.
  Proof. intros ->%eta_bar_split. pose proof (W_ge0 P (fun _ _ => 0)). lra. Qed.

  Lemma eta_bar_le_eta : (0 < n P)%nat -> eta_bar P <= eta P.
  Proof.
    intros nonempty%range_nonempty. apply avg_le_const; [easy|].
    intros i i_lt%in_range. now apply (le_greatest (fun i => norm2 (d P) (v P i))).
  Qed.

  (** * The conditions of q-means *)

  Lemma zero_tau_nearest label :
    (0 < k P)%nat ->
    nearly_nearest P 0 label <->
    forall i j, (i < n P)%nat -> (j < k P)%nat ->
    dist2 (d P) (v P i) (c0 P (label i)) <= dist2 (d P) (v P i) (c0 P j).
  Proof.
    intros some. unfold nearly_nearest. split.
    - intros near i j i_lt j_lt. eapply Rle_trans; [now apply near|].
      rewrite Rplus_0_r. now apply nearest_le.
    - intros best i i_lt. rewrite Rplus_0_r. apply le_least; auto.
  Qed.

  Lemma near_means_lloyd epsilon c :
    no_empty_cluster P ->
    near_means P epsilon (nearest P (c0 P)) c <->
    forall j, (j < k P)%nat -> distance (d P) (c j) (lloyd P j) <= epsilon.
  Proof.
    intros [_ nonempty]. split; intros near j j_lt; specialize (near j j_lt).
    - now rewrite lloyd_mean by auto.
    - now rewrite lloyd_mean in near by auto.
  Qed.
End Norms.

Lemma norm_inequalities : eq_d_10.
Proof. split; auto using spectral_exists, spectral_bounds, mean_norm_bounds. Qed.

Lemma parameters_ordered : table_1.
Proof.
  intros P spectral some_point some_centre lub.
  pose proof (eta_hat_bounds P spectral some_point lub).
  split; [lra | auto using phi_le_eta_bar, eta_bar_le_eta].
Qed.

Lemma samples_ordered : table_1_classical_ratios.
Proof.
  intros P spectral epsilon some_point some_centre lub _.
  assert (monotone : forall x y, x <= y -> samples P epsilon x <= samples P epsilon y).
  { intros x y less. apply div_le_compat, Rmult_le_compat_l; auto using pow2_ge_0. }
  split; [now apply monotone, phi_le_eta_bar|].
  eapply Rle_trans; [now apply monotone, (eta_hat_bounds P spectral)|]. unfold samples. lra.
Qed.
