#include "ffmme/nusken_ziegler/groups.h"

#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "base/point_set.h"

namespace mme::ffmme_internal {
namespace {

// How many points ahead the table's entry is fetched.
constexpr size_t kFetchAhead = 16;

// Numbers the values of x as they come.
std::vector<size_t> GroupOfEach(const PointSet<uint64_t>& points, size_t x) {
  absl::flat_hash_map<uint64_t, size_t> groups(points.size());
  std::vector<size_t> group_of(points.size());
  for (size_t i = 0; i < points.size(); ++i) {
    if (i + kFetchAhead < points.size()) {
      groups.prefetch(points[i + kFetchAhead][x]);
    }
    group_of[i] = groups.try_emplace(points[i][x], groups.size()).first->second;
  }
  return group_of;
}

}  // namespace

PointGroups PointGroups::Of(const PointSet<uint64_t>& points, size_t x) {
  std::vector<size_t> group_of = GroupOfEach(points, x);
  if (group_of.back() + 1 == points.size()) {
    return {{{.size = 1, .count = points.size()}}, std::move(group_of)};
  }
  std::vector<size_t> sizes;
  for (const size_t group : group_of) {
    if (group == sizes.size()) sizes.push_back(0);
    ++sizes[group];
  }

  PointGroups result;
  std::map<size_t, size_t> classes;  // Their counts, then their next places.
  for (const size_t size : sizes) ++classes[size];
  size_t placed = 0;
  for (auto& [size, entry] : classes) {
    result.classes.push_back({size, entry});
    placed += size * std::exchange(entry, placed);
  }
  std::vector<size_t> next(sizes.size());
  for (size_t group = 0; group < sizes.size(); ++group) {
    size_t& place = classes[sizes[group]];
    next[group] = std::exchange(place, place + sizes[group]);
  }
  result.order.resize(points.size());
  for (size_t i = 0; i < points.size(); ++i) {
    result.order[next[group_of[i]]++] = i;
  }
  return result;
}

}  // namespace mme::ffmme_internal
