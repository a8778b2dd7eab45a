// SPDX-License-Identifier: MIT

#include "Searches.h"

#include "inet/common/packet/chunk/SequenceChunk.h"
#include "inet/networklayer/ipv4/Ipv4Header_m.h"

#ifdef INET_WITH_AODV
#include "inet/routing/aodv/AodvControlPackets_m.h"
#endif
#ifdef INET_WITH_DYMO
#include "inet/routing/dymo/Dymo_m.h"
#endif

using namespace inet;

namespace hmanet
{

namespace
{

/// What `message` is, which came with the IP header's `ttl`.
std::optional<Search>
searchOf([[maybe_unused]] const Chunk* message, [[maybe_unused]] std::uint8_t ttl)
{
#ifdef INET_WITH_AODV
    if (const auto* request = dynamic_cast<const aodv::Rreq*>(message))
    {
        return Search{true, request->getOriginatorAddr(), request->getDestAddr(), ttl};
    }
    // A hello is a reply without an originator.
    if (const auto* reply = dynamic_cast<const aodv::Rrep*>(message);
        reply && !reply->getOriginatorAddr().isUnspecified())
    {
        return Search{false, reply->getOriginatorAddr(), reply->getDestAddr(), ttl};
    }
#endif
#ifdef INET_WITH_DYMO
    if (const auto* either = dynamic_cast<const dymo::RteMsg*>(message))
    {
        return Search{dynamic_cast<const dymo::Rreq*>(either) != nullptr,
                      either->getOriginatorNode().getAddress(),
                      either->getTargetNode().getAddress(),
                      static_cast<std::uint8_t>(either->getHopLimit())};
    }
#endif
    return std::nullopt;
}

} // namespace

std::optional<Search>
searchIn(const Packet& frame)
{
    const auto all = frame.peekAll(Chunk::PF_ALLOW_EMPTY);
    const auto* sequence = dynamic_cast<const SequenceChunk*>(all.get());
    if (!sequence)
    {
        return std::nullopt;
    }
    std::uint8_t ttl = 0;
    for (const auto& chunk : sequence->getChunks())
    {
        if (const auto* ip = dynamic_cast<const Ipv4Header*>(chunk.get()))
        {
            ttl = static_cast<std::uint8_t>(ip->getTimeToLive());
        }
        else if (auto search = ttl > 0 ? searchOf(chunk.get(), ttl) : std::nullopt)
        {
            return search;
        }
    }
    return std::nullopt;
}

} // namespace hmanet
