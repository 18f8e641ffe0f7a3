# MathProg scans a whole set for each slice of it, so the slices are made once. Its tables cannot fill an indexed set,
# and so each i tests the pairs (j, k) that lead anywhere.
param n;
set IJK dimen 3;
set JKL dimen 3;
set KLM dimen 3;
table ijk IN "CSV" "ijk.csv": IJK <- [i, j, k];
table jkl IN "CSV" "jkl.csv": JKL <- [j, k, l];
table klm IN "CSV" "klm.csv": KLM <- [k, l, m];
set JKLM := setof{(j,k,l) in JKL, (k,l,m) in KLM} (j,k,l,m);
set JK := setof{(j,k,l,m) in JKLM} (j,k);
set LM{(j,k) in JK} := setof{(j,k,l,m) in JKLM} (l,m);
set I := setof{(i,j,k) in IJK} i;
var x{(i,j,k) in IJK, (l,m) in LM[j,k]} >= 0;
s.t. joined{i in I}: sum{(j,k) in JK: (i,j,k) in IJK} sum{(l,m) in LM[j,k]} x[i,j,k,l,m] >= 0;
end;
