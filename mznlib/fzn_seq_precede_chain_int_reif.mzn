% The largest value so far grows by at most one at a time. The standard library has no such form.
predicate fzn_seq_precede_chain_int_reif(array [int] of var int: xs, var bool: b) =
  let {
    array [int] of var int: values = array1d(xs);
    array [0..length(xs)] of var 0..ub_array([0] ++ values): highest;
  } in
  highest[0] = 0 /\
  forall (i in index_set(values)) (highest[i] = max(highest[i - 1], values[i])) /\
  (b <-> forall (i in index_set(values)) (values[i] <= highest[i - 1] + 1));
