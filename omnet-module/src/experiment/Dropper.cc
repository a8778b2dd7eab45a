// SPDX-License-Identifier: MIT

#include "Dropper.h"

#include "../Datagram.h"
#include "Probes.h"

#include "inet/networklayer/ipv4/Ipv4Header_m.h"

#include <climits>

using namespace inet;

namespace hmanet
{

Dropper::Dropper(hmanet_ffi::Trial& trial, cModule& host)
    : m_trial(trial),
      m_index(host.getIndex()),
      m_address(radioAddressOf(host).toIpv4())
{
    check_and_cast<INetfilter*>(host.getModuleByPath(".ipv4.ip"))->registerHook(INT_MIN, this);
}

INetfilter::IHook::Result
Dropper::datagramPreRoutingHook(Packet* datagram)
{
    const auto ip = datagram->peekAtFront<Ipv4Header>();
    const auto shim = datagram::hasShim(*datagram) ? datagram::peekShim(*datagram) : std::nullopt;
    const auto message = messageIn(*datagram);
    const bool isData =
        message || (shim ? int{shim->protocol} : int{ip->getProtocolId()}) == IP_PROT_TCP;
    const bool drops = isData && ip->getDestAddress() != m_address &&
                       m_trial.drops(nanos(),
                                     m_index,
                                     message ? int64_t{*message} : -1,
                                     ip->getSrcAddress().getInt(),
                                     ip->getIdentification());
    return drops ? DROP : ACCEPT;
}

} // namespace hmanet
