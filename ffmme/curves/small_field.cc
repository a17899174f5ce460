#include "ffmme/curves/small_field.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/status_macros.h"
#include "base/number.h"

namespace mme::ffmme_internal {

using base_internal::Context;

size_t DegreeAbove(uint64_t p, double bound) {
  size_t degree = 1;
  while (std::pow(p, degree) <= bound) ++degree;
  return degree;
}

absl::StatusOr<SmallField> SmallField::Create(uint64_t p, size_t degree,
                                              const Context& context) {
  MME_RETURN_IF_ERROR(context.CheckMemory(
      std::pow(p, degree) * kBytesPerElement, "a field's logarithms"));
  if (std::pow(p, degree) >= 0x1p29) {
    return absl::ResourceExhaustedError(
        "the table's field passes the limit of 2^29 elements");
  }
  MME_ASSIGN_OR_RETURN(Extension extension, Extension::OfDegree(p, degree));
  SmallField field(std::move(extension));
  field.characteristic_ = p;
  const uint32_t units = field.units_ =
      static_cast<uint32_t>(field.extension_.size()) - 1;
  field.powers_.resize(4 * size_t{units} + 1);
  // A Conway polynomial's t, which has the code p, is a generator.
  bool found = false;
  for (Element generator = degree == 1 ? 1 : p; !found; ++generator) {
    MME_ASSIGN_OR_RETURN(found, field.TryGenerator(generator, context));
  }
  field.logarithms_.assign(units + 1, 2 * units);
  for (uint32_t i = 0; i < units; ++i) field.logarithms_[field.powers_[i]] = i;
  for (Element a = 0; a <= units; ++a) {
    field.successors_.push_back((a + 1) % p == 0 ? a + 1 - p : a + 1);
  }
  return field;
}

absl::StatusOr<bool> SmallField::TryGenerator(Element generator,
                                              const Context& context) {
  constexpr size_t kStretch = 1024;
  for (size_t i = 0; i < units_;) {
    MME_ASSIGN_OR_RETURN(
        const std::vector<Integer> powers,
        base_internal::DomainTraits<Extension>::Powers(
            extension_, generator, i, std::min(kStretch, units_ - i), context));
    for (const Integer& power : powers) {
      if (i > 0 && power == 1) return false;
      powers_[i] = powers_[units_ + i] = static_cast<Element>(power);
      ++i;
    }
  }
  return true;
}

}  // namespace mme::ffmme_internal
