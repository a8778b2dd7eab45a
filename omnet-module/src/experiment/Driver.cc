// SPDX-License-Identifier: MIT

#include "Driver.h"

#include "FlowApp.h"
#include "host.h"
#include "results.h"

#include "inet/common/lifecycle/ModuleOperations.h"
#include "inet/networklayer/common/L3AddressResolver.h"

#include <fstream>

using namespace inet;

namespace hmanet
{

Define_Module(Driver);

Driver::~Driver()
{
    cancelAndDelete(m_timer);
}

Driver&
Driver::of(const cModule& module)
{
    return *check_and_cast<Driver*>(module.getSystemModule()->getSubmodule("driver"));
}

hmanet_ffi::Trial&
Driver::trial()
{
    if (!m_trial)
    {
        const auto file = par("scenarioFile").stdstringValue();
        const auto draft = hmanet_ffi::open_draft(hmanet_host::AsBytes(file));
        m_trial =
            hmanet_ffi::new_trial(*draft, par("seed").intValue(), hmanet_ffi::Simulator::Omnet);
        m_antennaHeight = (*m_trial)->setup().antenna_height;
    }
    return **m_trial;
}

double
Driver::antennaHeight()
{
    trial();
    return m_antennaHeight;
}

std::optional<L3Address>
Driver::idealNextHop(std::uint32_t index, const L3Address& to)
{
    const auto known = m_indices.find(to);
    const auto next =
        known == m_indices.end() ? -1 : trial().ideal_next_hop(nanos(), index, known->second);
    return next < 0 ? std::nullopt : std::optional(m_nodes.at(next).address);
}

int
Driver::numInitStages() const
{
    return NUM_INIT_STAGES;
}

void
Driver::initialize(int stage)
{
    if (stage != INITSTAGE_LAST)
    {
        return;
    }
    checkParameters();
    for (std::uint32_t i = 0, count = trial().setup().nodes; i < count; ++i)
    {
        auto* host = getSystemModule()->getSubmodule("host", static_cast<int>(i));
        m_nodes.push_back(
            {host,
             check_and_cast<FlowApp*>(host->getSubmodule("app", 0)),
             check_and_cast<IMobility*>(host->getSubmodule("mobility")),
             check_and_cast<power::IEpEnergyStorage*>(host->getSubmodule("energyStorage")),
             radioAddressOf(*host)});
        m_indices[m_nodes.back().address] = i;
        if (trial().misbehaves(i))
        {
            m_droppers.emplace_back(trial(), *host);
        }
    }
    if (auto* server = getSystemModule()->getSubmodule("server"))
    {
        m_server = L3AddressResolver().addressOf(server);
    }
    m_probes.emplace(trial().meter(), *getSystemModule());
    m_timer = new cMessage("cue");
    scheduleAt(simTime(), m_timer);
}

void
Driver::checkParameters() const
{
    for (const auto& path : cStringTokenizer(par("expectedParameters").stringValue()).asVector())
    {
        const auto name = opp_substringafterlast(path, ".");
        const auto* owner =
            findModuleByPath(("^.host[0]." + opp_substringbeforelast(path, ".")).c_str());
        if (!owner || !owner->hasPar(name.c_str()))
        {
            std::string known;
            for (int i = 0; owner && i < owner->getNumParams(); ++i)
            {
                known += (i == 0 ? "; there are " : ", ") + std::string(owner->par(i).getName());
            }
            throw cRuntimeError("a host has no parameter %s%s", path.c_str(), known.c_str());
        }
    }
}

void
Driver::handleMessage(cMessage* timer)
{
    for (auto cue = trial().poll(nanos()); cue.kind != hmanet_ffi::CueKind::None;
         cue = trial().poll(nanos()))
    {
        act(cue);
    }
    if (std::uint64_t at = 0; trial().deadline(at))
    {
        scheduleAt(SimTime(static_cast<int64_t>(at), SIMTIME_NS), timer);
    }
}

void
Driver::act(const hmanet_ffi::Cue& cue)
{
    using hmanet_ffi::CueKind;
    if (cue.kind == CueKind::Send)
    {
        sendMessage(cue.index);
    }
    else if (cue.kind == CueKind::ReadBatteries)
    {
        std::vector<double> left;
        left.reserve(m_nodes.size());
        for (const auto& node : m_nodes)
        {
            left.push_back(node.battery->getResidualEnergyCapacity().get());
        }
        trial().meter().on_batteries({left.data(), left.size()});
    }
    else
    {
        followState(cue);
    }
}

void
Driver::followState(const hmanet_ffi::Cue& cue)
{
    using hmanet_ffi::CueKind;
    auto& node = m_nodes.at(cue.index);
    const bool wasDown = node.failed || node.absent;
    const bool isFailure = cue.kind == CueKind::Fail || cue.kind == CueKind::Recover;
    (isFailure ? node.failed : node.absent) =
        cue.kind == CueKind::Fail || cue.kind == CueKind::Leave;
    const bool isDown = node.failed || node.absent;
    if (isDown == wasDown || node.battery->getResidualEnergyCapacity() <= J(0))
    {
        return;
    }
    if (isDown)
    {
        operate(new ModuleCrashOperation(), node);
    }
    else
    {
        operate(new ModuleStartOperation(), node);
    }
}

void
Driver::operate(LifecycleOperation* operation, const Node& node)
{
    LifecycleOperation::StringMap none;
    operation->initialize(node.module, none);
    initiateOperation(operation);
}

void
Driver::sendMessage(std::uint32_t flow)
{
    std::vector<hmanet_ffi::Place> places;
    for (const auto& node : m_nodes)
    {
        const auto place = node.mobility->getCurrentPosition();
        places.push_back({place.x, place.y, place.z - m_antennaHeight, node.app->isRunning()});
    }
    const auto ends = trial().flow(flow);
    if (!places[ends.from].up)
    {
        trial().meter().on_unsent(flow);
        return;
    }
    const auto message = trial().on_send(nanos(), flow, {places.data(), places.size()});
    auto& sender = *m_nodes[ends.from].app;
    const auto& receiver =
        m_nodes[ends.to_server && !m_server
                    ? trial().nearest_gateway(flow, {places.data(), places.size()})
                    : ends.to];
    if (!ends.tcp)
    {
        sender.sendDatagram(ends.to_server ? m_server.value_or(receiver.address) : receiver.address,
                            message,
                            ends.size);
        return;
    }
    if (!sender.hasConnection(flow) && places[ends.to].up)
    {
        sender.connect(flow, receiver.address, receiver.app->listen(flow));
    }
    if (sender.hasConnection(flow))
    {
        sender.write(flow, ends.size);
    }
    else
    {
        trial().meter().on_stream_reset(flow);
    }
}

void
Driver::endConnection(std::uint32_t flow)
{
    const auto ends = trial().flow(flow);
    m_nodes[ends.from].app->forget(flow);
    m_nodes[ends.to].app->forget(flow);
    trial().meter().on_stream_reset(flow);
}

void
Driver::onDown(std::uint32_t index)
{
    if (index < m_nodes.size() && m_nodes[index].battery->getResidualEnergyCapacity() <= J(0))
    {
        trial().meter().on_death(nanos(),
                                 index,
                                 m_nodes[index].battery->getResidualEnergyCapacity().get());
    }
    trial().meter().on_liveness(nanos(), index, false);
}

void
Driver::finish()
{
    // A rehearsal only checks the parameters, and ends after a nanosecond.
    if (nanos() <= 1)
    {
        return;
    }
    const auto figures = trial().results();
    const auto tables = trial().meter().tables(par("withPackets"));
    if (const auto unwritten = hmanet_host::WriteTables(par("tablesPrefix"), tables);
        !unwritten.empty())
    {
        throw cRuntimeError("cannot write %s", unwritten.c_str());
    }
    std::ofstream file(par("figuresFile").stringValue());
    hmanet_host::WriteFigures(file, figures);
    if (!file)
    {
        throw cRuntimeError("cannot write %s", par("figuresFile").stringValue());
    }
}

} // namespace hmanet
