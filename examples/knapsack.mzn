% The 0-1 knapsack problem. The values of the items change from one day to the next.
% Shows partial sums, and reuse:
%   minizinc --solver lazuli --nogood-store knapsack.store knapsack.mzn knapsack.dzn
include "lazuli.mzn";

int: items;
int: capacity;
array [1..items] of int: weight;
array [1..items] of int: value_today;

array [1..items] of var 0..2000: value;
constraint lazuli_parameter(value, value_today);

array [1..items] of var 0..1: take;

constraint sum (i in 1..items) (weight[i] * take[i]) <= capacity;

solve :: int_search(take, input_order, indomain_max)
  maximize sum (i in 1..items) (value[i] * take[i]);
