// Tables that are built on first use and then shared, by any number of threads.

#ifndef MME_BASE_INTERNAL_MEMO_H_
#define MME_BASE_INTERNAL_MEMO_H_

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
  // The table, from `build() -> StatusOr<T>` if it is new. Other callers for
  // the same table wait meanwhile. A failure is not kept.
  template <typename T, typename Build>
  absl::StatusOr<std::shared_ptr<const T>> Get(absl::string_view key,
                                               Build build) const {
    MME_ASSIGN_OR_RETURN(
        Table table, GetTable(typeid(T), key, [&]() -> absl::StatusOr<Table> {
          MME_ASSIGN_OR_RETURN(T built, absl::StatusOr<T>(build()));
          return std::make_shared<const T>(std::move(built));
        }));
    return std::static_pointer_cast<const T>(std::move(table));
  }

  // The table, or null if it has not been built.
  template <typename T>
  std::shared_ptr<const T> Find(absl::string_view key) const {
    return std::static_pointer_cast<const T>(FindTable(typeid(T), key));
  }

 private:
  using Table = std::shared_ptr<const void>;

  struct Entry {
    std::mutex building;
    Table table;  // Guarded by mutex_.
  };

  absl::StatusOr<Table> GetTable(
      std::type_index type, absl::string_view key,
      absl::FunctionRef<absl::StatusOr<Table>()> build) const;
  Table FindTable(std::type_index type, absl::string_view key) const;

  mutable std::mutex mutex_;
  mutable std::map<std::pair<std::type_index, std::string>, Entry> entries_;
};

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_MEMO_H_
