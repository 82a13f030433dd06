(** Small concrete problems, for instances and witnesses.

    - [line points centres]: a problem in one dimension. [problem_of]: one in any dimension.
    - The tactic [evaluate] turns clusters, means, costs, φ, k_C and the like, of a problem with
      concrete sizes, into plain arithmetic, so that [evaluate; lra] decides most statements.
    - The tactic [no_empty] proves [no_empty_cluster] of such a problem.
    - [two_pairs]: the clusters {−1, 1} and {10, 12}, with their parameters. *)

From KMeans Require Export Library.Clusters.

Definition on_line (places : list R) : nat -> vec := fun i _ => nth i places 0.
Definition line (points centres : list R) : problem :=
  {| n := length points; d := 1; k := length centres;
     v := on_line points; c0 := on_line centres |}.

Definition vectors (table : list (list R)) : nat -> vec := fun i t => nth t (nth i table []) 0.
Definition problem_of (dimension : nat) (points centres : list (list R)) : problem :=
  {| n := length points; d := dimension; k := length centres;
     v := vectors points; c0 := vectors centres |}.

(** * Evaluation *)

(** [Q 0 /\ ... /\ Q (k - 1)], which computes to a conjunction if [k] is a numeral. *)
Fixpoint all_below (k : nat) (Q : nat -> Prop) : Prop :=
  match k with O => True | S j => all_below j Q /\ Q j end.

Lemma all_below_spec k (Q : nat -> Prop) : all_below k Q -> forall j, (j < k)%nat -> Q j.
Proof.
  induction k as [|k IH]; [lia|]. intros [earlier last] j j_lt.
  assert (j = k \/ (j < k)%nat) as [-> | less] by lia; auto.
Qed.

Lemma argmin_is f k j :
  (j <? k) = true ->
  all_below k (fun i => if i =? j then True else if i <? j then f j < f i else f j <= f i) ->
  argmin f k = j.
Proof.
  intros j_lt%Nat.ltb_lt compared.
  apply argmin_unique; [easy | |]; intros i range;
    generalize (all_below_spec _ _ compared i ltac:(lia));
    destruct (Nat.eqb_spec i j), (Nat.ltb_spec i j); easy || lia.
Qed.

(** The entries of [B] whose label is [j]. *)
Fixpoint with_label (j : nat) (B labels : list nat) : list nat :=
  match B, labels with
  | i :: B, label :: labels =>
      if label =? j then i :: with_label j B labels else with_label j B labels
  | _, _ => []
  end.

Lemma members_are P B labels :
  map (nearest P (c0 P)) B = labels -> forall j, members P j B = with_label j B labels.
Proof. intros <- j. induction B as [|i B IH]; simpl; [|rewrite IH]; easy. Qed.

(** Unfolds everything but arithmetic, chances, and the two functions that compare reals. *)
Ltac unfold_problem :=
  cbv -[argmin members ind Pr Ex Pr_law Ex_law Bin not INR IZR
        Rplus Rminus Rmult Rdiv Ropp Rinv pow sqrt exp ln Rpower sin cos asin PI up
        Rmax Rmin Rabs Rle Rlt Rge Rgt Rle_dec Rlt_dec].

Ltac is_numeral m := lazymatch m with O => idtac | S ?m => is_numeral m end.

Ltac evaluate :=
  unfold_problem;
  repeat (match goal with
          | |- context [members ?P ?j ?B] =>
              is_numeral j; let labels := fresh in
              eassert (labels : map (nearest P (c0 P)) B = _) by (evaluate; reflexivity);
              repeat match goal with
                     | |- context [members P ?j B] =>
                         is_numeral j; rewrite (members_are P B _ labels j)
                     end;
              clear labels
          | |- context [argmin ?f ?k] => find_argmin f k k
          end; unfold_problem);
  repeat match goal with
         | |- context [INR ?m] =>
             is_numeral m; let z := eval cbv in (Z.of_nat m) in
             rewrite (INR_IZR_INZ m : INR m = IZR z)
         end
with find_argmin f k bound :=
  lazymatch bound with
  | S ?j =>
      first [ rewrite (argmin_is f k j eq_refl) by (evaluate; repeat apply conj; exact I || lra)
            | find_argmin f k j ]
  end.

Ltac no_empty :=
  split; [simpl; lia | apply all_below_spec; evaluate; repeat apply conj; easy].

(** * Two pairs *)

Definition two_pairs : problem := line [-1; 1; 10; 12] [1; 10].

Lemma two_pairs_no_empty : no_empty_cluster two_pairs.
Proof. no_empty. Qed.

Lemma two_pairs_lloyd t : lloyd two_pairs 0 t = 0 /\ lloyd two_pairs 1 t = 11.
Proof. evaluate. lra. Qed.

Lemma two_pairs_phi : phi two_pairs = 1.
Proof. evaluate. lra. Qed.

Lemma two_pairs_k_C : k_C two_pairs = 2.
Proof. evaluate. lra. Qed.

(** Some batch size is large enough, whatever the bound. *)
Lemma large_batch (x : R) : exists b, (0 < b)%nat /\ INR b >= x.
Proof.
  destruct (archimed (Rabs x)) as [large _]. pose proof (Rabs_pos x). pose proof (Rle_abs x).
  assert (positive : (0 < up (Rabs x))%Z) by (apply lt_IZR; lra).
  exists (Z.to_nat (up (Rabs x))). split; [lia|]. rewrite INR_IZR_INZ, Z2Nat.id by lia. lra.
Qed.
