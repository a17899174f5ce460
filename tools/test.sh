#!/usr/bin/env bash
# ./dev test: runs the tests, plainly or in one of the special ways below.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

usage() {
  cat <<'END'
Usage: ./dev test [MODE] [TARGET...] [--bazel_flag=value...]

With no mode and no target: every test, then a quick check of examples/consumer.

  --asan, --ubsan, --tsan   under that sanitizer; by default every test
  --sanitizers-quick        the tests of threads and of limb arithmetic, sanitized
  --emulate-avx512          the AVX-512 kernels too, on a processor with AVX2 alone;
                            combines with a sanitizer
  --mpi                     //cli:mme_mpi, on several ranks of this machine
  --arm64                   cross-compiled, under qemu-user; by default the kernels' tests
  --dependents              from other workspaces: by a local path, an archive and git
  --module                  from another Bazel module; $BAZEL names a Bazel 7 or later
END
}

readonly KERNEL_TESTS=(//base/... //crt/... //ffmme/... //numeric/... //tests/float_mode/...)

mode=
targets=()
flags=()
for argument; do
  case $argument in
    --help) usage && exit ;;
    --asan | --ubsan | --tsan | --sanitizers-quick | --mpi | --arm64 | --dependents | --module) mode=${argument#--} ;;
    --emulate-avx512) flags+=(--config=emulate-avx512) ;;
    -*) flags+=("$argument") ;;
    *) targets+=("$argument") ;;
  esac
done

cd "$ROOT"
install_packages "${TEST_PACKAGES[@]}"
case $mode in
  asan | ubsan | tsan) run_bazel test "--config=$mode" "${flags[@]}" "${targets[@]:-//...}" ;;
  sanitizers-quick)
    run_bazel test --config=tsan "${flags[@]}" //base/...
    run_bazel test --config=asan-ubsan "${flags[@]}" //crt/...
    ;;
  mpi)
    install_packages "${MPI_PACKAGES[@]}"
    run_bazel test "${flags[@]}" //tests:mpi_test //tests/released:mpi_test
    ;;
  arm64) tools/arm64.sh "${flags[@]}" "${targets[@]:-${KERNEL_TESTS[@]}}" ;;
  dependents) tools/dependents.sh ;;
  module) tools/dependents.sh --module ;;
  *)
    run_bazel test "${flags[@]}" "${targets[@]:-//...}"
    ((${#targets[@]})) || tools/dependents.sh --quick
    ;;
esac
