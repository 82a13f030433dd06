(** The direct method.

    - [bracket_likely], [find_share_likely]: the search brackets a share, or finds that it is 0.
    - [shrink_likely]: a round then shrinks one coordinate's error by 3/2 - low/high.
    - [centre_likely], [direct_step]: the unions over coordinates, and over clusters. *)

From KMeans Require Export Library.Clusters Proofs.Walk.Estimator.

Section Direct.
  Variables (P : problem) (plan : schedule) (epsilon : R) (j : nat).
  Hypothesis n_gt0 : (0 < n P)%nat.
  Local Notation E := (expect (rows P) (fun _ => / INR (n P))).
  Local Notation p := (share P j).

  Lemma rows_law : is_law (rows P) (fun _ => / INR (n P)).
  Proof. rewrite <- size_rows. apply uniform_is_law. unfold rows. now destruct (n P). Qed.

  Lemma expect_belongs f : E (fun i => belongs P j i * f i) = sum (cluster P j) f / INR (n P).
  Proof.
    unfold cluster, members. rewrite sum_filter, <- sum_div. apply sum_ext. intros i _.
    unfold belongs. destruct (_ =? _); lra.
  Qed.

  Lemma belongs_square i x : (belongs P j i * x) ^ 2 = belongs P j i * x ^ 2.
  Proof. unfold belongs. destruct (_ =? _); ring. Qed.

  Lemma belongs_moments : E (belongs P j) = p /\ E (fun i => belongs P j i ^ 2) = p.
  Proof.
    unfold share. rewrite <- (Rmult_1_r (size _)), <- sum_const, <- expect_belongs.
    split; apply expect_ext; intros i; unfold belongs; destruct (_ =? _); ring.
  Qed.

  Lemma share_range : 0 <= p <= 1.
  Proof.
    pose proof (size_cluster_le P j). pose proof (lt_0_INR _ n_gt0).
    split; [apply share_ge0 | apply div_le; lra].
  Qed.

  (** * The bracket on the share *)

  Definition brackets (found : option (R * R)) : Prop :=
    match found with
    | None => cluster P j = []
    | Some (low, high) => 0 < low <= p /\ p <= high <= 1 /\ 15 / 16 * high <= low
    end.

  Lemma nonnegative_bracket shots remaining r g radius :
    nonnegative (bracket P shots j remaining r g radius).
  Proof.
    revert r g radius. induction remaining as [|remaining IH]; intros; cbn [bracket].
    - auto with experiments.
    - unfold over_rows. apply nonnegative_and_then; [apply nonnegative_reading|]. intros move.
      destruct Rlt_dec; [|destruct Rle_dec]; auto with experiments.
  Qed.

  Lemma share_reading g radius m :
    0 < radius -> Rabs (g - p) <= radius ->
    likely (over_rows P (fun i => belongs P j i - g) radius (g + radius + radius ^ 2) m)
      (fun move => Rabs (Rmin 1 (Rmax 0 (g + move * radius)) - p) <= radius / 2)
      (majority_tail (1 / 28) m).
  Proof.
    intros radius_pos near. pose proof rows_law as law. pose proof share_range.
    destruct belongs_moments as [first second]. pose proof (pow2_le_abs _ _ near).
    assert (offset : E (fun i => belongs P j i - g) = p - g).
    { now rewrite expect_sub, expect_const, first. }
    apply abs_le_iff in near. unfold over_rows.
    eapply likely_weaken; [apply reading_likely; try easy | | apply Rle_refl].
    - pose proof (pow_lt _ 2 radius_pos). lra.
    - rewrite offset. apply abs_le_iff. lra.
    - rewrite expect_about, first, second by easy. pose proof (pow2_ge_0 p). lra.
    - intros move. rewrite offset, !abs_le_iff. unfold Rmin, Rmax. repeat destruct Rle_dec; lra.
  Qed.

  (** The search goes on only while 1/n < 32 R, so it ends in time. *)
  Lemma bracket_likely shots remaining : forall r g radius,
    Rabs (g - p) <= radius -> 1 / INR (n P) < 32 * radius <= 2 ^ remaining / INR (n P) ->
    likely (bracket P shots j remaining r g radius) brackets
      (\sum_(t <- seq r remaining) majority_tail (1 / 28) (shots t)).
  Proof.
    pose proof (lt_0_INR _ n_gt0) as n_pos. pose proof (Rinv_0_lt_compat _ n_pos) as unit_pos.
    pose proof share_range as range.
    induction remaining as [|remaining IH]; intros r g radius near going; cbn [pow] in going;
      [lra|].
    cbn [bracket seq sum].
    eapply likely_and_then; [apply share_reading; [lra | easy] | apply tails_ge0 | |]; intros move.
    { destruct Rlt_dec; [|destruct Rle_dec]; auto using nonnegative_bracket with experiments. }
    cbv beta. generalize (Rmin 1 (Rmax 0 (g + move * radius))). intros g' nearer%abs_le_iff.
    destruct Rlt_dec as [tiny | occupied]; [|destruct Rle_dec as [narrow | wide]].
    - apply likely_surely; [apply tails_ge0|]. unfold brackets, share in *.
      destruct (cluster P j) as [|i others]; [easy|].
      pose proof (div_le_compat _ _ (INR (n P)) ltac:(lra) (size_ge1 (i :: others) ltac:(easy))).
      lra.
    - apply likely_surely; [apply tails_ge0|]. unfold brackets, Rmin. destruct Rle_dec; lra.
    - apply IH; [now apply abs_le_iff | lra].
  Qed.

  (** * The rounds on a coordinate *)

  Lemma offset_moments a g :
    (a < d P)%nat ->
    E (fun i => belongs P j i * (v P i a - g)) = p * (lloyd P j a - g) /\
    E (fun i => (belongs P j i * (v P i a - g)) ^ 2) <= phi_of P j + p * (lloyd P j a - g) ^ 2.
  Proof.
    intros a_lt%in_range. pose proof (offset_centred P j a) as centred. unfold total in centred.
    set (gap := lloyd P j a - g). rewrite (expect_ext _ _ _ _ (fun i => belongs_square i _)).
    rewrite !expect_belongs. unfold share, phi_of. split.
    - rewrite (sum_ext _ _ (fun i => offset P j i a + gap)) by (intros; unfold offset, gap; ring).
      rewrite sum_add, sum_const, centred. lra.
    - eapply Rle_trans.
      + apply div_le_compat; [apply pos_INR|]. apply sum_le with
          (g := fun i => dist2 (d P) (v P i) (lloyd P j) + 2 * gap * offset P j i a + gap ^ 2).
        intros i _. pose proof (sum_term _ (fun t => (v P i t - lloyd P j t) ^ 2) a
          (fun t _ => pow2_ge_0 _) a_lt) as part. unfold dist2, norm2, offset, gap.
        cbv beta in part.
        lra.
      + rewrite !sum_add, sum_scale, sum_const, centred. lra.
  Qed.

  Lemma shrinkage_range low high :
    brackets (Some (low, high)) -> 1 / 2 <= shrinkage low high <= 9 / 16.
  Proof.
    intros (? & ? & ?). unfold shrinkage. enough (15 / 16 <= low / high <= 1) by lra.
    split; [apply le_div | apply div_le]; lra.
  Qed.

  Hypothesis accuracy_pos : 0 < accuracy P epsilon.
  Hypothesis phi_bounded : forall high, p <= high -> phi_of P j <= phi_bound plan j high.

  Lemma shrink_likely low high a t g :
    let near t g := Rabs (g - lloyd P j a) <= accuracy P epsilon / shrinkage low high ^ t in
    brackets (Some (low, high)) -> (a < d P)%nat -> near (S t) g ->
    likely (shrink P plan epsilon j low high a (S t) g) (near t)
      (majority_tail (1 / 28) (round_shots plan (S t))).
  Proof.
    intros near bracketed a_lt. pose proof (shrinkage_range _ _ bracketed) as rho_in.
    destruct bracketed as (low_in & [below _] & _), (offset_moments a g a_lt) as [first second].
    unfold near, shrink, over_rows. set (radius := _ / _ ^ S t).
    rewrite Rabs_minus_sym. intros before.
    assert (radius_pos : 0 < radius) by (apply Rdiv_lt_0_compat; [|apply pow_lt]; lra).
    replace (_ / _ ^ t) with (shrinkage low high * radius)
      by (unfold radius; simpl; field; split; [apply pow_nonzero|]; lra).
    specialize (phi_bounded high below). pose proof (phi_of_ge0 P j).
    eapply likely_result; [apply reading_likely; [apply rows_law|..]|].
    - apply Rmult_lt_0_compat; lra.
    - pose proof (Rmult_lt_0_compat high _ ltac:(lra) (pow_lt _ 2 radius_pos)). lra.
    - rewrite first. apply abs_mul_le; [apply abs_le_iff; lra | easy].
    - pose proof (Rmult_le_compat p _ _ _ ltac:(lra) (pow2_ge_0 _) below (pow2_le_abs _ _ before)).
      lra.
    - intros move. rewrite first. intros read.
      pose proof (abs_mul_le (high - p) _ (high - low) _ ltac:(apply abs_le_iff; lra) before).
      apply Rmult_le_reg_l with high; [lra|].
      rewrite <- (Rabs_pos_eq high), <- Rabs_mult at 1 by lra.
      replace (high * (_ * radius)) with ((3 / 2 * high - low) * radius)
        by (unfold shrinkage; field; lra).
      rewrite abs_le_iff in *. lra.
  Qed.
End Direct.

Lemma coordinates_near P epsilon x y :
  (0 < d P)%nat -> 0 < epsilon ->
  (forall a, (a < d P)%nat -> Rabs (x a - y a) <= accuracy P epsilon) ->
  distance (d P) x y <= epsilon.
Proof.
  intros d_pos%lt_0_INR epsilon_pos near. apply sqrt_le; [lra|]. eapply Rle_trans.
  - apply sum_le_const. intros a a_lt%in_range. now apply pow2_le_abs, near.
  - rewrite size_seq, <- (pow2_sqrt (INR (d P))) by lra. apply Req_le. unfold accuracy. field.
    now apply Rgt_not_eq, sqrt_lt_R0.
Qed.

Lemma only_cluster P j : (0 < n P)%nat -> k P = 1%nat -> (j < k P)%nat -> share P j = 1.
Proof.
  intros n_pos%lt_0_INR one j_lt. pose proof (sum_sizes P ltac:(lia)) as all. rewrite one in all.
  replace j with O by lia. unfold share. simpl in all. rewrite <- all in *. field. lra.
Qed.

Lemma nonnegative_find_share P shots j searches : nonnegative (find_share P shots j searches).
Proof. unfold find_share. destruct (_ =? _); auto using nonnegative_bracket with experiments. Qed.
#[export] Hint Resolve nonnegative_find_share : experiments.

Lemma find_share_likely P shots j searches early :
  (0 < n P)%nat -> (j < k P)%nat -> 16 * INR (n P) <= 2 ^ searches ->
  risk (1 / 28) shots searches <= early ->
  likely (find_share P shots j searches) (brackets P j) early.
Proof.
  intros n_gt0 j_lt in_time search. unfold find_share.
  destruct (Nat.eqb_spec (k P) 1) as [one | _].
  - apply likely_surely; [exact (Rle_trans _ _ _ (tails_ge0 _ _) search)|].
    unfold brackets. rewrite only_cluster by easy. lra.
  - eapply likely_weaken; [apply bracket_likely; try exact n_gt0 | easy | exact search].
    + pose proof (share_range P j n_gt0). apply abs_le_iff. lra.
    + pose proof (INR_ge1 _ n_gt0). split; [apply div_lt | apply le_div]; lra.
Qed.

Lemma nonnegative_shrink P plan epsilon j low high a t g :
  nonnegative (shrink P plan epsilon j low high a t g).
Proof. unfold shrink, over_rows. auto with experiments. Qed.
#[local] Hint Resolve nonnegative_shrink : experiments.

Section Centre.
  Variables (P : problem) (plan : schedule) (epsilon early late : R) (j : nat).
  Hypotheses (n_gt0 : (0 < n P)%nat) (d_gt0 : (0 < d P)%nat) (j_lt : (j < k P)%nat).
  Hypothesis epsilon_pos : 0 < epsilon.
  Hypothesis in_time : 16 * INR (n P) <= 2 ^ searches plan.
  Hypothesis phi_bounded : forall high, share P j <= high -> phi_of P j <= phi_bound plan j high.
  Hypothesis starts :
    forall a rho, cluster P j <> [] -> (a < d P)%nat -> 1 / 2 <= rho <= 9 / 16 ->
    Rabs (start plan a - lloyd P j a) <= accuracy P epsilon / rho ^ depth plan rho a.
  Hypothesis search : risk (1 / 28) (search_shots plan) (searches plan) <= early.
  Hypothesis rounds : forall a rho, risk (1 / 28) (round_shots plan) (depth plan rho a) <= late.

  Lemma bracketed_occupied low high : brackets P j (Some (low, high)) -> cluster P j <> [].
  Proof.
    intros ([low_pos below] & _) empty. revert below. unfold share. rewrite empty. cbn. lra.
  Qed.

  Lemma coordinate_likely low high a :
    brackets P j (Some (low, high)) -> (a < d P)%nat ->
    let T := depth plan (shrinkage low high) a in
    likely (count_down (shrink P plan epsilon j low high a) T (start plan a))
      (fun g => Rabs (g - lloyd P j a) <= accuracy P epsilon) late.
  Proof.
    intros bracketed a_lt T. eapply likely_weaken; [| |apply (rounds a (shrinkage low high))].
    - apply (likely_count_down _ (fun t g =>
        Rabs (g - lloyd P j a) <= accuracy P epsilon / shrinkage low high ^ t)).
      + auto with experiments.
      + auto with experiments.
      + intros t g. apply shrink_likely; auto. now apply Rdiv_lt_0_compat, sqrt_lt_R0, lt_0_INR.
      + apply starts; eauto using shrinkage_range, bracketed_occupied.
    - intros g. simpl. lra.
  Qed.

  Theorem centre_likely :
    likely (direct_centre P plan epsilon j) (answers P epsilon j) (early + INR (d P) * late).
  Proof.
    pose proof (Rle_trans _ _ _ (tails_ge0 _ _) (rounds O 0)) as late_ge0.
    pose proof (Rmult_le_pos _ _ (pos_INR (d P)) late_ge0).
    apply likely_and_then with (brackets P j); [now apply find_share_likely | easy | |].
    { intros [[low high]|]; auto with experiments. }
    intros [[low high]|] bracketed; [|now apply likely_surely]. eapply likely_result.
    - apply (likely_for_each 0 _ _ _ (fun a g => Rabs (g - lloyd P j a) <= accuracy P epsilon));
        [easy | auto with experiments | intros a; now apply coordinate_likely].
    - intros centre near.
      split; [now apply (bracketed_occupied low high) | now apply coordinates_near].
  Qed.
End Centre.

Theorem direct_step : sharp_direct_step.
Proof.
  intros P plan epsilon delta n_gt0 k_gt0 d_gt0 epsilon_pos in_time bounded starts search rounds.
  pose proof (lt_0_INR _ k_gt0) as k_pos. pose proof (lt_0_INR _ d_gt0) as d_pos.
  set (early := delta / (4 * INR (k P))) in *. set (late := delta / (2 * _ * _)) in *.
  assert (early_ge0 : 0 <= early) by exact (Rle_trans _ _ _ (tails_ge0 _ _) search).
  assert (twice : INR (d P) * late = 2 * early) by (unfold early, late; field; lra).
  apply likely_chance. eapply likely_weaken; [|intros results all; exact all|].
  - apply (likely_for_each None (early + INR (d P) * late) _ _ (answers P epsilon)); [lra | |].
    + intros j. apply nonnegative_and_then; [|intros [[low high]|]]; auto with experiments.
    + intros j j_lt. apply centre_likely; auto.
  - replace delta with (4 * (INR (k P) * early)) by (unfold early; field; lra).
    rewrite twice. clear - k_pos early_ge0. nra.
Qed.
