"""One repository for each library that comes from the system.

Bazel fetches a repository only when a target needs it, so a dependent that uses
one package of mme installs only that package's libraries.
"""

load("@bazel_tools//tools/build_defs/repo:utils.bzl", "maybe")

_BUILD_FILE = """
load("@mme_rules//:defs.bzl", "cc_library")

cc_library(
    name = "{name}",
    linkopts = {linkopts},
    deps = {deps},
    visibility = ["//visibility:public"],
)
"""

def _compiler(ctx):
    return ctx.os.environ.get("CC", "gcc")

def _require_header(ctx):
    ctx.file("probe.cc", "#if !__has_include(<%s>)\n#error not found\n#endif\n" % ctx.attr.header)
    probe = ctx.execute([_compiler(ctx), "-E", "probe.cc"])
    if probe.return_code != 0:
        fail("mme needs <%s>. On Debian: apt-get install g++ %s\n%s" %
             (ctx.attr.header, ctx.attr.apt_package, probe.stderr))

def _archive_group(ctx):
    """Returns flags that link all static archives with the prefix, in any order."""
    member = "lib%s.a" % ctx.attr.archive_family
    found = ctx.execute([_compiler(ctx), "-print-file-name=" + member]).stdout.strip()
    if found == member:
        fail("mme needs %s. On Debian: apt-get install %s" % (member, ctx.attr.apt_package))
    prefix = member.split("_")[0] + "_"
    names = sorted([path.basename for path in ctx.path(found).dirname.readdir()])
    archives = ["-l:" + name for name in names if name.startswith(prefix) and name.endswith(".a")]
    return ["-Wl,--start-group"] + archives + ["-Wl,--end-group"]

def _system_library_impl(ctx):
    _require_header(ctx)
    archives = _archive_group(ctx) if ctx.attr.archive_family else []
    ctx.file("BUILD", _BUILD_FILE.format(
        name = ctx.attr.target,
        linkopts = archives + ctx.attr.linkopts,
        deps = ctx.attr.deps,
    ))

_system_library = repository_rule(
    implementation = _system_library_impl,
    attrs = {
        "apt_package": attr.string(doc = "Named in the error when the library is missing."),
        "archive_family": attr.string(doc = "One of a family of static archives, all linked."),
        "deps": attr.string_list(),
        "header": attr.string(doc = "A header whose presence shows that the library is installed."),
        "linkopts": attr.string_list(),
        "target": attr.string(doc = "The name of the cc_library."),
    },
    environ = ["CC"],
    local = True,
)

def _declare(name, **kwargs):
    maybe(_system_library, name = name, target = name, **kwargs)

# buildifier: disable=unnamed-macro
def system_libraries():
    """Declares @mme_absl, @mme_gmp and the rest, each with a target of its own name."""

    # Static, because loading dozens of shared objects would dominate a short run.
    _declare(
        name = "mme_absl",
        apt_package = "libabsl-dev",
        archive_family = "absl_base",
        header = "absl/status/statusor.h",
        linkopts = ["-pthread"],
    )
    _declare(
        name = "mme_gmp",
        apt_package = "libgmp-dev",
        header = "gmp.h",
        linkopts = ["-lgmp"],
    )
    _declare(
        name = "mme_boost",
        apt_package = "libboost-dev",
        header = "boost/multiprecision/gmp.hpp",
        deps = ["@mme_gmp"],
    )
    _declare(
        name = "mme_mpfr",
        apt_package = "libmpfr-dev",
        header = "mpfr.h",
        linkopts = ["-lmpfr"],
        deps = ["@mme_gmp"],
    )
    _declare(
        name = "mme_flint",
        apt_package = "libflint-dev",
        header = "flint/flint.h",
        linkopts = ["-lflint"],
        deps = ["@mme_mpfr"],
    )
    _declare(
        name = "mme_arb",
        apt_package = "libflint-arb-dev",
        header = "arb.h",
        linkopts = ["-lflint-arb"],
        deps = ["@mme_flint"],
    )
    _declare(
        name = "mme_ntl",
        apt_package = "libntl-dev",
        header = "NTL/ZZ.h",
        linkopts = ["-lntl", "-pthread"],
        deps = ["@mme_gmp"],
    )
    _declare(
        name = "mme_zlib",
        apt_package = "zlib1g-dev",
        header = "zlib.h",
        linkopts = ["-lz"],
    )
    _declare(
        name = "mme_cli11",
        apt_package = "libcli11-dev",
        header = "CLI/CLI.hpp",
    )
    _declare(
        name = "mme_mpi",
        apt_package = "libopenmpi-dev",
        header = "mpi/mpi.h",
        linkopts = ["-lmpi"],
    )
    _declare(
        name = "mme_gtest",
        apt_package = "libgmock-dev",
        header = "gmock/gmock.h",
        linkopts = ["-lgmock_main", "-lgmock", "-lgtest", "-pthread"],
    )
    _declare(
        name = "mme_benchmark",
        apt_package = "libbenchmark-dev",
        header = "benchmark/benchmark.h",
        linkopts = ["-lbenchmark", "-pthread"],
    )
