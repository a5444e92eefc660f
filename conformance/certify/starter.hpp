#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace babelspec::certify {

// Makes the first target file for a daemon.
class Starter {
 public:
  // `binary` is a path, or a name on the PATH. An empty `name` is taken from it. Throws Error.
  Starter(const std::string& binary, const std::string& name);

  const std::string& name() const { return name_; }

  // Finds out, in the sandbox, how the daemon tells its version. Returns what the user should know.
  std::vector<std::string> examine();

  // The text of a file that is to lie in `folder`.
  std::string target_file(const std::filesystem::path& folder) const;

 private:
  std::filesystem::path binary_;  // Absolute.
  bool given_relative_ = false;
  std::string name_;
  std::string identify_;
};

}  // namespace babelspec::certify
