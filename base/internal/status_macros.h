// Early returns for functions that give a Status or a StatusOr.

#ifndef MME_BASE_INTERNAL_STATUS_MACROS_H_
#define MME_BASE_INTERNAL_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"

#define MME_RETURN_IF_ERROR(...)                                       \
  do {                                                                 \
    if (::absl::Status mme_status = (__VA_ARGS__); !mme_status.ok()) { \
      return mme_status;                                               \
    }                                                                  \
  } while (false)

// MME_ASSIGN_OR_RETURN(const int n, Parse(text));
#define MME_ASSIGN_OR_RETURN(target, ...) \
  MME_ASSIGN_THROUGH(MME_CONCAT(mme_result_, __COUNTER__), target, __VA_ARGS__)

#define MME_ASSIGN_THROUGH(result, target, ...)        \
  auto result = (__VA_ARGS__);                         \
  if (!result.ok()) return std::move(result).status(); \
  target = *std::move(result)

#define MME_CONCAT(a, b) MME_CONCAT_EXPANDED(a, b)
#define MME_CONCAT_EXPANDED(a, b) a##b

#endif  // MME_BASE_INTERNAL_STATUS_MACROS_H_
