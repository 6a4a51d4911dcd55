% Linear rows over 0-1 variables: multi-knapsack, market split, and a contradiction.
int: items;
int: rows;
array [1..rows, 1..items] of int: weight;
array [1..rows] of int: least;
array [1..rows] of int: most;
array [1..items] of int: value;

array [1..items] of var 0..1: take;

constraint forall (r in 1..rows) (
  if least[r] = most[r] then sum (i in 1..items) (weight[r, i] * take[i]) = most[r]
  else
    sum (i in 1..items) (weight[r, i] * take[i]) >= least[r] /\
    sum (i in 1..items) (weight[r, i] * take[i]) <= most[r]
  endif
);

solve :: int_search(take, input_order, indomain_max)
  maximize sum (i in 1..items) (value[i] * take[i]);
