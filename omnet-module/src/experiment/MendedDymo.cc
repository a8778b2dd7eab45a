// SPDX-License-Identifier: MIT

#include "inet/common/INETDefs.h"

#ifdef INET_WITH_DYMO

#include "inet/routing/dymo/Dymo.h"

using namespace inet;

namespace hmanet
{

using DelayedDatagrams = std::multimap<L3Address, Packet*> dymo::Dymo::*;

/// Dymo's private table of the datagrams that wait. An explicit instantiation may name it.
DelayedDatagrams delayedDatagrams();

template <DelayedDatagrams MEMBER>
struct Revealed
{
    friend DelayedDatagrams delayedDatagrams()
    {
        return MEMBER;
    }
};

template struct Revealed<&dymo::Dymo::targetAddressToDelayedPackets>;

/// INET's DYMO, kept from three faults that end a simulation. It routes just the same.
///
/// `hmanet run` declares the NED type, since only an INET with the feature Dymo could load that.
class MendedDymo : public dymo::Dymo
{
  protected:
    /// When the last attempt at a discovery fails, Dymo deletes the timer that it has stored, and
    /// then the one that it was given. So it is given a copy.
    void handleMessageWhenUp(cMessage* message) override
    {
        auto* timer = dynamic_cast<dymo::RreqWaitRrepTimer*>(message);
        if (!timer)
        {
            Dymo::handleMessageWhenUp(message);
            return;
        }
        const bool isLast = timer->getRetryCount() == par("discoveryAttemptsMax").intValue() - 1;
        auto* copy = timer->dup();
        copy->setArrival(getId(), -1, simTime());
        Dymo::handleMessageWhenUp(copy);
        if (!isLast)
        {
            delete timer;
        }
    }

    /// Its timer for old routes runs on after a crash.
    void handleMessageWhenDown(cMessage* message) override
    {
        if (!message->isSelfMessage())
        {
            delete message;
        }
    }

    /// At a crash, both IP and Dymo delete the datagrams that wait for a route. They are IP's.
    void handleCrashOperation(LifecycleOperation* operation) override
    {
        (this->*delayedDatagrams()).clear();
        Stopper::stop(*this, operation);
    }

  private:
    /// Dymo makes its way of stopping private, but the class that declares it does not.
    struct Stopper : RoutingProtocolBase
    {
        static void stop(RoutingProtocolBase& protocol, LifecycleOperation* operation)
        {
            (protocol.*&Stopper::handleStopOperation)(operation);
        }
    };
};

Define_Module(MendedDymo);

} // namespace hmanet

#endif
