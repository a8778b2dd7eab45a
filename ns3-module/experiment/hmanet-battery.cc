// SPDX-License-Identifier: MIT

#include "hmanet-devices.h"
#include "hmanet-radio.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/double.h"
#include "ns3/hmanet-compat.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-radio-energy-model.h"

#include <cmath>

namespace ns3::hmanet
{

namespace
{

/// ns-3's model with its currents, and another timer for the moment at which the battery is empty.
/// ns-3's is set anew at each change of state, and the cancelled ones take gigabytes and a third of
/// a run's time. This one is only ever brought forward. From that moment the radio draws nothing,
/// whatever its state, so every battery stops at its low threshold.
class RadioEnergyModel : public WifiRadioEnergyModel
{
  public:
    void SetEnergySource(Ptr<compat::energy::EnergySource> source) override
    {
        m_battery = PeekPointer(source);
        m_amperes = GetIdleCurrentA();
        DoubleValue threshold;
        source->GetAttribute("BasicEnergyLowBatteryThreshold", threshold);
        m_reserveJoules = threshold.Get() * source->GetInitialEnergy();
        m_leftJoules = source->GetInitialEnergy();
        source->TraceConnectWithoutContext(
            "RemainingEnergy",
            Callback<void, double, double>([this](double, double left) { m_leftJoules = left; }));
        Watch();
    }

    void ChangeState(int state) override
    {
        Settle();
        m_amperes = CurrentIn(static_cast<WifiPhyState>(state));
        Watch();
    }

    /// A radio that is not in the network draws nothing, whatever its state.
    void SetDrawing(bool drawing)
    {
        Settle();
        m_drawing = drawing;
        Watch();
    }

    double GetTotalEnergyConsumption() const override
    {
        const auto seconds = (Simulator::Now() - m_since).GetSeconds();
        return m_usedJoules + seconds * DoGetCurrentA() * m_battery->GetSupplyVoltage();
    }

  private:
    void HandleEnergyChanged() override
    {
    }

    void HandleEnergyDepletion() override
    {
        Book();
        m_empty = true;
        WifiRadioEnergyModel::HandleEnergyDepletion();
    }

    void HandleEnergyRecharged() override
    {
        Book();
        m_empty = false;
        WifiRadioEnergyModel::HandleEnergyRecharged();
        Watch();
    }

    double DoGetCurrentA() const override
    {
        return m_drawing && !m_empty ? m_amperes : 0;
    }

    void Book()
    {
        m_usedJoules = GetTotalEnergyConsumption();
        m_since = Simulator::Now();
    }

    /// Books what has been drawn so far, before the current changes.
    void Settle()
    {
        Book();
        m_battery->UpdateEnergySource();
    }

    /// Has the battery looked at no later than when the present current would empty it.
    void Watch()
    {
        // The battery rounds each draw to nanojoules, so a smaller one might never empty it.
        constexpr double LEAST_JOULES = 1e-8;
        constexpr double LONGEST_SECONDS = 1e6;
        const auto watts = DoGetCurrentA() * m_battery->GetSupplyVoltage();
        const auto joules = std::max(m_leftJoules - m_reserveJoules, 0.0) + LEAST_JOULES;
        const auto seconds = std::min(joules / watts, LONGEST_SECONDS);
        const auto now = Simulator::Now().GetSeconds();
        if (watts > 0 && now + seconds < m_lookAt - 1e-9)
        {
            m_look.Cancel();
            m_lookAt = now + seconds;
            m_look = Simulator::Schedule(Seconds(seconds) + NanoSeconds(1), [this] {
                Settle();
                m_lookAt = INFINITY;
                Watch();
            });
        }
    }

    double CurrentIn(WifiPhyState state) const
    {
        switch (state)
        {
        case WifiPhyState::IDLE:
            return GetIdleCurrentA();
        case WifiPhyState::CCA_BUSY:
            return GetCcaBusyCurrentA();
        case WifiPhyState::TX:
            return GetTxCurrentA();
        case WifiPhyState::RX:
            return GetRxCurrentA();
        case WifiPhyState::SWITCHING:
            return GetSwitchingCurrentA();
        case WifiPhyState::SLEEP:
            return GetSleepCurrentA();
        default:
            return 0;
        }
    }

    /// It owns this model.
    compat::energy::EnergySource* m_battery{nullptr};
    double m_amperes{0};
    bool m_drawing{true};
    bool m_empty{false};
    double m_leftJoules{0};
    double m_reserveJoules{0};
    EventId m_look;
    double m_lookAt{INFINITY};
    double m_usedJoules{0};
    Time m_since;
};

/// A battery is found empty in the middle of a change of state, which ns-3's PHY does not survive.
void
SwitchOffOnceIdle(WifiPhy* phy)
{
    Simulator::Schedule(MicroSeconds(20),
                        [phy] { phy->IsStateIdle() ? phy->SetOffMode() : SwitchOffOnceIdle(phy); });
}

} // namespace

std::function<void(bool)>
InstallBattery(const Ptr<NetDevice>& radio,
               const hmanet_ffi::Ns3Battery& battery,
               const std::function<void()>& onEmpty)
{
    BasicEnergySourceHelper helper;
    helper.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(battery.joules));
    const auto source = helper.Install(radio->GetNode()).Get(0);
    Configure(*source, battery.source);
    const auto own = CreateObject<RadioEnergyModel>();
    const Ptr<WifiRadioEnergyModel> model = own;
    Configure(*model, battery.consumer);

    const auto phy = DynamicCast<WifiNetDevice>(radio)->GetPhy();
    model->SetEnergyDepletionCallback(Callback<void>(onEmpty));
    model->SetEnergyRechargedCallback(MakeCallback(&WifiPhy::ResumeFromOff, phy));
    model->SetEnergySource(source);
    source->AppendDeviceEnergyModel(model);
    phy->RegisterListener(model->GetPhyListener());
    return [own = PeekPointer(own)](bool drawing) { own->SetDrawing(drawing); };
}

void
InstallBatteries(const NetDeviceContainer& radios, double joules)
{
    for (auto radio = radios.Begin(); radio != radios.End(); ++radio)
    {
        auto* phy = PeekPointer(DynamicCast<WifiNetDevice>(*radio)->GetPhy());
        InstallBattery(*radio, {joules, true, {}, {}}, [phy] { SwitchOffOnceIdle(phy); });
    }
}

} // namespace ns3::hmanet
