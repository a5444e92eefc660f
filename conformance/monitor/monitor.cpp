#include "conformance/monitor/monitor.hpp"

#include "conformance/monitor/form.hpp"
#include "conformance/monitor/history.hpp"
#include "support/format.hpp"

namespace babelspec::monitor {
namespace {

void mark_doubtful(Network& network, History& speaker, babel::Instant now) {
  speaker.upset = network.disturbed = now;
  speaker.ever_doubtful = true;
  speaker.stamps_known = false;
}

void follow_ihu(Scene& scene, const babel::Ihu& ihu) {
  const bool wildcard = ihu.ae == babel::Ae::wildcard;
  if (wildcard) {
    follow_wildcard_ihu(scene);
  } else {
    scene.judge.pass(Rule::ihu_wildcard);
  }
  const auto addressee = wildcard ? scene.network.addressee(scene.packet) : ihu.address;
  follow_ihu_promise(scene, ihu, addressee);
  const History* neighbour = addressee ? scene.network.find(scene.packet.link, *addressee) : nullptr;
  if (neighbour != nullptr) follow_echo(scene, ihu, *neighbour);
}

// Section 4.6.4.
void follow_ack(Scene& scene, const babel::Ack& ack) {
  const History* asker = scene.network.find(scene.packet.link, scene.packet.datagram.destination);
  if (asker == nullptr) return;
  const bool asked = !asker->opaques.empty() && asker->opaques[ack.opaque];
  if (!asked && asker->ever_doubtful) return;
  scene.judge.check(Rule::ack_opaque, asked, [&] {
    return fmt::format("opaque {}, which {} never sent", ack.opaque, scene.packet.datagram.destination);
  });
}

// A TLV counts here even if a receiver ignores it: its sender meant it, and its defect has a rule of its own.
void follow_tlv(Scene& scene, const babel::Tlv& tlv) {
  if (const auto* hello = std::get_if<babel::Hello>(&tlv.body)) {
    follow_hello(scene, *hello);
    follow_hello_promise(scene, *hello);
    follow_stamping(scene, *hello);
    follow_clock(scene, *hello);
  } else if (const auto* ihu = std::get_if<babel::Ihu>(&tlv.body)) {
    follow_ihu(scene, *ihu);
  } else if (const auto* update = std::get_if<babel::Update>(&tlv.body)) {
    follow_update_promise(scene, *update);
  } else if (const auto* ack = std::get_if<babel::Ack>(&tlv.body)) {
    follow_ack(scene, *ack);
  } else if (const auto* request = std::get_if<babel::AckRequest>(&tlv.body)) {
    scene.sender.opaques.resize(0x10000);
    scene.sender.opaques[request->opaque] = true;
  }
}

}  // namespace

Monitor::Monitor(const Options& options)
    : network_(std::make_unique<Network>(Network{.options = options})),
      ledger_(options.max_findings, options.max_findings_each) {}
Monitor::Monitor(Monitor&&) noexcept = default;
Monitor& Monitor::operator=(Monitor&&) noexcept = default;
Monitor::~Monitor() = default;

History* Monitor::history_of(const Speaker& speaker) {
  if (History* known = network_->find(speaker.link, speaker.address)) return known;
  if (accounts_.size() >= network_->options.max_speakers) return nullptr;
  History& history = network_->speakers[speaker];
  history.account = &accounts_.emplace_back(Account{.speaker = speaker, .judged = !network_->complete()});
  history.link = &network_->links[speaker.link];
  network_->speakers_on[speaker.link].push_back(&history);
  return &history;
}

void Monitor::describe_link(LinkId link, const LinkFacts& facts) { network_->links[link] = facts; }

void Monitor::know_keys(LinkId link, MacTest test) {
  network_->keys.erase(link);
  if (test) network_->keys[link] = std::move(test);
  // Under new keys, an old Index is fresh again.
  for (History* history : network_->speakers_on[link]) history->authentication.counters.clear();
}

void Monitor::judge(const Speaker& speaker) {
  if (History* history = history_of(speaker)) history->account->judged = true;
}

void Monitor::restarted(const Speaker& speaker, babel::Instant now) {
  History* history = history_of(speaker);
  if (history == nullptr) return;
  network_->entries -= history->life.relations.size();
  history->life = {};
  history->upset = network_->disturbed = now;
}

void Monitor::routes_changed(babel::Instant now) { network_->disturbed = now; }

void Monitor::clock_stepped(const Speaker& speaker, babel::Instant now) {
  if (History* history = history_of(speaker)) history->clock_stepped = now;
}

void Monitor::observe(const Sighting& sighting) {
  packet_.read(sighting);
  observe(packet_);
}

void Monitor::observe(const Packet& packet) {
  History* sender = history_of(packet.speaker());
  if (sender == nullptr) {
    ++dropped_packets_;
    return;
  }
  Judge judge(ledger_, *sender->account, packet.frame, packet.time);
  check_form(judge, packet, network_->options.port, sender->link->mtu);
  check_extension_form(judge, packet);

  Scene scene{*network_, *sender, packet, judge};
  if (!network_->complete()) {
    if (sender->link->merged) return;
    for (const babel::Tlv& tlv : packet.tlvs) {
      if (const auto* hello = tlv.accepted<babel::Hello>()) follow_stamping(scene, *hello);
    }
    return;
  }
  const bool authentic = follow_authentication(scene);
  if (judge.found_fault() || !is_plain(packet, authentic)) mark_doubtful(*network_, *sender, packet.time);
  // What a packet with a broken frame held is unknown, and so is what its sender has promised since.
  const auto unreadable = [](const babel::Tlv& tlv) {
    return tlv.ignored == babel::Ignored::overruns_packet || tlv.ignored == babel::Ignored::too_short;
  };
  if (packet.defect != babel::HeaderDefect::none || std::ranges::any_of(packet.tlvs, unreadable)) {
    return restarted(packet.speaker(), packet.time);
  }
  if (!sender->life.started) sender->life.started = packet.time;
  for (const babel::Tlv& tlv : packet.tlvs) {
    if (!tlv.in_trailer) follow_tlv(scene, tlv);
  }
}

void Monitor::finish(babel::Instant now) {
  if (!network_->complete()) return;
  for (Account& account : accounts_) {
    if (!account.judged) continue;
    Judge judge(ledger_, account, 0, now);
    judge_silence(*network_, *history_of(account.speaker), judge, now);
  }
}

Tally Monitor::tally(Rule rule) const {
  Tally sum;
  for (const Account& account : accounts_) {
    if (!account.judged) continue;
    sum.exercised += account[rule].exercised;
    sum.broken += account[rule].broken;
  }
  return sum;
}

Dropped Monitor::dropped() const { return {dropped_packets_, network_->dropped_entries, ledger_.dropped()}; }

}  // namespace babelspec::monitor
