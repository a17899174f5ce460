"""The one macro that a WORKSPACE calls before it builds mme.

    load("@mme//bazel:setup.bzl", "mme_setup")

    mme_setup()
"""

load(":debian_bazel.bzl", "debian_bazel_stand_ins")
load(":system_libraries.bzl", "system_libraries")

def mme_setup():
    """Declares the repositories that mme needs, unless the caller already has."""
    debian_bazel_stand_ins()
    system_libraries()
