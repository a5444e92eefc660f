-- Babel's timestamps (RFC 9616) and the RTT of each link, beside Wireshark's own Babel dissector.
-- For Wireshark 4.0 and later: copy this file to the folder that Help, About, Folders calls Personal Lua Plugins.
-- The method is that of conformance/monitor/rtt_tracker.cpp in babelspec. Times are in microseconds.

if pcall(Field.new, "babel.rtt") then return end -- The compiled plugin gives these fields and more.

local proto = Proto("babel_rtt", "Babel Timestamps")
local fields = {
  transmit = ProtoField.uint32("babel.timestamp.transmit", "Transmit Timestamp"),
  origin = ProtoField.uint32("babel.timestamp.origin", "Origin Timestamp"),
  receive = ProtoField.uint32("babel.timestamp.receive", "Receive Timestamp"),
  rtt = ProtoField.relative_time("babel.rtt", "RTT", "Of the link, wherever the capture was taken"),
}
proto.fields = { fields.transmit, fields.origin, fields.receive, fields.rtt }

local magic = Field.new("babel.magic")
local damaged = Field.new("radiotap.flags.badfcs")
local link_fields = {} -- Link-local addresses repeat from one link to the next.
for _, name in ipairs { "frame.interface_id", "sll.ifindex", "vlan.id", "vxlan.vni", "geneve.vni", "gre.key" } do
  local known, field = pcall(Field.new, name)
  if known then table.insert(link_fields, field) end
end

local HELLO, IHU, TIMESTAMP = 4, 5, 3
local ADDRESS_SIZES = { [0] = 0, 4, 16, 8 }
local SECOND = 1000000
local MAX_AGE, LEAST_STEP, MOST_JITTER = 180 * SECOND, SECOND / 10, 2 * SECOND
local abs, min, max = math.abs, math.min, math.max

local speakers, results = {}, {}
function proto.init() speakers, results = {}, {} end

-- The shorter way round, for counters that wrap.
local function minus(a, b, period)
  period = period or 2 ^ 32
  return (a - b + period / 2) % period - period / 2
end

-- Calls visit(type, offset, length) for each TLV or sub-TLV. Returns false if one runs past `stop`.
local function walk(tvb, offset, stop, visit)
  while offset < stop do
    local kind = tvb(offset, 1):uint()
    if kind == 0 then
      offset = offset + 1
    else
      if offset + 2 > stop or offset + 2 + tvb(offset + 1, 1):uint() > stop then return false end
      local length = tvb(offset + 1, 1):uint()
      visit(kind, offset + 2, length)
      offset = offset + 2 + length
    end
  end
  return true
end

-- The Hellos and IHUs that have Timestamps. Those that a receiver acts on have `stamp`, the last of them.
local function read_packet(tvb, start)
  local found = {}
  local stop = min(start + 4 + tvb(start + 2, 2):uint(), tvb:len())
  walk(tvb, start + 4, stop, function(kind, at, length)
    if (kind ~= HELLO and kind ~= IHU) or length < 6 then return end
    local address_size = kind == HELLO and 0 or ADDRESS_SIZES[tvb(at, 1):uint()]
    if not address_size or length < 6 + address_size then return end
    local tlv = { kind = kind, at = at, address_size = address_size, stamps = {} }
    local usable = kind == HELLO or tvb(at + 4, 2):uint() ~= 0
    local whole = walk(tvb, at + 6 + address_size, at + length, function(sub_kind, sub_at, sub_length)
      if sub_kind == TIMESTAMP and sub_length >= (kind == HELLO and 4 or 8) then table.insert(tlv.stamps, sub_at) end
      if sub_kind >= 128 then usable = false end
    end)
    tlv.stamp = usable and whole and tlv.stamps[#tlv.stamps] or nil
    if #tlv.stamps > 0 then table.insert(found, tlv) end
  end)
  return found
end

-- A speaker's clock is known from its latest Hellos.
local function resolution(speaker) return min(LEAST_STEP + 4 * speaker.jitter, MOST_JITTER) end
local function when(speaker, value) return speaker.last.time + minus(value, speaker.last.value) end

local function find_hello(speaker, value)
  for i = #speaker.hellos, 1, -1 do
    if speaker.hellos[i].value == value then return speaker.hellos[i] end
  end
end

-- Returns false for a second copy.
local function add_hello(speaker, hello, seqno)
  local twin, last = find_hello(speaker, hello.value), speaker.last
  if twin and abs(hello.time - twin.time) < 60 * SECOND then return false end
  if last then
    local elapsed = hello.time - last.time
    local shift = abs(minus(hello.value, last.value + elapsed))
    local threshold = resolution(speaker) + min(abs(elapsed) / 2000, LEAST_STEP)
    local advance = seqno and speaker.seqno and minus(seqno, speaker.seqno, 2 ^ 16) or 1
    if shift > threshold or elapsed < -MOST_JITTER or advance < -1 or advance > 256 then speaker.step = hello end
    if shift < MOST_JITTER then speaker.jitter = speaker.jitter + (min(shift, threshold) - speaker.jitter) / 4 end
  end
  speaker.last, speaker.seqno = hello, seqno or speaker.seqno
  table.insert(speaker.hellos, hello)
  if #speaker.hellos > 32 then table.remove(speaker.hellos, 1) end
  return true
end

local function may_span_step(speaker, echo)
  if not speaker.step then return false end
  if echo.hello then return echo.hello.frame < speaker.step.frame end
  return echo.time - speaker.step.time <= MAX_AGE
end

-- Whether both timestamps of an echo are by the clocks as they now run: 2 for yes, 1 for perhaps, 0 for no.
local function trust(echo, sender, addressee, now)
  for _, speaker in ipairs { sender, addressee } do
    if not speaker.last or (speaker.step and echo.frame < speaker.step.frame) or may_span_step(speaker, echo) then
      return 0
    end
  end
  local left = echo.hello and echo.hello.time or when(addressee, echo.origin)
  local arrived, slack = when(sender, echo.receive), resolution(sender) + resolution(addressee)
  if now - left > MAX_AGE or arrived < left - slack or arrived > echo.time + slack then return 0 end
  if echo.hello then return 2 end
  if echo.went_back or arrived - left > 5 * SECOND then return 0 end
  return left <= addressee.last.time and 2 or 1
end

local function makes_sense(echo, hold, sender, other)
  if hold and (hold < 0 or hold > MAX_AGE) then return false end
  if not other.last then return true end
  local left = echo.hello and echo.hello.time or when(other, echo.origin)
  if left > echo.time + resolution(other) or echo.time - left > MAX_AGE then return false end
  return not (echo.hello and hold and not may_span_step(sender, echo) and echo.time - left - hold < -2 * SECOND)
end

-- Receive minus Origin is a one-way delay plus the offset between the clocks, which the opposite echo has with
-- the other sign.
local function sample(echo, hold, fresh, sender, other)
  echo.hello = find_hello(other, echo.origin)
  local before = sender.echoes[other]
  if before then
    local advance = minus(echo.receive, before.receive)
    if not fresh and advance <= 0 and advance > -MAX_AGE then return end
    echo.went_back, echo.rtt = minus(echo.origin, before.origin) < 0, before.rtt
  end
  if not makes_sense(echo, hold, sender, other) then return end
  sender.echoes[other] = echo
  local opposite = other.echoes[sender]
  if not opposite then return end
  local both = min(trust(echo, sender, other, echo.time), trust(opposite, other, sender, echo.time))
  local held = minus(echo.origin, opposite.receive)
  local rtt = minus(echo.receive, opposite.origin) - held
  if both == 0 or rtt < -(1000 + abs(held) / 1000) then return end
  rtt = max(rtt, 0)
  local latest = opposite.rtt or echo.rtt
  if both == 1 and not (latest and abs(rtt - latest) < LEAST_STEP) then return end
  echo.rtt = rtt
  return rtt
end

local function speaker_at(link, address)
  link[address] = link[address] or { hellos = {}, echoes = {}, jitter = 0 }
  return link[address]
end

local function addressee(tvb, ihu, pinfo, link, sender, origin)
  local field = tvb(ihu.at + 6, ihu.address_size)
  if ihu.address_size == 4 then return speaker_at(link, tostring(field:ipv4())) end
  if ihu.address_size > 0 then
    local octets = ByteArray.new(ihu.address_size == 8 and "fe80000000000000" or "") .. field:bytes()
    return speaker_at(link, tostring(octets:tvb("Neighbour")():ipv6()))
  end
  local to = tostring(pinfo.net_dst)
  if not (to:match("^ff..:") or to:match("^224%.")) then return speaker_at(link, to) end
  for _, other in pairs(link) do -- A multicast wildcard is for whoever sent the timestamp that it echoes.
    if other ~= sender and find_hello(other, origin) then return other end
  end
end

-- The RTTs that a packet gives, by the offset of their Timestamp.
local function measure(tvb, tlvs, pinfo)
  local key = ""
  for _, field in ipairs(link_fields) do
    for _, info in ipairs { field() } do key = key .. info.name .. "=" .. tostring(info.value) .. " " end
  end
  speakers[key] = speakers[key] or {}
  local link, now, rtts = speakers[key], pinfo.rel_ts * SECOND, {}
  local sender, hello, transmit, fresh = speaker_at(link, tostring(pinfo.net_src)), nil, nil, false
  for _, tlv in ipairs(tlvs) do
    if tlv.kind == HELLO and tlv.stamp then hello = tlv end
  end
  if hello then
    transmit = tvb(hello.stamp, 4):uint()
    local seqno = tvb(hello.at, 1):uint() < 128 and tvb(hello.at + 2, 2):uint() or nil
    fresh = add_hello(sender, { frame = pinfo.number, time = now, value = transmit }, seqno)
  end
  for _, tlv in ipairs(tlvs) do
    if tlv.kind == IHU and tlv.stamp then
      local echo = { frame = pinfo.number, time = now }
      echo.origin, echo.receive = tvb(tlv.stamp, 4):uint(), tvb(tlv.stamp + 4, 4):uint()
      local other = addressee(tvb, tlv, pinfo, link, sender, echo.origin)
      if other and other ~= sender then
        rtts[tlv.stamp] = sample(echo, transmit and minus(transmit, echo.receive), fresh, sender, other)
      end
    end
  end
  return rtts
end

function proto.dissector(_, pinfo, root)
  local first, bad = magic(), damaged()
  if not first or pinfo.in_error_pkt or (bad and bad.value) then return end
  local tvb, start = first.source, first.offset
  if tvb:len() < start + 4 or tvb(start + 1, 1):uint() ~= 2 then return end
  local tlvs = read_packet(tvb, start)
  if #tlvs == 0 then return end
  if not pinfo.visited then
    local rtts = measure(tvb, tlvs, pinfo)
    results[pinfo.number] = next(rtts) and rtts or nil
  end
  local tree = root:add(proto, tvb(start))
  for _, tlv in ipairs(tlvs) do
    for _, at in ipairs(tlv.stamps) do
      tree:add(tlv.kind == HELLO and fields.transmit or fields.origin, tvb(at, 4))
      if tlv.kind == IHU then tree:add(fields.receive, tvb(at + 4, 4)) end
      local rtt = (results[pinfo.number] or {})[at]
      if rtt then
        local time = NSTime.new(math.floor(rtt / SECOND), math.floor(rtt % SECOND) * 1000)
        tree:add(fields.rtt, tvb(at, 8), time):set_generated()
      end
    end
  end
end

register_postdissector(proto)
