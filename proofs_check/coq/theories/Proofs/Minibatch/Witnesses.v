(** The two false steps in the proof of Theorem 2.1, on the clusters {−1, 1} and {10, 12}.

    - [chernoff_term_too_large]: against (2.6), with δ = 9/10 and b = 16.
    - [good_events_not_enough]: against the closing union bound, with ε = 7/10 and b = 20. *)

From KMeans Require Import Library.Examples Statements.Minibatch.

Lemma log_odds_le1 : ln (INR (k two_pairs) / (9 / 10)) <= 1.
Proof.
  apply Rle_trans with (ln (exp (INR 2 * (1 / 2)))); [|rewrite ln_exp; simpl; lra].
  apply ln_le; [simpl; lra|]. eapply Rle_trans; [|apply pow_le_exp]; simpl; lra.
Qed.

(** The term is 1/e here, and the two bounds are 5/18 and 9/40. *)
Lemma chernoff_term_large bound : chernoff_term_within bound -> 1 / 3 <= bound (9 / 10) (INR 2).
Proof.
  intros claim. pose proof log_odds_le1.
  assert (sixteen : INR 16 = 16) by now rewrite INR_IZR_INZ.
  eapply Rle_trans; [|apply (claim two_pairs 16%nat (9 / 10) two_pairs_no_empty (le_n 2))].
  - rewrite two_pairs_k_C, sixteen, exp_Ropp. replace (16 / (8 * 2)) with 1 by lra.
    pose proof (Rinv_le_contravar _ _ (exp_pos 1) exp_le_3). lra.
  - lra.
  - unfold covering_size. rewrite two_pairs_k_C. lra.
Qed.

Lemma chernoff_term_too_large : ~ eq_2_6.
Proof. intros [bound%chernoff_term_large | bound%chernoff_term_large]; simpl in bound; lra. Qed.

(** Six copies of the point 1, and seven each of 10 and 12. *)
Definition lopsided : list nat := (repeat 1 6 ++ repeat 2 7 ++ repeat 3 7)%nat.

Lemma lopsided_values :
  lambda_hat two_pairs lopsided 0 = 5 / 3 /\ lambda_hat two_pairs lopsided 1 = 5 / 7 /\
  W two_pairs (minibatch two_pairs lopsided) = 1 / 2 /\ Y_hat two_pairs lopsided = 9 / 50.
Proof. evaluate. lra. Qed.

Lemma good_events_not_enough : ~ thm_2_1_union.
Proof.
  intros claim. destruct lopsided_values as (first & second & W_value & Y_value).
  enough (W two_pairs (minibatch two_pairs lopsided) <= (7 / 10) ^ 2) by lra.
  apply (claim two_pairs lopsided (7 / 10) (9 / 10) two_pairs_no_empty); try lra.
  - apply incl_Forall_in_iff. repeat (constructor; [simpl; tauto|]). constructor.
  - unfold weighted_size. rewrite two_pairs_k_C, two_pairs_phi. pose proof log_odds_le1.
    replace (size lopsided) with 20 by now evaluate. apply Rmax_case; lra.
  - unfold meets_all. apply all_below_spec. now evaluate.
  - apply all_below_spec. cbn [all_below k two_pairs line length]. lra.
Qed.
