#pragma once

// What the monitor remembers of each speaker, for the rules that span packets. Private to this library.

#include <map>
#include <unordered_map>

#include "conformance/monitor/monitor.hpp"
#include "conformance/monitor/observed_clock.hpp"

namespace babelspec::monitor {

inline constexpr babel::Instant long_ago = babel::Instant::min();

// An Interval field: the next such TLV will follow within `interval`.
struct Promise {
  std::uint64_t frame = 0;
  babel::Instant made;
  babel::Duration interval{};

  // Appendix A.1 has receivers wait half as long again, for jitter. Only later than that is a TLV missed.
  babel::Instant missed_at() const { return made + interval * 3 / 2; }
  // Jitter on a timer and again on a send buffer adds up to a little more than that, and earns a warning.
  // This is past all jitter and any timer's granularity, and usually short of a skipped TLV.
  babel::Instant broken_at() const {
    return made + interval + std::max<babel::Duration>(interval * 3 / 4, std::chrono::milliseconds(1250));
  }
};

struct SentHello {
  std::uint64_t frame = 0;
  babel::Instant time;
  babel::Seqno seqno;
  int gaps = 0;  // How many Hellos in a row, up to this one, have skipped a seqno.
};

// What a speaker has sent to one neighbour.
struct Relation {
  std::optional<Promise> ihu;
  std::optional<Promise> unicast_hello;
  std::optional<SentHello> last_unicast_hello;
  std::optional<SentHello> last_multicast_hello;  // However it was addressed.
};

// What a speaker has sent since it last started.
struct Life {
  std::optional<babel::Instant> started;
  std::optional<SentHello> last_hello;  // Of the Multicast kind, as is the promise.
  std::optional<Promise> hello;
  bool hellos_by_unicast = false;  // Then they stop, lawfully, when the last neighbour goes.
  std::map<babel::Address, Relation> relations;

  std::optional<Stamp> last_stamp;
  std::optional<Stamp> baseline;           // An older one, against which the clock's rate is measured.
  std::optional<SentHello> stamped_hello;  // The last Multicast Hello with a timestamp,
  std::uint64_t unstamped_frame = 0;       // and the first Hello since then without one.
  babel::Instant unstamped_time;
};

struct SentCounter {
  std::uint64_t frame = 0;
  std::uint32_t counter = 0;
};

struct Challenge {
  std::uint64_t frame = 0;
  bool answered = false;
};

// What a speaker has sent of RFC 8967. None of it may be used again after a restart.
struct Authentication {
  static constexpr std::size_t most = 1024;  // Of each kind. What would not fit is not judged.

  std::map<babel::Bytes, SentCounter> counters;                             // The highest, by Index.
  std::map<std::pair<babel::Address, babel::Bytes>, Challenge> challenges;  // By addressee and nonce.
  std::map<babel::Address, babel::Bytes> last_nonce_for;
  std::optional<babel::Bytes> proven_index;  // The one with which it answered the last challenge.
};

struct History {
  static constexpr std::size_t max_stamps = 64;

  Account* account = nullptr;
  const LinkFacts* link = nullptr;
  Life life;
  babel::Instant clock_stepped = long_ago;

  // The rest is what its neighbours know of it, which outlives a restart.
  std::vector<Stamp> stamps;  // Oldest first.
  bool stamps_known = true;   // Whether every timestamp that a neighbour could have read is among them.
  babel::Instant last_unstamped = long_ago;
  std::vector<bool> opaques;  // Of its Acknowledgment Requests; empty if it has sent none.
  Authentication authentication;
  bool ever_doubtful = false;
  // When it last gave its neighbours a reason to ignore or drop it: a doubtful packet, or a Hello that
  // was its first, late or out of sequence.
  babel::Instant upset = long_ago;

  // Whether a lawful neighbour must have kept its entry for this speaker all that while.
  bool steady(babel::Instant from, babel::Instant to) const {
    return upset < from && life.hello && to <= life.hello->missed_at();
  }
  // The same for one that may have restarted, and then knows this speaker only once a Hello has been due.
  bool steady_for(const History& listener, babel::Instant from, babel::Instant to) const {
    return steady(from, to) &&
           (life.started >= listener.life.started || from - life.hello->interval >= listener.life.started);
  }
};

// The last Update of one speaker for one prefix.
struct Announcement {
  std::optional<Promise> promise;
  babel::Seqno seqno;
  babel::Metric metric;
  std::optional<babel::RouterId> router_id;
};

struct Network {
  Options options;
  std::map<LinkId, LinkFacts> links;
  std::map<LinkId, MacTest> keys;
  std::unordered_map<Speaker, History> speakers;
  std::map<LinkId, std::vector<History*>> speakers_on;
  std::map<std::pair<LinkId, babel::Prefix>, std::map<babel::Address, Announcement>> announcements;
  std::size_t entries = 0;  // Relations and announcements.
  std::uint64_t dropped_entries = 0;
  // When anything last happened, on any link, that could take a route from a router or give it one.
  babel::Instant disturbed = long_ago;

  bool complete() const { return options.vantage == Vantage::complete; }
  History* find(LinkId link, const babel::Address& address);
  // Counts a new relation or announcement, or a drop if there is no room for one.
  bool admit_entry();
  // Null if it is new and there is no room.
  Relation* relation(History& speaker, const babel::Address& neighbour);
  // The other speakers on its link, of its address family, whose Hellos have been steady since `since`.
  std::size_t steady_neighbours(const Speaker& speaker, babel::Instant since, babel::Instant now);
  // Whom a TLV without an address is for, if that can be told.
  std::optional<babel::Address> addressee(const Packet& packet);
};

// One packet in its context.
struct Scene {
  Network& network;
  History& sender;
  const Packet& packet;
  Judge& judge;

  // How long the sender may have held a TLV before sending it. Section 3.1 recommends half of this.
  babel::Duration buffering() const {
    const auto& hello = sender.life.hello;
    return std::max<babel::Duration>(hello ? hello->interval : std::chrono::seconds(4),
                                     std::chrono::seconds(1)) +
           network.options.tolerance;
  }
  void upset_sender() { sender.upset = network.disturbed = packet.time; }
};

// authentication.cpp. Returns whether the packet is known to be rightly signed, and no replay.
bool follow_authentication(Scene& scene);

// hellos.cpp: seqnos, and who may be addressed how.
void follow_hello(Scene& scene, const babel::Hello& hello);
void follow_wildcard_ihu(Scene& scene);

// promises.cpp
void follow_hello_promise(Scene& scene, const babel::Hello& hello);
void follow_ihu_promise(Scene& scene, const babel::Ihu& ihu, const std::optional<babel::Address>& addressee);
void follow_update_promise(Scene& scene, const babel::Update& update);
void judge_silence(Network& network, History& speaker, Judge& judge, babel::Instant now);

// timestamps.cpp
void follow_stamping(Scene& scene, const babel::Hello& hello);
void follow_clock(Scene& scene, const babel::Hello& hello);
void follow_echo(Scene& scene, const babel::Ihu& ihu, const History& neighbour);

}  // namespace babelspec::monitor
