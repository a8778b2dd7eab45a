// SPDX-License-Identifier: MIT

#ifndef HMANET_HELPER_H
#define HMANET_HELPER_H

#include "ns3/hmanet-routing-protocol.h"
#include "ns3/ipv4-routing-helper.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>

namespace ns3
{

/**
 * \ingroup hmanet
 * Adds an hmanet protocol, chosen by its name, to nodes. Use it as AodvHelper is used: give it to
 * InternetStackHelper::SetRoutingHelper or to Ipv4ListRoutingHelper::Add.
 */
class HmanetHelper : public Ipv4RoutingHelper
{
  public:
    /// \param protocol one of hmanet::RoutingProtocol::GetProtocolNames
    explicit HmanetHelper(const std::string& protocol);

    HmanetHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

    /**
     * Sets an attribute of every protocol object made from now on.
     * \param name the attribute's name
     * \param value its value
     */
    void Set(const std::string& name, const AttributeValue& value);

    /**
     * Has every protocol object made from now on elect heads by a rule of your own. See
     * docs/rules.md.
     * \param rule returns a node's fitness as a head, from 0 to 1. Each node gets a copy.
     */
    void SetElectionRule(const hmanet::ElectionRule& rule);

    /**
     * Keeps the protocol off one interface. Call it before the helper is handed on.
     * \param node the node
     * \param interface the index of its IPv4 interface
     */
    void ExcludeInterface(const Ptr<Node>& node, uint32_t interface);

    /**
     * Makes a node a gateway, before or after the stack is installed on it. The protocol then keeps
     * off its point-to-point and CSMA interfaces.
     * \param node the node
     * \param prefixes the networks behind it, such as "192.168.1.0/24 172.16.0.0/12"
     */
    void SetGateway(const Ptr<Node>& node, const std::string& prefixes = "default");

    /**
     * Fixes the random streams of the protocol on nodes where it is installed.
     * \param nodes the nodes
     * \param stream the first stream index to use
     * \return the number of stream indices assigned
     */
    int64_t AssignStreams(const NodeContainer& nodes, int64_t stream) const;

    /**
     * \param type the type of an hmanet protocol
     * \param name what may be the name of an attribute
     * \return nothing if it is one, or else a message that lists those that there are
     */
    static std::string CheckAttributeName(TypeId type, const std::string& name);

    /**
     * Has NetAnim colour each node by its role. Call it once the stack is installed.
     * \param animation an AnimationInterface, which must last as long as the simulation runs
     */
    template <typename Animation>
    static void ShowRoles(Animation& animation)
    {
        // As a template, this leaves it to the program whether to link the module netanim.
        PaintRoles([&animation](uint32_t node, uint8_t red, uint8_t green, uint8_t blue) {
            animation.UpdateNodeColor(node, red, green, blue);
        });
    }

  private:
    friend class AtrHelper;

    static void PaintRoles(const std::function<void(uint32_t, uint8_t, uint8_t, uint8_t)>& paint);

    ObjectFactory m_factory;
    hmanet::ElectionRule m_rule;
    std::map<uint32_t, std::set<uint32_t>> m_excluded; //!< interfaces, by node id
    /// Prefixes, by node id. Copies share them, since a stack helper keeps a copy.
    std::shared_ptr<std::map<uint32_t, std::string>> m_gateways;
};

/// \ingroup hmanet
/// Adds CHRA, ns3::hmanet::Chra, to nodes.
class ChraHelper : public HmanetHelper
{
  public:
    ChraHelper()
        : HmanetHelper("chra")
    {
    }
};

/// \ingroup hmanet
/// Adds backbone routing, ns3::hmanet::Backbone, to nodes.
class BackboneHelper : public HmanetHelper
{
  public:
    BackboneHelper()
        : HmanetHelper("backbone")
    {
    }
};

/// \ingroup hmanet
/// Adds CBRP, ns3::hmanet::Cbrp, to nodes.
class CbrpHelper : public HmanetHelper
{
  public:
    CbrpHelper()
        : HmanetHelper("cbrp")
    {
    }
};

/// \ingroup hmanet
/// Adds BCHP, ns3::hmanet::Bchp, to nodes.
class BchpHelper : public HmanetHelper
{
  public:
    BchpHelper()
        : HmanetHelper("bchp")
    {
    }
};

/// \ingroup hmanet
/// Adds HTVR, ns3::hmanet::Htvr, to nodes.
class HtvrHelper : public HmanetHelper
{
  public:
    HtvrHelper()
        : HmanetHelper("htvr")
    {
    }
};

/// \ingroup hmanet
/// Adds STR, ns3::hmanet::Str, to nodes.
class StrHelper : public HmanetHelper
{
  public:
    StrHelper()
        : HmanetHelper("str")
    {
    }
};

/// \ingroup hmanet
/// Adds ATR, ns3::hmanet::Atr, to the nodes of one network, with that network's own protocol.
class AtrHelper : public HmanetHelper
{
  public:
    AtrHelper()
        : HmanetHelper("atr")
    {
    }

    AtrHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

    /**
     * Chooses the protocol that routes inside the network. Without this it is CHRA.
     * \param local an AodvHelper or an OlsrHelper, alone or in a list, or one of hmanet's helpers
     */
    void SetLocalRouting(const Ipv4RoutingHelper& local);

  private:
    std::shared_ptr<const Ipv4RoutingHelper> m_local;
};

} // namespace ns3

#endif
