% A conjunction for each row. The standard library has no such form.
predicate fzn_table_int_opt_reif(
  array [int] of var opt int: xs,
  array [int, int] of opt int: tuples,
  var bool: b
) =
  b <-> exists (row in index_set_1of2(tuples)) (
    forall (i in index_set(xs) where occurs(tuples[row, i])) (
      absent(xs[i]) \/ deopt(xs[i]) = deopt(tuples[row, i])
    )
  );
