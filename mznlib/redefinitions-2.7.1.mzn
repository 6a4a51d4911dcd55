% The half-reified builtins. MiniZinc 2.6 does not read this file, and must not have them: it takes
% the context of a comparison of optional values or of arrays for positive whenever an operand may
% be undefined, and would use them where both directions matter.

predicate int_eq_imp(var int: x, var int: y, var bool: b);
predicate int_ne_imp(var int: x, var int: y, var bool: b);
predicate int_le_imp(var int: x, var int: y, var bool: b);
predicate int_lt_imp(var int: x, var int: y, var bool: b);

predicate int_lin_eq_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);
predicate int_lin_ne_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);
predicate int_lin_le_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);

predicate bool_eq_imp(var bool: x, var bool: y, var bool: b);
predicate bool_le_imp(var bool: x, var bool: y, var bool: b);
predicate bool_lt_imp(var bool: x, var bool: y, var bool: b);
predicate bool_and_imp(var bool: x, var bool: y, var bool: b);
predicate bool_or_imp(var bool: x, var bool: y, var bool: b);
predicate bool_xor_imp(var bool: x, var bool: y, var bool: b);
predicate array_bool_and_imp(array [int] of var bool: xs, var bool: b);
predicate array_bool_or_imp(array [int] of var bool: xs, var bool: b);
predicate bool_clause_imp(array [int] of var bool: xs, array [int] of var bool: ys, var bool: b);
predicate set_in_imp(var int: x, set of int: s, var bool: b);

% Version 2.10 is known to be right. Earlier ones get full reification for optional values.

test lazuli_trusts_contexts() = mzn_compiler_version() >= 2 * 10000 + 10 * 1000;

predicate lazuli_same(var opt int: x, var opt int: y) =
  (absent(x) /\ absent(y)) \/ (occurs(x) /\ occurs(y) /\ (deopt(x) = deopt(y)) :: maybe_partial);

predicate int_eq_reif(var opt int: x, var opt int: y, var bool: b) = b <-> lazuli_same(x, y);
predicate int_ne_reif(var opt int: x, var opt int: y, var bool: b) = int_eq_reif(x, y, not b);
predicate int_eq_imp(var opt int: x, var opt int: y, var bool: b) =
  if lazuli_trusts_contexts() then b -> lazuli_same(x, y) else int_eq_reif(x, y, b) endif;
predicate int_ne_imp(var opt int: x, var opt int: y, var bool: b) =
  if lazuli_trusts_contexts() then b -> not lazuli_same(x, y) else int_ne_reif(x, y, b) endif;

% This file replaces the one that defines rounding.

predicate float_floor(var float: x, var int: y) = x - y >= 0.0 /\ x - y < 1.0;
predicate float_ceil(var float: x, var int: y) = float_floor(-x, -y);
predicate float_round(var float: x, var int: y) =
  (x >= 0.0 -> float_floor(x + 0.5, y)) /\ (x < 0.0 -> float_ceil(x - 0.5, y));
