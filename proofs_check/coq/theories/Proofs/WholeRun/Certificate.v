(** Sharing δ.

    - [certify_chance]: among the clusters.
    - [fit_chance]: among the attempts of a fit. *)

From KMeans Require Export Library.Rounds Proofs.WholeRun.Bound.

Lemma part_of_delta delta x : 0 < delta <= 1 -> 1 <= x -> 0 < delta / x <= 1.
Proof. intros range large. split; [apply lt_div | apply div_le]; lra. Qed.

Theorem certify_chance P w G delta b :
  (0 < k P)%nat ->
  is_law (rows P) w ->
  fair G ->
  0 < delta <= 1 ->
  Pr_law (rows P) w b (may_misreport P w G delta) <= delta.
Proof.
  intros k_ge1%INR_ge1 law fair_G range.
  eapply Rle_trans; [apply (Pr_law_exists _ _ law)|].
  apply Rle_trans with (\sum_(j < k P) delta / INR (k P)).
  - apply sum_le. intros j _.
    eapply Rle_trans; [|apply (sample_bound_chance P w j law G _ b); auto using part_of_delta].
    apply (Pr_law_le _ _ law). pose proof (drift_le1 P w j law).
    intros B _ _ (r & [-> | [-> | sampled]] & short); [lra | lra | now exists r].
  - rewrite sum_const, size_seq. apply Req_le. field. lra.
Qed.

Theorem fit_chance : sharp_certified_fit.
Proof.
  intros P w G delta centers attempts b k_pos law fair_G range.
  pose proof (batches_law _ _ law b) as fresh.
  eapply Rle_trans; [apply (Pr_law_exists _ _ fresh)|].
  apply Rle_trans with (\sum_(i < attempts) allowance delta (S i)).
  - apply sum_le. intros i i_lt%in_range.
    replace (allowance delta (S i)) with (delta / ((INR i + 1) * (INR i + 2)))
      by (unfold allowance; rewrite S_INR; f_equal; ring).
    apply (fresh_draw _ _ fresh i attempts
      (fun past B => ind (may_misreport (with_centers P (centers past)) w G _ B))); [easy|].
    intros past. apply (certify_chance (with_centers P (centers past))); [easy | easy | easy |].
    pose proof (pos_INR i). apply part_of_delta; nra.
  - rewrite sum_allowance. pose proof (pos_INR attempts).
    assert (0 <= delta / (INR attempts + 1)) by (apply div_ge0; lra). lra.
Qed.
