// The list in `Polynomial([1, 2, 3])` and its kin, as a polynomial in Horner's
// form, or as a series in another basis.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_COEFFICIENT_LIST_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_COEFFICIENT_LIST_H_

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/status_macros.h"
#include "formats/internal/expression/declarations.h"
#include "formats/internal/expression/emitter.h"
#include "formats/internal/expression/expressions.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/expression/wrappers.h"
#include "formats/internal/text/place.h"
#include "formula/basis.h"

namespace mme::formats_internal {

// The parser pushes each coefficient, and then calls Next or End.
class CoefficientList {
 public:
  // For the list that opens at `scanner`. Looks past it for the variable.
  static absl::StatusOr<CoefficientList> At(Scanner scanner,
                                            const Wrapper& wrapper,
                                            Expressions& parsed) {
    scanner.Advance();
    scanner.TakeInside();
    scanner.Take("]");
    scanner.SkipSpace();
    CoefficientList list;
    list.highest_first_ = wrapper.kind == Wrapping::kHighestFirst;
    list.basis_ = wrapper.basis;
    const int default_start =
        list.basis_ == PolynomialBasis::kLaguerre ? 0 : -1;
    MME_ASSIGN_OR_RETURN(list.arguments_,
                         parsed.declared.TakeArguments(scanner, default_start));
    auto& variables = list.arguments_.variables;
    if (variables.size() > 1) {
      return BadInputAt(scanner.position(),
                        "a list of coefficients has one variable");
    }
    if (variables.empty()) variables.emplace_back("x");
    parsed.has_unnamed_variable |= variables[0] == "x";
    parsed.declared.StateOrder(variables);
    return list;
  }

  absl::Status Next(Emitter& emitter, uint32_t offset) {
    if (highest_first_ && commas_ > 0)
      MME_RETURN_IF_ERROR(emitter.Apply({Action::kAdd}, offset));
    ++commas_;
    if (basis_ != PolynomialBasis::kMonomial) return absl::OkStatus();
    MME_RETURN_IF_ERROR(PushVariable(emitter, offset));
    return highest_first_ ? emitter.Apply({Action::kMultiply}, offset)
                          : absl::OkStatus();
  }

  absl::Status End(Emitter& emitter, uint32_t offset) const {
    if (basis_ != PolynomialBasis::kMonomial) {
      MME_RETURN_IF_ERROR(PushVariable(emitter, offset));
      return emitter.ApplySeries(basis_, commas_ + 1, offset);
    }
    if (highest_first_ && commas_ > 0)
      return emitter.Apply({Action::kAdd}, offset);
    for (size_t i = 0; i < commas_; ++i) {
      MME_RETURN_IF_ERROR(emitter.Apply({Action::kMultiply}, offset));
      MME_RETURN_IF_ERROR(emitter.Apply({Action::kAdd}, offset));
    }
    return absl::OkStatus();
  }

 private:
  // The domain [a, b] maps to the window [c, d] by (x-a) / (b-a) * (d-c) + c.
  absl::Status PushVariable(Emitter& emitter, uint32_t offset) const {
    emitter.PushName(arguments_.variables[0], /*after_number=*/false, offset);
    if (arguments_.intervals.empty()) return absl::OkStatus();
    const auto apply = [&](std::initializer_list<size_t> ends, Action action) {
      for (const size_t end : ends)
        emitter.PushLiteral(arguments_.intervals[end], offset);
      if (ends.size() == 2)
        MME_RETURN_IF_ERROR(emitter.Apply({Action::kSubtract}, offset));
      return emitter.Apply({action}, offset);
    };
    MME_RETURN_IF_ERROR(apply({0}, Action::kSubtract));
    MME_RETURN_IF_ERROR(apply({1, 0}, Action::kDivide));
    MME_RETURN_IF_ERROR(apply({3, 2}, Action::kMultiply));
    return apply({2}, Action::kAdd);
  }

  PolynomialArguments arguments_;
  PolynomialBasis basis_ = PolynomialBasis::kMonomial;
  bool highest_first_ = false;
  size_t commas_ = 0;
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_COEFFICIENT_LIST_H_
