// SPDX-License-Identifier: MIT

package hmanet.simulations;

import inet.networklayer.configurator.ipv4.Ipv4NetworkConfigurator;
import inet.node.contract.INetworkNode;
import inet.physicallayer.wireless.ieee80211.packetlevel.Ieee80211ScalarRadioMedium;

//
// Nodes on a rectangle. They are stock ~ManetRouter nodes unless a configuration names others.
//
network Field
{
    parameters:
        int numHosts;
        double width @unit(m);
        double height @unit(m);
        host[*].mobility.constraintAreaMinX = 0m;
        host[*].mobility.constraintAreaMinY = 0m;
        host[*].mobility.constraintAreaMinZ = 0m;
        host[*].mobility.constraintAreaMaxX = width;
        host[*].mobility.constraintAreaMaxY = height;
        host[*].mobility.constraintAreaMaxZ = 0m;
        host[*].mobility.initFromDisplayString = false;
        @display("bgb=${width/1m},${height/1m}");
    submodules:
        radioMedium: Ieee80211ScalarRadioMedium {
            @display("p=-15,10;is=s");
        }
        configurator: Ipv4NetworkConfigurator {
            addStaticRoutes = false;
            @display("p=-15,35;is=s");
        }
        host[numHosts]: <default("inet.node.inet.ManetRouter")> like INetworkNode {
            @display("is=vs");
        }
}
