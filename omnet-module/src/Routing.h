// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_ROUTING_H
#define HMANET_OMNET_ROUTING_H

#include "Datagram.h"
#include "Display.h"
#include "LinkQuality.h"
#include "Links.h"
#include "LocalRouting.h"
#include "host.h"

#include "inet/common/ModuleRefByPar.h"
#include "inet/networklayer/contract/INetfilter.h"
#include "inet/networklayer/ipv4/Icmp.h"
#include "inet/routing/base/RoutingProtocolBase.h"
#include "inet/transportlayer/contract/udp/UdpSocket.h"

namespace hmanet
{

/**
 * Runs one of hmanet's engines as the routing application of an INET node.
 *
 * Before IP routes a datagram, a hook marks it as having a route. After IP has filled in its source
 * and checksums and lowered its TTL, the last hook takes it away. The engine decides, and the
 * datagram goes straight to the interface.
 */
class Routing : public inet::RoutingProtocolBase,
                public inet::NetfilterBase::HookBase,
                public omnetpp::cListener,
                private hmanet_host::Platform
{
  public:
    Routing() = default;
    ~Routing() override;

  protected:
    int numInitStages() const override;
    void initialize(int stage) override;
    void handleParameterChange(const char* name) override;
    void refreshDisplay() const override;

    void handleMessage(omnetpp::cMessage* message) override;
    void handleMessageWhenUp(omnetpp::cMessage* message) override;
    void handleMessageWhenDown(omnetpp::cMessage* message) override;
    void handleStartOperation(inet::LifecycleOperation* operation) override;
    void handleStopOperation(inet::LifecycleOperation* operation) override;
    void handleCrashOperation(inet::LifecycleOperation* operation) override;

    Result datagramPreRoutingHook(inet::Packet* datagram) override;
    Result datagramLocalOutHook(inet::Packet* datagram) override;
    Result datagramPostRoutingHook(inet::Packet* datagram) override;
    Result datagramForwardHook(inet::Packet* datagram) override;
    Result datagramLocalInHook(inet::Packet* datagram) override;

    using cListener::receiveSignal;
    void receiveSignal(omnetpp::cComponent* source,
                       omnetpp::simsignal_t signal,
                       omnetpp::cObject* object,
                       omnetpp::cObject* details) override;
    void receiveSignal(omnetpp::cComponent* source,
                       omnetpp::simsignal_t signal,
                       double rate,
                       omnetpp::cObject* frame) override;

  private:
    class Gate;
    class Held;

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

    /// Starts, stops or restarts the engine, so that it runs under the node's present address.
    void followInterfaces();
    void fallSilent();
    void showRoutes();
    void onControl(const inet::Packet& message);
    static bool isClaimed(const inet::Packet& datagram);
    /// Whether `datagram` has come by radio for one node, and is no control message.
    bool isUnicastData(const inet::Packet& datagram) const;
    /// Asks whose `datagram` is, and claims it if it is the engine's.
    Result sort(inet::Packet& datagram);
    void claim(inet::Packet& datagram) const;
    void route(datagram::Owned datagram, hmanet_host::Origin origin);
    /// Keeps the data in `frame`, which did not reach `neighbour`, if the engine wants it back.
    void takeBack(const inet::Packet& frame, inet::Ipv4Address neighbour);
    void forward(datagram::Owned datagram, inet::Ipv4Address nextHop, hmanet_host::ByteView header);
    /// Asks for catchUp to be called once all else at this instant is done.
    void scheduleCatchUp();
    void catchUp();

    bool joinsNetworks() const;
    /// The node's ATR, if that is another module. It then runs this one's protocol in its place.
    Routing* findAtr() const;
    /// Reads the parameters, and for ATR finds the node's local protocol.
    void configure();
    /// Gives the host the election rule that this module names, or under ATR the local one.
    void chooseRule();
    void installGate();
    /// Whether ATR takes a datagram that it had left to the local protocol, which has no route.
    bool isTakenOver(const inet::Packet& datagram,
                     const hmanet_ffi::Packet& fields,
                     const hmanet_host::Situation& situation);
    Result keepFromLocal(inet::Packet& datagram);

    std::optional<rust::Box<hmanet_ffi::Settings>> m_settings;
    hmanet_host::Host m_host{*this};
    std::optional<inet::Ipv4Address> m_runningAs;
    std::optional<Links> m_links;
    std::optional<LinkQuality> m_quality;
    std::optional<inet::UdpSocket> m_socket;
    std::optional<ClusterMark> m_mark;
    std::unique_ptr<TableWatch> m_tables;

    std::optional<LocalRouting> m_local;
    std::unique_ptr<HookBase> m_gate;
    /// The engine's datagrams that IP holds, so that the local protocol's hooks do not see them.
    std::vector<inet::Packet*> m_bypassing;

    inet::ModuleRefByPar<inet::INetfilter> m_netfilter;
    inet::ModuleRefByPar<inet::Icmp> m_icmp;
    omnetpp::cModule* m_storage{nullptr};
    omnetpp::cModule* m_mobility{nullptr};

    omnetpp::cMessage* m_timer{nullptr};
    omnetpp::cMessage* m_catchUp{nullptr};
    /// Statistics forget what was emitted before it, so `leading` is told again then.
    omnetpp::cMessage* m_warmUpEnd{nullptr};
    inet::Ipv4Address m_head;
    /// Data waits here, so that control messages sent before it, through UDP, also leave before it.
    std::vector<datagram::Owned> m_outbox;
    /// The MAC reports these in the middle of its work, when it must not be handed frames.
    std::vector<inet::Ipv4Address> m_failedLinks;
    std::vector<datagram::Owned> m_returned;
    bool m_interfacesChanged{false};
};

} // namespace hmanet

#endif
