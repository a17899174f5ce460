// Reads what PARI/GP, SymPy, Singular and NumPy really print and save. A script
// prints pairs of a text and what it must be read as, worked out by that
// system, with '@' after each.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstddef>
#include <cstdio>
#include <fstream>
#include <string>
#include <variant>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_split.h"
#include "base/number.h"
#include "formats/npy_writer.h"
#include "formats/read.h"
#include "formats/testing/describe.h"

namespace mme::formats_testing {
namespace {

constexpr char kPython[] =
    "/usr/bin/python3";  // The one that Debian's modules serve.

std::vector<std::string> Output(const std::string& program,
                                const std::string& script) {
  const std::string path = testing::TempDir() + "/script";
  std::ofstream(path) << script;
  FILE* pipe = popen((program + " <" + path).c_str(), "r");
  std::string output;
  for (int c; pipe != nullptr && (c = fgetc(pipe)) != EOF;)
    output += static_cast<char>(c);
  EXPECT_TRUE(pipe != nullptr && pclose(pipe) == 0) << program << " failed";
  std::vector<std::string> parts = absl::StrSplit(output, '@');
  parts.pop_back();
  return parts;
}

// The sum of the polynomials in `text` at (x, y, z) = (2, -3, 5), as "real
// imag".
std::string Value(const std::string& text) {
  const auto system =
      ReadPolynomials(*TextSource(text), {.variables = {"x", "y", "z"}});
  if (!system.ok()) return system.status().ToString();
  GaussianRational sum;
  const auto add = [&](const auto& f) {
    f.support().ForEachTerm([&](size_t term, Monomial monomial) {
      constexpr int kPoint[] = {2, -3, 5};
      Integer product = 1;
      for (const Power& power : monomial)
        product *= pow(Integer(kPoint[power.variable]), power.exponent);
      sum = sum + Exact(f.coefficients()[term]) * GaussianRational{product};
    });
  };
  std::visit(
      [&](const auto& all) {
        for (const auto& f : all) add(f);
      },
      system->polynomials);
  if (const Integer& p = system->ring.modulus; p != 0)
    sum.real = Integer((numerator(sum.real) % p + p) % p);
  return sum.real.str() + " " + sum.imag.str();
}

void ExpectValues(const std::string& program, const std::string& script,
                  size_t count) {
  const std::vector<std::string> parts = Output(program, script);
  ASSERT_EQ(parts.size(), 2 * count);
  for (size_t i = 0; i < parts.size(); i += 2) {
    EXPECT_EQ(Value(parts[i]), absl::StripAsciiWhitespace(parts[i + 1]))
        << parts[i];
  }
}

TEST(Systems, Pari) {
  ExpectValues("gp -q -f", R"(
show(text, f) = my(v = liftall(substvec(f, [x,y,z], [2,-3,5]))); print(text, "@", real(v), " ", imag(v), "@");
draw(c) = sum(k = 1, 12, c() * x^random(4) * y^random(4) * z^random(4));
small() = random(19) - 9;
setrand(1);
{for(n = 1, 5,
  f = draw(() -> small() * 10^random(40) / (1 + random(9))); show(f, f);
  g = draw(() -> small() / 2 + small() * I); show(g, g);
  show([f, g], f + g); show([f, g]~, f + g); show([f, 1; g, x], f + g + 1 + x);
  h = draw(() -> small() / 2^random(25)); show(h * 1., h);
  show(h * 10^45 * (1. + I), h * 10^45 * (1 + I));
  h = draw(small) * Mod(1, 101); show(h, h));}
)",
               40);
}

TEST(Systems, SymPy) {
  ExpectValues(kPython, R"(
import random
from sympy import *
x, y, z = symbols('x y z')
def show(text, f, p=None):
    v = expand(f.subs({x: 2, y: -3, z: 5}))
    print(text, '@', re(v) % p if p else re(v), im(v), '@')
def draw(c):
    return Add(*(c() * Mul(*(v**random.randrange(3) for v in (x, y, z))) for _ in range(5)))
small = lambda: random.randrange(-9, 10)
random.seed(1)
for _ in range(2):
    f = draw(lambda: Rational(small(), random.randrange(1, 9)))
    g = draw(lambda: small() + small() * I)
    h = draw(small)
    for e in (f, g, f * (g - 1)**2, factor(f * h), horner(f)): show(e, e)
    show(Poly(g, z, y, x), g); show(Poly(f, x), f); show(Poly(h, x, y, z, modulus=11), h, 11)
    show([f, g], f + g); show((f, g), f + g); show(Matrix([f, g]), f + g); show(Eq(f, h), f - h)
    show((h / 2**14).evalf(), h / 2**14); show((h * 10**20).evalf(), h * 10**20)
    show(mathematica_code(f * g), f * g); show(octave_code(f * g), f * g)
    show(julia_code(f + g), f + g); show(maple_code(f * g), f * g)
)",
               36);
}

TEST(Systems, Singular) {
  ExpectValues("Singular -q --no-rc --no-stdlib -t", R"(
proc value(poly f) { print("@" + string(subst(f, x, 2, y, -3, z, 5)) + " 0@"); }
ring r = 0, (x, y, z), dp;
poly f; poly g; int n; int k;
system("--random", 1);
for (n = 0; n < 6; n++) {
  short = n % 2;
  f = 0;
  for (k = 0; k < 30; k++) {
    f = f + number(random(-9, 9)) / random(1, 4) * x^random(0, 12) * y^random(0, 3) * z^random(0, 2);
  }
  g = -(x - 2y + z)^4;
  f; value(f);
  ideal(f, g); value(f + g);
  print(ideal(f, g)); value(f + g);
  string(ideal(g, f)); value(f + g);
  list(f, g); value(f + g);
}
quit;
)",
               30);
}

TEST(Systems, NumPySaves) {
  const std::vector<std::string> parts = Output(kPython, R"(
import io, json, numpy as np
from fractions import Fraction
def exact(v):
    part = lambda r: Fraction(*r.as_integer_ratio()) if isinstance(r, np.floating) else int(r)
    if not np.iscomplexobj(v): return str(part(v))
    return f'{part(v.real)}+{part(v.imag)}*I'
def show(data, a):
    print(data.hex(), '@', '\n'.join(','.join(map(exact, row)) for row in a), '@', sep='')
def save(write, a, **options):
    file = io.BytesIO(); write(file, a, **options); show(file.getvalue(), a)
for code in '?bhilBHILefdgFDG':
    a = np.array([[1, -2], [100, 0], [-128, 7]]).astype(code)
    if a.dtype.kind in 'fc': a = a / a.dtype.type(3)
    if a.dtype.kind == 'c': a = a * a.dtype.type(1 + 2j)
    for order in '<>':
        b = a.astype(a.dtype.newbyteorder(order))
        save(np.save, b); save(np.save, np.asfortranarray(b))
a = np.array([[0.5, -2], [1e6, 0.125]])
save(np.lib.format.write_array, a, version=(3, 0))
for b in (a, a * (1 - 2j), a.astype(int)):
    save(np.savetxt, b); save(np.savetxt, b, delimiter=',', header='x,y')
    for text in (str(b), repr(b), str(b.tolist())): show(text.encode(), b)
show(json.dumps(a.tolist(), indent=2).encode(), a)
)");
  ASSERT_EQ(parts.size(), 2 * 81);
  for (size_t i = 0; i < parts.size(); i += 2) {
    const std::string file =
        absl::HexStringToBytes(absl::StripAsciiWhitespace(parts[i]));
    const Description expected = Describe("x+y", parts[i + 1]);
    ASSERT_TRUE(expected.ok) << expected.points;
    EXPECT_EQ(Describe("x+y", file).points, expected.points) << file;
  }
}

TEST(Systems, NumPyLoads) {
  NpyWriter writer(NpyType::kComplex128, 2);
  std::string data;
  for (const int n : {1, 2, 3, 4})
    ASSERT_TRUE(writer.Append(GaussianRational{n, -1}, data).ok());
  EXPECT_THAT(
      Output(kPython,
             "import io, numpy\nprint(numpy.load(io.BytesIO(bytes.fromhex('" +
                 absl::BytesToHexString(writer.Header() + data) +
                 "'))).tolist(), end='@')"),
      testing::ElementsAre("[[(1-1j), (2-1j)], [(3-1j), (4-1j)]]"));
}

}  // namespace
}  // namespace mme::formats_testing
