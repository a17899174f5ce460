#include "interp/internal/alphabet.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "base/internal/context.h"
#include "base/number.h"
#include "interp/internal/digits.h"
#include "ratrecon/reconstruct.h"

namespace mme::interp_internal {

Alphabet Alphabet::Bounded(const Rational& size,
                           const Integer& max_denominator) {
  // The closest members are 1/H and 1/(H - 1), or two integers.
  const Integer inverse_gap =
      std::max<Integer>(max_denominator * (max_denominator - 1), 1);
  Alphabet alphabet;
  alphabet.size_ = size;
  alphabet.max_denominator_ = max_denominator;
  alphabet.radix_ = RadixFor(size, Rational(Integer(1), inverse_gap));
  return alphabet;
}

Alphabet Alphabet::Listed(std::vector<Rational> members) {
  members.emplace_back(0);
  std::sort(members.begin(), members.end());
  members.erase(std::unique(members.begin(), members.end()), members.end());
  Alphabet alphabet;
  for (const Rational& member : members) {
    alphabet.max_denominator_ =
        std::max<Integer>(alphabet.max_denominator_, denominator(member));
  }
  alphabet.size_ = std::max<Rational>(-members.front(), members.back());
  Rational gap = members.size() > 1 ? alphabet.size_ : Rational(1);
  for (size_t i = 1; i < members.size(); ++i) {
    gap = std::min<Rational>(gap, members[i] - members[i - 1]);
  }
  alphabet.radix_ = RadixFor(alphabet.size_, gap);
  alphabet.members_ = std::move(members);
  return alphabet;
}

std::optional<Rational> Alphabet::MemberIn(const Window& window) const {
  if (!members_.empty()) {
    const auto next = std::upper_bound(members_.begin(), members_.end(),
                                       Rational(window.low, window.scale));
    if (next == members_.end() || *next * window.scale >= window.high) {
      return std::nullopt;
    }
    return *next;
  }
  // A window holds one member at most, which is then its simplest fraction.
  std::optional<Rational> found =
      max_denominator_ == 1
          ? MultipleIn(window, max_denominator_)
          : *SimplestBetween(window.low, window.high, window.scale);
  if (!found || denominator(*found) > max_denominator_ || abs(*found) > size_) {
    return std::nullopt;
  }
  return found;
}

Attempt<Digits> Alphabet::Read(const Rational& value,
                               const base_internal::Context& context,
                               uint64_t peeled_digits) const {
  return ReadDigits(
      value, radix_,
      [this](uint64_t, const Window& window) { return MemberIn(window); },
      context, peeled_digits);
}

}  // namespace mme::interp_internal
