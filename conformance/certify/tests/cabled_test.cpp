#include "conformance/certify/tests/certify_shell.hpp"

namespace babelspec::certify {
namespace {

using Cabled = CertifyShell;

// The outer namespace stands for the user's machine, and the inner one for a box that is already running.
constexpr std::string_view two_machines = R"(
mount -t tmpfs tmpfs /run
ip netns add box
for n in 0 1; do
  ip link add cable$n type veth peer name port$n netns box
  ip link set cable$n up
  ip -n box address add 10.66.$n.1/24 dev port$n
  ip -n box link set port$n up
done
ip netns exec box babelref --config box.toml > box.log 2>&1 &
sleep 1
babelspec certify appliance.toml --interfaces cable0,cable1 --only rfc8966/3.3/ack-request-answered \
  --only rfc8966/4.1.5/ipv4-host-route --only rfc8966/4.2/bad-magic-ignored --only rfc8966/4/sent- \
  --only rfc8966/4/jumbo --only rfc8966/3.7/local-ipv4-route
)";

TEST_F(Cabled, CertifiesARouterThatIsAlreadyRunning) {
  SKIP_IF(testbed::why_no_sandbox());
  shell.write("machines.sh", two_machines);
  shell.write("appliance.toml", "schema = 1\nname = 'box'\nversion = '7'\nsupports = ['ipv4']\n");
  shell.write("box.toml",
              "schema = 1\n[defaults]\nhello-interval = '1s'\n[[interface]]\nname = "
              "'port0'\n[[interface]]\nname = 'port1'\n");
  const auto ran = shell(
      "unshare --net --mount --pid --fork --mount-proc $([ $(id -u) = 0 ] || echo -r) sh -e machines.sh");
  ASSERT_EQ(ran.status, 0) << ran.out << ran.err << shell.read("box.log");
  EXPECT_EQ(report().clock, "real");
  EXPECT_EQ(report().count(Verdict::pass), 8) << ran.out;
  EXPECT_THAT(result_of(report(), "rfc8966/4/jumbo-frame-accepted").message, HasSubstr("restarted"));
  EXPECT_EQ(result_of(report(), "rfc8966/3.7/local-ipv4-route").verdict, Verdict::skip);
}

}  // namespace
}  // namespace babelspec::certify
