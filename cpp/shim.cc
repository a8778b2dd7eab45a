// SPDX-License-Identifier: MIT

#include "shim.h"

#include <algorithm>

namespace hmanet_host
{

std::optional<Shim>
Shim::Parse(ByteView bytes)
{
    std::uint8_t protocol = 0;
    rust::Vec<std::uint8_t> header;
    if (!hmanet_ffi::parse_shim(bytes, protocol, header))
    {
        return std::nullopt;
    }
    return Shim{protocol, Bytes(header.data(), header.data() + header.size())};
}

Bytes
Shim::Frame(std::uint8_t protocol, ByteView header)
{
    const auto bytes = hmanet_ffi::frame_shim(protocol, header);
    return {bytes.data(), bytes.data() + bytes.size()};
}

std::size_t
Shim::Size() const
{
    return PREFIX_SIZE + header.size();
}

ByteView
Shim::Header() const
{
    return {header.data(), header.size()};
}

std::vector<Piece>
Split(std::size_t size, std::ptrdiff_t room)
{
    const auto mtu = static_cast<std::size_t>(std::max<std::ptrdiff_t>(room, 1));
    const auto fragments = hmanet_ffi::split({0, 0, size, false, mtu});
    return {fragments.pieces.begin(), fragments.pieces.end()};
}

} // namespace hmanet_host
