include "inverse.mzn";

% An array that is its own inverse. The standard form accepts values outside the index set.
predicate fzn_symmetric_all_different_reif(array [int] of var int: xs, var bool: b) =
  b <-> inverse(xs, xs);
