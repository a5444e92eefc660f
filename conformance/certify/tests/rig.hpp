#pragma once

// A reference router with a planted fault. The router itself is untouched: a fault works on its
// configuration, or on what passes through its clock, transport, forwarding table and random source.

#include <list>
#include <map>

#include "conformance/script/craft.hpp"
#include "conformance/testbed/target.hpp"

namespace babelspec::faults {

using namespace script;

struct Packet;

// A TLV on its way. `tlv` is how it was decoded; `raw` is what is passed on.
struct Item {
  Tlv tlv;
  RawTlv raw;
  Packet* packet = nullptr;
  bool dropped = false;

  void drop() { dropped = true; }
  // Drops it and all that follow it, as a parser does that gives up.
  void drop_rest();
  SubTlvs sub_tlvs() const;
  bool has_sub_tlv(int type) const;
  void set_sub_tlvs(const SubTlvs& list) { raw = raw.without_sub_tlvs().with(list); }
};

struct Packet {
  InterfaceId interface = 0;
  Datagram datagram;
  std::list<Item> items;                       // The body's.
  std::optional<std::vector<RawTlv>> trailer;  // Of a signed packet, in place of the right MACs.
  Duration delay{};
  bool dropped = false;

  bool multicast() const { return datagram.destination.is_multicast(); }
  void add(const RawTlv& raw) { items.push_back({.raw = raw, .packet = this}); }
  void add_first(const RawTlv& raw) { items.push_front({.raw = raw, .packet = this}); }

  template <typename T>
  const T* find() const {
    for (const Item& item : items) {
      if (const T* body = std::get_if<T>(&item.tlv.body)) return body;
    }
    return nullptr;
  }
};

// A packet on an interface that has keys, once the authenticator has judged it.
struct Arrival {
  InterfaceId interface = 0;
  Datagram datagram;
  std::vector<Tlv> tlvs;
  Bytes right_mac;         // For the interface's first key.
  bool is_signed = false;  // With any of its keys.
  bool admitted = false;

  // The first in the body.
  template <typename T>
  const T* find() const {
    const auto tlv = std::ranges::find_if(tlvs, &Tlv::accepted<T>);
    return tlv == tlvs.end() ? nullptr : tlv->template accepted<T>();
  }
};

class Rig final : public ReferenceSpeaker {
 public:
  // Something that happens to it while it runs.
  struct Event {
    enum class Kind : std::uint8_t { port, static_routes, reload, terminate, resume };

    Kind kind;
    const Port* port = nullptr;
    Port before;  // As it was at the last such event.
  };

  // How a fault is planted, before the router starts.
  struct Wiring {
    std::function<void(InterfaceConfig&)> interface;  // After the case's setup has been applied.
    std::function<void(InterfaceAddresses&)> addresses;
    std::function<Timestamp(Timestamp)> clock;
    bool steady_random = false;
    // Returns whether the change is made. `gateway` is null for a block.
    std::function<bool(const Prefix&, Gateway* gateway)> on_install;
    std::function<bool(const Prefix&)> on_remove;  // Likewise.
    bool never_blocks = false;
    std::function<bool(const Event&)> on_event;  // Returns whether the router is told.
    std::function<void(Bytes&)> on_bytes_in;
    std::vector<std::function<void(Packet&)>> on_packet_in;
    std::vector<std::function<void(Packet&)>> on_packet_out;

    std::function<void(std::vector<KeySetup>&)> keys;
    std::function<void(MacConfig&)> mac;
    bool steady_mac_random = false;
    std::function<bool(const Arrival&)> admits;
    std::function<void(Packet&)> on_signed_out;  // It is signed anew afterwards.

    // What the forwarding table holds in place of a source-specific route, and what it makes of a packet.
    std::function<void(SpecificPrefix&)> on_install_from;
    std::function<bool(const SpecificPrefix&)> on_remove_from;  // Returns whether the change is made.
    std::function<Forwarding(const Address& source, const Address& destination)> look_up;
  };

  using ReferenceSpeaker::config;
  using ReferenceSpeaker::ReferenceSpeaker;

  Wiring wiring;

  // Is called for each TLV with a T for a body.
  template <typename T>
  using Tamper = std::function<void(const T&, Item&)>;

  template <typename T>
  void in(const Tamper<T>& tamper) {
    wiring.on_packet_in.push_back(for_each<T>(tamper));
  }
  template <typename T>
  void out(const Tamper<T>& tamper) {
    wiring.on_packet_out.push_back(for_each<T>(tamper));
  }
  void in_any(const std::function<void(Item&)>& tamper);
  // `doomed` takes (const T&, const Item&), or just the first.
  template <typename T, typename Predicate>
  void drop_in(const Predicate& doomed) {
    in<T>(dropping<T>(doomed));
  }
  template <typename T, typename Predicate>
  void drop_out(const Predicate& doomed) {
    out<T>(dropping<T>(doomed));
  }

  // The same as out(), behind the authenticator.
  template <typename T>
  void signed_out(const Tamper<T>& tamper) {
    wiring.on_signed_out = for_each<T>(tamper);
  }

  // Puts a packet of the fault's own on the wire, or into the router.
  void emit(InterfaceId interface, const RawPacket& packet, Duration delay = {},
            std::optional<Address> to = {}, const std::function<void(Datagram&)>& readdress = {});
  void feed(InterfaceId interface, const Address& source, const RawPacket& packet);
  // Advertises a route as if it were selected.
  void advertise(InterfaceId interface, const RouteStatus& route, Duration delay = {});
  void unhold(const Prefix& prefix) { ReferenceSpeaker::remove(prefix); }
  [[noreturn]] static void crash() { throw TargetFailure("crashed"); }

  Instant time() const { return network().now(); }
  Timestamp timestamp_now() { return timestamp(now()); }
  void later(Duration delay, const std::function<void()>& action);

  void receive(const Port& port, const Frame& frame) override;
  Forwarding forwarding_from(const Address& source, const Address& destination) override;
  void start() override;
  void follow(const Port& port) override;
  void follow_static_routes() override;
  void reload() override;
  void terminate() override;
  void resume() override;

 private:
  template <typename T>
  static std::function<void(Packet&)> for_each(const Tamper<T>& tamper) {
    return [tamper](Packet& packet) {
      for (Item& item : packet.items) {
        if (const T* body = std::get_if<T>(&item.tlv.body)) tamper(*body, item);
      }
    };
  }

  template <typename T, typename Predicate>
  static Tamper<T> dropping(const Predicate& doomed) {
    return [doomed = Predicate(doomed)](const T& body, Item& item) mutable {
      if constexpr (std::is_invocable_v<Predicate, const T&>) {
        item.dropped |= doomed(body);
      } else {
        item.dropped |= doomed(body, item);
      }
    };
  }

  InterfaceConfig config_for(const InterfaceSetup& interface) override;
  InterfaceAddresses addresses_of(const Port& port) override;
  Timestamp timestamp(Instant instant) override;
  void send(InterfaceId interface, const Datagram& datagram) override;
  void forward(const Prefix& prefix, const Gateway& gateway) override;
  void block(const Prefix& prefix) override;
  void remove(const Prefix& prefix) override;
  MacConfig mac_config_for(const InterfaceSetup& interface) override;
  bool admit(InterfaceId interface, const Address& own_address, const Datagram& datagram) override;
  void send_signed(InterfaceId interface, const Datagram& datagram) override;
  std::uint64_t mac_random() override {
    return wiring.steady_mac_random ? 7 : ReferenceSpeaker::mac_random();
  }
  bool try_forward_from(const Prefix& prefix, const Prefix& source, const Gateway& gateway) override;
  void block_from(const Prefix& prefix, const Prefix& source) override;
  void remove_from(const Prefix& prefix, const Prefix& source) override;
  std::uint64_t next() override { return wiring.steady_random ? 0 : ReferenceSpeaker::next(); }

  void pass_on(InterfaceId interface, const Datagram& datagram, bool inbound);
  Bytes signed_anew(InterfaceId interface, Datagram datagram, RawPacket packet);
  bool is_told(const Event& event) const { return !wiring.on_event || wiring.on_event(event); }

  std::vector<Port> ports_before_;
};

inline constexpr auto always = [](const auto& /*body*/) { return true; };

struct Fault {
  std::string_view name;
  std::string_view caught_by;  // Prefixes of ids, less "rfc". Every case and rule that matches has to object.
  std::function<void(Rig&)> plant;
};

std::vector<Fault>& all_faults();

struct FaultRegistration {
  explicit FaultRegistration(const Fault& fault) { all_faults().push_back(fault); }
};

Target faulty_target(const Fault& fault);

}  // namespace babelspec::faults

// FAULT("name", "caught by") { a body that plants it in `rig` }
#define FAULT(...) BABELSPEC_NUMBERED_FAULT(__COUNTER__, __VA_ARGS__)
#define BABELSPEC_NUMBERED_FAULT(number, ...) BABELSPEC_DEFINE_FAULT(number, __VA_ARGS__)
#define BABELSPEC_DEFINE_FAULT(number, name, caught_by)                           \
  static void plant##number(Rig& rig);                                            \
  static const FaultRegistration fault##number({name, caught_by, plant##number}); \
  static void plant##number(Rig& rig)
