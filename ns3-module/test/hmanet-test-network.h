// SPDX-License-Identifier: MIT

#ifndef HMANET_TEST_NETWORK_H
#define HMANET_TEST_NETWORK_H

#include "hmanet-test-case.h"

#include "ns3/hmanet-helper.h"
#include "ns3/hmanet-routing-protocol.h"
#include "ns3/hmanet-scenario.h"
#include "ns3/ipv4.h"
#include "ns3/net-device-container.h"
#include "ns3/socket.h"
#include "ns3/vector.h"

#include <cmath>
#include <map>

namespace ns3::hmanet::test
{

/// The range of the radios, in metres.
constexpr double RANGE = 100;
/// Seconds by which a still network has found its clusters and sight areas.
constexpr double SETTLED = 20;
constexpr uint16_t DATA_PORT = 9000;
inline const Vector FAR_AWAY(0, 100 * RANGE, 0);
inline const Variant CHRA{"chra"};

/// The figure of that name, or NaN, which fails a comparison with any limit.
inline double
Figure(const Results& results, const std::string& name)
{
    return results.Get(name).value_or(NAN);
}

/// The first time at which a packet can wait for its route. A simulator's own protocol gives up on
/// one before there are gateways.
inline double
Earliest(const Variant& variant)
{
    return variant.locals.empty() ? 0 : SETTLED;
}

/// Why some shared cases do not apply to ATR beside AODV or OLSR.
constexpr const char* ONE_SUBNET = "addresses beyond one subnet are the local protocol's affair";
constexpr const char* NO_GATEWAY = "it cannot be a gateway to a wired network, or be in a list";

/// Places in a row, each in range of the next alone.
std::vector<Vector> Line(uint32_t count);

/// Bytes that differ with `number` and along their length.
std::vector<uint8_t> Pattern(uint32_t number, uint32_t size);

/// Nodes on real 802.11, with stock ARP. Every node receives UDP on DATA_PORT.
class Network
{
  public:
    using Configure = std::function<void(HmanetHelper&, const NodeContainer&)>;

    Network(const Variant& variant,
            const std::vector<Vector>& places,
            const Configure& configure = {});
    ~Network();

    /// Runs the simulation until `seconds` after its start.
    static void RunUntil(double seconds);
    /// Runs `action` now, in the context of node `node`.
    void On(uint32_t node, const std::function<void()>& action) const;

    /// Sends one datagram, the next in a series numbered from 0.
    void Send(uint32_t from, Ipv4Address to, uint32_t size = 512);
    /// Sends `count` datagrams to node `to`, and lets `interval` seconds pass after each.
    void Stream(uint32_t from, uint32_t to, uint32_t count, double interval = 0.25);
    void Move(uint32_t node, const Vector& place) const;

    Ipv4Address Address(uint32_t node) const;
    /// The address in the subnet of `node` whose last byte is `host`.
    Ipv4InterfaceAddress InSubnetOf(uint32_t node, uint8_t host) const;
    Ptr<Ipv4> Ip(uint32_t node) const;
    Ptr<RoutingProtocol> Routing(uint32_t node) const;
    std::string Table(uint32_t node) const;
    /// How often the protocol has traced `event`: "tx RREQ", "repair full", "drop no-route".
    /// "forward 3" counts the packets that IP forwards on node 3.
    uint32_t Count(const std::string& event) const;
    /// Clears the counts and what was received.
    void Forget();

    NodeContainer nodes;
    NetDeviceContainer radios;
    /// The numbers of the datagrams that arrived intact, in the order of their arrival.
    std::vector<uint32_t> received;
    /// Every traced event and arrival, with its time and node.
    std::string history;

  private:
    void Join(const Variant& variant, const Configure& configure, int64_t stream);
    void Watch(uint32_t node);
    void Note(uint32_t node, const std::string& event);

    std::vector<Ptr<Socket>> m_sockets;
    std::map<std::string, uint32_t> m_counts;
    uint32_t m_sent{0};
};

/// Connects a lambda that takes `Arguments` to a trace source, which must exist.
template <typename... Arguments, typename Lambda>
void
Connect(const Ptr<Object>& object, const std::string& source, Lambda lambda)
{
    NS_ABORT_UNLESS(
        object->TraceConnectWithoutContext(source, Callback<void, Arguments...>(lambda)));
}

} // namespace ns3::hmanet::test

#endif
