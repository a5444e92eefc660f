#pragma once

#include <string>
#include <vector>

#include "reference/daemon/keys.hpp"
#include "reference/daemon/redistribution.hpp"
#include "reference/router/config.hpp"
#include "support/toml_file.hpp"

namespace babelspec::daemon {

// How this daemon's kernel routes are told from all others.
struct KernelConfig {
  std::uint32_t table = main_table;
  // The kernel's number for Babel, 42, marks the routes of babeld and FRR, which a clean-up must spare.
  std::uint8_t protocol = 66;
  // A route replaces only one of the same priority, so this too is one that nobody else uses.
  std::uint32_t priority = 6696;

  friend bool operator==(const KernelConfig&, const KernelConfig&) = default;
};

struct NamedInterface {
  std::string name;
  babel::InterfaceConfig config;
  MacSettings mac;
};

struct Announcement {
  PrefixPair pair;
  babel::Metric metric;
};

struct Configuration {
  babel::RouterConfig router;
  KernelConfig kernel;
  babel::InterfaceConfig defaults;
  MacSettings mac_defaults;
  // A filter names an interface by its position here.
  std::vector<NamedInterface> interfaces;
  std::vector<Announcement> announcements;
  std::vector<RedistributionRule> redistribution;

  // Throws Error if the name is taken, or is not one that an interface can have.
  void add_interface(const std::string& name, const babel::InterfaceConfig& config, const MacSettings& mac);
  // Reads the key files. Throws Error, naming the interface.
  void load_keys();
};

// Relative paths start from `folder`.
Configuration read_configuration(const TomlTable& file, const std::filesystem::path& folder = {});
// Throws Error, at its place in `file`, if `next` changes what only a restart can.
void require_reloadable(const TomlTable& file, const Configuration& next, const Configuration& running);

}  // namespace babelspec::daemon
