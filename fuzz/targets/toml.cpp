// The input is offered to the reader of each kind of TOML file. A reader accepts it, or throws an Error that
// names the file. It is offered as a key file too.

#include <sys/mman.h>
#include <unistd.h>

#include "conformance/lab/scenario_file.hpp"
#include "conformance/report/baseline.hpp"
#include "conformance/testbed/config_template.hpp"
#include "conformance/testbed/target_file.hpp"
#include "fuzz/targets.hpp"
#include "reference/daemon/configuration.hpp"
#include "reference/mac/key_text.hpp"
#include "support/descriptor.hpp"

namespace babelspec::fuzz {
namespace {

// The readers take paths, and a disk is too slow.
class MemoryFile {
 public:
  MemoryFile(const void* bytes, std::size_t size) : file_(checked(::memfd_create("toml", 0), "make a file")) {
    checked(::write(file_.get(), bytes, size), "fill a file");
  }
  std::string path() const { return fmt::format("/proc/self/fd/{}", file_.get()); }

 private:
  Descriptor file_;
};

template <typename Read>
auto attempt(const std::string& path, Read read) -> std::optional<decltype(read(path))> {
  try {
    return read(path);
  } catch (const Error& error) {
    require(std::string_view(error.what()).starts_with(path), "an error names the file");
    return std::nullopt;
  }
}

void as_target(const std::string& path) {
  const auto target = attempt(path, testbed::read_target_file);
  if (!target) return;
  const testbed::Setup setup{.interfaces = {{}}, .originated = {babel::Prefix{}}};
  for (const auto& [name, text] : target->files) testbed::render_template(text, setup, {"eth0"});
  require(target->features_in(target->version).size() <= target->supports.size(), "no feature is invented");
}

void as_baseline(const std::string& path) {
  const auto read = [](const std::string& file) { return report::Baseline::read(file, {}); };
  const auto baseline = attempt(path, read);
  if (!baseline) return;
  const std::string text = baseline->to_toml();
  require(read(MemoryFile(text.data(), text.size()).path()).to_toml() == text,
          "a baseline survives rewriting");
}

// validate() throws if the reader let through what the router would refuse.
void as_configuration(const std::string& path) {
  const auto configuration = attempt(
      path, [](const std::string& file) { return daemon::read_configuration(TomlTable::read(file)); });
  if (!configuration) return;
  validate(configuration->router);
  for (const daemon::NamedInterface& interface : configuration->interfaces) {
    validate(interface.config);
    validate(interface.mac.config);
  }
}

void as_scenario(const std::string& path) {
  const auto scenario = attempt(
      path, [](const std::string& file) { return lab::read_scenario(TomlTable::read(file), "fuzz", 1); });
  if (!scenario) return;
  const std::size_t nodes = scenario->nodes.size();
  require(nodes <= lab::max_nodes && scenario->links.size() <= lab::max_links,
          "a lab stays within its limits");
  for (const lab::LinkSpec& link : scenario->links) {
    require(link.one < nodes && link.other < nodes && link.one != link.other, "a link joins two nodes");
  }
  for (const lab::Event& event : scenario->events)
    require(!describe(*scenario, event).empty(), "an event has a subject");
  for (const lab::RunSpec& run : scenario->runs) {
    validate(run.reference.router);
    validate(run.reference.interface);
  }
}

// A message that quotes nothing is the same whatever the secrets are.
void as_key_file(std::string text) {
  const auto refusal = [&]() -> std::string {
    try {
      return std::to_string(babel::parse_key_file(text).size());
    } catch (const std::invalid_argument& error) {
      return error.what();
    }
  };
  const std::string first = refusal();
  for (char& c : text) c = c == '7' ? '9' : c == '9' ? '7' : c;  // No word of the format has either.
  require(refusal() == first, "an error quotes no key");
}

}  // namespace

void toml(babel::ByteView input) {
  as_key_file({input.begin(), input.end()});
  const MemoryFile file(input.data(), input.size());
  if (!attempt(file.path(), TomlTable::read)) return;
  as_target(file.path());
  as_baseline(file.path());
  as_configuration(file.path());
  as_scenario(file.path());
}

}  // namespace babelspec::fuzz
