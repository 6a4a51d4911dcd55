include "fzn_regular.mzn";

% Runs an automaton that never fails on the word, and then reads b as one more letter.
% The standard form of MiniZinc 2.10 fails on a letter outside the alphabet, and 2.6 has none.
predicate fzn_regular_reif(
  array [int] of var int: xs,
  int: Q,
  int: S,
  array [int, int] of int: d,
  int: q0,
  set of int: F,
  var bool: b
) =
  let {
    int: dead = Q + 1;
    int: done = Q + 2;
    int: foreign = S + 1;
    int: rejected = S + 2;
    int: accepted = S + 3;
    array [int] of var int: word = [
      if has_bounds(x) /\ dom(x) subset 1..S then x
      elseif x in 1..S then x
      else foreign endif
    | x in xs];
    array [int, int] of int: moves = array2d(1..done, 1..accepted, [
      if state = done then 0
      elseif letter > foreign then (if (letter = accepted) = (state in F) then done else 0 endif)
      elseif state = dead \/ letter = foreign then dead
      elseif d[state, letter] = 0 then dead
      else d[state, letter] endif
    | state in 1..done, letter in 1..accepted]);
  } in
  fzn_regular(word ++ [rejected + bool2int(b)], done, accepted, moves, q0, {done});
