// SPDX-License-Identifier: MIT

#ifndef HMANET_ADAPTER_H
#define HMANET_ADAPTER_H

#include "hmanet-links.h"
#include "hmanet-local-routing.h"
#include "hmanet-routing-protocol.h"
#include "host.h"

#include "ns3/event-id.h"
#include "ns3/random-variable-stream.h"

namespace ns3::hmanet
{

struct Arrival;

/// Runs an engine on an ns-3 node: starts and stops it with the node's interfaces, and gives it
/// the simulator's clock, log, readings and traces.
class Adapter final : private hmanet_host::Platform
{
  public:
    Adapter(RoutingProtocol& owner, const hmanet_ffi::Protocol& protocol);
    static Adapter& Of(const RoutingProtocol& protocol);

    void Attach(const Ptr<Ipv4>& ipv4);
    void Dispose();

    const hmanet_ffi::Settings& GetSettings() const;
    /// The settings, to change. A running engine restarts with them.
    hmanet_ffi::Settings& ChangeSettings();
    void SetStream(int64_t stream);
    /// Chooses the file of the node's recording, before its engine first starts.
    void SetRecording(std::string file);
    const std::string& GetRecording() const;
    /// A running engine restarts with either. A function wins over a name.
    void SetRule(ElectionRule rule);
    void SetRuleName(std::string name);
    const std::string& GetRuleName() const;
    void ExcludeInterface(uint32_t interface);
    /// \p prefixes must have passed the attribute's checker.
    void SetGateway(std::string prefixes);
    const std::string& GetGateway() const;
    /// Looks at the interfaces again, once the present event has finished changing them.
    void ScheduleRefresh();

    /// Has ATR run beside \p protocol, or run it inside its own engine if it is one of hmanet's.
    void SetLocalRouting(const Ptr<Ipv4RoutingProtocol>& protocol);
    /// The protocol of ns-3's own that ATR runs beside, or null.
    const LocalRouting* GetLocalRouting() const;
    /// Whose a packet is that starts here, and may be tied to \p device.
    hmanet_ffi::Verdict SortOutgoing(const Ipv4Header& header, const Ptr<NetDevice>& device);
    /// Whose one is that has come in. The engine reads it here if it is the local protocol's
    /// message, and a copy is traced here.
    hmanet_ffi::Verdict SortIncoming(const Ptr<const Packet>& payload,
                                     const Ipv4Header& header,
                                     uint32_t interface);
    /// Has the local protocol route a packet that starts here.
    Ptr<Ipv4Route> RouteLocally(const Ptr<Packet>& packet,
                                const Ipv4Header& header,
                                const Ptr<NetDevice>& device,
                                Socket::SocketErrno& error);
    /// The same for one that has come in, which \p local does. The engine may take a packet for
    /// which that has no route. Returns whether either has dealt with it.
    bool RouteLocally(Arrival arrival, const std::function<bool()>& local);
    /// The route that packets for \p destination have lately taken, unless it ends in a loop.
    Ptr<Ipv4Route> GetRouteInUse(Ipv4Address destination) const;

    /// Has the engine decide on a packet for another node.
    void Route(Arrival arrival);
    /// Whether a packet for this node may be delivered. If not, it is a copy and has been dropped.
    bool Admits(const Ptr<const Packet>& payload, const Ipv4Header& header, uint32_t interface);
    void TraceDrop(const Ptr<const Packet>& payload,
                   const Ipv4Header& header,
                   const std::string& reason) const;

    /// Null before Attach and after Dispose, as is the node.
    Links* GetLinks() const;
    Ptr<Node> GetNode() const;
    const std::string& GetRole() const;
    Ipv4Address GetHead() const;
    std::string Describe();

  private:
    void Refresh();
    void FilterCopiesInList();
    void BeginRecording();
    void TellRule();
    void OnIpRx(Ptr<const Packet> datagram, Ptr<Ipv4> ipv4, uint32_t interface);
    hmanet_host::Situation SituationOf(Ipv4Address destination, uint32_t interface);
    bool IsLocalMessage(const Ptr<const Packet>& payload, const Ipv4Header& header) const;
    void TellInterfaces();
    /// Keeps the protocol off each cable on which no other node runs it.
    void ExcludeSilentCables();
    void OnReturn(const Ptr<Packet>& datagram, uint32_t interface);
    void OnControl(const Ptr<const Packet>& message, Ipv4Address from);
    /// Runs `action` in an event of this node's, unless the node is disposed of first.
    void Later(std::function<void()> action);

    hmanet_host::Nanoseconds Now() const override;
    void SetTimer(std::optional<hmanet_host::Nanoseconds> at) override;
    hmanet_ffi::Readings Read() override;
    void Send(std::optional<hmanet_host::Address> to,
              hmanet_host::ByteView message,
              const std::string& kind) override;
    void SendLocal(const hmanet_host::LocalMessage& message) override;
    std::optional<hmanet_host::LocalRoutes> ReadLocalRoutes() override;
    void Report(const hmanet_host::Output& report) override;
    HmanetLog LogLevel() const override;
    void Fail(const std::string& why) override;

    RoutingProtocol& m_owner;
    bool m_joinsNetworks;
    std::optional<LocalRouting> m_local;
    rust::Box<hmanet_ffi::Settings> m_settings;
    Ptr<UniformRandomVariable> m_random;
    std::set<uint32_t> m_excluded;
    std::unique_ptr<Links> m_links;
    std::optional<hmanet_host::Host> m_host;
    /// What IP last gave RouteInput, for the packets that come back from the MAC.
    Ipv4RoutingProtocol::ErrorCallback m_error;
    EventId m_timer;
    std::string m_recording;
    std::string m_gateway;
    ElectionRule m_rule;
    std::string m_ruleName;
    bool m_ruleHasChanged{false};
    bool m_mayHaveChanged{true};
    std::optional<Ipv4Address> m_runningAs;
    std::string m_role{"undecided"};
    Ipv4Address m_head{Ipv4Address::GetAny()};
};

} // namespace ns3::hmanet

#endif
