% Choose the cheapest columns that between them cover every row.
int: rows;
int: columns;
array[1..columns] of int: cost;
array[1..rows] of set of 1..columns: covered_by;

array[1..columns] of var 0..1: chosen;
constraint forall(row in 1..rows)(sum(column in covered_by[row])(chosen[column]) >= 1);
solve minimize sum(column in 1..columns)(cost[column] * chosen[column]);
