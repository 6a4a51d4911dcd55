include "fzn_subcircuit_reif.mzn";

% A subcircuit without loops. The standard library has no such form.
predicate fzn_circuit_reif(array [int] of var int: xs, var bool: b) =
  let { var bool: is_subcircuit } in
  fzn_subcircuit_reif(xs, is_subcircuit) /\
  (b <-> (is_subcircuit /\ forall (node in index_set(xs)) (xs[node] != node)));
