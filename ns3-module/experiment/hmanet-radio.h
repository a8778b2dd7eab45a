// SPDX-License-Identifier: MIT

#ifndef HMANET_RADIO_H
#define HMANET_RADIO_H

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <string>

namespace ns3::hmanet
{

/**
 * \ingroup hmanet
 * Gives each node an 802.11b ad hoc radio on one new channel. Every frame goes at 11 Mbit/s and
 * 16 dBm. The loss is log-distance with exponent 3, scaled so that the signal falls to -82 dBm,
 * the least that ns-3 detects, at \p range.
 *
 * \param nodes nodes that have a mobility model
 * \param range in metres
 * \param stream the first random stream index to use; on return, the first that is still free
 * \param pcapPrefix if not empty, each radio writes a capture whose name starts with it
 * \return the radios
 */
NetDeviceContainer InstallRadios(const NodeContainer& nodes,
                                 double range,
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
