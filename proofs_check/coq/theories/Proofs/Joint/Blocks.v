(** A group's vectors, end to end, and the shares that weigh them.

    - [block_at], [stack_at], [sum_blocks]: coordinate a of cluster j lies at [start_of j + a].
    - [share_within], [sum_estimates]: what brackets say of the occupied clusters. *)

From KMeans Require Export Proofs.Bounds.Occupied Proofs.Walk.Direct Statements.Joint.

Lemma largest_le js f c : 0 <= c -> (forall j, In j js -> f j <= c) -> largest js f <= c.
Proof. intros c_ge0. induction js; simpl; auto using Rmax_lub. Qed.

Lemma sum_permuted {A} (l l' : list A) f : Permutation l l' -> sum l f = sum l' f.
Proof. induction 1; simpl; lra. Qed.

Lemma sum_sublist {A} (part : list A) f :
  (forall a, 0 <= f a) -> NoDup part -> forall l, incl part l -> sum part f <= sum l f.
Proof.
  intros f_ge0. induction 1 as [|a part new _ IH]; intros l inside; [now apply sum_ge0|].
  destruct (in_split a l (inside a (in_eq _ _))) as (before & after & ->).
  rewrite <- (sum_permuted _ _ f (Permutation_middle before after a)). apply Rplus_le_compat_l, IH.
  intros b b_in.
  destruct (in_elt_inv _ _ _ _ (inside b (in_cons _ _ _ b_in))) as [-> | other]; easy.
Qed.

Lemma size_app {A} (l l' : list A) : size (l ++ l') = size l + size l'.
Proof. induction l; cbn [app]; rewrite ?size_cons, ?size_nil; lra. Qed.

Lemma size_concat {A} (groups : list (list A)) : size (concat groups) = sum groups size.
Proof. induction groups as [|G groups IH]; [easy|]. cbn [concat sum]. now rewrite size_app, IH. Qed.

Lemma some_member {A} (l : list A) : l <> [] -> exists a, In a l.
Proof. destruct l as [|a l]; [easy|]. exists a. now left. Qed.

Section Blocks.
  Variable dim : nat.

  Fixpoint start_of (G : list nat) (j : nat) : nat :=
    match G with [] => O | i :: G => if i =? j then O else (dim + start_of G j)%nat end.

  Lemma start_lt G j a : In j G -> (a < dim)%nat -> (start_of G j + a < length G * dim)%nat.
  Proof.
    intros j_in a_lt. induction G as [|i G IH]; [easy|]. simpl.
    destruct (Nat.eqb_spec i j), j_in as [same | later%IH]; lia.
  Qed.

  Lemma block_at G j a : In j G -> forall z, block dim G z j a = z (start_of G j + a)%nat.
  Proof.
    induction G as [|i G IH]; [easy|]. intros j_in z. simpl. destruct (Nat.eqb_spec i j); [easy|].
    rewrite IH, Nat.add_assoc; [easy | now destruct j_in].
  Qed.

  Lemma block_outside G j a : ~ In j G -> forall z, block dim G z j a = 0.
  Proof.
    induction G as [|i G IH]; [easy|]. simpl. intros outside z.
    destruct (Nat.eqb_spec i j); [tauto | apply IH; tauto].
  Qed.

  Lemma stack_at G x j a : In j G -> (a < dim)%nat -> stack dim G x (start_of G j + a) = x j a.
  Proof.
    intros j_in a_lt. induction G as [|i G IH]; [easy|]. cbn [stack start_of].
    destruct (Nat.eqb_spec i j) as [-> | other].
    - destruct (Nat.ltb_spec (0 + a) dim); [easy | lia].
    - destruct (Nat.ltb_spec (dim + start_of G j + a) dim); [lia|].
      rewrite <- IH by now destruct j_in. f_equal. lia.
  Qed.

  Lemma sum_blocks G :
    NoDup G -> forall f,
    \sum_(t < length G * dim) f t = \sum_(j <- G) \sum_(a < dim) f (start_of G j + a)%nat.
  Proof.
    induction 1 as [|i G new _ IH]; intros f; [easy|]. cbn [length Nat.mul sum start_of].
    rewrite sum_range_add, IH, Nat.eqb_refl. f_equal. apply sum_ext. intros j j_in.
    destruct (Nat.eqb_spec i j) as [-> | _]; [easy|]. apply sum_ext. intros. f_equal. lia.
  Qed.
End Blocks.

(** * The shares *)

Lemma size_occupied P : size (occupied P) <= INR (k P).
Proof. rewrite <- size_seq. apply size_filter. Qed.

Lemma occupied_share P j : In j (occupied P) -> 0 < share P j.
Proof.
  intros [_ nonempty%size_pos]%in_occupied. pose proof (size_cluster_le P j). apply lt_div; lra.
Qed.

Lemma empty_share P j : cluster P j = [] -> share P j = 0.
Proof. unfold share. intros ->. rewrite size_nil. lra. Qed.

Lemma lloyd_empty P j : cluster P j = [] -> lloyd P j = c0 P j.
Proof. apply minibatch_missed. Qed.

Lemma sum_over_occupied P f :
  \sum_(j < k P) share P j * f j = \sum_(j <- occupied P) share P j * f j.
Proof.
  unfold occupied. rewrite sum_filter. apply sum_ext. intros j _.
  destruct (cluster P j) eqn:empty; [rewrite empty_share by easy; simpl; ring | easy].
Qed.

Section Shares.
  Variables (P : problem) (q : nat -> R).
  Hypothesis near : near_shares P q.

  Lemma share_within j :
    In j (occupied P) -> 0 < 15 / 16 * q j <= share P j /\ share P j <= q j <= 1.
  Proof.
    intros j_in. pose proof (occupied_share P j j_in). apply in_occupied in j_in as [j_lt%near _].
    lra.
  Qed.

  Lemma sum_estimates : (0 < n P)%nat -> (0 < k P)%nat -> sum (occupied P) q <= 16 / 15.
  Proof.
    intros n_pos%lt_0_INR k_pos.
    apply Rle_trans with (\sum_(j <- occupied P) share P j * (16 / 15)).
    - apply sum_le. intros j within%share_within. lra.
    - rewrite <- sum_over_occupied, sum_scale_r. unfold share.
      rewrite sum_div, sum_sizes by easy. apply Req_le. field. lra.
  Qed.

  Lemma inverse_estimate j : In j (occupied P) -> 1 <= 1 / q j <= occupied_k_C P.
  Proof.
    intros j_in. pose proof (share_within j j_in). split; [apply le_div; lra|].
    eapply Rle_trans; [|apply (le_largest _ _ j j_in)]. apply div_le_antitone; lra.
  Qed.

  Lemma rarity_le G : incl G (occupied P) -> rarity q G <= occupied_k_C P.
  Proof.
    intros inside. apply largest_le; [apply largest_ge0|]. intros j j_in%inside.
    now apply inverse_estimate.
  Qed.

  Lemma rarity_ge1 G : G <> [] -> incl G (occupied P) -> 1 <= rarity q G.
  Proof.
    intros [j j_in]%some_member inside. eapply Rle_trans; [|apply (le_largest _ _ j j_in)].
    now apply inverse_estimate, inside.
  Qed.
End Shares.
