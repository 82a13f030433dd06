(** What moving the data, or the initial centres, does to a step.

    - [moved_minibatch], [rigid_motions_commute]: Algorithms 1 and 2 follow a rigid motion.
    - [shifts_move_only_eta]: a shift keeps φ, and takes η̄ anywhere.
    - [row_norm_depends_on_position]: Algorithm 9 does not follow a shift.
    - [lloyd_jumps]: Lloyd's step is not continuous in the centres. *)

From KMeans Require Import Statements.Introduction Proofs.Comparison.Norms.

(** * Maps that keep distances and means *)

Definition centroid_of (l : list nat) (x : nat -> vec) : vec := fun t => avg l (fun i => x i t).

Section Motion.
  Variables (P : problem) (f : vec -> vec).
  Hypothesis keeps_distances : forall x y, dist2 (d P) (f x) (f y) = dist2 (d P) x y.
  Hypothesis keeps_means :
    forall l x t, l <> [] -> centroid_of l (fun i => f (x i)) t = f (centroid_of l x) t.

  Lemma moved_members j B : members (moved f P) j B = members P j B.
  Proof. apply filter_ext. intros i. f_equal. apply argmin_ext. intros. apply keeps_distances. Qed.

  Lemma moved_minibatch B j t : minibatch (moved f P) B j t = f (minibatch P B j) t.
  Proof.
    unfold minibatch. rewrite moved_members.
    destruct (members P j B); [easy | now apply keeps_means].
  Qed.

  Lemma moved_phi : phi (moved f P) = phi P.
  Proof.
    unfold phi, cluster. f_equal. apply sum_ext. intros j _. rewrite moved_members.
    apply sum_ext. intros i _. rewrite <- (keeps_distances (v P i)). apply norm2_ext. intros t _.
    unfold lloyd. now rewrite moved_minibatch.
  Qed.
End Motion.

Lemma translate_dist2 dim shift x y :
  dist2 dim (translate shift x) (translate shift y) = dist2 dim x y.
Proof. apply norm2_ext. intros. unfold translate. ring. Qed.

Lemma translate_mean shift l x t :
  l <> [] ->
  centroid_of l (fun i => translate shift (x i)) t = translate shift (centroid_of l x) t.
Proof. intros nonempty. unfold centroid_of, translate. now rewrite avg_add, avg_const. Qed.

Lemma dot_centroid dim y l x : avg l (fun i => dot dim y (x i)) = dot dim y (centroid_of l x).
Proof. unfold dot. rewrite avg_sum. apply sum_ext. intros. apply avg_scale. Qed.

Lemma transform_norm2 dim Q x : is_orthogonal dim Q -> norm2 dim (transform dim Q x) = norm2 dim x.
Proof.
  intros orthogonal. unfold norm2 at 1, transform.
  rewrite (sum_ext _ _ (fun r => \sum_(s < dim) \sum_(t < dim) x s * x t * (Q r s * Q r t))).
  - rewrite sum_swap. apply sum_ext. intros s s_lt%in_range.
    replace (x s ^ 2) with (x s * x s) by ring.
    rewrite sum_swap, <- (sum_single dim s (fun t => x s * x t) s_lt).
    apply sum_ext. intros t t_lt%in_range. rewrite sum_scale, orthogonal by easy.
    destruct (s =? t); ring.
  - intros r _. rewrite <- Rsqr_pow2. unfold Rsqr, dot. rewrite <- sum_scale_r.
    apply sum_ext. intros s _. rewrite <- sum_scale. apply sum_ext. intros. ring.
Qed.

Lemma transform_dist2 dim Q x y :
  is_orthogonal dim Q -> dist2 dim (transform dim Q x) (transform dim Q y) = dist2 dim x y.
Proof.
  intros orthogonal. unfold dist2 at 2. rewrite <- (transform_norm2 dim Q) by easy.
  apply norm2_ext. intros r _. unfold transform. now rewrite !(dot_comm dim (Q r)), dot_sub.
Qed.

Lemma rigid_motions_commute : sec_1_3_equivariance.
Proof.
  intros P Q shift B j t motion orthogonal.
  enough (follows : forall B, minibatch (moved motion P) B j t = motion (minibatch P B j) t)
    by (split; apply follows).
  intros batch. apply moved_minibatch; unfold motion.
  - intros x y. now rewrite translate_dist2, transform_dist2.
  - intros l x r nonempty. rewrite translate_mean by easy. unfold translate. f_equal.
    apply dot_centroid.
Qed.

(** * Shifts *)

Section Shift.
  Variable P : problem.
  Hypothesis some_point : (0 < n P)%nat.
  Local Notation centroid := (mean P (rows P)).

  Lemma shifted_eta_bar shift :
    eta_bar (moved (translate shift) P) =
    eta_bar P + norm2 (d P) (translate shift centroid) - norm2 (d P) centroid.
  Proof.
    unfold eta_bar at 1, translate. cbn [d v moved]. change (rows (moved _ P)) with (rows P).
    erewrite avg_ext by (intros i _; rewrite norm2_add, dot_comm; reflexivity).
    rewrite !avg_add, avg_scale, dot_centroid, avg_const by now apply range_nonempty.
    rewrite norm2_add, dot_comm. unfold eta_bar, centroid_of, mean. ring.
  Qed.

  Lemma eta_bar_unbounded bound :
    (0 < d P)%nat -> exists shift, bound < eta_bar (moved (translate shift) P).
  Proof.
    intros d_ge1%INR_ge1. set (far := 1 + Rabs (bound - eta_bar P + norm2 (d P) centroid)).
    exists (fun t => far - centroid t). rewrite shifted_eta_bar.
    unfold norm2 at 1, translate. rewrite (sum_range_const _ _ (far ^ 2)) by (intros; ring).
    assert (far_ge1 : 1 <= far) by (unfold far; split_Rabs; lra).
    assert (far <= INR (d P) * far ^ 2) by (clear - far_ge1 d_ge1; nra).
    pose proof (Rle_abs (bound - eta_bar P + norm2 (d P) centroid)). unfold far in *. lra.
  Qed.
End Shift.

Lemma shifts_move_only_eta : sec_1_3_unbounded.
Proof.
  intros P shifted centroid some_point d_pos. split.
  - intros shift. split; [|now apply shifted_eta_bar].
    apply moved_phi; [apply translate_dist2 | apply translate_mean].
  - intros bound.
    destruct (eta_bar_unbounded P some_point (Rmax bound (INR (d P) * bound)) d_pos)
      as [shift [above far_above]%Rmax_Rlt].
    exists shift. fold (shifted shift) in above, far_above.
    pose proof (eta_bar_le_eta (shifted shift) some_point). repeat split; try lra.
    intros spectral [_ bounded]%eta_hat_bounds; [|easy].
    apply Rmult_lt_reg_l with (INR (d P)); [now apply lt_0_INR|].
    cbn [d shifted moved] in bounded. lra.
Qed.

(** * Algorithm 9 *)

Lemma row_norm_single P power a i t :
  k P = 1%nat -> row_norm_step P power [a] [i] 0 t = v P i t / by_norm P power i / INR (n P).
Proof.
  intros one. unfold row_norm_step. rewrite !one_cluster_members by easy.
  unfold size. cbn [length INR sum]. rewrite Rmult_1_r, Rmult_1_l. lra.
Qed.

(** The points -1 and 2, to be shifted by 3. *)
Definition lopsided : problem :=
  {| n := 2; d := 1; k := 1; v i _ := if i =? 0 then -1 else 2; c0 _ _ := 0 |}.

Lemma by_norm_two P x y power i :
  n P = 2%nat ->
  (forall i, norm (d P) (v P i) = if i =? 0 then x else y) ->
  by_norm P power i = (if i =? 0 then x else y) ^ power / (x ^ power + y ^ power).
Proof.
  intros two norms. unfold by_norm. rewrite two. cbn [seq sum]. now rewrite !norms, Rplus_0_r.
Qed.

(** Shifted back, the outputs go from ±3/2 to 1/2 by plain norm, and from -5/2 and 5/4 to 17/4 and
    -1/10 by squared norm. *)
Lemma row_norm_depends_on_position : sec_1_3_row_norm.
Proof.
  intros power one_or_two. exists lopsided, (fun _ => 3). intros shifted.
  assert (here : forall i, norm 1 (v lopsided i) = if i =? 0 then 1 else 2).
  { intros i. rewrite norm_line. simpl. destruct (i =? 0); split_Rabs; lra. }
  assert (there : forall i, norm 1 (v shifted i) = if i =? 0 then 2 else 5).
  { intros i. rewrite norm_line. simpl. unfold translate. destruct (i =? 0); split_Rabs; lra. }
  split; [apply one_cluster_no_empty; simpl; lia|]. split.
  - intros i _. rewrite (by_norm_two lopsided 1 2), (by_norm_two shifted 2 5) by easy.
    destruct one_or_two as [-> | ->], (i =? 0); simpl; lra.
  - intros a i a' i' _. rewrite dist2_line. unfold translate at 1.
    rewrite !row_norm_single, (by_norm_two lopsided 1 2), (by_norm_two shifted 2 5) by easy.
    unfold shifted, translate. cbn [n v moved lopsided INR].
    destruct one_or_two as [-> | ->], (i =? 0), (i' =? 0); simpl; lra.
Qed.

(** * A jump in Lloyd's step *)

(** The points -2, 0 and 2, with centres -1 and 1 - s. The middle point changes sides at s = 0. *)
Definition three_points (s : R) : problem :=
  {| n := 3; d := 1; k := 2; v i _ := 2 * INR i - 2; c0 j _ := if j =? 0 then -1 else 1 - s |}.

Lemma three_nearest s i :
  0 <= s <= 1 ->
  nearest (three_points s) (c0 (three_points s)) i =
  if Rlt_dec (4 - s) (4 * INR i) then 1%nat else O.
Proof.
  intros small. unfold nearest. cbn [k d three_points argmin].
  destruct (Rlt_dec _ (dist2 _ _ (c0 _ 0))); cbv zeta.
  all: rewrite !dist2_line; cbn [v c0 three_points Nat.eqb]; do 2 destruct Rlt_dec; easy || nra.
Qed.

Lemma three_clusters s :
  0 <= s <= 1 ->
  cluster (three_points s) 0 = (if Rlt_dec 0 s then [0] else [0; 1])%nat /\
  cluster (three_points s) 1 <> [].
Proof.
  intros small. unfold cluster, members, rows. cbn [n three_points seq filter].
  rewrite !three_nearest by easy. cbn [INR]. repeat destruct Rlt_dec; lra || easy.
Qed.

Lemma three_no_empty s : 0 <= s <= 1 -> no_empty_cluster (three_points s).
Proof.
  intros [first second]%three_clusters. split; [simpl; lia|].
  intros [|[|j]] j_lt; [rewrite first; now destruct Rlt_dec | easy | simpl in j_lt; lia].
Qed.

Lemma three_lloyd s :
  0 <= s <= 1 -> lloyd (three_points s) 0 0%nat = if Rlt_dec 0 s then -2 else -1.
Proof.
  intros [first _]%three_clusters.
  rewrite lloyd_mean; rewrite first; destruct Rlt_dec; try easy.
  all: unfold mean, avg, size; simpl; lra.
Qed.

Lemma lloyd_jumps : sec_2_3_not_smooth.
Proof.
  exists (three_points 0). split; [apply three_no_empty; lra|]. intros radius radius_pos.
  assert (exists s, 0 < s <= 1 /\ s <= radius) as (s & small & near)
    by (exists (Rmin 1 radius); unfold Rmin; destruct Rle_dec; lra).
  exists (c0 (three_points s)). change (restarted _ _) with (three_points s). split; [|split].
  - intros j _. apply distance_le; [lra|]. rewrite dist2_line. cbn [c0 three_points].
    destruct (j =? 0); nra.
  - apply three_no_empty. lra.
  - apply le_sqrt. rewrite dist2_line, !three_lloyd by lra. do 2 destruct Rlt_dec; lra.
Qed.
