// The release that these headers belong to.

#ifndef MME_EVALUATOR_VERSION_H_
#define MME_EVALUATOR_VERSION_H_

namespace mme {

inline constexpr char kVersion[] = "1.0.0";

}  // namespace mme

#endif  // MME_EVALUATOR_VERSION_H_
