#pragma once

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::explore {

// The reference with the suite's faults of these names.
inline testbed::Target planted(std::initializer_list<std::string_view> names) {
  std::vector<const faults::Fault*> chosen;
  for (const std::string_view name : names) {
    const auto fault = std::ranges::find(faults::all_faults(), name, &faults::Fault::name);
    if (fault == faults::all_faults().end()) throw Error("there is no fault \"{}\"", name);
    chosen.push_back(&*fault);
  }
  return faults::faulty_target({.plant = [chosen](faults::Rig& rig) {
    for (const faults::Fault* fault : chosen) fault->plant(rig);
  }});
}

inline testbed::Target planted(std::string_view name) { return planted({name}); }

}  // namespace babelspec::explore
