# MathProg has no quadratic terms, so this is lqcp without its objective.
param n;
param dx := 1 / n;
param tau := 1.58 / n;
param side := -tau / 2;
param now := tau - dx^2;
param later := tau + dx^2;
var y{0..n, 0..n} >= 0, <= 1;
var u{1..n} >= -1, <= 1;
s.t. heat{i in 0..n-1, j in 1..n-1}:
    side * (y[i,j-1] + y[i,j+1] + y[i+1,j-1] + y[i+1,j+1]) + now * y[i,j] + later * y[i+1,j] = 0;
s.t. initial{j in 0..n}: y[0,j] = 0;
s.t. left{i in 1..n}: y[i,2] - 4 * y[i,1] + 3 * y[i,0] = 0;
s.t. right{i in 1..n}: y[i,n-2] - 4 * y[i,n-1] + 3 * y[i,n] = 2 * dx * (u[i] - y[i,n]);
end;
