"""The one macro that a WORKSPACE calls before it builds mme.

    load("@mme//bazel:setup.bzl", "mme_setup")

    mme_setup()
"""

load("@bazel_tools//tools/build_defs/repo:utils.bzl", "maybe")
load(":base_rules.bzl", "base_rules")
load(":debian_bazel.bzl", "debian_bazel_stand_ins")
load(":system_libraries.bzl", "system_libraries")

def mme_setup():
    """Declares the repositories that mme needs, unless the caller already has."""
    debian_bazel_stand_ins()
    maybe(base_rules, name = "mme_rules")
    system_libraries()
