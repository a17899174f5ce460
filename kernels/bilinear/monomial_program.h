// A straight-line program for a set of monomials, with shared partial products.
//
// A monomial over a range of bit positions is the product of its parts over the
// two halves of the range, and a single bit is a repeated square. Equal parts
// are computed once. So a full box costs one product per monomial, and sparse
// monomials share ever more as the ranges shrink.

#ifndef MME_KERNELS_BILINEAR_MONOMIAL_PROGRAM_H_
#define MME_KERNELS_BILINEAR_MONOMIAL_PROGRAM_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/types/span.h"
#include "kernels/bilinear/exponent_bits.h"

namespace mme::kernels_internal {

class MonomialProgram {
 public:
  static constexpr uint32_t kOne = 0;

  // The product of two earlier nodes; or, at depth 0, 1 or the variable `left`.
  struct Node {
    uint32_t left = 0;
    uint32_t right = 0;
    uint32_t depth = 0;
  };

  // `bits` must outlive the program.
  explicit MonomialProgram(const ExponentBits& bits) : bits_(&bits) {}

  // The node of the monomial with these rising ones, which lie in [begin, end).
  uint32_t NodeOf(absl::Span<const size_t> ones, size_t begin, size_t end);

  const std::vector<Node>& nodes() const { return nodes_; }

 private:
  uint32_t Bit(size_t position);
  uint32_t Product(uint32_t left, uint32_t right);
  uint32_t Append(Node node);

  const ExponentBits* bits_;
  std::vector<Node> nodes_ = {Node()};
  absl::flat_hash_map<size_t, uint32_t> single_bits_;
  absl::flat_hash_map<std::pair<uint32_t, uint32_t>, uint32_t> products_;
};

}  // namespace mme::kernels_internal

#endif  // MME_KERNELS_BILINEAR_MONOMIAL_PROGRAM_H_
