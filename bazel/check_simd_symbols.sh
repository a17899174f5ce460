#!/usr/bin/env bash
# check_simd_symbols.sh NAMESPACE ARCHIVE...: fails if the archives define a weak
# function that does not mention the vector path's namespace.
#
# The linker keeps one copy of such a function for the whole program. If it keeps
# the one compiled for AVX, portable code dies on a processor without it.
set -euo pipefail

namespace=$1
shift
shared=$(nm --defined-only --demangle "$@" |
  awk -v own="$namespace::" '$2 == "W" && !index($0, own) && $3 != "__clang_call_terminate"' |
  cut -d ' ' -f 3- | sort -u)
if [[ -n $shared ]]; then
  echo "Compiled for $namespace, but shared with the other paths:"
  echo "$shared"
  echo "Call these outside the kernel file, or mark them always_inline."
  exit 1
fi
