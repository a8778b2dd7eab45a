// SPDX-License-Identifier: MIT

#include "hmanet-radio.h"

#include "ns3/double.h"
#include "ns3/hmanet-compat.h"
#include "ns3/string.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#include <cmath>

namespace ns3::hmanet
{

namespace
{

constexpr double POWER_DBM = 16;
constexpr double THRESHOLD_DBM = -82;

YansWifiChannelHelper
ChannelFor(const Radio& radio)
{
    constexpr double BUDGET_DB = POWER_DBM - THRESHOLD_DBM;
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    const auto addLogDistance = [&channel](double exponent, double lossAtOneMetre) {
        channel.AddPropagationLoss("ns3::LogDistancePropagationLossModel",
                                   "Exponent",
                                   DoubleValue(exponent),
                                   "ReferenceLoss",
                                   DoubleValue(lossAtOneMetre));
    };
    if (radio.loss == Radio::Loss::UNIT_DISK)
    {
        channel.AddPropagationLoss("ns3::RangePropagationLossModel",
                                   "MaxRange",
                                   DoubleValue(radio.range));
    }
    else if (radio.loss == Radio::Loss::TWO_RAY)
    {
        constexpr double HERTZ = 2.412e9;
        constexpr double HEIGHT = 1.5;
        const double freeSpace = 20 * std::log10(4 * M_PI * radio.range * HERTZ / 299792458);
        const double overGround = 40 * std::log10(radio.range / HEIGHT);
        channel.AddPropagationLoss("ns3::TwoRayGroundPropagationLossModel",
                                   "Frequency",
                                   DoubleValue(HERTZ),
                                   "HeightAboveZ",
                                   DoubleValue(HEIGHT));
        addLogDistance(0, BUDGET_DB - std::max(freeSpace, overGround));
    }
    else
    {
        addLogDistance(radio.exponent, BUDGET_DB - 10 * radio.exponent * std::log10(radio.range));
    }
    return channel;
}

} // namespace

NetDeviceContainer
InstallRadios(const NodeContainer& nodes,
              const Radio& radio,
              int64_t& stream,
              const std::string& pcapPrefix)
{
    YansWifiPhyHelper phy;
    phy.SetChannel(ChannelFor(radio).Create());
    phy.Set("TxPowerStart", DoubleValue(POWER_DBM));
    phy.Set("TxPowerEnd", DoubleValue(POWER_DBM));

    const auto mbps = radio.rate == 5.5 ? "5_5" : std::to_string(std::lround(radio.rate));
    const StringValue rate("DsssRate" + mbps + "Mbps");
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
    for (uint32_t i = 0; i < radios.GetN(); i++)
    {
        compat::HearAll80211bRates(*DynamicCast<WifiNetDevice>(radios.Get(i))->GetPhy());
    }
    stream += wifi.AssignStreams(radios, stream);
    if (!pcapPrefix.empty())
    {
        phy.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
        phy.EnablePcap(pcapPrefix, radios);
    }
    return radios;
}

} // namespace ns3::hmanet
