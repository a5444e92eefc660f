#pragma once

namespace babelspec::dissector {

// Tells Wireshark to extend its Babel dissector. Call it before epan_init(), as loading the plugin does.
void register_plugin();

}  // namespace babelspec::dissector
