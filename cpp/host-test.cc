// SPDX-License-Identifier: MIT

// The host and the shim, with no simulator.

#include "host.h"
#include "shim.h"

#include <functional>
#include <iostream>

using namespace hmanet_host;

namespace
{

int g_failures = 0;

void
Check(bool holds, const char* condition, int line)
{
    if (!holds)
    {
        std::cerr << __FILE__ << ':' << line << ": " << condition << " does not hold\n";
        ++g_failures;
    }
}

#define CHECK(condition) Check(condition, #condition, __LINE__)

/// A node with no neighbours, whose clock ticks in whole milliseconds.
struct LoneNode : Platform
{
    Nanoseconds Now() const override
    {
        return now;
    }

    void SetTimer(std::optional<Nanoseconds> at) override
    {
        timer = at;
    }

    hmanet_ffi::Readings Read() override
    {
        return {1, 0, 0, 0, 0, {}};
    }

    void Send(std::optional<Address>, ByteView, const std::string&) override
    {
        ++sent;
    }

    void SendLocal(const LocalMessage&) override
    {
    }

    std::optional<LocalRoutes> ReadLocalRoutes() override
    {
        return std::nullopt;
    }

    void Report(const Output&) override
    {
    }

    HmanetLog LogLevel() const override
    {
        return HMANET_LOG_OFF;
    }

    void Fail(const std::string& why) override
    {
        Check(false, why.c_str(), __LINE__);
    }

    void Start()
    {
        host.Start(*hmanet_ffi::new_settings(*FindProtocol("CHRA")), 1, 1, 16);
    }

    Host host{*this};
    Nanoseconds now{0};
    std::optional<Nanoseconds> timer;
    int sent{0};
};

struct Witness : HeldPacket
{
    explicit Witness(std::function<void(const std::string&)> onEnd)
        : end(std::move(onEnd))
    {
    }

    void Forward(Address, ByteView) override
    {
        end("forwarded");
    }

    void Deliver() override
    {
        end("delivered");
    }

    void Drop(hmanet_ffi::DropReason reason) override
    {
        end(std::string(hmanet_ffi::name_of(reason)));
    }

    std::function<void(const std::string&)> end;
};

void
Send(LoneNode& node, Address to, std::function<void(const std::string&)> onEnd)
{
    node.host.OnData(std::make_unique<Witness>(std::move(onEnd)), {1, to, true, 64, 17, 0, 0}, {});
}

void
EveryPacketEndsOnceEvenWhenACallbackComesBackIn()
{
    LoneNode node;
    std::string ends;
    const auto note = [&](const std::string& end) { ends += end + ' '; };
    Send(node, 2, note);
    node.Start();
    Send(node, 2, note);
    Send(node, 1, [&](const std::string& end) {
        node.host.Stop();
        note(end);
    });
    CHECK(ends == "stopped delivered stopped ");
    CHECK(!node.timer);

    node.Start();
    Send(node, 2, note);
    node.Start();
    CHECK(ends == "stopped delivered stopped stopped ");
}

void
ACoarseClockDoesNotStall()
{
    LoneNode node;
    node.Start();
    for (int wakes = 0; wakes < 100 && node.timer; ++wakes)
    {
        node.now = *node.timer / 1'000'000 * 1'000'000;
        node.host.OnTimer();
    }
    CHECK(node.sent > 20);
}

void
AShimIsReadBackUnlessCutShort()
{
    const Bytes header{7, 8, 9};
    const auto bytes = Shim::Frame(17, {header.data(), header.size()});
    const auto shim = Shim::Parse({bytes.data(), bytes.size()}).value_or(Shim{});
    CHECK(shim.protocol == 17 && shim.header == header && shim.Size() == bytes.size());
    CHECK(!Shim::Parse({bytes.data(), bytes.size() - 1}));
    CHECK(Shim::Frame(17, {}).empty());
}

void
PiecesFitAndStartOnFragmentBoundaries()
{
    CHECK(Split(0, 100).size() == 1 && Split(100, 100).size() == 1);
    const auto pieces = Split(292, 100);
    CHECK(pieces.size() == 3 && pieces[1].offset == 96 && !pieces[1].last);
    CHECK(pieces[2].offset == 192 && pieces[2].size == 100 && pieces[2].last);
    CHECK(Split(16, -5).size() == 2);
}

} // namespace

int
main()
{
    EveryPacketEndsOnceEvenWhenACallbackComesBackIn();
    ACoarseClockDoesNotStall();
    AShimIsReadBackUnlessCutShort();
    PiecesFitAndStartOnFragmentBoundaries();
    return g_failures == 0 ? 0 : 1;
}
