// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_LINKQUALITY_H
#define HMANET_OMNET_LINKQUALITY_H

#include "host.h"

#include "inet/common/packet/Packet.h"
#include "inet/linklayer/common/MacAddress.h"
#include "inet/networklayer/contract/ipv4/Ipv4Address.h"
#include "inet/queueing/contract/IPacketCollection.h"

#include <map>
#include <vector>

namespace hmanet
{

/// Tells a host what a node's radios and 802.11 MACs know of its links: signals, retries, and the
/// length of their queues.
class LinkQuality : public omnetpp::cListener
{
  public:
    LinkQuality(omnetpp::cModule& node, hmanet_host::Host& host);

    /// A control `message` has come from the neighbour `sender`.
    void onControl(const inet::Packet& message, inet::Ipv4Address sender, bool isUnicast);
    /// A unicast `datagram` has come, from whichever neighbour.
    void onData(const inet::Packet& datagram);

  protected:
    using cListener::receiveSignal;
    void receiveSignal(omnetpp::cComponent* source,
                       omnetpp::simsignal_t signal,
                       omnetpp::cObject* object,
                       omnetpp::cObject* details) override;

  private:
    struct Station
    {
        inet::Ipv4Address name;
        /// The attempts that have failed since the MAC was last done with a frame for it.
        std::uint32_t failures{0};
    };

    void findQueues(omnetpp::cModule& module);
    void tellReception(const inet::Packet& frame, inet::Ipv4Address sender, bool isUnicast);
    void tellOutcome(bool acked);

    hmanet_host::Host& m_host;
    std::vector<const inet::queueing::IPacketCollection*> m_queues;
    std::map<inet::MacAddress, Station> m_stations;
    /// The station that has yet to answer the last frame, or null.
    Station* m_awaited{nullptr};
};

} // namespace hmanet

#endif
