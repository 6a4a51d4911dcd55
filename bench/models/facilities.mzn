% Open some sites, and serve each customer from one of them, within their capacities.
int: sites;
int: customers;
array[1..sites] of int: opening_cost;
array[1..sites] of int: capacity;
array[1..customers] of int: demand;
array[1..sites, 1..customers] of int: cost;

array[1..sites] of var 0..1: open;
array[1..sites, 1..customers] of var 0..1: serves;
constraint forall(customer in 1..customers)(sum(serves[.., customer]) = 1);
constraint forall(site in 1..sites, customer in 1..customers)(serves[site, customer] <= open[site]);
constraint forall(site in 1..sites)(
  sum(customer in 1..customers)(demand[customer] * serves[site, customer])
    <= capacity[site] * open[site]
);
solve minimize sum(site in 1..sites)(
  opening_cost[site] * open[site]
    + sum(customer in 1..customers)(cost[site, customer] * serves[site, customer])
);
