% Comparisons with each task. The standard form is false when every task is absent.
predicate fzn_span_reif(
  var opt int: span_start,
  var int: span_duration,
  array [int] of var opt int: start,
  array [int] of var int: duration,
  var bool: b
) =
  let {
    set of int: tasks = index_set(start);
    var int: first = deopt(span_start);
    var int: last = first + span_duration;
    array [tasks] of var int: end = array1d(tasks, [deopt(start[i]) + duration[i] | i in tasks]);
  } in
  b <-> (
    (absent(span_start) /\ span_duration = 0 /\ forall (s in start) (absent(s))) \/
    (
      occurs(span_start) /\
      forall (i in tasks) (absent(start[i]) \/ (first <= deopt(start[i]) /\ end[i] <= last)) /\
      exists (i in tasks) (occurs(start[i]) /\ deopt(start[i]) = first) /\
      exists (i in tasks) (occurs(start[i]) /\ end[i] = last)
    )
  );
