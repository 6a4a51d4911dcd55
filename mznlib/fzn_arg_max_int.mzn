predicate lazuli_arg_max(array [int] of var int: xs, int: first, var int: idx);

predicate fzn_maximum_arg_int(array [int] of var int: xs, var int: idx) =
  lazuli_arg_max(xs, min(index_set(xs)), idx);
