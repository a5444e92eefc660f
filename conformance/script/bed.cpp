#include "conformance/script/bed.hpp"

#include "conformance/capture/describe.hpp"
#include "conformance/script/signing.hpp"
#include "reference/wire/decoder.hpp"
#include "support/format.hpp"

namespace babelspec::script {
namespace {

// A, B, ..., Z, A1, B1, ...
std::string name_for(std::size_t index) {
  return static_cast<char>('A' + index % 26) + (index < 26 ? "" : std::to_string(index / 26));
}

}  // namespace

Bed::Bed(const Target& target, const BedOptions& options)
    : Stage(options.clock, options.seed),
      target_(target),
      options_(options),
      setup_{.rtt = target.rtt},
      monitor_({.vantage = monitor::Vantage::complete, .tolerance = real_time() ? 100ms : 0ms}),
      routes_(*this, target, std::bind_front(&Bed::forwarding, this)) {
  for (std::size_t i = 0; i < target.links; ++i) {
    setup_.interfaces.push_back({&network().add_link(fmt::format("link{}", i))});
  }
  // Up for a while, but short of the first wrap of its timestamps.
  setup_.clock.offset = 1000s + Duration(network().random().next() % 100'000'000);
  network().watch([this](const Network::FramePtr& frame) { record(frame); });
  network().watch_arrivals([this](const Port& port, const Frame& frame) {
    if (port.device == speaker_.get()) last_arrival_ = &frame;
  });
  network().watch_turns([this](const Device& device) {
    if (&device != speaker_.get()) return;
    logbook_.note(now(), speaker_->log());
    routes_.sample();
    stop_if_blocked();
  });
  if (options.mode) enter(*options.mode);
}

void Bed::require(Feature feature) const {
  if (!target_.supports(feature)) skip_without(feature);
  if (feature == Feature::rtt) require_outside(Mode::no_timestamps);
}

void Bed::require_outside(Mode mode) const {
  if (options_.mode == mode) skip(fmt::format("it does not apply in the {} mode", info(mode).name));
}

void Bed::enter(Mode mode) {
  if (!target_.supports(info(mode).feature)) skip_without(info(mode).feature);
  modes_.insert(mode);
  journal().tell(fmt::format("The target runs {}", info(mode).words));
  if (mode == Mode::ipv4_transport) setup().transport = Family::ipv4;
  if (mode == Mode::short_intervals) setup().hello_interval = 1s;
  for (InterfaceSetup& interface : setup().interfaces) {
    interface.unicast |= mode == Mode::unicast;
    interface.wireless |= mode == Mode::wireless;
    interface.timestamps &= mode != Mode::no_timestamps;
    if (mode == Mode::mac) interface.keys = {KeySetup::numbered(1)};
  }
}

void Bed::rely_on(Basic basic) {
  if (options_.on_trial && basic >= options_.on_trial) return;
  if (std::ranges::count(relied_on_, basic) == 0) relied_on_.push_back(basic);
  stop_if_blocked();
}

void Bed::stop_if_blocked() const {
  const BasicSet lacking = options_.lacking != nullptr ? options_.lacking->load() : 0;
  if (std::ranges::any_of(relied_on_, [&](Basic basic) { return (lacking & set_of(basic)) != 0; }))
    throw Blocked{};
}

bool Bed::originates(const Prefix& prefix) const {
  return std::ranges::count(speaker_ ? speaker_->setup().announced() : setup_.announced(), prefix) != 0;
}

void Bed::before_waiting() {
  stop_if_blocked();
  for (Neighbour& neighbour : neighbours_) neighbour.note_changes();
}

// A stub owes no word about a route that it was offered, so its silence would show nothing.
void Bed::require_visible(const Pattern& pattern) const {
  if (!is_stub() || (pattern.type != TlvType::update && pattern.type != TlvType::seqno_request)) return;
  if (!pattern.prefix || (offered_.contains(*pattern.prefix) && !originates(*pattern.prefix)))
    require_relaying();
}

void Bed::require_restart() const {
  if (target_.cabled) skip("the target would have to be restarted");
}

void Bed::require_virtual_clock() const {
  if (real_time()) skip("it needs control of the target's clock");
}

void Bed::takes(Duration protocol_time) const {
  if (!real_time() || protocol_time <= options_.real_time_limit) return;
  skip(fmt::format("it takes more than {} minutes on the real clock (see --max-minutes)",
                   options_.real_time_limit / 1min));
}

Setup& Bed::setup() {
  require_restart();
  return speaker_ ? speaker_->setup() : setup_;
}

void Bed::set_mtu(std::size_t mtu) {
  for (InterfaceSetup& interface : setup().interfaces) interface.link->mtu = mtu;
  journal().tell(fmt::format("The links have an MTU of {}", mtu));
}

void Bed::originate(const Prefix& prefix) {
  require(Feature::origination);
  setup().originated.push_back(prefix);
  journal().tell(fmt::format("The target is configured to announce {}", prefix));
}

RouterId Bed::origin(int number) const {
  return {0x0a0b'0000'0c0d'0000U | std::uint64_t{options_.salt} << 32 | static_cast<std::uint8_t>(number)};
}

void Bed::record(const Network::FramePtr& frame) {
  const bool from_target = frame->from->device == speaker_.get();
  const auto link = static_cast<monitor::LinkId>(frame->from->link->index);
  if (from_target && judged_.insert({link, frame->datagram.source}).second) {
    monitor_.describe_link(link, {.mtu = frame->from->link->mtu});
    monitor_.judge({link, frame->datagram.source});
  }
  if (!from_target && is_stub()) {
    for (const Tlv& tlv : decode(frame->payload, frame->datagram.source)) {
      if (const auto* body = std::get_if<Update>(&tlv.body); body && body->prefix)
        offered_.insert(*body->prefix);
    }
  }
  monitor_.observe(
      monitor::Sighting{recording().add(frame, from_target).number, frame->time, link, frame->datagram});
}

// A router that was reloaded may sign with its old keys until it has noticed.
void Bed::tell_monitor_of_keys() {
  known_keys_.resize(speaker_->setup().interfaces.size());
  for (monitor::LinkId link = 0; link < known_keys_.size(); ++link) {
    const std::vector<KeySetup>& keys = speaker_->setup().interfaces[link].keys;
    if (std::exchange(known_keys_[link], keys) == keys) continue;
    const auto tell = [this, link, keys] {
      if (keys.empty() || known_keys_[link] != keys) return;
      monitor_.know_keys(link, [keys](const Datagram& datagram) {
        return std::ranges::all_of(keys, [&](const KeySetup& key) { return is_signed_with(key, datagram); });
      });
    };
    monitor_.know_keys(link, {});
    started_ ? network().at(now() + time_to_notice, tell) : tell();
  }
}

void Bed::start() {
  if (speaker_) return;
  rely_on(Basic::starts);
  rely_on(Basic::speaks);
  journal().tell("The target starts");
  speaker_ = target_.make(network(), setup_);
  boot();
  started_ = true;
}

void Bed::boot(void (Speaker::*how)()) {
  // `startup` is for a target that starts alone. Here many start side by side.
  const Duration boot_limit = 6 * target_.startup;
  const std::size_t first = trace().entries().size();
  announced_ = speaker_->setup().announced();
  tell_monitor_of_keys();
  try {
    (*speaker_.*how)();
  } catch (const Unavailable& lack) {
    skip(lack.what());
  }
  std::set<const Port*> silent(speaker_->ports().begin(), speaker_->ports().end());
  std::erase_if(silent, [](const Port* each) { return each->state != PortState::up; });
  wait_until(now() + boot_limit, [&, next = first]() mutable {
    for (; next < trace().entries().size(); ++next) silent.erase(trace().entries()[next].frame->from);
    return silent.empty();
  });
  if (silent.empty()) return;
  throw TargetFailure("sent nothing on {} in {}", (*silent.begin())->link->name,
                      capture::in_seconds(boot_limit));
}

void Bed::restart() {
  speaker_->stop();
  release_promises();
  setup().clock.offset = 20s - now().time_since_epoch();
  note_event("The target restarts");
  boot();
}

void Bed::step_wall_clock(Duration step) {
  note_event("The target's time of day is stepped by " + capture::in_seconds(step));
  speaker_->step_wall_clock(step);
  for (const monitor::Speaker& speaker : judged_) monitor_.clock_stepped(speaker, now());
}

Neighbour& Bed::stranger(LinkName link) {
  Neighbour& added = newcomer(link);
  if (!added.signer.keys.empty() && !speaker_->setup().interfaces[link].sign_only) added.authenticate();
  return added;
}

Neighbour& Bed::newcomer(LinkName link) {
  if (link >= target_.links) skip("it needs three links to the target");
  start();
  const Link& medium = *port(link).link;
  const bool far_end = medium.kind == LinkKind::point_to_point;
  if (far_end && medium.ports.size() > 1) skip("it needs two neighbours on one link");
  const unsigned host = far_end ? medium.far_host : host_number(2 + neighbours_.size());
  const Neighbour::Identity identity{name_for(neighbours_.size()),
                                     *speaker_->ports().at(link),
                                     host,
                                     setup_.transport,
                                     origin(1),
                                     is_in(Mode::timestamps) || is_in(Mode::no_timestamps),
                                     is_in(Mode::ipv4_transport),
                                     speaker_->setup().interfaces[link].keys};
  journal().tell(fmt::format("A speaker, {}, appears on {}", identity.name, identity.target.link->name));
  return neighbours_.emplace_back(*this, routes_, identity);
}

Neighbour& Bed::neighbour(LinkName link, const Habits& habits) {
  if (link >= target_.links) skip("it needs three links to the target");
  rely_on(Basic::acquires);
  start();
  const auto step = journal().summarise(fmt::format(
      "{} becomes its neighbour on link{}{}{}{}", name_for(neighbours_.size()), static_cast<int>(link),
      habits.timestamps ? ", with timestamps" : "", habits.ihus ? "" : ", but sends no IHU",
      habits.answers ? "" : ", but answers no Route Request"));
  Neighbour& neighbour = stranger(link);
  neighbour.habits = habits;
  neighbour.greet();
  control(neighbour.is_heard());
  return neighbour;
}

void Bed::check_still_alive() {
  if (!started_ || !speaker_->is_running()) return;
  // The case is over, and what these refer to is gone.
  for (Neighbour& neighbour : neighbours_) neighbour.habits.dress_hello = {};
  const Duration limit = 2 * patience();
  if (await(anything(), here(), now() + limit) != nullptr) return;
  throw TargetFailure("fell silent: it sent nothing in {}", capture::in_seconds(limit));
}

void Bed::finish(bool promises_stand) {
  if (promises_stand) monitor_.finish(now());
  if (!target_.cabled) return;
  for (Neighbour& neighbour : neighbours_) neighbour.leave();
  wait(2s);
}

}  // namespace babelspec::script
