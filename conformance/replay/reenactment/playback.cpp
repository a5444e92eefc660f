#include "conformance/replay/reenactment/playback.hpp"

#include "conformance/capture/describe.hpp"
#include "conformance/replay/reenactment/signer.hpp"
#include "conformance/testbed/recorder.hpp"
#include "support/format.hpp"
#include "support/terminal.hpp"

namespace babelspec::replay {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t max_played_links = 64;

// Every other speaker of the capture at once. The player speaks for it.
struct Tapedeck final : testbed::Device {
  void receive(const testbed::Port&, const testbed::Frame&) override {}
  babel::Instant deadline() const override { return babel::never; }
  void run() override {}
};

// A router's clock, from its latest timestamp.
struct LastStamp {
  babel::Instant time;
  babel::Timestamp value;

  babel::Timestamp at(babel::Instant now) const { return value + (now - time); }
};

class Player {
 public:
  Player(const Tape& tape, const Analysis& analysis, const testbed::Target& target, testbed::ClockKind clock)
      : tape_(tape),
        analysis_(analysis),
        network_(clock, 1),
        monitor_({.vantage = monitor::Vantage::complete,
                  .tolerance = clock == testbed::ClockKind::real_time ? 250ms : 0ms,
                  .max_findings_each = 100 * Breaches::max_frames}) {
    result_.clock = clock;
    result_.interfaces = tape.interfaces(analysis);
    testbed::Setup setup = wire_up();
    set_up_routes(setup, target);
    set_up_authentication(setup, target);
    if (setup.transport == babel::Family::ipv4 && !target.supports(testbed::Feature::ipv4_transport)) {
      throw Error("{} does not speak Babel over IPv4", target.name);
    }
    speaker_ = target.make(network_, std::move(setup));
    take_addresses();
    recorder_.emplace(network_.links(),
                      fmt::format("A capture played at {} {}", target.name, target.version));
    network_.watch([this](const testbed::Network::FramePtr& frame) { watch(*frame); });
  }

  Playback run() {
    try {
      speaker_->start();
      if (!network_.run_until(babel::Instant(30s), [this] { return result_.sent != 0; })) {
        throw testbed::TargetFailure("sent nothing for 30 s");
      }
      play_packets();
      network_.run_until(network_.now() + 1s);
      monitor_.finish(network_.now());
      result_.routes = routes_->outcome(*speaker_, announced_);
    } catch (const testbed::TargetFailure& failure) {
      result_.failure = failure.what();
      result_.log = speaker_->log();
    }
    collect_findings();
    result_.recording = recorder_->bytes();
    return std::move(result_);
  }

 private:
  // The links that are played, and one more on which nothing is hidden by split horizon.
  testbed::Setup wire_up() {
    const babel::RttConfig& rtt = analysis_.settings().rtt;
    testbed::Setup setup{.rtt = testbed::RttCurve{rtt.rtt_min, rtt.rtt_max, rtt.max_rtt_penalty.value}};
    if (!result_.interfaces.empty()) setup.transport = result_.interfaces.begin()->address.family;
    // A router ignores routes that bear its own id, and captures from babelspec itself use these ids.
    std::set<babel::RouterId> taken;
    for (const diagnosis::Routes::Entry* entry : analysis_.routes().sorted())
      taken.insert(entry->second.router_id);
    while (taken.contains(setup.router_id())) ++setup.number;
    constexpr std::size_t headers = 48;
    constexpr std::size_t longer_mac = 16;  // HMAC-SHA256 may have to stand for BLAKE2s.
    std::size_t mtu = 1500;
    for (const TapedPacket& packet : tape_.packets())
      mtu = std::clamp<std::size_t>(
          packet.payload.size() + headers + (packet.credentials.has_mac ? longer_mac : 0), mtu, 0xffff);
    const auto add_link = [&](const std::string& name) {
      testbed::Link& link = network_.add_link(name);
      link.mtu = mtu;
      setup.interfaces.push_back({&link});
      monitor_.describe_link(static_cast<monitor::LinkId>(link.index), {.mtu = mtu});
      return &link;
    };
    for (monitor::LinkId id = 0; id < analysis_.traffic().links().size(); ++id) {
      if (!result_.interfaces.empty() && address_on(result_.interfaces, id) == nullptr) continue;
      if (decks_.size() == max_played_links)
        throw Error("--to plays {} links at most; choose some with --as ADDRESS%LINK", max_played_links);
      decks_[id] = &network_.attach(deck_, *add_link(analysis_.link_name(id)), 200);
    }
    observer_ = add_link("observer");
    return setup;
  }

  void set_up_routes(testbed::Setup& setup, const testbed::Target& target) {
    std::set<monitor::LinkId> links;
    for (const auto& [id, deck] : decks_) links.insert(id);
    routes_.emplace(analysis_, result_.interfaces, links, target).configure(setup);
    if (!setup.v4_via_v6 || setup.transport == babel::Family::ipv4) return;
    for (const auto& [id, deck] : decks_)
      setup.interfaces[deck->link->index].has_ipv4 = !routes_->lacks_ipv4_on(id);
  }

  // The target authenticates where the real router did, and with its algorithm, if it can.
  void set_up_authentication(testbed::Setup& setup, const testbed::Target& target) {
    using testbed::Feature;
    using Algorithm = testbed::KeySetup::Algorithm;
    result_.real_router_signs = gate_.emplace(analysis_, result_.interfaces).is_needed();
    if (!gate_->is_needed()) return;
    std::set<monitor::LinkId> sometimes_open;
    for (const TapedPacket& taped : tape_.packets()) {
      monitor::Sighting sighting = taped.sighting;
      sighting.datagram.payload = taped.payload;
      packet_.read(sighting);
      gate_->study(packet_, taped.credentials);
      if (result_.interfaces.contains(sighting.speaker()) && gate_->was_open(sighting))
        sometimes_open.insert(sighting.link);
    }
    for (const monitor::Speaker& interface : result_.interfaces) {
      const bool sign_only = gate_->only_signs_on(interface.link) || sometimes_open.contains(interface.link);
      if (!gate_->signs_on(interface.link) || !target.supports(sign_only ? Feature::sign_only : Feature::mac))
        continue;
      const bool short_mac =
          analysis_.neighbourhood().find(interface)->mac_size == mac_size(babel::MacAlgorithm::blake2s128);
      if (!signer_)
        signer_.emplace(short_mac && target.supports(Feature::blake2s) ? Algorithm::blake2s
                                                                       : Algorithm::hmac_sha256);
      testbed::InterfaceSetup& own = setup.interfaces[decks_.at(interface.link)->link->index];
      own.keys = {signer_->key()};
      own.sign_only = sign_only;
      monitor_.know_keys(static_cast<monitor::LinkId>(own.link->index),
                         [this](const babel::Datagram& datagram) { return signer_->has_signed(datagram); });
    }
    result_.target_signs = signer_.has_value();
  }

  // With the real router's addresses, the target is whom the IHUs name, and IPv4 next hops are on its link.
  void take_addresses() {
    const auto port_on = [&](monitor::LinkId link) -> testbed::Port& {
      return *speaker_->ports()[decks_.at(link)->link->index];
    };
    for (const diagnosis::Routes::Entry* entry : analysis_.routes().sorted()) {
      const auto& [key, route] = *entry;
      if (route.next_hop.family == babel::Family::ipv4 && result_.interfaces.contains(key.speaker) &&
          can_speak(route.next_hop)) {
        port_on(key.speaker.link).ipv4 = route.next_hop;
      }
    }
    for (const auto& [link, address] : result_.interfaces) {
      (address.family == babel::Family::ipv4 ? port_on(link).ipv4 : port_on(link).link_local) = address;
    }
    for (const testbed::Port* port : speaker_->ports()) {
      monitor_.judge(
          {static_cast<monitor::LinkId>(port->link->index), port->address(speaker_->setup().transport)});
    }
  }

  void play_packets() {
    babel::Instant due = network_.now();
    std::optional<babel::Instant> previous;
    for (const TapedPacket& packet : tape_.packets()) {
      const monitor::Sighting& sighting = packet.sighting;
      due += time_between(previous.value_or(sighting.time), sighting.time);
      previous = sighting.time;
      const auto deck = decks_.find(sighting.link);
      if (deck == decks_.end()) continue;
      if (result_.interfaces.contains(sighting.speaker())) {
        if (packet.transmit) real_clock_ = {sighting.time, *packet.transmit};
        continue;
      }
      if (!sighting.multicast() &&
          !result_.interfaces.contains({sighting.link, sighting.datagram.destination}))
        continue;
      network_.run_until(due);
      play(packet, *deck->second);
    }
  }

  // A target with a key gets what the real router dropped too, and has to drop that itself.
  void play(const TapedPacket& packet, const testbed::Port& deck) {
    const monitor::Sighting& sighting = packet.sighting;
    const testbed::InterfaceSetup& interface = speaker_->setup().interfaces[deck.link->index];
    if (!gate_->admits(sighting, packet.credentials)) {
      ++result_.unauthenticated;
      if (interface.keys.empty() || interface.sign_only) return;
    }
    babel::Bytes payload = retimed(packet);
    babel::Datagram datagram = sighting.datagram;
    datagram.payload = payload;
    for (std::uint16_t* port : {&datagram.source_port, &datagram.destination_port}) {
      if (*port == analysis_.settings().port) *port = babel::babel_port;
    }
    if (!interface.keys.empty() && gate_->is_authentic(sighting, packet.credentials)) {
      payload = signer_->sign({static_cast<monitor::LinkId>(deck.link->index), datagram.source}, datagram);
      datagram.payload = payload;
    }
    ++result_.played;
    result_.last_frame = sighting.frame;
    playing_ = fmt::format("frame {} of the capture", sighting.frame);
    network_.send(deck, datagram);
  }

  void answer_challenge(const testbed::Link& link) {
    auto reply = signer_->answer(packet_);
    if (!reply) return;
    network_.at(network_.now(), [this, &link, reply = std::move(*reply)]() mutable {
      ++result_.challenges_answered;
      playing_ = "the answer to a challenge, which is not in the capture";
      reply.datagram.payload = reply.payload;
      network_.send(link.ports.front(), reply.datagram);
    });
  }

  // Origins are by the real router's clock. They are moved to the target's so that it computes the RTT that
  // was measured; where there is none, they keep their age, and so any nonsense in them.
  babel::Bytes retimed(const TapedPacket& packet) {
    babel::Bytes payload = packet.payload;
    const monitor::Sighting& sighting = packet.sighting;
    const babel::Address* own = address_on(result_.interfaces, sighting.link);
    if (own == nullptr || !target_clock_) return payload;
    const Pair pair = Pair::of(sighting.link, sighting.datagram.source, *own);
    for (const TapedEcho& echo : packet.echoes) {
      if (echo.to && echo.to != *own) continue;
      if (echo.rtt) latest_rtts_[pair] = *echo.rtt;
      const auto rtt = latest_rtts_.contains(pair) ? latest_rtts_[pair] : tape_.first_rtt(pair);
      const babel::Timestamp origin{babel::load<std::uint32_t>(payload, echo.offset)};
      babel::Duration age = -1s;  // In the future, which gives no sample.
      if (rtt && echo.hold) {
        age = *rtt + *echo.hold;
      } else if (real_clock_) {
        age = real_clock_->at(sighting.time) - origin;
      }
      babel::store(payload, echo.offset, (target_clock_->at(network_.now()) - age).value);
    }
    return payload;
  }

  void watch(const testbed::Frame& frame) {
    const bool from_target = frame.from->device == speaker_.get();
    const std::uint64_t number = recorder_->add(frame, from_target ? "" : playing_);
    packet_.read({number, frame.time, static_cast<monitor::LinkId>(frame.from->link->index), frame.datagram});
    monitor_.observe(packet_);
    if (!from_target) return;
    ++result_.sent;
    if (const auto transmit = packet_.transmit_timestamp()) target_clock_ = {frame.time, *transmit};
    if (signer_) answer_challenge(*frame.from->link);
    if (frame.from->link == observer_) announced_.observe(packet_);
  }

  void collect_findings() {
    FindingBook book(analysis_.settings().limits.findings);
    for (const monitor::Finding& finding : monitor_.findings())
      book.add(finding, finding.time.time_since_epoch());
    for (const Breaches& breaches : book.sorted(monitor_)) {
      result_.findings.emplace_back(breaches, network_.links()[breaches.first.speaker.link].name);
    }
  }

  const Tape& tape_;
  const Analysis& analysis_;
  testbed::Network network_;
  Tapedeck deck_;
  std::map<monitor::LinkId, const testbed::Port*> decks_;  // By the capture's links.
  const testbed::Link* observer_ = nullptr;
  std::unique_ptr<testbed::Speaker> speaker_;
  std::optional<PlayedRoutes> routes_;
  std::optional<Gate> gate_;
  std::optional<Signer> signer_;
  std::string playing_;  // The comment on the frame that is being sent.
  std::optional<testbed::Recorder> recorder_;
  monitor::Monitor monitor_;
  monitor::Packet packet_;
  diagnosis::Routes announced_{Limits{}.routes};
  std::optional<LastStamp> real_clock_;
  std::optional<LastStamp> target_clock_;
  std::map<Pair, babel::Duration> latest_rtts_;
  Playback result_;
};

}  // namespace

bool Playback::failed() const {
  return !failure.empty() ||
         std::ranges::any_of(findings, [](const auto& each) { return each.first.is_failure(); });
}

Playback play(const Tape& tape, const Analysis& analysis, const testbed::Target& target,
              testbed::ClockKind clock) {
  return Player(tape, analysis, target, clock).run();
}

Playback play_or_fall_back(const Tape& tape, const Analysis& analysis, const testbed::Target& target,
                           testbed::ClockKind clock, bool insisted) {
  try {
    if (clock == testbed::ClockKind::virtual_time) return play(tape, analysis, target, clock);
  } catch (const testbed::NeedsRealClock& reason) {
    const std::string text =
        fmt::format("{} cannot run on the virtual clock: {}", target.name, reason.what());
    if (insisted) throw Error(text);
    tell(text + "; starting again");
  }
  tell("playing on the real clock, which takes " + capture::in_seconds(analysis.duration()));
  return play(tape, analysis, target, testbed::ClockKind::real_time);
}

}  // namespace babelspec::replay
