% Tasks on one machine, each of which may shrink to nothing, fill as much as they can.
include "disjunctive.mzn";
function int: noise(int: a, int: b, int: most) =
  (a * a * 7919 + b * b * 104729 + a * b * 613) mod 1009 mod most + 1;
array [1..9] of var 0..40: start;
array [1..9] of var 0..9: duration;
constraint disjunctive(start, duration);
constraint forall (t in 1..9) (
  start[t] >= noise(t, 1, 20) /\ start[t] + duration[t] <= 18 + noise(t, 2, 20)
);
solve maximize sum (t in 1..9) (noise(t, 3, 5) * duration[t]);
