#include "fuzz/mutator.hpp"

#include "conformance/capture/build_frame.hpp"
#include "fuzz/script.hpp"
#include "fuzz/vocabulary.hpp"
#include "reference/wire/encoder.hpp"
#include "reference/wire/sub_tlv.hpp"

namespace babelspec::fuzz {

using namespace babel;

namespace {

std::vector<Bytes> split_tlvs(ByteView bytes) {
  std::vector<Bytes> tlvs;
  SubTlvReader reader(bytes);  // TLVs are framed like sub-TLVs.
  while (const auto tlv = reader.next()) tlvs.emplace_back(tlv->bytes.begin(), tlv->bytes.end());
  return tlvs;
}

std::uint32_t load_little_endian(ByteView bytes, std::size_t offset) {
  return __builtin_bswap32(load<std::uint32_t>(bytes, offset));
}

}  // namespace

Bytes Mutator::scrambled(ByteView bytes, std::size_t room) {
  Bytes result(bytes.begin(), bytes.end());
  result.resize(bytes.size() + room);
  result.resize(scramble_(result.data(), bytes.size(), result.size()));
  return result;
}

template <typename T>
void Mutator::rearrange(std::vector<T>& items) {
  const auto any = [&] { return items.begin() + static_cast<std::ptrdiff_t>(below(items.size())); };
  switch (below(3)) {
    case 0: items.erase(any()); break;
    case 1: items.insert(any(), T(*any())); break;
    default: std::iter_swap(any(), any());
  }
}

// One lawful message, with the TLVs that have to precede it.
Bytes Mutator::invented_tlvs() {
  const Prefix& prefix = favourite_prefixes[below(favourite_prefixes.size())];
  const auto maybe_prefix = below(8) == 0 ? std::nullopt : std::optional(prefix);
  const RouterId router_id{own_router_id.value + below(4)};
  const Seqno seqno{one_of<std::uint16_t>({0xffff, 0, 0, 1, 2, 3, 0x7fff, 0x8000})};
  const Interval interval{one_of<std::uint16_t>({1, 100, 400, 1600, 1600, 0xffff})};
  const Metric metric{one_of<std::uint16_t>({0, 1, 96, 97, 300, 0xfffe, 0xffff})};
  const auto time = [&] { return Timestamp{} + std::chrono::milliseconds(one_of({-1000, -20, 0, 20, 900})); };
  const auto source = below(4) == 0 ? std::optional(favourite_source(prefix, below(2))) : std::nullopt;
  const Bytes octets(one_of({0, 1, 16, 32, 33, 192, 193}), 1);
  Address next_hop = prefix.family() == Family::ipv4 && below(3) != 0 ? Address{{10}, Family::ipv4}
                                                                      : link_local_prefix.address;
  next_hop.octets[3] = static_cast<std::uint8_t>(below(2));

  Encoder encoder(link_local_prefix.address, 256);
  switch (below(12)) {
    case 0: encoder.add(AckRequest{seqno.value, interval}); break;
    case 1: encoder.add(Ack{seqno.value}); break;
    case 2: encoder.add(Hello{below(2) == 0, seqno, below(4) == 0 ? Interval{} : interval, time()}); break;
    case 3: encoder.add(Ihu{.rxcost = metric, .interval = interval, .echo = Echo{time(), time()}}); break;
    case 4: encoder.add(RouteRequest{{}, maybe_prefix, source}); break;
    case 5:
    case 6:
      encoder.add(SeqnoRequest{{}, seqno, one_of<std::uint8_t>({1, 2, 64}), router_id, prefix, source});
      break;
    case 7: encoder.add(PacketCounter{seqno.value, octets}); break;
    case 8:
      below(2) == 0 ? encoder.add(ChallengeRequest{octets}) : encoder.add(ChallengeReply{octets});
      break;
    default:
      encoder.add(Update{.interval = interval,
                         .seqno = seqno,
                         .metric = maybe_prefix ? metric : infinity,
                         .prefix = maybe_prefix,
                         .router_id = router_id,
                         .next_hop = next_hop,
                         .source_prefix = source});
  }
  return {encoder.packet().begin() + packet_header_size, encoder.packet().end()};
}

Bytes Mutator::invented_sub_tlv() {
  Bytes sub_tlv{one_of<std::uint8_t>({0, 1, 3, 3, 127, 128, 128, 255})};
  if (sub_tlv[0] == 0) return sub_tlv;
  sub_tlv.push_back(one_of<std::uint8_t>({0, 1, 3, 4, 5, 7, 8, 9, 17}));
  while (sub_tlv.size() < framed_size(sub_tlv)) sub_tlv.push_back(octet());
  return sub_tlv;
}

void Mutator::edit_tlv(Bytes& tlv) {
  if (tlv.size() < 2) return;
  Bytes payload(tlv.begin() + 2, tlv.end());
  switch (below(6)) {
    case 0: tlv[0] = static_cast<std::uint8_t>(below(21)); break;
    case 1: payload.resize(below(payload.size() + 1)); break;
    case 2: append_bytes(payload, invented_sub_tlv()); break;
    default: payload = scrambled(payload, 8);
  }
  payload.resize(std::min<std::size_t>(payload.size(), 255));
  tlv = {tlv[0], static_cast<std::uint8_t>(payload.size())};
  append_bytes(tlv, payload);
}

Bytes Mutator::packet(ByteView input) {
  if (below(8) == 0) return scrambled(input, 32);  // Broken framing has to be tried too.
  std::vector<Bytes> tlvs = split_tlvs(input.subspan(std::min(input.size(), packet_header_size)));
  if (tlvs.empty() || below(3) == 0) {
    tlvs.insert(tlvs.begin() + static_cast<std::ptrdiff_t>(below(tlvs.size() + 1)), invented_tlvs());
  } else if (below(3) == 0) {
    rearrange(tlvs);
  } else {
    edit_tlv(tlvs[below(tlvs.size())]);
  }

  Bytes result{packet_magic, packet_version, 0, 0};
  const std::size_t in_body = below(16) == 0 ? below(tlvs.size() + 1) : tlvs.size();
  for (std::size_t i = 0; i < tlvs.size(); ++i) {
    append_bytes(result, tlvs[i]);
    if (i < in_body) store(result, 2, static_cast<std::uint16_t>(result.size() - packet_header_size));
  }
  return result;
}

Bytes Mutator::script(ByteView input) {
  Script script = Script::parse(input);
  std::vector<Step>& steps = script.steps;
  const auto insert = [&](Step step) {
    steps.insert(steps.begin() + static_cast<std::ptrdiff_t>(below(steps.size() + 1)), std::move(step));
  };
  switch (steps.empty() ? 0 : below(10)) {
    case 0:
    case 1: insert({Action::packet, octet(), packet({})}); break;
    case 2: insert({Action::wait_ms, octet()}); break;
    case 3: insert({static_cast<Action>(1 + below(action_count - 1)), octet()}); break;
    case 4: script.configuration[below(4)] ^= static_cast<std::uint8_t>(1 << below(8)); break;
    case 5: rearrange(steps); break;
    default:
      Step& step = steps[below(steps.size())];
      if (step.action == Action::packet && below(8) != 0) {
        step.packet = packet(step.packet);
      } else {
        step.argument = octet();
      }
  }
  return script.bytes();
}

Bytes Mutator::capture(ByteView input) {
  constexpr std::size_t file_header = 24;
  constexpr std::size_t record_header = 16;
  std::vector<Bytes> records;
  if (input.size() > file_header && load_little_endian(input, 0) == 0xa1b2c3d4) {
    for (ByteView rest = input.subspan(file_header); rest.size() >= record_header;) {
      const std::size_t size = record_header + load_little_endian(rest, 8);
      if (size > rest.size()) break;
      append_bytes(records.emplace_back(), rest.first(size));
      rest = rest.subspan(size);
    }
  }
  if (records.empty() || below(2) == 0) return scrambled(input, 128);

  Bytes& record = records[below(records.size())];
  auto datagram = capture::parse_ethernet(ByteView(record).subspan(record_header));
  if (datagram && below(4) != 0) {
    const Bytes payload = packet(datagram->payload);
    datagram->payload = payload;
    const Bytes frame = capture::build_frame({}, {}, *datagram);
    record.resize(record_header);
    for (const std::size_t length_field : {8, 12}) {
      store(record, length_field, __builtin_bswap32(static_cast<std::uint32_t>(frame.size())));
    }
    append_bytes(record, frame);
  } else {
    rearrange(records);
  }
  Bytes result(input.begin(), input.begin() + file_header);
  for (const Bytes& each : records) append_bytes(result, each);
  return result;
}

// Whole lines and values, so that most mutants get past the syntax to a reader's own checks.
Bytes Mutator::toml(ByteView input) {
  std::vector<Bytes> lines(1);
  for (const std::uint8_t character : input) {
    lines.back().push_back(character);
    if (character == '\n') lines.emplace_back();
  }
  Bytes& line = lines[below(lines.size())];
  const auto equals = std::ranges::find(line, '=');
  if (below(3) == 0) return scrambled(input, 32);
  if (below(3) == 0 || equals == line.end()) {
    rearrange(lines);
  } else {
    const auto value = one_of<std::string_view>(
        {"0",          "-1",    "1",          "3",     "65535",    "9223372036854775807",
         "0.5",        "1e308", "nan",        "true",  "false",    "[]",
         "[[1]]",      "{}",    "1979-05-27", "''",    "'a'",      "['a', 'a']",
         "['a', 'b']", "'0s'",  "'1us'",      "'90s'", "'87600h'", "'::/0'",
         "'{{#rtt}}'"});
    line.erase(equals + 1, line.end());
    line.insert(line.end(), value.begin(), value.end());
    line.push_back('\n');
  }
  Bytes result;
  for (const Bytes& each : lines) append_bytes(result, each);
  return result;
}

}  // namespace babelspec::fuzz
