% The 0-1 knapsack problem. Which items are available changes from one day to the next.
% Shows partial sums, and reuse:
%   minizinc --solver lazuli --nogood-store rucksack.store rucksack.mzn rucksack.dzn
include "lazuli.mzn";

int: items;
int: capacity;
array [1..items] of int: weight;
array [1..items] of int: value;
array [1..items] of bool: available_today;

array [1..items] of var bool: available;
constraint lazuli_parameter(available, available_today);

array [1..items] of var 0..1: take;

constraint forall (i in 1..items) (take[i] <= available[i]);
constraint sum (i in 1..items) (weight[i] * take[i]) <= capacity;

solve :: int_search(take, input_order, indomain_max)
  maximize sum (i in 1..items) (value[i] * take[i]);
