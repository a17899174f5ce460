// Appends values and polynomials to a buffer, as text that formats/read.h
// reads.
//
//   std::string line;
//   mme::AppendRational(mme::Rational(22, 7), line);  // "22/7"
//
// The time is that of GMP's conversion to decimal: nearly linear in the text.

#ifndef MME_FORMATS_WRITE_H_
#define MME_FORMATS_WRITE_H_

#include <cstdint>
#include <string>

#include "absl/types/span.h"
#include "base/complex.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "formats/ring.h"

namespace mme {

void AppendWord(uint64_t value, std::string& out);
void AppendInteger(const Integer& value, std::string& out);

// "-7", "22/7", "1/2-3*I", "-I".
void AppendRational(const Rational& value, std::string& out);
void AppendRational(const GaussianRational& value, std::string& out);

// "-0.125", "0.5+0.25*I", with no trailing zeros. Each printed part is within
// 2^-(bits+1) of the value's, so a complex number is within 2^-bits / sqrt(2).
// A value within 2^-(T+1) of the truth, printed with bits = T+1, is within
// 2^-T.
void AppendFixed(const Dyadic& value, int64_t bits, std::string& out);
void AppendFixed(const Complex<Dyadic>& value, int64_t bits, std::string& out);

// "1.2346e-40", "1.50e+00-2.00e-03*I", and "0" for zero: each part rounded to
// the nearest number of `digits` >= 1 significant digits. The error is at most
// 10^(1-digits) / 2 times the value's magnitude. A value with a relative error
// of 10^(1-digits) / 4 is thus printed with one below 10^(1-digits).
void AppendScientific(const Dyadic& value, int64_t digits, std::string& out);
void AppendScientific(const Complex<Dyadic>& value, int64_t digits,
                      std::string& out);

// An element of a ring with a modulus: "42", or "t^5+2*t+1" in an extension.
void AppendElement(const Integer& element, const Ring& ring, std::string& out);

// "3*x^2*y-1/2*x+7", highest term first. Needs one name per variable.
void AppendPolynomial(const Polynomial<Rational>& polynomial,
                      absl::Span<const std::string> names, std::string& out);
void AppendPolynomial(const Polynomial<GaussianRational>& polynomial,
                      absl::Span<const std::string> names, std::string& out);

// The same with coefficients in `ring`, which by default leaves them integers.
void AppendPolynomial(const Polynomial<Integer>& polynomial,
                      absl::Span<const std::string> names, std::string& out,
                      const Ring& ring = {});

}  // namespace mme

#endif  // MME_FORMATS_WRITE_H_
