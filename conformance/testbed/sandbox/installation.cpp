#include "conformance/testbed/sandbox/installation.hpp"

#include "support/error.hpp"

namespace babelspec::testbed {

std::filesystem::path program_folder() {
  const auto folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  return folder.filename() == "tests" ? folder.parent_path() : folder;
}

std::filesystem::path helper_path(const char* name) {
  // In the build folder, then as installed.
  for (const char* folder : {"libexec", "../libexec/babelspec"}) {
    const auto path = (program_folder() / folder / name).lexically_normal();
    if (std::filesystem::exists(path)) return path;
  }
  throw Error("{} is missing from {}", name,
              (program_folder() / "../libexec/babelspec").lexically_normal().string());
}

std::filesystem::path unpacked_packages() { return program_folder() / "peers"; }

}  // namespace babelspec::testbed
