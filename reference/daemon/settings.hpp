#pragma once

// The router's settings as TOML keys. docs/babelref.md lists them.

#include "reference/router/config.hpp"
#include "support/toml_file.hpp"

namespace babelspec::daemon {

// Each returns `config` with the changes that the table asks for. Filters are not among them, since they
// name interfaces.
babel::RouterConfig read_router_settings(const TomlTable& table, babel::RouterConfig config = {});
babel::InterfaceConfig read_interface_settings(const TomlTable& table, babel::InterfaceConfig config = {});

// These throw Error, with no place in the message.
babel::RouterId parse_router_id(std::string_view text);
babel::Prefix parse_prefix(std::string_view text);

}  // namespace babelspec::daemon
