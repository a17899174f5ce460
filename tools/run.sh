#!/usr/bin/env bash
# ./dev run ARG...: builds the command line and runs it in the caller's folder.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages "${BUILD_PACKAGES[@]}"
build //cli:mme
exec "$ROOT/bazel-bin/cli/mme" "$@"
