// SPDX-License-Identifier: MIT

/*
 * The analysis of the HTVR paper, measured: on n x n clusters with a forwarder between neighbours,
 * how long a path takes to mend after a handover, how much routing information is sent, and how
 * long AODV takes to find a route.
 *
 *   ./ns3 run "htvr-grid --largest=4"
 */

#include "ns3/aodv-helper.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/core-module.h"
#include "ns3/hmanet-module.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-address-helper.h"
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
/// Seconds between handovers, the paper's t_r, and between discoveries.
constexpr double EVERY = 10;
constexpr int TIMES = 20;
/// Seconds between updates, by HTVR's defaults.
constexpr double T_UP = 1;
constexpr uint16_t PORT = 9000;

/// The controllers come first, so that theirs are the lowest addresses. The terminal comes last.
struct Grid
{
    Grid(int side, const hmanet::Routing& routing)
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
        Add({10, 10, 0});
        random->SetStream(0);
        int64_t stream = 1;
        const auto radios = hmanet::InstallRadios(nodes, RANGE, stream);
        routing.Install(nodes, stream);
        Ipv4AddressHelper subnet("10.0.0.0", "255.255.0.0");
        addresses = hmanet::PermanentArp().Assign(subnet, radios);
        Simulator::Stop(Seconds(WARM_UP + TIMES * EVERY));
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

/// Prints the mean of `times` in milliseconds, and half its 95% interval.
void
PrintMean(const std::vector<double>& times)
{
    constexpr double STUDENT_T = 2.09;
    const auto count = static_cast<double>(times.size());
    const double mean = std::accumulate(times.begin(), times.end(), 0.0) / count;
    const double squares = std::inner_product(times.begin(), times.end(), times.begin(), 0.0);
    const double variance = std::max(0.0, squares - count * mean * mean) / (count - 1);
    std::cout << std::setw(9) << 1e3 * mean << " +-" << std::setw(6)
              << 1e3 * STUDENT_T * std::sqrt(variance / count);
}

struct Handovers
{
    /// From the terminal's joining its new controller until the old one has the way there.
    std::vector<double> repairs;
    /// Each request and each field of a response, at each hop.
    double units{0};
};

Handovers
MeasureHtvr(int n)
{
    HtvrHelper htvr;
    for (const auto* weight : {"DegreeWeight", "EnergyWeight", "ConnectivityWeight"})
    {
        htvr.Set(weight, DoubleValue(0));
    }
    const Grid grid(n, hmanet::Routing(htvr));
    const auto terminal = grid.nodes.Get(grid.nodes.GetN() - 1);
    Handovers measured;
    int controller = 0;
    std::optional<Time> joined;
    for (int i = 0; i < TIMES; ++i)
    {
        Simulator::Schedule(Seconds(WARM_UP + i * EVERY), [&] {
            controller = grid.Near(controller, 2);
            const auto there =
                grid.nodes.Get(controller)->GetObject<MobilityModel>()->GetPosition();
            terminal->GetObject<MobilityModel>()->SetPosition(there + Vector(10, 10, 0));
            joined.reset();
        });
    }
    terminal->GetObject<hmanet::RoutingProtocol>()->TraceConnectWithoutContext(
        "RoleChanged",
        Callback<void, const std::string&, Ipv4Address>([&](const std::string&, Ipv4Address head) {
            joined = !joined && head == grid.addresses.GetAddress(controller) ? Simulator::Now()
                                                                              : joined;
        }));
    const std::string all = "/NodeList/*/$ns3::hmanet::RoutingProtocol/";
    Simulator::Schedule(Seconds(WARM_UP), [&] {
        Config::ConnectWithoutContext(
            all + "Repair",
            Callback<void, Ipv4Address, const std::string&, Time>(
                [&](Ipv4Address whose, const std::string& stage, const Time&) {
                    if (stage == "full" && joined &&
                        whose == grid.addresses.GetAddress(terminal->GetId()))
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
    Simulator::Run();
    return measured;
}

struct Discoveries
{
    /// How much longer a flow's first packet takes than a later one.
    std::vector<double> times;
    /// The later one's time for each hop.
    std::vector<double> hopTimes;
};

Discoveries
MeasureAodv(int n)
{
    // The paper's on-demand protocol floods the whole network at once.
    AodvHelper aodv;
    aodv.Set("TtlStart", UintegerValue(35));
    aodv.Set("EnableHello", BooleanValue(false));
    const Grid grid(n, hmanet::Routing(aodv));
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
    for (int i = 0; i < TIMES; ++i)
    {
        const int from = grid.Near(0, 4 * n);
        const int to = grid.Near(from, 4 * n);
        const double start = WARM_UP + i * EVERY;
        for (const double at : {start, start + 1})
        {
            Simulator::Schedule(Seconds(at), [&, from, to] {
                sockets[from]->SendTo(Create<Packet>(24),
                                      0,
                                      InetSocketAddress(grid.addresses.GetAddress(to), PORT));
            });
        }
        Simulator::Schedule(Seconds(start + EVERY - 1), [&, start, hops = grid.Hops(from, to)] {
            // A request that is lost is repeated only after seconds, and is left out.
            if (arrivals.size() == 2 && arrivals[0] < start + 1)
            {
                measured.times.push_back(arrivals[0] - (arrivals[1] - 1));
                measured.hopTimes.push_back((arrivals[1] - 1 - start) / hops);
            }
            arrivals.clear();
        });
    }
    Simulator::Run();
    return measured;
}

} // namespace

int
main(int argc, char* argv[])
{
    int largest = 6;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("largest", "The largest n, from 2 to 9", largest);
    commandLine.Parse(argc, argv);
    if (largest < 2 || largest > 9)
    {
        std::cerr << "--largest cannot be " << largest << "; it must be from 2 to 9\n";
        return 1;
    }

    std::cout << " n   HTVR repair, ms    eq. 1    units/s    eq. 4    AODV discovery, ms    eq. 8 "
                 " (of 20)\n"
              << std::fixed << std::setprecision(1);
    for (int n = 2; n <= largest; ++n)
    {
        const auto htvr = MeasureHtvr(n);
        const auto aodv = MeasureAodv(n);
        const double hop = std::accumulate(aodv.hopTimes.begin(), aodv.hopTimes.end(), 0.0) /
                           static_cast<double>(aodv.hopTimes.size());
        std::cout << std::setw(2) << n;
        PrintMean(htvr.repairs);
        std::cout << std::setw(9) << 1e3 * (T_UP / 2 + 4 * hop) << std::setw(11)
                  << htvr.units / (TIMES * EVERY) << std::setw(9)
                  << 8.0 * n * n / T_UP * ((n * n - n) * T_UP / EVERY + 1 - 1.0 / n) << "    ";
        PrintMean(aodv.times);
        std::cout << std::setw(9) << 1e3 * 8 * n * hop / 3 << "  " << htvr.repairs.size() << ", "
                  << aodv.times.size() << std::endl;
    }
    return 0;
}
