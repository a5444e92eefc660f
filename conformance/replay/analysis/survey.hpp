#pragma once

// A look at the start of several files, to learn which of them show the same packets, and by what clocks.

#include "conformance/capture/link_map.hpp"
#include "conformance/capture_file/merger.hpp"

namespace babelspec::replay {

// A tap in one file. Its vantage is not known until that file is read.
struct FileTap {
  std::string path;
  capture::Tap tap;

  friend auto operator<=>(const FileTap&, const FileTap&) = default;
};

struct Survey {
  std::vector<capture::Merger::File> files;
  std::map<FileTap, FileTap> same_links;  // Each tap with one in a file that was named earlier.
  std::uint64_t bytes = 0;
};

// Throws Error if one of the files is no capture, or cannot be read twice.
Survey survey(const std::vector<std::string>& paths, std::uint16_t port);

}  // namespace babelspec::replay
