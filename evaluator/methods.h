// The methods that Options::method can name.
//
//   for (const mme::MethodInfo& method : mme::AllMethods()) {
//     std::cout << method.name << ": " << method.source << "\n";
//   }

#ifndef MME_EVALUATOR_METHODS_H_
#define MME_EVALUATOR_METHODS_H_

#include <string>
#include <vector>

namespace mme {

struct MethodInfo {
  std::string name;

  // Whether "auto" may pick it. The published methods only run by name.
  bool automatic = false;

  // Where it exists: "word moduli", "big moduli", "extensions", "exact",
  // "reals" or "complex". It may still refuse a problem there, and say why.
  std::vector<std::string> domains = {};

  std::string summary = {};
  std::string source = {};
};

// Every method, the automatic ones first. Takes some microseconds.
std::vector<MethodInfo> AllMethods();

}  // namespace mme

#endif  // MME_EVALUATOR_METHODS_H_
