// Replays the corpus, which holds an input for each finding too.

#include <gtest/gtest.h>

#include "conformance/capture_file/reader.hpp"
#include "fuzz/targets.hpp"
#include "support/files.hpp"

namespace babelspec::fuzz {
namespace {

void replay_corpus(const char* name, void (*target)(babel::ByteView)) {
  int inputs = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(std::filesystem::path(SOURCE_DIR "/fuzz/corpus") / name)) {
    const std::string text = read_file(file, 1 << 20);
    EXPECT_NO_THROW(target(babel::Bytes(text.begin(), text.end()))) << file.path();
    ++inputs;
  }
  EXPECT_GT(inputs, 0);
}

TEST(Corpus, Tlv) { replay_corpus("tlv", tlv); }
TEST(Corpus, RoundTrip) { replay_corpus("round_trip", round_trip); }
TEST(Corpus, Router) { replay_corpus("router", router); }
TEST(Corpus, Authenticator) { replay_corpus("authenticator", authenticator); }
TEST(Corpus, Capture) { replay_corpus("capture", capture); }
TEST(Corpus, Toml) { replay_corpus("toml", toml); }

TEST(Corpus, Dissector) {
#ifdef WITH_DISSECTOR
  replay_corpus("dissector", dissector);
#else
  GTEST_SKIP() << "the Wireshark plugin is not built";
#endif
}

TEST(Finding, DamagedZstdDataYieldsTheFramesBeforeTheDamage) {
  const std::string text = read_file(SOURCE_DIR "/fuzz/corpus/capture/damaged-zstd", 1000);
  const babel::Bytes bytes(text.begin(), text.end());
  capture::MemoryInput input(bytes);
  capture::Reader reader(input);
  int frames = 0;
  while (reader.next() != nullptr) ++frames;
  EXPECT_GT(frames, 0);
  EXPECT_NE(reader.problem(), "");
}

}  // namespace
}  // namespace babelspec::fuzz
