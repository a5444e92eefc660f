#include "conformance/explore/conversation/grammar.hpp"

#include <cctype>

#include "conformance/script/mode.hpp"

namespace babelspec::explore {
namespace {

std::vector<std::string_view> mode_names() {
  std::vector<std::string_view> names(script::modes.size());
  std::ranges::transform(script::modes, names.begin(), &script::ModeInfo::name);
  return names;
}

constexpr std::int64_t micro(Duration time) { return time.count(); }

}  // namespace

std::span<const Phrase> phrases() {
  using enum Verb;
  using F = Field;
  constexpr Subject script = Subject::script;
  constexpr Subject speaker = Subject::neighbour;
  constexpr Subject target = Subject::target;
  static const std::vector<Phrase> table{
      {seed, script, Group::setting, "seed SEED"},
      {mode, target, Group::setting, "mode MODE"},
      {links, target, Group::setting, "links KIND"},
      {without_ipv4, target, Group::setting, "LINK has no ipv4", {}, Feature::address_changes},
      {target_clock, target, Group::setting, "clock CLOCK"},
      {originates, target, Group::setting, "originates PREFIX", {}, Feature::origination},
      {redistributes, target, Group::setting, "redistributes", {}, Feature::redistribution},

      {neighbour,
       script,
       Group::script,
       "neighbour NAME on LINK",
       {F::hello_seqno, F::clock, F::without_ihus}},
      {wait, script, Group::script, "wait TIME"},

      {update,
       speaker,
       Group::message,
       "update PREFIX",
       {F::metric, F::seqno, F::ahead, F::origin, F::every, F::via, F::via_ipv6}},
      {retract, speaker, Group::message, "retract PREFIX", {F::seqno, F::every}},
      {retract_all, speaker, Group::message, "retract all"},
      {request, speaker, Group::message, "request PREFIX", {F::via_ipv6}},
      {request_all, speaker, Group::message, "request all"},
      {request_seqno,
       speaker,
       Group::message,
       "seqno-request PREFIX",
       {F::seqno, F::ahead, F::origin, F::via_ipv6, F::hops}},
      {request_ack, speaker, Group::message, "ack-request", {F::within}},
      {hello, speaker, Group::message, "hello", {F::unicast, F::unscheduled}},

      {forget, speaker, Group::conduct, "forget PREFIX"},
      {cost, speaker, Group::conduct, "cost COST"},
      {hellos_every, speaker, Group::conduct, "hellos every EVERY"},
      {stop_hellos, speaker, Group::conduct, "stop hellos"},
      {stop_ihus, speaker, Group::conduct, "stop ihus"},
      {fall_silent, speaker, Group::conduct, "fall silent"},
      {resume, speaker, Group::conduct, "resume"},
      {restart, speaker, Group::conduct, "restart"},
      {timestamps, speaker, Group::conduct, "send timestamps"},
      {answer, speaker, Group::conduct, "answer REQUESTS"},
      {ignore, speaker, Group::conduct, "ignore REQUESTS"},
      {style, speaker, Group::conduct, "style STYLE"},

      {delay, speaker, Group::conduct, "delay TIME"},
      {lose, speaker, Group::conduct, "lose COUNT"},
      {miss, speaker, Group::conduct, "miss COUNT"},
      {repeat, speaker, Group::conduct, "repeat after TIME"},
      {hold, speaker, Group::conduct, "hold TIME"},

      {reboot, target, Group::event, "reboot"},
      {terminate, target, Group::event, "restart", {}, Feature::termination},
      {kill, target, Group::event, "kill", {}, Feature::warm_restart},
      {reload, target, Group::event, "reload", {F::every}, Feature::reload},
      {add, target, Group::event, "add PREFIX", {}, Feature::redistribution},
      {remove, target, Group::event, "remove PREFIX", {}, Feature::redistribution},
      {link_down, target, Group::event, "LINK down", {}, Feature::link_changes},
      {link_no_carrier, target, Group::event, "LINK loses carrier", {}, Feature::link_changes},
      {link_deleted, target, Group::event, "LINK deleted", {}, Feature::link_changes},
      {link_up, target, Group::event, "LINK up", {}, Feature::link_changes},
      {link_renumbered, target, Group::event, "LINK renumbered FAMILY", {}, Feature::address_changes},
      {link_no_ipv4, target, Group::event, "LINK loses ipv4", {}, Feature::address_changes},
      {link_mtu, target, Group::event, "LINK mtu MTU", {}, Feature::address_changes},

      {hears_update,
       script,
       Group::expectation,
       "expect NAME hears [no] update PREFIX",
       {F::metric, F::above, F::below, F::seqno, F::origin, F::unicast, F::within, F::during}},
      {hears_retraction,
       script,
       Group::expectation,
       "expect NAME hears [no] retraction PREFIX",
       {F::unicast, F::within, F::during}},
      {hears_request,
       script,
       Group::expectation,
       "expect NAME hears [no] request PREFIX",
       {F::unicast, F::within, F::during}},
      {hears_seqno_request,
       script,
       Group::expectation,
       "expect NAME hears [no] seqno-request PREFIX",
       {F::seqno, F::origin, F::hops, F::unicast, F::within, F::during}},
      {hears_ack, script, Group::expectation, "expect NAME hears [no] ack", {F::within, F::during}},
      {hears_ihu, script, Group::expectation, "expect NAME hears [no] ihu", {F::cost, F::within, F::during}},
      {hears_hello, script, Group::expectation, "expect NAME hears [no] hello", {F::within, F::during}},
      {carries,
       script,
       Group::expectation,
       "expect NAME carries PREFIX",
       {F::within, F::during},
       Feature::forwarding_table},
      {nobody_carries,
       script,
       Group::expectation,
       "expect nobody carries PREFIX",
       {F::within, F::during},
       Feature::forwarding_table},
  };
  return table;
}

std::span<const FieldForm> field_forms() {
  using enum FieldForm::Kind;
  static const std::vector<FieldForm> table{
      {Field::seed, "seed", number, 0, std::int64_t{1} << 53},
      {Field::mode, "mode", choice, 0, 0, mode_names()},
      {Field::kind, "kind", choice, 0, 0, {"ethernet", "point-to-point", "unnumbered", "tunnel"}},
      {Field::link, "link", choice, 0, 0, {"link0", "link1", "link2"}},
      {Field::time, "time", time, 0, micro(max_waiting)},
      {Field::count, "count", number, 1, 1000},
      {Field::cost, "cost", metric, 1, 0xffff},
      {Field::mtu, "mtu", number, 1280, 9000},
      {Field::family, "family", choice, 0, 0, {"ipv6", "ipv4"}},
      {Field::requests, "requests", choice, 0, 0, {"requests", "seqno-requests", "ack-requests"}},
      {Field::style,
       "style",
       choice,
       0,
       0,
       {"unicast", "compressed", "padded", "extended", "decoys", "bare", "large"}},
      {Field::no, "no", flag},
      {Field::metric, "metric", number, 0, 0xfffe},
      {Field::above, "above", number, 0, 0xfffe},
      {Field::below, "below", number, 1, 0xffff},
      {Field::seqno, "seqno", number, 0, 0xffff},
      {Field::ahead, "ahead", number, -0x8000, 0x7fff},
      {Field::origin, "origin", origin},
      {Field::every, "every", interval, micro(100ms), micro(655s)},
      {Field::via, "via", number, 1, 9},
      {Field::via_ipv6, "via-ipv6", flag},
      {Field::hops, "hops", number, 1, 255},
      {Field::unicast, "unicast", flag},
      {Field::unscheduled, "unscheduled", flag},
      {Field::hello_seqno, "hello-seqno", number, 0, 0xffff},
      {Field::clock, "clock", time, 0, micro(24h)},
      {Field::without_ihus, "without-ihus", flag},
      {Field::within, "within", time, micro(10ms), micro(655s)},
      {Field::during, "for", time, 0, micro(max_waiting)},
  };
  return table;
}

const FieldForm* placeholder(std::string_view word) {
  const auto is_capital_of = [](char big, char small) { return big == std::toupper(small); };
  for (const FieldForm& form : field_forms()) {
    if (std::ranges::equal(word, form.word, is_capital_of)) return &form;
  }
  return nullptr;
}

std::vector<std::string_view> words_of(std::string_view text) {
  constexpr std::string_view blank = " \t\r\f\v";
  std::vector<std::string_view> words;
  for (std::size_t start = text.find_first_not_of(blank); start != std::string_view::npos;) {
    const std::size_t end = text.find_first_of(blank, start);
    words.push_back(text.substr(start, end - start));
    start = text.find_first_not_of(blank, end);
  }
  return words;
}

}  // namespace babelspec::explore
