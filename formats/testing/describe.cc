#include "formats/testing/describe.h"

#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <variant>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "formats/read.h"
#include "formats/write.h"
#include "oracles/real.h"

namespace mme::formats_testing {
namespace {

absl::Status Fill(absl::StatusOr<Input> input, Description& description) {
  MME_RETURN_IF_ERROR(input.status());
  const PolynomialSystem& system = input->system;
  description.variables = absl::StrJoin(system.variables, ",");
  description.notes = absl::StrJoin(system.notes, "\n");
  std::visit(
      [&](const auto& polynomials) {
        for (const auto& f : polynomials) {
          if (!description.polynomials.empty()) description.polynomials += "; ";
          AppendPolynomial(f.Map([](const auto& c) { return Exact(c); }),
                           system.variables, description.polynomials);
        }
      },
      system.polynomials);
  for (size_t count = 0;;) {
    MME_ASSIGN_OR_RETURN(const PointBatch batch, input->points.Next(3));
    absl::StrAppend(&description.notes, absl::StrJoin(batch.notes, "\n"));
    if (batch.size() == 0) return absl::OkStatus();
    std::visit(
        [&](const auto& points) {
          for (size_t i = 0; i < points.size(); ++i) {
            absl::StrAppend(&description.points, count++ == 0 ? "" : "; ",
                            absl::StrJoin(points[i], ",",
                                          [](std::string* out, const auto& x) {
                                            AppendRational(Exact(x), *out);
                                          }));
          }
        },
        batch.points);
  }
}

class Trickling final : public ByteSource {
 public:
  Trickling(std::string bytes, size_t step)
      : ByteSource("p"), source_(TextSource(std::move(bytes))), step_(step) {}

  absl::StatusOr<size_t> Read(absl::Span<char> buffer) override {
    return source_->Read(buffer.subspan(0, step_));
  }

 private:
  std::unique_ptr<ByteSource> source_;
  size_t step_;
};

}  // namespace

GaussianRational Exact(const Real& x) {
  if (absl::StatusOr<Rational> exact = x.ToRational(); exact.ok())
    return {*std::move(exact)};
  const double rounded = std::round(x.ToDouble() * 1e6);
  return {Rational(std::isfinite(rounded) ? rounded : 0) / 1'000'000};
}

GaussianRational Exact(const Complex<Real>& z) {
  return {Exact(z.real).real, Exact(z.imag).real};
}

Description Describe(const std::string& polynomials,
                     std::unique_ptr<ByteSource> points,
                     const ReadOptions& options) {
  Description description;
  const absl::Status status =
      Fill(OpenInput(*TextSource(polynomials, "f"), std::move(points), options),
           description);
  if (status.ok()) return description;
  const std::string message(status.message());
  return {message, message, message, "", false, status.code()};
}

Description Describe(const std::string& polynomials, const std::string& points,
                     const ReadOptions& options) {
  return Describe(polynomials, TextSource(points, "p"), options);
}

std::unique_ptr<ByteSource> Trickle(std::string bytes, size_t step) {
  return std::make_unique<Trickling>(std::move(bytes), step);
}

}  // namespace mme::formats_testing
