% The shortest tour of all the cities.
include "circuit.mzn";
int: cities;
array[1..cities, 1..cities] of int: distance;

array[1..cities] of var 1..cities: next;
constraint circuit(next);
solve minimize sum(city in 1..cities)(distance[city, next[city]]);
