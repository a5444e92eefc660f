// The input is a Script, played at an authenticator by four senders that hold its key, and by an attacker
// that does not. Only packets, waits and changes of configuration count.

#include <set>

#include "fuzz/script.hpp"
#include "fuzz/targets.hpp"
#include "reference/mac/tests/guarded.hpp"

namespace babelspec::fuzz {
namespace {

using namespace babel;
using namespace std::chrono_literals;

MacConfig mac_config(std::uint8_t bits) {
  MacConfig config{.keys = {test::numbered_key(0)},
                   .split_counters = (bits & 1) != 0,
                   .window = std::array<std::size_t, 4>{128, 1, 2, 5}[bits >> 1 & 3],
                   .first_counter = 0xfffffffd,
                   .max_senders = 3};
  if ((bits & 8) != 0) config.keys.insert(config.keys.begin(), test::numbered_key(1));
  return config;
}

class CheckedAuthenticator : test::Guarded {
 public:
  explicit CheckedAuthenticator(std::uint8_t bits) : Guarded(mac_config(bits)) {}

  void play(const Step& step) {
    const std::uint8_t n = step.argument;
    switch (step.action) {
      case Action::packet: receive(n, step.packet); break;
      case Action::wait_ms: run_for(n * n * 1ms); break;
      case Action::wait_us: run_for(n * n * 10us); break;
      case Action::reconfigure: authenticator.configure(0, mac_config(n)); break;
      case Action::change_interface: ++indices_[n % 4]; break;
      case Action::step_clock: counters_[n % 4] += n / 4 * 8 - 256; break;
      case Action::toggle_peer:
        if (!history_.empty()) deliver(Heard(history_[n % history_.size()]));
        break;
      default: break;
    }
    require(status().senders <= config.max_senders, "senders stay within their limit");
    const auto allowed = static_cast<std::uint64_t>((present - start_) / config.challenge_interval) + 1;
    require(status().counters.challenges_sent <= allowed, "challenges are limited");
    require(status().counters.replies_sent <= 4 * allowed, "replies are limited");
  }

  void finish() {
    run_for(config.expiry);
    require(status().senders == 0 && authenticator.next_deadline() == never, "all state expires");
  }

 private:
  struct Heard {
    test::Signer from;
    Bytes packet;
    bool genuine = false;
    bool answers = false;  // It holds the nonce that was last sent to it when it was made.
  };

  // The argument's two lowest bits name the sender, the next the destination, and the next two the signature.
  void receive(std::uint8_t argument, ByteView packet) {
    enum class Signing : std::uint8_t { plain, with_reply, wrong_key, none };
    const Signing signing{static_cast<std::uint8_t>(argument >> 3 & 3)};
    const int sender = argument % 4;
    test::Signer from{.address = test::host_address(2 + sender), .index = Bytes(indices_[sender] % 34, 1)};
    if ((argument & 4) != 0) from.destination = multicast_group(Family::ipv6);
    if (signing == Signing::wrong_key) from.keys = {test::numbered_key(3)};

    Heard heard{from, {packet.begin(), packet.end()}};
    if (signing != Signing::none && Decoder(packet, from.address).defect() == HeaderDefect::none) {
      Encoder encoder(from.address, packet.size() + 2 + max_nonce_size);
      heard.answers = signing == Signing::with_reply && encoder.add(ChallengeReply{nonces[from.address]});
      encoder.add_body_of(packet);
      heard.packet = sign(from.datagram(encoder.packet()), {++counters_[sender], from.index}, from.keys);
      heard.genuine = signing != Signing::wrong_key;
    }
    history_.push_back(heard);
    deliver(heard);
  }

  void deliver(const Heard& heard) {
    const auto state = [&] {
      return std::tuple(status().senders, status().authenticated, authenticator.next_deadline(), last_sent);
    };
    run_for(0s);
    const auto before = state();
    const bool admitted = admits_bytes(heard.from, heard.packet);
    require(heard.genuine || (!admitted && state() == before), "a forged packet changes nothing");

    // A successful challenge clears the window (RFC 9467 section 3.2), so no more can be promised.
    std::set<Bytes>& accepted = accepted_[heard.from.address];
    if (!admitted) return;
    if (heard.answers && answered_.insert(heard.packet).second) accepted.clear();
    require(answered_.contains(heard.packet) || !accepted.empty(), "a sender is challenged first");
    require(accepted.insert(heard.packet).second, "no packet is accepted twice");
  }

  Instant start_ = present;
  std::array<std::uint32_t, 4> counters_{};
  std::array<std::size_t, 4> indices_{};
  std::vector<Heard> history_;
  std::map<Address, std::set<Bytes>> accepted_;
  std::set<Bytes> answered_;
};

}  // namespace

void authenticator(ByteView input) {
  const Script script = Script::parse(input);
  CheckedAuthenticator checked(script.configuration[0]);
  for (const Step& step : script.steps) checked.play(step);
  checked.finish();
}

}  // namespace babelspec::fuzz
