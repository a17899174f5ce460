#!/usr/bin/env bash
# ./dev package [FOLDER]: builds the Debian package into FOLDER (the current one
# by default), and checks it: the command, and a program built with pkg-config.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

readonly LIBRARIES='attr(visibility, "//visibility:public", kind(cc_library, //...))'

output_folder=$(realpath "${1:-.}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
readonly STAGE=$scratch/debian/mme

query() {
  run_bazel query --ui_event_filters=-info --noshow_progress --noimplicit_deps "$1"
}

# Copies packaging/$1 to $2 in the package, filling in each @NAME@ that the
# remaining arguments give as NAME=VALUE.
fill_in() {
  local text setting
  text=$(<"packaging/$1")
  for setting in "${@:3}"; do text=${text//"@${setting%%=*}@"/"${setting#*=}"}; done
  install -D -m 644 /dev/stdin "$STAGE/$2" <<<"$text"
}

stage_command() {
  build //cli:mme
  install -D --strip bazel-bin/cli/mme "$STAGE/usr/bin/mme"
  install -D -m 644 packaging/completion.bash "$STAGE/usr/share/bash-completion/completions/mme"
  packaging/man_page.sh "$STAGE/usr/bin/mme" | gzip -9n |
    install -D -m 644 /dev/stdin "$STAGE/usr/share/man/man1/mme.1.gz"
  mkdir -p "$STAGE/usr/share/doc/mme"
  cp -r README.md docs examples "$STAGE/usr/share/doc/mme"
  rm -r "$STAGE/usr/share/doc/mme/examples/consumer"
}

# Joins the archives of all the libraries into one.
stage_library() {
  local targets target archive
  mapfile -t targets < <(query "kind(cc_library, filter('^//', deps($LIBRARIES)))")
  build "${targets[@]}"
  mkdir -p "$STAGE/$library_folder"
  {
    echo "CREATE $STAGE/$library_folder/libmme.a"
    for target in "${targets[@]}"; do
      archive=bazel-bin/${target#//}
      archive=${archive/://lib}.a
      [[ ! -e $archive ]] || echo "ADDLIB $archive"
    done
    echo SAVE
  } | ar -M
}

# Copies the headers of public targets and at the top of each package, and those
# that they include.
stage_headers() {
  local public
  mapfile -t public < <(query "labels(hdrs, $LIBRARIES + filter('^//[a-z]*:', deps($LIBRARIES)))" |
    sed -E 's,^//:?,,; s,:,/,' | grep -v /internal/)
  mkdir -p "$STAGE/usr/include/mme"
  printf '#include "%s"\n' "${public[@]}" | g++ -std=c++20 -I. -MM -MT '' -x c++ - |
    grep -oE '[^ ]+\.h' | sort -u |
    xargs cp --parents --target-directory="$STAGE/usr/include/mme"
}

stage_control() {
  local shared
  touch "$scratch/debian/control"
  shared=$(cd "$scratch" && dpkg-shlibdeps -O "$STAGE/usr/bin/mme" 2>/dev/null)
  fill_in control.in DEBIAN/control "VERSION=$version" "ARCHITECTURE=$architecture" \
    "SHARED_LIBRARIES=${shared#shlibs:Depends=}" "SIZE=$(du -sk "$STAGE" | cut -f 1)"
}

# Unpacks the package, and uses it away from the checkout.
check_package() (
  local root=$scratch/unpacked flags values
  dpkg-deb --extract "$1" "$root"
  cd "$root/usr/share/doc/mme/examples"
  values=$("$root/usr/bin/mme" eval isogenies/phi_11.txt isogenies/pairs.csv --mod 1000003 | xargs)
  [[ $values == "0 250497 72041 0 0 851440" ]] || die "the packaged command prints $values"
  read -ra flags < <(PKG_CONFIG_PATH=$root/$library_folder/pkgconfig pkg-config --cflags --libs mme)
  g++ -std=c++20 first_program.cc "${flags[@]}" -o "$scratch/program"
  values=$("$scratch/program")
  [[ $values == "13 37/4" ]] || die "a program built on the packaged library prints $values"
)

cd "$ROOT"
install_packages "${BUILD_PACKAGES[@]}" dpkg-dev pkgconf
umask 022
architecture=$(dpkg --print-architecture)
library_folder=usr/lib/$(dpkg-architecture --query DEB_HOST_MULTIARCH)
stage_command
version=$("$STAGE/usr/bin/mme" --version | cut -d ' ' -f 2)
stage_library
stage_headers
fill_in mme.pc.in "$library_folder/pkgconfig/mme.pc" "VERSION=$version"
stage_control

package=$output_folder/mme_${version}_$architecture.deb
dpkg-deb --build --root-owner-group "$STAGE" "$package" >/dev/null
check_package "$package"
echo "$package"
