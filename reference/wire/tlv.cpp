#include "reference/wire/tlv.hpp"

namespace babel {
namespace {

struct TlvNames {
  std::string_view name;
  std::string_view key;
};

constexpr TlvNames unknown{"Unknown", "unknown"};

constexpr TlvNames names_of(TlvType type) {
  switch (type) {
    case TlvType::pad1: return {"Pad1", "pad1"};
    case TlvType::padn: return {"PadN", "padn"};
    case TlvType::ack_request: return {"Acknowledgment Request", "ack_request"};
    case TlvType::ack: return {"Acknowledgment", "ack"};
    case TlvType::hello: return {"Hello", "hello"};
    case TlvType::ihu: return {"IHU", "ihu"};
    case TlvType::router_id: return {"Router-Id", "router_id"};
    case TlvType::next_hop: return {"Next Hop", "next_hop"};
    case TlvType::update: return {"Update", "update"};
    case TlvType::route_request: return {"Route Request", "route_request"};
    case TlvType::seqno_request: return {"Seqno Request", "seqno_request"};
    case TlvType::mac: return {"MAC", "mac"};
    case TlvType::packet_counter: return {"PC", "pc"};
    case TlvType::challenge_request: return {"Challenge Request", "challenge_request"};
    case TlvType::challenge_reply: return {"Challenge Reply", "challenge_reply"};
  }
  return unknown;
}

}  // namespace

bool is_known(TlvType type) { return names_of(type).key != unknown.key; }

std::string_view to_string(TlvType type) { return names_of(type).name; }

std::string_view key_of(TlvType type) { return names_of(type).key; }

std::string_view to_string(Ignored reason) {
  switch (reason) {
    case Ignored::no: break;
    case Ignored::unknown_type: return "its type is unknown";
    case Ignored::misplaced: return "it is not allowed in this part of the packet";
    case Ignored::overruns_packet: return "its length runs past the end of the packet";
    case Ignored::too_short: return "it is too short for its fields";
    case Ignored::unknown_ae: return "its address encoding is unknown";
    case Ignored::forbidden_ae: return "its address encoding is not allowed here";
    case Ignored::bad_plen: return "its prefix length does not fit its address encoding";
    case Ignored::bad_omitted: return "it omits octets that cannot be omitted";
    case Ignored::no_default_prefix: return "it omits octets, but there is no default prefix";
    case Ignored::no_router_id: return "no router-id is in effect";
    case Ignored::no_next_hop: return "no next hop is in effect for its address family";
    case Ignored::invalid_router_id: return "its router-id is all zeroes or all ones";
    case Ignored::zero_interval: return "its interval is 0";
    case Ignored::zero_hop_count: return "its hop count is 0";
    case Ignored::sub_tlv_overruns: return "a sub-TLV runs past its end";
    case Ignored::unknown_mandatory_sub_tlv: return "it has an unknown mandatory sub-TLV";
    case Ignored::bad_source_prefix: return "its Source Prefix is malformed or repeated";
  }
  return "it is not ignored";
}

}  // namespace babel
