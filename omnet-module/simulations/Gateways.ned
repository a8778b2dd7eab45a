// SPDX-License-Identifier: MIT

package hmanet.simulations;

import inet.common.scenario.ScenarioManager;
import inet.networklayer.configurator.ipv4.Ipv4NetworkConfigurator;
import inet.node.ethernet.Eth100M;
import inet.node.inet.ManetRouter;
import inet.node.inet.StandardHost;
import inet.physicallayer.wireless.ieee80211.packetlevel.Ieee80211ScalarRadioMedium;

//
// Nodes in a row, 28 m apart. The first and the last have a wire to a server.
//
network Gateways
{
    parameters:
        int numHosts;
        @display("bgb=${numHosts*28},90");
    submodules:
        radioMedium: Ieee80211ScalarRadioMedium {
            @display("p=-15,10;is=s");
        }
        configurator: Ipv4NetworkConfigurator {
            @display("p=-15,35;is=s");
        }
        manager: ScenarioManager {
            @display("p=-15,60;is=s");
        }
        host[numHosts]: ManetRouter {
            @display("p=14,20,row,28;is=vs");
        }
        server: StandardHost {
            @display("p=${numHosts*14},70;i=device/server;is=s");
        }
    connections:
        host[0].ethg++ <--> Eth100M <--> server.ethg++;
        host[numHosts - 1].ethg++ <--> Eth100M <--> server.ethg++;
}
