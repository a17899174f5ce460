#include "tests/soak/large_jobs.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <type_traits>
#include <vector>

#include "mme.h"
#include "tests/soak/problem.h"

namespace mme::soak {
namespace {

// The small rings and accuracies are for the published methods.
Request RequestFor(const std::string& domain, bool small) {
  if (domain == "word") return Modulo{small ? 101 : (int64_t{1} << 50) - 27};
  if (domain == "big") return Modulo{(Integer(1) << (small ? 89 : 521)) - 1};
  if (domain == "extension") return *Extension::OfDegree(2, small ? 8 : 64);
  if (domain.ends_with("digits")) return ToDigits{small ? 10 : 300};
  if (domain == "real" || domain == "complex") {
    return WithinBits{small ? 30 : 1000};
  }
  if (domain.ends_with("doubles")) return NearestDoubles{};
  return Exactly{};
}

template <typename T>
std::vector<T> Numbers(const std::string& domain, size_t count, int bits,
                       Dice& dice) {
  const bool whole = domain == "word" || domain == "big" ||
                     domain == "extension" || domain == "integer";
  const auto draw = [&] {
    const auto n = static_cast<double>(dice.Below(uint64_t{1} << bits));
    return Real(whole ? n : std::ldexp(n, -bits - 1));
  };
  std::vector<T> numbers;
  while (numbers.size() < count) {
    if constexpr (std::is_same_v<T, Real>) {
      numbers.push_back(draw());
    } else {
      numbers.push_back({draw(), draw()});
    }
  }
  return numbers;
}

template <typename T>
std::vector<LargeJob> MakeJobs(const std::string& domain) {
  Dice dice(1);
  std::vector<LargeJob> jobs;
  const auto add = [&](bool small, const std::vector<uint64_t>& lengths,
                       const PointLayout& layout) {
    const Support support = *Support::Dense(lengths);
    const int bits = small ? 6 : 48;
    jobs.push_back(
        {RequestFor(domain, small),
         std::vector{*Polynomial<T>::Create(
             support, Numbers<T>(domain, support.terms(), bits, dice))},
         *PointSet<T>::Create(
             layout, Numbers<T>(domain, layout.stored(), bits, dice))});
  };
  add(false, {64, 64}, *PointLayout::List(2, 8192));
  add(false, {64, 64}, *PointLayout::Grid({512, 512}));
  add(false, {4096}, *PointLayout::List(1, 32768));
  add(false, {4096}, *PointLayout::Powers(1, 1 << 17, 0));
  add(true, {128, 128}, *PointLayout::List(2, 32768));
  add(true, {64}, *PointLayout::Powers(1, 64, 0));
  add(true, {4, 4}, *PointLayout::List(2, 32768));
  add(true, {4}, *PointLayout::List(1, 32768));
  add(true, {32, 32}, *PointLayout::Grid({96, 96}));
  add(true, {2048}, *PointLayout::Powers(1, 4096, 0));
  add(true, {8, 8}, *PointLayout::List(2, 32));
  return jobs;
}

}  // namespace

const std::vector<LargeJob>& LargeJobs(const std::string& domain) {
  static auto& made = *new std::map<std::string, std::vector<LargeJob>>;
  std::vector<LargeJob>& jobs = made[domain];
  if (jobs.empty()) {
    const bool complex = domain == "gaussian" || domain.starts_with("complex");
    jobs = complex ? MakeJobs<Complex<Real>>(domain) : MakeJobs<Real>(domain);
  }
  return jobs;
}

}  // namespace mme::soak
