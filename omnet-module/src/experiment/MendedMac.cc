// SPDX-License-Identifier: MIT

#include "inet/common/INETDefs.h"

#ifdef INET_WITH_IEEE80211

#include "inet/linklayer/ieee80211/mac/coordinationfunction/Dcf.h"
#include "inet/linklayer/ieee80211/mac/coordinationfunction/Hcf.h"

using namespace inet;
using namespace inet::ieee80211;

namespace hmanet
{

/// One of INET's coordination functions, which here keeps its timeout for an ACK when it overhears
/// a frame for another station. INET's cancels that, and then sends nothing until it hears another.
///
/// `hmanet run` declares the NED types, since only an INET with 802.11 could load them.
template <typename Function>
class Mended : public Function
{
  public:
    void processLowerFrame(Packet* frame, const Ptr<const Ieee80211MacHeader>& header) override
    {
        auto* timer = this->startRxTimer;
        const bool keepsWaiting = timer->isScheduled() && !this->isForUs(header);
        const auto due = timer->getArrivalTime();
        Function::processLowerFrame(frame, header);
        if (keepsWaiting && !timer->isScheduled())
        {
            const cContextSwitcher context(this);
            this->scheduleAt(due, timer);
        }
    }
};

class MendedDcf : public Mended<Dcf>
{
};

class MendedHcf : public Mended<Hcf>
{
};

Define_Module(MendedDcf);
Define_Module(MendedHcf);

} // namespace hmanet

#endif
