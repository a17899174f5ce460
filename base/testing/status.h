// Statuses in tests.
//
//   const std::vector<uint64_t> values = Unwrap(Evaluate(ring, f, points));
//   EXPECT_THAT(Evaluate(Modular{1}, f, points),
//               FailsWith(absl::StatusCode::kInvalidArgument, "modulus is 1"));

#ifndef MME_BASE_TESTING_STATUS_H_
#define MME_BASE_TESTING_STATUS_H_

#include <gmock/gmock.h>

#include <source_location>
#include <stdexcept>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace mme {

// A failure ends the test, which prints the status and the caller's line.
inline void Unwrap(const absl::Status& status,
                   std::source_location at = std::source_location::current()) {
  if (status.ok()) return;
  throw std::runtime_error(
      absl::StrCat(at.file_name(), ":", at.line(), ": ", status.ToString()));
}

template <typename T>
T Unwrap(absl::StatusOr<T> result,
         std::source_location at = std::source_location::current()) {
  Unwrap(result.status(), at);
  return *std::move(result);
}

// Matches a Status or StatusOr with that code, whose message contains `cause`.
MATCHER_P2(FailsWith, code, cause,
           absl::StrCat(negation ? "does not fail" : "fails", " with ",
                        absl::StatusCodeToString(code), " and says \"", cause,
                        "\"")) {
  absl::Status status;
  if constexpr (requires { arg.status(); }) {
    status = arg.status();
  } else {
    status = arg;
  }
  *result_listener << "whose status is " << status;
  return status.code() == code && absl::StrContains(status.message(), cause);
}

}  // namespace mme

#endif  // MME_BASE_TESTING_STATUS_H_
