// SPDX-License-Identifier: MIT

// The monitor, against a campaign's meter, FlowMonitor, and values worked out by hand.

#include "hmanet-test-network.h"

#include "ns3/double.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/hmanet-monitor.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/yans-wifi-channel.h"

#include <cmath>

namespace ns3::hmanet::test
{

namespace
{

constexpr double WARM_UP = 15;
constexpr double STOP = 35;
constexpr double END = 38;

/// Sparse and fast, so that packets are unreachable, refused and lost.
const std::string MOVING = R"(format = 1
network = { nodes = 14, area = 950 }
mobility.speed = "5-20"
time = { warm_up = 15, traffic = 20, drain = 3 }
traffic = { flows = 4, interval = 0.25 }
)";

struct Compared
{
    Results campaign;
    Results monitor;
};

/// Runs a scenario with a monitor on its nodes. \p beside is called once they exist.
Compared
Monitored(
    const std::string& keys,
    const std::string& protocol,
    const std::function<void()>& beside = [] {})
{
    const auto scenario = Scenario::FromText(keys);
    Compared both;
    both.campaign = scenario.Run(scenario.GetRouting(protocol), "", [&](double share) {
        if (share == 0)
        {
            HmanetMonitorHelper helper;
            helper.SetMonitorAttribute("StartTime", TimeValue(Seconds(WARM_UP)));
            helper.SetMonitorAttribute("StopTime", TimeValue(Seconds(STOP)));
            Simulator::Schedule(Seconds(END), [&both, monitor = helper.InstallAll()] {
                both.monitor = monitor->GetResults();
            });
            beside();
        }
    });
    return both;
}

/// The names of the figures that differ, with both values.
std::string
Differences(const Results& a, const Results& b)
{
    std::ostringstream names;
    for (const auto& [name, value] : a.figures)
    {
        const auto other = b.Get(name).value_or(NAN);
        if (std::isnan(value) != std::isnan(other) ||
            std::abs(value - other) > 1e-6 * (1 + std::abs(value)))
        {
            names << name << ": " << value << " and " << other << "; ";
        }
    }
    return names.str();
}

void
AgreesWithACampaign(Case& t)
{
    const auto scenario = Scenario::FromText(MOVING);
    for (const std::string protocol : {"chra", "cbrp", "aodv", "olsr", "dsdv", "dsr"})
    {
        const auto [campaign, monitor] = Monitored(MOVING, protocol);
        EXPECT(protocol + ":" + Differences(campaign, monitor), ==, protocol + ":");
        EXPECT(Figure(monitor, "reachable"), <, Figure(monitor, "sent"));
        EXPECT(Figure(monitor, "hops"), >, 1);
        const bool searches = protocol != "olsr" && protocol != "dsdv";
        EXPECT(Figure(monitor, "discovery_mean_ms") > 0, ==, searches);
        // The monitor has changed nothing. DSDV's helper fixes no random streams, so its runs
        // differ.
        if (protocol != "dsdv")
        {
            const auto alone = scenario.Run(scenario.GetRouting(protocol));
            EXPECT(protocol + ":" + Differences(campaign, alone), ==, protocol + ":");
        }
    }
}

void
AgreesUnderFadingAndDeaths(Case& t)
{
    const auto [campaign, monitor] =
        Monitored(MOVING + "radio = { standard = '802.11g', power = '16 dBm', loss = 'two-ray', "
                           "fading = 'nakagami', shadowing = 4 }\n"
                           "battery.energy = '18-32 J'",
                  "aodv");
    // A campaign's dead sources hand nothing to their sockets.
    std::ostringstream unseen;
    unseen << "unsent_dead: " << Figure(campaign, "unsent_dead") << " and 0; ";
    EXPECT(Differences(campaign, monitor), ==, unseen.str());
    EXPECT(Figure(monitor, "half_dead_s"), >, Figure(monitor, "first_death_s"));
    EXPECT(Figure(monitor, "mac_retries"), >, 0);
}

// With ATR off and the flows inside one network, only AODV drops packets.
void
CountsTheDropsOfALocalProtocol(Case& t)
{
    const auto scenario = Scenario::FromText(R"(format = 1
network = { networks = 2, positions = [[0, 0], [400, 0], [200, 0], [600, 0]] }
time = { warm_up = 1, traffic = 5, drain = 40 }
traffic = { from = 0, to = 1 }
protocol = [{ name = "atr", local = "aodv", enabled = false }]
)");
    const auto results = scenario.Run(scenario.GetRouting("atr"));
    EXPECT(Figure(results, "lost"), >, 0);
    EXPECT(Figure(results, "lost_no_route"), ==, Figure(results, "lost"));
}

// FlowMonitor sees a packet once IP has it. AODV takes every one, and OLSR only those with a route.
void
AgreesWithFlowMonitor(Case& t)
{
    for (const std::string protocol : {"chra", "aodv", "olsr"})
    {
        FlowMonitor::FlowStats sum{};
        auto helper = std::make_shared<FlowMonitorHelper>();
        const auto add = [&sum, helper] {
            const auto classifier = DynamicCast<Ipv4FlowClassifier>(helper->GetClassifier());
            for (const auto& [id, flow] : helper->GetMonitor()->GetFlowStats())
            {
                if (classifier->FindFlow(id).destinationPort == DATA_PORT)
                {
                    sum.txPackets += flow.txPackets;
                    sum.rxPackets += flow.rxPackets;
                    sum.rxBytes += flow.rxBytes;
                    sum.delaySum += flow.delaySum;
                }
            }
        };
        const auto monitor = Monitored(MOVING, protocol, [&] {
                                 helper->InstallAll();
                                 Simulator::Schedule(Seconds(END), add);
                             }).monitor;
        constexpr uint32_t IP_AND_UDP = 28;
        const auto payload =
            static_cast<double>(sum.rxBytes - uint64_t{IP_AND_UDP} * sum.rxPackets);
        EXPECT(Figure(monitor, "received"), ==, sum.rxPackets);
        EXPECT(std::abs(Figure(monitor, "throughput_kbps") - 8e-3 * payload / (STOP - WARM_UP)),
               <,
               1e-6);
        EXPECT(Figure(monitor, "sent") == sum.txPackets, ==, protocol != "olsr");
        EXPECT(Figure(monitor, "sent"), >=, sum.txPackets);

        // The figures of delay leave out what was unreachable when it was sent, and the table does
        // not.
        std::istringstream rows(monitor.tables(true).back().text);
        double delays = 0;
        for (std::string row; std::getline(rows, row);)
        {
            if (const auto end = row.rfind(",arrived"); end != std::string::npos)
            {
                delays += std::stod(row.substr(row.rfind(',', end - 1) + 1));
            }
        }
        EXPECT(std::abs(delays - 1e3 * sum.delaySum.GetSeconds()), <, 1e-3);
    }
}

void
FindsItsOwnTrafficTime(Case& t)
{
    Network net({"chra"}, {Line(3)[0], Line(3)[1], Line(3)[2], FAR_AWAY});
    const auto monitor = HmanetMonitorHelper().InstallAll();
    Network::RunUntil(SETTLED);
    net.Stream(0, 2, 8, 0.5);
    EXPECT(Figure(monitor->GetResults(), "sent"), ==, 8);
    net.Stream(0, 3, 2, 0.5);
    const auto results = monitor->GetResults();
    EXPECT(Figure(results, "sent"), ==, 10);
    EXPECT(Figure(results, "reachable"), ==, 8);
    EXPECT(Figure(results, "hops"), ==, 2);
    EXPECT(std::abs(Figure(results, "throughput_kbps") - 8 * 512 * 8e-3 / 5), <, 1e-6);
    EXPECT(Figure(results, "fairness"), ==, 0.5);
    EXPECT(results.Get("energy_j").has_value(), ==, false);
}

void
CountsEachTcpByteOnce(Case& t)
{
    constexpr uint32_t BYTES = 100 * 536;
    Network net({"chra"}, Line(3));
    const auto monitor = HmanetMonitorHelper().InstallAll();
    Network::RunUntil(SETTLED);
    const auto listener = Socket::CreateSocket(net.nodes.Get(2), TcpSocketFactory::GetTypeId());
    listener->Bind(InetSocketAddress(Ipv4Address::GetAny(), DATA_PORT));
    listener->Listen();
    const auto sender = Socket::CreateSocket(net.nodes.Get(0), TcpSocketFactory::GetTypeId());
    net.On(0, [&] {
        sender->Connect(InetSocketAddress(net.Address(2), DATA_PORT));
        sender->Send(Create<Packet>(BYTES));
    });
    // The receiver is away for a while, so segments are sent again.
    Network::RunUntil(SETTLED + 0.1);
    net.Move(2, FAR_AWAY);
    Network::RunUntil(SETTLED + 1.5);
    EXPECT(Figure(monitor->GetResults(), "received"), <, 100);
    net.Move(2, Line(3)[2]);
    Network::RunUntil(SETTLED + 40);
    const auto results = monitor->GetResults();
    EXPECT(Figure(results, "sent"), ==, 100);
    EXPECT(Figure(results, "received"), ==, 100);
    EXPECT(Figure(results, "duplicates"), ==, 0);
}

/// A model of the user's own, which may be random for all that is known.
class OwnLoss : public PropagationLossModel
{
    double DoCalcRxPower(double power, Ptr<MobilityModel>, Ptr<MobilityModel>) const override
    {
        return power;
    }

    int64_t DoAssignStreams(int64_t) override
    {
        return 0;
    }
};

void
NeedsARangeUnderAnUnknownModel(Case& t)
{
    Network net({"chra"}, {Line(2)[0], Line(2)[1], FAR_AWAY});
    PointerValue first;
    const auto channel = DynamicCast<YansWifiChannel>(net.radios.Get(0)->GetChannel());
    channel->GetAttribute("PropagationLossModel", first);
    const auto own = CreateObject<OwnLoss>();
    own->SetNext(first.Get<PropagationLossModel>());
    channel->SetPropagationLossModel(own);
    HmanetMonitorHelper helper;
    const auto blind = helper.InstallAll();
    helper.SetMonitorAttribute("Range", DoubleValue(RANGE));
    const auto told = helper.InstallAll();
    Network::RunUntil(SETTLED);
    net.Stream(0, 1, 3);
    net.Stream(0, 2, 1);
    EXPECT(blind->GetResults().Get("delivered_pct").has_value(), ==, false);
    EXPECT(Figure(blind->GetResults(), "delivered_of_sent_pct"), ==, 75);
    EXPECT(Figure(told->GetResults(), "delivered_pct"), ==, 100);
}

void
RefusesWhatCannotWork(Case& t)
{
    const auto refusal = [](const std::function<void()>& action) {
        try
        {
            action();
        }
        catch (const Refusal& refused)
        {
            return std::string(refused.what());
        }
        return std::string();
    };
    Network net({"chra"}, Line(2));
    HmanetMonitorHelper helper;
    helper.SetMonitorAttribute("ControlPorts", StringValue("4000, 9000"));
    const auto monitor = helper.InstallAll();
    EXPECT_CONTAINS(refusal([&] { monitor->GetResults(); }), "between Simulator::Run and");
    Network::RunUntil(SETTLED);
    net.Stream(0, 1, 3);
    EXPECT(Figure(monitor->GetResults(), "sent"), ==, 0);
    EXPECT_CONTAINS(refusal([&] { monitor->GetResults().WriteTables("/dev/null/"); }),
                    "cannot write");
    helper.SetMonitorAttribute("ControlPorts", StringValue("70000"));
    EXPECT_CONTAINS(refusal([&] { helper.InstallAll(); }), "cannot have '70000'");
}

} // namespace

std::vector<SingleCase>
MonitorCases()
{
    return {
        {"monitor - finds the time of the traffic by itself", FindsItsOwnTrafficTime},
        {"monitor - counts each byte of TCP once", CountsEachTcpByteOnce},
        {"monitor - needs a range under an unknown loss model", NeedsARangeUnderAnUnknownModel},
        {"monitor - refuses what cannot work", RefusesWhatCannotWork},
        {"monitor - counts the drops of ATR's local protocol", CountsTheDropsOfALocalProtocol},
        {"monitor - agrees with FlowMonitor", AgreesWithFlowMonitor},
        {"monitor - agrees with a campaign", AgreesWithACampaign},
        {"monitor - agrees under fading and as batteries run out", AgreesUnderFadingAndDeaths},
    };
}

} // namespace ns3::hmanet::test
