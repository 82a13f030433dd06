(** The bets on one centre's drift.

    - [cluster_ville]: Ville's inequality for a bet on one cluster's draws.
    - [floor_bet] and [stake_bet]: the two kinds of bet seldom win.
    - [along_sq] and [sum_along]: how far rows reach along the true direction. *)

From KMeans Require Export Library.Clusters Proofs.WholeRun.Betting.

Section Drift.
  Variables (P : problem) (w : nat -> R) (j : nat).
  Hypothesis law : is_law (rows P) w.
  Local Notation d := (d P).
  Local Notation gap := (gap P j).
  Local Notation gap2 := (gap2 P j).
  Local Notation E := (cluster_mean P w j).
  Local Notation mass := (sum (cluster P j) w).
  Local Notation mu := (mean_gap P w j).
  Local Notation S := (E gap2).
  Local Notation rho := (drift P w j).

  (** * Means over the cluster *)

  Lemma weight_in_cluster i : In i (cluster P j) -> 0 <= w i.
  Proof. intros [i_in _]%in_members. now apply law. Qed.

  Lemma mass_ge0 : 0 <= mass.
  Proof. apply sum_ge0, weight_in_cluster. Qed.

  Lemma E_le f g : (forall i, f i <= g i) -> E f <= E g.
  Proof.
    intros bound. apply div_le_compat; [apply mass_ge0|].
    apply sum_le. auto using Rmult_le_compat_l, weight_in_cluster.
  Qed.

  Lemma gap2_ge0 i : 0 <= gap2 i.
  Proof. apply norm2_ge0. Qed.

  Lemma E_dot y : E (fun i => dot d (gap i) y) = dot d mu y.
  Proof.
    unfold mean_gap, cluster_mean, dot.
    erewrite (sum_ext (cluster P j)) by (intros; symmetry; apply sum_scale).
    rewrite sum_swap, <- sum_div. apply sum_ext. intros t _.
    rewrite (sum_ext _ _ (fun i => w i * gap i t * y t)), sum_scale_r by (intros; ring). lra.
  Qed.

  (** * A centre that drifts *)

  Section Drifting.
    Hypothesis drifting : 0 < rho.

    Lemma S_pos : 0 < S.
    Proof.
      apply Rnot_le_lt. intros none%sqrt_neg_0. unfold drift, Rdiv in drifting.
      rewrite none, Rinv_0 in drifting. lra.
    Qed.

    Lemma mass_pos : 0 < mass.
    Proof.
      pose proof S_pos as spread. destruct mass_ge0 as [positive | none]; [easy|].
      unfold cluster_mean, Rdiv in spread. rewrite <- none, Rinv_0 in spread. lra.
    Qed.

    Lemma mu_pos : 0 < norm d mu.
    Proof.
      pose proof (sqrt_lt_R0 _ S_pos).
      rewrite <- (div_mul (norm d mu) (sqrt S)); auto using Rmult_lt_0_compat.
    Qed.

    (** Every mean below is of an affine function of at most two quantities. *)
    Lemma E_affine_le h c a f a' g :
      (forall i, h i <= c + a * f i + a' * g i) -> E h <= c + a * E f + a' * E g.
    Proof.
      intros bound. eapply Rle_trans; [apply E_le, bound|]. pose proof mass_pos.
      unfold cluster_mean.
      rewrite (sum_ext _ _ (fun i => c * w i + a * (w i * f i) + a' * (w i * g i)))
        by (intros; ring).
      rewrite !sum_add, !sum_scale. apply Req_le. field. lra.
    Qed.

    (** Rows of other clusters leave the wealth as it is. *)
    Lemma cluster_ville b delta (wealth : list nat -> R) :
      0 <= delta ->
      (forall l, 0 <= wealth l) ->
      (forall l, E (fun i => wealth (l ++ [i])) <= wealth l) ->
      wealth [] <= 1 ->
      Pr_law (rows P) w b (fun B => exists seen, 1 <= delta * wealth (members P j (firstn seen B)))
      <= delta.
    Proof.
      intros delta_ge0 solvent no_edge start. eapply Rle_trans.
      - apply (ville _ _ law b (fun B => delta * wealth (members P j B))).
        { auto using Rmult_le_pos. }
        intros B. set (l := members P j B).
        rewrite (sum_ext _ _ (fun i => delta * (w i * wealth l +
          if nearest P (c0 P) i =? j then w i * wealth (l ++ [i]) - w i * wealth l else 0))).
        + rewrite sum_scale, sum_add, <- sum_filter, sum_sub, !sum_scale_r, (proj2 law).
          apply Rmult_le_compat_l; [easy|].
          pose proof (div_le_inv _ _ _ mass_pos (no_edge l)) as inside.
          unfold cluster, members in inside. lra.
        + intros i _. unfold l, members. rewrite filter_app. simpl.
          destruct (_ =? j); [|rewrite app_nil_r]; ring.
      - simpl. nra.
    Qed.

    (** * The bet against a small S *)

    Definition mixture (kappas : list R) (l : list nat) : R :=
      avg kappas (fun kappa => product l (fun i => 1 - kappa + kappa * (gap2 i / S))).

    Lemma mixture_no_edge kappas l : E (fun i => mixture kappas (l ++ [i])) <= mixture kappas l.
    Proof.
      set (slope := avg kappas (fun kappa =>
        kappa * product l (fun i => 1 - kappa + kappa * (gap2 i / S)))).
      pose proof S_pos. eapply Rle_trans.
      - apply (E_affine_le _ (mixture kappas l - slope) (/ S * slope) gap2 0 gap2). intros i.
        rewrite Rmult_0_l, Rplus_0_r, (Rmult_comm _ (gap2 i)). unfold mixture, slope.
        rewrite <- !avg_scale, <- avg_sub, <- avg_add. apply avg_le. intros kappa _.
        rewrite product_snoc. lra.
      - apply Req_le. field. lra.
    Qed.

    Lemma floor_bet G delta b :
      fair G ->
      0 < delta ->
      Pr_law (rows P) w b (fun B =>
        exists seen s, S <= s /\ is_floor P j G delta (members P j (firstn seen B)) s)
      <= floor_part G * delta.
    Proof.
      intros (_ & in_unit & part_pos & _) delta_pos. pose proof S_pos as spread.
      assert (risk_pos : 0 < floor_part G * delta) by nra.
      eapply Rle_trans; [|apply (cluster_ville b _ (mixture (kappas G))); [lra | | |]].
      - apply (Pr_law_le _ _ law). intros B _ _ (seen & s & above & down & rounded & large).
        exists seen. rewrite <- (Rinv_r (floor_part G * delta)) by lra.
        apply Rmult_le_compat_l, (Rle_trans _ _ _ large); [lra|].
        apply avg_le. intros kappa range%in_unit. apply product_le. intros i.
        destruct (rounded i). assert (0 <= down i / s) by (apply div_ge0; lra).
        assert (down i / s <= gap2 i / S); [|nra].
        apply Rle_trans with (down i / S); [apply div_le_antitone | apply div_le_compat]; lra.
      - intros l. apply avg_ge0. intros kappa range%in_unit. apply product_ge0. intros i.
        pose proof (div_ge0 _ _ (gap2_ge0 i) (Rlt_le _ _ spread)). nra.
      - apply mixture_no_edge.
      - unfold mixture. destruct (kappas G); [unfold avg; simpl; lra|].
        now apply avg_le_const; [|right].
    Qed.

    (** * The bets against a large drift *)

    (** A row's offset along the true direction, in units of √S. *)
    Definition along (i : nat) : R := dot d (gap i) mu / (norm d mu * sqrt S).

    Lemma E_along : E along = rho.
    Proof.
      pose proof mu_pos. pose proof (sqrt_lt_R0 _ S_pos).
      transitivity (E (fun i => dot d (gap i) mu) / (norm d mu * sqrt S)).
      - unfold along. generalize (norm d mu * sqrt S). intros unit. unfold cluster_mean.
        rewrite (sum_ext _ _ (fun i => w i * dot d (gap i) mu / unit)), sum_div by (intros; lra).
        lra.
      - rewrite E_dot, dot_self, <- norm_sq. unfold drift. field. lra.
    Qed.

    Lemma along_sq i : along i ^ 2 <= gap2 i / S.
    Proof.
      pose proof mu_pos. pose proof S_pos. pose proof (sqrt_lt_R0 _ S_pos).
      apply le_div; [easy|]. rewrite <- (pow2_sqrt S) by lra.
      replace (_ * _) with (dot d (gap i) mu ^ 2 / norm d mu ^ 2) by (unfold along; field; lra).
      apply div_le; [now apply pow_lt|]. rewrite norm_sq. apply cauchy_schwarz.
    Qed.

    Lemma sum_along l : sum l along <= norm d (total gap l) / sqrt S.
    Proof.
      pose proof mu_pos. pose proof (sqrt_lt_R0 _ S_pos).
      unfold along. rewrite sum_div, <- dot_total.
      apply div_le; [nra|]. eapply Rle_trans; [apply dot_le_norms|]. apply Req_le. field. lra.
    Qed.

    Lemma drifting_le1 : rho <= 1.
    Proof.
      pose proof S_pos. rewrite <- E_along. eapply Rle_trans.
      - apply (E_affine_le _ (/ 2) (/ S / 2) gap2 0 gap2). intros i.
        pose proof (along_sq i). pose proof (pow2_ge_0 (along i - 1)). lra.
      - apply Req_le. field. lra.
    Qed.

    (** The logarithm of what a row pays. *)
    Definition payoff (a : R) (i : nat) : R := a * rho - a ^ 2 / 3 + ln (quadratic (- a * along i)).

    Lemma payoff_no_edge a c : E (fun i => exp (c + payoff a i)) <= exp c.
    Proof.
      pose proof S_pos. set (edge := a * rho - a ^ 2 / 3).
      set (u := exp (c + edge)). assert (u_pos : 0 < u) by apply exp_pos.
      apply Rle_trans with (u * (1 + - edge)); [eapply Rle_trans|].
      - apply (E_affine_le _ u (- u * a) along (u * a ^ 2 / 3 / S) gap2). intros i.
        unfold payoff. rewrite <- Rplus_assoc, exp_plus, exp_ln by apply quadratic_pos. fold edge u.
        pose proof (Rmult_le_pos _ _ (Rlt_le _ _ u_pos) (pow2_ge_0 a)) as factor_ge0.
        pose proof (Rmult_le_compat_l _ _ _ factor_ge0 (along_sq i)). unfold quadratic. lra.
      - rewrite E_along. apply Req_le. unfold edge. field. lra.
      - replace (exp c) with (u * exp (- edge)) by (unfold u; rewrite <- exp_plus; f_equal; ring).
        apply Rmult_le_compat_l; [lra | apply exp_ineq1_le].
    Qed.

    Lemma stake_bet a risk b :
      0 < risk ->
      Pr_law (rows P) w b (fun B =>
        exists seen, - ln risk <= sum (members P j (firstn seen B)) (payoff a))
      <= risk.
    Proof.
      intros risk_pos.
      eapply Rle_trans; [|apply (cluster_ville b _ (fun l => exp (sum l (payoff a)))); [lra | | |]].
      - apply (Pr_law_le _ _ law). intros B _ _ [seen large]. exists seen.
        rewrite <- (exp_ln risk), <- exp_plus, <- exp_0 by easy. apply exp_le. lra.
      - intros l. apply Rlt_le, exp_pos.
      - intros l. eapply Rle_trans; [|apply (payoff_no_edge a)].
        apply E_le. intros i. rewrite sum_app. apply exp_le. simpl. lra.
      - simpl. rewrite exp_0. lra.
    Qed.
  End Drifting.
End Drift.
