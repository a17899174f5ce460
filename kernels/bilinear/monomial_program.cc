#include "kernels/bilinear/monomial_program.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "absl/types/span.h"

namespace mme::kernels_internal {

uint32_t MonomialProgram::NodeOf(absl::Span<const size_t> ones, size_t begin,
                                 size_t end) {
  if (ones.empty()) return kOne;
  if (ones.size() == 1) return Bit(ones[0]);
  const size_t middle = (begin + end) / 2;
  const size_t low = std::ranges::lower_bound(ones, middle) - ones.begin();
  const uint32_t left = NodeOf(ones.first(low), begin, middle);
  const uint32_t right = NodeOf(ones.subspan(low), middle, end);
  if (left == kOne) return right;
  return right == kOne ? left : Product(left, right);
}

uint32_t MonomialProgram::Bit(size_t position) {
  const auto known = single_bits_.find(position);
  if (known != single_bits_.end()) return known->second;
  const size_t variable = bits_->VariableAt(position);
  uint32_t node = 0;
  if (position + 1 == bits_->End(variable)) {
    node = Append({.left = static_cast<uint32_t>(variable)});
  } else {
    const uint32_t root = Bit(position + 1);
    node = Product(root, root);
  }
  single_bits_[position] = node;
  return node;
}

uint32_t MonomialProgram::Product(uint32_t left, uint32_t right) {
  const auto [place, is_new] = products_.try_emplace({left, right});
  if (is_new) {
    place->second = Append(
        {left, right, 1 + std::max(nodes_[left].depth, nodes_[right].depth)});
  }
  return place->second;
}

uint32_t MonomialProgram::Append(Node node) {
  nodes_.push_back(node);
  return static_cast<uint32_t>(nodes_.size() - 1);
}

}  // namespace mme::kernels_internal
