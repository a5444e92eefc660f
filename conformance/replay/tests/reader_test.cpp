#include <random>

#include "conformance/replay/tests/captures.hpp"
#include "support/error.hpp"

namespace babelspec::replay::test {
namespace {

using testing::HasSubstr;

// Integers in one byte order.
struct FileBuilder {
  bool big_endian = false;
  std::string bytes;

  template <typename... Integers>
  void put(Integers... values) {
    const auto put_one = [&](auto value) {
      for (std::size_t i = 0; i < sizeof value; ++i) {
        bytes += static_cast<char>(value >> 8 * (big_endian ? sizeof value - 1 - i : i));
      }
    };
    (put_one(values), ...);
  }
  void put_frame(const KeptFrame& frame) { bytes.append(frame.bytes.begin(), frame.bytes.end()); }
};

std::string classic_file(const Capture& capture, bool big_endian, bool nanoseconds) {
  FileBuilder file{big_endian};
  file.put(nanoseconds ? 0xa1b23c4dU : 0xa1b2c3d4U, std::uint16_t{2}, std::uint16_t{4}, 0U, 0U, 65535U, 1U);
  for (const KeptFrame& frame : capture.frames) {
    const auto fraction = static_cast<std::uint32_t>(frame.time.count() % 1'000'000);
    file.put(static_cast<std::uint32_t>(frame.time.count() / 1'000'000),
             nanoseconds ? fraction * 1000 + 999 : fraction, static_cast<std::uint32_t>(frame.bytes.size()),
             frame.length);
    file.put_frame(frame);
  }
  return file.bytes;
}

// In nanoseconds since 2020, with a block that means nothing here.
std::string next_generation_file(const Capture& capture, bool big_endian) {
  constexpr std::int64_t epoch = 1'577'836'800;
  using Short = std::uint16_t;
  FileBuilder file{big_endian};
  file.put(0x0a0d0d0aU, 28U, 0x1a2b3c4dU, Short{1}, Short{0}, std::int64_t{-1}, 28U);
  file.put(1U, 40U, Short{1}, Short{0}, 0U, Short{9}, Short{1}, std::uint8_t{9}, std::uint8_t{0}, Short{0},
           Short{14}, Short{8}, epoch, 40U);
  file.put(4U, 16U, 0U, 16U);
  for (const KeptFrame& frame : capture.frames) {
    const std::uint64_t ticks = (frame.time.count() - epoch * 1'000'000) * 1000;
    const auto size = static_cast<std::uint32_t>(frame.bytes.size());
    const std::uint32_t total = 32 + (size + 3) / 4 * 4;
    file.put(6U, total, 0U, static_cast<std::uint32_t>(ticks >> 32), static_cast<std::uint32_t>(ticks), size,
             frame.length);
    file.put_frame(frame);
    file.bytes.append(-size % 4, '\0');
    file.put(total);
  }
  return file.bytes;
}

class Trickle final : public capture::Input {
 public:
  explicit Trickle(std::string_view file) : rest_(view_of(file)) {}
  babel::ByteView next_chunk() override {
    const babel::ByteView chunk = rest_.first(std::min(rest_.size(), 1 + calls_++ % 7));
    rest_ = rest_.subspan(chunk.size());
    return chunk;
  }

 private:
  babel::ByteView rest_;
  std::size_t calls_ = 0;
};

void expect_frames(const std::string& file, const std::vector<KeptFrame>& frames) {
  Trickle trickle(file);
  for (const Capture& read : {Capture::of(file), Capture::of(trickle)}) {
    EXPECT_TRUE(read.frames == frames);
    EXPECT_EQ(read.problem, "");
  }
}

TEST(Reader, TakesEitherFormatInEitherByteOrderAndAnyResolution) {
  const Capture original = Capture::of(recording("babeld.pcap"));
  ASSERT_GT(original.frames.size(), 20U);
  for (const bool big_endian : {false, true}) {
    expect_frames(classic_file(original, big_endian, false), original.frames);
    expect_frames(classic_file(original, big_endian, true), original.frames);
    expect_frames(next_generation_file(original, big_endian), original.frames);
  }
  expect_frames(original.pcapng(), original.frames);
}

TEST(Reader, CutsARecordToTheFilesSnapLengthAndReadsOn) {
  Capture original = Capture::of(recording("babeld.pcap"));
  original.frames[3].bytes.resize(original.frames[3].length = 70'000);
  std::vector<KeptFrame> expected = original.frames;
  expected[3].bytes.resize(65535);
  for (const bool big_endian : {false, true})
    expect_frames(classic_file(original, big_endian, true), expected);
}

TEST(Reader, KeepsTheInterfacesOfJoinedFilesApart) {
  const Capture original = Capture::of(recording("babeld.pcap"));
  const Capture joined = Capture::of(next_generation_file(original, true) + original.pcapng());
  ASSERT_EQ(joined.frames.size(), 2 * original.frames.size());
  EXPECT_EQ(joined.frames.back().interface, 1U);
  EXPECT_EQ(joined.frames.back().time, original.frames.back().time);
}

TEST(Reader, YieldsEveryWholeFrameOfACutFile) {
  Capture original = Capture::of(recording("babeld.pcap"));
  original.frames.resize(4);
  for (const bool classic : {true, false}) {
    const auto file_of = [&](std::size_t count) {
      Capture start = original;
      start.frames.resize(count);
      return classic ? classic_file(start, false, false) : start.pcapng();
    };
    for (std::size_t whole = 0; whole < 4; ++whole) {
      const std::string longer = file_of(whole + 1);
      for (std::size_t size = file_of(whole).size() + 1; size < longer.size(); ++size) {
        const Capture cut = Capture::of(longer.substr(0, size));
        ASSERT_EQ(cut.frames.size(), whole);
        ASSERT_THAT(cut.problem, HasSubstr(fmt::format("after frame {}: the file is cut off", whole)));
      }
    }
  }
}

class Compressed : public testing::TestWithParam<std::string> {};

TEST_P(Compressed, IsReadWholeJoinedOrCut) {
  const Shell shell;
  if (!shell.has(GetParam())) GTEST_SKIP() << GetParam() << " is not installed";
  // Two streams, the second of which expands to more than one buffer.
  Capture original = Capture::of(recording("babeld.pcap"));
  original.frames.insert(original.frames.end(), 3000, KeptFrame(original.frames.back()));
  shell.write("plain", original.pcapng());
  const std::string file =
      shell(fmt::format("head -c 3000 plain | {0} -c; tail -c +3001 plain | {0} -c", GetParam())).out;
  expect_frames(file, original.frames);

  const Capture cut = Capture::of(file.substr(0, file.size() - 20));
  EXPECT_GT(cut.frames.size(), 10U);
  EXPECT_THAT(cut.problem, HasSubstr(GetParam() + " data is cut off"));
}

INSTANTIATE_TEST_SUITE_P(Reader, Compressed, testing::Values("gzip", "zstd", "xz", "bzip2", "lz4"));

TEST(Reader, SaysWhatAFileIsInstead) {
  for (const auto& [file, words] : std::vector<std::pair<std::string, std::string>>{
           {"", "empty"},
           {"12:00:00.000000 IP6 fe80::1.6696 > ff02::1:6.6696: babel 2", "tcpdump -w"},
           {"PK\3\4 and so on", "zip"},
           {"\xff\xfe\x18\x25\x1c\x25", "UTF-16"},
           {"\x89PNG\r\n\x1a\n", "not a pcap"},
           {"\x1f\x8b and then nonsense", "gzip data is damaged"},
           {recording("babeld.pcap").substr(0, 20), "cut off in its header"}}) {
    const std::string& content = file;
    EXPECT_THAT([&] { Capture::of(content); }, testing::ThrowsMessage<Error>(HasSubstr(words)));
  }
}

TEST(Reader, DamageEndsInAnErrorOrAShorterCapture) {
  const std::array files{recording("babeld.pcap"), recording("malformed.pcapng")};
  std::size_t complaints = 0;
  for (unsigned seed = 0; seed < 1000; ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    std::mt19937 random(seed);
    std::string file = files[seed % 2];
    for (int i = 0; i < 8; ++i) file[random() % file.size()] = static_cast<char>(random());
    try {
      const Analysed analysed(file);
      EXPECT_LE(analysed.analysis.traffic().packets(), file.size() / 60);
      complaints += analysed.reader.problem().empty() ? 0 : 1;
    } catch (const Error&) {
      ++complaints;
    }
  }
  EXPECT_GT(complaints, 100U);
}

TEST(FileInput, AsksAgainWhetherToStopWhileAPipeIsSilent) {
  std::array<int, 2> ends{};
  ASSERT_EQ(::pipe(ends.data()), 0);
  const Descriptor reading(ends[0]);
  const Descriptor writing(ends[1]);
  int asked = 0;
  capture::FileInput input(fmt::format("/dev/fd/{}", reading.get()), [&](std::uint64_t) {
    if (++asked == 2) throw Error("stop");
  });
  EXPECT_THROW(input.next_chunk(), Error);
}

}  // namespace
}  // namespace babelspec::replay::test
