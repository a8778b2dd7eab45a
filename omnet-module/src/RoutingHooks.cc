// SPDX-License-Identifier: MIT

// The path of data packets: out of IP, through the engine, and on to an interface.

#include "Compat.h"
#include "Routing.h"
#include "Signals.h"

#include "inet/linklayer/common/InterfaceTag_m.h"
#include "inet/networklayer/common/NextHopAddressTag_m.h"
#include "inet/networklayer/ipv4/Ipv4Header_m.h"

using namespace inet;
using hmanet_ffi::DropReason;

namespace hmanet
{

namespace
{

/// The next hop that marks a datagram as the engine's. No real one has this address.
const Ipv4Address UNDECIDED_HOP(0, 0, 0, 1);

} // namespace

bool
Routing::isClaimed(const Packet& datagram)
{
    const auto hop = datagram.findTag<NextHopAddressReq>();
    return hop && hop->getNextHopAddress() == L3Address(UNDECIDED_HOP);
}

class Routing::Held : public hmanet_host::HeldPacket
{
  public:
    Held(Routing& owner, datagram::Owned datagram)
        : m_owner(owner),
          m_datagram(std::move(datagram))
    {
    }

    void Forward(hmanet_host::Address nextHop, hmanet_host::ByteView header) override
    {
        m_owner.forward(std::move(m_datagram), Ipv4Address(nextHop), header);
    }

    /// IP delivers its own packets. One comes here only if the node's address has just changed.
    void Deliver() override
    {
        Drop(DropReason::Stopped);
    }

    void Drop(DropReason reason) override
    {
        emitDrop(m_owner, *m_datagram, reason);
        if (reason == DropReason::TtlExpired)
        {
            compat::sendTimeExceeded(*m_owner.m_icmp, *m_datagram);
        }
    }

  private:
    Routing& m_owner;
    datagram::Owned m_datagram;
};

INetfilter::IHook::Result
Routing::datagramLocalOutHook(Packet* datagram)
{
    return m_gate ? ACCEPT : sort(*datagram);
}

INetfilter::IHook::Result
Routing::datagramPreRoutingHook(Packet* datagram)
{
    if (m_host.IsRecording())
    {
        m_host.OnSighting(datagram::fields(*datagram));
    }
    if (m_host.Observes() && isUnicastData(*datagram))
    {
        m_quality->onData(*datagram);
    }
    if (!m_runningAs && !isClaimed(*datagram) &&
        m_host.HasShim(datagram::fields(*datagram), m_links->situationOf(*datagram)))
    {
        // Nobody else on this node could read it.
        Enter_Method_Silent();
        emitDrop(*this, *datagram, DropReason::Stopped);
        return DROP;
    }
    return datagramLocalOutHook(datagram);
}

INetfilter::IHook::Result
Routing::sort(Packet& datagram)
{
    using hmanet_ffi::Verdict;
    Enter_Method_Silent();
    if (!m_socket || (m_local && !m_runningAs))
    {
        return ACCEPT;
    }
    if (m_interfacesChanged)
    {
        m_host.SetInterfaces(m_links->addresses());
    }
    auto fields = datagram::fields(datagram);
    if (fields.source == 0)
    {
        fields.source = m_runningAs.value_or(Ipv4Address()).getInt();
    }
    auto situation = m_links->situationOf(datagram);
    const bool mayOverhear = m_local && situation.arrival == hmanet_ffi::Arrival::Radio;
    const auto message = mayOverhear ? m_local->messageIn(datagram) : std::nullopt;
    situation.is_local_message = message.has_value();
    const auto shim =
        m_host.HasShim(fields, situation) ? datagram::peekShim(datagram) : std::nullopt;
    const auto front = shim ? hmanet_host::Shim::Frame(0, shim->Header()) : hmanet_host::Bytes();

    auto verdict = m_host.Sort(fields, situation, {front.data(), front.size()});
    if (verdict == Verdict::Local && isTakenOver(datagram, fields, situation))
    {
        verdict = Verdict::Engine;
    }
    switch (verdict)
    {
    case Verdict::Engine:
        claim(datagram);
        return keepFromLocal(datagram);
    case Verdict::Overhear: {
        const auto bytes = message.value_or(hmanet_host::Bytes());
        m_links->hear(datagram, Ipv4Address(fields.source));
        return m_host.OnLocalControl(fields.source, {bytes.data(), bytes.size()}) ? ACCEPT : DROP;
    }
    case Verdict::Copy:
        emitDrop(*this, datagram, DropReason::Loop);
        return DROP;
    case Verdict::Nobody:
        return DROP;
    default:
        return ACCEPT;
    }
}

void
Routing::claim(Packet& datagram) const
{
    if (const auto interfaces = m_links->usable(); !interfaces.empty())
    {
        datagram.addTagIfAbsent<InterfaceReq>()->setInterfaceId(interfaces[0]->getInterfaceId());
        datagram.addTagIfAbsent<NextHopAddressReq>()->setNextHopAddress(UNDECIDED_HOP);
    }
}

INetfilter::IHook::Result
Routing::datagramPostRoutingHook(Packet* datagram)
{
    if (!isClaimed(*datagram))
    {
        return ACCEPT;
    }
    Enter_Method_Silent();
    take(datagram);
    route(datagram::Owned(datagram), hmanet_host::Origin::IP);
    return STOLEN;
}

INetfilter::IHook::Result
Routing::datagramForwardHook(Packet*)
{
    return ACCEPT;
}

INetfilter::IHook::Result
Routing::datagramLocalInHook(Packet* datagram)
{
    if (!m_host.DropsCopies() || !isUnicastData(*datagram) ||
        m_host.Admits(datagram::fields(*datagram)))
    {
        return ACCEPT;
    }
    Enter_Method_Silent();
    emitDrop(*this, *datagram, DropReason::Loop);
    return DROP;
}

bool
Routing::isUnicastData(const Packet& datagram) const
{
    const auto to = datagram.peekAtFront<Ipv4Header>()->getDestAddress();
    return m_links->cameByRadio(datagram) && to.isUnicast() &&
           !m_links->routingTable().isLocalBroadcastAddress(to) &&
           !datagram::udpPayloadFor(datagram, hmanet_host::CONTROL_PORT) &&
           !(m_local && m_local->messageIn(datagram));
}

void
Routing::takeBack(const Packet& frame, Ipv4Address neighbour)
{
    const auto* interface = m_links->interfaceTo(neighbour);
    auto datagram = interface && m_host.Resends() ? datagram::unwrap(frame) : nullptr;
    // A message of the local protocol was meant for a neighbour, and is no data.
    if (datagram && !datagram::isControl(*datagram) && !(m_local && m_local->messageIn(*datagram)))
    {
        const auto source = datagram->peekAtFront<Ipv4Header>()->getSrcAddress();
        if (!m_links->routingTable().isLocalAddress(source))
        {
            datagram->addTag<InterfaceInd>()->setInterfaceId(interface->getInterfaceId());
        }
        m_returned.push_back(std::move(datagram));
    }
}

void
Routing::route(datagram::Owned datagram, hmanet_host::Origin origin)
{
    if (datagram::isControl(*datagram))
    {
        const auto neighbour = datagram->peekAtFront<Ipv4Header>()->getDestAddress();
        if (const auto* interface = m_links->interfaceTo(neighbour))
        {
            const auto fragments = datagram::split(*datagram, {}, interface->getMtu());
            for (auto& frame : datagram::frame(std::move(datagram), {}, fragments))
            {
                m_links->direct(*frame, neighbour, interface);
                send(frame.release(), "socketOut");
            }
        }
        return;
    }
    // An application may send at the very instant at which the node starts.
    if (std::exchange(m_interfacesChanged, false))
    {
        followInterfaces();
    }
    auto situation = m_links->situationOf(*datagram);
    if (origin == hmanet_host::Origin::MAC)
    {
        situation.arrival = hmanet_ffi::Arrival::Mac;
    }
    const bool hasShim = m_host.HasShim(datagram::fields(*datagram), situation);
    const auto shim = hasShim ? datagram::removeShim(*datagram) : hmanet_host::Shim();
    if (!shim)
    {
        emitDrop(*this, *datagram, DropReason::Malformed);
        return;
    }
    const auto fields = datagram::fields(*datagram);
    m_host.OnData(std::make_unique<Held>(*this, std::move(datagram)),
                  fields,
                  shim->Header(),
                  situation);
}

void
Routing::forward(datagram::Owned datagram, Ipv4Address nextHop, hmanet_host::ByteView header)
{
    const auto* interface = m_links->interfaceTo(nextHop);
    if (!interface || !m_socket)
    {
        emitDrop(*this, *datagram, DropReason::Stopped);
        return;
    }
    const auto fragments = datagram::split(*datagram, header, interface->getMtu());
    const auto shimSize = static_cast<intval_t>(hmanet_host::Shim::Frame(0, header).size());
    if (fragments.pieces.empty())
    {
        PacketDropDetails details;
        emit(packetDroppedSignal, datagram.get(), &details);
        m_icmp->sendPtbMessage(datagram.get(), static_cast<int>(fragments.mtu));
        return;
    }
    for (auto& frame : datagram::frame(std::move(datagram), header, fragments))
    {
        if (shimSize > 0)
        {
            emit(routingHeaderSentSignal, shimSize);
        }
        m_links->direct(*frame, nextHop, interface);
        m_outbox.push_back(std::move(frame));
    }
    scheduleCatchUp();
}

} // namespace hmanet
