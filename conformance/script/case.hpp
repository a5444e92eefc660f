#pragma once

#include <fmt/core.h>

#include <deque>
#include <functional>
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
  std::function<void(Bed&, Notebook&)> run;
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

// A case for each row, whose `name` goes into the id and whose `words` go into the title.
template <typename Body>
class TableRegistration {
 public:
  TableRegistration(const auto& rows, const Case& pattern, const auto& requirements_of) {
    for (const auto& row : rows) {
      Case description = pattern;
      description.id = texts_.emplace_back(fmt::format(fmt::runtime(pattern.id), row.name));
      description.title = texts_.emplace_back(fmt::format(fmt::runtime(pattern.title), row.words));
      description.requirements = texts_.emplace_back(requirements_of(row));
      description.run = [&row](Bed& bed, Notebook& notebook) {
        if constexpr (requires { row.prepare(bed); }) row.prepare(bed);
        Body body(bed, notebook);
        bed.journal().end_setting();
        body.run(row);
      };
      registered_cases().push_back(description);
    }
  }

 private:
  std::deque<std::string> texts_;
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

// CASES(Fixture, rows, "id with {}", "title with {}", "requirement ids") { body that uses `row` }
// The requirements may come from `row` too. If a row has prepare(Bed&), that is called before the fixture is
// made.
#define CASES(...) BABELSPEC_NUMBERED_CASES(__COUNTER__, __VA_ARGS__)
#define BABELSPEC_NUMBERED_CASES(number, ...) BABELSPEC_DEFINE_CASES(number, __VA_ARGS__)
#define BABELSPEC_DEFINE_CASES(number, Fixture, rows, id, title, requirements)                          \
  namespace {                                                                                           \
  struct Case##number : Fixture {                                                                       \
    using Fixture::Fixture;                                                                             \
    void run(decltype(*std::cbegin(rows)) row);                                                         \
  };                                                                                                    \
  const TableRegistration<Case##number> registration##number(rows, {id, title, "", __FILE__, __LINE__}, \
                                                             []([[maybe_unused]] const auto& row) {     \
                                                               return std::string(requirements);        \
                                                             });                                        \
  }                                                                                                     \
  void Case##number::run([[maybe_unused]] decltype(*std::cbegin(rows)) row)
// NOLINTEND(bugprone-macro-parentheses)
