// SPDX-License-Identifier: MIT

#ifndef HMANET_TRAFFIC_H
#define HMANET_TRAFFIC_H

#include "hmanet-ffi/src/experiment.rs.h"

#include "ns3/ipv4-interface-container.h"
#include "ns3/node-container.h"
#include "ns3/socket.h"

#include <map>
#include <vector>

namespace ns3::hmanet
{

/// The applications of a trial: the sockets at both ends of each flow.
class Traffic
{
  public:
    Traffic(hmanet_ffi::Trial& trial, NodeContainer nodes, Ipv4InterfaceContainer addresses);

    /// Sends a message. A TCP flow without a connection opens one, if its \p receiverIsUp.
    void Send(uint32_t flow, uint32_t message, bool receiverIsUp);
    /// Sends a message of a UDP flow to any address.
    void SendDatagram(uint32_t flow, uint32_t message, Ipv4Address to);
    /// Ends the TCP connections that have an end at \p node.
    void EndConnectionsOf(uint32_t node);

  private:
    struct Connection
    {
        Ptr<Socket> sender;
        Ptr<Socket> listener;
        /// The bytes for which the sender has had no room.
        uint64_t backlog{0};
    };

    void Open(uint32_t flow);
    void Write(uint32_t flow);
    void End(uint32_t flow);

    hmanet_ffi::Trial& m_trial;
    NodeContainer m_nodes;
    Ipv4InterfaceContainer m_addresses;
    std::vector<Ptr<Socket>> m_udp;
    std::map<uint32_t, Connection> m_connections;
};

} // namespace ns3::hmanet

#endif
