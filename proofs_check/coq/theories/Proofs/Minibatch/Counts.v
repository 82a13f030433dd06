(** Equations (2.6) and (2.7): every cluster gets half its share of the batch.

    - [below_half_mean]: a binomial count of mean μ > 4 is below μ/2 with chance at most
      exp(−μ/8)/2, which is half of Chernoff's bound.
    - [starved_chernoff]: (2.6), corrected.
    - [none_starved], [lambdas_small], [misses_rare]: (2.7), and that no cluster is missed. *)

From KMeans Require Import Library.Clusters Statements.Minibatch.

(** * Half of Chernoff's bound

    Let r be the last integer below μ/2. Chernoff's argument bounds the chance of m ≤ r by the mean
    of 2^(r−m). That mean counts each m < r at least twice, and m = r once. It also counts r + 1
    and r + 2, which are likely enough to pay for r a second time. *)

Section LowerTail.
  Variables (p : R) (b : nat).
  Hypothesis p_range : 0 <= p <= 1.
  Let mu := INR b * p.
  Let mass (r : nat) : R := Bin p b (fun m => ind (m = r)).

  Lemma mass_ge0 r : 0 <= mass r.
  Proof. apply Bin_ge0; auto using ind_ge0. Qed.

  Lemma mass_ratio r : (INR r + 1) * (1 - p) * mass (S r) = (INR b - INR r) * p * mass r.
  Proof.
    assert (shift : Bin p b (fun m => ind (S m = S r)) = mass r).
    { apply Bin_ext. intros m. apply ind_iff. lia. }
    pose proof (Bin_size_bias p b (fun m => ind (m = S r))) as biased.
    rewrite (Bin_ext p (S b) _ (fun m => INR (S r) * ind (m = S r))) in biased.
    - rewrite Bin_scale, S_INR in biased. cbn [Bin] in biased. rewrite shift in biased.
      fold (mass (S r)) in biased. lra.
    - intros m. case_ind (m = S r) as same; [now rewrite same | ring].
  Qed.

  (** Below the mean, the chances rise at least as fast as Poisson's. *)
  Lemma mass_rises r : INR r < mu -> mu * mass r <= (INR r + 1) * mass (S r).
  Proof.
    unfold mu. intros below. pose proof (mass_ratio r) as ratio.
    pose proof (mass_ge0 r) as here_ge0. destruct (Req_dec p 1) as [certain | uncertain].
    - rewrite certain in ratio, below |- *.
      assert (mass r = 0) as -> by (clear - ratio below; nra).
      pose proof (mass_ge0 (S r)). pose proof (pos_INR r).
      rewrite Rmult_0_r. apply Rmult_le_pos; lra.
    - apply Rmult_le_reg_l with (1 - p); [lra|].
      assert (0 <= (INR b * p - INR r) * (p * mass r)) by (repeat apply Rmult_le_pos; lra). lra.
  Qed.

  Lemma next_two_pay r :
    2 <= INR r -> 2 * INR r < mu -> mass r <= mass (S r) / 2 + mass (S (S r)) / 4.
  Proof.
    intros r_ge2 below.
    assert (first : 4 / 3 * mass r <= mass (S r)).
    { pose proof (mass_rises r ltac:(lra)) as rises. pose proof (mass_ge0 r) as here_ge0.
      apply Rmult_le_reg_l with (INR r + 1); [lra|].
      assert (0 <= (mu - 4 / 3 * (INR r + 1)) * mass r) by (apply Rmult_le_pos; lra). lra. }
    assert (second : mass (S r) <= mass (S (S r))).
    { pose proof (mass_rises (S r)) as rises. rewrite S_INR in rises. pose proof (mass_ge0 (S r)).
      apply Rmult_le_reg_l with (INR r + 2); [lra|].
      assert (0 <= (mu - (INR r + 2)) * mass (S r)) by (apply Rmult_le_pos; lra). lra. }
    lra.
  Qed.

  Lemma weights_below_powers r m :
    2 * ind (m <= r)%nat + / 2 * ind (m = S r) + / 4 * ind (m = S (S r))
    <= 2 ^ r * (/ 2) ^ m + ind (m = r).
  Proof.
    assert (cancel : 2 ^ m * (/ 2) ^ m = 1) by (rewrite <- Rpow_mult_distr, Rinv_r, pow1; lra).
    assert (half_pos : 0 < (/ 2) ^ m) by (apply pow_lt; lra).
    case_ind (m <= r)%nat as low; case_ind (m = S r) as next; case_ind (m = S (S r)) as after;
      case_ind (m = r) as same; try lia; try (subst m; simpl in *; lra).
    - assert (twice : 2 * 2 ^ m <= 2 ^ r) by (apply (Rle_pow 2 (S m)); [lra | lia]).
      apply (Rmult_le_compat_r ((/ 2) ^ m)) in twice; lra.
    - assert (0 < 2 ^ r * (/ 2) ^ m) by (apply Rmult_lt_0_compat; [apply pow_lt|]; lra). lra.
  Qed.

  Lemma lower_tail_halved r :
    2 <= INR r -> 2 * INR r < mu -> 2 * Bin p b (fun m => ind (m <= r)%nat) <= exp (- (mu / 8)).
  Proof.
    intros r_ge2 below. apply Rle_trans with (2 ^ r * Bin p b (pow (/ 2))).
    - pose proof (Bin_le p b _ _ p_range (weights_below_powers r)) as weighed.
      rewrite !Bin_add, !Bin_scale in weighed. pose proof (next_two_pay r r_ge2 below) as paid.
      unfold mass in paid. lra.
    - assert (two : 2 <= exp (INR 6 * (1 / 8))) by (eapply Rle_trans; [|apply pow_le_exp]; lra).
      eapply Rle_trans; [apply Rmult_le_compat|].
      + apply pow_le. lra.
      + apply Bin_ge0; [easy|]. intros m. apply pow_le. lra.
      + apply pow_incr. split; [lra | exact two].
      + apply Bin_pow_le_exp; lra.
      + rewrite exp_pow, <- exp_plus. apply exp_le. fold mu. simpl. lra.
  Qed.

  Lemma last_integer_below x bound : 0 < x <= INR bound -> exists r, INR r < x <= INR r + 1.
  Proof.
    induction bound as [|r IH]; [simpl; lra|]. rewrite S_INR. intros range.
    destruct (Rlt_le_dec (INR r) x); [exists r | apply IH]; lra.
  Qed.

  Theorem below_half_mean :
    4 < mu -> Bin p b (fun m => ind (INR m < mu / 2)) <= exp (- (mu / 8)) / 2.
  Proof.
    intros large. destruct (last_integer_below (mu / 2) b) as (r & below & last).
    { split; [lra|]. unfold mu. pose proof (pos_INR b). nra. }
    assert (r_ge2 : 2 <= INR r) by (apply (le_INR 2), (INR_lt 1); simpl; lra).
    apply le_div; [lra|]. eapply Rle_trans; [|apply (lower_tail_halved r); lra].
    rewrite Rmult_comm. apply Rmult_le_compat_l, Bin_le; [lra | easy |].
    intros m. apply ind_le. intros few. apply Nat.lt_succ_r, INR_lt. rewrite S_INR. lra.
  Qed.
End LowerTail.

(** * Starved clusters *)

Section Starved.
  Variables (P : problem) (b : nat) (delta : R).
  Hypothesis no_empty : no_empty_cluster P.
  Hypothesis delta_range : 0 < delta < 1.
  Hypothesis covering : INR b >= covering_size P delta.
  Local Notation k := (k P).

  Lemma odds_above_k : 1 <= INR k < INR k / delta.
  Proof. pose proof (INR_ge1 k (k_pos P no_empty)). split; [|apply lt_div]; nra. Qed.

  Lemma covering_batch_nonempty : 0 < INR b.
  Proof.
    pose proof odds_above_k. pose proof (ln_gt0 (INR k / delta) ltac:(lra)) as log_pos.
    pose proof (Rmult_lt_0_compat _ _ (k_C_pos P no_empty) log_pos).
    unfold covering_size in covering. lra.
  Qed.

  Lemma exponent_bounds j :
    (j < k)%nat -> ln (INR k / delta) <= INR b / (8 * k_C P) <= INR b * share P j / 8.
  Proof.
    intros j_lt. pose proof (k_C_pos P no_empty). unfold covering_size in covering.
    pose proof (Rmult_le_compat_l _ _ _ (pos_INR b) (k_C_share P no_empty j j_lt)).
    split; [apply le_div | apply div_le]; lra.
  Qed.

  Lemma exp_below_risk x : ln (INR k / delta) <= x -> exp (- x) <= delta / INR k.
  Proof. pose proof odds_above_k. rewrite <- (Rinv_div (INR k)). apply exp_neg_le. lra. Qed.

  Lemma starved_chance j :
    (j < k)%nat ->
    Pr (rows P) b (fun B => starved P B j)
    = Bin (share P j) b (fun m => ind (INR m < INR b * share P j / 2)).
  Proof. intros j_lt. rewrite <- count_binomial by easy. apply Pr_ext. now intros B <- _. Qed.

  Lemma starved_chernoff j :
    (j < k)%nat ->
    Pr (rows P) b (fun B => starved P B j) <= exp (- (INR b * share P j / 8)) /\
    exp (- (INR b * share P j / 8)) <= exp (- (INR b / (8 * k_C P))) /\
    exp (- (INR b / (8 * k_C P))) <= delta / INR k.
  Proof.
    intros j_lt. pose proof (share_bounds P no_empty j j_lt). pose proof (exponent_bounds j j_lt).
    repeat split; [| apply exp_le; lra | now apply exp_below_risk].
    rewrite starved_chance by easy.
    replace (INR b * share P j / 8) with ((1 / 2) ^ 2 * (INR b * share P j) / 2) by field.
    eapply Rle_trans; [|apply chernoff_lower; lra].
    apply Bin_le; [lra|]. intros m. apply ind_le. lra.
  Qed.

  (** A single cluster gets the whole batch. With more, each expects over 8 log 2 > 4 draws. *)
  Lemma starved_rarely j :
    (j < k)%nat -> Pr (rows P) b (fun B => starved P B j) <= delta / INR k / 2.
  Proof.
    intros j_lt. pose proof (share_bounds P no_empty j j_lt) as share_range.
    pose proof odds_above_k.
    assert (k = 1 /\ j = 0 \/ 2 <= k)%nat as [[single ->] | several%le_INR] by lia.
    - rewrite Pr_never, single; [simpl; lra|]. intros B _ _. unfold starved.
      rewrite one_cluster_members by easy. pose proof (size_ge0 B) as B_ge0.
      clear - B_ge0 share_range. nra.
    - simpl in several. pose proof (exponent_bounds j j_lt). pose proof ln_lt_2.
      assert (ln 2 <= ln (INR k / delta)) by (apply ln_le; lra).
      rewrite starved_chance by easy. eapply Rle_trans; [apply below_half_mean; lra|].
      apply div_le_compat, exp_below_risk; lra.
  Qed.

  Lemma none_starved :
    Pr (rows P) b (fun B => forall j, (j < k)%nat -> ~ starved P B j) >= 1 - delta / 2.
  Proof.
    apply Pr_unless with (bad := fun B => exists j, (j < k)%nat /\ starved P B j).
    - now apply rows_nonempty.
    - intros B _ _ none j j_lt is_starved. eauto.
    - eapply Rle_trans; [apply Pr_exists|]. pose proof odds_above_k.
      replace (delta / 2) with (size (seq 0 k) * (delta / INR k / 2))
        by (rewrite size_seq; field; lra).
      apply sum_le_const. intros j j_lt%in_range. now apply starved_rarely.
  Qed.

  Lemma fed_cluster B j :
    length B = b -> (j < k)%nat -> ~ starved P B j -> members P j B <> [] /\ lambda_hat P B j <= 2.
  Proof.
    unfold starved, lambda_hat. intros long j_lt fed%Rnot_lt_le.
    replace (size B) with (INR b) in * by now rewrite <- long. pose proof (n_pos P no_empty).
    destruct (share_bounds P no_empty j j_lt) as [share_pos _].
    pose proof (Rmult_lt_0_compat _ _ covering_batch_nonempty share_pos).
    split.
    - intros missed. rewrite missed in fed. unfold size in fed. simpl in fed. lra.
    - replace (_ / _) with (INR b * share P j / size (members P j B))
        by (unfold share; field; lra).
      apply div_le; lra.
  Qed.

  Theorem lambdas_small :
    Pr (rows P) b (fun B => meets_all P B /\ forall j, (j < k)%nat -> lambda_hat P B j <= 2)
    >= 1 - delta / 2.
  Proof.
    eapply Rge_trans; [|exact none_starved]. apply Rle_ge, Pr_le. intros B long _ fed.
    split; intros j j_lt; apply (fed_cluster B j); auto.
  Qed.

  Corollary misses_rare : Pr (rows P) b (fun B => ~ meets_all P B) <= delta / 2.
  Proof.
    rewrite Pr_not by now apply rows_nonempty.
    enough (Pr (rows P) b (meets_all P) >= 1 - delta / 2) by lra.
    eapply Rge_trans; [|exact lambdas_small]. now apply Rle_ge, Pr_le.
  Qed.
End Starved.
