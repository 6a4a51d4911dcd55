% An element constraint. The standard form needs the sets to be indexed from 1.
predicate fzn_sum_pred_reif(
  var int: idx,
  array [int] of set of int: sets,
  array [int] of int: coefficients,
  var int: total,
  var bool: b
) =
  b <-> total = arrayXd(sets, [sum (i in members) (coefficients[i]) | members in sets])[idx];
