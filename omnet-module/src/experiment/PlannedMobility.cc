// SPDX-License-Identifier: MIT

#include "Driver.h"

#include "inet/mobility/base/LineSegmentsMobilityBase.h"

using namespace inet;

namespace hmanet
{

/// Follows the waypoints of the driver's trial.
class PlannedMobility : public LineSegmentsMobilityBase
{
  protected:
    void setInitialPosition() override
    {
        m_waypoints = Driver::of(*this).trial().waypoints(getParentModule()->getIndex());
        lastPosition = placeOf(m_waypoints[0]);
    }

    void setTargetPosition() override
    {
        stationary = ++m_next >= m_waypoints.size();
        targetPosition = stationary ? lastPosition : placeOf(m_waypoints[m_next]);
        nextChange = stationary
                         ? SimTime(-1)
                         : SimTime(static_cast<int64_t>(m_waypoints[m_next].time), SIMTIME_NS);
    }

  private:
    Coord placeOf(const hmanet_ffi::Waypoint& waypoint) const
    {
        return {waypoint.x, waypoint.y, waypoint.z + Driver::of(*this).antennaHeight()};
    }

    rust::Vec<hmanet_ffi::Waypoint> m_waypoints;
    std::size_t m_next{0};
};

Define_Module(PlannedMobility);

} // namespace hmanet
