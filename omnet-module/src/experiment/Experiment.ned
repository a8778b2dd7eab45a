// SPDX-License-Identifier: MIT

package hmanet.experiment;

import hmanet.AtrRouter;
import inet.applications.contract.IApp;
import inet.environment.contract.IPhysicalEnvironment;
import inet.mobility.base.MovingMobilityBase;
import inet.networklayer.configurator.ipv4.Ipv4NetworkConfigurator;
import inet.physicallayer.wireless.common.contract.packetlevel.IRadioMedium;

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
// Plays a scenario file on the hosts beside it, and measures the run from INET's signals.
//
simple Driver
{
    parameters:
        @display("i=block/control");
        string scenarioFile;
        int seed;
        string figuresFile; // Where the figures go, as CSV.
        string expectedParameters = default(""); // Paths from a host, which must exist. OMNeT++ ignores an ini line that matches nothing.
}

//
// The network on which `hmanet run` plays its scenarios. That command writes the ini file.
//
network Experiment
{
    parameters:
        int numHosts;
        host[*].hasStatus = true;
        host[*].numApps = 1;
        host[*].app[0].typename = "hmanet.experiment.FlowApp";
        host[*].mobility.typename = "hmanet.experiment.PlannedMobility";
        host[*].ipv4.routingTable.netmaskRoutes = "";

        // The power that ns-3's radios draw by default, so that a joule lasts as long in both.
        host[*].energyStorage.typename = "SimpleEpEnergyStorage";
        host[*].wlan[*].radio.energyConsumer.typename = "StateBasedEpEnergyConsumer";
        host[*].wlan[*].radio.energyConsumer.sleepPowerConsumption = 99mW;
        host[*].wlan[*].radio.energyConsumer.switchingPowerConsumption = 819mW;
        host[*].wlan[*].radio.energyConsumer.receiverIdlePowerConsumption = 819mW;
        host[*].wlan[*].radio.energyConsumer.receiverBusyPowerConsumption = 819mW;
        host[*].wlan[*].radio.energyConsumer.receiverReceivingPowerConsumption = 939mW;
        host[*].wlan[*].radio.energyConsumer.transmitterIdlePowerConsumption = 819mW;
        host[*].wlan[*].radio.energyConsumer.transmitterTransmittingPowerConsumption = 1140mW;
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
}
