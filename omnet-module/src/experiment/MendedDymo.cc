// SPDX-License-Identifier: MIT

#include "inet/common/INETDefs.h"

#ifdef INET_WITH_DYMO

#include "inet/common/lifecycle/NodeStatus.h"
#include "inet/routing/dymo/Dymo.h"

using namespace inet;

namespace hmanet
{

/// INET's DYMO, kept from three faults that end a simulation. It routes just the same.
///
/// `hmanet run` declares the NED type, since only an INET with the feature Dymo could load that.
class MendedDymo : public dymo::Dymo
{
  protected:
    void initialize(int stage) override
    {
        Dymo::initialize(stage);
        if (stage == INITSTAGE_LAST)
        {
            getParentModule()->subscribe(NodeStatus::nodeStatusChangedSignal, &m_watch);
        }
    }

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

  private:
    /// Dymo makes its way of stopping private, but the class that declares it does not.
    struct Stopper : RoutingProtocolBase
    {
        static void stop(RoutingProtocolBase& protocol)
        {
            (protocol.*&Stopper::handleStopOperation)(nullptr);
        }
    };

    /// At a crash, both IP and Dymo delete the datagrams that wait for a route. The node's status
    /// changes before either does, which leaves time to drop them in order.
    struct StatusWatch : cListener
    {
        explicit StatusWatch(MendedDymo& dymo)
            : owner(dymo)
        {
        }

        using cListener::receiveSignal;

        void receiveSignal(cComponent*, simsignal_t, cObject* status, cObject*) override
        {
            if (check_and_cast<NodeStatus*>(status)->getState() == NodeStatus::DOWN)
            {
                const cContextSwitcher context(&owner);
                Stopper::stop(owner);
            }
        }

        MendedDymo& owner;
    };

    StatusWatch m_watch{*this};
};

Define_Module(MendedDymo);

} // namespace hmanet

#endif
