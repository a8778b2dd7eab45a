// SPDX-License-Identifier: MIT

#ifndef HMANET_ROUTING_PROTOCOL_H
#define HMANET_ROUTING_PROTOCOL_H

#include "hmanet-compat.h"

#include "ns3/hmanet-rule.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/nstime.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/traced-callback.h"

#include <memory>
#include <string>
#include <vector>

/**
 * \defgroup hmanet Hierarchical ad hoc routing
 */

namespace ns3::hmanet
{

class Adapter;

using hmanet_host::ElectionRule;
using hmanet_host::NeighbourView;
using hmanet_host::NodeView;

/**
 * \ingroup hmanet
 * The base of every hmanet protocol: ns3::hmanet::Chra, ns3::hmanet::Backbone and so on.
 *
 * Those types and their attributes are registered from the engines' own declarations, and have no
 * C++ names. Make them with a helper such as ChraHelper. Setting an attribute while a node runs
 * restarts its protocol.
 */
class RoutingProtocol : public Ipv4RoutingProtocol
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();
    /// \return the name of every protocol: "chra", "backbone" and so on
    static std::vector<std::string> GetProtocolNames();
    /// \return the TypeId of the protocol called \p name. It is a fatal error if there is none.
    static TypeId GetProtocolTypeId(const std::string& name);

    /// The UDP port of control messages.
    static const uint16_t PORT;

    ~RoutingProtocol() override;

    /// Keeps the protocol off \p interface, such as a wired link with routes of its own.
    void ExcludeInterface(uint32_t interface);

    /// Has the node elect heads by \p rule, whatever its attribute Election says.
    void SetElectionRule(const ElectionRule& rule);

    /**
     * For ATR alone, before the stack is installed. AtrHelper calls this.
     * \param protocol the protocol of the node's own network
     */
    void SetLocalRouting(const Ptr<Ipv4RoutingProtocol>& protocol);

    /**
     * Fixes the random stream from which the engine is seeded, and that of ATR's local protocol.
     * \param stream the first stream index to use
     * \return the number of stream indices assigned
     */
    int64_t AssignStreams(int64_t stream);

    /// \return "undecided", "member", "gateway", "head", "backup" or "network-gateway"
    std::string GetRole() const;
    /// \return the head of this node's cluster, or 0.0.0.0 if it has none
    Ipv4Address GetHead() const;

    /// Signature of the trace source RoleChanged.
    using RoleCallback = void (*)(const std::string& role, Ipv4Address head);
    /// Signature of the trace source ControlTx. A broadcast goes to 255.255.255.255.
    using ControlTxCallback = void (*)(Ptr<const Packet> message,
                                       const std::string& kind,
                                       Ipv4Address to);
    /// Signature of the trace source ControlRx.
    using ControlRxCallback = void (*)(Ptr<const Packet> message, Ipv4Address from);
    /// Signature of the trace source Malformed.
    using MalformedCallback = void (*)(Ipv4Address from);
    /// Signature of the trace sources Discovery and Repair.
    using StageCallback = void (*)(Ipv4Address destination, const std::string& stage, Time elapsed);
    /// Signature of the trace source Drop.
    using DropCallback = void (*)(Ptr<const Packet> payload,
                                  const Ipv4Header& header,
                                  const std::string& reason);

    // Inherited from Ipv4RoutingProtocol
    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> oif,
                               Socket::SocketErrno& sockerr) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> idev,
                    compat::RouteInputArgument<UnicastForwardCallback> ucb,
                    compat::RouteInputArgument<MulticastForwardCallback> mcb,
                    compat::RouteInputArgument<LocalDeliverCallback> lcb,
                    compat::RouteInputArgument<ErrorCallback> ecb) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;

  protected:
    /// \param protocol the protocol's place in the registry
    explicit RoutingProtocol(std::size_t protocol);
    void DoDispose() override;

  private:
    friend class Adapter;

    void SetProfile(std::string profile);
    std::string GetProfile() const;
    void SetRecording(std::string file);
    std::string GetRecording() const;
    void SetGateway(std::string prefixes);
    std::string GetGateway() const;
    void SetRule(std::string name);
    std::string GetRule() const;

    std::unique_ptr<Adapter> m_adapter;

    TracedCallback<const std::string&, Ipv4Address> m_roleTrace;
    TracedCallback<Ptr<const Packet>, const std::string&, Ipv4Address> m_controlTxTrace;
    TracedCallback<Ptr<const Packet>, Ipv4Address> m_controlRxTrace;
    TracedCallback<Ipv4Address> m_malformedTrace;
    TracedCallback<Ipv4Address, const std::string&, Time> m_discoveryTrace;
    TracedCallback<Ipv4Address, const std::string&, Time> m_repairTrace;
    TracedCallback<Ptr<const Packet>, const Ipv4Header&, const std::string&> m_dropTrace;
};

} // namespace ns3::hmanet

#endif
