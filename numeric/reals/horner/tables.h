// Coefficients in the forms that the arithmetics of real `horner` take.

#ifndef MME_NUMERIC_REALS_HORNER_TABLES_H_
#define MME_NUMERIC_REALS_HORNER_TABLES_H_

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/pages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/horner/arithmetic.h"
#include "numeric/reals/inputs.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

// The coefficients, one polynomial after another.
template <typename Element>
struct HornerTable {
  std::vector<Element> coefficients;
  bool capped = false;  // As ToFloating has it.
};

// Builds each table on first use, and keeps it. Any number of threads may use
// one object at once.
template <size_t kParts>
class HornerTables {
 public:
  using Words = typename WordArithmetic<kParts>::Element;
  using Number = typename FloatingArithmetic<kParts>::Element;

  explicit HornerTables(RealSystem system) : system_(std::move(system)) {}

  // The accuracy of the table in floating point that serves `accuracy`.
  static int64_t LevelFor(int64_t accuracy) {
    return std::min<int64_t>(
        std::bit_ceil<uint64_t>(std::max<int64_t>(accuracy, 128)),
        accuracy > kMaxRealBits / 2 ? accuracy : kMaxRealBits);
  }

  // Whether that table is built, or for an accuracy of 0 the one in words.
  bool Has(int64_t accuracy) const {
    if (accuracy == 0) return memo_.Find<HornerTable<Words>>("0") != nullptr;
    return memo_.Find<HornerTable<Number>>(absl::StrCat(LevelFor(accuracy))) !=
           nullptr;
  }

  // The memory of that table, or of the one in words. A coefficient that is an
  // integer or an inline dyadic takes its own bits, whatever the level.
  double Bytes(int64_t level) const {
    constexpr double kLimbsBytes = 32;  // The least that an allocation takes.
    constexpr double kBytesWorthAScan = 1 << 20;
    const auto terms = static_cast<double>(system_.shape().terms());
    if (level == 0) return terms * sizeof(Words);
    const double fixed = terms * (sizeof(Number) + kParts * kLimbsBytes);
    const double each = static_cast<double>(level) / 8;
    const double most = terms * kParts * each;
    if (most < std::max(fixed, kBytesWorthAScan)) return fixed + most;
    const auto lengths = *memo_.Get<Lengths>("", [&] { return Measure(); });
    return fixed + std::min(most, lengths->bits / 8 + lengths->endless * each);
  }

  // As multiples of 2^unit, which must be the same in every call.
  absl::StatusOr<std::shared_ptr<const HornerTable<Words>>> InWords(
      int64_t unit, const base_internal::Context& context) const {
    Integer scratch;
    return TableOf<Words>(
        0, context,
        [&](const RealArray& array, size_t term, Words& entry, bool&) {
          for (size_t part = 0; part < kParts; ++part) {
            MME_RETURN_IF_ERROR(
                ToWide(array.at(term, part), -unit, entry[part], scratch));
          }
          return absl::OkStatus();
        });
  }

  // Each within 2^(b - accuracy), where b is its CoarseLog2Bound.
  absl::StatusOr<std::shared_ptr<const HornerTable<Number>>> InFloating(
      int64_t accuracy, const base_internal::Context& context) const {
    Number scratch;
    return TableOf<Number>(
        accuracy, context,
        [&](const RealArray& array, size_t term, Number& entry, bool& capped) {
          const absl::Status status =
              ToFloating(array, term, array.CoarseLog2Bound(term), accuracy,
                         scratch, capped);
          entry = scratch;  // The copy takes no more memory than it needs.
          return status;
        });
  }

 private:
  // Of the coefficients' parts: the bits of the long integers, and how many are
  // not known to end in binary.
  struct Lengths {
    double bits = 0;
    double endless = 0;
  };

  Lengths Measure() const {
    Lengths lengths;
    for (size_t j = 0; j < system_.size(); ++j) {
      const RealArray array = system_.coefficients(j);
      for (size_t i = 0; i < array.size() * kParts; ++i) {
        const Real& x = array.at(i / kParts, i % kParts);
        const std::optional<Real::Compact> compact = x.compact();
        if (compact.has_value() && compact->radix == 2) continue;
        if (x.is_integer()) {
          lengths.bits += x.Log2Bound();
        } else {
          ++lengths.endless;
        }
      }
    }
    return lengths;
  }

  // The table whose entries read(array, term, entry, capped) sets.
  template <typename Element, typename Read>
  absl::StatusOr<std::shared_ptr<const HornerTable<Element>>> TableOf(
      int64_t level, const base_internal::Context& context, Read read) const {
    const auto build = [&]() -> absl::StatusOr<HornerTable<Element>> {
      const size_t terms = system_.shape().terms();
      MME_RETURN_IF_ERROR(
          context.CheckMemory(Bytes(level), "the coefficients"));
      HornerTable<Element> table{
          .coefficients = base_internal::LargeVector<Element>(terms)};
      Element* entry = table.coefficients.data();
      int64_t bits_since_poll = 0;
      for (size_t j = 0; j < system_.size(); ++j) {
        const RealArray array = system_.coefficients(j);
        for (size_t term = 0; term < array.size(); ++term) {
          bits_since_poll += level + 1024;  // Short ones take time too.
          if (bits_since_poll >= kBitsBetweenPolls) {
            bits_since_poll = 0;
            MME_RETURN_IF_ERROR(context.Poll());
          }
          MME_RETURN_IF_ERROR(read(array, term, *entry++, table.capped));
        }
      }
      return table;
    };
    return memo_.Get<HornerTable<Element>>(absl::StrCat(level), build);
  }

  RealSystem system_;
  base_internal::Memo memo_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_HORNER_TABLES_H_
