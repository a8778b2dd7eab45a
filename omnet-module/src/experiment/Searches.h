// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_SEARCHES_H
#define HMANET_OMNET_SEARCHES_H

#include "inet/common/packet/Packet.h"
#include "inet/networklayer/common/L3Address.h"

#include <optional>

namespace hmanet
{

/// A route request of one of INET's own protocols, or a reply.
struct Search
{
    bool isRequest;
    /// Who wants the route, and where to.
    inet::L3Address source;
    inet::L3Address destination;
    std::uint8_t hopLimit;
};

/// That of AODV or DYMO in `frame`, if it has one.
std::optional<Search> searchIn(const inet::Packet& frame);

} // namespace hmanet

#endif
