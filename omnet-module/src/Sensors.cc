// SPDX-License-Identifier: MIT

#include "Sensors.h"

#include "inet/mobility/contract/IMobility.h"

#ifdef INET_WITH_POWER
#include "inet/power/contract/ICcEnergyStorage.h"
#include "inet/power/contract/IEpEnergyStorage.h"
#endif

#include <cmath>

namespace hmanet
{

namespace
{

double
shareLeft([[maybe_unused]] omnetpp::cModule* storage)
{
    double share = 1;
#ifdef INET_WITH_POWER
    if (const auto* energy = dynamic_cast<inet::power::IEpEnergyStorage*>(storage))
    {
        share =
            energy->getResidualEnergyCapacity().get() / energy->getNominalEnergyCapacity().get();
    }
    else if (const auto* charge = dynamic_cast<inet::power::ICcEnergyStorage*>(storage))
    {
        share =
            charge->getResidualChargeCapacity().get() / charge->getNominalChargeCapacity().get();
    }
#endif
    // An ideal storage holds infinitely much.
    return std::isfinite(share) ? share : 1;
}

} // namespace

hmanet_ffi::Readings
readSensors(omnetpp::cModule* storage, omnetpp::cModule* mobility)
{
    auto* motion = dynamic_cast<inet::IMobility*>(mobility);
    const auto velocity = motion ? motion->getCurrentVelocity() : inet::Coord::ZERO;
    const double speed = velocity.length();
    const auto place = motion ? motion->getCurrentPosition() : inet::Coord::NIL;
    return {shareLeft(storage),
            std::isfinite(speed) ? speed : 0,
            place.x,
            place.y,
            place.z,
            {velocity.x, velocity.y, velocity.z}};
}

} // namespace hmanet
