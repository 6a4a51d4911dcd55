% Cluster editing: add and remove the fewest edges to leave only cliques. Shows a value heuristic:
%   minizinc --solver lazuli -f --value-heuristic cluster_editing.py:suggest \
%     cluster_editing.mzn cluster_editing.dzn
int: nodes;
array [1..nodes, 1..nodes] of bool: edge;  % read above the diagonal

% The heuristic sees the output variables, so the graph is one too.
array [1..nodes, 1..nodes] of var bool: together :: add_to_output;
array [1..nodes, 1..nodes] of var bool: graph :: add_to_output;
var int: edits :: add_to_output = sum (a, b in 1..nodes where a < b) (together[a, b] != edge[a, b]);

constraint forall (a, b in 1..nodes) (graph[a, b] = edge[a, b]);
constraint forall (a, b in 1..nodes where a >= b) (not together[a, b]);
constraint forall (a, b, c in 1..nodes where a < b /\ b < c) (
  (together[a, b] /\ together[b, c] -> together[a, c])
  /\ (together[a, b] /\ together[a, c] -> together[b, c])
  /\ (together[a, c] /\ together[b, c] -> together[a, b])
);

solve minimize edits;
