include "all_different.mzn";

% A walk from the first node that is no loop must visit all such nodes.
% The standard library has no such form.
predicate fzn_subcircuit_reif(array [int] of var int: xs, var bool: b) =
  if length(xs) = 0 then b
  else
    let {
      set of int: nodes = index_set(xs);
      array [nodes] of var int: successor =
        array1d(nodes, [max(min(nodes), min(x, max(nodes))) | x in xs]);
      array [1..length(xs)] of var nodes: walk;
    } in
    walk[1] = min([if xs[node] = node then max(nodes) else node endif | node in nodes]) /\
    forall (step in 2..length(xs)) (walk[step] = successor[walk[step - 1]]) /\
    (b <-> (
      all_different(xs) /\
      forall (node in nodes) (
        xs[node] in nodes /\ (xs[node] = node \/ exists (visited in walk) (visited = node))
      )
    ))
  endif;
