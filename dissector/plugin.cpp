// What Wireshark looks for in a plugin.

#include "dissector/dissector.hpp"
#include "dissector/wireshark.hpp"

#pragma GCC visibility push(default)
extern "C" {

extern const char plugin_version[] = BABELSPEC_VERSION;
extern const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
extern const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

void plugin_register() { babelspec::dissector::register_plugin(); }
#ifdef WS_PLUGIN_DESC_DISSECTOR
uint32_t plugin_describe() { return WS_PLUGIN_DESC_DISSECTOR; }
#endif
}
#pragma GCC visibility pop
