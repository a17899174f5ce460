// Measured times against size, their fitted exponent, and their table.

#ifndef MME_BENCH_GROWTH_CURVE_H_
#define MME_BENCH_GROWTH_CURVE_H_

#include <optional>
#include <string>
#include <vector>

namespace mme::bench {

// Both numbers are positive.
struct Sample {
  double size;
  double seconds;
};

struct Curve {
  std::string name;
  std::vector<Sample> samples;  // By rising size.
};

// Returns the e of seconds = c * size^e that best fits the last three samples,
// by least squares on the logarithms. Returns nothing for fewer than two.
std::optional<double> FittedExponent(const Curve& curve);

// Returns a Markdown table of seconds, with a row per size, a column per curve
// and a last row of exponents.
std::string GrowthTable(const std::string& size_label,
                        const std::vector<Curve>& curves);

}  // namespace mme::bench

#endif  // MME_BENCH_GROWTH_CURVE_H_
