// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_FLOW_APP_H
#define HMANET_OMNET_FLOW_APP_H

#include "inet/applications/base/ApplicationBase.h"
#include "inet/transportlayer/contract/tcp/TcpSocket.h"
#include "inet/transportlayer/contract/udp/UdpSocket.h"

#include <map>
#include <optional>

namespace hmanet
{

/// One node's ends of a trial's flows. The driver says what to send.
class FlowApp : public inet::ApplicationBase
{
  public:
    bool isRunning() const;
    void sendDatagram(const inet::L3Address& to, std::uint32_t message, std::uint32_t size);

    bool hasConnection(std::uint32_t flow) const;
    /// Waits for the connection of `flow`. Returns the port.
    int listen(std::uint32_t flow);
    void connect(std::uint32_t flow, const inet::L3Address& to, int port);
    void write(std::uint32_t flow, std::uint32_t size);
    void forget(std::uint32_t flow);

  protected:
    void handleMessageWhenUp(omnetpp::cMessage* message) override;
    void handleMessageWhenDown(omnetpp::cMessage* message) override;
    void handleStartOperation(inet::LifecycleOperation* operation) override;
    void handleStopOperation(inet::LifecycleOperation* operation) override;
    void handleCrashOperation(inet::LifecycleOperation* operation) override;

  private:
    inet::TcpSocket& open(std::uint32_t flow);

    std::optional<inet::UdpSocket> m_udp;
    std::map<std::uint32_t, inet::TcpSocket> m_tcp;
    int m_listeners{0};
};

} // namespace hmanet

#endif
