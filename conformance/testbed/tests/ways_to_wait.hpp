#pragma once

#include <functional>
#include <map>
#include <string>

namespace toy {

using Actions = std::map<std::string, std::function<void()>>;

// Each takes one second, and aborts if a call ends otherwise than the kernel would have it.
Actions ways_to_wait();

}  // namespace toy
