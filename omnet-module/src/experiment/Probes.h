// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_PROBES_H
#define HMANET_OMNET_PROBES_H

#include "hmanet-ffi/src/bridge.rs.h"
#include "hmanet-ffi/src/experiment.rs.h"

#include "inet/common/packet/Packet.h"
#include "inet/networklayer/common/L3Address.h"

#include <map>
#include <optional>
#include <vector>

namespace hmanet
{

/// The time, as a trial takes it.
std::uint64_t nanos();

/// The index of the host that `part` is in.
std::uint32_t hostIndexOf(const omnetpp::cComponent& part);
inet::L3Address radioAddressOf(omnetpp::cModule& host);

/// A payload of `size` bytes that can be told as that of `message` in any packet or frame.
inet::Ptr<inet::Chunk> numberedPayload(std::uint32_t message, std::uint32_t size);
/// The message whose payload, or a part of it, is in `packet`.
std::optional<std::uint32_t> messageIn(const inet::Packet& packet);

/// Feeds a trial's meter from the signals of a whole network.
class Probes : private omnetpp::cListener
{
  public:
    Probes(hmanet_ffi::Meter& meter, omnetpp::cModule& network);

  private:
    using cListener::receiveSignal;
    void receiveSignal(omnetpp::cComponent* source,
                       omnetpp::simsignal_t signal,
                       omnetpp::cObject* object,
                       omnetpp::cObject* details) override;
    void receiveSignal(omnetpp::cComponent* source,
                       omnetpp::simsignal_t signal,
                       omnetpp::uintval_t head,
                       omnetpp::cObject* details) override;
    void receiveSignal(omnetpp::cComponent* source,
                       omnetpp::simsignal_t signal,
                       omnetpp::intval_t value,
                       omnetpp::cObject* details) override;
    void receiveSignal(omnetpp::cComponent* source,
                       omnetpp::simsignal_t signal,
                       const omnetpp::SimTime& elapsed,
                       omnetpp::cObject* details) override;
    void onFrame(std::uint32_t host, const inet::Packet& frame);
    /// Tells the meter if `frame` is the host's own route request, or a reply that is for it.
    void onSearch(std::uint32_t host, const inet::Packet& frame, bool isSent);
    void onReceptionState(std::uint32_t host, bool isBusy);
    void onAir(std::uint32_t host, const inet::Chunk& frame);
    void onDrop(const inet::Packet& packet, const omnetpp::cObject* details);

    hmanet_ffi::Meter& m_meter;
    /// The hosts' indices, by address.
    std::map<omnetpp::uintval_t, int> m_hosts;
    /// The names of the stages of a discovery, by their signals.
    std::map<omnetpp::simsignal_t, std::string> m_stages;
    /// The role that has just been reported. Its head follows.
    hmanet_ffi::Role m_role{};
    /// Since when each host's radio has sensed a signal, if it does.
    std::vector<std::optional<std::uint64_t>> m_busySince;
};

} // namespace hmanet

#endif
