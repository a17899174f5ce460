// Runs the program kernel over a finite ring: the part that is the same for
// every type of element.

#ifndef MME_FFMME_PROGRAM_LANE_PROGRAM_H_
#define MME_FFMME_PROGRAM_LANE_PROGRAM_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/plan.h"
#include "base/simd/buffer.h"
#include "base/simd_path.h"
#include "ffmme/rings/lanes/lane_ring.h"
#include "formula/internal/program.h"
#include "formula/internal/program_view.h"

namespace mme::ffmme_internal {

// What the size of a block and the time depend on. Elements have at most
// kMaxElementWords words.
struct LaneWork {
  LaneFormat format;
  formula_internal::ProgramSize size;
  size_t variables;
  double codec_seconds;    // See codecs.h.
  double inverse_seconds;  // In plain code.
};

// Its set-up is that of a LaneProgram, for a program that is compiled already.
Cost EstimateLanes(const LaneWork& work, size_t points,
                   const base_internal::Context& context);

// A program with its constants, packed for one ring and one vector path.
class LaneProgram {
 public:
  // Sets the words of a constant, or of its negative: (index, negative, words).
  using WriteConstant = absl::FunctionRef<void(size_t, bool, uint64_t*)>;

  // Any number of threads call these at once.
  struct Elements {
    // Sets word w of variable v at point begin + i, for the points in [begin,
    // end), as words[(v * format.words() + w) * stride + i].
    absl::FunctionRef<void(size_t begin, size_t end, uint64_t* words,
                           size_t stride)>
        write;
    // Takes the words of their values.
    absl::FunctionRef<void(size_t begin, size_t end, const uint64_t* words)>
        read;
    // As Divider::Invert.
    absl::FunctionRef<bool(uint64_t* words)> invert;
  };

  LaneProgram(const LaneWork& work, LaneRing ring, SimdPath path,
              std::shared_ptr<const formula_internal::Program> program,
              WriteConstant write);

  // `missing` is as in ValuesOrPoles.
  absl::Status Evaluate(size_t points, const Elements& elements,
                        absl::Span<uint8_t> missing,
                        const base_internal::Context& context) const;

 private:
  void PackConstants(WriteConstant write);
  void CutIntoParts();

  // Runs the points in [begin, end), in blocks of at most so many groups.
  absl::Status RunBlocks(size_t begin, size_t end, size_t groups,
                         const Elements& elements, absl::Span<uint8_t> missing,
                         const base_internal::Context& context) const;

  LaneWork work_;
  LaneRing ring_;
  SimdPath path_;
  std::shared_ptr<const formula_internal::Program> program_;
  simd::Buffer constants_;
  // Cancellation is polled between them.
  std::vector<formula_internal::ProgramView> parts_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PROGRAM_LANE_PROGRAM_H_
