// Checks of the readers on tables of cases.

#ifndef MME_FORMATS_TESTING_EXPECT_H_
#define MME_FORMATS_TESTING_EXPECT_H_

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <initializer_list>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/match.h"
#include "formats/read_options.h"
#include "formats/testing/describe.h"

namespace mme::formats_testing {

// An input, and what it gives or a part of its error.
using Cases = std::initializer_list<std::pair<std::string, std::string>>;

inline void ExpectPolynomials(Cases cases, const ReadOptions& options = {},
                              const std::string& points = "") {
  for (const auto& [text, expected] : cases) {
    EXPECT_EQ(Describe(text, points, options).polynomials, expected) << text;
  }
}

// The code must be the one that belongs to the cause.
inline void ExpectError(const Description& description, const std::string& part,
                        const std::string& input) {
  const std::string& message = description.polynomials;
  EXPECT_EQ(description.code, absl::StrContains(message, "limit")
                                  ? absl::StatusCode::kResourceExhausted
                              : absl::StrContains(message, "cancelled")
                                  ? absl::StatusCode::kCancelled
                                  : absl::StatusCode::kInvalidArgument)
      << input << ": " << message;
  EXPECT_THAT(message, testing::HasSubstr(part)) << input;
}

inline void ExpectBadPolynomials(Cases cases, const ReadOptions& options = {},
                                 const std::string& points = "") {
  for (const auto& [text, part] : cases)
    ExpectError(Describe(text, points, options), part, text);
}

// The points must not depend on how the bytes arrive.
inline void ExpectPoints(const std::string& polynomial, Cases cases,
                         const ReadOptions& options = {}) {
  for (const auto& [text, expected] : cases) {
    EXPECT_EQ(Describe(polynomial, text, options).points, expected) << text;
    EXPECT_EQ(Describe(polynomial, Trickle(text, 1), options).points, expected)
        << text;
  }
}

inline void ExpectBadPoints(const std::string& polynomial, Cases cases,
                            const ReadOptions& options = {}) {
  for (const auto& [text, part] : cases)
    ExpectError(Describe(polynomial, text, options), part, text);
}

}  // namespace mme::formats_testing

#endif  // MME_FORMATS_TESTING_EXPECT_H_
