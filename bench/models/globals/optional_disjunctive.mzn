% Each task chooses a machine.
include "globals.mzn";
function int: noise(int: a, int: b, int: most) =
  (a * a * 7919 + b * b * 104729 + a * b * 613) mod 1009 mod most + 1;
array [1..14, 1..3] of var opt 0..100: start;
var 0..120: makespan;
constraint forall (t in 1..14) (sum (m in 1..3) (occurs(start[t, m])) = 1);
constraint forall (t in 1..14, m in 1..3) (
  occurs(start[t, m]) -> deopt(start[t, m]) + noise(t, m, 19) <= makespan
);
constraint forall (m in 1..3) (
  disjunctive(start[.., m], [if t = m then 0 else noise(t, m, 19) endif | t in 1..14])
);
solve minimize makespan;
