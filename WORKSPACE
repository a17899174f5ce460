workspace(name = "mme")

load("//bazel:setup.bzl", "mme_setup")

mme_setup()
