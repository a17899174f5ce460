#include "cli/job/point_flags.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "cli/command/command.h"
#include "cli/job/batch_source.h"
#include "cli/process/output.h"
#include "evaluator/internal/grid_part.h"
#include "formats/read.h"
#include "mme.h"

namespace mme::cli {
namespace {

using Number = Complex<Real>;
using BatchesOr = absl::StatusOr<std::unique_ptr<BatchSource>>;

constexpr uint64_t kMaxCount = std::numeric_limits<int64_t>::max();

// Points that are made when they are asked for.
class GeneratedSource final : public BatchSource {
 public:
  // From 1 to `most` points, from the index `first` on.
  using Make = std::function<absl::StatusOr<Points>(size_t first, size_t most)>;
  using Place = std::function<std::string(size_t index)>;

  GeneratedSource(size_t total, Make make, Place place)
      : total_(total), make_(std::move(make)), place_(std::move(place)) {}

  absl::StatusOr<Batch> Next(size_t most) override {
    if (done_ == total_) return Batch();
    Batch batch{.place = [place = place_, first = done_](size_t point) {
      return place(first + point);
    }};
    MME_ASSIGN_OR_RETURN(batch.points,
                         make_(done_, std::min(most, total_ - done_)));
    done_ += batch.size();
    return batch;
  }

  std::optional<uint64_t> total() const override { return total_; }

 private:
  size_t total_;
  Make make_;
  Place place_;
  size_t done_ = 0;
};

// A flag as a message shows it, with a long value cut short.
std::string FlagPlace(absl::string_view flag, absl::string_view value) {
  constexpr size_t kShown = 40;
  return absl::StrCat(flag, " ", value.substr(0, kShown),
                      value.size() > kShown ? "..." : "");
}

absl::StatusOr<std::vector<Number>> PointOfFlag(absl::string_view flag,
                                                const std::string& text,
                                                const Ring& ring) {
  auto point = ParsePoint(text, ring);
  if (!point.ok()) return AtPlace(FlagPlace(flag, text), point.status());
  Ring coded = ring;
  coded.coded = true;
  const auto same = [](const Number& a, const Number& b) {
    return IsZero(a.real - b.real);
  };
  if (ring.modulus == 2 &&
      !std::ranges::equal(*point, ParsePoint(text, coded).value_or(*point),
                          same)) {
    Note(absl::StrCat(FlagPlace(flag, text),
                      ": integers are reduced modulo 2; if they are bytes or "
                      "other bit patterns, pass --coded"));
  }
  return point;
}

BatchesOr ListBatches(const std::vector<std::string>& texts, const Ring& ring) {
  std::vector<Number> all;
  size_t variables = 0;
  for (const std::string& text : texts) {
    MME_ASSIGN_OR_RETURN(const auto point, PointOfFlag("--at", text, ring));
    if (&text == texts.data()) variables = point.size();
    if (point.size() != variables) {
      return absl::InvalidArgumentError(
          absl::StrCat(FlagPlace("--at", text), ": it has ", point.size(),
                       " coordinates, but the first point has ", variables));
    }
    all.insert(all.end(), point.begin(), point.end());
  }
  return std::make_unique<GeneratedSource>(
      texts.size(),
      [all, variables](size_t first, size_t count) {
        const Number* start = all.data() + first * variables;
        return MakePoints(*PointLayout::List(variables, count),
                          {start, start + count * variables});
      },
      [texts](size_t point) { return FlagPlace("--at", texts[point]); });
}

BatchesOr PowersBatches(const std::string& text, size_t total,
                        const Ring& ring) {
  MME_ASSIGN_OR_RETURN(const auto base, PointOfFlag("--powers-of", text, ring));
  return std::make_unique<GeneratedSource>(
      total,
      [base](size_t first, size_t count) {
        return MakePoints(*PointLayout::Powers(base.size(), count, first),
                          base);
      },
      [text](size_t k) {
        return absl::StrCat(FlagPlace("--powers-of", text), ", power ", k);
      });
}

// The values of one variable: those listed, or else from, from + step, ...
struct Axis {
  Number operator[](size_t k) const {
    if (!listed.empty()) return listed[k];
    return {from.real + step.real * k, from.imag + step.imag * k};
  }

  size_t size = 0;
  std::vector<Number> listed = {};
  Number from = {};
  Number step = {};
};

// A range is divided over the complex numbers, and only then taken modulo M.
// In an extension field it runs over the codes of the elements.
absl::StatusOr<Axis> RangeAxis(const std::vector<std::string>& parts,
                               const Ring& ring) {
  const absl::StatusOr<uint64_t> count = ParseCount(parts[2], 1, kMaxCount);
  MME_RETURN_IF_ERROR(AtPlace("COUNT", count.status()));
  const bool codes = !ring.extension.empty();
  const Ring ends = codes ? ring : Ring();
  MME_ASSIGN_OR_RETURN(const Number from, ParseConstant(parts[0], ends));
  MME_ASSIGN_OR_RETURN(const Number to, ParseConstant(parts[1], ends));
  Axis axis{.size = *count, .from = from};
  if (*count == 1) return axis;
  MME_ASSIGN_OR_RETURN(axis.step,
                       Divide(to - from, Number{.real = *count - 1}));
  if (codes && !axis.step.real.is_integer()) {
    return absl::InvalidArgumentError(
        "in an extension field a range counts through the elements, as "
        "0:t^2+t+1:8 does for P = 2, and this one has no whole step");
  }
  return axis;
}

absl::StatusOr<Axis> FileAxis(const std::string& path, const Opener& open,
                              const ReadOptions& options) {
  absl::StatusOr<std::unique_ptr<ByteSource>> source = open(path);
  if (!source.ok()) {
    return absl::InvalidArgumentError(absl::StrCat(
        source.status().message(), "; an axis is FROM:TO:COUNT or a file"));
  }
  MME_ASSIGN_OR_RETURN(PointReader reader,
                       OpenPoints(*std::move(source), options));
  Axis axis;
  for (;;) {
    MME_ASSIGN_OR_RETURN(const PointBatch batch, reader.Next(1 << 16));
    for (const std::string& note : batch.notes) Note(note);
    if (batch.size() == 0) return axis;
    std::visit(
        [&](const auto& points) {
          for (const auto& x : points.coordinates()) {
            axis.listed.push_back(Number{x});
          }
        },
        batch.points);
    axis.size += batch.size();
    if (axis.listed.size() != axis.size) {
      return absl::InvalidArgumentError(
          absl::StrCat(path, ": an axis needs one value on each line"));
    }
  }
}

BatchesOr GridBatches(std::vector<Axis> axes) {
  std::vector<size_t> lengths;
  for (const Axis& axis : axes) lengths.push_back(axis.size);
  MME_ASSIGN_OR_RETURN(const PointLayout whole, PointLayout::Grid(lengths));
  return std::make_unique<GeneratedSource>(
      whole.size(),
      [axes = std::move(axes), lengths](size_t first, size_t most) {
        std::vector<size_t> counts;
        std::vector<Number> values;
        for (const auto part :
             evaluator_internal::GridPart(lengths, first, most)) {
          for (size_t k = 0; k < part.count; ++k) {
            values.push_back(axes[counts.size()][part.first + k]);
          }
          counts.push_back(part.count);
        }
        return MakePoints(*PointLayout::Grid(counts), std::move(values));
      },
      [](size_t point) { return absl::StrCat("--grid, point ", point + 1); });
}

}  // namespace

std::vector<Flag> PointFlags::Flags() {
  return {{"--at", "POINT", "one point, such as 1/2,3; may be repeated",
           Append(at_), true},
          {"--grid", "X=VALUES",
           "an axis of a grid, as x=FROM:TO:COUNT or x=FILE; one\n"
           "for each variable, the last running fastest",
           [this](const std::string& text) { return AddAxis(text); }, true},
          {"--powers-of", "POINT",
           "for a,b: the points (a^k, b^k), k = 0 .. N-1", Store(powers_of_)},
          {"--count", "N", "the number of powers", StoreCount(count_, 0)}};
}

absl::Status PointFlags::AddAxis(const std::string& text) {
  const std::pair<std::string, std::string> sides =
      absl::StrSplit(text, absl::MaxSplits('=', 1));
  const std::string name(absl::StripAsciiWhitespace(sides.first));
  if (name.empty() || sides.second.empty()) {
    return UsageError(absl::StrCat(
        "'", text, "' is not an axis; write x=FROM:TO:COUNT or x=FILE"));
  }
  if (std::ranges::count(axes_, name, &AxisFlag::name) != 0) {
    return UsageError(absl::StrCat(name, " has two axes"));
  }
  axes_.push_back({name, sides.second});
  return absl::OkStatus();
}

absl::Status PointFlags::Check() const {
  if (!at_.empty() + !axes_.empty() + powers_of_.has_value() > 1) {
    return UsageError("give only one of --at, --grid and --powers-of");
  }
  if (powers_of_.has_value() != (count_ >= 0)) {
    return UsageError("--powers-of and --count go together");
  }
  return absl::OkStatus();
}

std::vector<std::string> PointFlags::Names() const {
  std::vector<std::string> names;
  for (const AxisFlag& axis : axes_) names.push_back(axis.name);
  return names;
}

absl::StatusOr<size_t> PointFlags::Columns() const {
  if (!axes_.empty()) return axes_.size();
  const std::string& text = powers_of_ ? *powers_of_ : at_[0];
  const absl::StatusOr<size_t> columns = CountCoordinates(text);
  if (columns.ok()) return columns;
  return AtPlace(FlagPlace(powers_of_ ? "--powers-of" : "--at", text),
                 columns.status());
}

BatchesOr PointFlags::Open(const ReadOptions& options,
                           const Opener& open) const {
  if (powers_of_) return PowersBatches(*powers_of_, count_, options.ring);
  if (!at_.empty()) return ListBatches(at_, options.ring);
  ReadOptions one_column = options;
  one_column.variables.clear();
  std::vector<Axis> axes;
  for (const auto& [name, values] : axes_) {
    const std::vector<std::string> parts = absl::StrSplit(values, ':');
    absl::StatusOr<Axis> axis = parts.size() == 3
                                    ? RangeAxis(parts, options.ring)
                                    : FileAxis(values, open, one_column);
    MME_RETURN_IF_ERROR(AtPlace(FlagPlace("--grid", name), axis.status()));
    axes.push_back(*std::move(axis));
  }
  return GridBatches(std::move(axes));
}

}  // namespace mme::cli
