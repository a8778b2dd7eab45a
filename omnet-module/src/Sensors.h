// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_SENSORS_H
#define HMANET_OMNET_SENSORS_H

#include "host.h"

#include <omnetpp.h>

namespace hmanet
{

/// What a node's energy storage and mobility say. Either may be null.
/// Asking an empty storage may crash the node on the spot.
hmanet_ffi::Readings readSensors(omnetpp::cModule* storage, omnetpp::cModule* mobility);

} // namespace hmanet

#endif
