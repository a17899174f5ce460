#include "cli/eval/printer.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <iterator>
#include <limits>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "cli/job/domain.h"
#include "cli/process/output.h"
#include "formats/npy_writer.h"
#include "formats/write.h"
#include "mme.h"

namespace mme::cli {
namespace {

// A batch is printed in about this many pieces, which threads share. A piece of
// words has enough of them to be worth a write.
constexpr size_t kPieces = 16;
constexpr size_t kLeastWordsPerPiece = 2048;
constexpr size_t kLeastNumbersPerPiece = 8;

// Of a large batch, this many values foretell the length of the pieces.
constexpr size_t kSampleValues = 8;
constexpr size_t kLeastValuesSampled = 256;

template <typename T>
concept Approximation =
    std::is_same_v<T, Dyadic> || std::is_same_v<T, Complex<Dyadic>>;

template <typename T>
concept FloatingPoint =
    std::is_same_v<T, double> || std::is_same_v<T, std::complex<double>>;

// The shortest text that reads back as the same double.
void AppendDouble(double value, std::string& out) {
  char text[32];
  out.append(text, std::to_chars(text, std::end(text), value).ptr);
}

void AppendDouble(std::complex<double> value, std::string& out) {
  if (value.imag() == 0) return AppendDouble(value.real(), out);
  if (value.real() != 0) {
    AppendDouble(value.real(), out);
    if (value.imag() > 0) out.push_back('+');
  }
  AppendDouble(value.imag(), out);
  out.append("*I");
}

template <typename T>
void AppendText(const T& value, const Domain& domain, std::string& out) {
  if constexpr (std::is_same_v<T, uint64_t>) {
    AppendWord(value, out);
  } else if constexpr (std::is_same_v<T, Integer>) {
    if (domain.ring.modulus == 0) return AppendInteger(value, out);
    AppendElement(value, domain.ring, out);
  } else if constexpr (FloatingPoint<T>) {
    AppendDouble(value, out);
  } else if constexpr (Approximation<T>) {
    if (const auto* relative = std::get_if<ToDigits>(&domain.request)) {
      return AppendScientific(value, relative->digits, out);
    }
    AppendFixed(value, std::get<WithinBits>(domain.request).bits, out);
  } else {
    AppendRational(value, out);
  }
}

template <typename T>
absl::Status AppendBinary(const T& value, const Domain& domain,
                          NpyWriter& writer, std::string& out) {
  if constexpr (FloatingPoint<T>) {
    static_assert(std::endian::native == std::endian::little);
    out.append(reinterpret_cast<const char*>(&value), sizeof value);
    return absl::OkStatus();
  } else if constexpr (Approximation<T>) {
    if (const auto* relative = std::get_if<ToDigits>(&domain.request)) {
      return writer.AppendScientific(value, relative->digits, out);
    }
    // A real value may spend the whole other half of its error on rounding.
    const int64_t bits = std::get<WithinBits>(domain.request).bits;
    return writer.AppendFixed(value, bits - std::is_same_v<T, Dyadic>, out);
  } else {
    return writer.Append(value, out);
  }
}

absl::Status AppendNan(NpyType type, std::string& out) {
  if (type == NpyType::kUint64) {
    return absl::InvalidArgumentError(
        "a value does not exist, and an array of residues has no nan; write "
        "text");
  }
  const double nan = std::numeric_limits<double>::quiet_NaN();
  for (int part = type == NpyType::kComplex128 ? 2 : 1; part > 0; --part) {
    out.append(reinterpret_cast<const char*>(&nan), sizeof nan);
  }
  return absl::OkStatus();
}

// The failure of AppendBinary, with another way out where there is one.
absl::Status WithAdvice(const absl::Status& status, const Domain& domain) {
  if (domain.ring.modulus != 0) return status;
  return absl::Status(status.code(),
                      absl::StrCat(status.message(), ", or give --doubles"));
}

// NpyType rises from the narrow to the wide.
NpyType LeastType(const Domain& domain) {
  if (domain.ring.modulus != 0) return NpyType::kUint64;
  return domain.is_approximate() ? NpyType::kFloat64 : NpyType::kInt64;
}

template <typename T>
NpyType TypeFor(const T& value) {
  if constexpr (std::is_same_v<T, Complex<Dyadic>> ||
                std::is_same_v<T, std::complex<double>>) {
    return NpyType::kComplex128;
  } else if constexpr (std::is_same_v<T, GaussianRational>) {
    return value.imag == 0 ? TypeFor(value.real) : NpyType::kComplex128;
  } else if constexpr (std::is_same_v<T, Rational>) {
    const bool whole = mpz_cmp_ui(mpq_denref(Gmp(value)), 1) == 0;
    return whole ? NpyType::kInt64 : NpyType::kFloat64;
  } else {
    return NpyType::kUint64;
  }
}

// The values in one piece.
size_t PieceSize(const Values& values) {
  return std::max(values.size() / kPieces + 1, values.As<uint64_t>()
                                                   ? kLeastWordsPerPiece
                                                   : kLeastNumbersPerPiece);
}

size_t BytesOf(NpyType type) { return type == NpyType::kComplex128 ? 16 : 8; }

// Values of the type `from` in the wider type `to`, without rounding.
absl::StatusOr<std::string> Widened(absl::string_view bytes, NpyType from,
                                    NpyType to) {
  NpyWriter writer(to, 1);
  std::string wide;
  for (size_t at = 0; at < bytes.size(); at += BytesOf(from)) {
    if (from == NpyType::kFloat64) {
      wide.append(bytes.data() + at, sizeof(double)).append(sizeof(double), 0);
      continue;
    }
    int64_t value = 0;
    std::memcpy(&value, bytes.data() + at, sizeof value);
    MME_RETURN_IF_ERROR(writer.Append(Integer(value), wide));
  }
  return wide;
}

}  // namespace

Printer::Printer(Domain domain, size_t columns, const std::string& path)
    : domain_(std::move(domain)),
      columns_(columns),
      path_(path),
      array_(absl::EndsWithIgnoreCase(path, ".npy")) {}

Printed Printer::MakeBuffers(const BatchValues& batch) const {
  const Values& values = batch.values;
  Printed buffers{.points = values.size() / columns_,
                  .type = LeastType(domain_),
                  .missing = batch.missing.size()};
  if (buffers.missing > 0 && buffers.type == NpyType::kInt64) {
    buffers.type = NpyType::kFloat64;
  }
  const size_t grain = PieceSize(values);
  buffers.pieces.resize((values.size() + grain - 1) / grain);
  const size_t bytes_each = values.Visit([&](const auto& all) -> size_t {
    if (array_) {
      for (const auto& x : all)
        buffers.type = std::max(buffers.type, TypeFor(x));
      return BytesOf(buffers.type);
    }
    if (all.size() < kLeastValuesSampled) return 0;
    std::string sample;
    for (size_t i = 0; i < kSampleValues; ++i) {
      AppendText(all[i * all.size() / kSampleValues], domain_, sample);
    }
    // With a quarter to spare, and the separator.
    return sample.size() * 5 / 4 / kSampleValues + 2;
  });
  for (std::string& piece : buffers.pieces) {
    piece.reserve(std::min(grain, values.size()) * bytes_each);
  }
  return buffers;
}

absl::StatusOr<Printed> Printer::Print(
    const BatchValues& batch, Printed buffers,
    const base_internal::Context& context) const {
  const Values& values = batch.values;
  const size_t grain = PieceSize(values);
  const auto print = [&](const auto& all, size_t begin, size_t end) {
    NpyWriter writer(buffers.type, 1);
    // Neighboring pieces share a cache line, so each is filled elsewhere.
    std::string out = std::move(buffers.pieces[begin / grain]);
    auto missing = std::ranges::lower_bound(batch.missing, begin);
    size_t i = begin;
    if constexpr (FloatingPoint<std::decay_t<decltype(all[0])>>) {
      if (array_) {  // Up to the first missing value, at once.
        i = missing == batch.missing.end() ? end : std::min(end, *missing);
        out.append(reinterpret_cast<const char*>(&all[begin]),
                   (i - begin) * sizeof all[0]);
      }
    }
    for (; i < end; ++i) {
      const bool is_missing = missing != batch.missing.end() && *missing == i;
      missing += is_missing;
      if (!array_) {
        if (is_missing) {
          out += "nan";
        } else {
          AppendText(all[i], domain_, out);
        }
        out.push_back(columns_ == 1 || (i + 1) % columns_ == 0 ? '\n' : ',');
      } else if (const absl::Status status =
                     is_missing ? AppendNan(buffers.type, out)
                                : AppendBinary(all[i], domain_, writer, out);
                 !status.ok()) {
        return AtPoint(i / columns_, WithAdvice(status, domain_));
      }
    }
    buffers.pieces[begin / grain] = std::move(out);
    return absl::OkStatus();
  };
  MME_RETURN_IF_ERROR(values.Visit([&](const auto& all) {
    return context.ParallelFor(
        all.size(), grain,
        [&](size_t begin, size_t end) { return print(all, begin, end); });
  }));
  return buffers;
}

ValueFile::ValueFile(const Printer& printer, std::unique_ptr<Output> output)
    : output_(std::move(output)),
      columns_(printer.columns_),
      array_(printer.array_),
      type_(LeastType(printer.domain_)) {}

absl::StatusOr<ValueFile> ValueFile::Open(const Printer& printer) {
  MME_ASSIGN_OR_RETURN(auto output, printer.array_
                                        ? Output::OpenSeekable(printer.path_)
                                        : Output::Open(printer.path_));
  return ValueFile(printer, std::move(output));
}

absl::Status ValueFile::Write(const Printed& batch) {
  missing_ += batch.missing;
  if (array_) return WriteToArray(batch);
  for (const std::string& piece : batch.pieces) {
    MME_RETURN_IF_ERROR(output_->Write(piece));
  }
  return absl::OkStatus();
}

absl::Status ValueFile::WriteToArray(const Printed& batch) {
  if (batch.type > type_) MME_RETURN_IF_ERROR(WidenTo(batch.type));
  uint64_t offset = Offset(points_ * columns_, type_);
  for (absl::string_view piece : batch.pieces) {
    std::string wide;
    if (batch.type != type_) {
      MME_ASSIGN_OR_RETURN(wide, Widened(piece, batch.type, type_));
      piece = wide;
    }
    MME_RETURN_IF_ERROR(output_->WriteAt(offset, piece));
    offset += piece.size();
  }
  points_ += batch.points;
  return absl::OkStatus();
}

absl::Status ValueFile::WidenTo(NpyType type) {
  constexpr uint64_t kValuesAtOnce = 1 << 16;
  // From the end, so that no value is overwritten before it is read.
  for (uint64_t end = points_ * columns_; end > 0;) {
    const uint64_t begin = end - std::min(end, kValuesAtOnce);
    MME_ASSIGN_OR_RETURN(
        const std::string narrow,
        output_->ReadAt(Offset(begin, type_), (end - begin) * BytesOf(type_)));
    MME_ASSIGN_OR_RETURN(const std::string wide, Widened(narrow, type_, type));
    MME_RETURN_IF_ERROR(output_->WriteAt(Offset(begin, type), wide));
    end = begin;
  }
  type_ = type;
  return absl::OkStatus();
}

std::string ValueFile::Header() const {
  return NpyHeader(type_, points_, columns_);
}

uint64_t ValueFile::Offset(uint64_t value, NpyType type) const {
  return Header().size() + value * BytesOf(type);
}

absl::Status ValueFile::Commit() {
  if (array_) MME_RETURN_IF_ERROR(output_->WriteAt(0, Header()));
  return output_->Commit();
}

}  // namespace mme::cli
