% A Boolean for each state that each prefix may reach. The standard library has no such form.
predicate fzn_regular_nfa_reif(
  array [int] of var int: xs,
  int: Q,
  set of int: S,
  array [int, int] of set of int: d,
  int: q0,
  set of int: F,
  var bool: b
) =
  let {
    array [int] of var int: word = array1d(xs);
    array [0..length(xs), 1..Q] of var bool: reached;
  } in
  forall (state in 1..Q) (reached[0, state] = (state = q0)) /\
  forall (i in index_set(word), state in 1..Q) (
    reached[i, state] <-> exists (before in 1..Q) (
      reached[i - 1, before] /\ word[i] in {letter | letter in S where state in d[before, letter]}
    )
  ) /\
  (b <-> exists (state in F) (reached[length(xs), state]));
