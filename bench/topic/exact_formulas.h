// The second table of the topic `exact`: formulas on each route of `program`,
// beside a plain interpreter on GMP.

#ifndef MME_BENCH_TOPIC_EXACT_FORMULAS_H_
#define MME_BENCH_TOPIC_EXACT_FORMULAS_H_

#include <string>
#include <vector>

namespace mme::bench {

// Prints the named cases, or all.
void MeasureExactFormulas(const std::vector<std::string>& names);

}  // namespace mme::bench

#endif  // MME_BENCH_TOPIC_EXACT_FORMULAS_H_
