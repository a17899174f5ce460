#include "base/internal/memo.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <string>
#include <typeindex>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"

namespace mme::base_internal {

absl::StatusOr<Memo::Table> Memo::GetTable(
    std::type_index type, absl::string_view key,
    absl::FunctionRef<absl::StatusOr<Table>(double& bytes)> build) const {
  std::unique_lock<std::mutex> lock(mutex_);
  Entry& entry = entries_[{type, std::string(key)}];
  if (entry.table == nullptr) {
    ++entry.builders;
    // A failed allocation leaves by this way too.
    const absl::Cleanup leave = [&] {
      if (!lock.owns_lock()) lock.lock();
      --entry.builders;
    };
    Trim(0);
    lock.unlock();
    const std::lock_guard<std::mutex> building(entry.building);
    if (FindTable(type, key) == nullptr) {
      double bytes = 0;
      MME_ASSIGN_OR_RETURN(const Table table, build(bytes));
      lock.lock();
      entry.table = table;
      entry.bytes = bytes;
    }
  } else if (entry.used == clock_) {
    return entry.table;
  }
  entry.used = ++clock_;
  const Table table = entry.table;
  Trim(1);
  return table;
}

Memo::Table Memo::FindTable(std::type_index type, absl::string_view key) const {
  const std::lock_guard<std::mutex> lock(mutex_);
  const auto found = entries_.find({type, std::string(key)});
  return found == entries_.end() ? nullptr : found->second.table;
}

void Memo::Clear() const {
  const std::lock_guard<std::mutex> lock(mutex_);
  std::erase_if(entries_, [](const auto& e) { return e.second.builders == 0; });
}

void Memo::Trim(size_t spared) const {
  if (most_tables_ == SIZE_MAX || entries_.size() == 1) return;
  std::vector<decltype(entries_)::iterator> latest;
  for (auto e = entries_.begin(); e != entries_.end(); ++e) {
    if (e->second.builders == 0) latest.push_back(e);
  }
  std::ranges::sort(latest, {}, [](auto e) { return ~e->second.used; });
  double bytes = 0;
  for (size_t i = spared; i < latest.size(); ++i) {
    bytes += latest[i]->second.bytes;
    if (i >= most_tables_ || bytes > spare_bytes_) entries_.erase(latest[i]);
  }
}

}  // namespace mme::base_internal
