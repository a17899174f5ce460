"""The C++ rules of mme: cc_* with the project's flags on each target.

The flags are here, not in .bazelrc, so that a dependent workspace gets the same
language standard and the same fast kernels whatever its own settings.
"""

load("@mme_rules//:defs.bzl", "cc_binary", "cc_library", "cc_test", "sh_test")
load(":precompiled_header.bzl", "precompiled_header")

_COMMON_COPTS = ["-std=c++20", "-Wall", "-Wextra", "-Wshadow"]

_OPTIMIZED_COPTS = ["-O2"]

# Test code compiles several times faster unoptimized. Fortification needs the optimizer.
_TEST_COPTS = ["-O0", "-U_FORTIFY_SOURCE"]

# Contraction would fuse a*b+c on some paths only, and change their rounding.
_KERNEL_COPTS = ["-O3", "-ffp-contract=off"]

_AVX2_COPTS = ["-mavx2", "-mfma", "-mbmi2", "-mpclmul"]

_AVX512_COPTS = _AVX2_COPTS + [
    "-mavx512f",
    "-mavx512dq",
    "-mavx512bw",
    "-mavx512vl",
    "-mavx512ifma",
    "-mavx512vbmi",
    "-mavx512vbmi2",
    "-mvpclmulqdq",
]

def _copts(extra):
    # A dependent's newer compiler may warn about more; that must not stop its build.
    is_own_workspace = native.repository_name() == "@"
    return _COMMON_COPTS + (["-Werror"] if is_own_workspace else []) + extra

def _on_x86_64(values):
    return select({str(Label("//bazel:x86_64")): values, "//conditions:default": []})

def _if_precompiling(values):
    return select({str(Label("//bazel:precompile")): values, "//conditions:default": []})

def _compiled_with(header, copts, deps):
    """Returns copts and deps, with that header of //bazel if precompiling is on."""
    return {
        "copts": _copts(copts) + _if_precompiling(["-include", "bazel/%s.h" % header]),
        "deps": deps + _if_precompiling([str(Label("//bazel:" + header))]),
    }

def mme_precompiled_headers(name, headers, test_headers):
    """Declares <name>_optimized and <name>_test, which the macros below include."""
    common = {"tags": ["manual"], "visibility": ["//:__subpackages__"]}
    precompiled_header(name = name + "_optimized", headers = headers, copts = _copts(_OPTIMIZED_COPTS), **common)
    precompiled_header(name = name + "_test", headers = headers + test_headers, copts = _copts(_TEST_COPTS), **common)

def mme_library(name, copts = [], deps = [], **kwargs):
    """A cc_library that is optimized in every build mode."""
    kwargs.update(_compiled_with("system_optimized", _OPTIMIZED_COPTS + copts, deps))
    cc_library(name = name, linkstatic = True, **kwargs)

def mme_binary(name, copts = [], deps = [], **kwargs):
    """A cc_binary that is optimized in every build mode."""
    kwargs.update(_compiled_with("system_optimized", _OPTIMIZED_COPTS + copts, deps))
    cc_binary(name = name, **kwargs)

def mme_test(name, copts = [], deps = [], size = "small", **kwargs):
    """A cc_test with GoogleTest, GoogleMock and their main."""
    kwargs.update(_compiled_with("system_test", _TEST_COPTS + copts, deps + ["@mme_gtest"]))
    cc_test(name = name, size = size, linkstatic = True, **kwargs)

def _symbols_test(library, path):
    # A cc_library's archive reaches a test's runfiles only through a filegroup.
    archive = library + "_archive"
    native.filegroup(name = archive, testonly = True, srcs = [library])
    sh_test(
        name = library + "_symbols_test",
        size = "small",
        srcs = [Label("//bazel:check_simd_symbols.sh")],
        args = [path, "$(rootpaths %s)" % archive],
        data = [archive],
        tags = ["no-sanitizer"],
        target_compatible_with = ["@platforms//cpu:x86_64"],
    )

def mme_simd_library(name, srcs, hdrs = [], deps = [], copts = [], visibility = None, **kwargs):
    """A library whose sources are compiled once for each vector path.

    Each compilation defines one of MME_SIMD_AVX512, MME_SIMD_AVX2 and
    MME_SIMD_PORTABLE. Off x86-64 there is only the portable one. The tests
    <name>_<path>_symbols_test check that no AVX code can leak into another path.

    Args:
      name: The target that bundles the paths.
      srcs: The *_kernels.cc files and their private headers.
      hdrs: As in cc_library.
      deps: As in cc_library.
      copts: Added on every path.
      visibility: Of the bundle; the paths are private.
      **kwargs: Passed to every cc_library.
    """
    for path, flags in [("avx512", _AVX512_COPTS), ("avx2", _AVX2_COPTS), ("portable", [])]:
        cc_library(
            name = "%s_%s" % (name, path),
            srcs = srcs if path == "portable" else _on_x86_64(srcs),
            hdrs = hdrs,
            copts = _copts(_KERNEL_COPTS + flags + ["-DMME_SIMD_" + path.upper()] + copts),
            linkstatic = True,
            visibility = ["//visibility:private"],
            deps = deps,
            **kwargs
        )
        if path != "portable":
            _symbols_test("%s_%s" % (name, path), path)
    cc_library(
        name = name,
        hdrs = hdrs,
        linkstatic = True,
        visibility = visibility,
        # Portable first: of two copies of an inline function, the linker keeps the first.
        deps = [name + "_portable", name + "_avx2", name + "_avx512"] + deps,
        **kwargs
    )
