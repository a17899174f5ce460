#!/usr/bin/env bash
# Checks that each package's library depends only on the packages it may use.
# Visibility keeps internals private, but cannot order targets that are public.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# A package, then all that it may reach, directly or not.
readonly LAYERS=(
  "base"
  "crt base"
  "oracles base"
  "ratrecon base"
  "formula base"
  "kernels/... formula base"
  "ffmme kernels formula crt base"
  "formats formula oracles base"
  "interp ratrecon crt base"
  "numeric ffmme kernels formula ratrecon oracles crt base"
  "evaluator interp numeric ffmme kernels formula ratrecon oracles crt base"
)

cd "$ROOT"
status=0
for layer in "${LAYERS[@]}"; do
  package=${layer%% *}
  reached=$(run_bazel query --ui_event_filters=-info --noshow_progress \
    "kind(cc_library, filter('^//', deps(//$package)))")
  allowed=${layer/\/.../}
  if grep -vE "^//(${allowed// /|})[/:]" <<<"$reached"; then
    echo "layers: //$package may not depend on the targets above"
    status=1
  fi
done
exit "$status"
