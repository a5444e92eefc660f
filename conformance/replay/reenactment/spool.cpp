#include "conformance/replay/reenactment/spool.hpp"

#include "support/error.hpp"
#include "support/files.hpp"

namespace babelspec::replay {
namespace {

constexpr const char* action = "keep the packets for --as in a temporary file";

// The payload follows. Only its size is read back from the sighting.
struct Record {
  monitor::Sighting sighting;
  std::optional<Measured> measured;
  Credentials credentials;
};
static_assert(std::is_trivially_copyable_v<Record>);

}  // namespace

// The folder goes at once, and the file with its last descriptor.
Spool::Spool() : file_(std::fopen((TemporaryFolder() / "spool").c_str(), "w+e"), &std::fclose) {
  if (!file_) throw system_failure(action);
}

void Spool::add(const monitor::Sighting& sighting, const std::optional<Measured>& measured,
                const Credentials& credentials) {
  const Record record{sighting, measured, credentials};
  const babel::ByteView payload = sighting.datagram.payload;
  if (std::fwrite(&record, sizeof record, 1, file_.get()) != 1 ||
      (!payload.empty() && std::fwrite(payload.data(), payload.size(), 1, file_.get()) != 1))
    throw system_failure(action);
}

void Spool::visit(const Visitor& visitor) {
  checked(std::fseek(file_.get(), 0, SEEK_SET), action);
  Record record;
  babel::Bytes payload;
  monitor::Packet packet;
  while (std::fread(&record, sizeof record, 1, file_.get()) == 1) {
    payload.resize(record.sighting.datagram.payload.size());
    if (!payload.empty() && std::fread(payload.data(), payload.size(), 1, file_.get()) != 1)
      throw system_failure(action);
    record.sighting.datagram.payload = payload;
    packet.read(record.sighting);
    visitor(packet, record.measured, record.credentials);
    if (std::ferror(file_.get()) != 0) throw system_failure(action);
  }
}

}  // namespace babelspec::replay
