\\ A black box for `mme interpolate`. It reads the entries of a square matrix,
\\ row by row on one line, and prints the determinant.
points = fileopen("/dev/stdin");
{
  while (type(line = filereadstr(points)) == "t_STR",
    entries = eval(concat(["[", line, "]"]));
    n = sqrtint(#entries);
    print(matdet(matrix(n, n, i, j, entries[n * (i - 1) + j]))));
}
quit
