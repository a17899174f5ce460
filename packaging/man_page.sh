#!/usr/bin/env bash
# man_page.sh PROGRAM: prints the manual page, made from the program's own help.
set -euo pipefail

readonly PROGRAM=$1

# Copies standard input as lines that the formatter leaves alone.
verbatim() {
  echo .nf
  sed 's/\\/\\e/g; s/-/\\-/g; s/\^/\\(ha/g; s/'\''/\\(aq/g; s/^/\\\&/'
  echo .fi
}

cat <<END
.TH MME 1 "" "$("$PROGRAM" --version)" "User Commands"
.SH NAME
mme \- evaluate a multivariate polynomial at many points
.SH SYNOPSIS
.B mme
.I COMMAND
.RI [ options ]
.SH DESCRIPTION
Evaluates a polynomial, or a system of them, at many points: exactly, in a
finite ring, or with a proven error bound. Values come one line per point, in
the points' order.
.SH COMMANDS
END
for command in $("$PROGRAM" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\).*/\1/p'); do
  echo ".SS mme $command"
  "$PROGRAM" "$command" --help | verbatim
done
cat <<'END'
.SH ENVIRONMENT
.TP
.B MME_SIMD
Caps the vector path at
.B avx2
or
.BR portable .
.SH EXIT STATUS
0 when done, 1 for bad input or a limit, 2 for wrong usage.
.SH SEE ALSO
The manual in
.IR /usr/share/doc/mme .
END
