#!/usr/bin/env bash
# ./dev test: runs the tests, plainly or in one of the special ways below.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

usage() {
  cat <<'END'
Usage: ./dev test [MODE] [TARGET or Bazel flag...]

With no target, every test runs.

  --asan, --ubsan, --tsan   under that sanitizer
END
}

# Runs `bazel test` with the arguments, on every target if they name none.
bazel_test() {
  [[ " $*" =~ \ (//|:|[a-z]) ]] || set -- "$@" //...
  run_bazel test "$@"
}

cd "$ROOT"
[[ ${1:-} != --help ]] || { usage && exit; }
install_packages "${TEST_PACKAGES[@]}"
case ${1:-} in
  --asan | --ubsan | --tsan) bazel_test "--config=${1#--}" "${@:2}" ;;
  *) bazel_test "$@" ;;
esac
