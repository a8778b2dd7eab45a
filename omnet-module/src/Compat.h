// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_COMPAT_H
#define HMANET_OMNET_COMPAT_H

#include "inet/networklayer/ipv4/Ipv4Header_m.h"
#include "inet/transportlayer/udp/UdpHeader_m.h"

/// The differences between releases of INET.
namespace hmanet::compat
{

/// Brings the checksum of a changed header up to date, if the node computes real ones.
inline void
refreshChecksum(inet::Ipv4Header& header)
{
    if (header.getCrcMode() == inet::CRC_COMPUTED)
    {
        header.updateCrc();
    }
}

inline void
useRealChecksum(inet::Ipv4Header& header)
{
    header.setCrcMode(inet::CRC_COMPUTED);
}

inline void
omitChecksum(inet::UdpHeader& header)
{
    header.setCrcMode(inet::CRC_DISABLED);
    header.setCrc(0);
}

} // namespace hmanet::compat

#endif
