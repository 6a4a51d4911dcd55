% Generalised assignment, with a variable for each job's agent.
int: agents;
int: jobs;
array[1..agents, 1..jobs] of int: cost;
array[1..agents, 1..jobs] of int: need;
array[1..agents] of int: capacity;

array[1..jobs] of var 1..agents: agent_of;
constraint forall(agent in 1..agents)(
  sum(job in 1..jobs)(need[agent, job] * (agent_of[job] = agent)) <= capacity[agent]
);
solve minimize sum(job in 1..jobs)(cost[agent_of[job], job]);
