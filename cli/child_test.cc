#include "cli/child.h"

#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include <memory>
#include <string>
#include <tuple>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme::cli {
namespace {

using testing::HasSubstr;

std::unique_ptr<Child> Shell(const std::string& script,
                             Child::Limits limits = {}) {
  return *Child::Start({"sh", "-c", script}, limits);
}

std::string Answer(Child& child, const std::string& line = "1") {
  const absl::StatusOr<std::string> answer = child.Ask(line);
  return answer.ok() ? *answer : answer.status().ToString();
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
  EXPECT_EQ(Answer(*child, "a"), "a!");
  EXPECT_EQ(Answer(*child, "b"), "b!");
}

TEST(ChildTest, EchoesALineLongerThanBothPipes) {
  const std::string line(1 << 20, '7');
  EXPECT_TRUE(Answer(**Child::Start({"cat"}, {}), line) == line);
}

TEST(ChildTest, TakesALastLineWithoutItsEnd) {
  EXPECT_EQ(Answer(*Shell("printf 5")), "5");
}

TEST(ChildTest, SaysWhyAProgramCannotStart) {
  EXPECT_THAT(Child::Start({"./no such program"}, {}).status().ToString(),
              HasSubstr("cannot start './no such program': No such file"));
}

TEST(ChildTest, SaysHowAProgramEnded) {
  EXPECT_THAT(Answer(*Shell("exit 3"), std::string(1 << 20, '7')),
              HasSubstr("exited with status 3 before it gave a value"));
  EXPECT_THAT(Answer(*Shell("kill -TERM $$")), HasSubstr("by signal 15"));
  EXPECT_THAT(Answer(*Shell("exec sleep 100 >&-")),
              HasSubstr("closed its output"));
}

TEST(ChildTest, RefusesASecondLineAndAnEndlessOne) {
  EXPECT_THAT(Answer(*Shell("yes | tr -d '\\n'", {.line_bytes = 1 << 20})),
              HasSubstr("a line of more than 1"));
  const auto child = Shell(R"(printf '1\n2\n'; cat)");
  EXPECT_EQ(Answer(*child), "1");
  EXPECT_THAT(Answer(*child), HasSubstr("more than one line"));
}

TEST(ChildTest, LeavesNothingRunning) {
  Descendants descendants;
  EXPECT_THAT(Answer(*Shell("trap '' TERM; sleep 100 & wait", {.seconds = 0.1}),
                     std::string(1 << 20, '7')),
              HasSubstr("no value in 0.1 s"));
  EXPECT_THAT(Answer(*Shell("sleep 100 & exit 4")), HasSubstr("status 4"));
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
