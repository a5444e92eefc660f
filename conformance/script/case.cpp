#include "conformance/script/case.hpp"

namespace babelspec::script {

std::vector<Case>& registered_cases() {
  static std::vector<Case> cases;
  return cases;
}

}  // namespace babelspec::script
