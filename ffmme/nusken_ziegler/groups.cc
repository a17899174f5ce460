#include "ffmme/nusken_ziegler/groups.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "absl/hash/hash.h"
#include "base/point_set.h"
#include "base/simd/buffer.h"
#include "base/simd/pages.h"

namespace mme::ffmme_internal {
namespace {

// How many points ahead the table's entry is fetched.
constexpr size_t kFetchAhead = 16;

// Numbers the values of x as they come. A table of first points, with linear
// probing, takes half the memory of a hash map.
std::vector<size_t> GroupOfEach(const PointSet<uint64_t>& points, size_t x) {
  const size_t count = points.size();
  simd::Buffer firsts = simd::LargeBuffer(std::bit_ceil(2 * count));
  std::fill_n(firsts.data(), firsts.size(), count);
  const size_t mask = firsts.size() - 1;
  const auto home = [&](size_t i) {
    return absl::Hash<uint64_t>()(points[i][x]) & mask;
  };
  std::vector<size_t> group_of(count);
  size_t groups = 0;
  for (size_t i = 0; i < count; ++i) {
    if (i + kFetchAhead < count) {
      __builtin_prefetch(&firsts[home(i + kFetchAhead)]);
    }
    size_t slot = home(i);
    while (firsts[slot] != count && points[firsts[slot]][x] != points[i][x]) {
      slot = (slot + 1) & mask;
    }
    if (firsts[slot] == count) firsts[slot] = i;
    group_of[i] = firsts[slot] == i ? groups++ : group_of[firsts[slot]];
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
