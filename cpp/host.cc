// SPDX-License-Identifier: MIT

#include "host.h"

#include "shim.h"

#include <algorithm>
#include <utility>

namespace hmanet_host
{

ByteView
AsBytes(std::string_view text)
{
    return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

const rust::Vec<hmanet_ffi::Protocol>&
Protocols()
{
    static const auto protocols = hmanet_ffi::protocols();
    return protocols;
}

const hmanet_ffi::Protocol*
FindProtocol(std::string_view name)
{
    const auto place = hmanet_ffi::find_protocol(AsBytes(name));
    return place < 0 ? nullptr : &Protocols()[place];
}

Host::Host(Platform& platform)
    : m_platform(platform),
      m_recording(hmanet_ffi::new_recording()),
      m_node(hmanet_ffi::new_node())
{
}

void
Host::Record(std::string_view file, std::string_view nodeName)
{
    const auto refusal = m_recording->open(AsBytes(file), AsBytes(nodeName), m_platform.Now());
    m_isRecording = refusal.empty();
    if (!m_isRecording)
    {
        m_platform.Fail(std::string(refusal));
    }
}

bool
Host::IsRecording() const
{
    return m_isRecording;
}

template <typename Input>
void
Host::Give(Input input)
{
    if (!m_engine)
    {
        return;
    }
    hmanet_set_log_level(m_platform.LogLevel());
    if (m_nextRoutes && *m_nextRoutes <= m_platform.Now())
    {
        TakeLocalRoutes(m_platform.Now());
    }
    input(**m_engine, m_platform.Now());
    // An input from inside a callback adds to the outputs, and so keeps their order.
    if (!std::exchange(m_draining, true))
    {
        Drain();
        m_draining = false;
    }
}

void
Host::SetProtocol(bool joinsNetworks, bool isBeside)
{
    m_isBeside = isBeside;
    m_node->set_protocol(joinsNetworks, isBeside);
}

void
Host::SetInterfaces(const std::vector<hmanet_ffi::Interface>& interfaces)
{
    m_node->set_interfaces({interfaces.data(), interfaces.size()});
}

std::string
Host::SetGateway(std::string_view prefixes)
{
    return std::string(m_node->set_gateway(AsBytes(prefixes)));
}

void
Host::Announce()
{
    // Beside another protocol nothing is announced, and an input would only read its table early.
    if (!m_isBeside)
    {
        Give([this](auto& engine, Nanoseconds now) { m_node->announce(engine, now); });
    }
}

void
Host::Start(const hmanet_ffi::Settings& settings,
            std::uint64_t seed,
            Address address,
            std::uint8_t prefixLength)
{
    if (m_engine)
    {
        Stop();
        Drain();
    }
    CheckRule(settings);
    m_engine = hmanet_ffi::new_engine(settings, seed, m_platform.Now(), *m_recording, *m_rule);
    Give([&](auto& engine, Nanoseconds now) {
        TakeReadings(now);
        engine.start(now, address, prefixLength);
        m_node->on_start(address);
        m_node->announce(engine, now);
        m_nextRoutes = now;
        AskWishes();
    });
}

void
Host::Stop()
{
    Give([this](auto& engine, Nanoseconds now) {
        engine.stop(now);
        m_node->on_stop();
        AskWishes();
    });
}

void
Host::Configure(const hmanet_ffi::Settings& settings)
{
    Give([&](auto& engine, Nanoseconds now) {
        CheckRule(settings);
        engine.configure(now, settings);
        AskWishes();
    });
}

void
Host::AskWishes()
{
    m_observes = (*m_engine)->observes();
    m_dropsCopies = (*m_engine)->drops_copies();
}

void
Host::OnControl(Address from, ByteView message)
{
    Give([&](auto& engine, Nanoseconds now) { engine.control(now, from, message); });
}

bool
Host::HasShim(const hmanet_ffi::Packet& packet, const Situation& situation) const
{
    return m_node->has_shim(packet, situation);
}

hmanet_ffi::Verdict
Host::Sort(const hmanet_ffi::Packet& packet, const Situation& situation, ByteView front)
{
    return m_engine ? m_node->sort(**m_engine, m_platform.Now(), packet, situation, front)
                    : m_node->sort_without_engine(packet, situation);
}

bool
Host::TakesOver(const hmanet_ffi::Packet& packet, hmanet_ffi::LocalFate fate)
{
    return m_engine && m_node->takes_over(**m_engine, m_platform.Now(), packet, fate);
}

void
Host::OnData(std::unique_ptr<HeldPacket> held,
             const hmanet_ffi::Packet& packet,
             ByteView header,
             Origin origin)
{
    using hmanet_ffi::Arrival;
    Situation situation{};
    const auto fromIp = packet.local ? Arrival::Here : Arrival::Radio;
    situation.arrival = origin == Origin::MAC ? Arrival::Mac : fromIp;
    OnData(std::move(held), packet, header, situation);
}

void
Host::OnData(std::unique_ptr<HeldPacket> held,
             const hmanet_ffi::Packet& packet,
             ByteView header,
             const Situation& situation)
{
    if (!m_engine)
    {
        held->Drop(hmanet_ffi::DropReason::Stopped);
        return;
    }
    const auto handle = ++m_lastHandle;
    m_held.emplace(handle, Held{std::move(held), packet});
    Give([&](auto& engine, Nanoseconds now) {
        m_node->give(engine, now, handle, packet, situation, header);
    });
}

bool
Host::Resends()
{
    return m_engine && (*m_engine)->resends();
}

hmanet_ffi::Custody
Host::Sort(Address source, Address destination)
{
    return m_engine ? (*m_engine)->custody(m_platform.Now(), source, destination)
                    : hmanet_ffi::Custody::Local;
}

bool
Host::OnLocalControl(Address from, ByteView message)
{
    bool admitted = false;
    Give([&](auto& engine, Nanoseconds now) { admitted = engine.overhear(now, from, message); });
    return admitted;
}

void
Host::OnLinkFailure(Address neighbour)
{
    Give([&](auto& engine, Nanoseconds now) { engine.link_failure(now, neighbour); });
}

void
Host::OnLinkRate(Address neighbour, double bitsPerSecond)
{
    if (m_engine)
    {
        (*m_engine)->link_rate(m_platform.Now(), neighbour, bitsPerSecond);
    }
}

bool
Host::Observes() const
{
    return m_observes;
}

void
Host::OnFrame(Address from, double signal, double snr, bool isUnicast)
{
    Observe({hmanet_ffi::Observed::Frame, from, isUnicast, 0, signal, snr});
}

void
Host::OnUnicast(Address to, bool acked, std::uint32_t retries)
{
    Observe({hmanet_ffi::Observed::Unicast, to, acked, retries, 0, 0});
}

void
Host::OnQueue(std::uint32_t frames)
{
    if (std::exchange(m_queue, frames) != frames)
    {
        Observe({hmanet_ffi::Observed::Queue, 0, false, frames, 0, 0});
    }
}

void
Host::Observe(const hmanet_ffi::Observation& observation)
{
    if (m_observes && m_engine)
    {
        (*m_engine)->observe(m_platform.Now(), observation);
    }
}

bool
Host::DropsCopies() const
{
    return m_dropsCopies;
}

bool
Host::Admits(const hmanet_ffi::Packet& packet)
{
    return !m_dropsCopies || !m_engine || (*m_engine)->admits(m_platform.Now(), packet);
}

void
Host::OnTimer()
{
    const auto due = std::exchange(m_timer, std::nullopt).value_or(0);
    Give([&](auto& engine, Nanoseconds now) {
        // A simulator whose clock is coarser than a nanosecond may wake a little early.
        now = std::max(now, due);
        if (now >= m_nextReading)
        {
            TakeReadings(now);
        }
        engine.timer(now);
    });
}

void
Host::OnSighting(const hmanet_ffi::Packet& packet)
{
    // A packet in a shim goes to the engine anyway.
    if (m_engine && packet.protocol != Shim::PROTOCOL)
    {
        (*m_engine)->sighting(m_platform.Now(), packet);
    }
}

std::optional<Address>
Host::NextHop(Address destination) const
{
    const auto hop = m_node->next_hop(m_platform.Now(), destination);
    return hop == 0 ? std::nullopt : std::optional(hop);
}

std::optional<LocalRoutes>
Host::ChangedHops()
{
    rust::Vec<hmanet_ffi::LocalRoute> hops;
    const bool haveChanged = m_node->changed_hops(m_platform.Now(), hops);
    return haveChanged ? std::optional(LocalRoutes(hops.begin(), hops.end())) : std::nullopt;
}

std::string
Host::Describe()
{
    return m_engine ? std::string((*m_engine)->describe(m_platform.Now())) : "Stopped\n";
}

void
Host::TakeReadings(Nanoseconds now)
{
    m_nextReading = now + hmanet_ffi::reading_interval();
    const auto readings = m_platform.Read();
    (*m_engine)->readings(now, readings);
}

void
Host::TakeLocalRoutes(Nanoseconds now)
{
    const auto routes = m_platform.ReadLocalRoutes();
    m_nextRoutes = routes ? std::optional(now + hmanet_ffi::routes_interval()) : std::nullopt;
    if (routes)
    {
        (*m_engine)->local_routes(now, {routes->data(), routes->size()});
    }
}

void
Host::Drain()
{
    for (auto output = (*m_engine)->poll(); output.action != hmanet_ffi::Action::None;
         output = (*m_engine)->poll())
    {
        CarryOut(output);
    }

    Nanoseconds deadline = 0;
    const bool hasDeadline = (*m_engine)->deadline(deadline);
    if (const auto failure = (*m_engine)->failure(); !failure.empty())
    {
        m_platform.Fail(m_thrown.empty() ? std::string(failure) : m_thrown);
    }
    // Waking too early is harmless, and cheaper than moving the timer after every input.
    if (hasDeadline ? !m_timer || deadline < *m_timer : m_timer.has_value())
    {
        m_timer = hasDeadline ? std::optional(deadline) : std::nullopt;
        m_platform.SetTimer(m_timer);
    }
}

void
Host::CarryOut(const Output& output)
{
    using hmanet_ffi::Action;
    const ByteView bytes(output.bytes.data(), output.bytes.size());
    switch (output.action)
    {
    case Action::Unicast:
        m_platform.Send(output.address, bytes, std::string(output.name));
        break;
    case Action::Broadcast:
        m_platform.Send(std::nullopt, bytes, std::string(output.name));
        break;
    case Action::SendLocal:
        m_platform.SendLocal({output.address, output.ttl, std::string(output.name), bytes});
        break;
    case Action::Forward: {
        const auto held = Release(output.handle);
        m_node->on_forward(m_platform.Now(), held.fields, output.address, bytes);
        held.packet->Forward(output.address, bytes);
        break;
    }
    case Action::Deliver:
        Release(output.handle).packet->Deliver();
        break;
    case Action::Drop:
        Release(output.handle).packet->Drop(output.reason);
        break;
    default:
        m_platform.Report(output);
        break;
    }
}

Host::Held
Host::Release(std::uint64_t handle)
{
    auto entry = m_held.extract(handle);
    if (entry.empty())
    {
        m_platform.Fail("the engine decided on a packet that it does not hold");
    }
    return std::move(entry.mapped());
}

} // namespace hmanet_host
