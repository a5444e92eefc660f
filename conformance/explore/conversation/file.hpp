#pragma once

// Conversations as text (docs/conversations.md).

#include <filesystem>
#include <string_view>

#include "conformance/explore/conversation/conversation.hpp"

namespace babelspec::explore {

// Both throw Error, as "FILE:LINE: cause".
Conversation parse_conversation(std::string_view text, const std::string& file);
Conversation read_conversation(const std::filesystem::path& path);

std::string to_string(const Step& step);
// A whole file. Each line of `comment` becomes a comment at its top.
std::string to_text(const Conversation& conversation, std::string_view comment = {});

}  // namespace babelspec::explore
