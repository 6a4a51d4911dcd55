% Each worker takes a different job, or none.
include "alldifferent_except_0.mzn";
function int: noise(int: a, int: b, int: most) =
  (a * a * 7919 + b * b * 104729 + a * b * 613) mod 1009 mod most + 1;
array [1..11] of var 0..8: job;
constraint alldifferent_except_0(job);
solve maximize sum (w in 1..11) (([0] ++ [noise(w, j, 30) | j in 1..8])[job[w] + 1]);
