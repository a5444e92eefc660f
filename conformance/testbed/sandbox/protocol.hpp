#pragma once

// Between a Sandbox and the program that it starts, over a socket of sequenced packets:
//
//   program  one byte with a descriptor for each Handle, or the text of an error
//   owner    one byte: run the script
//   program  one byte: it is running
//   program  its wait status, once it has ended
//
// When the owner's end closes, for whatever reason, everything in the sandbox dies.

#include <cstddef>

namespace babelspec::testbed {

inline constexpr int control_descriptor = 3;

// The inner network namespace is the daemon's. The outer one holds only the far ends of its veth pairs.
enum class Handle : unsigned char {
  outer_namespace,
  outer_netlink,
  outer_packets,
  inner_netlink,
  inner_packets,
  work_folder,
  proc_folder,
};
inline constexpr std::size_t handle_count = 7;

inline constexpr const char* work_folder = "/run/babelspec";
// In the work folder. The clock library is preloaded if it is there.
inline constexpr const char* script_name = ".script";
inline constexpr const char* clock_library_name = ".clock.so";

}  // namespace babelspec::testbed
