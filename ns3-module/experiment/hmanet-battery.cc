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

namespace ns3::hmanet
{

namespace
{

/// ns-3's model with its currents, less its timer for the moment at which the battery would be
/// empty. That is set anew at each change of state, and the cancelled ones take gigabytes and a
/// third of a run's time. One that it loses also stops the radio from drawing energy.
class RadioEnergyModel : public WifiRadioEnergyModel
{
  public:
    void SetEnergySource(Ptr<compat::energy::EnergySource> source) override
    {
        m_battery = PeekPointer(source);
        m_amperes = GetIdleCurrentA();
    }

    void ChangeState(int state) override
    {
        Settle();
        m_amperes = CurrentIn(static_cast<WifiPhyState>(state));
    }

    /// A radio that is not in the network draws nothing, whatever its state.
    void SetDrawing(bool drawing)
    {
        Settle();
        m_drawing = drawing;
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

    double DoGetCurrentA() const override
    {
        return m_drawing ? m_amperes : 0;
    }

    /// Books what has been drawn so far, before the current changes.
    void Settle()
    {
        m_usedJoules = GetTotalEnergyConsumption();
        m_since = Simulator::Now();
        m_battery->UpdateEnergySource();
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
InstallBattery(const Ptr<NetDevice>& radio, const hmanet_ffi::Ns3Battery& battery)
{
    BasicEnergySourceHelper helper;
    helper.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(battery.joules));
    const auto source = helper.Install(radio->GetNode()).Get(0);
    Configure(*source, battery.source);
    const auto own = CreateObject<RadioEnergyModel>();
    const Ptr<WifiRadioEnergyModel> model = own;
    Configure(*model, battery.consumer);
    // A small battery must be looked at before its last tenth is gone too.
    const auto watts = std::max(1.0, source->GetSupplyVoltage() * model->GetIdleCurrentA());
    source->SetAttribute("PeriodicEnergyUpdateInterval",
                         TimeValue(Seconds(std::min(1.0, battery.joules / watts / 20))));

    const auto phy = DynamicCast<WifiNetDevice>(radio)->GetPhy();
    model->SetEnergyDepletionCallback(MakeBoundCallback(&SwitchOffOnceIdle, PeekPointer(phy)));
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
        InstallBattery(*radio, {joules, {}, {}});
    }
}

} // namespace ns3::hmanet
