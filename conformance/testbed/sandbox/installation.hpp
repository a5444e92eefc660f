#pragma once

// Where babelspec's other files are, relative to the running program.

#include <filesystem>

namespace babelspec::testbed {

// The folder of babelspec and babelref.
std::filesystem::path program_folder();
// The sandbox program or the virtual clock's vDSO.
std::filesystem::path helper_path(const char* name);
// Where run.sh unpacks the packages of daemons that are not installed.
std::filesystem::path unpacked_packages();

}  // namespace babelspec::testbed
