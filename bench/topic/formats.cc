// How fast text is read and written on one core, beside the C library, and how
// long large expressions take. Everything is in memory.

#include <cinttypes>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "base/number.h"
#include "bench/timing.h"
#include "formats/read.h"
#include "formats/write.h"

namespace mme::bench {
namespace {

constexpr size_t kNumbers = 300'000;
constexpr double kBudget = 0.1;

void Require(const absl::Status& status) {
  if (status.ok()) return;
  absl::FPrintF(stderr, "%s\n", status.message());
  std::exit(1);
}

void PrintRates(const char* what, double bytes, double seconds,
                double peer_seconds) {
  absl::PrintF("%-44s %6.0f %9.0f\n", what, bytes / seconds / 1e6,
               bytes / peer_seconds / 1e6);
}

void Read(const char* what, absl::FunctionRef<std::string()> number,
          const Ring& ring = {}) {
  std::string text;
  for (size_t i = 0; i < kNumbers; ++i)
    absl::StrAppend(&text, number(), i % 3 == 2 ? "\n" : ",");
  const std::unique_ptr<ByteSource> polynomial = TextSource("x+y+z");
  const double seconds = BestSeconds(
      [&] {
        polynomial->Seek(0);
        auto input = OpenInput(*polynomial, TextSource(text), {.ring = ring});
        Require(input.status());
        for (size_t count = 1; count > 0;) {
          const auto batch = input->points.Next(4096);
          Require(batch.status());
          count = batch->size();
        }
      },
      kBudget);
  const bool is_float = text.find('.') != std::string::npos;
  const double peer_seconds = BestSeconds(
      [&] {
        for (char* at = text.data(); *at != '\0'; ++at) {
          is_float ? std::strtod(at, &at) : std::strtoull(at, &at, 10);
        }
      },
      kBudget);
  PrintRates(what, text.size(), seconds, peer_seconds);
}

template <typename Append, typename Print>
void Write(const char* what, Append append, Print print) {
  std::string text;
  const auto write_all = [&](auto write) {
    return BestSeconds(
        [&] {
          text.clear();
          for (size_t i = 0; i < kNumbers; ++i) {
            write(i, text);
            text += '\n';
          }
        },
        kBudget);
  };
  const double peer_seconds = write_all([&](size_t i, std::string& out) {
    char buffer[64];
    out.append(buffer, print(i, buffer));
  });
  const double seconds = write_all(append);
  PrintRates(what, text.size(), seconds, peer_seconds);
}

void Parse(const char* what, const std::string& text) {
  const double seconds = BestSeconds(
      [&] { Require(ReadPolynomials(*TextSource(text)).status()); }, kBudget);
  absl::PrintF("%-44s %6.3f\n", what, seconds);
}

void Run() {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  absl::PrintF("%-44s %6s %9s\n", "MB/s", "mme", "C library");
  Read("read integers below 10^6",
       [&] { return absl::StrCat(random() % 1'000'000); });
  Read("read 64-bit integers modulo 2^61-1",
       [&] { return absl::StrCat(random()); },
       {.modulus = (Integer(1) << 61) - 1});
  Read("read decimals, %.6f",
       [&] { return absl::StrFormat("%.6f", uniform(random)); });
  Read("read decimals, %.17g",
       [&] { return absl::StrFormat("%.17g", uniform(random)); });
  Read("read decimals, %.18e",
       [&] { return absl::StrFormat("%.18e", uniform(random)); });

  std::vector<uint64_t> words(kNumbers);
  std::vector<Dyadic> reals;
  std::vector<double> doubles;
  for (uint64_t& word : words) {
    word = random();
    reals.push_back({static_cast<int64_t>(word), -60});
    doubles.push_back(ToDouble(reals.back()));
  }
  for (const int shift : {44, 0}) {
    Write(
        shift == 0 ? "write 64-bit integers" : "write 20-bit integers",
        [&](size_t i, std::string& out) { AppendWord(words[i] >> shift, out); },
        [&](size_t i, char* out) {
          return std::snprintf(out, 64, "%" PRIu64, words[i] >> shift);
        });
  }
  Write(
      "write reals to 53 bits",
      [&](size_t i, std::string& out) { AppendFixed(reals[i], 54, out); },
      [&](size_t i, char* out) {
        return std::snprintf(out, 64, "%.17f", doubles[i]);
      });
  Write(
      "write reals to 17 digits",
      [&](size_t i, std::string& out) { AppendScientific(reals[i], 17, out); },
      [&](size_t i, char* out) {
        return std::snprintf(out, 64, "%.16e", doubles[i]);
      });

  absl::PrintF("\nSeconds\n");
  std::string sum;
  for (int i = 0; i < 1'000'000; ++i) {
    absl::StrAppendFormat(&sum, " + %d*x^%d*y^%d*z^%d", random() >> 32,
                          random() % 1000, random() % 1000, random() % 1000);
  }
  Parse("a sum of 10^6 terms in no order", sum);
  std::string horner(100'000, '(');
  horner += '1';
  for (int i = 0; i < 100'000; ++i)
    absl::StrAppend(&horner, ")*x+", random() >> 32);
  Parse("a Horner form nested 10^5 deep", horner);
  Parse("(1+x+y+z+w)^40, with 135,751 terms", "(1+x+y+z+w)^40");
}

}  // namespace
}  // namespace mme::bench

int main() { mme::bench::Run(); }
