// Streams values into a NumPy array file.
//
//   mme::NpyWriter writer(mme::NpyType::kUint64, /*columns=*/1);
//   std::string bytes = writer.Header();
//   absl::Status status = writer.Append(uint64_t{42}, bytes);
//   // At the end, write writer.Header() again over the start of the file.

#ifndef MME_FORMATS_NPY_WRITER_H_
#define MME_FORMATS_NPY_WRITER_H_

#include <cstddef>
#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "base/complex.h"
#include "base/number.h"

namespace mme {

enum class NpyType : uint8_t { kUint64, kInt64, kFloat64, kComplex128 };

// The header of an array of shape (rows,) for one column, else (rows, columns).
// Its length is the same for all.
std::string NpyHeader(NpyType type, uint64_t rows, size_t columns);

class NpyWriter {
 public:
  // An array of shape (N,) for one column, else (N, columns), filled by rows.
  NpyWriter(NpyType type, size_t columns) : type_(type), columns_(columns) {}

  // The header for the values so far. Its length never changes.
  std::string Header() const;

  // Each appends one value to `out`, or fails if the type cannot hold it
  // exactly.
  absl::Status Append(uint64_t value, std::string& out);
  absl::Status Append(const Integer& value, std::string& out);
  absl::Status Append(const Rational& value, std::string& out);
  absl::Status Append(const GaussianRational& value, std::string& out);

  // For the floating types: rounds each part to a double, and fails if that
  // moves it by more than AppendFixed would, 2^-(bits+1).
  absl::Status AppendFixed(const Dyadic& value, int64_t bits, std::string& out);
  absl::Status AppendFixed(const Complex<Dyadic>& value, int64_t bits,
                           std::string& out);

  // The same for AppendScientific's error. Fails on more than 16 digits, and
  // outside the range of normal doubles.
  absl::Status AppendScientific(const Dyadic& value, int64_t digits,
                                std::string& out);
  absl::Status AppendScientific(const Complex<Dyadic>& value, int64_t digits,
                                std::string& out);

 private:
  absl::Status AppendDoubles(double real, double imag, std::string& out);

  NpyType type_;
  size_t columns_;
  uint64_t values_ = 0;
};

}  // namespace mme

#endif  // MME_FORMATS_NPY_WRITER_H_
