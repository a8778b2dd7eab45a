// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_DROPPER_H
#define HMANET_OMNET_DROPPER_H

#include "hmanet-ffi/src/experiment.rs.h"

#include "inet/networklayer/contract/INetfilter.h"

namespace hmanet
{

/// Has a host drop what a trial says of the data that it receives for others. Its hook is the
/// first, so this is the same under every protocol.
class Dropper : public inet::NetfilterBase::HookBase
{
  public:
    Dropper(hmanet_ffi::Trial& trial, omnetpp::cModule& host);

  private:
    Result datagramPreRoutingHook(inet::Packet* datagram) override;

    Result datagramForwardHook(inet::Packet*) override
    {
        return ACCEPT;
    }

    Result datagramPostRoutingHook(inet::Packet*) override
    {
        return ACCEPT;
    }

    Result datagramLocalInHook(inet::Packet*) override
    {
        return ACCEPT;
    }

    Result datagramLocalOutHook(inet::Packet*) override
    {
        return ACCEPT;
    }

    hmanet_ffi::Trial& m_trial;
    std::uint32_t m_index;
    inet::Ipv4Address m_address;
};

} // namespace hmanet

#endif
