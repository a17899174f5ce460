// Random big integers, and their conversion to the peers' types.

#ifndef MME_BENCH_WORKLOADS_BIG_NUMBERS_H_
#define MME_BENCH_WORKLOADS_BIG_NUMBERS_H_

#include <NTL/ZZ.h>
#include <NTL/ZZ_limbs.h>
#include <flint/fmpz.h>
#include <gmp.h>

#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include "base/number.h"
#include "bench/harness/problem.h"
#include "bench/harness/typed_problem.h"

namespace mme::bench {

// Uniform in [0, 2^bits).
inline Integer RandomBits(int64_t bits, std::mt19937_64& random) {
  Integer n = 0;
  for (int64_t drawn = 0; drawn < bits; drawn += 64) n = (n << 64) + random();
  return n >> (-bits & 63);
}

// The same with a random sign.
inline Integer RandomSignedBits(int64_t bits, std::mt19937_64& random) {
  const Integer n = RandomBits(bits, random);
  return random() % 2 == 0 ? n : Integer(-n);
}

inline NTL::ZZ ToNtl(const Integer& n) {
  NTL::ZZ result;
  NTL::ZZ_limbs_set(result, mpz_limbs_read(Gmp(n)), mpz_size(Gmp(n)));
  return n < 0 ? -result : result;
}

// FLINT's integer, freed with its owner.
class Fmpz {
 public:
  Fmpz() = default;
  explicit Fmpz(const Integer& n) { fmpz_set_mpz(&value_, Gmp(n)); }
  Fmpz(const Fmpz& other) { fmpz_set(&value_, &other.value_); }
  Fmpz& operator=(const Fmpz&) = delete;
  ~Fmpz() { fmpz_clear(&value_); }

  fmpz* get() { return &value_; }
  const fmpz* get() const { return &value_; }

  Integer ToInteger() const {
    Integer n;
    fmpz_get_mpz(Gmp(n), &value_);
    return n;
  }

 private:
  fmpz value_ = 0;
};

// A call of FLINT that takes one point of integers, and gives an integer.
template <typename Domain>
class FmpzPeer : public Peer {
 public:
  FmpzPeer(const char* name, const Instance<Domain>& instance, size_t sample)
      : Peer(name, sample), instance_(instance), values_(sample) {
    for (const Integer& x : SampledCoordinates(instance, sample)) {
      coordinates_.emplace_back(x);
    }
    for (Fmpz& x : coordinates_) pointers_.push_back(x.get());
  }

  void Run() final {
    for (size_t i = 0; i < points(); ++i) {
      Evaluate(&pointers_[i * instance_.points.variables()], values_[i].get());
    }
  }

  bool Agrees(size_t point) const final {
    return values_[point].ToInteger() == instance_.values[point];
  }

 private:
  virtual void Evaluate(fmpz* const* point, fmpz* value) = 0;

  const Instance<Domain>& instance_;
  std::vector<Fmpz> coordinates_, values_;
  std::vector<fmpz*> pointers_;
};

}  // namespace mme::bench

#endif  // MME_BENCH_WORKLOADS_BIG_NUMBERS_H_
