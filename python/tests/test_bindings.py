"""hmanet's helpers in ns-3's own bindings."""

import subprocess
import sys
from pathlib import Path

import pytest

import hmanet

# The ends of the row are out of each other's range.
PROGRAM = """
import hmanet
hmanet.bindings()
from ns import ns

nodes = ns.NodeContainer(3)
places = ns.MobilityHelper()
places.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", ns.DoubleValue(80))
places.Install(nodes)
channel = ns.YansWifiChannelHelper()
channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel")
channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", ns.DoubleValue(100))
phy, mac = ns.YansWifiPhyHelper(), ns.WifiMacHelper()
phy.SetChannel(channel.Create())
mac.SetType("ns3::AdhocWifiMac")
wifi = ns.WifiHelper()
wifi.SetStandard(ns.WIFI_STANDARD_80211b)
devices = wifi.Install(phy, mac, nodes)

routing = ns.ChraHelper()
routing.Set("Profile", ns.StringValue("tuned"))
stack = ns.InternetStackHelper()
stack.SetRoutingHelper(routing)
stack.Install(nodes)
addresses = ns.Ipv4AddressHelper(ns.Ipv4Address("10.0.0.0"), ns.Ipv4Mask("255.255.255.0"))
far = addresses.Assign(devices).GetAddress(2)

server = ns.UdpServerHelper(9).Install(nodes.Get(2))
client = ns.UdpClientHelper(far.ConvertTo(), 9)
client.SetAttribute("MaxPackets", ns.UintegerValue(5))
client.Install(nodes.Get(0)).Start(ns.Seconds(30))
ns.Simulator.Stop(ns.Seconds(45))
ns.Simulator.Run()
print(ns.DynamicCast[ns.UdpServer](server.Get(0)).GetReceived())
ns.Simulator.Destroy()
for name in "Backbone", "Cbrp", "Bchp", "Htvr", "Str", "Atr":
    assert isinstance(getattr(ns, name + "Helper")(), ns.Ipv4RoutingHelper)
"""


@pytest.mark.extra
def test_chra_routes_in_a_program_of_the_bindings():
    # The bindings search the working folder for libraries, and here they find hmanet's.
    package = Path(hmanet.__file__).parent
    assert subprocess.check_output([sys.executable, "-Pc", PROGRAM], cwd=package).split() == [b"5"]
