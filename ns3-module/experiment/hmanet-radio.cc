// SPDX-License-Identifier: MIT

#include "hmanet-radio.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/wifi-radio-energy-model-helper.h"
#include "ns3/yans-wifi-helper.h"

#include <cmath>

namespace ns3::hmanet
{

NetDeviceContainer
InstallRadios(const NodeContainer& nodes,
              double range,
              int64_t& stream,
              const std::string& pcapPrefix)
{
    constexpr double POWER_DBM = 16;
    constexpr double THRESHOLD_DBM = -82;
    constexpr double EXPONENT = 3;

    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss(
        "ns3::LogDistancePropagationLossModel",
        "Exponent",
        DoubleValue(EXPONENT),
        "ReferenceLoss",
        DoubleValue(POWER_DBM - THRESHOLD_DBM - 10 * EXPONENT * std::log10(range)));

    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    phy.Set("TxPowerStart", DoubleValue(POWER_DBM));
    phy.Set("TxPowerEnd", DoubleValue(POWER_DBM));

    const StringValue rate("DsssRate11Mbps");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 rate,
                                 "ControlMode",
                                 rate,
                                 "NonUnicastMode",
                                 rate);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");

    auto radios = wifi.Install(phy, mac, nodes);
    stream += wifi.AssignStreams(radios, stream);
    if (!pcapPrefix.empty())
    {
        phy.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
        phy.EnablePcap(pcapPrefix, radios);
    }
    return radios;
}

void
InstallBatteries(const NetDeviceContainer& radios, double joules)
{
    BasicEnergySourceHelper battery;
    battery.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(joules));
    const WifiRadioEnergyModelHelper consumer;
    for (auto radio = radios.Begin(); radio != radios.End(); ++radio)
    {
        consumer.Install(*radio, battery.Install((*radio)->GetNode()).Get(0));
    }
}

} // namespace ns3::hmanet
