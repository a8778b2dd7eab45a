// SPDX-License-Identifier: MIT

/*
 * The analysis of the HTVR paper, measured: on n x n clusters with a forwarder between neighbours,
 * how long a path takes to mend after a handover, how much routing information is sent, and how
 * long AODV takes to find a route.
 *
 *   ./ns3 run "htvr-grid --largest=4"
 *   ./ns3 run "htvr-grid --side=10 --terminals=10 --update=2"
 */

#include "ns3/aodv-helper.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/core-module.h"
#include "ns3/hmanet-module.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/udp-header.h"
#include "ns3/udp-socket-factory.h"

#include <array>
#include <iomanip>
#include <numeric>

using namespace ns3;

namespace
{

constexpr double RANGE = 250;
/// Between a controller and its forwarders. Two forwarders do not hear each other.
constexpr double STEP = 200;
constexpr double WARM_UP = 30;
/// Seconds between the handovers of one terminal, and between discoveries.
constexpr double EVERY = 10;
constexpr int TIMES = 20;
constexpr uint16_t PORT = 9000;
/// A path across the largest grid must fit into IP's TTL.
constexpr int LARGEST = 16;

struct Setup
{
    int n{0};
    int terminals{1};
    /// Seconds between updates, the paper's t_up.
    double update{1};

    /// Seconds between handovers in the whole network, the paper's t_r.
    double Handover() const
    {
        return EVERY / terminals;
    }
};

/// The controllers come first, so that theirs are the lowest addresses. The terminals come last.
struct Grid
{
    Grid(int side, int terminals, const hmanet::Routing& routing)
        : n(side),
          random(CreateObject<UniformRandomVariable>())
    {
        for (const int oddCoordinates : {0, 1})
        {
            for (int cell = 0; cell < (2 * n - 1) * (2 * n - 1); ++cell)
            {
                const auto [y, x] = std::div(cell, 2 * n - 1);
                if (x % 2 + y % 2 == oddCoordinates)
                {
                    Add({x * STEP, y * STEP, 0});
                }
            }
        }
        for (int i = 0; i < terminals; ++i)
        {
            Add({10, 10, 0});
        }
        random->SetStream(0);
        int64_t stream = 1;
        const auto radios = hmanet::InstallRadios(nodes, RANGE, stream);
        routing.Install(nodes, stream);
        Ipv4AddressHelper subnet("10.0.0.0", "255.255.0.0");
        addresses = hmanet::PermanentArp().Assign(subnet, radios);
    }

    Grid(const Grid&) = delete;
    Grid& operator=(const Grid&) = delete;

    ~Grid()
    {
        Simulator::Destroy();
    }

    void Add(const Vector& place)
    {
        nodes.Create(1);
        const auto mobility = CreateObject<ConstantPositionMobilityModel>();
        mobility->SetPosition(place);
        nodes.Get(nodes.GetN() - 1)->AggregateObject(mobility);
    }

    /// The links between two controllers.
    int Hops(int a, int b) const
    {
        return 2 * (std::abs(a % n - b % n) + std::abs(a / n - b / n));
    }

    /// A random controller other than `from`, and at most `hops` from it.
    int Near(int from, int hops) const
    {
        int to = from;
        while (to == from || Hops(from, to) > hops)
        {
            to = static_cast<int>(random->GetInteger(0, n * n - 1));
        }
        return to;
    }

    int n;
    Ptr<UniformRandomVariable> random;
    NodeContainer nodes;
    Ipv4InterfaceContainer addresses;
};

double
Mean(const std::vector<double>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// Prints the mean of `times` in milliseconds, and half its 95% interval.
void
PrintMean(const std::vector<double>& times)
{
    constexpr double STUDENT_T = 2.09;
    const auto count = static_cast<double>(times.size());
    const double mean = Mean(times);
    const double squares = std::inner_product(times.begin(), times.end(), times.begin(), 0.0);
    const double variance = std::max(0.0, squares - count * mean * mean) / (count - 1);
    std::cout << std::setw(9) << 1e3 * mean << " +-" << std::setw(6)
              << 1e3 * STUDENT_T * std::sqrt(variance / count);
}

struct Handovers
{
    /// From the terminal's joining its new controller until the old one has the way there.
    std::vector<double> repairs;
    /// In a second: each request and each field of a response, at each hop.
    double units{0};
};

struct Terminal
{
    int controller{0};
    /// When it joined that.
    std::optional<Time> joined;
};

Handovers
MeasureHtvr(const Setup& setup)
{
    HtvrHelper htvr;
    for (const auto* weight : {"DegreeWeight", "EnergyWeight", "ConnectivityWeight"})
    {
        htvr.Set(weight, DoubleValue(0));
    }
    htvr.Set("UpdatePeriod", DoubleValue(setup.update));
    const Grid grid(setup.n, setup.terminals, hmanet::Routing(htvr));
    // Handovers that overlap are counted once the news of the first has crossed the grid.
    const double start = WARM_UP + (setup.terminals > 1 ? 2 * EVERY : 0);
    const double duration = TIMES * setup.Handover();
    Handovers measured;
    std::map<Ipv4Address, Terminal> terminals;
    for (int i = 0; i < setup.terminals; ++i)
    {
        const auto node = grid.nodes.Get(grid.nodes.GetN() - 1 - i);
        auto* own = &terminals[grid.addresses.GetAddress(node->GetId())];
        const double first = WARM_UP + i * setup.Handover();
        for (int turn = 0; first + turn * EVERY < start + duration; ++turn)
        {
            Simulator::Schedule(Seconds(first + turn * EVERY), [&grid, node, own] {
                *own = {grid.Near(own->controller, 2), std::nullopt};
                const auto there =
                    grid.nodes.Get(own->controller)->GetObject<MobilityModel>()->GetPosition();
                node->GetObject<MobilityModel>()->SetPosition(there + Vector(10, 10, 0));
            });
        }
        node->GetObject<hmanet::RoutingProtocol>()->TraceConnectWithoutContext(
            "RoleChanged",
            Callback<void, const std::string&, Ipv4Address>(
                [&grid, own](const std::string&, Ipv4Address head) {
                    if (!own->joined && head == grid.addresses.GetAddress(own->controller))
                    {
                        own->joined = Simulator::Now();
                    }
                }));
    }
    const std::string all = "/NodeList/*/$ns3::hmanet::RoutingProtocol/";
    Simulator::Schedule(Seconds(start), [&] {
        Config::ConnectWithoutContext(
            all + "Repair",
            Callback<void, Ipv4Address, const std::string&, Time>(
                [&](Ipv4Address whose, const std::string& stage, const Time&) {
                    const auto found = terminals.find(whose);
                    const auto joined =
                        found == terminals.end() ? std::nullopt : found->second.joined;
                    if (stage == "full" && joined)
                    {
                        measured.repairs.push_back((Simulator::Now() - *joined).GetSeconds());
                    }
                }));
        Config::ConnectWithoutContext(
            all + "ControlTx",
            Callback<void, Ptr<const Packet>, const std::string&, Ipv4Address>(
                [&](const Ptr<const Packet>& message, const std::string& name, Ipv4Address) {
                    // The second byte of a response is its number of fields.
                    std::array<uint8_t, 2> front{};
                    message->CopyData(front.data(), front.size());
                    measured.units += name == "UPDATE-REQUEST"    ? 1
                                      : name == "UPDATE-RESPONSE" ? front[1]
                                                                  : 0;
                }));
    });
    Simulator::Stop(Seconds(start + duration));
    Simulator::Run();
    measured.units /= duration;
    return measured;
}

struct Discoveries
{
    /// How much longer a flow's first packet takes than a later one.
    std::vector<double> times;
    /// The later one's time for each hop.
    std::vector<double> hopTimes;
    /// The requests and replies that all nodes send for it.
    std::vector<double> units;
};

Discoveries
MeasureAodv(int n)
{
    // The paper's on-demand protocol floods the whole network at once.
    AodvHelper aodv;
    const UintegerValue diameter(std::max(35, 4 * n - 1));
    aodv.Set("TtlStart", diameter);
    aodv.Set("NetDiameter", diameter);
    // What is left of an old route would limit the next request's TTL.
    aodv.Set("DeletePeriod", TimeValue(Seconds(1)));
    aodv.Set("EnableHello", BooleanValue(false));
    const Grid grid(n, 1, hmanet::Routing(aodv));
    Discoveries measured;
    std::vector<Ptr<Socket>> sockets;
    std::vector<double> arrivals;
    for (int i = 0; i < n * n; ++i)
    {
        sockets.push_back(Socket::CreateSocket(grid.nodes.Get(i), UdpSocketFactory::GetTypeId()));
        sockets.back()->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
        sockets.back()->SetRecvCallback(Callback<void, Ptr<Socket>>([&](const Ptr<Socket>& socket) {
            socket->Recv();
            arrivals.push_back(Simulator::Now().GetSeconds());
        }));
    }
    double units = 0;
    Config::ConnectWithoutContext(
        "/NodeList/*/$ns3::Ipv4L3Protocol/Tx",
        Callback<void, Ptr<const Packet>, Ptr<Ipv4>, uint32_t>(
            [&](const Ptr<const Packet>& sent, const Ptr<Ipv4>&, uint32_t) {
                const auto packet = sent->Copy();
                Ipv4Header ip;
                UdpHeader udp;
                packet->RemoveHeader(ip);
                packet->PeekHeader(udp);
                units += udp.GetDestinationPort() == PORT ? 0 : 1;
            }));
    for (int i = 0; i < TIMES; ++i)
    {
        const int from = grid.Near(0, 4 * n);
        const int to = grid.Near(from, 4 * n);
        const double start = WARM_UP + i * EVERY;
        Simulator::Schedule(Seconds(start), [&] {
            units = 0;
            arrivals.clear();
        });
        for (const double at : {start, start + 1})
        {
            Simulator::Schedule(Seconds(at), [&, from, to] {
                sockets[from]->SendTo(Create<Packet>(24),
                                      0,
                                      InetSocketAddress(grid.addresses.GetAddress(to), PORT));
            });
        }
        Simulator::Schedule(Seconds(start + 2), [&, start, hops = grid.Hops(from, to)] {
            // A request that is lost is repeated only after seconds, and is left out.
            if (arrivals.size() == 2 && arrivals[0] < start + 1)
            {
                measured.times.push_back(arrivals[0] - (arrivals[1] - 1));
                measured.hopTimes.push_back((arrivals[1] - 1 - start) / hops);
                measured.units.push_back(units);
            }
        });
    }
    Simulator::Stop(Seconds(WARM_UP + TIMES * EVERY));
    Simulator::Run();
    return measured;
}

/// What the paper's equations give, with the measured time for a hop. Times are in seconds.
struct Equations
{
    Equations(const Setup& setup, double hop)
    {
        const double n = setup.n;
        repair = setup.update / 2 + 4 * hop;
        units = 8 * n * n * ((n * n - n) / setup.Handover() + (1 - 1 / n) / setup.update);
        discovery = 8 * n * hop / 3;
        discoveryUnits = 4 * n * n - 8 * n / 3;
    }

    double repair;
    double units;
    double discovery;
    double discoveryUnits;
};

void
PrintTable(Setup setup, int largest)
{
    std::cout << " n   HTVR repair, ms    eq. 1    units/s    eq. 4    AODV discovery, ms    eq. 8 "
                 " (of 20)\n"
              << std::fixed << std::setprecision(1);
    for (setup.n = 2; setup.n <= largest; ++setup.n)
    {
        const auto htvr = MeasureHtvr(setup);
        const auto aodv = MeasureAodv(setup.n);
        const Equations paper(setup, Mean(aodv.hopTimes));
        std::cout << std::setw(2) << setup.n;
        PrintMean(htvr.repairs);
        std::cout << std::setw(9) << 1e3 * paper.repair << std::setw(11) << htvr.units
                  << std::setw(9) << paper.units << "    ";
        PrintMean(aodv.times);
        std::cout << std::setw(9) << 1e3 * paper.discovery << "  " << htvr.repairs.size() << ", "
                  << aodv.times.size() << std::endl;
    }
}

void
PrintCsv(const Setup& setup)
{
    const auto htvr = MeasureHtvr(setup);
    const auto aodv = MeasureAodv(setup.n);
    const Equations paper(setup, Mean(aodv.hopTimes));
    // The ratios are for f_con = f_up: each pair of clusters asks for a route once an update.
    const double discoveries = setup.n * setup.n * (setup.n * setup.n - 1) / setup.update;
    hmanet::Results results;
    results.figures = {{"repair_ms", 1e3 * Mean(htvr.repairs)},
                       {"equation1_ms", 1e3 * paper.repair},
                       {"units_per_s", htvr.units},
                       {"equation4", paper.units},
                       {"discovery_ms", 1e3 * Mean(aodv.times)},
                       {"equation8_ms", 1e3 * paper.discovery},
                       {"discovery_units", Mean(aodv.units)},
                       {"equation10", paper.discoveryUnits},
                       {"ratio", discoveries * Mean(aodv.units) / htvr.units},
                       {"equation_ratio", discoveries * paper.discoveryUnits / paper.units}};
    results.WriteCsv(std::cout);
}

/// Says so if `value` is not from `least` to `most`.
bool
IsWithin(const char* flag, double value, double least, double most)
{
    const bool isWithin = least <= value && value <= most;
    if (!isWithin)
    {
        std::cerr << "--" << flag << " cannot be " << value << "; it must be from " << least
                  << " to " << most << '\n';
    }
    return isWithin;
}

} // namespace

int
main(int argc, char* argv[])
{
    int largest = 6;
    Setup setup;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("largest", "The largest n of the table", largest);
    commandLine.AddValue("side", "If not 0, measure only this n, and print it as CSV", setup.n);
    commandLine.AddValue("terminals", "Each changes cluster every 10 s", setup.terminals);
    commandLine.AddValue("update", "Seconds between updates, the paper's t_up", setup.update);
    commandLine.Parse(argc, argv);
    if (!IsWithin("largest", largest, 2, LARGEST) ||
        (setup.n != 0 && !IsWithin("side", setup.n, 2, LARGEST)) ||
        !IsWithin("terminals", setup.terminals, 1, 20) || !IsWithin("update", setup.update, 0.1, 3))
    {
        return 1;
    }
    setup.n == 0 ? PrintTable(setup, largest) : PrintCsv(setup);
    return 0;
}
