#include "ffmme/tree/forest.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/simd/pages.h"
#include "ffmme/poly/cost.h"
#include "ffmme/poly/series.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {
namespace {

// Spreading or summing a word of a bundle.
constexpr double kBundleWordSeconds = 1e-9;
// Spectra up to these bytes are kept.
constexpr double kKeptSpectraBytes = 16 << 20;

// The shape of the bundles that hold a forest's nodes of `size` points.
BundleShape NodeShape(BundleShape forest, size_t size) {
  const size_t tile = std::min(kTreeTileWords, forest.words());
  return {size, std::max(forest.width, tile / size)};
}

// Copies `rows` runs of `run` words, a power of two, between two strides.
void CopyRuns(const uint64_t* from, size_t from_stride, size_t rows, size_t run,
              uint64_t* to, size_t to_stride) {
  const auto in_pieces_of = [&]<size_t kPiece>() {
    for (size_t row = 0; row < rows; ++row) {
      for (size_t i = 0; i < run; i += kPiece) {
        std::memcpy(to + row * to_stride + i, from + row * from_stride + i,
                    kPiece * sizeof(uint64_t));
      }
    }
  };
  if (run >= 8) return in_pieces_of.operator()<8>();
  if (run >= 2) return in_pieces_of.operator()<2>();
  in_pieces_of.operator()<1>();
}

}  // namespace

BundleShape ForestShape(size_t size, size_t count) {
  const size_t words =
      std::clamp(std::bit_ceil(count), kMinTransformWords, kTreeTileWords);
  return {size, std::max<size_t>(1, words / size)};
}

int Forest::levels() const { return std::countr_zero(shape_.size); }

Forest::Nodes Forest::NodesAt(int level, size_t offset) const {
  const BundleShape shape = NodeShape(shape_, size_t{1} << level);
  return {level, offset, shape, shape.width > shape_.width};
}

Residues Forest::Tails(int level, size_t offset, size_t words) const {
  return {tails_.data() + level * shape_.words() + offset, words};
}

absl::Status Forest::Walk(
    TransformWorker& worker, Way way,
    absl::FunctionRef<void(const Nodes&, TransformWorker&)> step) const {
  // Runs the levels from `low` to `high` on each span of that many words.
  const auto run = [&](int low, int high, size_t span) {
    const auto task = [&](size_t index, TransformWorker& thread) {
      const size_t end = std::min(given_, (index + 1) * span);
      for (int i = 0; i <= high - low; ++i) {
        Nodes nodes =
            NodesAt(way == Way::kUp ? low + i : high - i, index * span);
        for (; nodes.offset < end; nodes.offset += nodes.shape.words()) {
          step(nodes, thread);
        }
      }
      return absl::OkStatus();
    };
    return worker.ForEach({.count = (given_ + span - 1) / span,
                           .divisible = span >= kSpreadTransformWords},
                          task);
  };
  const size_t subtree =
      std::clamp(kSubtreeWords, shape_.width, shape_.words());
  const int cut = std::countr_zero(subtree / shape_.width);
  if (way == Way::kUp) MME_RETURN_IF_ERROR(run(1, cut, subtree));
  for (int i = 0; i < levels() - cut; ++i) {
    const int level = way == Way::kUp ? cut + 1 + i : levels() - i;
    MME_RETURN_IF_ERROR(run(level, level, shape_.width << level));
  }
  return way == Way::kUp ? absl::OkStatus() : run(1, cut, subtree);
}

size_t Forest::ChildIndex(const Nodes& nodes, size_t side) const {
  const size_t tile = NodeShape(shape_, 1).words();
  return 2 * (((nodes.level - 1) * shape_.words() + nodes.offset) / tile) +
         side;
}

const Spectrum& Forest::Child(const Nodes& nodes, size_t side,
                              TransformWorker& worker,
                              Spectrum& scratch) const {
  if (!spectra_.empty()) return spectra_[ChildIndex(nodes, side)];
  const size_t half = nodes.shape.words() / 2;
  worker.transformer().Forward(
      Tails(nodes.level - 1, nodes.offset + side * half, half), nodes.shape,
      scratch);
  return scratch;
}

void Forest::Join(const Nodes& nodes, TransformWorker& worker,
                  Spectrum& product, Residues children, uint64_t* parent) {
  const Transformer& transformer = worker.transformer();
  const auto [size, width] = nodes.shape;
  const MutableResidues sum = worker.workspace().Words(size * width);
  const size_t half = sum.size() / 2;
  std::fill_n(sum.begin(), width, 0);
  transformer.Inverse(product, 0, sum.subspan(width));
  transformer.Add(sum, children, sum.first(half));
  transformer.Add(sum, children.subspan(half), sum.first(half));
  if (nodes.merged) {
    CopyRuns(sum.data(), width, size, width / 2, parent, width / 2);
    CopyRuns(&sum[width / 2], width, size, width / 2, parent + half, width / 2);
  } else {
    std::ranges::copy(sum, parent);
  }
}

// (1 + z L) (1 + z R) = 1 + z (L + R + z L R).
absl::Status Forest::Build(TransformWorker& worker, Residues points,
                           BundleShape shape, bool keep_spectra) {
  shape_ = shape;
  given_ = points.size();
  const size_t words = shape.words();
  if (tails_.size() < (levels() + 1) * words) {
    tails_ = simd::LargeBuffer((levels() + 1) * words);
  }
  for (int level = 0; level <= levels(); ++level) {
    std::fill_n(tails_.data() + level * words + given_, words - given_, 0);
  }
  std::ranges::copy(points, tails_.data());
  worker.transformer().Negate({tails_.data(), given_});
  spectra_.resize(keep_spectra ? ChildIndex(NodesAt(levels() + 1, 0), 0) : 0);

  MME_RETURN_IF_ERROR(
      Walk(worker, Way::kUp, [&](const Nodes& nodes, TransformWorker& thread) {
        Workspace& space = thread.workspace();
        Spectrum& left =
            keep_spectra ? spectra_[ChildIndex(nodes, 0)] : space.a;
        Spectrum& right =
            keep_spectra ? spectra_[ChildIndex(nodes, 1)] : space.b;
        const Residues children =
            Tails(nodes.level - 1, nodes.offset, nodes.shape.words());
        const size_t half = children.size() / 2;
        thread.transformer().Forward(children.first(half), nodes.shape, left);
        thread.transformer().Forward(children.last(half), nodes.shape, right);
        thread.transformer().Multiply(left, right, space.a);
        Join(nodes, thread, space.a, children,
             tails_.data() + nodes.level * words + nodes.offset);
      }));
  divisor_.emplace(worker.transformer(), tail(), shape, worker.workspace());
  return worker.context().Poll();
}

// P / (1 + z L) + S / (1 + z R) has the numerator P + S + z (P R + S L).
absl::Status Forest::SumFractions(TransformWorker& worker,
                                  MutableResidues bundle) const {
  return Walk(worker, Way::kUp,
              [&](const Nodes& nodes, TransformWorker& thread) {
                const Transformer& transformer = thread.transformer();
                Workspace& space = thread.workspace();
                const MutableResidues children =
                    bundle.subspan(nodes.offset, nodes.shape.words());
                const size_t half = children.size() / 2;
                transformer.Forward(children.first(half), nodes.shape, space.a);
                transformer.Multiply(space.a, Child(nodes, 1, thread, space.c),
                                     space.a);
                transformer.Forward(children.last(half), nodes.shape, space.b);
                transformer.MultiplyAdd(
                    space.b, Child(nodes, 0, thread, space.c), space.a);
                Join(nodes, thread, space.a, children, children.data());
              });
}

// A node of n points holds the last n terms of the series rev(f) / Q, cut at
// the length of f. Those of one child are the upper half of that times the
// other child's 1 + z T, and a cyclic product of size n leaves them clean. At a
// leaf, the last term of rev(f) / (1 - x z) is f(x).
absl::Status Forest::Descend(TransformWorker& worker,
                             MutableResidues bundle) const {
  return Walk(
      worker, Way::kDown, [&](const Nodes& nodes, TransformWorker& thread) {
        const Transformer& transformer = thread.transformer();
        Workspace& space = thread.workspace();
        const auto [size, width] = nodes.shape;
        const MutableResidues node = bundle.subspan(nodes.offset, size * width);
        const size_t half = node.size() / 2;
        MutableResidues series = node;
        if (nodes.merged) {
          series = space.Words(node.size());
          CopyRuns(node.data(), width / 2, size, width / 2, series.data(),
                   width);
          CopyRuns(&node[half], width / 2, size, width / 2, &series[width / 2],
                   width);
        }
        transformer.Forward(series, nodes.shape, space.a);
        // Apart from the upper half of the series, which is still needed.
        const MutableResidues gain = space.Words(node.size()).first(half);
        for (size_t side = 0; side < 2; ++side) {
          transformer.Multiply(space.a, Child(nodes, 1 - side, thread, space.b),
                               space.b);
          transformer.Inverse(space.b, size / 2 - 1, gain);
          transformer.Add(gain, series.last(half),
                          node.subspan(side * half, half));
        }
      });
}

absl::Status Forest::Evaluate(TransformWorker& worker,
                              MutableResidues bundle) const {
  divisor_->Divide(worker.transformer(), bundle, bundle, worker.workspace());
  return Descend(worker, bundle);
}

absl::Status Forest::Evaluate(TransformWorker& worker, Residues f,
                              MutableResidues values) const {
  const Transformer& transformer = worker.transformer();
  const auto [size, width] = shape_;
  std::vector<uint64_t> block(shape_.words());
  std::ranges::fill(values, 0);
  for (size_t end = (f.size() + size - 1) / size * size; end > 0; end -= size) {
    for (size_t i = 0; i < size; ++i) {
      const uint64_t term = end - i <= f.size() ? f[end - i - 1] : 0;
      for (size_t j = 0; j < width; ++j) values[i * width + j] = term;
    }
    transformer.Add(block, values, absl::MakeSpan(block));
    divisor_->Divide(transformer, block, values, worker.workspace());
    if (end == size) break;
    divisor_->Carry(transformer, values, absl::MakeSpan(block),
                    worker.workspace());
    MME_RETURN_IF_ERROR(worker.context().Poll());
  }
  return Descend(worker, values);
}

ForestCost::ForestCost(const TransformCost& transforms, BundleShape shape,
                       size_t given, size_t alive) {
  double pass = 0;  // One transform of every node.
  for (size_t size = 2; size <= shape.size; size *= 2) {
    const BundleShape nodes = NodeShape(shape, size);
    const size_t bundles = ((given - 1) >> std::countr_zero(nodes.words())) + 1;
    pass += static_cast<double>(bundles) * transforms.Seconds(nodes);
  }
  const double levels = std::countr_zero(shape.size);
  const double bundle = static_cast<double>(shape.words()) * sizeof(uint64_t);
  const double spectrum = transforms.SpectrumBytes(shape);
  keep_spectra =
      static_cast<double>(alive) * 2 * levels * spectrum <= kKeptSpectraBytes;
  const double length = transforms.StepSeconds(shape, 1);
  build_seconds = 3 * pass + kDivisorLengths * length;
  sum_seconds = (keep_spectra ? 3 : 5) * pass;
  evaluate_seconds = sum_seconds + kDivideLengths * length;
  block_seconds = (kDivideLengths + kCarryLengths) * length +
                  static_cast<double>(shape.words()) * kBundleWordSeconds;
  bytes =
      (levels + 1) * bundle + (keep_spectra ? 2 * levels + 3 : 3) * spectrum;
  scratch_bytes = 5 * spectrum + 4 * bundle;
}

}  // namespace mme::ffmme_internal
