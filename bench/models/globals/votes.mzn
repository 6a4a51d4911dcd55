% Weigh the criteria so that most juries pick their own favourite first, and their enemy last.
include "arg_max.mzn";
include "arg_min.mzn";
function int: noise(int: a, int: b, int: most) =
  (a * a * 7919 + b * b * 104729 + a * b * 613) mod 1009 mod most + 1;
array [1..5] of var 1..7: weight;
function array [int] of var int: marks(int: jury) =
  [sum (c in 1..5) (noise(jury * 7 + c, entry, 9) * weight[c]) | entry in 1..6];
solve maximize sum (jury in 1..40) (
  (arg_max(marks(jury)) = noise(jury, 1, 6)) + (arg_min(marks(jury)) = noise(jury, 2, 6))
);
