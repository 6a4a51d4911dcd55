% Binary words that all differ in several places; there are not this many.
include "lex_less.mzn";
array [1..9, 1..7] of var bool: bit;
constraint forall (a, b in 1..9 where a < b) (sum (p in 1..7) (bit[a, p] != bit[b, p]) >= 4);
constraint forall (a in 1..8) (lex_less(bit[a, ..], bit[a + 1, ..]));
solve satisfy;
