#include <gmock/gmock.h>
#include <unistd.h>

#include <cstdlib>

#include "conformance/report/folder.hpp"
#include "conformance/report/tests/samples.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace babelspec::report {
namespace {

TEST(Browser, FiltersThePageAndShowsHostileTextAsText) {
  const char* setting = std::getenv("CHROMIUM");
  const std::string chromium = shell_word(setting != nullptr ? setting : "chromium");
  if (std::system(fmt::format("command -v {} >/dev/null", chromium).c_str()) != 0) {
    GTEST_SKIP() << "chromium is not on PATH, and CHROMIUM does not name it";
  }
  const TemporaryFolder folder;
  write_folder(folder.path(), std::vector{sample_report(), hostile_report()}, {});
  std::filesystem::copy(fixtures + "visitor.html", folder.path());

  const std::string command = fmt::format(
      "cd {} && HOME=$PWD timeout 300 {} {} --headless --disable-gpu --no-first-run --user-data-dir=profile "
      "--disable-background-networking --disable-component-update --disable-sync --disable-quic "
      "--host-resolver-rules='MAP * ~NOTFOUND' --allow-file-access-from-files "
      "--dump-dom \"file://$PWD/visitor.html\" >seen 2>log",
      shell_word(folder.path().string()), chromium,
      ::geteuid() == 0 ? "--no-sandbox" : "");  // Chromium does not start as root otherwise.
  ASSERT_EQ(std::system(command.c_str()), 0) << read_file(folder / "log", 1 << 20);

  const std::string as_text =
      "..%2F%22'%3E%3Cimg%20id%3Dplanted%20src%3Dx%20onerror%3Dalert(1)%3E%3C%2Ftitle%3E%3C%2Fpre%3E"
      "%5D%5D%3E%7B%7Bcolumns%7D%7D%26amp%3B%5Cx1b%5B2J%5Cxff%0AFAIL%20forged";
  EXPECT_THAT(read_file(folder / "seen", 1 << 20), testing::HasSubstr(fmt::format(R"(
at first=2,1,1
without fail=0,0,1
only fail=2,1,0
sections=1
opened frame=2
drawn traces=4
capture=example/rfc8966/4/wrong-source-port.pcapng
planted=0
name={0}
log={0}
)",
                                                                                  as_text)));
}

}  // namespace
}  // namespace babelspec::report
