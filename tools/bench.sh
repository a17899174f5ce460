#!/usr/bin/env bash
# ./dev bench: builds a benchmark and runs it in the caller's folder.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# Prints the names of the binaries in bench/$1.
binaries_in() {
  sed -n '/^mme_binary/{n;s/.*"\(.*\)",/\1/p}' "$ROOT/bench/$1/BUILD.bazel" | xargs
}

install_packages "${BUILD_PACKAGES[@]}" "${PEER_PACKAGES[@]}"
case ${1:-} in
  growth | topic)
    (($# > 1)) || die "bench $1: name one of: $(binaries_in "$1")"
    build "//bench/$1:$2"
    exec "$ROOT/bazel-bin/bench/$1/$2" "${@:3}"
    ;;
  *)
    build //bench:workloads
    exec "$ROOT/bazel-bin/bench/workloads" "$@"
    ;;
esac
