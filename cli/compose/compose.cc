// `mme compose`: modular composition of polynomials modulo a word.

#include "ffmme/compose/compose.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "base/internal/status_macros.h"
#include "cli/command/command.h"
#include "cli/commands.h"
#include "cli/job/domain.h"
#include "cli/job/job.h"
#include "cli/process/output.h"
#include "cli/process/progress.h"
#include "formats/read.h"
#include "formats/write.h"
#include "mme.h"

namespace mme::cli {
namespace {

struct ComposeFlags {
  // What stands in for POLY, INNER and H.
  std::optional<std::string> outer;
  std::optional<std::string> inner;
  std::optional<std::string> divisor;
  DomainFlags domain;
  ReadOptions reading;
  Options options;
  std::string output;
};

struct WordSystem {
  std::string name;
  std::vector<std::string> variables;
  std::vector<Polynomial<uint64_t>> polynomials;
};

// The text of a flag, or else the next of the operands.
absl::StatusOr<std::unique_ptr<ByteSource>> TextOrFile(
    const std::optional<std::string>& text, const char* flag,
    Operands& operands) {
  if (text) return TextSource(*text, flag);
  const std::string& path = operands.front();
  operands.remove_prefix(1);
  return OpenFile(path);
}

absl::StatusOr<WordSystem> ReadWords(ByteSource& source,
                                     const ReadOptions& options,
                                     std::optional<size_t> variables) {
  MME_ASSIGN_OR_RETURN(PolynomialSystem system,
                       ReadPolynomials(source, options, variables));
  for (const std::string& note : system.notes) Note(note);
  WordSystem words{source.name(), std::move(system.variables), {}};
  // Under a word modulus, each coefficient is a word.
  for (const Polynomial<Real>& f : std::get<0>(system.polynomials)) {
    words.polynomials.push_back(
        f.Map([](const Real& c) { return c.compact()->magnitude; }));
  }
  return words;
}

absl::Status CheckSingle(const WordSystem& system) {
  if (system.polynomials.size() == 1) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(system.name, ": it has ", system.polynomials.size(),
                   " polynomials, and must have one"));
}

// The one variable of the inner polynomials and the divisor.
absl::StatusOr<std::string> CommonVariable(const WordSystem& inner,
                                           const WordSystem& divisor) {
  std::vector<std::string> names = inner.variables;
  for (const std::string& name : divisor.variables) {
    if (names.empty() || name != names[0]) names.push_back(name);
  }
  if (names.size() <= 1) return names.empty() ? "x" : names[0];
  return absl::InvalidArgumentError(absl::StrCat(
      inner.name, " and ", divisor.name,
      " must share one variable, but they have ", absl::StrJoin(names, ", ")));
}

absl::StatusOr<Modular> WordRing(const Domain& domain) {
  const auto* ring = std::get_if<Modulo>(&domain.request);
  if (ring == nullptr) return UsageError("compose needs a modulus, as --mod P");
  if (BitLength(ring->modulus) > 64) {
    return absl::InvalidArgumentError("compose takes a modulus below 2^64");
  }
  return Modular{static_cast<uint64_t>(ring->modulus)};
}

absl::Status RunCompose(ComposeFlags& flags, Operands operands) {
  if (operands.size() != size_t{!flags.outer} + !flags.inner + !flags.divisor) {
    return UsageError(
        "name the three files POLY, INNER and H, less those that -e, --inner "
        "and --divisor stand in for");
  }
  MME_ASSIGN_OR_RETURN(const Domain domain, flags.domain.Resolve());
  MME_ASSIGN_OR_RETURN(const Modular ring, WordRing(domain));
  MME_ASSIGN_OR_RETURN(const auto f_text,
                       TextOrFile(flags.outer, "-e", operands));
  MME_ASSIGN_OR_RETURN(const auto g_text,
                       TextOrFile(flags.inner, "--inner", operands));
  MME_ASSIGN_OR_RETURN(const auto h_text,
                       TextOrFile(flags.divisor, "--divisor", operands));
  const ReadOptions plainly{.ring = domain.ring};
  flags.reading.ring = domain.ring;
  MME_ASSIGN_OR_RETURN(const WordSystem g,
                       ReadWords(*g_text, plainly, std::nullopt));
  MME_ASSIGN_OR_RETURN(const WordSystem h,
                       ReadWords(*h_text, plainly, std::nullopt));
  MME_ASSIGN_OR_RETURN(const WordSystem f,
                       ReadWords(*f_text, flags.reading, g.polynomials.size()));
  MME_RETURN_IF_ERROR(CheckSingle(h));
  MME_ASSIGN_OR_RETURN(const std::string variable, CommonVariable(g, h));
  MME_ASSIGN_OR_RETURN(const auto output, Output::Open(flags.output));

  Progress progress;
  flags.options.progress = [&](double share) { progress.SetShare(share); };
  for (const Polynomial<uint64_t>& outer : f.polynomials) {
    MME_ASSIGN_OR_RETURN(
        const Polynomial<uint64_t> composed,
        Compose(ring, outer, g.polynomials, h.polynomials[0], flags.options));
    std::string line;
    AppendPolynomial(composed.Map([](uint64_t c) { return Integer(c); }),
                     {variable}, line);
    progress.Clear();
    MME_RETURN_IF_ERROR(output->Write(line + "\n"));
  }
  return output->Commit();
}

}  // namespace

Command ComposeCommand() {
  auto flags = std::make_shared<ComposeFlags>();
  return {
      .name = "compose",
      .operands = "POLY INNER H",
      .summary = "print f(g1, ..., gm) mod h, where INNER lists the g's",
      .examples =
          "  mme compose f.txt g.txt h.txt --mod 2^61-1\n"
          "  mme compose -e 'x*y' --inner 't+1, t^2' --divisor 't^3+2' --mod "
          "101\n",
      .flags = Joined(
          {{{"-e,--expression", "TEXT", "f, in place of POLY",
             Store(flags->outer)},
            {"--inner", "TEXT", "the g's, in place of INNER",
             Store(flags->inner)},
            {"--divisor", "TEXT", "h, in place of H", Store(flags->divisor)},
            flags->domain.ModulusFlag()},
           PolynomialFlags(flags->reading),
           {{"--method", "NAME",
             "brent-kung; evaluation, the reduction to multipoint\n"
             "evaluation; or a method to run under that reduction",
             StoreMethod(flags->options.method, {"brent-kung", "evaluation"})}},
           ResourceFlags(flags->options),
           {{"-o,--output", "FILE", "written whole or not at all",
             Store(flags->output)}}}),
      .run = [flags](Operands operands) {
        return RunCompose(*flags, operands);
      }};
}

}  // namespace mme::cli
