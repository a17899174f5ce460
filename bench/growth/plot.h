// Draws curves of time against size.

#ifndef MME_BENCH_GROWTH_PLOT_H_
#define MME_BENCH_GROWTH_PLOT_H_

#include <string>
#include <vector>

#include "bench/growth/curve.h"

namespace mme::bench {

// Returns an SVG document with both axes logarithmic, and each curve's fitted
// exponent in the legend. Some curve must have a sample.
std::string LogLogPlot(const std::string& title, const std::string& size_label,
                       const std::vector<Curve>& curves);

}  // namespace mme::bench

#endif  // MME_BENCH_GROWTH_PLOT_H_
