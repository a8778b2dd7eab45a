// SPDX-License-Identifier: MIT

#include "Probes.h"

#include "../Datagram.h"
#include "../Signals.h"
#include "Searches.h"

#include "inet/common/ModuleAccess.h"
#include "inet/common/packet/chunk/ByteCountChunk.h"
#include "inet/common/packet/chunk/BytesChunk.h"
#include "inet/common/packet/chunk/SequenceChunk.h"
#include "inet/linklayer/base/MacProtocolBase.h"
#include "inet/linklayer/ieee80211/mac/Ieee80211Frame_m.h"
#include "inet/networklayer/common/L3AddressResolver.h"
#include "inet/networklayer/ipv4/Ipv4Header_m.h"
#include "inet/physicallayer/wireless/common/contract/packetlevel/IRadio.h"
#include "inet/physicallayer/wireless/common/contract/packetlevel/ITransmission.h"

using namespace inet;
using hmanet_ffi::Cause;

namespace hmanet
{

namespace
{

struct MessageTag : TagBase
{
    MessageTag* dup() const override
    {
        return new MessageTag(*this);
    }

    std::uint32_t number{0};
};

/// Radios and MACs also drop what they overhear, which loses nothing.
std::optional<Cause>
causeOf(PacketDropReason reason)
{
    switch (reason)
    {
    case NO_ROUTE_FOUND:
        return Cause::NoRoute;
    case HOP_LIMIT_REACHED:
        return Cause::Loop;
    case RETRY_LIMIT_REACHED:
        return Cause::Link;
    case QUEUE_OVERFLOW:
    case LIFETIME_EXPIRED:
        return Cause::MacQueue;
    case ADDRESS_RESOLUTION_FAILED:
        return Cause::Arp;
    case INTERFACE_DOWN:
        return Cause::NodeDown;
    default:
        return std::nullopt;
    }
}

} // namespace

std::uint64_t
nanos()
{
    return simTime().inUnit(SIMTIME_NS);
}

std::uint32_t
hostIndexOf(const cComponent& part)
{
    return getContainingNode(part.getParentModule())->getIndex();
}

L3Address
radioAddressOf(cModule& host)
{
    return L3AddressResolver().addressOf(&host, "wlan0");
}

Ptr<Chunk>
numberedPayload(std::uint32_t message, std::uint32_t size)
{
    auto payload = makeShared<ByteCountChunk>(B(size));
    payload->addTag<MessageTag>()->number = message;
    return payload;
}

std::optional<std::uint32_t>
messageIn(const Packet& packet)
{
    const auto tags = packet.peekAll(Chunk::PF_ALLOW_EMPTY)->getAllTags<MessageTag>();
    return tags.empty() ? std::nullopt : std::optional(tags.front().getTag()->number);
}

Probes::Probes(hmanet_ffi::Meter& meter, cModule& network)
    : m_meter(meter),
      m_busySince(network.getSubmoduleVectorSize("host"))
{
    network.subscribe(packetReceivedFromUpperSignal, this);
    for (int i = 0; i < network.getSubmoduleVectorSize("host"); ++i)
    {
        m_hosts[radioAddressOf(*network.getSubmodule("host", i)).toIpv4().getInt()] = i;
    }
    for (const auto* stage : {"started", "found-path", "found-next-hop", "failed"})
    {
        m_stages[stageSignal("discovery", stage)] = stage;
        network.subscribe(stageSignal("discovery", stage), this);
    }
    network.subscribe(controlSentSignal, this);
    network.subscribe(roleChangedSignal, this);
    network.subscribe(headChangedSignal, this);
    network.subscribe(packetDroppedSignal, this);
    network.subscribe(transmissionStartedSignal, this);
    network.subscribe(packetSentToUpperSignal, this);
    network.subscribe(physicallayer::IRadio::receptionStateChangedSignal, this);
}

void
Probes::receiveSignal(cComponent* source, simsignal_t signal, cObject* object, cObject* details)
{
    const auto* packet = dynamic_cast<Packet*>(object);
    if (const auto* transmission = dynamic_cast<physicallayer::ITransmission*>(object))
    {
        const auto host = hostIndexOf(*source);
        m_meter.on_sending(host, nanos(), transmission->getDuration().inUnit(SIMTIME_NS));
        onAir(host, *transmission->getPacket()->peekAll());
    }
    else if (packet && signal == packetDroppedSignal)
    {
        onDrop(*packet, details);
    }
    else if (packet && signal == controlSentSignal)
    {
        m_meter.on_control(hostIndexOf(*source), packet->getName(), packet->getByteLength());
    }
    else if (packet && dynamic_cast<MacProtocolBase*>(source) &&
             getContainingNicModule(source->getParentModule())->isWireless())
    {
        const auto host = hostIndexOf(*source);
        const bool isSent = signal == packetReceivedFromUpperSignal;
        if (isSent)
        {
            onFrame(host, *packet);
        }
        onSearch(host, *packet, isSent);
    }
}

void
Probes::receiveSignal(cComponent* source, simsignal_t, uintval_t head, cObject*)
{
    const auto known = m_hosts.find(head);
    m_meter.on_role(nanos(),
                    hostIndexOf(*source),
                    hmanet_ffi::role_name(m_role),
                    known == m_hosts.end() ? -1 : known->second);
}

void
Probes::receiveSignal(cComponent* source, simsignal_t signal, intval_t value, cObject*)
{
    using physicallayer::IRadio;
    if (signal == roleChangedSignal)
    {
        m_role = static_cast<hmanet_ffi::Role>(value);
        return;
    }
    onReceptionState(hostIndexOf(*source),
                     value == IRadio::RECEPTION_STATE_BUSY ||
                         value == IRadio::RECEPTION_STATE_RECEIVING);
}

void
Probes::receiveSignal(cComponent*, simsignal_t signal, const SimTime& elapsed, cObject*)
{
    m_meter.on_discovery(nanos(), m_stages.at(signal), elapsed.inUnit(SIMTIME_NS));
}

void
Probes::onReceptionState(std::uint32_t host, bool isBusy)
{
    auto& since = m_busySince.at(host);
    if (since)
    {
        m_meter.on_busy(host, *since, nanos() - *since);
    }
    since = isBusy ? std::optional(nanos()) : std::nullopt;
}

void
Probes::onSearch(std::uint32_t host, const Packet& frame, bool isSent)
{
    const auto search = searchIn(frame);
    if (!search || search->isRequest != isSent)
    {
        return;
    }
    const auto source = m_hosts.find(search->source.toIpv4().getInt());
    const auto destination = m_hosts.find(search->destination.toIpv4().getInt());
    if (source == m_hosts.end() || destination == m_hosts.end() ||
        source->second != static_cast<int>(host))
    {
        return;
    }
    if (isSent)
    {
        m_meter.on_request(nanos(), host, destination->second, search->hopLimit);
    }
    else
    {
        m_meter.on_reply(nanos(), host, destination->second);
    }
}

void
Probes::onFrame(std::uint32_t host, const Packet& frame)
{
    // The link's own header comes first. A frame without IP behind that is ARP's.
    Packet datagram(frame);
    datagram.popAtFront();
    const auto ip =
        dynamicPtrCast<const Ipv4Header>(datagram.peekAtFront(b(-1), Chunk::PF_ALLOW_EMPTY));
    if (!ip)
    {
        return;
    }
    const auto size = datagram.getByteLength();
    const auto shim = datagram::hasShim(datagram) ? datagram::peekShim(datagram) : std::nullopt;
    const auto message = messageIn(frame);
    const auto control = datagram::udpPayloadFor(datagram, hmanet_host::CONTROL_PORT);
    const auto type = control ? int16_t{datagram.peekDataAt<BytesChunk>(*control, B(1))->getByte(0)}
                              : int16_t{-1};
    // GPSR's routing header is an option of IP's.
    const auto options = B(ip->getChunkLength() - IPv4_MIN_HEADER_LENGTH).get();
    const Ipv4Address netmask(255, 255, 0, 0);
    m_meter.on_transmission(
        nanos(),
        {host,
         static_cast<std::uint32_t>(size),
         static_cast<std::uint32_t>(options + (shim ? shim->Size() : 0)),
         (shim ? int{shim->protocol} : int{ip->getProtocolId()}) == IP_PROT_TCP,
         message ? int64_t{*message} : -1,
         ip->getFragmentOffset() > 0,
         !Ipv4Address::maskedAddrAreEqual(ip->getSrcAddress(), ip->getDestAddress(), netmask),
         type,
         static_cast<std::uint64_t>(ip->getChunkId())});
}

// However the MAC has cut or joined datagrams, their IP headers are still the chunks that it was
// given.
void
Probes::onAir(std::uint32_t host, const Chunk& frame)
{
    if (const auto* sequence = dynamic_cast<const SequenceChunk*>(&frame))
    {
        for (const auto& chunk : sequence->getChunks())
        {
            m_meter.on_air(host, static_cast<std::uint64_t>(chunk->getChunkId()));
            const auto* header = dynamic_cast<const ieee80211::Ieee80211DataHeader*>(chunk.get());
            if (header && !header->getReceiverAddress().isMulticast())
            {
                m_meter.on_unicast(nanos(), host, header->getRetry());
            }
        }
    }
}

void
Probes::onDrop(const Packet& packet, const cObject* details)
{
    const auto* general = dynamic_cast<const PacketDropDetails*>(details);
    const auto* finer = dynamic_cast<const DropDetails*>(details);
    const auto cause = general ? causeOf(general->getReason()) : std::nullopt;
    const auto message = finer || cause ? messageIn(packet) : std::nullopt;
    if (message && finer)
    {
        m_meter.on_engine_drop(*message, finer->name);
    }
    else if (message && cause)
    {
        m_meter.on_drop(*message, *cause);
    }
}

} // namespace hmanet
