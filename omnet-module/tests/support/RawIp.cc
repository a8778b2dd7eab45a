// SPDX-License-Identifier: MIT

#include "inet/common/ProtocolGroup.h"
#include "inet/common/ProtocolTag_m.h"
#include "inet/common/packet/chunk/BytesChunk.h"
#include "inet/networklayer/common/L3AddressResolver.h"
#include "inet/networklayer/contract/ipv4/Ipv4Socket.h"

using namespace inet;

/// Sends a packet of IP protocol 253 each second, and counts those that it gets intact.
class RawIp : public cSimpleModule
{
    int numInitStages() const override
    {
        return NUM_INIT_STAGES;
    }

    void initialize(int stage) override
    {
        if (stage == INITSTAGE_APPLICATION_LAYER)
        {
            m_socket.setOutputGate(gate("socketOut"));
            m_protocol = ProtocolGroup::getIpProtocolGroup()->getProtocol(253);
            m_socket.bind(m_protocol, Ipv4Address());
            for (int i = 0; i < par("count").intValue(); ++i)
            {
                scheduleAt(par("start").doubleValue() + i, new cMessage("send"));
            }
        }
    }

    void handleMessage(cMessage* message) override
    {
        if (const auto* packet = dynamic_cast<Packet*>(message))
        {
            m_intact += packet->peekDataAsBytes()->getBytes() == m_payload ? 1 : 0;
        }
        else
        {
            auto* raw = new Packet("raw", makeShared<BytesChunk>(m_payload));
            raw->addTag<PacketProtocolTag>()->setProtocol(m_protocol);
            m_socket.sendTo(raw, L3AddressResolver().resolve(par("destination")).toIpv4());
        }
        delete message;
    }

    void finish() override
    {
        recordScalar("intact", m_intact);
    }

    /// These bytes could be a shim.
    const std::vector<uint8_t> m_payload{17, 3, 1, 2, 3, 4, 5, 6, 7, 8};
    const Protocol* m_protocol{nullptr};
    Ipv4Socket m_socket;
    int m_intact{0};
};

Define_Module(RawIp);
