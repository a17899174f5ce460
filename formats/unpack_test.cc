// Input in the gzip format.

#include <unistd.h>
#include <zlib.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/status_macros.h"
#include "base/testing/status.h"
#include "formats/read.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme {
namespace {

// One member of a gzip file.
std::string Gzip(std::string text) {
  z_stream zlib = {};
  deflateInit2(&zlib, 6, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&zlib, text.size()), '\0');
  zlib.next_in = reinterpret_cast<Bytef*>(text.data());
  zlib.avail_in = text.size();
  zlib.next_out = reinterpret_cast<Bytef*>(packed.data());
  zlib.avail_out = packed.size();
  EXPECT_EQ(deflate(&zlib, Z_FINISH), Z_STREAM_END);
  packed.resize(zlib.total_out);
  deflateEnd(&zlib);
  return packed;
}

class OneByteAtATime final : public ByteSource {
 public:
  explicit OneByteAtATime(std::string bytes)
      : ByteSource("p.gz"), bytes_(TextSource(std::move(bytes))) {}

  absl::StatusOr<size_t> Read(absl::Span<char> buffer) override {
    return bytes_->Read(buffer.first(1));
  }

 private:
  std::unique_ptr<ByteSource> bytes_;
};

absl::StatusOr<std::vector<uint64_t>> WordsIn(
    std::unique_ptr<ByteSource> source, const ReadOptions& options = {}) {
  MME_ASSIGN_OR_RETURN(PointReader reader,
                       OpenPoints(std::move(source), options));
  for (std::vector<uint64_t> words;;) {
    MME_ASSIGN_OR_RETURN(const PointBatch batch, reader.Next(1000));
    if (batch.size() == 0) return words;
    for (const Real& x : std::get<0>(batch.points).coordinates()) {
      words.push_back(static_cast<uint64_t>(Unwrap(x.ToInteger())));
    }
  }
}

TEST(UnpackTest, MembersAndReadsMayEndAnywhere) {
  std::string text;
  std::vector<uint64_t> words;
  for (uint64_t k = 0; k < 40'000; ++k) {
    absl::StrAppend(&text, words.emplace_back(k * k % 1009), "\n");
  }
  for (const size_t cut : {0, 5, 65'535, 65'536, 131'072}) {
    const std::string packed = Gzip(text.substr(0, cut)) +
                               Gzip(text.substr(cut)) + std::string(9, '\0');
    EXPECT_EQ(Unwrap(WordsIn(TextSource(packed))), words);
    EXPECT_EQ(Unwrap(WordsIn(std::make_unique<OneByteAtATime>(packed))), words);
  }
}

TEST(UnpackTest, EveryCutIsAnError) {
  const std::string packed = Gzip("12\n345\n6789\n");
  const auto is_cut = FailsWith(absl::StatusCode::kInvalidArgument,
                                "p.gz: the compressed data ends early");
  for (size_t size = 2; size < packed.size(); ++size) {
    const std::string part = packed.substr(0, size);
    EXPECT_THAT(WordsIn(TextSource(part, "p.gz")), is_cut);
    EXPECT_THAT(WordsIn(TextSource(packed + part, "p.gz")), is_cut);
    EXPECT_THAT(ReadPolynomials(*TextSource(part, "p.gz")), is_cut);
  }
}

TEST(UnpackTest, AWrongChecksumAndTrailingDataAreErrors) {
  const auto is_damaged =
      FailsWith(absl::StatusCode::kInvalidArgument, "is damaged");
  std::string packed = Gzip("1\n");
  EXPECT_THAT(WordsIn(TextSource(packed + "2\n3\n")), is_damaged);
  packed[packed.size() - 8] ^= 1;
  EXPECT_THAT(WordsIn(TextSource(packed)), is_damaged);
}

TEST(UnpackTest, LimitsApplyToTheUnpackedSize) {
  EXPECT_THAT(WordsIn(TextSource(Gzip(std::string(1 << 20, '1'))),
                      {.limits = {.line_bytes = 1 << 17}}),
              FailsWith(absl::StatusCode::kResourceExhausted, "line"));
}

TEST(UnpackTest, APointOnAPipeComesBeforeTheNextIsWritten) {
  int ends[2];
  ASSERT_EQ(pipe(ends), 0);
  const auto send = [&](const std::string& bytes) {
    EXPECT_EQ(write(ends[1], bytes.data(), bytes.size()), bytes.size());
  };
  // The header of the second member unpacks to nothing.
  const std::string second = Gzip("3,4\n");
  send(Gzip("x,y\n1,2\n") + second.substr(0, 10));
  PointReader reader = Unwrap(
      OpenPoints(DescriptorSource(ends[0], "pipe"), {.variables = {"x", "y"}}));
  EXPECT_THAT(Unwrap(reader.Next(9)).lines, ::testing::ElementsAre(2));
  send(second.substr(10));
  close(ends[1]);
  EXPECT_THAT(Unwrap(reader.Next(9)).lines, ::testing::ElementsAre(3));
  close(ends[0]);
}

}  // namespace
}  // namespace mme
