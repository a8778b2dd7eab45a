// SPDX-License-Identifier: MIT

#include "FlowApp.h"

#include "Driver.h"

#include "inet/common/packet/chunk/ByteCountChunk.h"

using namespace inet;

namespace hmanet
{

Define_Module(FlowApp);

namespace
{

constexpr int UDP_PORT = 9000;
constexpr int FIRST_TCP_PORT = 10000;
constexpr int TCP_PORTS = 50000;

} // namespace

bool
FlowApp::isRunning() const
{
    return m_udp.has_value();
}

void
FlowApp::sendDatagram(const L3Address& to, std::uint32_t message, std::uint32_t size)
{
    Enter_Method_Silent();
    if (m_udp)
    {
        m_udp->sendTo(new Packet("data", numberedPayload(message, size)), to, UDP_PORT);
    }
}

bool
FlowApp::hasConnection(std::uint32_t flow) const
{
    return m_tcp.count(flow) > 0;
}

TcpSocket&
FlowApp::open(std::uint32_t flow)
{
    auto& socket = m_tcp[flow];
    socket.setOutputGate(gate("socketOut"));
    return socket;
}

int
FlowApp::listen(std::uint32_t flow)
{
    Enter_Method_Silent();
    const int port = FIRST_TCP_PORT + m_listeners++ % TCP_PORTS;
    auto& socket = open(flow);
    socket.bind(port);
    socket.listenOnce();
    return port;
}

void
FlowApp::connect(std::uint32_t flow, const L3Address& to, int port)
{
    Enter_Method_Silent();
    open(flow).connect(to, port);
}

void
FlowApp::write(std::uint32_t flow, std::uint32_t size)
{
    Enter_Method_Silent();
    m_tcp.at(flow).send(new Packet("data", makeShared<ByteCountChunk>(B(size))));
}

void
FlowApp::forget(std::uint32_t flow)
{
    Enter_Method_Silent();
    if (const auto found = m_tcp.find(flow); found != m_tcp.end())
    {
        if (isRunning() && found->second.isOpen() &&
            found->second.getState() != TcpSocket::SOCKERROR)
        {
            found->second.abort();
        }
        m_tcp.erase(found);
    }
}

void
FlowApp::handleMessageWhenUp(cMessage* message)
{
    auto& driver = Driver::of(*this);
    const auto* packet = dynamic_cast<Packet*>(message);
    for (auto& [number, socket] : m_tcp)
    {
        if (socket.belongsToSocket(message))
        {
            const auto flow = number;
            driver.trial().meter().on_stream(nanos(), flow, packet ? packet->getByteLength() : 0);
            socket.processMessage(message);
            // A connection that has timed out still counts as open.
            if (!socket.isOpen() || socket.getState() == TcpSocket::SOCKERROR)
            {
                driver.endConnection(flow);
            }
            return;
        }
    }
    if (const auto number = packet ? messageIn(*packet) : std::nullopt)
    {
        driver.trial().meter().on_arrival(nanos(), *number);
    }
    delete message;
}

void
FlowApp::handleMessageWhenDown(cMessage* message)
{
    delete message;
}

void
FlowApp::handleStartOperation(LifecycleOperation*)
{
    auto& socket = m_udp.emplace();
    socket.setOutputGate(gate("socketOut"));
    socket.bind(UDP_PORT);
    // The server is no node of the trial.
    if (getParentModule()->isVector())
    {
        Driver::of(*this).trial().meter().on_liveness(nanos(), hostIndexOf(*this), true);
    }
}

void
FlowApp::handleStopOperation(LifecycleOperation* operation)
{
    handleCrashOperation(operation);
}

void
FlowApp::handleCrashOperation(LifecycleOperation*)
{
    m_udp.reset();
    Driver::of(*this).onDown(hostIndexOf(*this));
    while (!m_tcp.empty())
    {
        Driver::of(*this).endConnection(m_tcp.begin()->first);
    }
}

} // namespace hmanet
