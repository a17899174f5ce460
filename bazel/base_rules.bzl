"""@mme_rules, which gives the C++ and shell rules under one name on every Bazel.

A WORKSPACE has them built in. Bazel 9 has neither WORKSPACE nor built-in rules, so
with modules they come from rules_cc and rules_shell.
"""

_BUILT_IN = """
cc_binary = native.cc_binary
cc_library = native.cc_library
cc_test = native.cc_test
sh_test = native.sh_test
cc = struct(common = cc_common, Info = CcInfo)
"""

_FROM_MODULES = """
load("@rules_cc//cc:cc_binary.bzl", _cc_binary = "cc_binary")
load("@rules_cc//cc:cc_library.bzl", _cc_library = "cc_library")
load("@rules_cc//cc:cc_test.bzl", _cc_test = "cc_test")
load("@rules_cc//cc/common:cc_common.bzl", "cc_common")
load("@rules_cc//cc/common:cc_info.bzl", "CcInfo")
load("@rules_shell//shell:sh_test.bzl", _sh_test = "sh_test")

cc_binary = _cc_binary
cc_library = _cc_library
cc_test = _cc_test
sh_test = _sh_test
cc = struct(common = cc_common, Info = CcInfo)
"""

def _base_rules_impl(ctx):
    ctx.file("BUILD", "", executable = False)
    ctx.file("defs.bzl", _FROM_MODULES if ctx.attr.from_modules else _BUILT_IN, executable = False)

base_rules = repository_rule(
    implementation = _base_rules_impl,
    attrs = {"from_modules": attr.bool()},
)
