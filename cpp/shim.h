// SPDX-License-Identifier: MIT

#ifndef HMANET_CPP_SHIM_H
#define HMANET_CPP_SHIM_H

#include "host.h"

#include <cstddef>

namespace hmanet_host
{

/**
 * How an engine's routing header travels: between the IP header and the payload.
 *
 *     | payload's protocol: 1 | length: 1 | routing header: length | payload
 *
 * Meanwhile the IP header's protocol is Shim::PROTOCOL. Each fragment has a shim of its own, which
 * its offset does not count. The last hop has none, so reassembly never meets one.
 */
struct Shim
{
    /// Set aside for experiments by RFC 3692.
    static constexpr std::uint8_t PROTOCOL = 253;
    /// The size of the two fields in front of the routing header.
    static constexpr std::size_t PREFIX_SIZE = 2;
    static constexpr std::size_t MAX_SIZE = PREFIX_SIZE + UINT8_MAX;

    /// Reads the shim at the front of `bytes`, unless they are too few.
    static std::optional<Shim> Parse(ByteView bytes);
    /// The bytes of a shim, or none for an empty `header`.
    static Bytes Frame(std::uint8_t protocol, ByteView header);

    std::size_t Size() const;
    ByteView Header() const;

    std::uint8_t protocol{0};
    Bytes header;
};

/// A range of a payload that goes out as one IP packet.
struct Piece
{
    std::size_t offset;
    std::size_t size;
    bool last;
};

/// Cuts a payload of `size` bytes into IP fragments of at most `room` bytes, so that each still
/// fits the MTU with a shim. IP would cut it after the shim is added, and only one would have it.
std::vector<Piece> Split(std::size_t size, std::ptrdiff_t room);

} // namespace hmanet_host

#endif
