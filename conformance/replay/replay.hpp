#pragma once

#include <string>
#include <vector>

#include "conformance/replay/analysis/analysis.hpp"
#include "conformance/testbed/network.hpp"

namespace babelspec::replay {

// The command line of `babelspec replay`. An empty path or name stands for an option that was not given.
struct Request {
  std::vector<std::string> files;
  Settings settings;
  std::vector<std::string> keys;
  std::string key_file;
  bool decode = false;
  bool json = false;
  std::string rtt_csv;
  std::string capture_rtt_csv;
  std::string html;
  std::vector<std::string> as;

  std::string to;
  std::string binary;
  std::optional<testbed::ClockKind> clock;
  std::string record;
};

struct Outcome {
  bool complete = true;  // Whether all of the Babel traffic was analysed.
  bool failed = false;
};

// Results go to standard output and notes to standard error. Throws Error.
Outcome run(const Request& request);

}  // namespace babelspec::replay
