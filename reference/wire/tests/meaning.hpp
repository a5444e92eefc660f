#pragma once

// What a TLV tells its receiver, as text that leaves out how it was encoded. Equal text, equal meaning.

#include <stdexcept>
#include <string>
#include <vector>

#include "reference/wire/decoder.hpp"
#include "reference/wire/encoder.hpp"

namespace babel::test {

// What an Encoder can be given.
using Message = std::variant<AckRequest, Ack, Hello, Ihu, Update, RouteRequest, SeqnoRequest>;

inline std::string word(int number) { return std::to_string(number); }
inline std::string word(Interval interval) { return word(interval.centiseconds); }
inline std::string word(const Echo& echo) { return to_string(echo.origin) + '/' + to_string(echo.receive); }
std::string word(const auto& value)
  requires std::is_class_v<std::remove_cvref_t<decltype(value)>>
{
  return to_string(value);
}
template <typename T>
std::string word(const std::optional<T>& value) {
  return value ? word(*value) : "-";
}
std::string words(std::string name, const auto&... fields) {
  (((name += ' ') += word(fields)), ...);
  return name;
}

inline std::string meaning(const AckRequest& tlv) { return words("AckRequest", tlv.opaque, tlv.interval); }
inline std::string meaning(const Ack& tlv) { return words("Ack", tlv.opaque); }
inline std::string meaning(const Hello& tlv) {
  return words("Hello", tlv.unicast, tlv.seqno, tlv.interval, tlv.timestamp);
}
inline std::string meaning(const Ihu& tlv) {
  return words("IHU", tlv.rxcost, tlv.interval, tlv.address, tlv.echo);
}
inline std::string meaning(const Update& tlv) {
  if (tlv.is_retraction()) return words("Retraction", tlv.prefix, tlv.source_prefix, tlv.interval);
  return words("Update", tlv.prefix, tlv.source_prefix, tlv.interval, tlv.seqno, tlv.metric, tlv.router_id,
               tlv.next_hop);
}
inline std::string meaning(const RouteRequest& tlv) {
  return words("RouteRequest", tlv.prefix, tlv.source_prefix);
}
inline std::string meaning(const SeqnoRequest& tlv) {
  return words("SeqnoRequest", tlv.prefix, tlv.source_prefix, tlv.seqno, tlv.hop_count, tlv.router_id);
}

inline std::vector<std::string> meanings(const std::vector<Message>& messages) {
  std::vector<std::string> texts;
  texts.reserve(messages.size());
  for (const Message& message : messages) {
    texts.push_back(std::visit([](const auto& tlv) { return meaning(tlv); }, message));
  }
  return texts;
}

// What a router acts on.
inline std::vector<Message> messages_in(ByteView packet, const Address& source,
                                        Extensions extensions = all_extensions) {
  std::vector<Message> messages;
  const auto keep = [&]<typename Body>(const Body& body) {
    if constexpr (std::is_constructible_v<Message, Body>) messages.emplace_back(body);
  };
  Decoder decoder(packet, source, extensions);
  while (const Tlv* tlv = decoder.next()) {
    if (tlv->ignored == Ignored::no) std::visit(keep, tlv->body);
  }
  return messages;
}

// `max_size` has room for any one message.
inline std::vector<Bytes> packets_of(const std::vector<Message>& messages, const Address& source,
                                     std::size_t max_size) {
  std::vector<Bytes> packets;
  for (auto next = messages.begin(); next != messages.end();) {
    Encoder encoder(source, max_size);
    const auto add = [&](const auto& tlv) { return encoder.add(tlv); };
    while (next != messages.end() && std::visit(add, *next)) ++next;
    if (encoder.empty()) throw std::logic_error("a message does not fit an empty packet");
    packets.emplace_back(encoder.packet().begin(), encoder.packet().end());
  }
  return packets;
}

// A header, a Router-Id, a Next Hop and an Update with a Source Prefix, each at its longest.
inline constexpr std::size_t room_for_any_message = 4 + 12 + 20 + 28 + 19;

}  // namespace babel::test
