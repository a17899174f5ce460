#include "numeric/doubles/double_program.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <mutex>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/complex.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/simd/buffer.h"
#include "base/simd/dispatch.h"
#include "base/simd_path.h"
#include "formula/internal/horner.h"
#include "formula/internal/program.h"
#include "numeric/doubles/chains.h"
#include "numeric/doubles/granularity.h"
#include "numeric/doubles/kernels.h"
#include "numeric/doubles/pair.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/program/real_circuit.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using formula_internal::ProgramSize;
using Numbers = DoubleProgram::Numbers;

constexpr auto kScheme = formula_internal::Scheme::kNested;

// The slots of a block fit the first-level cache, and the stack.
constexpr size_t kBlockBytes = 24 << 10;

// The exact coordinates that are turned into pairs at a time.
constexpr size_t kStagedNumbers = 512;

// For one vector of real pairs.
constexpr double kProductSeconds = 1.2e-9;  // Most are steps of chains.
constexpr double kScaledSeconds = 2.5e-9;
constexpr double kAddendSeconds = 0.1e-9;
constexpr double kMultiplySeconds = 3.5e-9;
constexpr double kInvertSeconds = 12e-9;
constexpr double kTransferSeconds = 3e-9;  // A load or an output.

double PointSeconds(const ProgramSize& size, size_t parts, Numbers numbers,
                    SimdPath path) {
  const double arithmetic =
      kProductSeconds * size.products + kScaledSeconds * size.scaled +
      kAddendSeconds * size.addends + kMultiplySeconds * size.multiplications +
      kInvertSeconds * size.inversions;
  const double transfers = kTransferSeconds * (size.loads + size.outputs);
  const double scale = (numbers == Numbers::kPlain ? 0.15 : 1) *
                       (path == SimdPath::kPortable ? 2 : 1);
  const auto n = static_cast<double>(parts);
  return (scale * n * n * arithmetic + n * transfers) /
         static_cast<double>(simd::LanesOf(path));
}

DoubleKernel KernelFor(Numbers numbers, size_t parts, SimdPath path) {
  const auto& kernels = simd::KernelsFor<DoubleKernels>(path);
  return (numbers == Numbers::kPlain ? kernels.plain
                                     : kernels.pairs)[parts - 1];
}

// As DoubleProgramView::constants has it.
void AppendConstant(const Complex<Pair>& c, size_t parts, Numbers numbers,
                    std::vector<double>& constants) {
  constants.push_back(c.real.high);
  if (parts == 2) constants.push_back(c.imag.high);
  if (numbers == Numbers::kPlain) return;
  constants.push_back(c.real.low);
  if (parts == 2) constants.push_back(c.imag.low);
  // A sum of the parts' sizes bounds the modulus, and is cheap.
  const double size =
      std::abs(c.real.high) + std::abs(c.imag.high) + 2 * kLeastSize;
  constants.insert(constants.end(), {size, kRoundingRadius * size});
}

}  // namespace

absl::StatusOr<DoubleProgram> DoubleProgram::Create(const RealCircuit& circuit,
                                                    Numbers numbers,
                                                    const Context& context) {
  MME_ASSIGN_OR_RETURN(const auto program,
                       circuit.compiler().GetProgram(kScheme, context));
  std::vector<Complex<Pair>> pairs;
  pairs.reserve(program->constants.size());
  bool has_lows = false;
  for (const formula_internal::ProgramConstant constant : program->constants) {
    if (pairs.size() % 256 == 0) MME_RETURN_IF_ERROR(context.Poll());
    const Complex<Real> value = circuit.ValueOf(constant);
    const Complex<Pair> c = {ToPair(value.real), ToPair(value.imag)};
    if (numbers == Numbers::kPlain &&
        (std::isnan(c.real.high) || std::isnan(c.imag.high))) {
      absl::Status fault = value.real.status();
      fault.Update(value.imag.status());
      fault.Update(absl::InvalidArgumentError("it cannot be approximated"));
      return RealCircuit::AtConstant(constant, fault);
    }
    has_lows |= c.real.low != 0 || c.imag.low != 0;
    pairs.push_back(c);
  }

  DoubleProgram result;
  result.numbers_ = numbers;
  result.parts_ = circuit.parts();
  result.program_ = FindChains(*program, circuit.graph().variables);
  for (const uint32_t index : result.program_.constants) {
    AppendConstant(pairs[index], result.parts_, numbers, result.constants_);
  }
  if (numbers == Numbers::kPairs) {
    result.granularities_ = FindGranularities(*program, pairs);
  }
  const ChainedProgram& chained = result.program_;
  result.view_ = {
      .program = {chained.instructions.data(), chained.instructions.size(),
                  chained.operands.data()},
      .chains = chained.chains.data(),
      .constants = result.constants_.data(),
      .has_low_constants = has_lows,
      .granularities = result.granularities_.data(),
      .slots = program->slots + 1,
      .variables = circuit.graph().variables,
      .outputs = circuit.outputs()};

  result.kernel_ = KernelFor(numbers, result.parts_, context.simd());
  result.lanes_ = simd::LanesOf(context.simd());
  const size_t group = result.kernel_.group_points;
  result.block_points_ =
      group * std::clamp<size_t>(kBlockBytes / (result.view_.slots * group *
                                                result.kernel_.slot_bytes),
                                 1, kMaxBlockVectors * result.lanes_ / group);
  result.point_seconds_ =
      PointSeconds(program->size, result.parts_, numbers, context.simd());
  result.grain_ =
      base_internal::GrainFor(result.point_seconds_, result.block_points_);
  return result;
}

absl::StatusOr<Cost> DoubleProgram::Estimate(const RealCircuit& circuit,
                                             size_t points,
                                             const Context& context) {
  // From a guess: compiling is not needed to tell the cost.
  MME_ASSIGN_OR_RETURN(auto estimate, circuit.compiler().EstimateProgram(
                                          kScheme, /*points=*/0, context));
  auto& [size, cost] = estimate;
  const size_t parts = circuit.parts();
  const DoubleKernel kernel = KernelFor(Numbers::kPairs, parts, context.simd());
  // A lone vector waits for its latencies as long as a group does.
  cost.seconds = static_cast<double>(std::max(points, kernel.group_points)) *
                 PointSeconds(size, parts, Numbers::kPairs, context.simd());
  const size_t running = std::min(context.threads() * kernel.group_points,
                                  points + simd::LanesOf(context.simd()));
  cost.bytes += size.bytes() + static_cast<double>(kernel.slot_bytes) *
                                   (2 * size.constants +
                                    static_cast<double>(running) * size.slots);
  return std::move(cost);
}

absl::Status DoubleProgram::Evaluate(absl::Span<const DoubleColumn> columns,
                                     size_t count, const Context& context,
                                     double* values,
                                     std::vector<size_t>& open) const {
  const auto run = [&](size_t begin, size_t end, std::vector<size_t>& found) {
    Run({columns.data(), 0, begin, end - begin,
         values + begin * view_.outputs * parts_, nullptr},
        found);
  };
  return ForEachChunk(count, grain_, context, run, open);
}

absl::Status DoubleProgram::Evaluate(const RealPoints& points,
                                     const Context& context, double* values,
                                     std::vector<size_t>& open) const {
  const RealArray& stored = points.stored();
  const bool is_grid = points.kind() == PointKind::kGrid;
  std::vector<Pair> axes(is_grid ? stored.size() * parts_ : 0);
  for (size_t k = 0; k < axes.size(); ++k) {
    if (k % 256 == 0) MME_RETURN_IF_ERROR(context.Poll());
    axes[k] = ToPair(stored.at(k / parts_, k % parts_));
  }
  const size_t width = view_.variables * parts_;
  const size_t group = kernel_.group_points;
  const size_t piece = std::min(
      points.size(), group * (1 + kStagedNumbers / (group * width + 1)));
  const auto run = [&](size_t begin, size_t end, std::vector<size_t>& found) {
    // Rows of high parts, then the same of low parts.
    std::vector<double> rows(2 * piece * width);
    std::vector<DoubleColumn> columns(view_.variables);
    for (size_t v = 0; v < columns.size(); ++v) {
      columns[v] = {&rows[v * parts_], static_cast<ptrdiff_t>(width)};
    }
    for (size_t first = begin; first < end; first += piece) {
      const size_t count = std::min(piece, end - first);
      bool has_lows = false;
      double* next = rows.data();
      for (size_t point = first; point < first + count; ++point) {
        for (size_t v = 0; v < columns.size(); ++v) {
          const size_t index = points.IndexOf(point, v);
          for (size_t part = 0; part < parts_; ++part, ++next) {
            const Pair x = is_grid ? axes[index * parts_ + part]
                                   : ToPair(stored.at(index, part));
            next[0] = x.high;
            next[piece * width] = x.low;
            has_lows |= x.low != 0;
          }
        }
      }
      const size_t known = found.size();
      Run({columns.data(), has_lows ? piece * width : 0, 0, count,
           values + first * view_.outputs * parts_, nullptr},
          found);
      for (size_t k = known; k < found.size(); ++k) found[k] += first;
    }
  };
  const double seconds =
      point_seconds_ + kToPairSeconds * static_cast<double>(width);
  return ForEachChunk(points.size(), base_internal::GrainFor(seconds, group),
                      context, run, open);
}

absl::Status DoubleProgram::ForEachChunk(
    size_t count, size_t grain, const Context& context,
    absl::FunctionRef<void(size_t, size_t, std::vector<size_t>&)> run,
    std::vector<size_t>& open) {
  const Options& options = context.options();
  if (count <= grain && !options.progress && !options.cancelled) {
    run(0, count, open);
    return absl::OkStatus();
  }
  std::mutex mutex;
  MME_RETURN_IF_ERROR(
      context.ParallelFor(count, grain, [&](size_t begin, size_t end) {
        std::vector<size_t> found;
        run(begin, end, found);
        const std::lock_guard<std::mutex> lock(mutex);
        open.insert(open.end(), found.begin(), found.end());
        return absl::OkStatus();
      }));
  std::ranges::sort(open);
  return absl::OkStatus();
}

void DoubleProgram::Run(DoubleBlock points, std::vector<size_t>& open) const {
  alignas(64) std::byte stack[kBlockBytes];
  const size_t most =
      std::min(block_points_, (points.count + lanes_ - 1) & -lanes_);
  const size_t bytes = most * view_.slots * kernel_.slot_bytes;
  simd::Buffer heap;
  if (bytes > sizeof stack) heap = simd::Buffer(bytes / sizeof(uint64_t));
  DoubleBlock block = points;
  block.scratch =
      bytes > sizeof stack ? static_cast<void*>(heap.data()) : stack;
  for (size_t left = points.count; left > 0; left -= block.count) {
    block.count = std::min(left, block_points_);
    if (left < block_points_ && left > kernel_.group_points) {
      block.count -= left % kernel_.group_points;
    }
    if (kernel_.run(view_, block)) FindOpen(block, open);
    block.first += block.count;
    block.values += block.count * view_.outputs * parts_;
  }
}

void DoubleProgram::FindOpen(const DoubleBlock& block,
                             std::vector<size_t>& open) const {
  const size_t width = view_.outputs * parts_;
  for (size_t i = 0; i < block.count; ++i) {
    const absl::Span<double> values(block.values + i * width, width);
    const size_t point = block.first + i;
    if (!IsFinitePoint({block.columns, view_.variables}, parts_, point)) {
      std::ranges::fill(values, std::numeric_limits<double>::quiet_NaN());
    }
    if (numbers_ == Numbers::kPairs &&
        std::ranges::any_of(values, [](double x) { return std::isnan(x); })) {
      open.push_back(point);
    }
  }
}

bool IsFinitePoint(absl::Span<const DoubleColumn> columns, size_t parts,
                   size_t point) {
  return std::ranges::all_of(columns, [&](const DoubleColumn& column) {
    const double* x =
        column.data + static_cast<ptrdiff_t>(point) * column.stride;
    return std::isfinite(x[0]) && std::isfinite(x[parts - 1]);
  });
}

}  // namespace mme::numeric_internal
