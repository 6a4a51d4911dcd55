% Minimise the open stacks: to finish a customer's order, open a stack for every customer who
% shares a product with them. Orders change, and with them who shares with whom.
%   minizinc --solver lazuli --nogood-store stacks.store open_stacks.mzn open_stacks.dzn
include "all_different.mzn";
include "lazuli.mzn";

int: customers;
set of int: CUSTOMER = 1..customers;
set of int: STEP = 1..customers;
array [CUSTOMER, CUSTOMER] of bool: shares_today;  % read above the diagonal

array [CUSTOMER, CUSTOMER] of var bool: shares;
constraint lazuli_parameter(shares, shares_today);

array [STEP] of var CUSTOMER: finished;
array [CUSTOMER, STEP] of var bool: has_opened;
var 1..customers: stacks;

constraint all_different(finished);
constraint forall (c in CUSTOMER, s in STEP) (
  (finished[s] = c -> has_opened[c, s])
  /\ (has_opened[c, s] -> has_opened[c, min(s + 1, customers)])
  /\ forall (d in CUSTOMER where d != c) (
    finished[s] != d \/ not shares[min(c, d), max(c, d)] \/ has_opened[c, s]
  )
);
constraint forall (s in STEP) (sum (c in CUSTOMER) (has_opened[c, s]) - (s - 1) <= stacks);

solve :: int_search(finished, input_order, indomain_min) minimize stacks;
