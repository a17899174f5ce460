"""Precompiled headers for GCC, which Bazel's own rules lack.

Most of the time to compile a file of mme goes to parsing Boost, Abseil and the
standard library. Where a file's flags do not match those of the precompiled form,
GCC reads the plain header instead, so a mismatch costs only time.
"""

load("@bazel_tools//tools/cpp:toolchain_utils.bzl", "find_cpp_toolchain")
load("@mme_rules//:defs.bzl", "cc")

def _precompiled_header_impl(ctx):
    header = ctx.actions.declare_file(ctx.label.name + ".h")
    compiled = ctx.actions.declare_file(ctx.label.name + ".h.gch")
    ctx.actions.write(header, "".join(["#include <%s>\n" % name for name in ctx.attr.headers]))

    toolchain = find_cpp_toolchain(ctx)
    action = {
        "action_name": "c++-compile",
        "feature_configuration": cc.common.configure_features(
            ctx = ctx,
            cc_toolchain = toolchain,
            requested_features = ctx.features,
            unsupported_features = ctx.disabled_features,
        ),
    }
    flags = cc.common.get_memory_inefficient_command_line(
        variables = cc.common.create_compile_variables(
            cc_toolchain = toolchain,
            feature_configuration = action["feature_configuration"],
            user_compile_flags = ctx.fragments.cpp.copts + ctx.fragments.cpp.cxxopts + ctx.attr.copts,
        ),
        **action
    )
    ctx.actions.run(
        executable = cc.common.get_tool_for_action(**action),
        arguments = flags + ["-x", "c++-header", header.path, "-o", compiled.path],
        inputs = depset([header], transitive = [toolchain.all_files]),
        outputs = [compiled],
        mnemonic = "CppPrecompile",
        use_default_shell_env = True,
    )
    files = depset([header, compiled])
    return [
        DefaultInfo(files = files),
        cc.Info(compilation_context = cc.common.create_compilation_context(headers = files)),
    ]

precompiled_header = rule(
    implementation = _precompiled_header_impl,
    doc = "Makes NAME.h and its precompiled form, for a target that compiles with -include.",
    attrs = {
        "copts": attr.string_list(doc = "Those of the targets that will use it."),
        "headers": attr.string_list(doc = "The system headers that it includes."),
        "_cc_toolchain": attr.label(default = "@bazel_tools//tools/cpp:current_cc_toolchain"),
    },
    fragments = ["cpp"],
    toolchains = ["@bazel_tools//tools/cpp:toolchain_type"],
)
