#pragma once

// The numbers of the pcapng format that the reader and the writer use.

#include <cstdint>

namespace babelspec::capture::pcapng {

inline constexpr std::uint32_t byte_order_magic = 0x1a2b3c4d;

inline constexpr std::uint32_t section_block = 0x0a0d0d0a;
inline constexpr std::uint32_t interface_block = 1;
inline constexpr std::uint32_t obsolete_packet_block = 2;
inline constexpr std::uint32_t simple_packet_block = 3;
inline constexpr std::uint32_t enhanced_packet_block = 6;

inline constexpr std::uint16_t comment_option = 1;
inline constexpr std::uint16_t name_option = 2;
inline constexpr std::uint16_t resolution_option = 9;
inline constexpr std::uint16_t time_offset_option = 14;

}  // namespace babelspec::capture::pcapng
