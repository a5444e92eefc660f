#pragma once

// Between a Sandbox and the program that it starts, over a socket of sequenced packets:
//
//   program  one byte with a descriptor for each Handle and each tunnel, or the text of an error
//   owner    one byte: run the script
//   program  one byte: it is running
//   owner    Requests. On the virtual clock each starts a turn
//   program  a Report for each turn, and on the real clock one whenever a script has ended
//
// When the owner's end closes, for whatever reason, everything in the sandbox dies.

#include <array>
#include <cstddef>
#include <cstdint>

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
inline constexpr std::size_t most_tunnels = 8;

// The program's arguments are folders, each after one of the first two of these, and a number of tunnels.
inline constexpr const char* scratch_option = "--scratch";
inline constexpr const char* writable_option = "--writable";
inline constexpr const char* tunnels_option = "--tunnels";

inline constexpr const char* work_folder = "/run/babelspec";
// In the work folder. The script runs on the virtual clock if that has its file there.
inline constexpr const char* script_name = ".script";
inline constexpr const char* reload_script_name = ".reload";
inline constexpr const char* clock_file_name = ".clock";

inline constexpr std::size_t most_threads = 200;  // On the virtual clock.

enum class Request : std::uint8_t {
  time_passed,  // And nothing else happened, so the threads are still at rest.
  disturbed,
  reload,       // Runs that script beside the main one.
  terminate,    // Sends SIGTERM to the main one.
  kill_all,     // Only files, interfaces and routes are left.
  start_again,  // After that.
};

struct Report {
  enum Kind : std::uint8_t {
    rested,    // The value is the next deadline.
    ended,     // The value is the script's wait status.
    reloaded,  // The same of the reload script.
    too_many_threads,
    refused,  // The virtual clock cannot serve, for the reason given.
  };

  Kind kind = rested;
  std::int64_t value = 0;
  std::array<char, 160> reason{};
};

}  // namespace babelspec::testbed
