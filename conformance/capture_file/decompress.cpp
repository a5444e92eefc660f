#include "conformance/capture_file/decompress.hpp"

#define ZLIB_CONST
#include <bzlib.h>
#include <lz4frame.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <string_view>

#include "support/error.hpp"

namespace babelspec::capture {
namespace {

using Room = std::span<std::uint8_t>;

// One call of a library, which handles one compressed stream.
struct Step {
  std::size_t read = 0;
  std::size_t written = 0;
  bool finished = false;
  bool failed = false;
};

// zlib, liblzma and libbz2 share this shape of interface.
template <typename Stream, typename Call>
Step pump(Stream& stream, babel::ByteView in, Room out, const Call& call, int ok, int end) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<std::uint8_t*>(in.data()));
  stream.avail_in = static_cast<unsigned>(in.size());
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
  stream.avail_out = static_cast<unsigned>(out.size());
  const int status = call();
  return {in.size() - stream.avail_in, out.size() - stream.avail_out, status == end,
          status != ok && status != end};
}

struct Gzip {
  static constexpr std::string_view name = "gzip";
  z_stream stream{};
  bool ready = inflateInit2(&stream, 16 + MAX_WBITS) == Z_OK;
  ~Gzip() { inflateEnd(&stream); }
  Step run(babel::ByteView in, Room out) {
    return pump(
        stream, in, out, [&] { return inflate(&stream, Z_NO_FLUSH); }, in.empty() ? Z_BUF_ERROR : Z_OK,
        Z_STREAM_END);
  }
};

struct Xz {
  static constexpr std::string_view name = "xz";
  lzma_stream stream{};
  bool ready = lzma_stream_decoder(&stream, std::uint64_t{256} << 20, 0) == LZMA_OK;
  ~Xz() { lzma_end(&stream); }
  Step run(babel::ByteView in, Room out) {
    return pump(stream, in, out, [&] { return lzma_code(&stream, LZMA_RUN); }, LZMA_OK, LZMA_STREAM_END);
  }
};

struct Bzip2 {
  static constexpr std::string_view name = "bzip2";
  bz_stream stream{};
  bool ready = BZ2_bzDecompressInit(&stream, 0, 0) == BZ_OK;
  ~Bzip2() { BZ2_bzDecompressEnd(&stream); }
  Step run(babel::ByteView in, Room out) {
    return pump(stream, in, out, [&] { return BZ2_bzDecompress(&stream); }, BZ_OK, BZ_STREAM_END);
  }
};

// On an error, libzstd and liblz4 disown what the same call had already produced. So they are given one block
// at a time: what they last asked for, less the next block's header, which they ask for with it.
babel::ByteView one_block(babel::ByteView in, std::size_t asked, std::size_t block_header) {
  return in.first(std::min(in.size(), asked > block_header ? asked - block_header : asked));
}

struct Zstd {
  static constexpr std::string_view name = "zstd";
  ZSTD_DStream* stream = ZSTD_createDStream();
  bool ready = stream != nullptr;
  std::size_t status = 1;
  ~Zstd() { ZSTD_freeDStream(stream); }
  Step run(babel::ByteView in, Room out) {
    in = one_block(in, status, 3);
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    status = ZSTD_decompressStream(stream, &to, &from);
    return {from.pos, to.pos, status == 0, ZSTD_isError(status) != 0};
  }
};

struct Lz4 {
  static constexpr std::string_view name = "lz4";
  LZ4F_dctx* stream = nullptr;
  bool ready = LZ4F_isError(LZ4F_createDecompressionContext(&stream, LZ4F_VERSION)) == 0;
  std::size_t status = 1;
  ~Lz4() { LZ4F_freeDecompressionContext(stream); }
  Step run(babel::ByteView in, Room out) {
    in = one_block(in, status, 4);
    Step step{in.size(), out.size()};
    status = LZ4F_decompress(stream, out.data(), &step.written, in.data(), &step.read, nullptr);
    step.finished = status == 0;
    step.failed = LZ4F_isError(status) != 0;
    return step;
  }
};

template <typename Codec>
class Decompressor final : public Input {
 public:
  explicit Decompressor(ByteStream& stream) : stream_(stream), buffer_(std::size_t{128} << 10) {}

  babel::ByteView next_chunk() override {
    while (!failed_) {
      // A full buffer means that the library may hold more without being given any.
      if (pending_.empty() && !filled_) {
        pending_ = stream_.take_some(buffer_.size());
        if (pending_.empty() && !codec_) return {};
        if (pending_.empty()) throw Error("the {} data is cut off", Codec::name);
      }
      // Files that were joined with cat hold one stream after another.
      if (!codec_ && !codec_.emplace().ready) throw Error("cannot start the {} library", Codec::name);
      const Step step = codec_->run(pending_, buffer_);
      failed_ = step.failed && !pending_.empty();
      pending_ = pending_.subspan(step.read);
      filled_ = step.written == buffer_.size() && !step.finished;
      if (step.finished) codec_.reset();
      if (step.written != 0) return babel::ByteView(buffer_).first(step.written);
    }
    throw Error("the {} data is damaged", Codec::name);
  }

 private:
  ByteStream& stream_;
  babel::ByteView pending_;
  std::optional<Codec> codec_;
  babel::Bytes buffer_;
  bool filled_ = false;
  bool failed_ = false;
};

}  // namespace

std::unique_ptr<Input> decompress(ByteStream& stream) {
  const babel::ByteView start = stream.peek(4);
  if (start.size() < 4) return nullptr;
  const auto magic = babel::load<std::uint32_t>(start, 0);
  if (magic >> 16 == 0x1f8b) return std::make_unique<Decompressor<Gzip>>(stream);
  if (magic >> 8 == 0x425a68) return std::make_unique<Decompressor<Bzip2>>(stream);
  if (magic == 0xfd377a58) return std::make_unique<Decompressor<Xz>>(stream);
  if (magic == 0x04224d18) return std::make_unique<Decompressor<Lz4>>(stream);
  // pzstd starts with a skippable frame.
  if (magic == 0x28b52ffd || magic == 0x502a4d18) return std::make_unique<Decompressor<Zstd>>(stream);
  return nullptr;
}

}  // namespace babelspec::capture
