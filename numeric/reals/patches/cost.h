// What a scheme costs, and the search for the cheapest.

#ifndef MME_NUMERIC_REALS_PATCHES_COST_H_
#define MME_NUMERIC_REALS_PATCHES_COST_H_

#include <optional>
#include <vector>

#include "base/simd_path.h"
#include "numeric/reals/patches/scheme.h"

namespace mme::numeric_internal::patches {

// Reading a limb of a coefficient, and converting a number of a point or value.
inline constexpr double kPatchCoefficientLimbSeconds = 4e-9;
inline constexpr double kPatchNumberSeconds = 25e-9;
// What a polynomial's first call keeps at most, as there may be no second.
inline constexpr double kPatchFirstKeptBytes = 256 << 20;

// Where one coordinate of the points lies. Its angle counts as uniform.
struct Moduli {
  std::vector<double> sample = {};
  double least = 0;  // Points beyond the sample may lie anywhere from here on.
};

// The points that a scheme is to serve.
struct Demand {
  double points = 1;
  std::vector<Moduli> moduli = {};  // By variable.
  bool scaled = false;
};

// Times are for one thread.
struct SchemeCost {
  double build_seconds = 0;
  double value_seconds = 0;
  // The memory, without kept patches: what all threads of a build share, what
  // each of them takes, and what evaluation takes.
  double build_bytes = 0;
  double worker_bytes = 0;
  double value_bytes = 0;

  double seconds() const { return build_seconds + value_seconds; }
  double bytes() const { return build_bytes + worker_bytes + value_bytes; }
};

// With no patch kept yet. Takes time linear in the annuli and the sample.
SchemeCost CostOf(const Scheme& scheme, const Demand& demand, SimdPath path);

// The time for one point whose patch is at hand, in a full vector.
double PointSeconds(const Scheme& scheme, SimdPath path);

// The fastest scheme found that fits `budget` bytes, or else the leanest. With
// `must_patch` the first variable gets a cover unless its degree is below the
// least order. Takes some tens of microseconds for each variable of high
// degree.
std::optional<Scheme> ChooseScheme(const Job& job, const Demand& demand,
                                   bool must_patch, double budget,
                                   SimdPath path);

}  // namespace mme::numeric_internal::patches

#endif  // MME_NUMERIC_REALS_PATCHES_COST_H_
