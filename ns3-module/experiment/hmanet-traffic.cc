// SPDX-License-Identifier: MIT

#include "hmanet-traffic.h"

#include "hmanet-probes.h"

#include "ns3/inet-socket-address.h"
#include "ns3/simulator.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::hmanet
{

namespace
{

constexpr uint16_t UDP_PORT = 9000;

using SocketCallback = Callback<void, Ptr<Socket>>;

} // namespace

Traffic::Traffic(hmanet_ffi::Trial& trial, NodeContainer nodes, Ipv4InterfaceContainer addresses)
    : m_trial(trial),
      m_nodes(std::move(nodes)),
      m_addresses(std::move(addresses))
{
    for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
    {
        m_udp.push_back(Socket::CreateSocket(*node, UdpSocketFactory::GetTypeId()));
        m_udp.back()->Bind(InetSocketAddress(Ipv4Address::GetAny(), UDP_PORT));
        m_udp.back()->SetRecvCallback(SocketCallback([&trial](const Ptr<Socket>& socket) {
            while (const auto payload = socket->Recv())
            {
                trial.meter().on_arrival(Nanos(), MessageIn(payload).value_or(UINT32_MAX));
            }
        }));
    }
}

void
Traffic::SendDatagram(uint32_t flow, uint32_t message, Ipv4Address to)
{
    const auto ends = m_trial.flow(flow);
    const auto payload = NumberedPayload(message, ends.size);
    if (m_udp[ends.from]->SendTo(payload, 0, InetSocketAddress(to, UDP_PORT)) < 0)
    {
        m_trial.meter().on_drop(message, hmanet_ffi::Cause::NoRoute);
    }
}

void
Traffic::Send(uint32_t flow, uint32_t message, bool receiverIsUp)
{
    const auto ends = m_trial.flow(flow);
    if (!ends.tcp)
    {
        SendDatagram(flow, message, m_addresses.GetAddress(ends.to));
        return;
    }
    if (m_connections.count(flow) == 0 && receiverIsUp)
    {
        Open(flow);
    }
    if (m_connections.count(flow) == 0)
    {
        m_trial.meter().on_stream_reset(flow);
        return;
    }
    m_connections[flow].backlog += ends.size;
    Write(flow);
}

void
Traffic::Open(uint32_t flow)
{
    const auto ends = m_trial.flow(flow);
    const auto listener = Socket::CreateSocket(m_nodes.Get(ends.to), TcpSocketFactory::GetTypeId());
    const auto sender = Socket::CreateSocket(m_nodes.Get(ends.from), TcpSocketFactory::GetTypeId());
    m_connections[flow] = {sender, listener};
    // Sockets of a connection that has ended may still stir.
    const auto isCurrent = [this, flow, key = PeekPointer(sender)] {
        const auto found = m_connections.find(flow);
        return found != m_connections.end() && PeekPointer(found->second.sender) == key;
    };
    const SocketCallback onData([this, flow, isCurrent](const Ptr<Socket>& socket) {
        for (auto data = socket->Recv(); data && data->GetSize() > 0; data = socket->Recv())
        {
            m_trial.meter().on_stream(Nanos(), flow, isCurrent() ? data->GetSize() : 0);
        }
    });
    const SocketCallback onEnd([this, flow, isCurrent](const Ptr<Socket>&) {
        Simulator::ScheduleNow([this, flow, isCurrent] { isCurrent() ? End(flow) : void(); });
    });

    Address local;
    listener->Bind();
    listener->GetSockName(local);
    listener->Listen();
    listener->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
                                Callback<void, Ptr<Socket>, const Address&>(
                                    [onData](const Ptr<Socket>& accepted, const Address&) {
                                        accepted->SetRecvCallback(onData);
                                    }));
    sender->SetConnectCallback(MakeNullCallback<void, Ptr<Socket>>(), onEnd);
    sender->SetCloseCallbacks(onEnd, onEnd);
    sender->SetSendCallback(Callback<void, Ptr<Socket>, uint32_t>(
        [this, flow, isCurrent](const Ptr<Socket>&, uint32_t) {
            isCurrent() ? Write(flow) : void();
        }));
    const auto port = InetSocketAddress::ConvertFrom(local).GetPort();
    if (sender->Connect(InetSocketAddress(m_addresses.GetAddress(ends.to), port)) < 0)
    {
        End(flow);
    }
}

void
Traffic::Write(uint32_t flow)
{
    auto& connection = m_connections.at(flow);
    const auto size = std::min<uint64_t>(connection.backlog, connection.sender->GetTxAvailable());
    if (size > 0 && connection.sender->Send(Create<Packet>(size)) >= 0)
    {
        connection.backlog -= size;
    }
}

void
Traffic::End(uint32_t flow)
{
    const auto connection = m_connections.extract(flow).mapped();
    m_trial.meter().on_stream_reset(flow);
    connection.sender->Close();
    connection.listener->Close();
}

void
Traffic::EndConnectionsOf(uint32_t node)
{
    for (auto next = m_connections.begin(); next != m_connections.end();)
    {
        const auto flow = next++->first;
        if (const auto ends = m_trial.flow(flow); ends.from == node || ends.to == node)
        {
            End(flow);
        }
    }
}

} // namespace ns3::hmanet
