(** Enclosures of sums and of binomial means: [encloses_sum], [encloses_largest], [encloses_Bin].

    [Bin] as defined takes 2^b steps. Here it takes b, as each count's chance follows from that of
    the count above it ([mass_ratio]). *)

From Coq Require Import Lra Lia Bool.
From KMeans Require Import Statements.Bounds Library.Sums Library.Binomial Twin.Intervals.

Definition isum (l : list nat) (F : nat -> interval) : interval :=
  fold_right (fun j => iadd (F j)) (of_Z 0) l.
Definition ilargest (l : list nat) (F : nat -> interval) : interval :=
  fold_right (fun j => imax (F j)) (of_Z 0) l.

Lemma encloses_sum l F f : (forall j, encloses (F j) (f j)) -> encloses (isum l F) (sum l f).
Proof. intros each. unfold isum. induction l; cbn [fold_right sum]; enclose. Qed.

Lemma encloses_largest l F f :
  (forall j, encloses (F j) (f j)) -> encloses (ilargest l F) (largest l f).
Proof. intros each. unfold ilargest, largest. induction l; cbn [fold_right]; enclose. Qed.

(** * The chance of each count *)

Definition mass (p : R) (b m : nat) : R := Bin p b (fun i => if i =? m then 1 else 0).

Lemma Bin_by_mass p b g : 0 <= p <= 1 -> Bin p b g = \sum_(m < S b) mass p b m * g m.
Proof.
  intros chance.
  rewrite (sum_ext _ _ (fun m => Bin p b (fun i => if i =? m then g m else 0))).
  - rewrite <- Bin_sum.
    apply Rle_antisym; apply Bin_le_upto; try assumption; intros i i_le;
      rewrite sum_single by lia; lra.
  - intros m _. unfold mass. rewrite Rmult_comm, <- Bin_scale. apply Bin_ext. intros i.
    destruct (i =? m); ring.
Qed.

Lemma mass_zero p b : mass p (S b) 0 = (1 - p) * mass p b 0.
Proof. unfold mass. simpl. rewrite Bin_const. ring. Qed.

Lemma mass_succ p b m : mass p (S b) (S m) = p * mass p b m + (1 - p) * mass p b (S m).
Proof. reflexivity. Qed.

Lemma mass_beyond p b m : (b < m)%nat -> mass p b m = 0.
Proof.
  revert m. induction b as [| b fewer]; intros [| m] beyond; try lia; [reflexivity |].
  rewrite mass_succ, !fewer by lia. ring.
Qed.

Lemma mass_all p b : mass p b b = p ^ b.
Proof.
  induction b as [| b fewer]; [reflexivity |].
  rewrite mass_succ, fewer, mass_beyond by lia. simpl. ring.
Qed.

Lemma mass_ratio p b m : (INR b - INR m) * p * mass p b m = INR (S m) * (1 - p) * mass p b (S m).
Proof.
  revert m. induction b as [| b fewer]; intros [| m].
  - unfold mass. simpl. ring.
  - unfold mass. cbn [Bin Nat.eqb]. ring.
  - pose proof (f_equal (Rmult (1 - p)) (fewer O)) as none.
    rewrite mass_succ, mass_zero, !S_INR in *. simpl in *. lra.
  - pose proof (f_equal (Rmult p) (fewer m)) as success.
    pose proof (f_equal (Rmult (1 - p)) (fewer (S m))) as failure.
    rewrite !mass_succ, !S_INR in *. lra.
Qed.

(** The terms from count [m] down, given its chance [M] and the [odds] against a success. *)
Fixpoint descend (odds : interval) (b : nat) (G : nat -> interval) (m : nat) (M : interval) :=
  match m with
  | O => M * G O
  | S i => descend odds b G i (M * odds * of_nat m / of_nat (b - i)) + M * G m
  end%I.

Definition iBin (P : interval) (b : nat) (G : nat -> interval) : interval :=
  if surely_lt !0 P && surely_le P !1 then descend ((!1 - P) / P) b G b (P ^ b) else Anything.

Lemma encloses_descend odds p b G g m M :
  0 < p -> encloses odds ((1 - p) / p) -> (forall i, encloses (G i) (g i)) ->
  (m <= b)%nat -> encloses M (mass p b m) ->
  encloses (descend odds b G m M) (\sum_(i < S m) mass p b i * g i).
Proof.
  intros p_pos odds_in each. revert M. induction m as [| i below]; intros M m_le M_in.
  - cbn [descend seq sum]. rewrite Rplus_0_r. enclose.
  - rewrite sum_range_S. apply encloses_add; [apply below; [lia |] | enclose].
    replace (mass p b i) with (mass p b (S i) * ((1 - p) / p) * INR (S i) / INR (b - i)).
    + enclose.
    + pose proof (lt_INR i b m_le) as room. rewrite minus_INR by lia.
      apply (Rmult_eq_reg_l ((INR b - INR i) * p)); [rewrite mass_ratio; field; lra | nra].
Qed.

Lemma encloses_Bin P p b G g :
  encloses P p -> (forall m, encloses (G m) (g m)) -> encloses (iBin P b G) (Bin p b g).
Proof.
  intros p_in each. unfold iBin. destruct (_ && _) eqn:chance; [| exact I].
  apply andb_prop in chance as [p_pos p_le1].
  apply (surely_lt_sound _ _ 0 p) in p_pos; try enclose.
  apply (surely_le_sound _ _ p 1) in p_le1; try enclose.
  rewrite Bin_by_mass by lra. apply encloses_descend; rewrite ?mass_all; easy || enclose.
Qed.

#[export] Hint Resolve encloses_sum encloses_largest encloses_Bin : enclose.
