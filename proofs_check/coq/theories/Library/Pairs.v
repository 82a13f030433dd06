(** A family of problems on the line, from which witnesses and instances are drawn.

    - [norm2_line], [dist2_line], [sum_range_add]: preliminaries.
    - [pairs m s] has m clusters, each of two points at distance s from its mean.
    - [pairs_no_empty], [pairs_lloyd], [pairs_share], [pairs_phi], [pairs_cost], [pairs_eta]. *)

From KMeans Require Export Library.Clusters.

Lemma norm2_line x : norm2 1 x = x O ^ 2.
Proof. apply Rplus_0_r. Qed.

Lemma dist2_line x y : dist2 1 x y = (x O - y O) ^ 2.
Proof. apply Rplus_0_r. Qed.

Lemma norm_line x : norm 1 x = Rabs (x O).
Proof. unfold norm. now rewrite norm2_line, <- Rsqr_pow2, sqrt_Rsqr_abs. Qed.

Lemma one_cluster_no_empty P : k P = 1%nat -> (0 < n P)%nat -> no_empty_cluster P.
Proof.
  intros one some. split; [lia|]. intros j j_lt. replace j with O by lia.
  unfold cluster, rows. rewrite one_cluster_members by easy. now destruct (n P).
Qed.

Lemma sum_range_const m f c : (forall i, (i < m)%nat -> f i = c) -> sum (seq 0 m) f = INR m * c.
Proof.
  intros same. rewrite <- size_seq, <- sum_const. apply sum_ext. now intros i ->%in_range%same.
Qed.

Lemma range_nonempty m : (0 < m)%nat -> seq 0 m <> [].
Proof. now destruct m. Qed.

Lemma nat_above x : exists m, x < INR m.
Proof.
  destruct (archimed x) as [above _]. exists (Z.to_nat (up x)). rewrite INR_IZR_INZ.
  eapply Rlt_le_trans; [exact above | apply IZR_le; lia].
Qed.

Lemma filter_range_single (p : nat -> bool) i start len :
  (forall l, (start <= l < start + len)%nat -> p l = true <-> l = i) ->
  (start <= i < start + len)%nat ->
  filter p (seq start len) = [i].
Proof.
  intros only inside.
  assert (same : forall l, In l (filter p (seq start len)) <-> l = i).
  { intros l. rewrite filter_In, in_seq. pose proof (only l). split; [tauto | intros ->; tauto]. }
  pose proof (NoDup_filter p (seq_NoDup len start)) as distinct.
  destruct (filter p (seq start len)) as [|a [|b rest]].
  - now destruct (proj2 (same i)).
  - f_equal. apply same. now left.
  - apply NoDup_cons_iff in distinct as [[] _]. left.
    transitivity i; [|symmetry]; apply same; simpl; auto.
Qed.

(** Cluster j holds rows j and m + j, at 10(j + 1) ± s. Its centre starts 2 above their mean. *)
Definition pairs (m : nat) (s : R) : problem :=
  {| n := m + m; d := 1; k := m;
     v i _ := if i <? m then 10 * INR i + 10 - s else 10 * INR (i - m) + 10 + s;
     c0 j _ := 10 * INR j + 12 |}.

Section Pairs.
  Variables (m : nat) (s : R).
  Hypothesis narrow : 0 <= s <= 1.
  Local Notation P := (pairs m s).

  Lemma pairs_low j t : (j < m)%nat -> v P j t = 10 * INR j + 10 - s.
  Proof. intros low%Nat.ltb_lt. cbn [v pairs]. now rewrite low. Qed.

  Lemma pairs_high j t : v P (m + j) t = 10 * INR j + 10 + s.
  Proof.
    cbn [v pairs]. destruct (Nat.ltb_spec (m + j) m); [lia|].
    now replace (m + j - m)%nat with j by lia.
  Qed.

  Lemma pairs_nearest i j :
    (j < m)%nat -> 10 * INR j + 9 <= v P i O <= 10 * INR j + 11 -> nearest P (c0 P) i = j.
  Proof.
    intros j_lt near. apply argmin_unique; [easy | intros l apart | intros l [apart _]].
    all: apply le_INR in apart; rewrite S_INR in apart; rewrite !dist2_line; cbn [c0 pairs]; nra.
  Qed.

  Lemma pairs_cluster j : (j < m)%nat -> cluster P j = [j; (m + j)%nat].
  Proof.
    intros j_lt. unfold cluster, members, rows. cbn [n pairs]. rewrite seq_app, filter_app.
    rewrite (filter_range_single _ j 0), (filter_range_single _ (m + j)); try easy; try lia.
    - intros i high. replace i with (m + (i - m))%nat by lia.
      rewrite Nat.eqb_eq, (pairs_nearest _ (i - m)); [lia | lia | rewrite pairs_high; lra].
    - intros i low. rewrite Nat.eqb_eq, (pairs_nearest _ i); [easy | lia |].
      rewrite pairs_low by lia. lra.
  Qed.

  Lemma pairs_lloyd j t : (j < m)%nat -> lloyd P j t = 10 * INR j + 10.
  Proof.
    intros j_lt. rewrite lloyd_mean; rewrite pairs_cluster by easy; [|easy].
    unfold mean, avg. cbn [sum]. rewrite pairs_high, pairs_low by easy. unfold size. simpl. lra.
  Qed.

  Lemma pairs_move j : (j < m)%nat -> dist2 (d P) (lloyd P j) (c0 P j) = 4.
  Proof. intros j_lt. rewrite dist2_line, pairs_lloyd by easy. cbn [c0 pairs]. ring. Qed.

  Lemma pairs_share j : (j < m)%nat -> share P j = 1 / INR m.
  Proof.
    intros j_lt. assert (1 <= INR m) by (apply INR_ge1; lia).
    unfold share. rewrite pairs_cluster, !size_cons, size_nil by easy.
    cbn [n pairs]. rewrite plus_INR. field. lra.
  Qed.

  Lemma pairs_phi_of j : (j < m)%nat -> phi_of P j = s ^ 2 / INR m.
  Proof.
    intros j_lt. assert (1 <= INR m) by (apply INR_ge1; lia).
    unfold phi_of. rewrite pairs_cluster by easy. cbn [sum n pairs].
    rewrite !dist2_line, pairs_lloyd, pairs_high, pairs_low, plus_INR by easy. field. lra.
  Qed.

  Lemma pairs_norm2 i : (i < m + m)%nat -> 1 <= norm2 (d P) (v P i) <= 121 * INR m ^ 2.
  Proof.
    intros i_lt. rewrite norm2_line.
    assert (exists j, (j < m)%nat /\ (i = j \/ i = m + j)%nat) as (j & j_lt & row).
    { destruct (Nat.lt_ge_cases i m); [exists i | exists (i - m)%nat]; lia. }
    pose proof (pos_INR j). pose proof (le_INR _ _ j_lt) as below. rewrite S_INR in below.
    assert (range : 1 <= v P i O <= 11 * INR m).
    { destruct row as [-> | ->]; [rewrite pairs_low by easy | rewrite pairs_high]; lra. }
    clear - range. nra.
  Qed.

  Hypothesis m_pos : (0 < m)%nat.

  Lemma pairs_no_empty : no_empty_cluster P.
  Proof. split; [easy|]. intros j j_lt. now rewrite pairs_cluster. Qed.

  Lemma pairs_phi : phi P = s ^ 2.
  Proof.
    rewrite <- sum_phi_of, (sum_range_const _ _ (s ^ 2 / INR m)) by apply pairs_phi_of.
    cbn [k pairs]. pose proof (INR_ge1 m m_pos). field. lra.
  Qed.

  Lemma pairs_cost : cost P (c0 P) = s ^ 2 + 4.
  Proof.
    rewrite cost_initial, pairs_phi, W_eq, (sum_range_const _ _ (4 / INR m)); [| |easy].
    - cbn [k pairs]. apply INR_ge1 in m_pos. field. lra.
    - intros j j_lt. rewrite pairs_share, pairs_move by easy. lra.
  Qed.

  Lemma pairs_eta : 1 <= eta P <= 121 * INR m ^ 2.
  Proof. apply pairs_norm2, argmin_lt. simpl. lia. Qed.

  Lemma pairs_eta_bar : 1 <= eta_bar P <= 121 * INR m ^ 2.
  Proof.
    pose proof (rows_nonempty P pairs_no_empty) as nonempty.
    split; [rewrite <- (avg_const _ 1 nonempty); apply avg_le | apply avg_le_const; [easy|]].
    all: intros i i_lt%in_range; now apply pairs_norm2.
  Qed.
End Pairs.
