// SPDX-License-Identifier: MIT

#ifndef HMANET_RADIO_H
#define HMANET_RADIO_H

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <string>

namespace ns3::hmanet
{

/// \ingroup hmanet
/// An 802.11b radio that sends at 16 dBm, and its channel. The loss is scaled so that the signal
/// falls to -82 dBm, the least that ns-3 detects, at the range.
struct Radio
{
    /// How a signal fades.
    enum class Loss
    {
        LOG_DISTANCE, //!< with a power of the distance
        TWO_RAY,      //!< over flat ground, between antennas 1.5 m high
        UNIT_DISK     //!< not at all, up to the range
    };

    /// \param metres the range
    Radio(double metres)
        : range(metres)
    {
    }

    double range;                  //!< in metres
    double rate{11};               //!< of every frame, in Mbit/s: 1, 2, 5.5 or 11
    Loss loss{Loss::LOG_DISTANCE}; //!< the model
    double exponent{3};            //!< of the log-distance model
};

/**
 * \ingroup hmanet
 * Gives each node an ad hoc radio on one new channel.
 *
 * \param nodes nodes that have a mobility model
 * \param radio what kind, or just the range
 * \param stream the first random stream index to use; on return, the first that is still free
 * \param pcapPrefix if not empty, each radio writes a capture whose name starts with it
 * \return the radios
 */
NetDeviceContainer InstallRadios(const NodeContainer& nodes,
                                 const Radio& radio,
                                 int64_t& stream,
                                 const std::string& pcapPrefix = "");

/**
 * \ingroup hmanet
 * Powers each radio, through ns-3's WifiRadioEnergyModel, from a battery on its node.
 *
 * \param radios devices made by InstallRadios
 * \param joules what each battery holds
 */
void InstallBatteries(const NetDeviceContainer& radios, double joules);

} // namespace ns3::hmanet

#endif
