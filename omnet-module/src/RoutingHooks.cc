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
    if (m_socket && !m_local && m_links->isOurs(*datagram, m_gate != nullptr))
    {
        Enter_Method_Silent();
        claim(*datagram);
    }
    return ACCEPT;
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
    datagramLocalOutHook(datagram);
    if (datagram::hasShim(*datagram) && !isClaimed(*datagram))
    {
        // Nobody else on this node could read it.
        Enter_Method_Silent();
        emitDrop(*this, *datagram, DropReason::Stopped);
        return DROP;
    }
    return ACCEPT;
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
           !datagram::udpPayloadFor(datagram, hmanet_host::CONTROL_PORT);
}

void
Routing::takeBack(const Packet& frame, Ipv4Address neighbour)
{
    const auto* interface = m_links->interfaceTo(neighbour);
    auto datagram = interface && m_host.Resends() ? datagram::unwrap(frame) : nullptr;
    if (datagram && !datagram::isControl(*datagram) && m_links->isOurs(*datagram, false))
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
            for (auto& frame : datagram::frame(std::move(datagram), {}, interface->getMtu()))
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
    const auto shim = datagram::removeShim(*datagram);
    if (!shim)
    {
        emitDrop(*this, *datagram, DropReason::Malformed);
        return;
    }
    const auto fields = datagram::fields(*datagram);
    m_host.OnData(std::make_unique<Held>(*this, std::move(datagram)),
                  fields,
                  shim->Header(),
                  origin);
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
    const int mtu = interface->getMtu();
    const auto shimSize = static_cast<intval_t>(hmanet_host::Shim::Frame(0, header).size());
    if (mtu > 0 && datagram->getByteLength() + shimSize > mtu &&
        datagram->peekAtFront<Ipv4Header>()->getDontFragment())
    {
        PacketDropDetails details;
        emit(packetDroppedSignal, datagram.get(), &details);
        m_icmp->sendPtbMessage(datagram.get(), mtu - static_cast<int>(shimSize));
        return;
    }
    for (auto& frame : datagram::frame(std::move(datagram), header, mtu))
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
