/** @group lazuli Marks \a x as a parameter of the problem class, which is \a value in this
    instance. With --nogood-store, what Lazuli learns carries over to other values. */
predicate lazuli_parameter(var int: x, int: value);

/** @group lazuli The same for a Boolean. */
predicate lazuli_parameter(var bool: x, bool: value);

/** @group lazuli The same for each element of an array of integers. */
predicate lazuli_parameter(array [$T] of var int: x, array [$T] of int: value) =
  let { array [int] of var int: xs = array1d(x); array [int] of int: values = array1d(value) } in
  assert(length(xs) = length(values), "lazuli_parameter: the arrays differ in length",
    forall (i in index_set(xs)) (lazuli_parameter(xs[i], values[i])));

/** @group lazuli The same for each element of an array of Booleans. */
predicate lazuli_parameter(array [$T] of var bool: x, array [$T] of bool: value) =
  let { array [int] of var bool: xs = array1d(x); array [int] of bool: values = array1d(value) } in
  assert(length(xs) = length(values), "lazuli_parameter: the arrays differ in length",
    forall (i in index_set(xs)) (lazuli_parameter(xs[i], values[i])));
