// SPDX-License-Identifier: MIT

#include "hmanet-radio.h"

#include "hmanet-devices.h"

#include "ns3/hmanet-compat.h"
#include "ns3/preamble-detection-model.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/string.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::hmanet
{

namespace
{

template <typename Base>
Ptr<Base>
Make(const hmanet_ffi::Ns3Object& settings)
{
    ObjectFactory factory;
    factory.SetTypeId(std::string(settings.type_name));
    for (const auto& [name, value] : settings.attributes)
    {
        factory.Set(std::string(name), StringValue(std::string(value)));
    }
    return factory.Create<Base>();
}

Ptr<YansWifiChannel>
MakeChannel(const rust::Vec<hmanet_ffi::Ns3Object>& losses)
{
    const auto channel = CreateObject<YansWifiChannel>();
    Ptr<PropagationLossModel> last;
    for (const auto& loss : losses)
    {
        const auto model = Make<PropagationLossModel>(loss);
        last ? last->SetNext(model) : channel->SetPropagationLossModel(model);
        last = model;
    }
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    return channel;
}

WifiStandard
StandardOf(uint8_t letter)
{
    const std::map<uint8_t, WifiStandard> standards{{'a', WIFI_STANDARD_80211a},
                                                    {'b', WIFI_STANDARD_80211b},
                                                    {'g', WIFI_STANDARD_80211g},
                                                    {'n', WIFI_STANDARD_80211n},
                                                    {'p', WIFI_STANDARD_80211p}};
    return standards.at(letter);
}

/// When an ad hoc MAC first meets a station, it adds all mandatory rates to its basic ones, and
/// then answers at the fastest. It does not if it knows the station already.
void
Introduce(const NetDeviceContainer& radios)
{
    for (auto own = radios.Begin(); own != radios.End(); ++own)
    {
        const auto device = DynamicCast<WifiNetDevice>(*own);
        const auto manager = device->GetRemoteStationManager();
        const auto modes = device->GetPhy()->GetModeList();
        for (auto other = radios.Begin(); other != radios.End(); ++other)
        {
            const auto address = Mac48Address::ConvertFrom((*other)->GetAddress());
            if (device->GetStandard() == WIFI_STANDARD_80211n)
            {
                manager->AddAllSupportedMcs(address);
                manager->AddStationHtCapabilities(address, device->GetMac()->GetHtCapabilities(0));
            }
            for (const auto& mode : modes)
            {
                manager->AddSupportedMode(address, mode);
            }
            manager->RecordDisassociated(address);
        }
    }
}

} // namespace

void
Configure(ObjectBase& object, const hmanet_ffi::Ns3Object& settings)
{
    for (const auto& [name, value] : settings.attributes)
    {
        object.SetAttribute(std::string(name), StringValue(std::string(value)));
    }
}

NetDeviceContainer
InstallRadios(const NodeContainer& nodes,
              const hmanet_ffi::Ns3Radio& radio,
              int64_t& stream,
              const std::string& pcapPrefix,
              const std::function<bool(uint32_t)>& takesPart)
{
    WifiHelper wifi;
    wifi.SetStandard(StandardOf(radio.standard));
    wifi.SetRemoteStationManager(std::string(radio.station_manager.type_name));
    WifiMacHelper mac;
    for (const auto& [name, value] : radio.mac.attributes)
    {
        mac.SetType(std::string(radio.mac.type_name),
                    std::string(name),
                    StringValue(std::string(value)));
    }
    mac.SetType(std::string(radio.mac.type_name));

    const auto channel = MakeChannel(radio.losses);
    YansWifiPhyHelper phy;
    NetDeviceContainer radios;
    NetDeviceContainer listeners;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        phy.SetChannel(takesPart(i) ? channel : MakeChannel(radio.losses));
        radios.Add(wifi.Install(phy, mac, nodes.Get(i)));
        const auto device = DynamicCast<WifiNetDevice>(radios.Get(i));
        Configure(*device->GetPhy(), radio.phy);
        device->GetPhy()->SetPreambleDetectionModel(
            Make<PreambleDetectionModel>(radio.preamble_detection));
        Configure(*device->GetRemoteStationManager(), radio.station_manager);
        device->GetRemoteStationManager()->AddBasicMode(WifiMode(std::string(radio.basic_mode)));
        if (radio.standard == 'b')
        {
            compat::HearAll80211bRates(*device->GetPhy());
        }
        if (takesPart(i))
        {
            listeners.Add(device);
        }
    }
    if (radio.pins_basic_mode)
    {
        Introduce(listeners);
    }
    stream += wifi.AssignStreams(radios, stream);
    stream += channel->AssignStreams(stream);
    if (!pcapPrefix.empty())
    {
        phy.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
        phy.EnablePcap(pcapPrefix, radios);
    }
    return radios;
}

NetDeviceContainer
InstallRadios(const NodeContainer& nodes,
              const Radio& radio,
              int64_t& stream,
              const std::string& pcapPrefix)
{
    const auto loss = static_cast<uint8_t>(radio.loss);
    const auto settings =
        hmanet_ffi::plain_ns3_radio(radio.range, radio.rate, loss, radio.exponent);
    return InstallRadios(nodes, settings, stream, pcapPrefix, [](uint32_t) { return true; });
}

} // namespace ns3::hmanet
