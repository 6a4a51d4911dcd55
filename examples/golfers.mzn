% Social golfers: nobody plays twice in a group with the same partner. Shows the ways to learn:
%   minizinc --solver lazuli -s --learning standard golfers.mzn golfers.dzn
include "lex_lesseq.mzn";

int: weeks;
int: groups;
int: size;
set of int: GOLFER = 1..groups * size;

array [1..weeks, 1..groups, GOLFER] of var bool: plays;

constraint forall (w in 1..weeks, p in GOLFER) (sum (g in 1..groups) (plays[w, g, p]) = 1);
constraint forall (w in 1..weeks, g in 1..groups) (sum (p in GOLFER) (plays[w, g, p]) = size);
constraint forall (p, q in GOLFER where p < q) (
  sum (w in 1..weeks, g in 1..groups) (plays[w, g, p] /\ plays[w, g, q]) <= 1
);

% Weeks, groups within a week and golfers are interchangeable.
constraint forall (w in 1..weeks - 1) (
  lex_lesseq(array1d(plays[w + 1, .., ..]), array1d(plays[w, .., ..]))
);
constraint forall (w in 1..weeks, g in 1..groups - 1) (
  lex_lesseq(plays[w, g + 1, ..], plays[w, g, ..])
);
constraint forall (p in 1..groups * size - 1) (
  lex_lesseq(array1d(plays[.., .., p + 1]), array1d(plays[.., .., p]))
);

solve :: bool_search(array1d(plays), input_order, indomain_max) satisfy;
