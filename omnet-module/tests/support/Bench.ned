// SPDX-License-Identifier: MIT

import inet.applications.contract.IApp;
import inet.common.scenario.ScenarioManager;
import inet.networklayer.configurator.ipv4.Ipv4NetworkConfigurator;
import inet.node.contract.IEthernetNetworkNode;
import inet.node.ethernet.Eth100M;
import inet.node.inet.StandardHost;
import inet.physicallayer.wireless.common.contract.packetlevel.IRadioMedium;

// Changes an interface's address when a script says so.
simple AddressChanger
{
}

// Prints a host's next hop when a script says so.
simple RouteProbe
{
}

// Sends and receives packets of IP protocol 253.
simple RawIp like IApp
{
    parameters:
        string destination = default("");
        double start @unit(s) = default(0s);
        int count = default(0);
    gates:
        input socketIn;
        output socketOut;
}

// The network of the tests. The last host may have a wired link to a server.
network Bench
{
    parameters:
        int numHosts;
        bool wired = default(false);
    submodules:
        radioMedium: <> like IRadioMedium;
        configurator: Ipv4NetworkConfigurator;
        manager: ScenarioManager;
        changer: AddressChanger;
        probe: RouteProbe;
        host[numHosts]: <default("inet.node.inet.ManetRouter")> like IEthernetNetworkNode;
        server: StandardHost if wired;
    connections:
        host[numHosts - 1].ethg++ <--> Eth100M <--> server.ethg++ if wired;
}
