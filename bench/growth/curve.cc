#include "bench/growth/curve.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace mme::bench {

std::optional<double> FittedExponent(const Curve& curve) {
  const size_t count = std::min<size_t>(3, curve.samples.size());
  if (count < 2) return std::nullopt;
  double sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
  for (const Sample& sample : std::span(curve.samples).last(count)) {
    const double x = std::log(sample.size);
    const double y = std::log(sample.seconds);
    sum_x += x;
    sum_y += y;
    sum_xx += x * x;
    sum_xy += x * y;
  }
  return (count * sum_xy - sum_x * sum_y) / (count * sum_xx - sum_x * sum_x);
}

std::string GrowthTable(const std::string& size_label,
                        const std::vector<Curve>& curves) {
  std::string header = absl::StrCat("| ", size_label, " |");
  std::string rule = "| ---: |";
  std::string exponents = "| Exponent |";
  std::set<double> sizes;
  for (const Curve& curve : curves) {
    absl::StrAppend(&header, " ", curve.name, " (s) |");
    rule += " ---: |";
    const std::optional<double> exponent = FittedExponent(curve);
    exponents += exponent ? absl::StrFormat(" %.2f |", *exponent) : " |";
    for (const Sample& sample : curve.samples) sizes.insert(sample.size);
  }

  std::string table = absl::StrCat(header, "\n", rule, "\n");
  for (const double size : sizes) {
    absl::StrAppendFormat(&table, "| %.0f |", size);
    for (const Curve& curve : curves) {
      const auto sample = std::ranges::find(curve.samples, size, &Sample::size);
      table += sample == curve.samples.end()
                   ? " |"
                   : absl::StrFormat(" %.3g |", sample->seconds);
    }
    table += "\n";
  }
  return absl::StrCat(table, exponents, "\n");
}

}  // namespace mme::bench
