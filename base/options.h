// How a call is run. No option changes an exact result or an error bound.
//
//   mme::Options options{.method = "bilinear", .threads = 4};

#ifndef MME_BASE_OPTIONS_H_
#define MME_BASE_OPTIONS_H_

#include <cstdint>
#include <functional>
#include <string>

#include "base/simd_path.h"

namespace mme {

struct Options {
  // A method's name, or "auto" for the planner's choice. A named method runs
  // or says why it cannot; it never hands over to another.
  std::string method = "auto";

  // The same, for the finite fields under a reduction.
  std::string field_method = "auto";

  // 0 means every core that the process may use. No result depends on it.
  // Fewer run under a tight limit on the address space.
  int threads = 0;

  // In bytes. 0 means most of what the process may still use.
  uint64_t max_memory = 0;

  // Caps the vector path, as the environment variable MME_SIMD does.
  SimdPath max_simd = SimdPath::kAvx512;

  // Told the finished share of the current stage, from 0 to 1. It runs on the
  // calling thread.
  std::function<void(double)> progress = nullptr;

  // Polled from any thread. Once it returns true, the call fails as cancelled.
  // Neither this nor `progress` may throw.
  std::function<bool()> cancelled = nullptr;

  // The levels of a recursive published method. 0 lets the method choose.
  int depth = 0;

  // Makes `ghhks` take its Kronecker step even where its paper would not.
  bool force_kronecker = false;
};

}  // namespace mme

#endif  // MME_BASE_OPTIONS_H_
