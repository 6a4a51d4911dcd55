include "fzn_arg_max_int.mzn";

% An absent value ranks below false. The standard form ranks them alike.
predicate fzn_maximum_arg_bool_opt(array [int] of var opt bool: xs, var int: idx) =
  fzn_maximum_arg_int(
    arrayXd(xs, [bool2int(occurs(x)) + bool2int(x default false) | x in xs]), idx
  );
