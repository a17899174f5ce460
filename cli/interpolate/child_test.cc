#include "cli/interpolate/child.h"

#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include <memory>
#include <string>
#include <tuple>

#include "absl/status/status.h"
#include "base/testing/status.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme::cli {
namespace {

using Code = absl::StatusCode;

std::unique_ptr<Child> Shell(const std::string& script,
                             Child::Limits limits = {}) {
  return Unwrap(Child::Start({"sh", "-c", script}, limits));
}

// A pipe that every process started from now on inherits, so that it closes
// only when all of them have ended.
class Descendants {
 public:
  Descendants() { EXPECT_EQ(pipe(ends_), 0); }
  ~Descendants() { close(ends_[0]); }

  bool AllEnd() {
    close(ends_[1]);
    pollfd end = {ends_[0], POLLIN, 0};
    return poll(&end, 1, /*timeout=*/30000) == 1;
  }

 private:
  int ends_[2];
};

TEST(ChildTest, AnswersLineByLine) {
  const auto child = Shell(R"(while read x; do printf '\n %s!\r\n' $x; done)");
  EXPECT_EQ(Unwrap(child->Ask("a")), "a!");
  EXPECT_EQ(Unwrap(child->Ask("b")), "b!");
}

TEST(ChildTest, EchoesALineLongerThanBothPipes) {
  const std::string line(1 << 20, '7');
  EXPECT_TRUE(Unwrap(Unwrap(Child::Start({"cat"}, {}))->Ask(line)) == line);
}

TEST(ChildTest, TakesALastLineWithoutItsEnd) {
  EXPECT_EQ(Unwrap(Shell("printf 5")->Ask("1")), "5");
}

TEST(ChildTest, SaysWhyAProgramCannotStart) {
  EXPECT_THAT(Child::Start({"./no such program"}, {}).status(),
              FailsWith(Code::kInvalidArgument,
                        "cannot start './no such program': No such file"));
}

TEST(ChildTest, SaysHowAProgramEnded) {
  EXPECT_THAT(Shell("exit 3")->Ask(std::string(1 << 20, '7')),
              FailsWith(Code::kInvalidArgument,
                        "exited with status 3 before it gave a value"));
  EXPECT_THAT(Shell("kill -TERM $$")->Ask("1"),
              FailsWith(Code::kInvalidArgument, "by signal 15"));
  EXPECT_THAT(Shell("exec sleep 100 >&-")->Ask("1"),
              FailsWith(Code::kInvalidArgument, "closed its output"));
}

TEST(ChildTest, RefusesASecondLineAndAnEndlessOne) {
  EXPECT_THAT(Shell("yes | tr -d '\\n'", {.line_bytes = 1 << 20})->Ask("1"),
              FailsWith(Code::kResourceExhausted, "a line of more than 1"));
  const auto child = Shell(R"(printf '1\n2\n'; cat)");
  EXPECT_EQ(Unwrap(child->Ask("1")), "1");
  EXPECT_THAT(child->Ask("1"),
              FailsWith(Code::kInvalidArgument, "more than one line"));
}

TEST(ChildTest, LeavesNothingRunning) {
  Descendants descendants;
  EXPECT_THAT(Shell("trap '' TERM; sleep 100 & wait", {.seconds = 0.1})
                  ->Ask(std::string(1 << 20, '7')),
              FailsWith(Code::kDeadlineExceeded, "no value in 0.1 s"));
  EXPECT_THAT(Shell("sleep 100 & exit 4")->Ask("1"),
              FailsWith(Code::kInvalidArgument, "status 4"));
  EXPECT_TRUE(descendants.AllEnd());
}

void DieBeside(const std::string& script, int number) {
  const auto child = Shell(script);
  std::ignore = child->Ask("1");
  raise(number);
}

TEST(ChildDeathTest, ASignalLeavesNothingRunning) {
  Descendants descendants;
  EXPECT_EXIT(DieBeside("sleep 100 & echo 1; wait", SIGTERM),
              testing::KilledBySignal(SIGTERM), "");
  EXPECT_EXIT(DieBeside("echo 1; exec sleep 100", SIGKILL),
              testing::KilledBySignal(SIGKILL), "");
  EXPECT_TRUE(descendants.AllEnd());
}

}  // namespace
}  // namespace mme::cli
