#pragma once

// A few short lists about one target, for a terminal or as Markdown for a pull request or a job's page.

#include <string>
#include <vector>

#include "conformance/report/baseline.hpp"
#include "conformance/report/comparison.hpp"

namespace babelspec::report {

// Only a list's heading is our own text. All else may come from a target, and is shown literally.
struct Digest {
  struct Item {
    std::string name;
    std::string remark;
    std::string detail;
  };
  struct List {
    std::string heading;
    std::vector<Item> items;
    bool minor = false;  // Folded away in Markdown.
  };

  std::string title;
  std::vector<std::string> notes;
  std::vector<List> lists;
  std::string otherwise;  // Our own words for when the lists are all empty.
};

// What a run has that the baseline did not foresee, then its known failures and warnings.
Digest digest_of(const Report& report, const Baseline& baseline);
Digest digest_of(const Comparison& comparison);

std::string to_text(const Digest& digest, bool colour);
// Long lists and texts are cut, since a comment on a pull request has a limit.
std::string to_markdown(const Digest& digest);

}  // namespace babelspec::report
