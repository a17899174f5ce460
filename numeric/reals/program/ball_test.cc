// Each operation on balls, against exact fractions on their boundaries.

#include "numeric/reals/program/ball.h"

#include <gtest/gtest.h>

#include <cstdint>
#include <random>

#include "base/number.h"
#include "base/testing/status.h"
#include "numeric/reals/program/magnitude.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using Z = GaussianRational;

Rational ValueOf(Magnitude x) {
  if (x.is_zero()) return 0;
  return ToRational(
      {static_cast<int64_t>(x.fraction() * 0x1p53), x.exponent() - 53});
}

Rational Norm(const Z& z) { return z.real * z.real + z.imag * z.imag; }

Z MiddleOf(const Ball& ball) {
  return {ToRational(ball.middle[0]), ToRational(ball.middle[1])};
}

void ExpectHolds(const Ball& ball, const Z& z) {
  ASSERT_EQ(ball.flags, 0);
  const Rational radius = ValueOf(ball.radius);
  EXPECT_LE(Norm(z - MiddleOf(ball)), radius * radius);
  EXPECT_TRUE(ball.has_part(0) || z.real == 0);
  EXPECT_TRUE(ball.has_part(1) || z.imag == 0);
  const Rational size = ValueOf(ball.size);
  EXPECT_GE(size * size, Norm(MiddleOf(ball)));
  EXPECT_LE(size * size, Norm(MiddleOf(ball)) * Rational(1 + 0x1p-46));
}

struct Member {
  Ball ball;
  Z number;
};

// Exact, narrow or wide, with a number on its boundary.
Member RandomMember(std::mt19937_64& random) {
  Member member;
  Ball& ball = member.ball;
  ball.parts = 1 + random() % 3;
  const auto scale = static_cast<int64_t>(random() % 200) - 100;
  for (int part = 0; part < 2; ++part) {
    if (!ball.has_part(part)) continue;
    ball.middle[part] = {static_cast<int64_t>(random()) >> random() % 64,
                         scale - static_cast<int64_t>(random() % 70)};
  }
  ball.Normalize();
  member.number = MiddleOf(ball);
  if (ball.is_zero() || random() % 3 == 0) return member;
  const auto accuracy = static_cast<int64_t>(random() % (random() % 90 + 1));
  ball.radius = ball.size.Shifted(-accuracy);
  Z direction = ball.parts == 1   ? Z{1, 0}
                : ball.parts == 2 ? Z{0, 1}
                                  : Z{Rational(3, 5), Rational(4, 5)};
  if (random() % 2 == 0) direction = -direction;
  member.number = member.number + direction * Z{ValueOf(ball.radius)};
  return member;
}

TEST(BallTest, ResultsHoldTheExactResults) {
  std::mt19937_64 random(1);
  BallArithmetic balls;
  int inverses = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    const auto [a, x] = RandomMember(random);
    const auto [b, y] = RandomMember(random);
    auto [sum, s] = RandomMember(random);
    const bool negated = trial % 2 == 0;
    Ball result;
    balls.Multiply(result, a, b);
    ExpectHolds(result, x * y);
    balls.AddProduct(sum, a, b, negated);
    s = negated ? s - x * y : s + x * y;
    ExpectHolds(sum, s);
    balls.Add(sum, a, negated);
    ExpectHolds(sum, negated ? s - x : s + x);
    balls.Invert(result, a);
    if (result.flags != 0) {
      EXPECT_EQ(result.flags, a.is_zero() ? Ball::kPole : Ball::kDoubtful);
      EXPECT_GE(8 * ValueOf(a.radius), ValueOf(a.size));
      continue;
    }
    const Z inverse = {x.real / Norm(x), -x.imag / Norm(x)};
    ExpectHolds(result, inverse);
    balls.Read(inverse, result);
    ExpectHolds(result, inverse);
    Unwrap(balls.Read(inverse.real, inverse.imag, result));
    ExpectHolds(result, inverse);
    ++inverses;
  }
  EXPECT_GT(inverses, 2000);
}

TEST(BallTest, ALongProductOnTheCircleLosesFewBits) {
  BallArithmetic balls;
  Ball unit;
  balls.Read(Z{Rational(3, 5), Rational(4, 5)}, unit);
  Ball power = unit;
  Ball next;
  for (int i = 0; i < 1 << 12; ++i) {
    balls.Multiply(next, power, unit);
    balls.Invert(power, next);
    balls.Invert(next, power);
    power = next;
  }
  EXPECT_LT(power.radius.exponent(), -64 + 12 + 10);
}

}  // namespace
}  // namespace mme::numeric_internal
