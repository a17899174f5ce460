// The method `bilinear`: a polynomial as u' C v, with the points across the
// vector lanes. It costs one multiply-add per term and point, without
// reduction.

#ifndef MME_FFMME_BILINEAR_BILINEAR_H_
#define MME_FFMME_BILINEAR_BILINEAR_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/method.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/internal/tuning.h"
#include "base/plan.h"
#include "base/simd/buffer.h"
#include "base/simd_path.h"
#include "ffmme/bilinear/driver.h"

namespace mme::ffmme_internal {

// Codec is one of ffmme/rings/lanes/codecs.h.
template <typename Domain, typename Codec>
class BilinearEngine final : public base_internal::Engine<Domain> {
 public:
  using typename base_internal::Engine<Domain>::Points;
  using typename base_internal::Engine<Domain>::Values;
  using System = base_internal::System<typename Domain::Coefficient>;

  BilinearEngine(const Domain& domain, System system)
      : codec_(domain), system_(std::move(system)) {}

  absl::StatusOr<Cost> Estimate(
      const Points& points,
      const base_internal::Context& context) const override {
    const bool packed =
        memo_.Find<PackedSystem>(SimdPathName(context.simd())) != nullptr;
    MME_ASSIGN_OR_RETURN(Cost cost,
                         EstimateBilinear(codec_.format(), system_.shape(),
                                          points.size(), packed, context));
    const auto count = static_cast<double>(points.size());
    const auto values = count * static_cast<double>(system_.size());
    cost.seconds += codec_.seconds() *
                    (values + count * static_cast<double>(points.variables()));
    if (!packed) {
      cost.setup_seconds +=
          codec_.seconds() * static_cast<double>(system_.shape().terms());
    }
    cost.bytes += values * static_cast<double>(codec_.format().words() - 1) *
                  sizeof(uint64_t);
    return cost;
  }

  absl::Status Evaluate(const Points& points,
                        const base_internal::Context& context,
                        Values values) const override {
    MME_ASSIGN_OR_RETURN(const auto packed, memo_.Get<PackedSystem>(
                                                SimdPathName(context.simd()),
                                                [&] { return Pack(context); }));
    const size_t words = codec_.format().words();
    const auto write = [&](size_t begin, size_t end, uint64_t* out) {
      const size_t variables = points.variables();
      for (const auto& coordinate : points.coordinates().subspan(
               begin * variables, (end - begin) * variables)) {
        codec_.Write(coordinate, /*scaled=*/false, out, 1);
        out += words;
      }
    };
    const auto read = [&](size_t begin, size_t end, const uint64_t* in) {
      for (auto& value : values.subspan(begin * system_.size(),
                                        (end - begin) * system_.size())) {
        codec_.Read(in, value);
        in += words;
      }
    };
    std::shared_ptr<const simd::Buffer> slots;
    if (points.prepared()) {
      MME_ASSIGN_OR_RETURN(const auto kept,
                           points.template Remember<SlotBudget>(
                               "", [] { return SlotBudget(); }));
      if (packed->ShouldKeepSlots(points.size(), *kept, context)) {
        MME_ASSIGN_OR_RETURN(
            slots,
            points.template Remember<simd::Buffer>(packed->SlotsKey(), [&] {
              return packed->FillSlots(points.size(), write, context);
            }));
      }
    }
    return packed->Evaluate(points.size(), write, slots.get(), read, context);
  }

 private:
  absl::StatusOr<PackedSystem> Pack(
      const base_internal::Context& context) const {
    return PackedSystem::Create(
        codec_.format(), codec_.MakeRing(context.simd()), system_.shape(),
        [&](size_t polynomial, size_t term, uint64_t* words, size_t stride) {
          codec_.Write(system_[polynomial].coefficients()[term],
                       /*scaled=*/true, words, stride);
        },
        context);
  }

  Codec codec_;
  System system_;
  base_internal::Memo memo_;
};

template <typename Domain, typename Codec>
base_internal::Method<Domain> BilinearMethod() {
  return {
      .name = "bilinear",
      .summary = "a vectorized matrix product on two halves of each monomial",
      .source = "this project",
      .flags = {.systems = true, .least_seconds = tuning::kLeastKernelSeconds},
      .bind = base_internal::kBind<BilinearEngine<Domain, Codec>>};
}

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_BILINEAR_BILINEAR_H_
