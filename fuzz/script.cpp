#include "fuzz/script.hpp"

#include <algorithm>

namespace babelspec::fuzz {

Script Script::parse(babel::ByteView bytes) {
  const auto take = [&](std::size_t size) {
    const babel::ByteView taken = bytes.first(std::min(size, bytes.size()));
    bytes = bytes.subspan(taken.size());
    return taken;
  };
  Script script;
  std::ranges::copy(take(script.configuration.size()), script.configuration.begin());
  while (bytes.size() >= 2) {
    const babel::ByteView head = take(2);
    Step step{static_cast<Action>(head[0] % action_count), head[1]};
    if (step.action == Action::packet && bytes.size() >= 2) {
      babel::append_bytes(step.packet, take(babel::load<std::uint16_t>(take(2), 0)));
    }
    script.steps.push_back(std::move(step));
  }
  return script;
}

babel::Bytes Script::bytes() const {
  babel::Bytes bytes(configuration.begin(), configuration.end());
  for (const Step& step : steps) {
    bytes.push_back(static_cast<std::uint8_t>(step.action));
    bytes.push_back(step.argument);
    if (step.action != Action::packet) continue;
    babel::append(bytes, static_cast<std::uint16_t>(step.packet.size()));
    babel::append_bytes(bytes, step.packet);
  }
  return bytes;
}

}  // namespace babelspec::fuzz
