// SPDX-License-Identifier: MIT

#include "hmanet-messages.h"

#include "shim.h"

#include "ns3/hmanet-routing-protocol.h"

#include <vector>

namespace ns3::hmanet
{

using hmanet_host::Shim;

namespace
{

constexpr uint32_t UDP_HEADER = 8;
constexpr uint16_t AODV_PORT = 654;

// ns-3's development branch has given DSR the fixed header of RFC 4728.
#if __has_include("ns3/dsr-routing-header.h")
constexpr bool DSR_FOLLOWS_RFC = true;
#else
constexpr bool DSR_FOLLOWS_RFC = false;
#endif
constexpr uint32_t DSR_HEADER = DSR_FOLLOWS_RFC ? 4 : 8;

/// The first bytes after a datagram's IP header. Those that it lacks read as 0.
class Start
{
  public:
    Start(const Ptr<const Packet>& datagram, const Ipv4Header& ip, uint32_t count)
        : m_offset(ip.GetSerializedSize()),
          m_bytes(m_offset + count)
    {
        m_size = datagram->CopyData(m_bytes.data(), m_bytes.size()) - m_offset;
    }

    uint8_t operator[](uint32_t at) const
    {
        return at < m_size ? m_bytes[m_offset + at] : 0;
    }

    uint32_t Number(uint32_t at, uint32_t bytes) const
    {
        return bytes == 0 ? 0 : Number(at, bytes - 1) << 8U | (*this)[at + bytes - 1];
    }

    Ipv4Address Address(uint32_t at) const
    {
        return Ipv4Address(Number(at, 4));
    }

    rust::Slice<const uint8_t> All() const
    {
        return {m_bytes.data() + m_offset, m_size};
    }

  private:
    uint32_t m_offset;
    std::vector<uint8_t> m_bytes;
    uint32_t m_size;
};

bool
Begins(const Ipv4Header& ip, uint8_t protocol)
{
    return ip.GetProtocol() == protocol && ip.GetFragmentOffset() == 0;
}

std::optional<Search>
AodvSearch(const Start& udp)
{
    constexpr uint8_t REQUEST = 1;
    constexpr uint8_t REPLY = 2;
    const auto type = udp.Number(2, 2) == AODV_PORT ? udp[UDP_HEADER] : 0;
    if (type == REQUEST)
    {
        return Search{true, udp.Address(UDP_HEADER + 16), udp.Address(UDP_HEADER + 8)};
    }
    if (type == REPLY)
    {
        return Search{false, udp.Address(UDP_HEADER + 12), udp.Address(UDP_HEADER + 4)};
    }
    return std::nullopt;
}

// A request lists its target and then its route so far. A reply lists the whole route.
std::optional<Search>
DsrSearch(const Start& dsr)
{
    constexpr uint8_t REQUEST = 1;
    constexpr uint8_t REPLY = 2;
    if (dsr[DSR_HEADER] == REQUEST)
    {
        return Search{true, dsr.Address(DSR_HEADER + 8), dsr.Address(DSR_HEADER + 4)};
    }
    if (const uint32_t addresses = dsr[DSR_HEADER + 1] / 4;
        dsr[DSR_HEADER] == REPLY && addresses > 0)
    {
        const auto first = DSR_HEADER + (DSR_FOLLOWS_RFC ? 3 : 4);
        return Search{false, dsr.Address(first), dsr.Address(first + 4 * (addresses - 1))};
    }
    return std::nullopt;
}

std::pair<uint32_t, uint8_t>
DsrHeaderOf(const Ptr<const Packet>& datagram, const Ipv4Header& ip)
{
    constexpr uint8_t DATA = 2;
    const Start dsr(datagram, ip, DSR_HEADER);
    const auto size = DSR_HEADER + (DSR_FOLLOWS_RFC ? dsr.Number(2, 2) : dsr[6] + 256U * dsr[7]);
    const bool isData = DSR_FOLLOWS_RFC ? ip.GetPayloadSize() >= size + UDP_HEADER : dsr[1] == DATA;
    return isData ? std::pair(size, dsr[0]) : std::pair(0U, compat::IP_DSR);
}

} // namespace

int16_t
ControlMessageType(const Ptr<const Packet>& datagram, const Ipv4Header& ip)
{
    const Start udp(datagram, ip, UDP_HEADER + 1);
    const bool isControl = Begins(ip, compat::IP_UDP) && udp.Number(2, 2) == RoutingProtocol::PORT;
    return isControl ? int16_t{udp[UDP_HEADER]} : int16_t{-1};
}

std::pair<uint32_t, uint8_t>
RoutingHeaderOf(const Ptr<const Packet>& datagram, const Ipv4Header& ip)
{
    if (Begins(ip, compat::IP_DSR))
    {
        return DsrHeaderOf(datagram, ip);
    }
    const auto shim = ip.GetProtocol() == Shim::PROTOCOL
                          ? Shim::Parse(Start(datagram, ip, Shim::MAX_SIZE).All())
                          : std::nullopt;
    return shim ? std::pair(static_cast<uint32_t>(shim->Size()), shim->protocol)
                : std::pair(0U, ip.GetProtocol());
}

bool
HasHopsLeft(const Ptr<const Packet>& datagram, const Ipv4Header& ip)
{
    constexpr uint8_t SOURCE_ROUTE = 96;
    constexpr uint8_t SEGMENTS_LEFT = 0x3f;
    const Start dsr(datagram, ip, DSR_HEADER + 4);
    return Begins(ip, compat::IP_DSR) && dsr[DSR_HEADER] == SOURCE_ROUTE &&
           (dsr[DSR_HEADER + 3] & SEGMENTS_LEFT) > 0;
}

std::optional<Search>
SearchIn(const Ptr<const Packet>& datagram, const Ipv4Header& ip)
{
    constexpr uint32_t AODV_BYTES = UDP_HEADER + 20;
    constexpr uint32_t DSR_BYTES = DSR_HEADER + 2 + UINT8_MAX;
    if (Begins(ip, compat::IP_DSR))
    {
        return DsrSearch(Start(datagram, ip, DSR_BYTES));
    }
    return Begins(ip, compat::IP_UDP) ? AodvSearch(Start(datagram, ip, AODV_BYTES)) : std::nullopt;
}

} // namespace ns3::hmanet
