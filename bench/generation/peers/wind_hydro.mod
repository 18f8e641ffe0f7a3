# The rows of models/wind-hydro/as-printed.hml with its default switches, as in wind_hydro.py.
param n;
set TR dimen 2;
set TM dimen 2;
set TW dimen 2;
param inflow{TR};
param price{TM};
param surplus_price{TM};
param shortage_price{TM};
param wind{TW};
table inflows IN "CSV" "inflow.csv": TR <- [t, river], inflow;
table prices IN "CSV" "prices.csv": TM <- [t, market], price, surplus_price, shortage_price;
table winds IN "CSV" "wind.csv": TW <- [t, weather], wind;
set T := 1..n;
param rivers := card(TR) / n;
param markets := card(TM) / n;
param weathers := card(TW) / n;
set W := 1..rivers * markets * weathers;
param river{w in W} := 1 + (w - 1) div (markets * weathers);
param market{w in W} := 1 + ((w - 1) div weathers) mod markets;
param weather{w in W} := 1 + (w - 1) mod weathers;
param forecast{t in T} := sum{k in 1..weathers} wind[t,k] / weathers;
param g{t in T, w in W} := wind[t,weather[w]];

param B0 := 28.62;
param ppm := 35.77;
param Pmax := 50;
set K := 1..4;
param slope{c in 0..2, k in K} := (if k = 1 then 0.8 else 0.5 - 0.1 * k) + 0.05 * c;

var v{T, W} binary;
var y{T, W} binary;
var z{T, W} binary;
var a{T, W} binary;
var d{T, W} binary;
var d1{T, W} binary;
var d2{T, W} binary;
var full{K, T, W} binary;
var ul{K, T, W} >= 0;
var u{T, W} >= 0;
var s1{T, W} >= 0;
var s2{T, W} >= 0;
var r1{T, W} >= 0, <= 225;
var r2{T, W} >= 0, <= 162;
var p{T, W} >= 0;
var np{T, W} >= 0;
var pr{T, W} >= 0;
var pn{T, W} >= 0;
var wf{T, W} >= 0;
var plus{T, W} >= 0;
var minus{T, W} >= 0;
var ppwm{T, W} >= 0;
var ppw{T, W};
var ppw_minus{T, W} >= 0;
var ppw_plus{T, W} >= 0;
var ppb{T, W} >= 0;
var pp{T, W} >= 0;
var b{T};
var bd{T} binary;
var VaR;
var eta{W} >= 0;

minimize loss: -0.25 * VaR + sum{w in W} (2.5 * eta[w] - 0.75 * sum{t in T} (price[t,market[w]] * b[t]
    + surplus_price[t,market[w]] * plus[t,w] - shortage_price[t,market[w]] * minus[t,w]
    - 10 * (p[t,w] + np[t,w]) - 3 * pr[t,w] - 110 * y[t,w])) / card(W);
s.t. e5{w in W}: eta[w] - VaR + sum{t in T} (price[t,market[w]] * b[t]
    + surplus_price[t,market[w]] * plus[t,w] - shortage_price[t,market[w]] * minus[t,w]
    - 10 * (p[t,w] + np[t,w]) - 3 * pr[t,w] - 110 * y[t,w] - 16.9 * g[t,w]) >= 0;
s.t. e8{t in T, w in W}: u[t,w] = sum{k in K} ul[k,t,w] + 2 * v[t,w];
s.t. e9{k in K, t in T, w in W}: ul[k,t,w] <= 15 * (if k = 1 then v[t,w] else full[k-1,t,w]);
s.t. e10{k in K, t in T, w in W}: ul[k,t,w] >= 15 * full[k,t,w];
s.t. e13{t in T, w in W}: d1[t,w] >= d2[t,w];
s.t. e14{t in T, w in W}: r1[t,w] >= 152 * d1[t,w] + 48 * d2[t,w];
s.t. e15{t in T, w in W}: r1[t,w] <= 152 + 48 * d1[t,w] + 25 * d2[t,w];
s.t. e16{side in {-1, 1}, c in 0..2, t in T, w in W}:
    side * (p[t,w] + np[t,w] - (1.44 + 0.09 * c) * v[t,w] - sum{k in K} slope[c,k] * ul[k,t,w])
    <= B0 * (c + (if c = 0 then 1 else -1) * d1[t,w] + (if c = 2 then -1 else 1) * d2[t,w]);
s.t. e22{t in T, w in W}: y[t,w] - z[t,w] = v[t,w] - (if t > 1 then v[t-1,w]);
s.t. e23{t in T, w in W}: p[t,w] <= B0 * a[t,w];
s.t. e24{t in T, w in W}: np[t,w] <= B0 * a[t,w] - p[t,w];
s.t. e25{t in T, w in W}:
    r1[t,w] = (if t > 1 then r1[t-1,w] else 110) + inflow[t,river[w]] + 0.0036 * (wf[t,w] - u[t,w] - s1[t,w]);
s.t. e25_lower{t in T, w in W}:
    r2[t,w] = (if t > 1 then r2[t-1,w] + 0.0036 * (u[t-1,w] + s1[t-1,w]) else 80) - 0.0036 * (wf[t,w] + s2[t,w]);
s.t. e26{t in T, w in W}: r1[t,w] >= 6 * a[t,w];
s.t. e27{w in W}: r1[n,w] >= 99;
s.t. e27_lower{w in W}: r2[n,w] >= 72;
s.t. e28{t in T, w in W}: pr[t,w] <= ppm * (1 - a[t,w]);
s.t. e29{t in T, w in W}: pn[t,w] = 0.8 * pr[t,w];
s.t. e30{t in T, w in W}: wf[t,w] = pn[t,w] / 0.9;
s.t. e31{t in T, w in W}: ppwm[t,w] <= max(0, g[t,w] - forecast[t]) * bd[t];
s.t. e32{t in T, w in W}: ppw[t,w] = ppwm[t,w] - g[t,w] * (1 - bd[t]);
s.t. e33{t in T, w in W}: ppw_minus[t,w] <= ppm * (1 - bd[t]);
s.t. e34{t in T, w in W}: ppw_plus[t,w] <= ppm * bd[t];
s.t. e35{t in T, w in W}: ppw_plus[t,w] - ppw_minus[t,w] = ppw[t,w];
s.t. e37{t in T, w in W}: ppb[t,w] <= ppm * (1 - bd[t]) - ppw_minus[t,w];
s.t. e38{t in T, w in W}: pp[t,w] = ppw_plus[t,w] + ppw_minus[t,w] + ppb[t,w];
s.t. e39{t in T, w in W}: pp[t,w] <= ppm * (1 - a[t,w]);
s.t. e40{t in T, w in W}: pr[t,w] = pp[t,w];
s.t. e41{t in T, w in W}: np[t,w] <= max(0, forecast[t] - g[t,w]) * bd[t];
s.t. e42{t in T, w in W}: b[t] <= Pmax * bd[t] + p[t,w];
s.t. e43{t in T, w in W}: b[t] >= p[t,w] - ppm * (1 - bd[t]);
s.t. e44{t in T, w in W}: minus[t,w] <= (B0 + Pmax) * d[t,w];
s.t. e45{t in T, w in W}: plus[t,w] <= (Pmax + ppm) * (1 - d[t,w]);
s.t. e46{t in T, w in W}:
    plus[t,w] - minus[t,w] = g[t,w] + p[t,w] + np[t,w] - b[t] - ppb[t,w] - ppw_minus[t,w] - ppw_plus[t,w];
end;
