% Colour a graph whose edges come and go.
%   minizinc --solver lazuli --nogood-store colouring.store colouring.mzn colouring.dzn
include "lazuli.mzn";
include "seq_precede_chain.mzn";

int: nodes;
int: most_colours;
array [1..nodes, 1..nodes] of bool: edge_today;  % read above the diagonal

array [1..nodes, 1..nodes] of var bool: edge;
constraint lazuli_parameter(edge, edge_today);

array [1..nodes] of var 1..most_colours: colour;

constraint forall (a, b in 1..nodes where a < b) (edge[a, b] -> colour[a] != colour[b]);
constraint seq_precede_chain(colour);

solve :: int_search(colour, first_fail, indomain_min) minimize max(colour);
