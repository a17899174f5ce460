#include "base/support.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/pages.h"
#include "base/internal/status_macros.h"

namespace mme {
namespace {

using base_internal::LargeVector;
using base_internal::ReserveLarge;

constexpr uint64_t kSaturated = std::numeric_limits<uint64_t>::max();

uint64_t SaturatingAdd(uint64_t a, uint64_t b) {
  return a > kSaturated - b ? kSaturated : a + b;
}

// The number of monomials up to `degrees`, saturated.
uint64_t BoxSize(absl::Span<const uint64_t> degrees) {
  uint64_t size = 1;
  for (uint64_t degree : degrees) {
    if (__builtin_mul_overflow(size, degree + 1, &size)) return kSaturated;
  }
  return size;
}

bool ComesBefore(Monomial a, Monomial b) {
  return std::lexicographical_compare(
      a.begin(), a.end(), b.begin(), b.end(), [](Power x, Power y) {
        return x.variable != y.variable ? x.variable > y.variable
                                        : x.exponent < y.exponent;
      });
}

// The leading exponents side by side, as many as fit a word. A smaller key
// means an earlier monomial, so most comparisons of a sort need not fetch
// either.
class SortKeys {
 public:
  explicit SortKeys(absl::Span<const uint64_t> degrees) {
    int free_bits = 64;
    for (const uint64_t degree : degrees) {
      free_bits -= static_cast<int>(std::bit_width(degree | 1));
      if (free_bits < 0) break;
      shifts_.push_back(free_bits);
    }
  }

  uint64_t Of(Monomial monomial) const {
    uint64_t key = 0;
    for (const auto [variable, exponent] : monomial) {
      if (variable < shifts_.size()) key |= exponent << shifts_[variable];
    }
    return key;
  }

 private:
  std::vector<int> shifts_;
};

absl::Status CheckVariables(size_t variables) {
  if (variables <= kMaxVariables) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrCat(
      "there are ", variables, " variables; the limit is ", kMaxVariables));
}

}  // namespace

Support::Support(size_t variables)
    : Support(Data{.degrees = std::vector<uint64_t>(variables),
                   .starts = {0},
                   .powers = {}}) {}

absl::StatusOr<Support> Support::Dense(absl::Span<const uint64_t> lengths) {
  MME_RETURN_IF_ERROR(CheckVariables(lengths.size()));
  if (std::ranges::find(lengths, 0) != lengths.end()) {
    return Support(lengths.size());
  }
  Data data;
  for (uint64_t length : lengths) {
    data.degrees.push_back(length - 1);
    data.total_degree += length - 1;
  }
  data.terms = BoxSize(data.degrees);
  if (data.terms > kMaxExponent) {
    return absl::ResourceExhaustedError(
        "the dense shape has too many terms; the limit is 2^63");
  }
  return Support(std::move(data));
}

Monomial Support::MonomialOf(size_t term, std::vector<Power>& scratch) const {
  if (!is_dense()) return Stored(term);
  scratch.clear();
  for (size_t variable = variables(); term != 0;) {
    const uint64_t length = degrees()[--variable] + 1;
    if (term % length != 0) scratch.push_back({variable, term % length});
    term /= length;
  }
  std::ranges::reverse(scratch);
  return scratch;
}

void Support::Advance(std::vector<Power>& monomial) const {
  for (size_t variable = variables(); variable-- > 0;) {
    if (degrees()[variable] == 0) continue;
    if (monomial.empty() || monomial.back().variable != variable) {
      monomial.push_back({variable, 1});
      return;
    }
    if (monomial.back().exponent++ < degrees()[variable]) return;
    monomial.pop_back();
  }
}

bool operator==(const Support& a, const Support& b) {
  return a.data_ == b.data_ || (a.data_->degrees == b.data_->degrees &&
                                a.data_->starts == b.data_->starts &&
                                a.data_->powers == b.data_->powers);
}

void SupportBuilder::Reserve(size_t monomials, size_t powers) {
  ReserveLarge(starts_, monomials + 1);
  ReserveLarge(powers_, powers);
}

void SupportBuilder::Add(Monomial monomial) {
  const size_t start = powers_.size();
  for (const Power& power : monomial) {
    if (power.exponent != 0) powers_.push_back(power);
  }
  const auto added = absl::MakeSpan(powers_).subspan(start);
  if (!std::ranges::is_sorted(added, {}, &Power::variable)) {
    std::ranges::sort(added, {}, &Power::variable);
  }
  size_t end = start;
  for (const Power power : added) {
    if (end > start && powers_[end - 1].variable == power.variable) {
      powers_[end - 1].exponent =
          SaturatingAdd(powers_[end - 1].exponent, power.exponent);
    } else {
      powers_[end++] = power;
    }
  }
  powers_.resize(end);
  starts_.push_back(end);
}

void SupportBuilder::AddExponents(absl::Span<const uint64_t> exponents) {
  for (size_t variable = 0; variable < exponents.size(); ++variable) {
    if (exponents[variable] != 0) {
      powers_.push_back({variable, exponents[variable]});
    }
  }
  starts_.push_back(powers_.size());
  if (exponents.size() != variables_) {
    status_.Update(absl::InvalidArgumentError(
        absl::StrCat("term ", starts_.size() - 1, " has ", exponents.size(),
                     " exponents, but there are ", variables_, " variables")));
  }
}

absl::StatusOr<Support::Data> SupportBuilder::Measure() const {
  MME_RETURN_IF_ERROR(CheckVariables(variables_));
  Support::Data data;
  data.degrees.resize(variables_);
  for (size_t i = 0; i < size(); ++i) {
    uint64_t total = 0;
    for (const auto [variable, exponent] : Added(i)) {
      if (variable >= variables_) {
        return absl::InvalidArgumentError(
            absl::StrCat("term ", i + 1, " uses variable ", variable,
                         ", but there are only ", variables_, " variables"));
      }
      if (exponent > kMaxExponent) {
        return absl::ResourceExhaustedError(absl::StrCat(
            "term ", i + 1, " has an exponent above the limit of 2^63"));
      }
      data.degrees[variable] = std::max(data.degrees[variable], exponent);
      total = SaturatingAdd(total, exponent);
    }
    data.total_degree = std::max(data.total_degree, total);
  }
  return data;
}

bool SupportBuilder::FillBox(Support::Data& data,
                             std::vector<size_t>& term_of) const {
  const uint64_t box = BoxSize(data.degrees);
  if (box > size()) return false;
  std::vector<size_t> strides(variables_, 1);
  for (size_t v = variables_; v-- > 1;) {
    strides[v - 1] = strides[v] * (data.degrees[v] + 1);
  }
  std::vector<uint8_t> present(box);
  for (size_t i = 0; i < size(); ++i) {
    size_t term = 0;
    for (const auto [variable, exponent] : Added(i)) {
      term += exponent * strides[variable];
    }
    term_of[i] = term;
    present[term] = 1;
  }
  data.terms = box;
  return std::ranges::find(present, 0) == present.end();
}

bool SupportBuilder::KeepOrder(Support::Data& data,
                               std::vector<size_t>& term_of) {
  for (size_t i = 1; i < size(); ++i) {
    if (!ComesBefore(Added(i - 1), Added(i))) return false;
  }
  std::iota(term_of.begin(), term_of.end(), 0);
  data.terms = size();
  data.starts = std::move(starts_);
  data.powers = std::move(powers_);
  return true;
}

void SupportBuilder::Sort(Support::Data& data,
                          std::vector<size_t>& term_of) const {
  const SortKeys keys(data.degrees);
  auto keyed = LargeVector<std::pair<uint64_t, size_t>>(size());
  for (size_t i = 0; i < size(); ++i) keyed[i] = {keys.Of(Added(i)), i};
  std::ranges::sort(keyed, [&](const auto& a, const auto& b) {
    return a.first != b.first ? a.first < b.first
                              : ComesBefore(Added(a.second), Added(b.second));
  });
  ReserveLarge(data.starts, starts_.size());
  ReserveLarge(data.powers, powers_.size());
  data.starts.push_back(0);
  for (size_t i = 0; i < size(); ++i) {
    const Monomial monomial = Added(keyed[i].second);
    if (i == 0 || keyed[i].first != keyed[i - 1].first ||
        monomial != Added(keyed[i - 1].second)) {
      data.powers.insert(data.powers.end(), monomial.begin(), monomial.end());
      data.starts.push_back(data.powers.size());
    }
    term_of[keyed[i].second] = data.starts.size() - 2;
  }
  data.terms = data.starts.size() - 1;
}

absl::StatusOr<SupportBuilder::Result> SupportBuilder::Build() && {
  MME_RETURN_IF_ERROR(status_);
  MME_ASSIGN_OR_RETURN(Support::Data data, Measure());
  std::vector<size_t> term_of = LargeVector<size_t>(size());
  if (!FillBox(data, term_of) && !KeepOrder(data, term_of)) Sort(data, term_of);
  return Result{Support(std::move(data)), std::move(term_of)};
}

}  // namespace mme
