% The factors of a 60-bit number, far past the 32 bits of most MiniZinc solvers.
var 2..10^9: p;
var 2..2 * 10^9: q;
constraint p <= q /\ p * q = 999999943999999559;
