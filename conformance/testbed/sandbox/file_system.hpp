#pragma once

// The file system as a script sees it: the machine's, but read-only, except for these.

#include <string>
#include <vector>

namespace babelspec::testbed {

struct Folders {
  std::vector<std::string> scratch;   // What it writes in them stays in memory, and goes with the sandbox.
  std::vector<std::string> writable;  // What it writes in them is kept.
};

// For the first process of new mount and PID namespaces. The usual places for temporary files and for state
// are scratch folders too. Throws std::system_error.
void mount_file_system(const Folders& folders);

}  // namespace babelspec::testbed
