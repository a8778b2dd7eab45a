// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_SIGNALS_H
#define HMANET_OMNET_SIGNALS_H

#include "host.h"

#include "inet/common/Simsignals.h"
#include "inet/common/packet/Packet.h"

/// What the module tells INET's signals and OMNeT++'s log. Routing.ned declares the signals.
namespace hmanet
{

extern const omnetpp::simsignal_t controlSentSignal;
extern const omnetpp::simsignal_t controlReceivedSignal;
extern const omnetpp::simsignal_t routingHeaderSentSignal;
extern const omnetpp::simsignal_t roleChangedSignal;
extern const omnetpp::simsignal_t headChangedSignal;
extern const omnetpp::simsignal_t leadingSignal;

/// INET's reason for a drop, and hmanet's finer one.
struct DropDetails : inet::PacketDropDetails
{
    std::string name;
};

/// The signal for a stage: "repair" and "two-hop" give repairTwoHop.
omnetpp::simsignal_t stageSignal(std::string name, const rust::String& stage);

void emitReport(omnetpp::cComponent& source,
                const hmanet_host::Output& report,
                hmanet_host::Address self);
void emitDrop(omnetpp::cComponent& source, inet::Packet& datagram, hmanet_ffi::DropReason reason);

/// Sends the engines' log records to EV.
void connectLog();
/// The least that a record must matter for EV to show it now.
HmanetLog wantedLogLevel(const omnetpp::cComponent& source);

} // namespace hmanet

#endif
