// SPDX-License-Identifier: MIT

#include "shim.h"

#include <algorithm>

namespace hmanet_host
{

std::optional<Shim>
Shim::Parse(ByteView bytes)
{
    if (bytes.size() < PREFIX_SIZE || bytes.size() < PREFIX_SIZE + bytes[1])
    {
        return std::nullopt;
    }
    const auto* header = bytes.data() + PREFIX_SIZE;
    return Shim{bytes[0], Bytes(header, header + bytes[1])};
}

Bytes
Shim::Frame(std::uint8_t protocol, ByteView header)
{
    Bytes bytes;
    if (!header.empty())
    {
        bytes.resize(PREFIX_SIZE + header.size());
        bytes[0] = protocol;
        bytes[1] = static_cast<std::uint8_t>(header.size());
        std::copy_n(header.data(), header.size(), bytes.data() + PREFIX_SIZE);
    }
    return bytes;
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
    constexpr std::ptrdiff_t OFFSET_UNIT = 8;
    const auto most = static_cast<std::size_t>(std::max(room, OFFSET_UNIT));
    const auto step = most - most % OFFSET_UNIT;
    std::vector<Piece> pieces;
    std::size_t offset = 0;
    for (; size - offset > most; offset += step)
    {
        pieces.push_back({offset, step, false});
    }
    pieces.push_back({offset, size - offset, true});
    return pieces;
}

} // namespace hmanet_host
