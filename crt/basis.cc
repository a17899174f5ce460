#include "crt/basis.h"

#include <gmp.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/float_mode.h"
#include "base/internal/guard.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/simd/buffer.h"
#include "base/simd_path.h"
#include "crt/internal/block.h"
#include "crt/internal/block_kernels.h"
#include "crt/word_modulus.h"

namespace mme {
namespace crt_internal {
namespace {

// A leaf of the tree converts modulus by modulus.
constexpr size_t kLeafModuli = 16;

// Fewer numbers than this would leave most of a tile empty.
constexpr size_t kLeastBatch = 4;

// The most moduli in one block. Blocks shrink as the basis grows, so that the
// tables for one direction have about 2^20 entries, or 32 per modulus.
size_t BlockSize(double moduli) {
  return static_cast<size_t>(
      std::clamp<double>(0x1p20 / moduli, 2 * kLeafModuli, kMaxBlockModuli));
}

}  // namespace

// The remainder tree and the linear combination of von zur Gathen and Gerhard,
// "Modern Computer Algebra", section 10.3. With M the product of the moduli p_i
// and the weights w_i = (M / p_i)^-1 mod p_i, the number with the residues r_i
// is the sum of (w_i r_i mod p_i) M / p_i, modulo M.
//
// Numbers pass through the tree a tile at a time. A batch stops at the nodes
// that have a block, and a few numbers go on to the leaves.
class ProductTree {
 public:
  absl::Status Build(absl::Span<const uint64_t> moduli, SimdPath path) {
    moduli_ = std::vector<WordModulus>(moduli.begin(), moduli.end());
    weights_.resize(moduli.size());
    root_ = Multiply(0, moduli.size());
    half_ = root_->product >> 1;
    MME_RETURN_IF_ERROR(FindWeights(*root_, Integer(1)));
    if (std::ranges::max(moduli) >> kMaxModulusBits == 0) {
      AddBlocks(*root_, path);
    }
    return absl::OkStatus();
  }

  absl::Span<const WordModulus> moduli() const { return moduli_; }
  const Integer& product() const { return root_->product; }

  void Reduce(absl::Span<const mpz_srcptr> numbers, uint64_t* residues,
              size_t stride) const {
    Pass pass{stride, numbers.size() >= kLeastBatch, {}};
    for (size_t j = 0; j < numbers.size(); j += kTileWidth) {
      Descend(*root_, numbers.subspan(j, kTileWidth), residues + j, pass);
    }
  }

  void Reconstruct(const uint64_t* residues, size_t stride, CrtRange range,
                   absl::Span<const mpz_ptr> numbers) const {
    Pass pass{stride, numbers.size() >= kLeastBatch, {}};
    for (size_t j = 0; j < numbers.size(); j += kTileWidth) {
      const absl::Span<const mpz_ptr> tile = numbers.subspan(j, kTileWidth);
      Ascend(*root_, residues + j, tile, pass);
      for (mpz_ptr n : tile) {
        mpz_tdiv_r(n, n, Gmp(product()));
        if (range == CrtRange::kSigned && mpz_cmp(n, Gmp(half_)) > 0) {
          mpz_sub(n, n, Gmp(product()));
        }
      }
    }
  }

 private:
  struct Node {
    size_t begin = 0;
    size_t end = 0;
    Integer product = 1;
    std::unique_ptr<Node> left;  // A leaf has no children.
    std::unique_ptr<Node> right;
    std::unique_ptr<const Block> block;
  };

  struct Pass {
    size_t stride;
    bool use_blocks;
    simd::Buffer scratch;
  };

  std::unique_ptr<Node> Multiply(size_t begin, size_t end) const {
    auto node = std::make_unique<Node>();
    node->begin = begin;
    node->end = end;
    if (end - begin <= kLeafModuli) {
      for (size_t i = begin; i < end; ++i) node->product *= moduli_[i].value();
    } else {
      node->left = Multiply(begin, (begin + end) / 2);
      node->right = Multiply((begin + end) / 2, end);
      node->product = node->left->product * node->right->product;
    }
    return node;
  }

  // `outside` is congruent to the product of the moduli outside the node.
  absl::Status FindWeights(const Node& node, Integer outside) {
    outside %= node.product;
    if (node.left != nullptr) {
      MME_RETURN_IF_ERROR(
          FindWeights(*node.left, outside * node.right->product));
      return FindWeights(*node.right, outside * node.left->product);
    }
    for (size_t i = node.begin; i < node.end; ++i) {
      const WordModulus& p = moduli_[i];
      uint64_t others = mpz_fdiv_ui(Gmp(outside), p.value());
      for (size_t k = node.begin; k < node.end; ++k) {
        if (k != i) others = p.Multiply(others, moduli_[k].value());
      }
      const std::optional<uint64_t> weight = p.Inverse(others);
      if (!weight.has_value()) {
        return absl::InvalidArgumentError(absl::StrCat(
            "the modulus ", p.value(), " shares a factor with another"));
      }
      weights_[i] = *weight;
    }
    return absl::OkStatus();
  }

  void AddBlocks(Node& node, SimdPath path) const {
    const size_t size = node.end - node.begin;
    if (size > BlockSize(static_cast<double>(moduli_.size()))) {
      AddBlocks(*node.left, path);
      AddBlocks(*node.right, path);
      return;
    }
    node.block = std::make_unique<const Block>(
        moduli().subspan(node.begin, size),
        absl::MakeConstSpan(weights_).subspan(node.begin, size),
        Gmp(node.product), path);
  }

  void Descend(const Node& node, absl::Span<const mpz_srcptr> numbers,
               uint64_t* residues, Pass& pass) const {
    const auto too_long = [&](mpz_srcptr n) {
      return mpz_size(n) > mpz_size(Gmp(node.product));
    };
    if (std::ranges::any_of(numbers, too_long)) {
      std::vector<Integer> remainders(numbers.size());
      std::array<mpz_srcptr, kTileWidth> shorter;
      for (size_t j = 0; j < numbers.size(); ++j) {
        mpz_tdiv_r(Gmp(remainders[j]), numbers[j], Gmp(node.product));
        shorter[j] = Gmp(remainders[j]);
      }
      Descend(node, {shorter.data(), numbers.size()}, residues, pass);
    } else if (pass.use_blocks && node.block != nullptr) {
      node.block->Reduce(numbers, residues + node.begin * pass.stride,
                         pass.stride, pass.scratch);
    } else if (node.left != nullptr) {
      Descend(*node.left, numbers, residues, pass);
      Descend(*node.right, numbers, residues, pass);
    } else {
      for (size_t i = node.begin; i < node.end; ++i) {
        for (size_t j = 0; j < numbers.size(); ++j) {
          residues[i * pass.stride + j] =
              mpz_fdiv_ui(numbers[j], moduli_[i].value());
        }
      }
    }
  }

  // Sets each sum to that over the node's moduli, with the node's product as M.
  void Ascend(const Node& node, const uint64_t* residues,
              absl::Span<const mpz_ptr> sums, Pass& pass) const {
    if (pass.use_blocks && node.block != nullptr) {
      node.block->Combine(residues + node.begin * pass.stride, pass.stride,
                          sums, pass.scratch);
    } else if (node.left != nullptr) {
      std::vector<Integer> right_sums(sums.size());
      std::array<mpz_ptr, kTileWidth> right;
      for (size_t j = 0; j < sums.size(); ++j) right[j] = Gmp(right_sums[j]);
      Ascend(*node.left, residues, sums, pass);
      Ascend(*node.right, residues, {right.data(), sums.size()}, pass);
      for (size_t j = 0; j < sums.size(); ++j) {
        mpz_mul(sums[j], sums[j], Gmp(node.right->product));
        mpz_addmul(sums[j], right[j], Gmp(node.left->product));
      }
    } else {
      for (mpz_ptr sum : sums) mpz_set_ui(sum, 0);
      Integer cofactor;
      for (size_t i = node.begin; i < node.end; ++i) {
        mpz_divexact_ui(Gmp(cofactor), Gmp(node.product), moduli_[i].value());
        for (size_t j = 0; j < sums.size(); ++j) {
          mpz_addmul_ui(
              sums[j], Gmp(cofactor),
              moduli_[i].Multiply(weights_[i], residues[i * pass.stride + j]));
        }
      }
    }
  }

  std::vector<WordModulus> moduli_;
  std::vector<uint64_t> weights_;
  std::unique_ptr<Node> root_;
  Integer half_;
};

}  // namespace crt_internal

namespace {

absl::Status CheckMatrix(size_t words, size_t moduli, size_t numbers,
                         size_t stride) {
  if (numbers <= stride && WordModulus::Wide{stride} * (moduli - 1) + numbers <=
                               (numbers == 0 ? ~size_t{0} : words)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      words, " words cannot hold the residues of ", numbers, " numbers modulo ",
      moduli, " moduli at the stride ", stride));
}

template <typename Number>
auto GmpPointers(absl::Span<Number> numbers) {
  std::vector<decltype(Gmp(numbers[0]))> pointers;
  pointers.reserve(numbers.size());
  for (Number& n : numbers) pointers.push_back(Gmp(n));
  return pointers;
}

}  // namespace

absl::StatusOr<CrtBasis> CrtBasis::Create(absl::Span<const uint64_t> moduli,
                                          SimdPath max_simd) {
  return base_internal::Guarded([&]() -> absl::StatusOr<CrtBasis> {
    if (moduli.empty() || std::ranges::min(moduli) < 2) {
      return absl::InvalidArgumentError(
          "a basis needs one or more moduli, each at least 2");
    }
    auto tree = std::make_shared<crt_internal::ProductTree>();
    MME_RETURN_IF_ERROR(
        tree->Build(moduli, std::min(max_simd, BestSimdPath())));
    return CrtBasis(std::move(tree));
  });
}

size_t CrtBasis::size() const { return tree_->moduli().size(); }

const WordModulus& CrtBasis::modulus(size_t i) const {
  return tree_->moduli()[i];
}

const Integer& CrtBasis::product() const { return tree_->product(); }

std::vector<uint64_t> CrtBasis::Reduce(const Integer& n) const {
  std::vector<uint64_t> residues(size());
  tree_->Reduce({Gmp(n)}, residues.data(), 1);
  return residues;
}

absl::StatusOr<Integer> CrtBasis::Reconstruct(
    absl::Span<const uint64_t> residues, CrtRange range) const {
  if (residues.size() != size()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "there are ", residues.size(), " residues for ", size(), " moduli"));
  }
  Integer n;
  tree_->Reconstruct(residues.data(), 1, range, {Gmp(n)});
  return n;
}

absl::Status CrtBasis::ReduceBatch(absl::Span<const Integer> numbers,
                                   absl::Span<uint64_t> residues,
                                   size_t stride) const {
  return ReduceBatch(GmpPointers(numbers), residues, stride);
}

absl::Status CrtBasis::ReconstructBatch(absl::Span<const uint64_t> residues,
                                        size_t stride, CrtRange range,
                                        absl::Span<Integer> numbers) const {
  return ReconstructBatch(residues, stride, range, GmpPointers(numbers));
}

absl::Status CrtBasis::ReduceBatch(absl::Span<const mpz_srcptr> numbers,
                                   absl::Span<uint64_t> residues,
                                   size_t stride) const {
  MME_RETURN_IF_ERROR(
      CheckMatrix(residues.size(), size(), numbers.size(), stride));
  base_internal::InDefaultFloatMode(
      [&] { tree_->Reduce(numbers, residues.data(), stride); });
  return absl::OkStatus();
}

absl::Status CrtBasis::ReconstructBatch(
    absl::Span<const uint64_t> residues, size_t stride, CrtRange range,
    absl::Span<const mpz_ptr> numbers) const {
  MME_RETURN_IF_ERROR(
      CheckMatrix(residues.size(), size(), numbers.size(), stride));
  base_internal::InDefaultFloatMode(
      [&] { tree_->Reconstruct(residues.data(), stride, range, numbers); });
  return absl::OkStatus();
}

double CrtBasis::Bytes(double moduli) {
  return base_internal::InDefaultFloatMode([&] {
    // Per modulus: a row of each table, a word on each level of the tree, and
    // its constants and the temporaries of a tile.
    const double block =
        std::min(moduli, static_cast<double>(crt_internal::BlockSize(moduli)));
    return sizeof(uint64_t) * moduli * (2 * block + std::log2(moduli + 1) + 80);
  });
}

}  // namespace mme
