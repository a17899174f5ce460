#include "cli/job/job.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "cli/command/command.h"
#include "cli/job/batch_source.h"
#include "cli/job/domain.h"
#include "cli/job/point_flags.h"
#include "cli/process/output.h"
#include "evaluator/internal/double_evaluator.h"
#include "formats/read.h"
#include "mme.h"

namespace mme::cli {
namespace {

constexpr uint64_t kMaxDepth = 64;

std::string FormatHelp() {
  std::string help = "POLY's format, where its content does not tell:";
  const std::vector<std::string> names = PolynomialFormatNames();
  for (size_t i = 0; i < names.size(); ++i) {
    absl::StrAppend(&help, i % 7 == 0 ? "\n" : " ", names[i],
                    i + 1 < names.size() ? "," : "");
  }
  return help;
}

Setter StoreShape(std::vector<uint64_t>& target) {
  return [&target](const std::string& text) {
    for (const absl::string_view length : absl::StrSplit(text, ',')) {
      MME_ASSIGN_OR_RETURN(target.emplace_back(),
                           ParseCount(length, 1, kMaxExponent));
    }
    return absl::OkStatus();
  };
}

std::vector<Flag> SeriesFlags(ReadOptions& target) {
  const auto set_bases = [&target](const std::string& text) {
    for (const absl::string_view name : absl::StrSplit(text, ',')) {
      MME_ASSIGN_OR_RETURN(
          target.bases.emplace_back(),
          ParsePolynomialBasis(absl::StripAsciiWhitespace(name)));
    }
    return absl::OkStatus();
  };
  const auto add_interval = [&target](const std::string& text) {
    const std::pair<std::string, std::string> sides =
        absl::StrSplit(text, absl::MaxSplits('=', 1));
    const std::string name(absl::StripAsciiWhitespace(sides.first));
    const std::vector<std::string> ends = absl::StrSplit(sides.second, ':');
    if (name.empty() || ends.size() != 2) {
      return UsageError(
          absl::StrCat("'", text, "' is not an interval; write x=FROM:TO"));
    }
    target.intervals.push_back({name, ends[0], ends[1]});
    return absl::OkStatus();
  };
  return {{"--basis", "B,...",
           "what an array's or table's exponents count, for all\n"
           "variables or for each: monomial, chebyshev, legendre,\n"
           "hermite, hermite-e or laguerre",
           set_bases},
          {"--interval", "X=A:B", "map X from [A, B] to [-1, 1] first",
           add_interval, true},
          {"--highest-first", "",
           "a list of coefficients starts with the highest degree",
           StoreTrue(target.highest_first)}};
}

std::vector<Flag> PointFileFlags(ReadOptions& target) {
  const auto set_decimal = [&target](const std::string& mark) {
    target.decimal =
        mark == "comma" ? DecimalMark::kComma : DecimalMark::kPoint;
    if (mark == "comma" || mark == "point") return absl::OkStatus();
    return UsageError("write point or comma");
  };
  return {{"--decimal", "MARK", "the decimal mark in tables: point or comma",
           set_decimal},
          {"--coded", "",
           "under --ext, an integer is the element whose coefficients\n"
           "are its digits in base P, as a byte is for P = 2",
           StoreTrue(target.ring.coded)},
          {"--index-column", "", "the points' first column numbers the rows",
           StoreTrue(target.index_column)},
          {"--skip-lines", "N", "ignore the first N lines of the points",
           StoreCount(target.skip_lines, 0)}};
}

std::vector<Flag> MethodFlags(Options& target) {
  return Joined(
      {{{"--method", "NAME", "force a method; 'mme methods' lists them",
         StoreMethod(target.method)},
        {"--field-method", "NAME",
         "force the finite-field method under a reduction",
         StoreMethod(target.field_method)},
        {"--depth", "N", "the levels of a recursive published method",
         StoreCount(target.depth, 0, kMaxDepth)},
        {"--kronecker", "", "make ghhks take its Kronecker step at any size",
         StoreTrue(target.force_kronecker)}},
       ResourceFlags(target)});
}

absl::Status AddGradients(Formulas& formulas) {
  return std::visit(
      [](auto& system) -> absl::Status {
        MME_ASSIGN_OR_RETURN(system, WithGradient(system));
        return absl::OkStatus();
      },
      formulas);
}

absl::StatusOr<PartialValues<Values>> ValuesWhereDefined(const Job& job,
                                                         const Batch& batch) {
  if (batch.doubles.size() > 0) return job.doubles->Evaluate(batch.doubles);
  if (job.domain.is_fast) return job.doubles->RoundAndEvaluate(batch.points);
  MME_ASSIGN_OR_RETURN(const Evaluator used, job.fresh_evaluator
                                                 ? job.fresh_evaluator()
                                                 : job.evaluator);
  return used.EvaluateWhereDefined(batch.points);
}

}  // namespace

absl::StatusOr<PartialValues<Values>> Job::Evaluate(const Batch& batch) const {
  MME_ASSIGN_OR_RETURN(auto partial, ValuesWhereDefined(*this, batch));
  const size_t columns = evaluator.polynomials();
  std::vector<size_t>& missing = partial.missing;
  if (!keep_going && !missing.empty()) {
    if (domain.is_fast) {
      return AtPoint(missing[0] / columns,
                     absl::InvalidArgumentError(
                         "plain doubles divide by zero or overflow here; give "
                         "--doubles in place of --fast"));
    }
    const size_t each = columns_per_formula();
    return formula_internal::CheckNoneMissing({missing[0] / each},
                                              columns / each);
  }
  const auto poles = static_cast<ptrdiff_t>(missing.size());
  for (const size_t point : batch.missing) {
    for (size_t j = 0; j < columns; ++j) {
      missing.push_back(point * columns + j);
    }
  }
  std::ranges::inplace_merge(missing, missing.begin() + poles);
  missing.erase(std::ranges::unique(missing).begin(), missing.end());
  return partial;
}

Setter StoreMethod(std::string& target, std::vector<std::string> others) {
  return [&target, others = std::move(others)](const std::string& name) {
    std::vector<std::string> known = {"auto"};
    known.insert(known.end(), others.begin(), others.end());
    for (const MethodInfo& method : AllMethods()) known.push_back(method.name);
    target = name;
    if (std::ranges::count(known, name) != 0) return absl::OkStatus();
    return UsageError(absl::StrCat("there is no method '", name,
                                   "'; choose from ",
                                   absl::StrJoin(known, ", ")));
  };
}

std::vector<Flag> PolynomialFlags(ReadOptions& target) {
  const auto set_format = [&target](const std::string& name) {
    MME_ASSIGN_OR_RETURN(target.format, ParsePolynomialFormat(name));
    return absl::OkStatus();
  };
  return {{"--vars", "X,Y,...", "the order of the variables",
           StoreNames(target.variables)},
          {"--format", "NAME", FormatHelp(), set_format},
          {"--shape", "M,N,...", "the lengths of a dense list of coefficients",
           StoreShape(target.shape)}};
}

std::vector<Flag> JobFlags::Flags() {
  return Joined(
      {{{"-e,--expression", "TEXT",
         "the polynomial or formula, in place of POLY", Store(expression_)},
        {"--gradient", "",
         "follow each value by its partial derivatives, in the\n"
         "order of the points' columns",
         StoreTrue(gradient_)},
        {"--keep-going", "",
         "print nan at a pole or a missing coordinate, and go on",
         StoreTrue(reading_.allow_missing)}},
       points_.Flags(),
       domain_.Flags(),
       PolynomialFlags(reading_),
       SeriesFlags(reading_),
       PointFileFlags(reading_),
       MethodFlags(options_),
       {{"--batch", "N", "evaluate at most N points at once",
         StoreCount(batch_size_, 1)},
        {"--repeatable", "",
         "keep no tables between batches, so that a value's last\n"
         "digits depend on its own batch alone",
         StoreTrue(repeatable_)}}});
}

absl::Status JobFlags::CheckUsage(Operands operands) const {
  MME_RETURN_IF_ERROR(points_.Check());
  const size_t wanted = !expression_ + !points_.given();
  if (operands.size() > wanted) {
    return UsageError(absl::StrCat(
        "'", operands[wanted], "' is one operand too many",
        expression_ ? "; -e stands in for POLY" : "",
        points_.given() ? "; the points are given by a flag" : ""));
  }
  if (operands.empty() && !expression_) {
    return UsageError("name a polynomial file, or give -e 'x^2+y'");
  }
  if (operands.size() < wanted) {
    return UsageError(
        "name a file of points, or - for standard input, or give --at, --grid "
        "or --powers-of");
  }
  if (std::ranges::count(operands, "-") > 1) {
    return UsageError("POLY and POINTS cannot both be standard input");
  }
  const std::vector<std::string> axes = points_.Names();
  if (!axes.empty() && !reading_.variables.empty() &&
      !std::ranges::is_permutation(axes, reading_.variables)) {
    return UsageError("--vars and --grid name different variables");
  }
  return absl::OkStatus();
}

absl::StatusOr<JobFlags::Sides> JobFlags::ReadWithPointFlags(
    ByteSource& polynomials, ReadOptions reading, const Opener& open) const {
  if (auto axes = points_.Names(); !axes.empty()) {
    reading.variables = std::move(axes);
  }
  MME_ASSIGN_OR_RETURN(const size_t columns, points_.Columns());
  absl::StatusOr<FormulaSystem> system =
      ReadFormulas(polynomials, reading, columns);
  if (!system.ok()) {
    if (points_.Names().empty()) return system.status();
    // The reader takes the names to come from --vars.
    return absl::Status(
        system.status().code(),
        absl::StrReplaceAll(system.status().message(), {{"--vars", "--grid"}}));
  }
  Sides sides;
  sides.system = *std::move(system);
  reading.ring = sides.system.ring;
  reading.allow_missing = false;  // An axis has no rows to keep aligned.
  MME_ASSIGN_OR_RETURN(sides.batches, points_.Open(reading, open));
  return sides;
}

absl::StatusOr<Job> JobFlags::Open(Operands operands, const Opener& open,
                                   bool read_ahead) const {
  MME_RETURN_IF_ERROR(CheckUsage(operands));
  MME_ASSIGN_OR_RETURN(const Domain named, domain_.Resolve());
  ReadOptions reading = reading_;
  reading.ring = named.ring;
  reading.ring.coded = reading_.ring.coded;
  reading.threads = options_.threads;
  MME_ASSIGN_OR_RETURN(
      const std::unique_ptr<ByteSource> polynomials,
      expression_ ? TextSource(*expression_, "-e") : open(operands[0]));
  Sides sides;
  if (points_.given()) {
    MME_ASSIGN_OR_RETURN(sides,
                         ReadWithPointFlags(*polynomials, reading, open));
  } else {
    MME_ASSIGN_OR_RETURN(auto points, open(operands.back()));
    ByteSource& source = *points;
    MME_ASSIGN_OR_RETURN(
        FormulaInput input,
        OpenFormulaInput(*polynomials, std::move(points), reading));
    if (std::holds_alternative<NearestDoubles>(named.request) &&
        input.system.formulas.index() == 0) {
      input.points.KeepDoubles();
    }
    sides = {std::move(input.system),
             FileBatches(std::move(input.points), source, read_ahead)};
  }
  for (const std::string& note : sides.system.notes) Note(note);

  absl::StatusOr<Domain> domain =
      domain_.InRingOfFile(named, sides.system.ring);
  MME_RETURN_IF_ERROR(AtPlace(polynomials->name(), domain.status()));
  if (gradient_) {
    MME_RETURN_IF_ERROR(
        AtPlace(polynomials->name(), AddGradients(sides.system.formulas)));
  }
  const absl::StatusOr<Evaluator> evaluator =
      Evaluator::Create(domain->request, sides.system.formulas, options_);
  if (!evaluator.ok()) {
    // The request and the options are checked too, and are not the file's
    // fault.
    const bool sound =
        Evaluator::Create(domain->request, Polynomial<Real>(), options_).ok();
    return sound ? AtPlace(polynomials->name(), evaluator.status())
                 : evaluator.status();
  }
  Job job{.domain = *std::move(domain),
          .variables = std::move(sides.system.variables),
          .evaluator = *evaluator,
          .batches = CutToFit(std::move(sides.batches), *evaluator),
          .batch_size = std::min(batch_size_, evaluator->batch_size()),
          .gradient = gradient_,
          .keep_going = reading_.allow_missing};
  if (std::holds_alternative<NearestDoubles>(job.domain.request)) {
    job.doubles = std::make_shared<const evaluator_internal::DoubleEvaluator>(
        std::move(sides.system.formulas),
        DoublesOptions{job.domain.is_fast, options_});
  } else if (repeatable_ && job.domain.is_approximate()) {
    // All other values depend on no batch at all.
    job.fresh_evaluator = [request = job.domain.request,
                           system = std::move(sides.system.formulas),
                           options = options_] {
      return Evaluator::Create(request, system, options);
    };
  }
  return job;
}

}  // namespace mme::cli
