#!/usr/bin/env bash
# tools/arm64.sh TARGET...: cross-compiles the tests for arm64, and runs them
# under qemu-user.
#
# The arm64 libraries are unpacked into .cache/arm64, since some of them cannot be
# installed beside the host's. All headers but GMP's are the host's own.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

readonly SYSROOT=$ROOT/.cache/arm64
readonly LIBRARIES=$SYSROOT/usr/lib/aarch64-linux-gnu
readonly COMPILER=$SYSROOT/bin/gcc
readonly ARM64_PACKAGES=(
  libabsl-dev libgmock-dev libgtest-dev libgmp-dev libgmp10 libmpfr-dev libmpfr6
  libflint-dev libflint17 libflint-arb-dev libflint-arb2 libntl-dev libntl44 libgf2x3
  zlib1g-dev zlib1g
)

unpack_libraries() (
  mkdir -p "$SYSROOT/apt/lists/partial" "$SYSROOT/bin"
  cd "$SYSROOT/apt"
  local package apt=(
    apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
    -o "Dir::State=$PWD" -o Dir::State::status=/dev/null -o "Dir::Cache=$PWD"
  )
  "${apt[@]}" update
  "${apt[@]}" download "${ARM64_PACKAGES[@]}"
  for package in *.deb; do dpkg-deb --extract "$package" "$SYSROOT"; done
  # The package's own link is absolute, and would lead out of this folder.
  ln -sfr "$SYSROOT/lib/aarch64-linux-gnu/libz.so.1" "$LIBRARIES/libz.so"
  cat >"$COMPILER" <<END
#!/bin/sh
exec aarch64-linux-gnu-gcc -isystem "$SYSROOT/usr/include/aarch64-linux-gnu" \\
  -B "$LIBRARIES" -L "$SYSROOT/usr/lib" "\$@"
END
  chmod +x "$COMPILER"
)

install_packages g++-aarch64-linux-gnu qemu-user
[[ $COMPILER -nt ${BASH_SOURCE[0]} ]] || unpack_libraries
cd "$ROOT"
# -Wno-psabi: GCC's notes about calling conventions that changed in old releases.
run_bazel test --platforms=//bazel:arm64 --extra_toolchains=//bazel:arm64_toolchain \
  --platform_suffix=arm64 --experimental_convenience_symlinks=ignore --repo_env="CC=$COMPILER" \
  --copt=-Wno-psabi --test_lang_filters=cc --test_timeout=1800 \
  --run_under="qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH=$LIBRARIES:$SYSROOT/lib/aarch64-linux-gnu:$SYSROOT/usr/lib" \
  "$@"
