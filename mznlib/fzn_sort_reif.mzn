include "sort_fn.mzn";

% A plain sort, and an equality. The standard form of MiniZinc 2.6 needs the result to be indexed from 1.
predicate fzn_sort_reif(array [int] of var int: xs, array [int] of var int: ys, var bool: b) =
  let { array [int] of var int: sorted = sort(array1d(xs)) } in b <-> sorted = array1d(ys);
