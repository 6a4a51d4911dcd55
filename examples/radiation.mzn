% Radiation therapy: deliver a matrix of intensities through shapes that leave one opening in each
% row, in the least beam time and then with the fewest shapes. A doctor revises the intensities.
%   minizinc --solver lazuli --nogood-store radiation.store radiation.mzn radiation.dzn
include "lazuli.mzn";

int: rows;
int: columns;
int: highest;
array [1..rows, 1..columns] of int: prescribed;

array [1..rows, 1..columns] of var 0..highest: intensity;
constraint lazuli_parameter(intensity, prescribed);

set of int: TIME = 1..highest;
int: most = columns * highest;
% How many shapes are held for each time, and how many of those expose each cell.
array [TIME] of var 0..columns: shapes;
array [1..rows, 1..columns, TIME] of var 0..highest: exposures;
var 0..most: beam_time = sum (t in TIME) (t * shapes[t]);
var 0..most: shape_count = sum(shapes);

constraint forall (r in 1..rows, c in 1..columns) (
  intensity[r, c] = sum (t in TIME) (t * exposures[r, c, t])
);
% Each rise along a row opens as many shapes.
constraint forall (r in 1..rows, t in TIME) (
  shapes[t] >= exposures[r, 1, t]
    + sum (c in 2..columns) (max(exposures[r, c, t] - exposures[r, c - 1, t], 0))
);

solve :: int_search([beam_time] ++ shapes ++ array1d(exposures), input_order, indomain_split)
  minimize (most + 1) * beam_time + shape_count;
