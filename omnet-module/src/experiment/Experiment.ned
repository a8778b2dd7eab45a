// SPDX-License-Identifier: MIT

package hmanet.experiment;

import hmanet.AtrRouter;
import inet.applications.contract.IApp;
import inet.environment.contract.IPhysicalEnvironment;
import inet.mobility.base.MovingMobilityBase;
import inet.networklayer.configurator.ipv4.Ipv4NetworkConfigurator;
import inet.node.inet.StandardHost;
import inet.physicallayer.wireless.common.contract.packetlevel.IPathLoss;
import inet.physicallayer.wireless.common.contract.packetlevel.IRadioMedium;
import inet.routing.contract.IManetRouting;

//
// Moves a node as the ~Driver's scenario says.
//
simple PlannedMobility extends MovingMobilityBase
{
    parameters:
        @class(PlannedMobility);
        updateInterval = default(0s);
}

//
// Sends and receives the messages of the ~Driver's scenario.
//
simple FlowApp like IApp
{
    parameters:
        @lifecycleSupport;
        @display("i=block/app");
    gates:
        input socketIn;
        output socketOut;
}

//
// Routes by the paths with the fewest expected transmissions, which the ~Driver works out from every
// node's position. It sends no control packet.
//
simple Ideal like IManetRouting
{
    parameters:
        @display("i=block/routing");
        string interfaceTableModule;
        string networkProtocolModule = default("^.ipv4.ip");
        @signal[packetDropped](type=inet::Packet);
    gates:
        input ipIn;
        output ipOut;
}

//
// Any path loss model, with the random part of ~NakagamiFading, of ~LogNormalShadowing or of both.
// By themselves, those two come only on top of a power of the distance.
//
module FadingPathLoss like IPathLoss
{
    parameters:
        @class(FadingPathLoss);
        @display("i=block/control");
    submodules:
        mean: <default("FreeSpacePathLoss")> like IPathLoss;
        fading: <default("")> like IPathLoss if typename != "";
        shadowing: <default("")> like IPathLoss if typename != "";
}

//
// Plays a scenario file on the hosts beside it, and measures the run from INET's signals.
//
simple Driver
{
    parameters:
        @display("i=block/control");
        string scenarioFile;
        int seed;
        string figuresFile; // Where the figures go, as CSV.
        string tablesPrefix = default(""); // What the names of the tables' files start with.
        bool withPackets = default(false); // Whether there is a table with a row for each packet too.
        string expectedParameters = default(""); // Paths from a host, which must exist. OMNeT++ ignores an ini line that matches nothing.
}

//
// The network on which `hmanet run` plays its scenarios. That command writes the ini file.
//
network Experiment
{
    parameters:
        int numHosts;
        // The hosts that have a wire to the server.
        int firstGateway = default(0);
        int numGateways = default(0);
        server.numApps = 1;
        server.app[0].typename = "hmanet.experiment.FlowApp";
        host[*].hasStatus = true;
        host[*].numApps = 1;
        host[*].app[0].typename = "hmanet.experiment.FlowApp";
        host[*].mobility.typename = "hmanet.experiment.PlannedMobility";
        host[*].ipv4.routingTable.netmaskRoutes = "";

        // The power that ns-3's radios draw by default, so that a joule lasts as long in both.
        host[*].energyStorage.typename = "SimpleEpEnergyStorage";
        host[*].wlan[*].radio.energyConsumer.typename = "StateBasedEpEnergyConsumer";
        host[*].wlan[*].radio.energyConsumer.sleepPowerConsumption = default(99mW);
        host[*].wlan[*].radio.energyConsumer.switchingPowerConsumption = default(819mW);
        host[*].wlan[*].radio.energyConsumer.receiverIdlePowerConsumption = default(819mW);
        host[*].wlan[*].radio.energyConsumer.receiverBusyPowerConsumption = default(819mW);
        host[*].wlan[*].radio.energyConsumer.receiverReceivingPowerConsumption = default(939mW);
        host[*].wlan[*].radio.energyConsumer.transmitterIdlePowerConsumption = default(819mW);
        host[*].wlan[*].radio.energyConsumer.transmitterTransmittingPowerConsumption = default(1140mW);
    submodules:
        driver: Driver;
        physicalEnvironment: <default("")> like IPhysicalEnvironment if typename != "";
        radioMedium: <> like IRadioMedium;
        configurator: Ipv4NetworkConfigurator {
            addStaticRoutes = false;
            config = default(xml("<config><interface hosts='**' address='10.0.x.x' netmask='255.255.0.0'/></config>"));
        }
        host[numHosts]: AtrRouter {
            atr.typename = default("");
        }
        server: StandardHost if numGateways > 0;
    connections:
        for i=0..numGateways-1 {
            host[firstGateway + i].ethg++ <--> { datarate = 1Gbps; } <--> server.ethg++;
        }
}
