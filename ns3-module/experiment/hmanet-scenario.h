// SPDX-License-Identifier: MIT

#ifndef HMANET_SCENARIO_H
#define HMANET_SCENARIO_H

#include "ns3/ipv4-routing-helper.h"
#include "ns3/node-container.h"

#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace ns3
{
class DsrHelper;
} // namespace ns3

namespace ns3::hmanet
{

/// \ingroup hmanet
/// Wrong input. Its message says where, why, and what would be right.
class Refusal : public std::runtime_error
{
  public:
    using std::runtime_error::runtime_error;
};

/// \ingroup hmanet
/// Any routing helper, with its AssignStreams if it has one.
class Routing
{
  public:
    /// \param helper the helper to copy
    template <typename Helper>
    explicit Routing(const Helper& helper)
    {
        auto copy = std::make_shared<Helper>(helper);
        m_helper = copy;
        m_finish = [copy](const NodeContainer& nodes, int64_t stream) {
            return AssignStreams(*copy, nodes, stream, 0);
        };
    }

    /// \param helper the helper to copy. DSR sits above IP, and is no Ipv4RoutingProtocol.
    explicit Routing(const DsrHelper& helper);

    /// \return the router that knows every position. It works only in Scenario::Run.
    static Routing Ideal();

    /**
     * \param networks one for each of a scenario's networks, usually of an AtrHelper
     * \return the routing under which each network is a subnet. Any other makes them one.
     */
    static Routing OfNetworks(const std::vector<Routing>& networks);
    /// \return what was given to OfNetworks, or nothing
    const std::vector<Routing>& GetNetworks() const;

    /**
     * Gives nodes an IP stack with this routing.
     * \param nodes the nodes
     * \param stream the first random stream index to use
     * \return the number of stream indices assigned
     */
    int64_t Install(const NodeContainer& nodes, int64_t stream) const;

  private:
    friend class Scenario;
    friend class Stage;
    /// The path of each, and its value.
    using Attributes = std::vector<std::pair<std::string, std::string>>;

    template <typename Helper>
    static auto AssignStreams(Helper& helper, const NodeContainer& nodes, int64_t stream, int)
        -> decltype(helper.AssignStreams(nodes, stream))
    {
        return helper.AssignStreams(nodes, stream);
    }

    static int64_t AssignStreams(const Ipv4RoutingHelper&, const NodeContainer&, int64_t, long)
    {
        return 0;
    }

    Attributes m_defaults;
    /// Whether it sets a parameter of ARP, or its scenario asks for ARP.
    bool m_stockArp{false};
    /// If a scenario made it, what it is in each of that scenario's groups.
    std::vector<Routing> m_groups;
    std::vector<Routing> m_networks;
    std::shared_ptr<Ipv4RoutingHelper> m_helper;
    /// Does what is left once the nodes have their stacks, and returns the streams that it took.
    std::function<int64_t(const NodeContainer&, int64_t)> m_finish;
};

/// \ingroup hmanet
/// The figures of a run. docs/metrics.md defines them.
struct Results
{
    /// One of them.
    struct Figure
    {
        std::string name; //!< such as delivered_pct
        double value;     //!< NaN where the run gives none
    };

    /// A tidy table.
    struct Table
    {
        std::string file; //!< such as flows.csv
        std::string text; //!< CSV
    };

    std::vector<Figure> figures; //!< all of them
    /// Makes the tables by flow, node and second, of roles and of delays, and on demand by packet.
    std::function<std::vector<Table>(bool withPackets)> tables{};

    /**
     * \param name a figure's name
     * \return its value, if the run gives it one
     */
    std::optional<double> Get(const std::string& name) const;
    /// Writes a line of names and a line of values to \p out.
    void WriteCsv(std::ostream& out) const;
    /**
     * Writes each table into a file. Throws a Refusal if it cannot.
     * \param prefix what their names start with, such as "run1-" or a folder with its slash
     * \param withPackets whether to add the table with a row for each packet
     */
    void WriteTables(const std::string& prefix, bool withPackets = false) const;
};

/**
 * \ingroup hmanet
 * A network and its traffic, as docs/scenarios.md describes them. ns-3's run number is the seed.
 * For one seed, movement and traffic are the same under every protocol, and in OMNeT++.
 *
 * The functions throw a Refusal for wrong input.
 */
class Scenario
{
  public:
    /// The scenario with all the defaults.
    Scenario();
    /// \param file a scenario file, whose sweeps are left aside
    explicit Scenario(const std::string& file);
    /**
     * \param toml what a scenario file would hold
     * \return that scenario
     */
    static Scenario FromText(const std::string& toml);

    /**
     * Changes a key. It is checked when the scenario is used.
     * \param path such as radio.range
     * \param text such as "35 m"
     * \return this scenario
     */
    Scenario& Set(const std::string& path, const std::string& text);
    /**
     * \param path such as radio.range
     * \return what is written for that key, or nothing
     */
    std::string Get(const std::string& path) const;
    /// \return the nodes, area and range, in words
    std::string Describe() const;
    /// \return whether it asks for ns-3's ARP. If not, all nodes have permanent entries.
    bool HasStockArp() const;

    /**
     * Makes one of the scenario's protocols. The ns-3 defaults that it names hold during Run alone.
     * \param label its label, or any protocol's name; if empty, the first
     * \return the protocol
     */
    Routing GetRouting(const std::string& label) const;

    /**
     * Runs a whole simulation, and destroys it.
     * \param routing the protocol
     * \param pcapPrefix if not empty, each radio writes a capture whose name starts with it
     * \param progress if given, it is told now and then the share of the time that has passed
     * \return what was measured
     */
    Results Run(const Routing& routing,
                const std::string& pcapPrefix = "",
                const std::function<void(double)>& progress = {}) const;

  private:
    struct Draft;
    std::shared_ptr<const Draft> m_draft;
};

} // namespace ns3::hmanet

#endif
