// SPDX-License-Identifier: MIT

#ifndef HMANET_CPP_HOST_H
#define HMANET_CPP_HOST_H

#include "hmanet-ffi/src/bridge.rs.h"
#include "hmanet-rule.h"
#include "hmanet.h"
#include "rust/cxx.h"

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// What both simulator modules share. Nothing in here knows a simulator.
namespace hmanet_host
{

using Nanoseconds = std::uint64_t;
/// An IPv4 address in host byte order.
using Address = std::uint32_t;
using Bytes = std::vector<std::uint8_t>;
using ByteView = rust::Slice<const std::uint8_t>;
using LocalRoutes = std::vector<hmanet_ffi::LocalRoute>;
using hmanet_ffi::Output;
using hmanet_ffi::Situation;

/// The UDP port of control messages.
constexpr std::uint16_t CONTROL_PORT = HMANET_CONTROL_PORT;

/// The bytes of `text`, which is how the bridge takes what users typed.
ByteView AsBytes(std::string_view text);

/// The registry's entry for the protocol called `name`, or null.
const hmanet_ffi::Protocol* FindProtocol(std::string_view name);

/// Every protocol in the registry.
const rust::Vec<hmanet_ffi::Protocol>& Protocols();

/// A data packet that a simulator keeps while the engine decides. At most one of these functions
/// is called, and none only when the host is destroyed first.
class HeldPacket
{
  public:
    virtual ~HeldPacket() = default;

    /// Sends it to `nextHop`, in a shim that carries `header` unless that is empty.
    virtual void Forward(Address nextHop, ByteView header) = 0;
    virtual void Deliver() = 0;
    virtual void Drop(hmanet_ffi::DropReason reason) = 0;
};

/// Where a data packet comes from.
enum class Origin : std::uint8_t
{
    IP,
    /// The engine has forwarded it before, and the MAC has given up on it.
    MAC
};

/// A message that ATR has made in the format of the simulator's own protocol.
struct LocalMessage
{
    /// A neighbour, or 255.255.255.255.
    Address to;
    std::uint8_t ttl;
    std::string kind;
    ByteView bytes;
};

/// What the host needs from the node that it runs on.
class Platform
{
  public:
    virtual ~Platform() = default;

    virtual Nanoseconds Now() const = 0;
    /// Replaces the one timer, which calls Host::OnTimer, or cancels it.
    virtual void SetTimer(std::optional<Nanoseconds> at) = 0;
    virtual hmanet_ffi::Readings Read() = 0;
    /// Sends a control message to a neighbour, or to all of them.
    virtual void Send(std::optional<Address> to, ByteView message, const std::string& kind) = 0;
    /// Sends a message as the simulator's own protocol would, where one runs beside ATR.
    virtual void SendLocal(const LocalMessage& message) = 0;
    /// That protocol's table, if it is proactive.
    virtual std::optional<LocalRoutes> ReadLocalRoutes() = 0;
    /// Traces a role, a discovery, a repair or a malformed message.
    virtual void Report(const Output& report) = 0;
    /// The least that a log record must matter to be wanted now.
    virtual HmanetLog LogLevel() const = 0;
    /// Ends the simulation with the simulator's own fatal error, naming the node and the time.
    virtual void Fail(const std::string& why) = 0;
};

/// Owns one node's engine and held packets, and carries out what the engine decides.
/// A platform may call it from inside one of its own callbacks.
class Host
{
  public:
    explicit Host(Platform& platform);

    /// Has each engine that starts from now on recorded in `file`, which other hosts may share.
    void Record(std::string_view file, std::string_view nodeName);
    bool IsRecording() const;

    /// Says whether the engine is ATR, and whether that runs beside the simulator's own protocol.
    void SetProtocol(bool joinsNetworks, bool isBeside);
    /// Replaces the node's addresses. A running engine learns of them by Announce.
    void SetInterfaces(const std::vector<hmanet_ffi::Interface>& interfaces);
    /// The same for the prefixes to which it is a gateway. Returns the refusal, or nothing.
    std::string SetGateway(std::string_view prefixes);
    void Announce();

    /// Has each engine that starts from now on elect heads by `rule`, unless that is empty.
    void SetRule(ElectionRule rule);
    /// The same for one that Rust has registered or that is served. Returns the refusal, or
    /// nothing.
    std::string SetRuleByName(std::string_view name);

    /// Starts a new engine, after stopping the one that runs.
    void Start(const hmanet_ffi::Settings& settings,
               std::uint64_t seed,
               Address address,
               std::uint8_t prefixLength);
    /// Drops every held packet and cancels the timer.
    void Stop();

    /// Gives a running engine new settings. It restarts, unless only live parameters have changed.
    void Configure(const hmanet_ffi::Settings& settings);

    void OnControl(Address from, ByteView message);
    /// Whether a packet begins with a shim.
    bool HasShim(const hmanet_ffi::Packet& packet, const Situation& situation) const;
    /// Whose a packet is. If it has a shim, `front` is the start of that. This has no output.
    hmanet_ffi::Verdict Sort(const hmanet_ffi::Packet& packet,
                             const Situation& situation,
                             ByteView front);
    /// Whether one that was left to the simulator's own protocol is the engine's after all, given
    /// its `fate` there. This has no output.
    bool TakesOver(const hmanet_ffi::Packet& packet, hmanet_ffi::LocalFate fate);
    /// Has the engine decide on a packet that is its own, and whose shim held `header`.
    void OnData(std::unique_ptr<HeldPacket> held,
                const hmanet_ffi::Packet& packet,
                ByteView header,
                const Situation& situation);
    /// The same for a node that has neither wires nor routes.
    void OnData(std::unique_ptr<HeldPacket> held,
                const hmanet_ffi::Packet& packet,
                ByteView header,
                Origin origin = Origin::IP);
    /// Whether the engine wants back the packets on which the MAC gives up.
    bool Resends();
    /// The engine's own part in sorting a packet that has no shim. This has no output.
    hmanet_ffi::Custody Sort(Address source, Address destination);
    /// A message for the simulator's own protocol has come. Returns whether that may have it.
    bool OnLocalControl(Address from, ByteView message);
    void OnLinkFailure(Address neighbour);
    /// This has no output, so it may be called in the middle of the MAC's work.
    void OnLinkRate(Address neighbour, double bitsPerSecond);
    /// Whether the engine has any use for the next three. They too have no output.
    bool Observes() const;
    /// A frame has come, before the input that it leads to. `signal` is in dBm and `snr` in dB,
    /// and either may be NaN.
    void OnFrame(Address from, double signal, double snr, bool isUnicast);
    /// The MAC is done with a unicast.
    void OnUnicast(Address to, bool acked, std::uint32_t retries);
    void OnQueue(std::uint32_t frames);
    /// Whether Admits ever refuses.
    bool DropsCopies() const;
    /// Whether a unicast packet for this node may be delivered, which a copy may not.
    bool Admits(const hmanet_ffi::Packet& packet);
    void OnTimer();
    /// A packet has reached the node's IP layer. Only a recording takes note, so that it can follow
    /// packets to their ends.
    void OnSighting(const hmanet_ffi::Packet& packet);

    /// The neighbour to which packets for `destination` have lately gone.
    std::optional<Address> NextHop(Address destination) const;
    /// All such destinations, if they or their neighbours have changed since the last call.
    std::optional<LocalRoutes> ChangedHops();

    /// The node's tables, as lines of text.
    std::string Describe();

  private:
    struct Held
    {
        std::unique_ptr<HeldPacket> packet;
        hmanet_ffi::Packet fields;
    };

    /// Gives the engine one input, and carries out what follows from it.
    template <typename Input>
    void Give(Input input);
    static double AskRule(const HmanetNodeView* node, void* host) noexcept;
    /// Fails if `settings` do not go with the rule.
    void CheckRule(const hmanet_ffi::Settings& settings);
    void Drain();
    void Observe(const hmanet_ffi::Observation& observation);
    /// Asks the engine what it wants, which only a start, a stop or new settings can change.
    void AskWishes();
    void CarryOut(const Output& output);
    Held Release(std::uint64_t handle);
    void TakeReadings(Nanoseconds now);
    void TakeLocalRoutes(Nanoseconds now);

    Platform& m_platform;
    rust::Box<hmanet_ffi::Recording> m_recording;
    bool m_isRecording{false};
    rust::Box<hmanet_ffi::Node> m_node;
    bool m_isBeside{false};
    rust::Box<hmanet_ffi::Rule> m_rule{hmanet_ffi::new_rule()};
    ElectionRule m_function;
    /// What that has thrown.
    std::string m_thrown;
    std::optional<rust::Box<hmanet_ffi::Engine>> m_engine;
    std::map<std::uint64_t, Held> m_held;
    std::uint64_t m_lastHandle{0};
    std::optional<Nanoseconds> m_timer;
    Nanoseconds m_nextReading{0};
    /// Empty once it is known that there is no table to read.
    std::optional<Nanoseconds> m_nextRoutes;
    bool m_draining{false};
    bool m_observes{false};
    bool m_dropsCopies{false};
    std::uint32_t m_queue{0};
};

} // namespace hmanet_host

#endif
