// SPDX-License-Identifier: MIT

#ifndef HMANET_CPP_SHIM_H
#define HMANET_CPP_SHIM_H

#include "host.h"

#include <cstddef>

namespace hmanet_host
{

/// The bytes in which a routing header travels, as the crate hmanet-host reads and writes them.
struct Shim
{
    /// The IP protocol of a packet that has one.
    static constexpr std::uint8_t PROTOCOL = HMANET_SHIM_PROTOCOL;
    /// The size of the two fields in front of the routing header.
    static constexpr std::size_t PREFIX_SIZE = HMANET_SHIM_PREFIX_SIZE;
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

using hmanet_ffi::Piece;

/// Cuts a payload of `size` bytes into IP fragments of at most `room` bytes.
std::vector<Piece> Split(std::size_t size, std::ptrdiff_t room);

} // namespace hmanet_host

#endif
