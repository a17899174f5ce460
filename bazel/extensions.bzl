"""What mme_setup declares, as a module extension for MODULE.bazel."""

load(":base_rules.bzl", "base_rules")
load(":system_libraries.bzl", "system_libraries")

def _system_impl(_ctx):
    base_rules(name = "mme_rules", from_modules = True)
    system_libraries()

system = module_extension(implementation = _system_impl)
