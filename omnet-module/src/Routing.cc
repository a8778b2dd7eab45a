// SPDX-License-Identifier: MIT

// The module's life, and the engine's platform. RoutingHooks.cc has the path of data packets,
// and RoutingBeside.cc what only ATR needs.

#include "Routing.h"

#include "Parameters.h"
#include "Sensors.h"
#include "Signals.h"

#include "inet/common/ModuleAccess.h"
#include "inet/common/packet/chunk/BytesChunk.h"
#include "inet/linklayer/common/InterfaceTag_m.h"
#include "inet/networklayer/common/L3AddressTag_m.h"

#include <climits>

using namespace inet;

namespace hmanet
{

Define_Module(Routing);

Routing::~Routing()
{
    cancelAndDelete(m_timer);
    cancelAndDelete(m_catchUp);
    cancelAndDelete(m_warmUpEnd);
}

int
Routing::numInitStages() const
{
    return NUM_INIT_STAGES;
}

void
Routing::initialize(int stage)
{
    auto* node = getContainingNode(this);
    if (stage == INITSTAGE_LOCAL)
    {
        configure();
        m_netfilter.reference(this, "networkProtocolModule", true);
        m_icmp.reference(this, "icmpModule", true);
        m_storage = findModuleFromPar<cModule>(par("energySourceModule"), this);
        m_mobility = findModuleFromPar<cModule>(par("mobilityModule"), this);
        m_timer = new cMessage("engine timer");
        m_catchUp = new cMessage("catch up");
        m_catchUp->setSchedulingPriority(1);
        m_tables = std::make_unique<TableWatch>(m_host);
        if (hasGUI() && !findAtr() && par("displayClusters").boolValue())
        {
            m_mark.emplace(*node);
        }
        connectLog();
        datagram::registerShim();
    }
    else if (stage == INITSTAGE_ROUTING_PROTOCOLS && !findAtr())
    {
        m_links.emplace(*this,
                        *getModuleFromPar<IInterfaceTable>(par("interfaceTableModule"), this),
                        *getModuleFromPar<IIpv4RoutingTable>(par("routingTableModule"), this),
                        par("interfaces").stringValue());
        m_quality.emplace(*node, m_host);
        chooseRule();
        if (const auto file = par("recording").stdstringValue(); !file.empty())
        {
            m_host.Record(file, node->getFullName());
        }
        // UDP and TCP compute their checksums in hooks, which must come first.
        m_netfilter->registerHook(INT_MAX, this);
        if (joinsNetworks())
        {
            installGate();
        }
        for (const auto signal : {linkBrokenSignal,
                                  registerSignal("datarateSelected"),
                                  interfaceStateChangedSignal,
                                  interfaceIpv4ConfigChangedSignal,
                                  interfaceDeletedSignal})
        {
            node->subscribe(signal, this);
        }
        hmanet_host::Output undecided{};
        undecided.action = hmanet_ffi::Action::Role;
        Report(undecided);
        if (const auto end = getSimulation()->getWarmupPeriod(); end > simTime())
        {
            m_warmUpEnd = new cMessage("end of warm-up");
            scheduleAt(end, m_warmUpEnd);
        }
    }
    RoutingProtocolBase::initialize(stage);
}

void
Routing::handleParameterChange(const char* name)
{
    if (auto* atr = findAtr())
    {
        const cContextSwitcher context(atr);
        atr->handleParameterChange(name);
    }
    configure();
    m_host.Configure(**m_settings);
    m_host.Announce();
}

void
Routing::refreshDisplay() const
{
    RoutingProtocolBase::refreshDisplay();
    if (m_mark)
    {
        m_mark->refresh();
    }
}

void
Routing::handleStartOperation(LifecycleOperation*)
{
    if (findAtr())
    {
        return;
    }
    auto& socket = m_socket.emplace();
    socket.setOutputGate(gate("socketOut"));
    socket.bind(hmanet_host::CONTROL_PORT);
    socket.setBroadcast(true);
    socket.setTimeToLive(1);
    // Batteries and mobility may not be ready before the first event.
    m_interfacesChanged = true;
    scheduleCatchUp();
}

void
Routing::handleStopOperation(LifecycleOperation*)
{
    if (m_socket)
    {
        m_socket->close();
    }
    fallSilent();
}

void
Routing::handleCrashOperation(LifecycleOperation* operation)
{
    // When the whole node crashes, UDP forgets its sockets by itself.
    if (m_socket && operation->getRootModule() != getContainingNode(this))
    {
        m_socket->destroy();
    }
    fallSilent();
}

void
Routing::fallSilent()
{
    m_socket.reset();
    m_runningAs.reset();
    m_host.Stop();
    for (const auto& unsent : std::exchange(m_outbox, {}))
    {
        emitDrop(*this, *unsent, hmanet_ffi::DropReason::Stopped);
    }
    m_failedLinks.clear();
    m_returned.clear();
    for (const auto* datagram : std::exchange(m_bypassing, {}))
    {
        m_netfilter->dropQueuedDatagram(datagram);
    }
    cancelEvent(m_catchUp);
    showRoutes();
}

void
Routing::showRoutes()
{
    // The simulator's own protocol would take them for its own.
    if (const auto hops = m_links && !m_local ? m_host.ChangedHops() : std::nullopt)
    {
        m_links->showRoutes(*hops);
    }
}

void
Routing::followInterfaces()
{
    for (const auto& neighbour : m_links->dropUnusable())
    {
        m_host.OnLinkFailure(neighbour.getInt());
    }
    m_host.SetInterfaces(m_links->addresses());
    const auto address = m_links->address();
    if (address == m_runningAs)
    {
        m_host.Announce();
        return;
    }
    m_host.Stop();
    m_runningAs = address;
    if (address)
    {
        const std::uint64_t high = getRNG(0)->intRand();
        const auto prefix = m_links->usable().front()->getIpv4Netmask().getNetmaskLength();
        m_host.Start(**m_settings, high << 32U | getRNG(0)->intRand(), address->getInt(), prefix);
    }
}

void
Routing::handleMessage(cMessage* message)
{
    if (message == m_warmUpEnd)
    {
        emit(leadingSignal, m_runningAs == m_head);
        return;
    }
    RoutingProtocolBase::handleMessage(message);
    showRoutes();
}

void
Routing::handleMessageWhenUp(cMessage* message)
{
    if (message == m_timer)
    {
        m_host.OnTimer();
    }
    else if (message == m_catchUp)
    {
        catchUp();
    }
    else if (message->isSelfMessage() && m_socket)
    {
        m_socket->sendTo(check_and_cast<Packet*>(message),
                         Ipv4Address::ALLONES_ADDRESS,
                         hmanet_host::CONTROL_PORT);
    }
    else if (const std::unique_ptr<cMessage> owned(message); message->getKind() == UDP_I_DATA)
    {
        onControl(*check_and_cast<Packet*>(message));
    }
}

void
Routing::handleMessageWhenDown(cMessage* message)
{
    if (message->isPacket() || !message->isSelfMessage())
    {
        delete message;
    }
}

void
Routing::onControl(const Packet& message)
{
    const auto ends = message.getTag<L3AddressInd>();
    const auto from = ends->getSrcAddress();
    if (from.getType() != L3Address::IPv4 || !m_links->hear(message, from.toIpv4()))
    {
        return;
    }
    m_quality->onControl(message, from.toIpv4(), !ends->getDestAddress().isBroadcast());
    emit(controlReceivedSignal, &message);
    // What is not plain bytes is not ours, and counts as malformed.
    const auto chunk = message.peekData(Chunk::PF_ALLOW_EMPTY);
    const auto plain = dynamicPtrCast<const BytesChunk>(chunk);
    const auto bytes = plain ? plain->getBytes() : hmanet_host::Bytes();
    m_host.OnControl(from.toIpv4().getInt(), {bytes.data(), bytes.size()});
}

void
Routing::receiveSignal(cComponent*, simsignal_t signal, cObject* object, cObject*)
{
    Enter_Method_Silent();
    if (!m_socket)
    {
        return;
    }
    if (signal != linkBrokenSignal)
    {
        m_interfacesChanged = true;
    }
    else if (const auto* frame = dynamic_cast<Packet*>(object))
    {
        const auto lost = m_links->receiversOf(*frame);
        m_failedLinks.insert(m_failedLinks.end(), lost.begin(), lost.end());
        if (!lost.empty())
        {
            takeBack(*frame, lost.front());
        }
    }
    scheduleCatchUp();
}

void
Routing::receiveSignal(cComponent*, simsignal_t, double rate, cObject* frame)
{
    if (const auto* packet = dynamic_cast<Packet*>(frame); packet && Links::isWifiData(*packet))
    {
        for (const auto& neighbour : m_links->receiversOf(*packet))
        {
            m_host.OnLinkRate(neighbour.getInt(), rate);
        }
    }
}

void
Routing::scheduleCatchUp()
{
    if (!m_catchUp->isScheduled())
    {
        scheduleAt(simTime(), m_catchUp);
    }
}

void
Routing::catchUp()
{
    for (auto& datagram : std::exchange(m_outbox, {}))
    {
        send(datagram.release(), "socketOut");
    }
    for (const auto* datagram : std::exchange(m_bypassing, {}))
    {
        m_netfilter->reinjectQueuedDatagram(datagram);
    }
    for (const auto& neighbour : std::exchange(m_failedLinks, {}))
    {
        m_host.OnLinkFailure(neighbour.getInt());
    }
    for (auto& datagram : std::exchange(m_returned, {}))
    {
        route(std::move(datagram), hmanet_host::Origin::MAC);
    }
    if (std::exchange(m_interfacesChanged, false))
    {
        followInterfaces();
    }
}

hmanet_host::Nanoseconds
Routing::Now() const
{
    return simTime().inUnit(SIMTIME_NS);
}

void
Routing::SetTimer(std::optional<hmanet_host::Nanoseconds> at)
{
    cancelEvent(m_timer);
    if (at)
    {
        // The simulation's clock may be finer or coarser than the engine's.
        const int finer = SIMTIME_NS - SimTime::getScaleExp();
        const auto factor = static_cast<std::uint64_t>(std::llround(std::pow(10, std::abs(finer))));
        const auto ticks = finer >= 0 ? *at * factor : (*at + factor - 1) / factor;
        scheduleAt(std::max(SimTime::fromRaw(static_cast<int64_t>(ticks)), simTime()), m_timer);
    }
}

hmanet_ffi::Readings
Routing::Read()
{
    return readSensors(m_storage, m_mobility);
}

void
Routing::Send(std::optional<hmanet_host::Address> to,
              hmanet_host::ByteView message,
              const std::string& kind)
{
    const auto destination = to ? Ipv4Address(*to) : Ipv4Address::ALLONES_ADDRESS;
    const auto bytes = makeShared<BytesChunk>(message.data(), message.size());
    const SimTime stagger(HMANET_STAGGER_MICROS, SIMTIME_US);
    SimTime delay;
    for (const auto* interface : m_links->usable())
    {
        if (m_socket && m_runningAs && (!to || interface == m_links->interfaceTo(destination)))
        {
            auto* packet = new Packet(kind.c_str(), bytes);
            packet->addTag<InterfaceReq>()->setInterfaceId(interface->getInterfaceId());
            packet->addTag<L3AddressReq>()->setSrcAddress(*m_runningAs);
            packet->getTagForUpdate<L3AddressReq>()->setNonLocalSrcAddress(true);
            emit(controlSentSignal, packet);
            if (delay.isZero())
            {
                m_socket->sendTo(packet, destination, hmanet_host::CONTROL_PORT);
            }
            else
            {
                scheduleAfter(delay, packet);
            }
            delay += stagger;
        }
    }
}

void
Routing::Report(const hmanet_host::Output& report)
{
    emitReport(*this, report, m_runningAs.value_or(Ipv4Address()).getInt());
    if (report.action != hmanet_ffi::Action::Role)
    {
        return;
    }
    m_head = Ipv4Address(report.address);
    if (m_mark)
    {
        m_mark->setRole(report.role, m_head);
    }
}

HmanetLog
Routing::LogLevel() const
{
    return wantedLogLevel(*this);
}

void
Routing::Fail(const std::string& why)
{
    throw cRuntimeError("%s", why.c_str());
}

} // namespace hmanet
