// SPDX-License-Identifier: MIT

#include "inet/physicallayer/wireless/common/pathloss/FreeSpacePathLoss.h"

using namespace inet;
using namespace inet::physicallayer;

namespace hmanet
{

/// Puts INET's fading and shadowing on top of any of its path loss models. See Experiment.ned.
class FadingPathLoss : public cModule, public IPathLoss
{
  public:
    double computePathLoss(const ITransmission* transmission,
                           const IArrival* arrival) const override
    {
        return m_mean->computePathLoss(transmission, arrival) * drawGain();
    }

    double computePathLoss(mps speed, Hz frequency, m distance) const override
    {
        return m_mean->computePathLoss(speed, frequency, distance) * drawGain();
    }

    /// A fade may carry a signal any distance.
    m computeRange(mps, Hz, double) const override
    {
        return m(NaN);
    }

  protected:
    void initialize() override
    {
        m_mean = check_and_cast<IPathLoss*>(getSubmodule("mean"));
        for (const auto* name : {"shadowing", "fading"})
        {
            if (auto* model = getSubmodule(name))
            {
                m_random.push_back(check_and_cast<FreeSpacePathLoss*>(model));
            }
        }
    }

  private:
    /// Each of INET's random models includes the loss of free space, which is divided out. What is
    /// left depends on neither distance nor frequency.
    double drawGain() const
    {
        const mps speed(SPEED_OF_LIGHT);
        const Hz frequency(1e9);
        double gain = 1;
        for (const auto* model : m_random)
        {
            gain *= model->computePathLoss(speed, frequency, m(1)) /
                    model->FreeSpacePathLoss::computePathLoss(speed, frequency, m(1));
        }
        return gain;
    }

    const IPathLoss* m_mean{nullptr};
    std::vector<const FreeSpacePathLoss*> m_random;
};

Define_Module(FadingPathLoss);

} // namespace hmanet
