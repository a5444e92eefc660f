#pragma once

#include <fmt/core.h>
#include <sys/wait.h>

#include <cstdlib>
#include <sstream>
#include <string>
#include <vector>

#include "support/files.hpp"
#include "support/text.hpp"

namespace babelspec::test {

struct Ran {
  int status = 0;
  std::string out;
  std::string err;

  std::vector<std::string> lines() const {
    std::vector<std::string> all;
    std::istringstream stream(out);
    for (std::string line; std::getline(stream, line);) all.push_back(line);
    return all;
  }
};

// Runs shell commands in a folder of its own, with the built programs first on the PATH and the checkout
// at $SOURCE.
class Shell {
 public:
  // `prelude` runs before each command.
  explicit Shell(std::string prelude = ":") : prelude_(std::move(prelude)) {}

  Ran operator()(const std::string& command) const {
    const std::string script = fmt::format(
        "cd {0} && export SOURCE={1} BUILD={2} PATH={2}:\"$PATH\":/usr/sbin:/sbin && {3} && {{ {4}\n}} >.out "
        "2>.err </dev/null",
        shell_word(path().string()), shell_word(SOURCE_DIR), shell_word(BINARY_DIR), prelude_, command);
    const int status = std::system(script.c_str());
    return {WEXITSTATUS(status), read(".out"), read(".err")};
  }

  const std::filesystem::path& path() const { return folder_.path(); }
  void write(const std::string& name, std::string_view content) const { write_file(folder_ / name, content); }
  std::string read(const std::string& name) const { return read_file(folder_ / name, 64 << 20); }
  bool has(const std::string& program) const { return (*this)("command -v " + program).status == 0; }

 private:
  std::string prelude_;
  TemporaryFolder folder_;
};

}  // namespace babelspec::test
