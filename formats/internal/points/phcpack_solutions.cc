// The solutions in a PHCpack file. After any system and prose, a list looks
// like:
//
//   36 4
//   ===========================================
//   solution 1 :
//   t :  1.00000000000000E+00   0.00000000000000E+00
//   m : 1
//   the solution for t :
//    x :  4.10643844279429E-01   3.80097858680397E-01
//    ...

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "formats/internal/cells.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/parser.h"
#include "formats/internal/points/point_stream.h"
#include "formats/internal/points/readers.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"
#include "formats/internal/text/records.h"
#include "formats/internal/text/text_stream.h"
#include "formats/read_options.h"

namespace mme::formats_internal {
namespace {

class PhcpackSolutions final : public PointStream {
 public:
  PhcpackSolutions(std::unique_ptr<TextStream> text,
                   const Arithmetic& arithmetic, const ReadOptions& options)
      : PointStream(arithmetic),
        text_(std::move(text)),
        lines_(*text_, options.limits.line_bytes) {}

  absl::Status Start() {
    MME_ASSIGN_OR_RETURN(const bool found, FindList());
    if (!found) {
      return BadInput(
          text_->name(),
          ": this looks like a PHCpack file, but it lists no solutions");
    }
    columns_.place =
        absl::StrCat(text_->name(), ":", lines_.record().place.line, ":1");
    if (left_ == 0) return absl::OkStatus();
    columns_.count = dimension_;
    return ReadSolution();
  }

 private:
  absl::string_view line() const {
    return absl::StripAsciiWhitespace(lines_.record().text);
  }
  absl::Status Locate(const absl::Status& status) const {
    return lines_.record().Locate(text_->name(), status);
  }

  // Moves past the head of the next list that holds no start solutions.
  absl::StatusOr<bool> FindList() {
    bool after_counts = false;
    bool is_start = false;
    for (;;) {
      MME_ASSIGN_OR_RETURN(const bool more, lines_.NextLine());
      if (!more) return false;
      if (line().empty()) continue;
      if (after_counts && !is_start && absl::StartsWith(line(), "====="))
        return true;
      if (absl::StrContains(line(), "SOLUTIONS"))
        is_start = absl::StrContains(line(), "START");
      const std::vector<absl::string_view> counts = SplitFields(line(), ' ');
      after_counts = counts.size() == 2 &&
                     absl::SimpleAtoi(counts[0], &left_) &&
                     absl::SimpleAtoi(counts[1], &dimension_) && dimension_ > 0;
    }
  }

  absl::Status NextLineOfList() {
    MME_ASSIGN_OR_RETURN(const bool more, lines_.NextLine());
    if (more) return absl::OkStatus();
    return InFile(text_->name(), {lines_.record().place.line},
                  BadInput("the file ends ", Count(left_, "solution"),
                           " short of its count"));
  }

  absl::Status ReadSolution() {
    do {
      MME_RETURN_IF_ERROR(NextLineOfList());
    } while (!absl::StartsWith(line(), "the solution for"));
    first_line_ = lines_.record().place.line + 1;
    bytes_ = 0;
    for (size_t i = 0; i < dimension_; ++i) {
      MME_RETURN_IF_ERROR(NextLineOfList());
      MME_RETURN_IF_ERROR(Locate(ReadCoordinate(i)));
      bytes_ += line().size();
    }
    --left_;
    return absl::OkStatus();
  }

  absl::Status ReadCoordinate(size_t i) {
    const size_t colon = std::min(line().find(':'), line().size());
    const absl::string_view name =
        absl::StripAsciiWhitespace(line().substr(0, colon));
    const std::vector<absl::string_view> parts =
        SplitFields(line().substr(std::min(colon + 1, line().size())), ' ');
    if (i == columns_.header.size()) columns_.header.emplace_back(name);
    if (parts.size() != 2 || name != columns_.header[i]) {
      return BadInput("expected ", Quote(columns_.header[i]),
                      ", a colon, and a real and an imaginary part");
    }
    MME_ASSIGN_OR_RETURN(solution_.emplace_back(),
                         cells_.ReadPair(parts[0], parts[1], arithmetic_));
    return absl::OkStatus();
  }

  absl::StatusOr<bool> ReadPoint(bool may_wait) override {
    if (solution_.empty()) {
      if (ended_ || (!may_wait && text_->WouldWait())) return false;
      ended_ = left_ == 0;
      if (ended_) return EndList();
      MME_RETURN_IF_ERROR(ReadSolution());
    }
    for (const size_t column : selected_) Push(std::move(solution_[column]));
    solution_.clear();
    EndPoint(first_line_, bytes_);
    return true;
  }

  // Reads on to the end, where a packed file has its checksum.
  absl::StatusOr<bool> EndList() {
    for (bool noted = false;;) {
      MME_ASSIGN_OR_RETURN(const bool more, lines_.NextLine());
      if (!more) return false;
      if (noted || !absl::StartsWith(line(), "the solution for")) continue;
      notes_.push_back(
          absl::StrCat(name(), ":", lines_.record().place.line,
                       ": the solutions after the first list are not read"));
      noted = true;
    }
  }

  std::unique_ptr<TextStream> text_;
  RecordReader lines_;
  CellReader cells_{DecimalMark::kPoint, ' '};
  uint64_t left_ = 0;
  uint64_t dimension_ = 0;
  bool ended_ = false;

  // Read, and not yet pushed.
  std::vector<Scalar> solution_;
  uint64_t first_line_ = 0;
  size_t bytes_ = 0;
};

}  // namespace

bool StartsPhcpackFile(absl::string_view start, const Arithmetic& arithmetic) {
  start = absl::StripLeadingAsciiWhitespace(start);
  if (absl::StartsWith(start, "THE SOLUTIONS")) return true;
  const size_t end = LineEnd(start, 0);
  const std::vector<absl::string_view> counts =
      SplitFields(start.substr(0, end), ' ');
  if (counts.empty() || counts.size() > 2 ||
      !std::ranges::all_of(counts, IsDigits))
    return false;
  const absl::string_view rest =
      absl::StripLeadingAsciiWhitespace(start.substr(end));
  if (absl::StartsWith(rest, "=====")) return true;
  // A polynomial follows, not a point or a header.
  if (!absl::StrContains(rest, ';') && rest.size() <= 1000) return false;
  const absl::string_view line = rest.substr(0, LineEnd(rest, 0));
  if (std::ranges::count(line, '(') > std::ranges::count(line, ')'))
    return !absl::StrContains(line, ',') && CommentMarkLength(line) == 0;
  const absl::StatusOr<Expressions> parsed = ParseExpressions(
      line.substr(0, line.find_last_not_of(" \t+-*") + 1), 0, {}, arithmetic);
  return parsed.ok() && parsed->outputs() == 1 &&
         line.find_first_of("+-*^;") != absl::string_view::npos &&
         std::ranges::any_of(parsed->names, [&](const Name& name) {
           return !IsConstantName(name.text) &&
                  !arithmetic.IsGenerator(name.text);
         });
}

OpenedPoints OpenPhcpackSolutions(std::unique_ptr<TextStream> text,
                                  const Arithmetic& arithmetic,
                                  const ReadOptions& options) {
  auto solutions =
      std::make_unique<PhcpackSolutions>(std::move(text), arithmetic, options);
  MME_RETURN_IF_ERROR(solutions->Start());
  return solutions;
}

}  // namespace mme::formats_internal
