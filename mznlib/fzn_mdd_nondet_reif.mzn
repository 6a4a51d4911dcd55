% A Boolean for each node that the word reaches. The standard form refuses every other word.
predicate fzn_mdd_nondet_reif(
  array [int] of var int: xs,
  int: N,
  array [int] of int: level,
  int: E,
  array [int] of int: from,
  array [int] of set of int: label,
  array [int] of int: to,
  var bool: b
) =
  let { int: terminal = 0; int: root = 1; array [terminal..N] of var bool: reached } in
  reached[root] /\
  forall (node in terminal..N where node != root) (
    reached[node] <-> exists (edge in 1..E where to[edge] = node) (
      reached[from[edge]] /\ xs[level[from[edge]]] in label[edge]
    )
  ) /\
  (b <-> reached[terminal]);
