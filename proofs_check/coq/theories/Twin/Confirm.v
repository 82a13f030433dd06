(** Deciding a [fact] by computation. The main theorem, [confirms_sound], says that whatever
    [confirms] accepts is true. It may decline a true fact that is too close to call. *)

From Coq Require Import Lia Bool.
From KMeans Require Import Twin.Facts Twin.Rationals Twin.Steps Twin.Summaries.
From KMeans Require Import Twin.Intervals Twin.Elementary Twin.Formulas Twin.Walk.
From KMeans Require Import Twin.Budget Twin.Clipped Twin.Joint Twin.Certificate.
Open Scope interval_scope.

Definition ipaper_size (D : sample) (result : paper_result) (eps delta : interval) : interval :=
  let k := of_nat (k (problem_of D)) in
  let k_C := of_Q (qk_C D) in
  let phi := of_Q (qphi D) in
  let coverage := !8 * iln (k / delta) in
  match result with
  | Theorem_2_1 => k_C * imax (!4 * phi / (eps ^ 2 * delta)) coverage
  | Corollary_2_2 => k_C * imax (!4 * phi * k_C / (eps ^ 2 * delta)) coverage
  | Corollary_B_1 => k_C * imax (!4 / (eps * delta)) coverage
  | Corollary_C_1 => k_C * imax (!40 / eps) (!8 * iln (!20 * k))
  end.

Definition all_occupied (D : sample) : bool :=
  let k := k (problem_of D) in
  (0 <? k) && forallb (fun j => 0 <? length (qcluster D j)) (seq 0 k).

Definition isummary_of (m : moments) : isummary :=
  {| ifraction := of_Q (m_fraction m); ispread := of_Q (m_spread m);
     isquare_variance := of_Q (m_square_variance m); ifrobenius2 := of_Q (m_frobenius2 m);
     itop_variance := of_Q (m_top m); iradius := isqrt (of_Q (m_radius2 m)) |}.

Definition isummaries (D : sample) (eps : Q) (h : hints) : nat -> isummary :=
  memo (k (problem_of D)) (fun j => isummary_of (moments_of D eps (tops h) j)).

Definition floor_of (suggested : list nat) (j : nat) : nat := Nat.max 1 (nth j suggested O).

Definition confirms (f : fact) : bool :=
  match f with
  | Equals D q x => is_close (of_Q (compute D q)) x
  | MedianTrick dim copies t x =>
      rational_distances dim copies && is_close (of_Q (coordinate (qmedian_trick dim copies) t)) x
  | ConfidenceRadius m moved mean_square log_odds x =>
      is_close (iconfidence_radius m (of_Q moved) (of_Q mean_square) (of_Q log_odds)) x
  | PaperSize D result eps delta b =>
      all_occupied D && surely_le (ipaper_size D result (of_Q eps) (of_Q delta)) !b
  | ClosedForm D h g eps delta b =>
      summaries_hold D eps (tops h) &&
      surely_le (iclosed_formula (qoccupied D) (isummaries D eps h) g (of_Q delta)) !b
  | FailsAtMost D h g which eps b x =>
      let l := floor_of (floors h) in
      let l' := floor_of (floors' h) in
      summaries_hold D eps (tops h) && (0 <? b) &&
      surely_le (ifailure_formula (qoccupied D) (isummaries D eps h) b l l' g which) (of_Q x)
  | Returned weights offsets radius N m x y =>
      let z := qreturned_at weights offsets radius N m in
      is_close (of_Q (fst z)) x && is_close (of_Q (snd z)) y
  | Infidelity eps diameter x => is_close (of_Q x / iinfidelity eps diameter) 1
  | WidenedSpread given x => is_close (isigma given) x
  | RoundRadius given t x => is_close (iradius_at given t) x
  | Rounds given extent steps shots => confirms_rounds given extent steps shots
  | ClippedRounds given M rounds => confirms_clipped given M rounds
  | JointHypotheses D J => confirms_hypotheses D J
  | JointCut D J => confirms_cut D J
  | JointGroup D J G M rounds => confirms_group D J G M rounds
  | Reported D G delta B looks j x => confirms_report D G delta B looks j x
  end.

Lemma encloses_paper_size D result eps delta :
  encloses (ipaper_size D result (of_Q eps) (of_Q delta))
           (paper_size (problem_of D) result (Q2R eps) (Q2R delta)).
Proof.
  unfold ipaper_size, paper_size, weighted_size, per_centre_size, damped_size.
  destruct result; rewrite <- (denotes_k_C D), <- ?(denotes_phi D); enclose.
Qed.

(** Corollary B.1 gives its size no name, so Facts.v repeats it. This checks the copy. *)
Lemma cost_size_copied P b eps delta :
  cor_b_1 -> no_empty_cluster P -> 0 < eps -> 0 < delta < 1 ->
  paper_size P Corollary_B_1 eps delta <= INR b ->
  (Pr (rows P) b (fun B => meets_all P B /\ cost P (minibatch P B) <= (1 + eps) * phi P)
   >= 1 - delta)%R.
Proof. intros corollary occupied eps_pos delta_in enough%Rle_ge. now apply corollary. Qed.

Lemma all_occupied_sound D : all_occupied D = true -> no_empty_cluster (problem_of D).
Proof.
  intros [k_pos%Nat.ltb_lt each]%andb_prop. split; [assumption |]. intros j j_lt empty.
  rewrite forallb_forall in each. specialize (each j ltac:(apply in_seq; lia)).
  now rewrite qcluster_same, empty in each.
Qed.

Lemma encloses_summaries D eps h j :
  encloses_summary (isummaries D eps h j) (summary_of (moments_of D eps (tops h) j)).
Proof.
  unfold isummaries. rewrite memo_same. split; try apply encloses_sqrt; apply encloses_Q.
Qed.

Theorem confirms_sound f : confirms f = true -> means f.
Proof.
  destruct f as [D q x | dim copies t x | m moved mean_square log_odds x | D result eps delta b |
                 D h g eps delta b | D h g which eps b x | weights offsets radius N m x y |
                 eps diameter x | given x | given t x | given extent steps shots |
                 given M rounds | D J | D J | D J G M rounds |
                 D G delta B looks j x];
    cbn [confirms means].
  - apply is_close_sound. rewrite <- denotes_amount. apply encloses_Q.
  - intros [rational near]%andb_prop. rewrite <- qmedian_trick_same by assumption.
    revert near. apply is_close_sound, encloses_Q.
  - apply is_close_sound, encloses_confidence_radius; apply encloses_Q.
  - intros [occupied enough]%andb_prop. split; [now apply all_occupied_sound |].
    revert enough. apply surely_le_sound; [apply encloses_paper_size | apply encloses_Z].
  - intros [summary%summarised enough]%andb_prop. eexists. split; [exact summary |].
    revert enough. rewrite qoccupied_same. apply surely_le_sound; [| apply encloses_Z].
    apply encloses_closed_formula; [apply encloses_summaries | apply encloses_Q].
  - intros [[summary%summarised b_pos%Nat.ltb_lt]%andb_prop small]%andb_prop.
    eexists _, (floor_of (floors h)), (floor_of (floors' h)).
    split; [exact summary |]. split; [assumption |]. split; [unfold floor_of; lia |].
    revert small. rewrite qoccupied_same. apply surely_le_sound; [| apply encloses_Q].
    apply encloses_failure_formula, encloses_summaries.
  - intros [x_near y_near]%andb_prop. rewrite <- qreturned_at_same.
    split; [revert x_near | revert y_near]; apply is_close_sound, encloses_Q.
  - apply is_close_sound. enclose.
  - apply is_close_sound, encloses_sigma.
  - apply is_close_sound, encloses_radius_at.
  - apply rounds_confirmed.
  - apply clipped_confirmed.
  - apply hypotheses_confirmed.
  - apply cut_confirmed.
  - apply group_confirmed.
  - apply (report_confirmed D G delta B looks).
Qed.

Corollary all_confirmed facts : forallb confirms facts = true -> Forall means facts.
Proof. rewrite forallb_forall, Forall_forall. auto using confirms_sound. Qed.
