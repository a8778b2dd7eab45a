// SPDX-License-Identifier: MIT

#include "inet/common/INETDefs.h"

#ifdef INET_WITH_DSDV

#include "inet/routing/dsdv/Dsdv.h"

#include <vector>

namespace hmanet
{

/// INET's DSDV, which here takes back the hellos that it has sent with a delay when its node
/// crashes. One that reached IP then would end the simulation.
///
/// `hmanet run` declares the NED type, since only an INET with the feature Dsdv could load that.
class MendedDsdv : public inet::Dsdv
{
  protected:
    void handleCrashOperation(inet::LifecycleOperation* operation) override
    {
        Dsdv::handleCrashOperation(operation);
        auto& events = *getSimulation()->getFES();
        std::vector<omnetpp::cEvent*> unsent;
        for (int i = 0; i < events.getLength(); ++i)
        {
            auto* hello = dynamic_cast<inet::Packet*>(events.get(i));
            if (hello && hello->getSenderModuleId() == getId())
            {
                unsent.push_back(hello);
            }
        }
        for (auto* hello : unsent)
        {
            delete events.remove(hello);
        }
    }
};

Define_Module(MendedDsdv);

} // namespace hmanet

#endif
