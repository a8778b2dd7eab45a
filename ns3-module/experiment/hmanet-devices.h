// SPDX-License-Identifier: MIT

#ifndef HMANET_DEVICES_H
#define HMANET_DEVICES_H

#include "hmanet-ffi/src/experiment.rs.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <functional>

// The radios and batteries of a scenario. hmanet-radio.h has the plain ones that programs use.

namespace ns3::hmanet
{

/**
 * Gives each node an ad hoc radio on one new channel.
 *
 * \param nodes nodes that have a mobility model
 * \param radio the objects to make
 * \param stream the first random stream index to use; on return, the first that is still free
 * \param pcapPrefix if not empty, each radio writes a capture whose name starts with it
 * \param takesPart says by its index whether a node ever listens. The channel spares those that do
 * not.
 */
NetDeviceContainer InstallRadios(const NodeContainer& nodes,
                                 const hmanet_ffi::Ns3Radio& radio,
                                 int64_t& stream,
                                 const std::string& pcapPrefix,
                                 const std::function<bool(uint32_t)>& takesPart);

/// Powers \p radio from a new battery on its node. \p onEmpty is called in the middle of a change
/// of the radio's state. Returns a switch that stops and resumes the draw.
std::function<void(bool)> InstallBattery(const Ptr<NetDevice>& radio,
                                         const hmanet_ffi::Ns3Battery& battery,
                                         const std::function<void()>& onEmpty);

/// Gives \p object the attributes that \p settings has.
void Configure(ObjectBase& object, const hmanet_ffi::Ns3Object& settings);

} // namespace ns3::hmanet

#endif
