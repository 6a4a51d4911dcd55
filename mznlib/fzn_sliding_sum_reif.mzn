% A sum for each window. The standard form lets b be true when a sum is out of bounds.
predicate fzn_sliding_sum_reif(
  int: low,
  int: up,
  int: window_size,
  array [int] of var int: xs,
  var bool: b
) =
  b <-> forall (first in index_set(xs) where first + window_size - 1 in index_set(xs)) (
    sum (i in first..first + window_size - 1) (xs[i]) in low..up
  );
