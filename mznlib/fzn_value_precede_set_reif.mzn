include "lazuli_precedence.mzn";

% A Boolean for "seen so far". The standard library has no such form.
predicate fzn_value_precede_set_reif(
  int: before,
  int: after,
  array [int] of var set of int: xs,
  var bool: b
) =
  b <-> lazuli_precedes(
    [before in x /\ not (after in x) | x in xs], [after in x /\ not (before in x) | x in xs]
  );
