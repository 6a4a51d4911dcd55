% about: reified comparisons of an optional value and of arrays, whose operands may be undefined
% expect: count 18
var 0..2: i; var opt 1..2: o; var 1..2: d; var bool: p; var bool: q;
constraint p <-> (o <= 4 div i);
constraint q <-> ([d, 1] = [2 div i, 1]);
solve satisfy;
