#pragma once

// What the sandbox's /proc says of its threads.

#include <sys/types.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "support/descriptor.hpp"

namespace babelspec::testbed::tracer {

// `name` is in the thread's folder.
Descriptor open_proc(pid_t thread, const std::string& name);
// The file's present content, which is empty once the thread is gone.
std::string read_proc(const Descriptor& file);
// The number on the line that starts with `key`, or 0.
std::uint64_t proc_field(const std::string& text, std::string_view key, int base = 10);
std::vector<int> numbered_entries(const std::string& folder);

// Whether the signal is in a set of the thread's status, such as "SigCgt:".
bool has_signal(pid_t thread, std::string_view set, int signal);

// The same open file as the thread's descriptor, if it has such a descriptor.
Descriptor borrow_descriptor(pid_t thread, pid_t process, int descriptor);

}  // namespace babelspec::testbed::tracer
