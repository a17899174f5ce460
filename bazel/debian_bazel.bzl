"""Local stand-ins for the repositories that Debian's Bazel would download."""

load("@bazel_tools//tools/build_defs/repo:utils.bzl", "maybe")

_CC_RULES = [
    "cc_binary",
    "cc_library",
    "cc_proto_library",
    "cc_test",
    "cc_toolchain",
    "cc_toolchain_suite",
]

_FORWARDER = """
def {rule}(**kwargs):
    native.{rule}(**kwargs)
"""

_EMPTY_FILEGROUP = """
filegroup(name = "{name}", visibility = ["//visibility:public"])
"""

def _written_repository_impl(ctx):
    for path, text in ctx.attr.files.items():
        ctx.file(path, text, executable = False)

_written_repository = repository_rule(
    implementation = _written_repository_impl,
    attrs = {"files": attr.string_dict(doc = "The text of each file, by path.")},
)

def debian_bazel_stand_ins():
    """Lets Debian's Bazel build offline; does nothing on any other Bazel."""

    # Every released Bazel reports its version; Debian's build reports none.
    if native.bazel_version:
        return

    # Debian's own bazel-rules-cc is too new for its Bazel.
    maybe(
        _written_repository,
        name = "rules_cc",
        files = {
            "BUILD": "",
            "cc/BUILD": "",
            "cc/defs.bzl": "".join([_FORWARDER.format(rule = rule) for rule in _CC_RULES]),
        },
    )
    maybe(
        _written_repository,
        name = "remote_coverage_tools",
        files = {
            "BUILD": "".join([
                _EMPTY_FILEGROUP.format(name = name)
                for name in ["coverage_report_generator", "lcov_merger"]
            ]),
        },
    )
    maybe(native.local_repository, name = "rules_java", path = "/usr/share/bazel/rules/java")
    maybe(native.local_repository, name = "bazel_skylib", path = "/usr/share/bazel/tools/skylib")
