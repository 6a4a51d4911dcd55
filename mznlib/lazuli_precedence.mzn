% Whether each place with `late` has a place with `early` before it. It is defined everywhere, so
% it may stand in any context.
function var bool: lazuli_precedes(
  array [int] of var bool: early,
  array [int] of var bool: late
) :: promise_total =
  let {
    array [0..length(early)] of var bool: seen;
    constraint not seen[0];
    constraint forall (i in index_set(early)) (seen[i] <-> (seen[i - 1] \/ early[i]));
    var bool: holds;
    constraint holds <-> forall (i in index_set(late)) (late[i] -> seen[i - 1]);
  } in holds;
