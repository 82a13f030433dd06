(** Markov's inequality, the median trick on vectors, and a tie that makes its bound exact.

    - [markov_one_draw], [most_central_fails_rarely].
    - [tie_reaches_3_epsilon]: of the copies 3, 1 and −1, Algorithm 7 returns 3. *)

From KMeans Require Import Library.Median Statements.Concentration.

Lemma markov_one_draw : thm_a_4.
Proof.
  intros A pop p X alpha [p_ge0 _] X_ge0 alpha_pos. apply le_div; [easy|].
  unfold chance. rewrite <- sum_scale_r. apply sum_le. intros a a_in.
  rewrite Rmult_assoc. apply Rmult_le_compat_l; [auto|].
  apply X_ge0 in a_in. case_ind (X a > alpha); lra.
Qed.

Lemma most_central_fails_rarely : thm_a_6.
Proof.
  intros A pop p dim X mu epsilon delta t law rare%Rlt_le [delta_pos _].
  apply median_trick_fails_rarely; auto using distance_sym, distance_triangle.
Qed.

(** * The witness against the strict inequality *)

Definition at_place (x : R) : vec := fun _ => x.

Lemma distance_on_line x y r :
  0 <= r -> (x - y) ^ 2 = r ^ 2 -> distance 1 (at_place x) (at_place y) = r.
Proof.
  intros r_ge0 square. rewrite <- (sqrt_pow2 r r_ge0), <- square. apply (f_equal sqrt), Rplus_0_r.
Qed.

Lemma medians_tie : median [0; 2; 4] = 2 /\ median [2; 0; 2] = 2 /\ median [4; 2; 0] = 2.
Proof. unfold median. repeat split; simpl; repeat (destruct Rle_dec; simpl; try lra). Qed.

Lemma first_copy_chosen : most_central 1 [at_place 3; at_place 1; at_place (-1)] = at_place 3.
Proof.
  unfold most_central, median_trick. rewrite (argmin_ext _ (fun _ => 2)).
  - rewrite (argmin_unique _ _ 0); [easy | simpl; lia | easy | intros; lra].
  - intros [|[|[|i]]] i_lt; [| | | simpl in i_lt; lia]; cbn [nth map]; rewrite distance_refl.
    + rewrite (distance_on_line 3 1 2), (distance_on_line 3 (-1) 4) by lra. apply medians_tie.
    + rewrite (distance_on_line 1 3 2), (distance_on_line 1 (-1) 2) by lra. apply medians_tie.
    + rewrite (distance_on_line (-1) 3 4), (distance_on_line (-1) 1 2) by lra. apply medians_tie.
Qed.

(** With μ = 0 and ε = 1, two of the three copies are good, and the output is at 3ε. *)
Lemma tie_reaches_3_epsilon : ~ thm_a_6_strict.
Proof.
  intros claim.
  specialize (claim 1%nat [at_place 3; at_place 1; at_place (-1)] (at_place 0) 1 Rlt_0_1).
  rewrite first_copy_chosen in claim. cbn [sum] in claim.
  rewrite (distance_on_line 0 3 3), (distance_on_line 0 1 1), (distance_on_line 0 (-1) 1) in claim
    by lra.
  rewrite ind_false, ind_true in claim by lra. unfold size in claim. simpl in claim. lra.
Qed.
