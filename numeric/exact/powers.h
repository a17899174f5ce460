// Powers of exact numbers.

#ifndef MME_NUMERIC_EXACT_POWERS_H_
#define MME_NUMERIC_EXACT_POWERS_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "absl/status/status.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "numeric/exact/numbers.h"

namespace mme::numeric_internal {

// Multiplies by powers of one Gaussian integer, and keeps those that it made.
// A large power of two in the base is applied as a shift.
class PowerCache {
 public:
  // Set the base here, then call Reset.
  GaussianInteger& base() { return base_; }
  void Reset();

  // About log2 of the base's modulus.
  double bits() const { return bits_; }

  // The product must fit kMaxNumberBits.
  void Multiply(GaussianInteger& value, uint64_t exponent);

  // The words of the powers that are kept, and how to free them.
  size_t words() const { return words_; }
  void Release();

 private:
  static constexpr uint64_t kTabled = 64;

  const GaussianInteger& Power(uint64_t exponent);
  void SetProduct(GaussianInteger& product, const GaussianInteger& a,
                  const GaussianInteger& b);

  GaussianInteger base_;  // Without 2^shift_.
  uint64_t shift_ = 0;
  double bits_ = 0;
  std::vector<GaussianInteger> table_;
  uint64_t tabled_ = 0;  // Bit e is set if table_[e] is the power.
  std::map<uint64_t, GaussianInteger> others_;
  size_t words_ = 0;
  GaussianInteger scratch_;
};

// Fails unless base[0]^first, ..., base[0]^(first + count - 1) fit the budget.
absl::Status CheckPowersFit(const Numbers& base, uint64_t first, size_t count,
                            const base_internal::Context& context);

// Fills `powers` with them.
absl::Status FillPowers(const Numbers& base, uint64_t first,
                        const base_internal::Context& context, Results powers);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_POWERS_H_
