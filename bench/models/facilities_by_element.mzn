% Facility location, with a variable for each customer's site.
include "bin_packing_capa.mzn";
int: sites;
int: customers;
array[1..sites] of int: opening_cost;
array[1..sites] of int: capacity;
array[1..customers] of int: demand;
array[1..sites, 1..customers] of int: cost;

array[1..sites] of var bool: open;
array[1..customers] of var 1..sites: site_of;
constraint forall(customer in 1..customers)(open[site_of[customer]]);
constraint bin_packing_capa(capacity, site_of, demand);
solve minimize sum(site in 1..sites)(opening_cost[site] * open[site])
  + sum(customer in 1..customers)(cost[site_of[customer], customer]);
