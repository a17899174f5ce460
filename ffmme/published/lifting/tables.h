// The last level of every lifting method: tables of values on small grids.

#ifndef MME_FFMME_PUBLISHED_LIFTING_TABLES_H_
#define MME_FFMME_PUBLISHED_LIFTING_TABLES_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/planner.h"
#include "base/plan.h"
#include "base/support.h"
#include "ffmme/modular.h"
#include "ffmme/published/lifting/prime_run.h"
#include "ffmme/published/lifting/round.h"

namespace mme::ffmme_internal {

// One cell of a table.
inline constexpr double kLiftCellSeconds = 5e-9;

// Fills tables and counts them. Any number of threads may use one.
class Tables {
 public:
  // The working methods on a system. They fill its tables, by `grid` unless
  // those are tiny.
  static base_internal::Planner<Modular> Filler(
      Modular ring, std::vector<Polynomial<uint64_t>> system);

  // The tables of the filler's `polynomials` on the grid whose every axis is
  // `axis`, cell by cell.
  absl::StatusOr<std::vector<uint64_t>> Fill(
      const base_internal::Planner<Modular>& filler, size_t polynomials,
      size_t variables, const std::vector<uint64_t>& axis,
      const base_internal::Context& context);

  // Tabulates the polynomial on {0, ..., side - 1}^m, where the points must
  // lie, and looks each of them up.
  absl::StatusOr<std::vector<uint64_t>> LookUp(
      Modular ring, uint64_t side, const Instance<uint64_t>& instance,
      const base_internal::Context& context);

  uint64_t count() const { return count_; }
  uint64_t cells() const { return cells_; }

 private:
  std::atomic<uint64_t> count_ = 0;
  std::atomic<uint64_t> cells_ = 0;
};

// The cost of `tables` calls of LookUp for each side in a run of primes.
Cost EstimateLookUps(const Support& support, size_t points, PrimeRun sides,
                     double tables);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PUBLISHED_LIFTING_TABLES_H_
