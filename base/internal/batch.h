// Points as methods receive them, with the tables of prepared points.

#ifndef MME_BASE_INTERNAL_BATCH_H_
#define MME_BASE_INTERNAL_BATCH_H_

#include <memory>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "base/internal/memo.h"
#include "base/point_set.h"

namespace mme::base_internal {

template <typename T>
class Batch : public PointSet<T> {
 public:
  // Prepared points keep their tables, for as long as a copy lives.
  explicit Batch(PointSet<T> points, bool prepared = false)
      : PointSet<T>(std::move(points)),
        memo_(prepared ? std::make_shared<Memo>() : nullptr) {}

  // Whether more polynomials will come. If so, a method builds what depends on
  // the points alone through Remember, and leaves it out of its estimate.
  bool prepared() const { return memo_ != nullptr; }

  // The tables of prepared points, or null.
  const std::shared_ptr<const Memo>& memo() const { return memo_; }

  // As Memo::Get; but unless the points are prepared, nothing is kept.
  template <typename Table, typename Build>
  absl::StatusOr<std::shared_ptr<const Table>> Remember(absl::string_view key,
                                                        Build build) const {
    const Memo passing;
    return (prepared() ? *memo_ : passing).template Get<Table>(key, build);
  }

 private:
  std::shared_ptr<const Memo> memo_;
};

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_BATCH_H_
