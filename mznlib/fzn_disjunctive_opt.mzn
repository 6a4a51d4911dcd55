predicate lazuli_disjunctive_opt(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var bool: present
);

predicate fzn_disjunctive_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  lazuli_disjunctive_opt(
    [deopt(s) | s in start], duration, [occurs(s) | s in start]
  );
