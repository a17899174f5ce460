// Tables that are built on first use and then shared, by any number of threads.

#ifndef MME_BASE_INTERNAL_MEMO_H_
#define MME_BASE_INTERNAL_MEMO_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <typeindex>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"

namespace mme::base_internal {

// A table is known by its type and a key, which tells apart tables of one type.
class Memo {
 public:
  // Keeps every table.
  Memo() = default;

  // Keeps the table used last, and those used before it while they are at most
  // `tables` in all and take at most `spare_bytes` beside it, by their bytes().
  // Before a build the last one counts as the others do, which makes room.
  Memo(size_t tables, double spare_bytes)
      : most_tables_(tables), spare_bytes_(spare_bytes) {}

  // The table, from `build() -> StatusOr<T>` if it is new. Other callers for
  // the same table wait meanwhile. A failure is not kept.
  template <typename T, typename Build>
  absl::StatusOr<std::shared_ptr<const T>> Get(absl::string_view key,
                                               Build build) const {
    return GetShared<T>(key, [&]() -> absl::StatusOr<std::shared_ptr<const T>> {
      MME_ASSIGN_OR_RETURN(T built, absl::StatusOr<T>(build()));
      return std::make_shared<const T>(std::move(built));
    });
  }

  // The same for a table that cannot be moved: `build` gives a shared_ptr.
  template <typename T, typename Build>
  absl::StatusOr<std::shared_ptr<const T>> GetShared(absl::string_view key,
                                                     Build build) const {
    const auto build_table = [&]([[maybe_unused]] double& bytes) {
      absl::StatusOr<std::shared_ptr<const T>> built = build();
      if constexpr (requires(const T& table) { bytes = table.bytes(); }) {
        if (built.ok()) bytes = static_cast<double>((*built)->bytes());
      }
      return built.ok() ? absl::StatusOr<Table>(Table(*std::move(built)))
                        : absl::StatusOr<Table>(built.status());
    };
    MME_ASSIGN_OR_RETURN(Table table, GetTable(typeid(T), key, build_table));
    return std::static_pointer_cast<const T>(std::move(table));
  }

  // The table, or null if it has not been built.
  template <typename T>
  std::shared_ptr<const T> Find(absl::string_view key) const {
    return std::static_pointer_cast<const T>(FindTable(typeid(T), key));
  }

  // Lets go of the tables. Callers that hold one keep it.
  void Clear() const;

 private:
  using Table = std::shared_ptr<const void>;

  struct Entry {
    std::mutex building;
    // Guarded by mutex_.
    Table table;
    double bytes = 0;
    uint64_t used = 0;  // As clock_ counts.
    int builders = 0;   // While there are any, the entry stays.
  };

  absl::StatusOr<Table> GetTable(
      std::type_index type, absl::string_view key,
      absl::FunctionRef<absl::StatusOr<Table>(double& bytes)> build) const;
  Table FindTable(std::type_index type, absl::string_view key) const;

  // Applies the limits to all but the `spared` tables used last. Needs mutex_.
  void Trim(size_t spared) const;

  size_t most_tables_ = SIZE_MAX;
  double spare_bytes_ = 0;
  mutable std::mutex mutex_;
  mutable std::map<std::pair<std::type_index, std::string>, Entry> entries_;
  mutable uint64_t clock_ = 0;
};

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_MEMO_H_
