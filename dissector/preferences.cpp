#include "dissector/preferences.hpp"

#include <iterator>
#include <sstream>

#include "conformance/diagnosis/keys.hpp"
#include "dissector/wireshark.hpp"
#include "support/text.hpp"

namespace babelspec::dissector {
namespace {

// Wireshark owns these.
const char* key_texts = "";
const char* key_file = "";

}  // namespace

void register_preferences(int protocol) {
  module_t* module = prefs_register_protocol(protocol, nullptr);
  prefs_register_string_preference(
      module, "keys", "MAC keys",
      "Keys to check MACs with, each as [NAME=]ALGORITHM:HEX, with spaces between them. "
      "The algorithm is hmac-sha256, blake2s128 or blake2s256",
      &key_texts);
  prefs_register_filename_preference(module, "key_file", "File of MAC keys", "The same, with one key a line",
                                     &key_file, FALSE);
}

std::vector<babel::MacKey> preferred_keys() {
  try {
    std::istringstream words(key_texts);
    const std::vector<std::string> texts(std::istream_iterator<std::string>(words), {});
    return diagnosis::read_keys(texts, "the preference babel.keys", key_file);
  } catch (const std::exception& error) {
    report_failure("Babel's MACs are not checked: %s", printable(error.what()).c_str());
    return {};
  }
}

}  // namespace babelspec::dissector
