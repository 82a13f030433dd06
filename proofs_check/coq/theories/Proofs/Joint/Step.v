(** The accuracy of the joint method.

    - [find_shares_likely]: the brackets.
    - [group_likely], [groups_likely]: the rounds of one group, and then of all the groups.
    - [starts_within], [within_meets], [joint_accuracy]: from the old centres to the new ones. *)

From KMeans Require Export Proofs.Joint.Round.

Lemma reach_pos epsilon t : 0 < epsilon -> 0 < reach epsilon t.
Proof. apply Rmult_lt_0_compat, pow_lt. lra. Qed.

Lemma NoDup_parts {A} (l l' : list A) :
  NoDup (l ++ l') -> NoDup l /\ NoDup l' /\ forall a, In a l -> ~ In a l'.
Proof.
  induction l as [|a l IH]; [now repeat split; [constructor|..]|].
  intros [new (first & second & apart)%IH]%NoDup_cons_iff. rewrite in_app_iff in new.
  repeat split; [constructor; tauto | easy |]. intros b [<- | later]; [tauto | auto].
Qed.

Lemma within_ext P goal q G r g g' :
  (forall j a, In j G -> g' j a = g j a) -> within P goal q G r g -> within P goal q G r g'.
Proof.
  intros same. assert (equal : forall j, In j G -> error P g' j = error P g j).
  { intros j j_in. apply norm2_ext. intros. now rewrite same. }
  destruct goal; cbn [within]; intros before.
  - intros j j_in. rewrite equal; auto.
  - erewrite sum_ext; [exact before|]. intros j j_in. now rewrite equal.
Qed.

(** Only the centres of the clusters [js] have moved. *)
Definition moves_only (js : list nat) (g g' : nat -> vec) : Prop :=
  forall j a, ~ In j js -> g' j a = g j a.

Section Step.
  Variables (P : problem) (plan : joint_plan) (epsilon : R).
  Hypotheses (n_gt0 : (0 < n P)%nat) (k_gt0 : (0 < k P)%nat) (d_gt0 : (0 < d P)%nat).
  Hypothesis epsilon_pos : 0 < epsilon.
  Hypothesis fine : forall axes, 32 * sqrt (INR axes) <= INR (grid_points plan axes).
  Local Notation T := (joint_rounds plan).

  Lemma find_shares_likely early :
    16 * INR (n P) <= 2 ^ share_searches plan ->
    risk (1 / 28) (share_shots plan) (share_searches plan) <= early ->
    likely (find_shares P plan) (near_shares P) (INR (k P) * early).
  Proof.
    intros in_time search. eapply likely_result.
    - apply (likely_for_each None _ _ _ (brackets P));
        auto using find_share_likely with experiments.
      exact (Rle_trans _ _ _ (tails_ge0 _ _) search).
    - intros found bracketed j j_lt%bracketed. destruct (nth j found None) as [[low high]|].
      + cbn in *. lra.
      + rewrite empty_share by easy. cbn. lra.
  Qed.

  Lemma nonnegative_round q G t g : nonnegative (joint_round P plan epsilon q G t g).
  Proof. unfold joint_round. auto with experiments. Qed.

  Lemma nonnegative_groups q groups : forall g, nonnegative (each_group P plan epsilon q groups g).
  Proof. induction groups; simpl; auto using nonnegative_round with experiments. Qed.

  Lemma rounds_risk_ge0 : 0 <= INR (d P) * risk (1 / 5) (joint_shots plan) T.
  Proof. apply Rmult_le_pos, sum_ge0; [apply pos_INR|]. intros. apply majority_tail_ge0. lra. Qed.

  Section Groups.
    Variable q : nat -> R.
    Local Notation goal := (target_for plan q).
    Hypotheses (near : near_shares P q) (suited : suits P goal (groups_for plan q)).

    Lemma round_likely G t g :
      G <> [] -> NoDup G -> incl G (occupied P) -> within P goal q G (reach epsilon (S t)) g ->
      likely (joint_round P plan epsilon q G (S t) g)
        (fun g' => within P goal q G (reach epsilon t) g' /\ moves_only G g g')
        (INR (length G * d P) * majority_tail (1 / 5) (joint_shots plan (S t))).
    Proof.
      intros nonempty distinct inside before. pose proof (reach_pos _ (S t) epsilon_pos).
      assert (round : shrinks P q G g (reach epsilon (S t)) (grid_points plan (length G * d P))
                        (joint_shots plan (S t)) goal).
      { destruct goal as [bound | bound]; [apply each_centre_round | apply weighted_round]; auto.
        eapply Rle_trans; [|apply suited]. rewrite <- sum_phi_of.
        apply sum_sublist; auto using phi_of_ge0. intros j j_in%inside%in_occupied.
        now apply in_range. }
      eapply likely_result; [exact round|]. intros readings after. split.
      - replace (reach epsilon t) with (9 / 16 * reach epsilon (S t)) by (unfold reach; simpl; lra).
        exact after.
      - intros j a outside. rewrite block_outside by easy. lra.
    Qed.

    Lemma group_likely G g :
      G <> [] -> NoDup G -> incl G (occupied P) -> within P goal q G (reach epsilon T) g ->
      likely (count_down (joint_round P plan epsilon q G) T g)
        (fun g' => within P goal q G (reach epsilon 0) g' /\ moves_only G g g')
        (size G * (INR (d P) * risk (1 / 5) (joint_shots plan) T)).
    Proof.
      intros nonempty distinct inside start. unfold size, risk.
      rewrite <- Rmult_assoc, <- mult_INR, <- sum_scale.
      apply (likely_count_down _
        (fun t g' => within P goal q G (reach epsilon t) g' /\ moves_only G g g')); [..|easy].
      - intros t. apply Rmult_le_pos; [apply pos_INR | apply majority_tail_ge0; lra].
      - apply nonnegative_round.
      - intros t g' [before kept].
        eapply likely_weaken; [now apply round_likely | | apply Rle_refl].
        intros g'' [after still]. split; [easy|]. intros j a outside. now rewrite still, kept.
    Qed.

    Lemma groups_likely groups : forall g,
      ~ In [] groups -> NoDup (concat groups) -> incl (concat groups) (occupied P) ->
      (forall G, In G groups -> within P goal q G (reach epsilon T) g) ->
      likely (each_group P plan epsilon q groups g)
        (fun g' => (forall G, In G groups -> within P goal q G (reach epsilon 0) g') /\
                   moves_only (concat groups) g g')
        (size (concat groups) * (INR (d P) * risk (1 / 5) (joint_shots plan) T)).
    Proof.
      pose proof (fun js : list nat => Rmult_le_pos _ _ (size_ge0 js) rounds_risk_ge0) as risk_ge0.
      induction groups as [|G rest IH]; intros g; [intros; now apply likely_surely|].
      cbn [concat each_group In]. rewrite size_app, Rmult_plus_distr_r.
      intros nonempty (distinct & others & apart)%NoDup_parts [inside later]%incl_app_inv start.
      eapply likely_and_then; [apply group_likely; auto | easy | apply nonnegative_groups |].
      intros g' [done kept]. eapply likely_weaken; [apply IH; auto | | apply Rle_refl].
      - intros G' G'_in. apply within_ext with g; [|auto]. intros j a j_in. apply kept.
        intros twice%apart. apply twice, in_concat. eauto.
      - intros g'' [all still]. split.
        + intros G' [<- | G'_in]; [|auto]. apply within_ext with g'; auto.
        + intros j a outside. rewrite in_app_iff in outside. rewrite still, kept; tauto.
    Qed.

    Hypothesis partition : Permutation (concat (groups_for plan q)) (occupied P).

    Lemma group_inside G : In G (groups_for plan q) -> incl G (occupied P).
    Proof. intros G_in j j_in. apply (Permutation_in _ partition), in_concat. eauto. Qed.

    Lemma one_group bound :
      goal = WeightedError bound ->
      exists G, groups_for plan q = [G] /\ forall f, sum G f = sum (occupied P) f.
    Proof.
      intros weighted. rewrite weighted in suited. destruct suited as [_ single].
      destruct (groups_for plan q) as [|G [|]]; try easy. exists G. split; [easy|]. intros f.
      apply sum_permuted. now rewrite <- (app_nil_r G).
    Qed.

    (** The factor 1.04 covers the sum of the q_j, which is at most 16/15. *)
    Lemma starts_within r G :
      (forall j, (j < k P)%nat -> 1.04 * distance (d P) (lloyd P j) (c0 P j) <= r) ->
      In G (groups_for plan q) -> within P goal q G r (c0 P).
    Proof.
      intros close G_in. pose proof (pow2_ge_0 r).
      assert (small : forall j, In j (occupied P) -> error P (c0 P) j <= 15 / 16 * r ^ 2).
      { intros j [j_lt%close _]%in_occupied. unfold error. rewrite <- distance_sq.
        pose proof (distance_ge0 (d P) (lloyd P j) (c0 P j)). nra. }
      pose proof one_group as single. destruct goal as [bound | bound]; cbn [within].
      - intros j j_in%(group_inside G G_in)%small. lra.
      - destruct (single bound eq_refl) as (G' & only & all). rewrite only in G_in.
        destruct G_in as [<- | []]. rewrite all.
        apply Rle_trans with (\sum_(j <- occupied P) q j * (15 / 16 * r ^ 2)).
        + apply sum_le. intros j j_in. pose proof (share_within P q near j j_in).
          apply Rmult_le_compat_l; [lra | auto].
        + rewrite sum_scale_r. pose proof (sum_estimates P q near n_gt0 k_gt0). nra.
    Qed.

    Lemma within_meets c :
      (forall G, In G (groups_for plan q) -> within P goal q G epsilon c) ->
      (forall j a, cluster P j = [] -> c j a = c0 P j a) -> meets P epsilon goal c.
    Proof.
      pose proof one_group as single. intros all kept.
      destruct goal as [bound | bound]; cbn [within meets] in *.
      - intros j j_lt. apply distance_le; [lra|]. destruct (cluster P j) eqn:members.
        + unfold dist2. rewrite (norm2_ext _ _ (fun _ => 0)), norm2_zero; [apply pow2_ge_0|].
          intros a _. rewrite kept, lloyd_empty by easy. ring.
        + assert (j_in : In j (occupied P)) by (apply in_occupied; now rewrite members).
          apply (Permutation_in _ (Permutation_sym partition)), in_concat in j_in.
          destruct j_in as (G & G_in & j_in). now apply (all G).
      - destruct (single bound eq_refl) as (G & only & same). rewrite only in all.
        eapply Rle_trans; [|apply (all G); now left]. rewrite W_eq, sum_over_occupied, same.
        apply sum_le. intros j j_in%(share_within P q near).
        apply Rmult_le_compat_r; [apply dist2_ge0 | lra].
    Qed.
  End Groups.

  Theorem joint_accuracy delta :
    16 * INR (n P) <= 2 ^ share_searches plan ->
    (forall j, (j < k P)%nat -> 1.04 * distance (d P) (lloyd P j) (c0 P j) <= reach epsilon T) ->
    (forall q, near_shares P q ->
     suits P (target_for plan q) (groups_for plan q) /\
     exists order, Permutation order (occupied P) /\ cuts order (groups_for plan q)) ->
    risk (1 / 28) (share_shots plan) (share_searches plan) <= delta / (4 * INR (k P)) ->
    risk (1 / 5) (joint_shots plan) T <= delta / (2 * INR (k P) * INR (d P)) ->
    likely (joint_step P plan epsilon)
      (fun '(q, centres) =>
         near_shares P q /\
         (forall j a, cluster P j = [] -> centres j a = c0 P j a) /\
         meets P epsilon (target_for plan q) centres)
      (3 / 4 * delta).
  Proof.
    intros in_time close planned search rounds. pose proof rounds_risk_ge0 as risk_ge0.
    pose proof (lt_0_INR _ k_gt0) as k_pos. pose proof (lt_0_INR _ d_gt0) as d_pos.
    set (late := INR (d P) * risk _ _ _) in risk_ge0.
    apply le_div_inv in rounds; [|nra].
    eapply likely_weaken; [|intros result good; exact good|].
    - eapply (likely_and_then _ _ _ _ _ (INR (k P) * late));
        [exact (find_shares_likely _ in_time search) | nra | |].
      { auto using nonnegative_groups with experiments. }
      intros q near. destruct (planned q near) as (suited & order & partition & <- & nonempty).
      pose proof (fun j => Permutation_in j partition) as inside.
      eapply likely_weaken; [|intros result good; exact good|].
      + eapply likely_result; [apply groups_likely; auto using starts_within|].
        * apply (Permutation_NoDup (Permutation_sym partition)), occupied_NoDup.
        * intros c [all kept]. unfold reach in all. rewrite pow_O, Rmult_1_l in all.
          assert (stay : forall j a, cluster P j = [] -> c j a = c0 P j a).
          { intros j a empty. apply kept. now intros j_in%inside%occupied_nonempty. }
          auto using within_meets.
      + apply Rmult_le_compat_r; [easy|]. unfold size. rewrite (Permutation_length partition).
        apply size_occupied.
    - replace (INR (k P) * (delta / _)) with (delta / 4) by (field; lra). unfold late. lra.
  Qed.
End Step.
