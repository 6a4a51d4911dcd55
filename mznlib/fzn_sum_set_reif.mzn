% A sum. The standard form looks for the indices in the set, and not for the values.
predicate fzn_sum_set_reif(
  array [int] of int: values,
  array [int] of int: weights,
  var set of int: selected,
  var int: total,
  var bool: b
) =
  b <-> total = sum (i in index_set(values)) (weights[i] * bool2int(values[i] in selected));
