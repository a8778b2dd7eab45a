// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_PARAMETERS_H
#define HMANET_OMNET_PARAMETERS_H

#include "host.h"

#include <omnetpp.h>

namespace hmanet
{

/// The engine's settings, from the NED parameters of `module`. A wrong one ends the run.
rust::Box<hmanet_ffi::Settings> readSettings(omnetpp::cModule& module);

/// Stops the run with `refusal`, unless that is empty.
void check(const rust::String& refusal);

} // namespace hmanet

#endif
