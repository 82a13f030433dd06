(** That a statement's hypotheses can be met, so that it is not true for want of instances.

    [satisfiable S] is computed from [S] itself, so no hypothesis can be left out of it:

<<
    forall x, H1 x -> H2 x -> C x     becomes     exists x, H1 x /\ H2 x /\ True
    S1 /\ S2                          becomes     satisfiable S1 /\ satisfiable S2
>> *)

Ltac hypotheses_of S :=
  lazymatch S with
  | ?A /\ ?B => let a := hypotheses_of A in let b := hypotheses_of B in constr:(a /\ b)
  | forall x : ?T, @?B x =>
      lazymatch type of T with
      | Prop =>
          lazymatch S with _ -> ?C => let c := hypotheses_of C in constr:(T /\ c) end
      | _ =>
          constr:(exists x : T,
            ltac:(let body := eval cbv beta in (B x) in let h := hypotheses_of body in exact h))
      end
  | _ => constr:(True)
  end.

Notation "'satisfiable' S" :=
  ltac:(let body := eval cbv beta zeta delta [S] in S in let h := hypotheses_of body in exact h)
  (at level 10, S global, only parsing).
