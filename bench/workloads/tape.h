// A function on words, written down once for an interpreter and for mme.

#ifndef MME_BENCH_WORKLOADS_TAPE_H_
#define MME_BENCH_WORKLOADS_TAPE_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "formula/formula.h"

namespace mme::bench {

// Values are numbered, the variables first. Equal operations are written once.
class Tape {
 public:
  using Id = uint32_t;

  enum Kind : uint8_t { kAdd, kSubtract, kMultiply, kInvert };

  struct Operation {
    Kind kind;
    Id left;
    Id right;
    Id result;
  };

  explicit Tape(size_t variables) : variables_(variables) {
    for (size_t v = 0; v < variables; ++v) {
      formulas_.push_back(Formula<uint64_t>::Variable(v));
    }
  }

  Id Constant(uint64_t value) {
    const auto [entry, is_new] = constants_.try_emplace(value, size());
    if (is_new) formulas_.emplace_back(value);
    return entry->second;
  }

  // kInvert has no `right`.
  Id Apply(Kind kind, Id left, Id right = 0) {
    const auto [entry, is_new] =
        known_.try_emplace({kind, {left, right}}, size());
    if (is_new) {
      operations_.push_back({kind, left, right, size()});
      const Formula<uint64_t> a = formulas_[left];
      const Formula<uint64_t> b = formulas_[right];
      formulas_.push_back(kind == kAdd        ? a + b
                          : kind == kSubtract ? a - b
                          : kind == kMultiply ? a * b
                                              : Pow(a, -1));
    }
    return entry->second;
  }

  // For a positive exponent.
  Id Power(Id base, int exponent) {
    return exponent == 1 ? base
                         : Apply(kMultiply, Power(base, exponent - 1), base);
  }

  void AddOutput(Id id) { outputs_.push_back(id); }

  size_t variables() const { return variables_; }
  Id size() const { return static_cast<Id>(formulas_.size()); }
  const std::map<uint64_t, Id>& constants() const { return constants_; }
  const std::vector<Operation>& operations() const { return operations_; }
  const std::vector<Id>& outputs() const { return outputs_; }

  std::vector<Formula<uint64_t>> System() const {
    std::vector<Formula<uint64_t>> system;
    system.reserve(outputs_.size());
    for (const Id id : outputs_) system.push_back(formulas_[id]);
    return system;
  }

 private:
  size_t variables_;
  std::vector<Formula<uint64_t>> formulas_;
  std::map<uint64_t, Id> constants_;
  std::map<std::pair<Kind, std::pair<Id, Id>>, Id> known_;
  std::vector<Operation> operations_;
  std::vector<Id> outputs_;
};

}  // namespace mme::bench

#endif  // MME_BENCH_WORKLOADS_TAPE_H_
