#!/usr/bin/env bash
# tools/dependents.sh [--quick | --module]: checks that other workspaces can depend
# on mme, by a local path, by git and by an archive, with examples/consumer as the
# user. With --module it checks MODULE.bazel instead, which needs Bazel 7 or later.
#
# A dependent shares no compiled file with this workspace. So --quick runs only
# the test of one package, and compiles the evaluator's test without linking it.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

readonly STATE=$ROOT/.cache/dependents
readonly MODE=${1:-}

# One server and one output folder for every route, so each file compiles once.
consumer_bazel() {
  (cd "$STATE/consumer" && run_bazel --max_idle_secs=60 "$1" \
    --ui_event_filters=-info,-debug --noshow_progress "${@:2}")
}

# Makes the consumer take mme from the repository rule on standard input.
depend_by() {
  echo "dependents: by $1"
  { cat && sed -n '/^load("@mme/,$p' "$ROOT/examples/consumer/WORKSPACE"; } \
    >"$STATE/consumer/WORKSPACE"
}

check_builds() {
  consumer_bazel test --test_output=errors //:crt_test
  if [[ $MODE == --quick ]]; then
    consumer_bazel build --output_groups=compilation_outputs //:evaluator_test
    consumer_bazel build --nobuild @mme//cli:mme
  else
    consumer_bazel test --test_output=errors //:evaluator_test
    [[ $(consumer_bazel run @mme//cli:mme -- eval -e 'x^2+y' --at 2,3) == 7 ]] ||
      die "the command line gives a wrong value"
  fi
}

check_one_package_needs_few_libraries() {
  local libraries
  libraries=$(consumer_bazel query --noimplicit_deps 'deps(//:crt_test)' | sed -n 's|.*//:mme_||p' | sort | xargs)
  [[ $libraries == "absl boost gmp" ]] || die "crt alone needs $libraries"
}

check_kernels_are_optimized() {
  local levels
  levels=$(consumer_bazel aquery -c dbg 'inputs(".*_kernels.cc", deps(@mme//:mme))' |
    { grep -oE '^ +-O[0-9s]' || true; } | sort -u | xargs)
  [[ $levels == -O3 ]] || die "a debug build compiles the kernels with '$levels'"
}

check_private_targets_are_refused() {
  local target
  mkdir -p "$STATE/consumer/intruder"
  for target in @mme//crt:primes @mme//base/simd @mme//base:core; do
    echo "cc_library(name = 'intruder', deps = ['$target'])" >"$STATE/consumer/intruder/BUILD"
    [[ $(consumer_bazel build --nobuild //intruder 2>&1) == *"is not visible from"* ]] ||
      die "a dependent can use the private target $target"
  done
}

check_all() {
  check_builds
  check_one_package_needs_few_libraries
  check_kernels_are_optimized
  check_private_targets_are_refused
}

install_packages git "${BUILD_PACKAGES[@]}"
rm -rf "$STATE/source" "$STATE"/consumer/{MODULE.bazel*,WORKSPACE}
mkdir -p "$STATE/consumer" "$STATE/source"
cp "$ROOT"/examples/consumer/{BUILD.bazel,*.cc} "$STATE/consumer"
trap 'consumer_bazel shutdown' EXIT

if [[ $MODE == --module ]]; then
  sed "s|\.\./\.\.|$ROOT|" "$ROOT/examples/consumer/MODULE.bazel" >"$STATE/consumer/MODULE.bazel"
  check_all
  echo "dependents: all checks passed as a module"
  exit
fi

depend_by "a local path" <<END
local_repository(name = "mme", path = "$ROOT")
END
check_all

tar -czf "$STATE/mme.tar.gz" -C "$ROOT" --exclude=.git --exclude=.cache --exclude='bazel-*' .
depend_by "an archive" <<END
load("@bazel_tools//tools/build_defs/repo:http.bzl", "http_archive")
http_archive(
    name = "mme",
    sha256 = "$(sha256sum <"$STATE/mme.tar.gz" | cut -d ' ' -f 1)",
    urls = ["file://$STATE/mme.tar.gz"],
)
END
check_builds

tar -xzf "$STATE/mme.tar.gz" -C "$STATE/source"
git -C "$STATE/source" init --quiet
git -C "$STATE/source" add --all
git -C "$STATE/source" -c user.name=test -c user.email=test commit --quiet --no-gpg-sign -m Snapshot
depend_by git <<END
load("@bazel_tools//tools/build_defs/repo:git.bzl", "git_repository")
git_repository(
    name = "mme",
    commit = "$(git -C "$STATE/source" rev-parse HEAD)",
    remote = "file://$STATE/source",
)
END
check_builds
echo "dependents: all checks passed"
