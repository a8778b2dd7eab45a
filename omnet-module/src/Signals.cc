// SPDX-License-Identifier: MIT

#include "Signals.h"

#include <cctype>

using namespace inet;

namespace hmanet
{

const simsignal_t controlSentSignal = cComponent::registerSignal("controlSent");
const simsignal_t controlReceivedSignal = cComponent::registerSignal("controlReceived");
const simsignal_t routingHeaderSentSignal = cComponent::registerSignal("routingHeaderSent");
const simsignal_t roleChangedSignal = cComponent::registerSignal("roleChanged");
const simsignal_t headChangedSignal = cComponent::registerSignal("headChanged");
const simsignal_t leadingSignal = cComponent::registerSignal("leading");

namespace
{

const simsignal_t controlMalformedSignal = cComponent::registerSignal("controlMalformed");

/// The levels of both logs, the most talkative first.
constexpr std::pair<HmanetLog, LogLevel> LEVELS[] = {{HMANET_LOG_TRACE, LOGLEVEL_DEBUG},
                                                     {HMANET_LOG_DEBUG, LOGLEVEL_DETAIL},
                                                     {HMANET_LOG_INFO, LOGLEVEL_INFO},
                                                     {HMANET_LOG_WARN, LOGLEVEL_WARN}};

PacketDropReason
inetReason(hmanet_ffi::DropReason reason)
{
    using hmanet_ffi::DropReason;
    switch (reason)
    {
    case DropReason::NoRoute:
    case DropReason::RouteBroken:
        return NO_ROUTE_FOUND;
    case DropReason::QueueFull:
        return QUEUE_OVERFLOW;
    case DropReason::TtlExpired:
        return HOP_LIMIT_REACHED;
    case DropReason::Loop:
        return DUPLICATE_DETECTED;
    case DropReason::Malformed:
        return INCORRECTLY_RECEIVED;
    case DropReason::Stopped:
        return INTERFACE_DOWN;
    }
    return OTHER_PACKET_DROP;
}

void
writeLog(HmanetLog level, const char* text, size_t length)
{
    for (const auto& [theirs, ours] : LEVELS)
    {
        if (theirs == level)
        {
            EV_LOG(ours, nullptr) << std::string(text, length) << '\n';
        }
    }
}

} // namespace

simsignal_t
stageSignal(std::string name, const rust::String& stage)
{
    bool capital = true;
    for (const unsigned char letter : stage)
    {
        if (letter != '-')
        {
            name += static_cast<char>(capital ? std::toupper(letter) : letter);
        }
        capital = letter == '-';
    }
    return cComponent::registerSignal(name.c_str());
}

void
emitReport(cComponent& source, const hmanet_host::Output& report, hmanet_host::Address self)
{
    const SimTime elapsed(static_cast<double>(report.elapsed) / 1e9);
    switch (report.action)
    {
    case hmanet_ffi::Action::Role:
        source.emit(roleChangedSignal, static_cast<intval_t>(report.role));
        source.emit(headChangedSignal, static_cast<uintval_t>(report.address));
        source.emit(leadingSignal, self != 0 && report.address == self);
        break;
    case hmanet_ffi::Action::Discovery:
        source.emit(stageSignal("discovery", report.name), elapsed);
        break;
    case hmanet_ffi::Action::Repair:
        source.emit(stageSignal("repair", report.name), elapsed);
        break;
    default:
        source.emit(controlMalformedSignal, static_cast<uintval_t>(report.address));
        break;
    }
}

void
emitDrop(cComponent& source, Packet& datagram, hmanet_ffi::DropReason reason)
{
    DropDetails details;
    details.setReason(inetReason(reason));
    details.name = std::string(hmanet_ffi::name_of(reason));
    source.emit(packetDroppedSignal, &datagram, &details);
}

void
connectLog()
{
    hmanet_set_log_sink(writeLog);
}

HmanetLog
wantedLogLevel(const cComponent& source)
{
    for (const auto& [theirs, ours] : LEVELS)
    {
        if (cLog::runtimeLogPredicate(&source, ours, nullptr))
        {
            return theirs;
        }
    }
    return HMANET_LOG_OFF;
}

} // namespace hmanet
