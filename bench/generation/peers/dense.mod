param n;
var x{1..n, 1..n};
var y{1..n, 1..n};
minimize cost: sum{i in 1..n, j in 1..n} (2 * x[i,j] + y[i,j]);
s.t. difference{i in 1..n, j in 1..n}: x[i,j] - y[i,j] >= i - 1;
s.t. both{i in 1..n, j in 1..n}: x[i,j] + y[i,j] >= 0;
end;
