predicate lazuli_arg_min(array [int] of var int: xs, int: first, var int: idx);

predicate fzn_minimum_arg_int(array [int] of var int: xs, var int: idx) =
  lazuli_arg_min(xs, min(index_set(xs)), idx);
