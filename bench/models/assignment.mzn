% Generalised assignment: give each job to one agent, within the agents' capacities.
int: agents;
int: jobs;
array[1..agents, 1..jobs] of int: cost;
array[1..agents, 1..jobs] of int: need;
array[1..agents] of int: capacity;

array[1..agents, 1..jobs] of var 0..1: does;
constraint forall(job in 1..jobs)(sum(does[.., job]) = 1);
constraint forall(agent in 1..agents)(
  sum(job in 1..jobs)(need[agent, job] * does[agent, job]) <= capacity[agent]
);
solve minimize sum(agent in 1..agents, job in 1..jobs)(cost[agent, job] * does[agent, job]);
