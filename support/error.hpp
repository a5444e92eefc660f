#pragma once

#include <fmt/core.h>

#include <cerrno>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>

namespace babelspec {

// The job cannot be done. The message is for the user: it names the cause and the place.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& message) : runtime_error(message) {}

  template <typename First, typename... Rest>
  Error(fmt::format_string<const First&, const Rest&...> format, const First& first, const Rest&... rest)
      : runtime_error(fmt::format(format, first, rest...)) {}
};

// "cannot ACTION: " and the reason in errno.
inline Error system_failure(std::string_view action, int error = errno) {
  return {"cannot {}: {}", action, std::generic_category().message(error)};
}

// Passes on the result of a system call that returns a negative number on failure.
template <typename Result>
Result checked(Result result, std::string_view action) {
  if (result < 0) throw system_failure(action);
  return result;
}

}  // namespace babelspec
