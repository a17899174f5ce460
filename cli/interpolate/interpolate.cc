// `mme interpolate`: recovers a polynomial from a program that evaluates it.

#include "interp/interpolate.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "cli/command/command.h"
#include "cli/commands.h"
#include "cli/interpolate/child.h"
#include "cli/interpolate/stopwatch.h"
#include "cli/process/output.h"
#include "cli/process/progress.h"
#include "formats/read.h"
#include "formats/write.h"
#include "oracles/real.h"

namespace mme::cli {
namespace {

constexpr uint64_t kAnyCount = std::numeric_limits<uint64_t>::max();

// The bytes of memory that a byte of the program's answer comes to need.
constexpr double kBytesPerByte = 8;

struct Settings {
  std::vector<std::string> variables = {"x"};
  InterpolationBounds bounds;
  InterpolationOptions options;
  Child::Limits limits;
  std::string output;
  bool stats = false;
};

absl::StatusOr<GaussianRational> ParseExact(absl::string_view text) {
  MME_ASSIGN_OR_RETURN(const Complex<Real> z, ParseConstant(text));
  MME_ASSIGN_OR_RETURN(Rational real, z.real.ToRational());
  MME_ASSIGN_OR_RETURN(Rational imag, z.imag.ToRational());
  return GaussianRational{std::move(real), std::move(imag)};
}

// A plain fraction goes straight to GMP: it may be longer than an expression's
// numbers are allowed to be.
absl::StatusOr<GaussianRational> ParseValue(const std::string& line) {
  if (line.find_first_not_of("-/0123456789") == std::string::npos) {
    GaussianRational value;
    if (mpq_set_str(Gmp(value.real), line.c_str(), 10) == 0 &&
        mpz_sgn(mpq_denref(Gmp(value.real))) > 0) {
      mpq_canonicalize(Gmp(value.real));
      return value;
    }
  }
  absl::StatusOr<GaussianRational> value = ParseExact(line);
  if (value.ok() || absl::IsResourceExhausted(value.status())) return value;
  constexpr size_t kShownBytes = 60;
  return absl::InvalidArgumentError(absl::StrCat(
      "the program printed '", absl::CHexEscape(line.substr(0, kShownBytes)),
      line.size() > kShownBytes ? "..." : "",
      "', which is no exact value such as -7, 22/7 or 1/2-3*I"));
}

// The program as a black box. It starts when it is first asked.
class ProgramBox {
 public:
  ProgramBox(Operands command, Child::Limits limits)
      : command_(command), limits_(limits) {}

  absl::StatusOr<GaussianRational> Ask(absl::Span<const Integer> point) {
    if (child_ == nullptr) {
      MME_ASSIGN_OR_RETURN(child_, Child::Start(command_, limits_));
    }
    progress_.SetDone(points_++);
    std::string line;
    for (const Integer& x : point) {
      if (!line.empty()) line += ',';
      AppendInteger(x, line);
    }
    const Stopwatch stopwatch;
    const absl::StatusOr<std::string> answer = child_->Ask(line);
    seconds_ += stopwatch.seconds();
    absl::StatusOr<GaussianRational> value =
        answer.ok() ? ParseValue(*answer) : answer.status();
    if (!value.ok()) {
      return AtPlace(absl::StrCat(command_[0], ", point ", points_),
                     value.status());
    }
    longest_ = std::max(longest_, answer->size());
    return value;
  }

  void Finish() {
    progress_.Clear();
    if (child_ != nullptr) child_->Finish();
    child_ = nullptr;
  }

  std::string Stats(double total_seconds) const {
    return absl::StrFormat(
        "%d points, the longest value %d characters; %.3f s in the program, "
        "%.3f s outside it",
        points_, longest_, seconds_, total_seconds - seconds_);
  }

 private:
  const Operands command_;
  const Child::Limits limits_;
  std::unique_ptr<Child> child_;
  Progress progress_;
  uint64_t points_ = 0;
  size_t longest_ = 0;
  double seconds_ = 0;
};

absl::Status CheckUsage(const Settings& settings, Operands command) {
  const InterpolationBounds& bounds = settings.bounds;
  if (command.empty()) return UsageError("name the program after --");
  if (bounds.coefficients.empty() == (bounds.max_coefficient == 0)) {
    return UsageError("give either --max-coeff or --coefficients");
  }
  if (!bounds.coefficients.empty() && bounds.max_denominator != 1) {
    return UsageError("--max-denominator goes with --max-coeff");
  }
  if (bounds.variables > 1 && !(bounds.max_degree && bounds.max_terms)) {
    return UsageError("several variables need --max-degree and --max-terms");
  }
  return absl::OkStatus();
}

absl::Status Run(Settings& settings, Operands command) {
  settings.bounds.variables = settings.variables.size();
  MME_RETURN_IF_ERROR(CheckUsage(settings, command));
  InterpolationOptions& options = settings.options;
  if (!options.seed) {
    options.seed = options.deterministic ? 0 : std::random_device()();
  }
  MME_ASSIGN_OR_RETURN(
      const auto context,
      base_internal::Context::Create({.max_memory = options.max_memory}));
  settings.limits.line_bytes =
      static_cast<size_t>(context.Memory() / kBytesPerByte);
  MME_ASSIGN_OR_RETURN(const auto output, Output::Open(settings.output));

  ProgramBox box(command, settings.limits);
  const Stopwatch stopwatch;
  const auto f = InterpolateGaussian(
      [&](absl::Span<const Integer> point) { return box.Ask(point); },
      settings.bounds, options);
  const double seconds = stopwatch.seconds();
  // A program that has failed gets no time to exit.
  if (f.ok() || absl::IsOutOfRange(f.status())) box.Finish();
  if (settings.stats) {
    Note(absl::StrCat("seed ", *options.seed, "; ", box.Stats(seconds)));
  }
  MME_RETURN_IF_ERROR(f.status());

  std::string text;
  AppendPolynomial(*f, settings.variables, text);
  text += '\n';
  MME_RETURN_IF_ERROR(output->Write(text));
  return output->Commit();
}

absl::StatusOr<std::vector<std::string>> ParseNames(const std::string& text) {
  std::vector<std::string> names;
  MME_RETURN_IF_ERROR(StoreNames(names)(text));
  for (const std::string& name : names) {
    if (std::ranges::count(names, name) == 1) continue;
    return absl::InvalidArgumentError(absl::StrCat(name, " is there twice"));
  }
  return names;
}

absl::StatusOr<Rational> ParseSize(const std::string& text) {
  MME_ASSIGN_OR_RETURN(const GaussianRational z, ParseExact(text));
  if (z.imag == 0 && z.real > 0) return z.real;
  return absl::InvalidArgumentError("the bound must be positive");
}

absl::StatusOr<Integer> ParseDenominator(const std::string& text) {
  MME_ASSIGN_OR_RETURN(Integer bound, ParseInteger(text));
  if (bound > 0) return bound;
  return absl::InvalidArgumentError("the bound must be positive");
}

absl::StatusOr<std::vector<GaussianRational>> ParseList(
    const std::string& text) {
  std::vector<GaussianRational> values;
  for (const std::string& piece : SplitList(text)) {
    MME_ASSIGN_OR_RETURN(values.emplace_back(), ParseExact(piece));
  }
  return values;
}

absl::StatusOr<double> ParseSeconds(const std::string& text) {
  double seconds = 0;
  if (absl::SimpleAtod(text, &seconds) && seconds > 0) return seconds;
  return absl::InvalidArgumentError(
      absl::StrCat("'", text, "' is no positive number of seconds"));
}

// The setter that stores parse(text).
template <typename Target, typename Parse>
Setter StoreParsed(Target& target, Parse parse) {
  return [&target, parse](const std::string& text) -> absl::Status {
    MME_ASSIGN_OR_RETURN(target, parse(text));
    return absl::OkStatus();
  };
}

Setter StoreOptionalCount(std::optional<uint64_t>& target, uint64_t least) {
  return StoreParsed(target, [least](const std::string& text) {
    return ParseCount(text, least, kAnyCount);
  });
}

std::vector<Flag> Flags(Settings& settings) {
  InterpolationBounds& bounds = settings.bounds;
  InterpolationOptions& options = settings.options;
  return {
      {"--vars", "x,y", "the variables, in the points' order; default: x",
       StoreParsed(settings.variables, ParseNames)},
      {"--max-coeff", "C", "bounds each coefficient's absolute value",
       StoreParsed(bounds.max_coefficient, ParseSize)},
      {"--max-denominator", "H", "bounds its denominator; default: 1",
       StoreParsed(bounds.max_denominator, ParseDenominator)},
      {"--coefficients", "LIST",
       "instead, all values a coefficient may take: 1,-1,I/2",
       StoreParsed(bounds.coefficients, ParseList)},
      {"--max-degree", "D", "bounds the total degree",
       StoreOptionalCount(bounds.max_degree, 0)},
      {"--max-terms", "T",
       "bounds the terms; one variable needs neither D nor T",
       StoreOptionalCount(bounds.max_terms, 1)},
      {"--deterministic", "", "leave nothing to chance; can be much slower",
       StoreTrue(options.deterministic)},
      {"--seed", "S", "repeat a run; default: a fresh seed",
       StoreOptionalCount(options.seed, 0)},
      {"--attempts", "N", "full-size primes to try; default: 10",
       StoreCount(options.attempts, 1)},
      {"--checks", "N", "random points that verify; default: 2 to 32",
       StoreCount(options.checks, 1)},
      {"--timeout", "SECONDS", "for each value; default: none",
       StoreParsed(settings.limits.seconds, ParseSeconds)},
      {"--max-memory", "SIZE",
       "such as 4G; default: most of what the process may use",
       StoreParsed(options.max_memory, ParseBytes)},
      {"-o,--output", "FILE", "written whole or not at all",
       Store(settings.output)},
      {"--stats", "", "the seed, sizes and times, on standard error",
       StoreTrue(settings.stats)},
  };
}

}  // namespace

Command InterpolateCommand() {
  auto settings = std::make_shared<Settings>();
  return {
      .name = "interpolate",
      .operands = "-- PROGRAM [ARG...]",
      .summary = "recover a polynomial from a program that evaluates it",
      .examples =
          R"(  mme interpolate --max-coeff 100 -- mme eval -e '(x^500-1)^8' -
  mme interpolate --vars x,y --max-coeff 9 --max-denominator 4 \
      --max-degree 20 --max-terms 5 -- python3 box.py

PROGRAM reads one point a line, as integers with commas between them. It prints
the exact value on a line, and flushes its output.
)",
      .flags = Flags(*settings),
      .run = [settings](Operands command) { return Run(*settings, command); }};
}

}  // namespace mme::cli
