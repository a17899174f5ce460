// docs/internals/error-bounds.md proves the bound, under "horner".

#include "numeric/reals/horner/horner.h"

#include <gmp.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/errors.h"
#include "base/internal/context.h"
#include "base/internal/horner.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/plan.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/horner/arithmetic.h"
#include "numeric/reals/horner/tables.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

// The time to read a point's coordinate.
constexpr double kHornerCoordinateSeconds = 20e-9;

// Past this precision, a look at every term costs little beside the products.
constexpr double kScannedPrecision = 512;

template <size_t kParts>
class RealHorner final : public RealEngine {
 public:
  explicit RealHorner(RealSystem system)
      : system_(std::move(system)),
        tables_(system_),
        sum_bits_(static_cast<double>(SumBitsOf(system_.MostTerms()))),
        word_guard_bits_(sum_bits_ + std::log2(system_.TotalDegree()) + 8),
        guard_bits_(
            sum_bits_ + 3 +
            std::log2(2 * system_.TotalDegree() + system_.MostTerms() + 1)) {
    for (size_t j = 0; j < system_.size(); ++j) {
      products_ += base_internal::HornerProducts(system_.support(j), 1);
    }
  }

  absl::StatusOr<Cost> Estimate(const RealBatch& points,
                                const Context& /*context*/) const override {
    const int64_t bits = points.bits;
    MME_ASSIGN_OR_RETURN(const std::vector<double> precisions,
                         SamplePrecisions(system_, points, bits));
    const double least =
        static_cast<double>(bits) + *system_.Log2LargestCoefficient();
    const double short_share = points.stored().ShortShare();
    // The powers of a short number are short too, up to some degree.
    const double short_bits = 128 + 27 * system_.TotalDegree();
    double step = 0;
    double longest = 0;
    for (double precision : precisions) {
      if (FitsWords(bits) && precision <= std::max(0.0, least + kBoxSlack)) {
        step += kWordStepSeconds;
        continue;
      }
      precision += guard_bits_;
      longest = std::max(longest, precision);
      step += short_share *
                  FloatingStepSeconds(std::min(precision, short_bits), 64) +
              (1 - short_share) * FloatingStepSeconds(precision, precision);
    }
    step /= static_cast<double>(precisions.size());
    const auto numbers = static_cast<double>(system_.shape().terms() * kParts);
    const double convert =
        longest > 0 ? kOracleSeconds + FloatingStepSeconds(longest, 0)
        : system_.coefficients(0).SeemsShort() ? kConvertSeconds
                                               : kOracleSeconds;
    const auto accuracy = static_cast<int64_t>(std::ceil(longest));
    const bool built = has_run_ && tables_.Has(accuracy);
    return Cost{
        .setup_seconds = built ? 0 : numbers * convert,
        .seconds = static_cast<double>(points.size()) *
                   PointSeconds(step, longest > 0),
        .bytes = tables_.Bytes(longest > 0 ? Tables::LevelFor(accuracy) : 0) +
                 2 * longest,
        .detail = longest > 0 ? absl::StrCat(std::ceil(longest), " bits")
                              : "two words"};
  }

  absl::Status Evaluate(const RealBatch& points, const Context& context,
                        ValueSink sink) const override {
    MME_RETURN_IF_ERROR(system_.Log2LargestCoefficient().status());
    size_t grain = 1;
    if (points.size() > 1) {
      MME_ASSIGN_OR_RETURN(const Cost cost, Estimate(points, context));
      grain = base_internal::GrainFor(cost.seconds /
                                      static_cast<double>(points.size()));
    }
    const bool tabled = has_run_.exchange(true) || points.size() > 1;
    std::atomic<uint64_t> value_bytes = 0;
    return context.ParallelFor(
        points.size(), grain, [&](size_t begin, size_t end) -> absl::Status {
          Walker walker(*this, points, tabled, context, sink, value_bytes);
          for (size_t point = begin; point < end; ++point) {
            MME_RETURN_IF_ERROR(walker.Evaluate(point));
          }
          return absl::OkStatus();
        });
  }

 private:
  using Tables = HornerTables<kParts>;
  using Words = typename Tables::Words;
  using Number = typename Tables::Number;

  // What one thread keeps from point to point.
  class Walker {
   public:
    Walker(const RealHorner& owner, const RealBatch& points, bool tabled,
           const Context& context, ValueSink sink,
           std::atomic<uint64_t>& value_bytes)
        : owner_(owner),
          system_(owner.system_),
          points_(points),
          bits_(points.bits),
          tabled_(tabled),
          context_(context),
          sink_(sink),
          value_bytes_(value_bytes),
          log2_coefficient_(*system_.Log2LargestCoefficient()),
          fits_words_(owner.FitsWords(points.bits)),
          word_unit_(owner.WordUnit()),
          sizes_(points.variables()),
          floating_(context) {}

    absl::Status Evaluate(size_t point) {
      const absl::Status status = fits_words_ && IsWellInside(point)
                                      ? EvaluateInWords(point)
                                      : EvaluateBySize(point);
      if (status.ok() || absl::IsCancelled(status) || GetPointFault(status)) {
        return status;
      }
      return AtPoint(points_.NumberOf(point), status);
    }

   private:
    bool IsUsed(size_t v) const { return system_.shape().degrees()[v] > 0; }

    bool IsWellInside(size_t point) const {
      for (size_t v = 0; v < sizes_.size(); ++v) {
        const size_t index = points_.IndexOf(point, v);
        if (points_.stored().QuickSquare(index) > 1 - 0x1p-40) return false;
      }
      return true;
    }

    absl::Status EvaluateBySize(size_t point) {
      MME_RETURN_IF_ERROR(points_.Log2Bounds(point, sizes_));
      double largest = 0;
      for (size_t v = 0; v < sizes_.size(); ++v) {
        if (IsUsed(v)) largest = std::max(largest, sizes_[v]);
      }
      return fits_words_ && largest * system_.TotalDegree() <= kBoxSlack
                 ? EvaluateInWords(point)
                 : EvaluateInFloating(point);
    }

    absl::Status EvaluateInWords(size_t point) {
      word_point_.resize(sizes_.size());
      for (size_t v = 0; v < sizes_.size(); ++v) {
        for (size_t part = 0; part < kParts && IsUsed(v); ++part) {
          MME_RETURN_IF_ERROR(ToWide(points_.at(point, v, part),
                                     kWordFractionBits, word_point_[v][part],
                                     scratch_));
        }
      }
      return tabled_ ? SumFromTable(point) : SumAsRead(point);
    }

    absl::Status SumFromTable(size_t point) {
      if (word_table_ == nullptr) {
        MME_ASSIGN_OR_RETURN(word_table_,
                             owner_.tables_.InWords(word_unit_, context_));
      }
      WordArithmetic<kParts> words{word_table_->coefficients.data(),
                                   word_point_.data()};
      for (size_t j = 0; j < system_.size(); ++j) {
        Deliver(point * system_.size() + j,
                word_horner_.Evaluate(system_.support(j), words));
        words.coefficients += system_.support(j).terms();
      }
      return absl::OkStatus();
    }

    absl::Status SumAsRead(size_t point) {
      base_internal::Horner<ConvertingArithmetic<kParts>> horner;
      for (size_t j = 0; j < system_.size(); ++j) {
        ConvertingArithmetic<kParts> words{{.point = word_point_.data()},
                                           system_.coefficients(j),
                                           word_unit_,
                                           context_};
        const Words& sum = horner.Evaluate(system_.support(j), words);
        MME_RETURN_IF_ERROR(words.status);
        Deliver(point * system_.size() + j, sum);
      }
      return absl::OkStatus();
    }

    absl::Status EvaluateInFloating(size_t point) {
      const double growth = system_.Log2Growth(sizes_);
      double precision =
          static_cast<double>(bits_) + log2_coefficient_ + growth;
      if (precision > kScannedPrecision) {
        precision =
            static_cast<double>(bits_) + system_.Log2LargestTerm(sizes_);
      }
      if (precision > kMaxPrecision || growth > kMaxLog2Size) {
        return TooManyBitsAt(points_, point, std::max(precision, growth));
      }
      const auto accuracy = static_cast<int64_t>(
          std::ceil(std::max(0.0, precision) + owner_.guard_bits_));
      MME_RETURN_IF_ERROR(Reserve(accuracy));

      bool capped = table_->capped;
      point_.resize(sizes_.size());
      for (size_t v = 0; v < sizes_.size(); ++v) {
        if (!IsUsed(v)) continue;
        MME_RETURN_IF_ERROR(ToFloating(points_.stored(),
                                       points_.IndexOf(point, v), sizes_[v],
                                       accuracy, point_[v], capped));
      }
      const double plain = static_cast<double>(bits_) + growth +
                           std::max(0.0, log2_coefficient_);
      if (capped && plain > kMaxPrecision) {
        return TooManyBitsAt(points_, point, plain);
      }
      if (floating_.floating.accuracy() != accuracy) {
        floating_.floating = Floating(accuracy);
      }
      floating_.point = point_.data();
      floating_.coefficients = table_->coefficients.data();
      for (size_t j = 0; j < system_.size(); ++j) {
        Number& sum = horner_.Evaluate(system_.support(j), floating_);
        MME_RETURN_IF_ERROR(floating_.status);
        Deliver(point * system_.size() + j, sum);
        floating_.coefficients += system_.support(j).terms();
      }
      return absl::OkStatus();
    }

    // Gets the coefficients for this accuracy, and counts the point's memory.
    // The table depends on the accuracy alone, not on the points before.
    absl::Status Reserve(int64_t accuracy) {
      const auto bytes = static_cast<uint64_t>(accuracy) / 8;
      if (bytes > 128) MME_RETURN_IF_ERROR(CountMemory(bytes));
      const int64_t level = Tables::LevelFor(accuracy);
      if (level == level_) return absl::OkStatus();
      MME_ASSIGN_OR_RETURN(table_, owner_.tables_.InFloating(level, context_));
      level_ = level;
      return absl::OkStatus();
    }

    // For a point whose numbers have `bytes` each. Asking the system for the
    // default budget is slow, so that is done once for each step of the total.
    absl::Status CountMemory(uint64_t bytes) {
      constexpr uint64_t kStep = uint64_t{1} << 20;
      const uint64_t added = bytes * kParts * system_.size();
      const uint64_t values = value_bytes_ += added;
      const uint64_t working = bytes * (16 + 4 * sizes_.size());
      if (context_.options().max_memory == 0 && working < kStep &&
          values / kStep == (values - added) / kStep) {
        return absl::OkStatus();
      }
      return context_.CheckMemory(static_cast<double>(values + working),
                                  "the values");
    }

    void Deliver(size_t value, const Words& sum) {
      std::array<DyadicView, kParts> views;
      mp_limb_t limbs[kParts][2];
      mpz_t mantissas[kParts];
      for (size_t part = 0; part < kParts; ++part) {
        const __int128 size = sum[part] < 0 ? -sum[part] : sum[part];
        limbs[part][0] = static_cast<mp_limb_t>(size);
        limbs[part][1] = static_cast<mp_limb_t>(size >> 64);
        views[part] = {
            mpz_roinit_n(mantissas[part], limbs[part], sum[part] < 0 ? -2 : 2),
            word_unit_};
      }
      sink_(value, views);
    }

    // Drops the bits that mean nothing, so that no value is absurdly long.
    void Deliver(size_t value, Number& sum) {
      std::array<DyadicView, kParts> views;
      const int64_t unit = -bits_ - 3;
      for (size_t part = 0; part < kParts; ++part) {
        Dyadic& x = PartOf(sum, part);
        if (x.exponent < unit) {
          ShiftInteger(Gmp(x.mantissa), x.exponent - unit, x.mantissa);
          x.exponent = unit;
        }
        views[part] = {Gmp(x.mantissa), x.mantissa.is_zero() ? 0 : x.exponent};
      }
      sink_(value, views);
    }

    const RealHorner& owner_;
    const RealSystem& system_;
    const RealPoints& points_;
    int64_t bits_;
    bool tabled_;  // Whether coefficients in words come from a table.
    const Context& context_;
    ValueSink sink_;
    std::atomic<uint64_t>& value_bytes_;
    double log2_coefficient_;
    bool fits_words_;
    int64_t word_unit_;
    std::vector<double> sizes_;

    std::shared_ptr<const HornerTable<Words>> word_table_;
    std::vector<Words> word_point_;
    base_internal::Horner<WordArithmetic<kParts>> word_horner_;
    Integer scratch_;

    int64_t level_ = 0;
    std::shared_ptr<const HornerTable<Number>> table_;
    std::vector<Number> point_;
    FloatingArithmetic<kParts> floating_;
    base_internal::Horner<FloatingArithmetic<kParts>> horner_;
  };

  double PointSeconds(double step, bool floating) const {
    return kParts * kParts * products_ * step +
           kParts * static_cast<double>(system_.size()) * kValueSeconds +
           kParts * static_cast<double>(system_.variables()) *
               kHornerCoordinateSeconds * (floating ? 4 : 1);
  }

  // With this unit, the moduli of a polynomial's coefficients sum to at most
  // 2^125. The coefficients must be valid.
  int64_t WordUnit() const {
    const double largest =
        std::clamp(*system_.Log2LargestCoefficient(), -0x1p20, kMaxLog2Size);
    return static_cast<int64_t>(std::ceil(largest) + sum_bits_) - 125;
  }

  bool FitsWords(int64_t bits) const {
    return WordUnit() < kMaxRealBits &&
           static_cast<double>(bits + WordUnit()) + word_guard_bits_ <= 0 &&
           word_guard_bits_ < 110;
  }

  RealSystem system_;
  Tables tables_;
  double sum_bits_;
  double word_guard_bits_;
  double guard_bits_;
  double products_ = 0;
  mutable std::atomic<bool> has_run_ = false;
};

}  // namespace

RealMethod HornerMethod() {
  return {.name = "horner", .bind = kBindByParts<RealHorner<1>, RealHorner<2>>};
}

}  // namespace mme::numeric_internal
