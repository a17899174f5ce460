// Input in the forms that the arithmetics of real `horner` take.

#ifndef MME_NUMERIC_REALS_HORNER_TABLES_H_
#define MME_NUMERIC_REALS_HORNER_TABLES_H_

#include <gmp.h>

#include <algorithm>
#include <array>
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
#include "numeric/fixed/convert.h"
#include "numeric/fixed/inputs.h"
#include "numeric/reals/horner_arithmetic.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

// Word by word: GCC would write the halves to the stack and copy them as one
// vector, and that load stalls.
inline void SetWide(uint64_t low, uint64_t high, bool negative, __int128& out) {
  const uint64_t sign = -uint64_t{negative};
  out = std::bit_cast<__int128>(std::array<uint64_t, 2>{
      (low ^ sign) - sign, (high ^ sign) + (negative & (low == 0))});
}

// Sets `out` to x * 2^shift, which is below 2^127, with an error below 1.
[[gnu::always_inline]] inline absl::Status ToWide(const Real& x, int64_t shift,
                                                  __int128& out,
                                                  Integer& scratch) {
  const std::optional<Real::Compact> compact = x.compact();
  if (!compact.has_value() || compact->radix != 2) {
    MME_RETURN_IF_ERROR(x.Approximate(shift, scratch));
    SetWide(mpz_getlimbn(Gmp(scratch), 0), mpz_getlimbn(Gmp(scratch), 1),
            scratch.sign() < 0, out);
    return absl::OkStatus();
  }
  const int64_t up = std::clamp<int64_t>(shift + compact->exponent, -64, 127);
  const unsigned __int128 magnitude = compact->magnitude;
  const unsigned __int128 wide = up >= 0 ? magnitude << up : magnitude >> -up;
  SetWide(static_cast<uint64_t>(wide), static_cast<uint64_t>(wide >> 64),
          compact->negative, out);
  return absl::OkStatus();
}

// Two words with no table, which a single point would not repay. It reads each
// coefficient as InWords does, while the product before it is under way.
template <size_t kParts>
struct ConvertingArithmetic : WordArithmetic<kParts> {
  using typename WordArithmetic<kParts>::Element;

  [[gnu::always_inline]] void AddCoefficient(Element& sum, size_t term) {
    if (term % kTermsBetweenPolls == 0) status.Update(context.Poll());
    for (size_t part = 0; part < kParts && status.ok(); ++part) {
      __int128 wide = 0;
      const absl::Status read =
          ToWide(array.at(term, part), -unit, wide, scratch);
      if (!read.ok()) status = read;
      sum[part] += wide;
    }
  }

  static constexpr size_t kTermsBetweenPolls = 4096;

  RealArray array;
  int64_t unit;
  const base_internal::Context& context;
  Integer scratch = {};
  absl::Status status = {};  // Once it is a failure, the sums mean nothing.
};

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
  // The table whose entries read(array, term, entry, capped) sets.
  template <typename Element, typename Read>
  absl::StatusOr<std::shared_ptr<const HornerTable<Element>>> TableOf(
      int64_t level, const base_internal::Context& context, Read read) const {
    const auto build = [&]() -> absl::StatusOr<HornerTable<Element>> {
      const size_t terms = system_.shape().terms();
      MME_RETURN_IF_ERROR(context.CheckMemory(
          static_cast<double>(terms) *
              (sizeof(Element) + kParts * static_cast<double>(level) / 8),
          "the coefficients"));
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
