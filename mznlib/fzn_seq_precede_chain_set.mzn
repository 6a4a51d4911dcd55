include "seq_precede_chain.mzn";

% The chain over the largest members. The standard form fails on an empty set.
predicate fzn_seq_precede_chain_set(array [int] of var set of int: xs) =
  seq_precede_chain([max(x union {0}) | x in xs]);
