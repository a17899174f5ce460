#!/usr/bin/env bash
# ./dev soak [ARG...]: checks random problems against independent answers.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages "${BUILD_PACKAGES[@]}"
build //tests/soak
exec "$ROOT/bazel-bin/tests/soak/soak" "$@"
