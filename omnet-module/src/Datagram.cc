// SPDX-License-Identifier: MIT

#include "Datagram.h"

#include "Compat.h"

#include "inet/common/ProtocolGroup.h"
#include "inet/common/ProtocolTag_m.h"
#include "inet/common/packet/chunk/BytesChunk.h"
#include "inet/linklayer/common/InterfaceTag_m.h"
#include "inet/networklayer/common/L3Tools.h"
#include "inet/transportlayer/udp/UdpHeader_m.h"

using namespace inet;
using hmanet_host::Shim;

namespace hmanet::datagram
{

namespace
{

B
length(std::size_t bytes)
{
    return B(static_cast<int64_t>(bytes));
}

Ptr<Ipv4Header>
takeHeader(Packet& datagram)
{
    datagram.trim();
    return removeNetworkProtocolHeader<Ipv4Header>(&datagram);
}

} // namespace

void
putHeader(Packet& payload, const Ptr<Ipv4Header>& header)
{
    header->setTotalLengthField(header->getChunkLength() + payload.getDataLength());
    compat::refreshChecksum(*header);
    insertNetworkProtocolHeader(&payload, Protocol::ipv4, header);
}

std::optional<std::uint16_t>
destinationPort(const Packet& datagram)
{
    const auto ip = datagram.peekAtFront<Ipv4Header>();
    if (ip->getProtocolId() != IP_PROT_UDP || ip->isFragment())
    {
        return std::nullopt;
    }
    return datagram.peekDataAt<UdpHeader>(ip->getChunkLength())->getDestinationPort();
}

std::optional<b>
udpPayloadFor(const Packet& datagram, int port)
{
    const auto start = datagram.peekAtFront<Ipv4Header>()->getChunkLength() + UDP_HEADER_LENGTH;
    const bool isIt = destinationPort(datagram) == port && start < datagram.getDataLength();
    return isIt ? std::optional(start) : std::nullopt;
}

void
registerShim()
{
    auto* group = ProtocolGroup::getIpProtocolGroup();
    const auto* known = group->findProtocol(Shim::PROTOCOL);
    if (!known || std::string_view(known->getName()) != "hmanet")
    {
        // The group owns it.
        group->addProtocol(Shim::PROTOCOL, new Protocol("hmanet", "hmanet routing header"));
    }
}

bool
hasShim(const Packet& datagram)
{
    return datagram.peekAtFront<Ipv4Header>()->getProtocolId() == Shim::PROTOCOL;
}

bool
isControl(const Packet& datagram)
{
    const auto ip = datagram.peekAtFront<Ipv4Header>();
    return !datagram.hasTag<InterfaceInd>() && ip->getProtocolId() == IP_PROT_UDP &&
           ip->getTimeToLive() == 1 && ip->getFragmentOffset() == 0 &&
           datagram.peekDataAt<UdpHeader>(ip->getChunkLength())->getSourcePort() ==
               hmanet_host::CONTROL_PORT;
}

std::optional<Shim>
peekShim(const Packet& datagram)
{
    // Only the shim's own bytes are read: a payload need not have a serializer.
    const auto start = datagram.peekAtFront<Ipv4Header>()->getChunkLength();
    const auto read = [&](std::size_t size) {
        const bool fits = start + length(size) <= datagram.getDataLength();
        return fits ? datagram.peekDataAt<BytesChunk>(start, length(size))->getBytes()
                    : hmanet_host::Bytes();
    };
    auto bytes = read(Shim::PREFIX_SIZE);
    bytes = bytes.empty() ? bytes : read(Shim::PREFIX_SIZE + bytes.back());
    return Shim::Parse({bytes.data(), bytes.size()});
}

std::optional<Shim>
removeShim(Packet& datagram)
{
    auto shim = peekShim(datagram);
    if (shim)
    {
        const auto header = takeHeader(datagram);
        datagram.eraseAtFront(length(shim->Size()));
        header->setProtocolId(static_cast<IpProtocolId>(shim->protocol));
        putHeader(datagram, header);
    }
    return shim;
}

Owned
unwrap(const Packet& frame)
{
    // Each of the link's headers is a chunk of its own.
    for (b start(0); start < frame.getDataLength();)
    {
        const auto chunk = frame.peekDataAt(start);
        if (const auto ip = dynamicPtrCast<const Ipv4Header>(chunk))
        {
            const auto trailer = frame.getDataLength() - start - ip->getTotalLengthField();
            if (trailer < b(0))
            {
                break;
            }
            Owned datagram(frame.dup());
            datagram->clearTags();
            datagram->trim();
            datagram->eraseAtFront(start);
            datagram->eraseAtBack(trailer);
            datagram->addTag<PacketProtocolTag>()->setProtocol(&Protocol::ipv4);
            return datagram;
        }
        start += chunk->getChunkLength();
    }
    return nullptr;
}

hmanet_ffi::Packet
fields(const Packet& datagram)
{
    const auto ip = datagram.peekAtFront<Ipv4Header>();
    const bool local = !datagram.hasTag<InterfaceInd>();
    // IP has already lowered the TTL of what it forwards.
    return {ip->getSrcAddress().getInt(),
            ip->getDestAddress().getInt(),
            local,
            static_cast<std::uint8_t>(ip->getTimeToLive() + (local ? 0 : 1)),
            static_cast<std::uint8_t>(ip->getProtocolId()),
            ip->getIdentification(),
            ip->getFragmentOffset()};
}

hmanet_ffi::Fragments
split(const Packet& datagram, hmanet_host::ByteView header, int mtu)
{
    const auto ip = datagram.peekAtFront<Ipv4Header>();
    const auto bytes = [](b size) { return static_cast<std::size_t>(B(size).get()); };
    return hmanet_ffi::split({bytes(ip->getChunkLength()),
                              Shim::Frame(0, header).size(),
                              bytes(datagram.getDataLength() - ip->getChunkLength()),
                              ip->getDontFragment(),
                              static_cast<std::size_t>(mtu)});
}

std::vector<Owned>
frame(Owned datagram, hmanet_host::ByteView header, const hmanet_ffi::Fragments& fragments)
{
    const auto ip = takeHeader(*datagram);
    const auto shim = Shim::Frame(static_cast<std::uint8_t>(ip->getProtocolId()), header);

    std::vector<Owned> frames;
    const auto finish = [&](Owned payload, const hmanet_host::Piece& piece) {
        const auto own = staticPtrCast<Ipv4Header>(ip->dupShared());
        own->setFragmentOffset(ip->getFragmentOffset() + piece.offset);
        own->setMoreFragments(ip->getMoreFragments() || !piece.last);
        if (!shim.empty())
        {
            payload->insertAtFront(makeShared<BytesChunk>(shim));
            own->setProtocolId(static_cast<IpProtocolId>(Shim::PROTOCOL));
        }
        putHeader(*payload, own);
        frames.push_back(std::move(payload));
    };

    const auto& pieces = fragments.pieces;
    if (pieces.size() == 1)
    {
        finish(std::move(datagram), pieces.front());
        return frames;
    }
    for (const auto& piece : pieces)
    {
        // INET's reassembly restores the name by cutting it at "-frag-".
        const auto name = datagram->getName() + ("-frag-" + std::to_string(piece.offset));
        auto fragment = std::make_unique<Packet>(name.c_str());
        fragment->copyTags(*datagram);
        fragment->insertAtBack(datagram->peekDataAt(length(piece.offset), length(piece.size)));
        finish(std::move(fragment), piece);
    }
    return frames;
}

} // namespace hmanet::datagram
