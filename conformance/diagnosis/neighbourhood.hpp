#pragma once

// Who is on each link, and who hears whom.

#include <deque>
#include <unordered_map>

#include "conformance/diagnosis/direction.hpp"
#include "conformance/diagnosis/signature_log.hpp"
#include "conformance/monitor/hello_counters.hpp"
#include "conformance/monitor/rtt_tracker.hpp"

namespace babelspec::diagnosis {

struct Neighbours;

struct LinkFacts {
  bool merged = false;     // It may be several links, which the capture does not tell apart.
  bool overheard = false;  // A radio, a flooding mesh or a mirror, which often shows one packet twice.
};

// A packet on a link that was captured in several places, which are numbered from 0.
struct Crossing {
  monitor::Speaker sender;
  std::uint64_t frame = 0;
  std::size_t size = 0;
  bool multicast = false;
  bool has_hello = false;
  std::uint32_t first_seen_at = 0;
  std::vector<std::uint32_t> seen_at;
  std::vector<std::uint32_t> missed_at;  // Of those that were capturing at the time.
};

// What one such place saw of one speaker's packets.
struct Arrivals {
  Fates fates;
  std::uint64_t hellos_lost = 0;
  std::uint64_t seen_first = 0;
};

struct StampedHello {
  babel::Timestamp value;
  babel::Instant time;
  std::uint64_t frame = 0;
  std::size_t size = 0;
};

// A speaker, or an address that only IHUs name.
struct Member {
  monitor::Speaker speaker;
  std::vector<Neighbours*> pairs;

  std::uint64_t packets = 0;
  std::uint64_t first_frame = 0;
  std::uint64_t last_frame = 0;
  babel::Instant first_time;
  babel::Instant last_time;
  std::size_t largest_packet = 0;

  HelloLog hellos;  // Of the Multicast kind.
  monitor::HelloCounters counters;
  std::optional<StampedHello> last_stamp;
  bool ihus_by_unicast = false;
  babel::Duration ihu_interval{};

  // Gaps in its Hellos across which some of its Updates came.
  std::uint64_t gaps_with_updates = 0;
  bool updates_since_hello = false;
  babel::Instant last_update_time;

  bool signs = false;  // In its latest packet.
  std::size_t mac_size = 0;
  std::unique_ptr<SignatureLog> signatures;  // Null until it sends a TLV of RFC 8967.

  std::map<std::uint32_t, Arrivals> arrivals;

  const babel::Address& address() const { return speaker.address; }
  babel::Duration hello_interval() const {
    return hellos.interval > babel::Duration{} ? hellos.interval : std::chrono::seconds(4);
  }
};

// Whether the latest MACs of both are by one of the keys that the user gave.
bool share_a_key(const Member& one, const Member& other);

// Two members of one link.
struct Neighbours {
  std::array<Member*, 2> ends{};
  std::array<Direction, 2> directions;  // From the end with the same index.
  bool unicast_seen = false;            // So the capture can see their unicast.

  std::uint64_t samples = 0;
  std::uint64_t samples_above_max = 0;  // In a row, up to the latest.
  babel::Duration rtt{};
  babel::Duration least_rtt = babel::Duration::max();
  std::uint64_t samples_far_above_least = 0;  // By more than rtt-max, as when a queue fills.
  Frames frames_above_max;
  monitor::Nonsense nonsense = monitor::Nonsense::none;  // The latest.

  std::size_t index_of(const Member& member) const { return ends[0] == &member ? 0 : 1; }
  Direction& from(const Member& member) { return directions[index_of(member)]; }
  Direction& to(const Member& member) { return directions[1 - index_of(member)]; }
  Member& other_than(const Member& member) const { return *ends[1 - index_of(member)]; }
  bool met() const { return directions[0].ihus + directions[1].ihus != 0; }
  bool works() const { return directions[0].state() == State::up && directions[1].state() == State::up; }
};

// One direction of a pair, with all that bears on it.
struct Adjacency {
  const Neighbours& pair;
  const Member& from;
  const Member& to;
  const Direction& forth;
  const Direction& back;

  Adjacency(const Neighbours& neighbours, std::size_t index)
      : pair(neighbours),
        from(*neighbours.ends[index]),
        to(*neighbours.ends[1 - index]),
        forth(neighbours.directions[index]),
        back(neighbours.directions[1 - index]) {}

  Adjacency reversed() const { return {pair, pair.index_of(to)}; }
  const HelloLog& hellos() const {
    return from.hellos.seen == 0 && forth.unicast_hellos ? *forth.unicast_hellos : from.hellos;
  }
  // What a capture at the receiver saw of the sender's packets, if one was also taken elsewhere.
  const Arrivals* arrivals() const;
};

struct Link {
  LinkFacts facts;
  std::vector<Member*> speakers;
  babel::Instant last_time;
};

class Neighbourhood {
 public:
  // On a link with more, only speakers that name one another are paired.
  static constexpr std::size_t max_strangers = 32;
  static constexpr std::size_t max_neighbours = 1024;

  Neighbourhood(std::size_t max_members, std::size_t max_pairs, babel::Duration rtt_max)
      : max_members_(max_members), max_pairs_(max_pairs), rtt_max_(rtt_max) {}

  void describe_link(monitor::LinkId id, const LinkFacts& facts) { link(id).facts = facts; }
  Succession observe(const monitor::Packet& packet, std::span<const monitor::Reading> readings,
                     const Verification& verification);
  void observe(const Crossing& crossing);

  const std::deque<Link>& links() const { return links_; }  // Indexed by LinkId.
  const std::deque<Neighbours>& pairs() const { return pairs_; }
  const Member* find(const monitor::Speaker& speaker) const;
  // Whether seqnos say nothing of this speaker, since its address may stand for several.
  bool is_blurred(const Member& member) const {
    return links_[member.speaker.link].facts.merged || member.counters.several();
  }
  // Whether the two are, or should be, neighbours.
  bool belong_together(const Neighbours& pair) const;
  // Both directions of each such pair, in order of link and addresses.
  std::vector<Adjacency> adjacencies() const;
  babel::Duration rtt_max() const { return rtt_max_; }
  std::uint64_t dropped() const { return dropped_; }  // IHUs, past the limits.

 private:
  Link& link(monitor::LinkId id);
  Member* member(const monitor::Speaker& speaker);
  Neighbours* pair_of(Member& one, const babel::Address& other);
  void introduce(Member& sender, const monitor::Packet& packet);
  void follow_hello(Member& sender, const babel::Hello& hello, const monitor::Packet& packet);
  void follow_ihu(Member& sender, const babel::Ihu& ihu, const monitor::Packet& packet);
  void follow_challenge(Member& sender, Neighbours* addressed, const babel::Tlv& tlv,
                        const monitor::Packet& packet, Succession& succession);
  void follow_reading(Member& sender, const monitor::Reading& reading, const monitor::Packet& packet);

  std::size_t max_members_;
  std::size_t max_pairs_;
  babel::Duration rtt_max_;
  std::deque<Link> links_;
  std::unordered_map<monitor::Speaker, Member> members_;
  std::deque<Neighbours> pairs_;
  std::uint64_t dropped_ = 0;
};

}  // namespace babelspec::diagnosis
