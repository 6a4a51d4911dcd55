% Each value that occurs points back. The standard form of MiniZinc 2.6 lets no f be absent.
predicate fzn_inverse_opt(array [int] of var opt int: f, array [int] of var opt int: invf) =
  forall (i in index_set(f)) (absent(f[i]) \/ deopt(f[i]) in index_set(invf)) /\
  forall (j in index_set(invf)) (absent(invf[j]) \/ deopt(invf[j]) in index_set(f)) /\
  forall (i in index_set(f), j in index_set(invf)) (
    (occurs(f[i]) /\ deopt(f[i]) = j) <-> (occurs(invf[j]) /\ deopt(invf[j]) = i)
  );
