#pragma once

#include "conformance/replay/analysis/crossings.hpp"
#include "conformance/replay/analysis/survey.hpp"

namespace babelspec::replay {

// Several files: rotated ones, those of other links, or those of one link's other end.
struct Files {
  Files(Survey survey, std::function<void(std::uint64_t)> before_read)
      : same_links(std::move(survey.same_links)), merger(std::move(survey.files), std::move(before_read)) {}

  std::map<FileTap, FileTap> same_links;
  capture::Merger merger;
  Crossings crossings{merger};
};

}  // namespace babelspec::replay
