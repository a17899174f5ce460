#include "bench/topic/exact_formulas.h"

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "base/number.h"
#include "bench/timing.h"
#include "numeric/numeric.h"

namespace mme::bench {
namespace {

constexpr double kFormulaSeconds = 0.03;

// A formula as a list of steps, of which the first are the variables.
class Steps {
 public:
  struct Step {
    char operation;  // One of + - * /, or c for the constant `a`.
    int a;
    int b;
  };

  explicit Steps(int variables) : variables_(variables) {}

  int variables() const { return variables_; }
  int Apply(int a, char operation, int b) {
    steps_.push_back({operation, a, b});
    return variables_ + static_cast<int>(steps_.size()) - 1;
  }
  int Constant() {
    return Apply(static_cast<int>(random_() % 999) + 1, 'c', 0);
  }

  // From slots that hold the variables, and the constants too unless `first`.
  template <typename T>
  const T& Run(std::vector<T>& slots, bool first) const {
    slots.resize(variables_ + steps_.size());
    T* to = &slots[variables_];
    for (const auto [operation, a, b] : steps_) {
      if (operation == '*') {
        *to = slots[a] * slots[b];
      } else if (operation == '+') {
        *to = slots[a] + slots[b];
      } else if (operation == '-') {
        *to = slots[a] - slots[b];
      } else if (operation == '/') {
        *to = slots[a] / slots[b];
      } else if (first) {
        *to = a;
      }
      ++to;
    }
    return slots.back();
  }

 private:
  int variables_;
  std::vector<Step> steps_;
  std::mt19937_64 random_;
};

// A product of linear forms.
Steps Factors(int variables, int count) {
  Steps f(variables);
  int product = f.Constant();
  for (int k = 0; k < count; ++k) {
    int form = f.Constant();
    for (int v = 0; v < variables; ++v) {
      form = f.Apply(form, '+', f.Apply(f.Constant(), '*', v));
    }
    product = f.Apply(product, '*', form);
  }
  return f;
}

// A dense polynomial in the variables from `v` on, by Horner's rule.
int Dense(Steps& f, int v, int degree) {
  if (v == f.variables()) return f.Constant();
  int sum = Dense(f, v + 1, degree);
  for (int k = 0; k < degree; ++k) {
    const int product = f.Apply(sum, '*', v);
    sum = f.Apply(product, '+', Dense(f, v + 1, degree));
  }
  return sum;
}

Steps Quotient(int variables, int degree) {
  Steps f(variables);
  const int above = Dense(f, 0, degree);
  f.Apply(above, '/', Dense(f, 0, degree));
  return f;
}

// A sum of products of three linear forms, whose values stay short.
Steps SumOfProducts(int variables, int count) {
  Steps f(variables);
  int sum = f.Constant();
  for (int k = 0; k < count; ++k) {
    int product = f.Constant();
    for (int v = k; v < k + 3; ++v) {
      product =
          f.Apply(product, '*', f.Apply(v % variables, '+', f.Constant()));
    }
    sum = f.Apply(sum, '+', product);
  }
  return f;
}

Steps ContinuedFraction(int depth) {
  Steps f(1);
  for (int tail = 0; depth > 0; --depth) {
    tail = f.Apply(0, '+', f.Apply(f.Constant(), '/', tail));
  }
  return f;
}

// The determinant of a matrix of variables, by elimination.
Steps Determinant(int n) {
  Steps f(n * n);
  std::vector<int> a(f.variables());
  for (int i = 0; i < n * n; ++i) a[i] = i;
  int product = f.Constant();
  for (int k = 0; k < n; ++k) {
    for (int i = k + 1; i < n; ++i) {
      const int ratio = f.Apply(a[i * n + k], '/', a[k * n + k]);
      for (int j = k + 1; j < n; ++j) {
        a[i * n + j] =
            f.Apply(a[i * n + j], '-', f.Apply(ratio, '*', a[k * n + j]));
      }
    }
    product = f.Apply(product, '*', a[k * n + k]);
  }
  return f;
}

struct FormulaCase {
  const char* name;
  Steps steps;
  int numerator_bits;    // Of the coordinates; at most 64.
  int denominator_bits;  // Likewise. With -1 the domain is Integers.
  size_t points;
};

template <typename Number>
PointSet<Number> DrawPoints(const FormulaCase& c) {
  std::mt19937_64 random;
  const auto draw = [&](int bits) {
    return bits > 0 ? Integer(random() >> (64 - bits)) + 1 : Integer(1);
  };
  std::vector<Number> coordinates(c.points * c.steps.variables());
  for (Number& x : coordinates) {
    x = draw(c.numerator_bits);
    x /= draw(c.denominator_bits);
  }
  return *PointSet<Number>::List(c.steps.variables(), c.points,
                                 std::move(coordinates));
}

template <typename Number>
void Measure(const FormulaCase& c) {
  const PointSet<Number> points = DrawPoints<Number>(c);
  std::vector<Formula<Number>> formulas;
  formulas.reserve(points.variables());
  for (size_t v = 0; v < points.variables(); ++v) {
    formulas.push_back(Formula<Number>::Variable(v));
  }
  const Formula<Number> f = c.steps.Run(formulas, /*first=*/true);

  std::vector<Number> slots(points.variables());
  std::vector<Number> expected;
  const auto interpret = [&] {
    expected = std::vector<Number>(points.size());
    for (size_t i = 0; i < points.size(); ++i) {
      std::ranges::copy(points[i], slots.begin());
      expected[i] = c.steps.Run(slots, slots.size() == points.variables());
    }
  };
  const double scale = 1e6 / static_cast<double>(c.points);
  absl::PrintF("| %s | %.3g |", c.name,
               scale * BestSeconds(interpret, kFormulaSeconds));
  for (const char* field_method : {"horner", "program", "auto"}) {
    const bool forced = field_method != std::string("auto");
    const auto prepared = Prepare(Exact<Number>{}, f,
                                  {.method = forced ? "program" : "auto",
                                   .field_method = field_method,
                                   .threads = 1})
                              .value();
    if (prepared.Evaluate(points).value() != expected) std::abort();
    const Plan plan = prepared.MakePlan(points).value();
    const Candidate& choice = plan.candidates[plan.choice.value()];
    const double seconds = BestSeconds(
        [&] { prepared.Evaluate(points).value(); }, kFormulaSeconds);
    absl::PrintF(" %.3g (%.3g) |", scale * seconds,
                 scale * choice.cost->seconds);
    if (!forced)
      absl::PrintF(" %s, %s |\n", choice.method, choice.cost->detail);
  }
  std::fflush(stdout);
}

}  // namespace

void MeasureExactFormulas(const std::vector<std::string>& names) {
  const FormulaCase cases[] = {
      {"few-factors", Factors(3, 4), 8, -1, 10000},
      {"factors-1", Factors(8, 30), 32, -1, 1},
      {"factors", Factors(8, 30), 32, -1, 1000},
      {"q-factors", Factors(8, 30), 16, 16, 100},
      {"q-products", SumOfProducts(4, 300), 16, 16, 256},
      {"small-quotient", Quotient(2, 2), 16, 16, 2000},
      {"quotient-1", Quotient(3, 8), 16, 16, 1},
      {"quotient", Quotient(3, 8), 16, 16, 128},
      {"quotient-at-integers", Quotient(3, 8), 16, 0, 256},
      {"continued-fraction", ContinuedFraction(200), 16, 16, 64},
      {"determinant", Determinant(8), 16, 0, 64},
  };
  std::puts(
      "\n| Formula | Plain GMP, microseconds a point | On GMP (estimate) "
      "| On primes | auto | Choice |\n| --- | --- | --- | --- | --- | --- |");
  for (const FormulaCase& c : cases) {
    if (!names.empty() && std::ranges::find(names, c.name) == names.end()) {
      continue;
    }
    c.denominator_bits < 0 ? Measure<Integer>(c) : Measure<Rational>(c);
  }
}

}  // namespace mme::bench
