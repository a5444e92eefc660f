#pragma once

#include "conformance/script/stage.hpp"

namespace babelspec::script {

struct Miss {
  std::string text;  // Such as "none. The nearest ...".
  const Heard* heard = nullptr;
};

// What to say when nothing that matches `pattern` has reached `port` since the stimulus.
Miss nearest_miss(const Stage& stage, const Pattern& pattern, const Port* port);

}  // namespace babelspec::script
