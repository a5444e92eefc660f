#pragma once

#include <map>

#include "conformance/script/craft.hpp"
#include "conformance/script/stage.hpp"
#include "conformance/testbed/setup.hpp"

namespace babelspec::script {

// What a neighbour does of its own accord. The defaults are the plainest Babel there is, so that one
// fault of the target does not spoil every case. A change takes effect with the next Hello.
struct Habits {
  bool hellos = true;
  Duration hello_interval = 4s;
  std::function<RawTlv(const RawTlv&)> dress_hello;

  bool ihus = true;  // One with every Hello.
  Duration ihu_interval = 12s;
  int rxcost = 96;

  bool timestamps = false;
  std::optional<Duration> rtt;  // With timestamps, IHUs echo as if the link had this RTT.

  bool acknowledges = true;
  // A Route Request, by repeating the route. That gives a second chance to a target that failed to act.
  bool answers = true;
  bool answers_challenges = true;
};

// With keys, a neighbour adds a PC and MACs to every packet (RFC 8967).
struct Signer {
  std::vector<KeySetup> keys;
  Bytes index;
  std::uint32_t counter = 1000;  // Of its next packet.
};

// A route that a neighbour keeps announcing.
struct Offer {
  int metric = usual_metric;
  Seqno seqno = usual_seqno;
  std::optional<RouterId> origin;  // By default, the case's origin_a.
  Interval interval = Interval::of(usual_update_interval);
  bool via_ipv6 = false;  // An IPv4 prefix goes in AE 4 (RFC 9229).
};

// The speaking half of a scripted neighbour: no routing, only what the case and its habits tell it to send.
class ScriptedNeighbour : public Device {
 public:
  struct Identity {
    std::string name;  // By which reports call it.
    const Port& target;
    unsigned host;
    Family transport;
    RouterId usual_origin;
    // What a mode has it do, so that a case need not know of the mode.
    bool stamps_everything = false;
    bool adds_ipv6_next_hop = false;
    std::vector<KeySetup> keys;
  };

  ScriptedNeighbour(Stage& stage, const Identity& identity);

  Habits habits;
  Signer signer;
  LocalClock clock;
  Seqno hello_seqno;  // Of its next Hello of each kind.
  Seqno unicast_hello_seqno;

  const std::string& name() const { return name_; }
  Port& port() const { return *ports().front(); }
  const Address& address(Family family) const { return port().address(family); }
  const Address& address() const { return address(transport_); }
  const Address& target_address() const { return target_.address(transport_); }
  Timestamp timestamp_now() const { return Timestamp::of(clock.local(stage_.now())); }

  // TLVs as its habits have them. Making a Hello uses up a seqno.
  RawTlv hello();
  RawTlv unicast_hello();
  RawTlv ihu() const;
  // What it would echo if the link's RTT were `rtt`: the latest Hello that is older by `hold` or more.
  Echo echo(Duration rtt, Duration hold = {}) const;

  // The packet as it would send it: with an IPv6 Next Hop first, if the mode calls for one.
  RawPacket completed(RawPacket packet) const;

  // Its next PC TLV, which uses up a counter.
  RawTlv pc();
  RawTlv mac_for(const RawPacket& packet, const KeySetup& key) const;
  // The packet with a MAC for each of its keys, ready to be sent as it is.
  RawPacket sealed(RawPacket packet) const;
  // The same with its next PC, as send() would make it. To send the result twice is to replay it.
  RawPacket sign(RawPacket packet);
  // The octets that this adds.
  std::size_t overhead() const;
  // Sends empty packets until it has answered a challenge. Returns whether it has.
  bool authenticate();

  // Each of these is a stimulus.
  void send(const RawPacket& packet);
  template <std::same_as<RawTlv>... Tlvs>
  void send(const RawTlv& first, const Tlvs&... more) {
    send(RawPacket{.body = {first, more...}});
  }
  void announce(const RouteName& route, const Offer& offer = {});
  void retract(const RouteName& route);
  // Stops announcing a route, without a word.
  void forget(const RouteName& route);
  // Fills the target's Hello history with a quick burst, then keeps up its habits.
  void greet(int burst = 16);
  // Sends a last Hello, which promises nothing for `silence`.
  void pause_hellos(Duration silence, const RawTlv& last_hello);
  // Likewise a last IHU.
  void pause_ihus(Duration silence = 10min);
  // Takes back all that it said, for the sake of a router that is not restarted between cases.
  void leave();
  // Sends without counting as a stimulus.
  void transmit(const RawPacket& packet);
  // A change of habits is a stimulus too, though no packet shows it. This enters any in the journal.
  void note_changes();

  void receive(const Port& port, const Frame& frame) override;
  Instant deadline() const override;
  void run() override;

 protected:
  Stage& stage() const { return stage_; }

 private:
  struct Announcement {
    Offer offer;
    Instant refresh;
  };

  Datagram envelope(const RawPacket& packet, ByteView payload) const;
  void answer(const ChallengeRequest& request);
  RawTlv stamped(const RawTlv& hello) const;
  RawTlv habitual_ihu() const;
  void send_habitual_packet();
  void send_update(const RouteName& route, Announcement& announcement);

  Stage& stage_;
  std::string name_;
  const Port& target_;
  Family transport_;
  RouterId usual_origin_;
  bool stamps_everything_;
  bool adds_ipv6_next_hop_;
  std::optional<Habits> noted_habits_;  // From its greeting on.
  Duration noted_offset_{};
  int challenges_answered_ = 0;
  Instant hello_timer_ = never;
  std::map<RouteName, Announcement> announcements_;
  std::vector<std::pair<Instant, Timestamp>> target_hellos_;
};

}  // namespace babelspec::script
