#include "base/internal/memo.h"

#include <mutex>
#include <string>
#include <typeindex>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"

namespace mme::base_internal {

absl::StatusOr<Memo::Table> Memo::GetTable(
    std::type_index type, absl::string_view key,
    absl::FunctionRef<absl::StatusOr<Table>()> build) const {
  std::unique_lock<std::mutex> lock(mutex_);
  Entry& entry = entries_[{type, std::string(key)}];
  if (entry.table != nullptr) return entry.table;
  lock.unlock();

  const std::lock_guard<std::mutex> building(entry.building);
  if (Table built = FindTable(type, key)) return built;
  MME_ASSIGN_OR_RETURN(Table table, build());
  lock.lock();
  entry.table = table;
  return table;
}

Memo::Table Memo::FindTable(std::type_index type, absl::string_view key) const {
  const std::lock_guard<std::mutex> lock(mutex_);
  const auto found = entries_.find({type, std::string(key)});
  return found == entries_.end() ? nullptr : found->second.table;
}

}  // namespace mme::base_internal
