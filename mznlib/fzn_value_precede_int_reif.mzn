include "lazuli_precedence.mzn";

% A Boolean for "seen so far". The standard library has no such form.
predicate fzn_value_precede_int_reif(
  int: before,
  int: after,
  array [int] of var int: xs,
  var bool: b
) =
  b <-> lazuli_precedes([x = before | x in xs], [x = after | x in xs]);
