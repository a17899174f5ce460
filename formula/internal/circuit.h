// Formulas that are evaluated together, as methods receive them: what a System
// is to polynomials.

#ifndef MME_FORMULA_INTERNAL_CIRCUIT_H_
#define MME_FORMULA_INTERNAL_CIRCUIT_H_

#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/system.h"
#include "base/plan.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "formula/internal/graph.h"
#include "formula/internal/horner.h"
#include "formula/internal/program.h"

namespace mme::formula_internal {

// A graph with the programs that have been compiled from it. All images of a
// circuit, modulo every prime, share one, from any number of threads.
class Compiler {
 public:
  struct Estimate {
    ProgramSize size;
    // For compiling, unless that is done, and for holding the program. The
    // detail gives the operations.
    Cost cost;
  };

  explicit Compiler(Graph graph);

  // That of the graph whose outputs are the shape's polynomials.
  static std::shared_ptr<const Compiler> Of(const base_internal::Shape& shape);

  const Graph& graph() const { return graph_; }
  bool divides() const { return divides_; }

  // Fails past the memory budget or kMaxNodes.
  absl::StatusOr<std::shared_ptr<const Program>> GetProgram(
      Scheme scheme, const base_internal::Context& context) const;

  // The size is exact if the program exists, and a guess otherwise. This
  // compiles where that costs little beside so many points, or where no other
  // method is likely to win. After the first call it takes constant time.
  absl::StatusOr<Estimate> EstimateProgram(
      Scheme scheme, size_t points,
      const base_internal::Context& context) const;

 private:
  absl::StatusOr<ProgramSize> Guess(Scheme scheme) const;

  Graph graph_;
  bool divides_;
  bool has_terms_;
  base_internal::Memo memo_;
};

// A graph with its numbers. Immutable; copies take constant time.
template <typename T>
class Circuit {
 public:
  // The polynomials have the graph's supports.
  Circuit(Graph graph, std::vector<T> constants,
          std::vector<Polynomial<T>> polynomials)
      : Circuit(std::make_shared<const Compiler>(std::move(graph)),
                std::move(constants), std::move(polynomials)) {}

  explicit Circuit(const base_internal::System<T>& system)
      : Circuit(Compiler::Of(system.shape()), {},
                {system.begin(), system.end()}) {}

  const Compiler& compiler() const { return *compiler_; }
  const Graph& graph() const { return compiler_->graph(); }
  size_t variables() const { return graph().variables; }
  size_t outputs() const { return graph().outputs.size(); }
  absl::Span<const T> constants() const { return numbers_->constants; }
  absl::Span<const Polynomial<T>> polynomials() const {
    return numbers_->polynomials;
  }

  // The value of a kConstant or kCoefficient, and null for a kInteger.
  const T* Find(Node number) const {
    if (number.op == Op::kInteger) return nullptr;
    return number.op == Op::kConstant
               ? &constants()[number.right]
               : &polynomials()[number.left].coefficients()[number.right];
  }

  // The same graph and programs with other numbers, of the same supports.
  template <typename U>
  Circuit<U> With(std::vector<U> constants,
                  std::vector<Polynomial<U>> polynomials) const {
    return Circuit<U>(compiler_, std::move(constants), std::move(polynomials));
  }

  // The same with the numbers convert(c).
  template <typename Convert,
            typename U = std::invoke_result_t<Convert, const T&>>
  Circuit<U> Map(Convert convert) const {
    std::vector<U> images;
    images.reserve(constants().size());
    for (const T& c : constants()) images.push_back(convert(c));
    std::vector<Polynomial<U>> terms;
    for (const auto& f : polynomials()) terms.push_back(f.Map(convert));
    return With(std::move(images), std::move(terms));
  }

  // The same numbers in another graph.
  Circuit WithGraph(Graph graph) const {
    Circuit other = *this;
    other.compiler_ = std::make_shared<const Compiler>(std::move(graph));
    return other;
  }

 private:
  template <typename>
  friend class Circuit;

  struct Numbers {
    std::vector<T> constants;
    std::vector<Polynomial<T>> polynomials;
  };

  Circuit(std::shared_ptr<const Compiler> compiler, std::vector<T> constants,
          std::vector<Polynomial<T>> polynomials)
      : compiler_(std::move(compiler)),
        numbers_(std::make_shared<const Numbers>(
            Numbers{std::move(constants), std::move(polynomials)})) {}

  std::shared_ptr<const Compiler> compiler_;
  std::shared_ptr<const Numbers> numbers_;
};

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_CIRCUIT_H_
