#pragma once

// The Wireshark SDK. Its functions leave by longjmp when a packet is too short, so no object with a
// destructor may be alive on the stack during a call that reads a packet or adds to its tree.

#include <glib.h>  // Before the rest, which would include it with C linkage.

#include <epan/expert.h>
#include <epan/packet.h>
#include <epan/prefs.h>
#include <epan/to_str.h>
#include <wiretap/pcap-encap.h>
#include <wiretap/wtap.h>
#include <ws_version.h>
#include <wsutil/report_message.h>
#if __has_include(<epan/unit_strings.h>)
#include <epan/unit_strings.h>
#endif
#if __has_include(<wsutil/plugins.h>)
#include <wsutil/plugins.h>
#endif
