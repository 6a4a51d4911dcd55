predicate lazuli_arg_max(array [int] of var int: xs, int: first, var int: idx);

predicate fzn_maximum_arg_int(array [int] of var int: xs, var int: idx) =
  lazuli_arg_max(xs, min(index_set(xs)), idx);

% MiniZinc 2.6 reifies the predicate itself, and its library has no such form.
predicate fzn_maximum_arg_int_reif(array [int] of var int: xs, var int: idx, var bool: b) =
  if length(xs) = 0 then not b
  else
    let { var index_set(xs): best } in fzn_maximum_arg_int(xs, best) /\ (b <-> idx = best)
  endif;
