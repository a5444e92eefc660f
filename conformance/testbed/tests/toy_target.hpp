#pragma once

#include <string>

namespace babelspec::testbed {

// A target file for tests/toy_daemon.cpp.
inline std::string toy_target_file(const std::string& start) {
  return "schema = 1\nname = 'toy'\nbinary = ['" BINARY_DIR
         "/tests/toy_daemon']\npatience = '300ms'\nstart = '''" +
         start + "'''\n";
}

}  // namespace babelspec::testbed
