\\ Writes the two data files beside it: cd examples/isogenies && gp -q -f make.gp
\\
\\ phi_11.txt is the classical modular polynomial of level 11. It vanishes at
\\ (x, y) exactly if an isogeny of degree 11 joins curves with these j-invariants.
\\ pairs.csv has six pairs modulo 1000003. Pairs 1, 4 and 5 come from Velu's
\\ formulas, which do not use that polynomial; the others are random.

default(parisize, "64M");
setrand(1);
level = 11;
p = 1000003;

\\ A random curve with a point of order `level`, and its quotient by that point.
isogenous_pair() =
{
  my(E, P = [0]);
  while (P == [0],
    E = ellinit([random(p), random(p)], p);
    if (#E && ellcard(E) % level == 0, P = ellmul(E, random(E), ellcard(E) / level)));
  lift([E.j, ellinit(ellisogeny(E, P, 1)).j]);
}

file = fileopen("phi_11.txt", "w");
filewrite(file, polmodular(level));
fileclose(file);

file = fileopen("pairs.csv", "w");
filewrite(file, "x,y");
{
  for (k = 1, 6,
    pair = if (setsearch([1, 4, 5], k), isogenous_pair(), [random(p), random(p)]);
    filewrite(file, strjoin(pair, ",")));
}
fileclose(file);
quit;
