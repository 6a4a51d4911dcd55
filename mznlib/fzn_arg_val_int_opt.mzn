include "fzn_arg_max_bool.mzn";

% The first match. The standard form counts from 1 whatever the index set.
predicate fzn_arg_val_int_opt(array [int] of var opt int: xs, var opt int: value, var int: idx) =
  let { array [int] of var bool: matches = arrayXd(xs, [x = value | x in xs]) } in
  exists(matches) /\ fzn_maximum_arg_bool(matches, idx);
