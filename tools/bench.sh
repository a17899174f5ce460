#!/usr/bin/env bash
# ./dev bench: builds benchmarks and runs them in the caller's folder.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# Those named everyday_* come last, and each has a table of its own.
readonly FAMILIES=(word field exact approximate everyday_word everyday_doubles)

# Prints the workloads of a family, from the table in its source. Asking its
# binary would mean building every family to run one.
workloads_of() {
  sed -n '/Workloads() {$/,/^}/p' "$ROOT/bench/workloads/$1.cc" | grep -oP '\{"\K[^"]+'
}

# Prints the names of the binaries in bench/$1.
binaries_in() {
  sed -n '/^mme_binary/{n;s/.*"\(.*\)",/\1/p}' "$ROOT/bench/$1/BUILD.bazel" | xargs
}

usage() {
  cat <<END
Usage: ./dev bench [process] [OPTION...] [WORKLOAD or FAMILY...]
       ./dev bench growth|topic NAME [ARG...]

Times mme beside its peers, checks its values against theirs, and prints a
Markdown table. With "process", compares the library call with the whole command
line instead, each on one thread and on two.

  --no-peers           time mme alone, and check no values
  --points=N           in place of each workload's own number of points
  --simd=PATH          cap the vector path at avx2 or portable
  --method=NAME        force a method
  --field-method=NAME  force the finite-field method under a reduction
  --threads=N          the default is 1; the peers always get one

END
  local family
  for family in "${FAMILIES[@]}"; do echo "$family: $(workloads_of "$family" | xargs)"; done
  echo
  echo "growth: $(binaries_in growth)"
  echo "topic: $(binaries_in topic)"
}

# Runs the workloads and options in the arguments, family by family, as one table
# for each kind of family.
run_workloads() {
  local argument family name kind table='' flags=() header=() names=() targets=() status=0
  local -A family_of=() chosen=()
  for family in "${FAMILIES[@]}"; do
    for name in $(workloads_of "$family"); do family_of[$name]=$family; done
  done
  for argument; do
    if [[ $argument == -* ]]; then flags+=("$argument"); else names+=("$argument"); fi
  done
  for name in "${names[@]:-${FAMILIES[@]}}"; do
    if [[ ${flags[0]:-} == --process=* && ${family_of[$name]:-$name} == everyday_* ]]; then
      ((${#names[@]} == 0)) || die "bench process: $name is timed in the library alone"
    elif [[ " ${FAMILIES[*]} " == *" $name "* ]]; then
      chosen[$name]+=" $(workloads_of "$name" | xargs)"
    else
      [[ ${family_of[$name]:-} ]] || die "bench: no workload is named $name; see ./dev bench --help"
      chosen[${family_of[$name]}]+=" $name"
    fi
  done
  for family in "${!chosen[@]}"; do targets+=("//bench/workloads:$family"); done
  build "${targets[@]}"
  for family in "${FAMILIES[@]}"; do
    [[ ${chosen[$family]:-} ]] || continue
    read -ra names <<<"${chosen[$family]}"
    kind=large header=(--no-header)
    [[ $family != everyday_* ]] || kind=$family
    if [[ $kind != "$table" ]]; then
      [[ ! $table ]] || echo
      table=$kind header=()
    fi
    "$ROOT/bazel-bin/bench/workloads/$family" "${flags[@]}" "${header[@]}" "${names[@]}" || status=$?
  done
  return "$status"
}

[[ ${1:-} != --help ]] || { usage && exit; }
install_packages "${BUILD_PACKAGES[@]}" "${PEER_PACKAGES[@]}" python3-numpy
export MME_NUMPY_PEER=$ROOT/bench/workloads/everyday_numpy.py
case ${1:-} in
  growth | topic)
    (($# > 1)) || die "bench $1: name one of: $(binaries_in "$1")"
    build "//bench/$1:$2"
    exec "$ROOT/bazel-bin/bench/$1/$2" "${@:3}"
    ;;
  process)
    build //cli:mme
    run_workloads "--process=$ROOT/bazel-bin/cli/mme" "${@:2}"
    ;;
  *) run_workloads "$@" ;;
esac
