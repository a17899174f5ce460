#include "formula/internal/circuit.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/support.h"
#include "formula/internal/graph.h"
#include "formula/internal/horner.h"
#include "formula/internal/program.h"

namespace mme::formula_internal {
namespace {

// Terms are compiled to be estimated only if that takes less than this for each
// point, which no method is faster than.
constexpr double kEstimateSecondsPerPoint = 2e-9;
// A longer formula may be a nested polynomial, which is faster to expand.
constexpr size_t kMostNodesToEstimate = 1 << 17;

absl::string_view KeyOf(Scheme scheme) {
  return scheme == Scheme::kNested ? "nested" : "powers";
}

}  // namespace

Compiler::Compiler(Graph graph)
    : graph_(std::move(graph)),
      divides_(Divides(graph_)),
      has_terms_(std::ranges::count(graph_.nodes, Op::kTerms, &Node::op) > 0) {}

std::shared_ptr<const Compiler> Compiler::Of(
    const base_internal::Shape& shape) {
  return *shape.memo().GetShared<Compiler>("", [&] {
    Graph graph = {.variables = shape.variables()};
    for (const Support& support : shape.supports()) {
      graph.outputs.push_back(
          graph.Append({Op::kTerms, 0, graph.supports.size()}));
      graph.supports.push_back(support);
    }
    return std::make_shared<const Compiler>(std::move(graph));
  });
}

absl::StatusOr<ProgramSize> Compiler::Guess(Scheme scheme) const {
  MME_ASSIGN_OR_RETURN(const auto guess,
                       memo_.Get<ProgramSize>(KeyOf(scheme), [&] {
                         return GuessProgramSize(graph_, scheme);
                       }));
  return *guess;
}

absl::StatusOr<std::shared_ptr<const Program>> Compiler::GetProgram(
    Scheme scheme, const base_internal::Context& context) const {
  return memo_.Get<Program>(KeyOf(scheme), [&]() -> absl::StatusOr<Program> {
    MME_ASSIGN_OR_RETURN(const ProgramSize guess, Guess(scheme));
    MME_RETURN_IF_ERROR(
        context.CheckMemory(guess.compile_bytes(), "compiling"));
    return Compile(graph_, scheme, context);
  });
}

absl::StatusOr<Compiler::Estimate> Compiler::EstimateProgram(
    Scheme scheme, size_t points, const base_internal::Context& context) const {
  std::shared_ptr<const Program> program = memo_.Find<Program>(KeyOf(scheme));
  if (program == nullptr) {
    MME_ASSIGN_OR_RETURN(const ProgramSize guess, Guess(scheme));
    if (graph_.nodes.size() > kMostNodesToEstimate ||
        (has_terms_ &&
         guess.compile_seconds() >
             kEstimateSecondsPerPoint * static_cast<double>(points))) {
      return Estimate{guess,
                      {.setup_seconds = guess.compile_seconds(),
                       .bytes = guess.compile_bytes(),
                       .detail = absl::StrCat(
                           "about ", static_cast<uint64_t>(guess.operations()),
                           " operations")}};
    }
    MME_ASSIGN_OR_RETURN(program, GetProgram(scheme, context));
  }
  const ProgramSize& size = program->size;
  return Estimate{
      size,
      {.bytes = size.bytes(),
       .detail = absl::StrCat(static_cast<uint64_t>(size.operations()),
                              " operations")}};
}

}  // namespace mme::formula_internal
