#pragma once

#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "conformance/script/script.hpp"

namespace babelspec::script {

struct Case {
  std::string_view id;  // It never changes.
  std::string_view title;
  std::string_view requirements;  // Ids in the catalogue, with spaces between them.
  std::string_view file;
  int line = 0;
  void (*run)(Bed&, Notebook&) = nullptr;
};

// Every case that is linked into the program, in no particular order.
std::vector<Case>& registered_cases();

template <typename Body>
struct Registration {
  explicit Registration(Case description) {
    description.run = [](Bed& bed, Notebook& notebook) {
      Body body(bed, notebook);
      bed.journal().end_setting();
      body.run();
    };
    registered_cases().push_back(description);
  }
};

}  // namespace babelspec::script

// CASE(Fixture, "id", "title", "requirement ids") { body }
// The body is a member of a class derived from the fixture, which is Script or derives from it.
#define CASE(...) BABELSPEC_NUMBERED_CASE(__COUNTER__, __VA_ARGS__)
#define BABELSPEC_NUMBERED_CASE(number, ...) BABELSPEC_DEFINE_CASE(number, __VA_ARGS__)
// NOLINTBEGIN(bugprone-macro-parentheses)
#define BABELSPEC_DEFINE_CASE(number, Fixture, id, title, requirements)                                 \
  namespace {                                                                                           \
  struct Case##number : Fixture {                                                                       \
    using Fixture::Fixture;                                                                             \
    void run();                                                                                         \
  };                                                                                                    \
  const Registration<Case##number> registration##number({id, title, requirements, __FILE__, __LINE__}); \
  }                                                                                                     \
  void Case##number::run()
// NOLINTEND(bugprone-macro-parentheses)
