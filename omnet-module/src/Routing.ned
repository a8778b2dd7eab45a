// SPDX-License-Identifier: MIT

package hmanet;

//
// What all of hmanet's protocols share. Use one of the modules that extend it, such as ~Chra, as
// the routingApp of a ~ManetRouter.
//
// It routes unicast IPv4. The node's routing table shows the next hops that packets have taken in
// the last 5 s. In Qtenv, this module's watch "tables" has all that the protocol knows.
//
simple Routing
{
    parameters:
        @class(Routing);
        @display("i=block/network2");
        @lifecycleSupport;

        string protocol; // The engine's name. Each module that extends this one sets it.
        string profile @enum("paper","tuned") = default("paper"); // The published protocol, or with hmanet's improvements. It chooses the defaults of the other parameters.
        string interfaces = default("wlan*"); // Patterns for the names of the interfaces to run on.
        string gateway @mutable = default(""); // The networks that the node announces as lying behind it, such as "192.168.1.0/24" or "default", with spaces between them.
        string rule = default(""); // A rule that elects heads in place of the protocol's own: the name of a subclass of ElectionRule, of one that a Rust crate has registered, or served:NAME.
        bool displayClusters = default(true); // Whether Qtenv shows the node's role and cluster.
        string recording = default(""); // A file in which to record the node, for "hmanet replay" and "hmanet view". Nodes may share one.

        string interfaceTableModule = default("^.interfaceTable");
        string routingTableModule = default("^.ipv4.routingTable");
        string networkProtocolModule = default("^.ipv4.ip");
        string icmpModule = default("^.ipv4.icmp");
        string mobilityModule = default(""); // The node sets this. Without one the node counts as still.
        string energySourceModule = default(""); // The node sets this. Without one the node counts as full.

        @signal[roleChanged](type=long);
        @signal[headChanged](type=unsigned long);
        @signal[leading](type=bool);
        @statistic[role](title="role"; source=roleChanged; enum="undecided,member,gateway,head,backup,networkGateway"; record=count,last,vector; interpolationmode=sample-hold);
        @statistic[head](title="address of the head, or 0"; source=headChanged; record=count,vector; interpolationmode=sample-hold);
        @statistic[leading](title="share of the time spent as a head"; record=timeavg; interpolationmode=sample-hold);

        @signal[controlSent](type=inet::Packet);
        @signal[controlReceived](type=inet::Packet);
        @signal[controlMalformed](type=unsigned long);
        @signal[routingHeaderSent](type=long);
        @statistic[controlSent](title="control messages sent, without UDP and IP"; record=count,sum(packetBytes),vector(packetBytes)?; interpolationmode=none);
        @statistic[controlReceived](title="control messages received, without UDP and IP"; record=count,sum(packetBytes),vector(packetBytes)?; interpolationmode=none);
        @statistic[controlMalformed](title="control messages that could not be read"; record=count; interpolationmode=none);
        @statistic[routingHeaderSent](title="routing headers on data"; unit=B; record=count,sum,vector?; interpolationmode=none);

        // Each carries the time since the discovery or the repair began.
        @signal[discovery*](type=simtime_t);
        @signal[repair*](type=simtime_t);
        @statistic[discoveryStarted](title="discoveries started"; record=count; interpolationmode=none);
        @statistic[discoveryFoundPath](title="discoveries that found a path"; unit=s; record=count,mean,vector; interpolationmode=none);
        @statistic[discoveryFoundNextHop](title="discoveries that found a next hop"; unit=s; record=count,mean,vector; interpolationmode=none);
        @statistic[discoveryFailed](title="discoveries that failed"; record=count; interpolationmode=none);
        @statistic[repairStarted](title="repairs started"; record=count; interpolationmode=none);
        @statistic[repairTwoHop](title="2-hop repairs"; unit=s; record=count,mean,vector; interpolationmode=none);
        @statistic[repairFull](title="full repairs"; unit=s; record=count,mean,vector; interpolationmode=none);
        @statistic[repairNeedless](title="repairs that proved needless"; record=count; interpolationmode=none);
        @statistic[repairDetour](title="repairs by way of the heads"; record=count; interpolationmode=none);
        @statistic[repairFailed](title="repairs that failed"; record=count; interpolationmode=none);

        @signal[packetDropped](type=inet::Packet);
        @statistic[packetDropped](title="packets dropped"; record=count,sum(packetBytes),vector(packetBytes); interpolationmode=none);
        @statistic[packetDropNoRouteFound](title="packet drop: no route found"; source=packetDropReasonIsNoRouteFound(packetDropped); record=count; interpolationmode=none);
        @statistic[packetDropQueueOverflow](title="packet drop: queue overflow"; source=packetDropReasonIsQueueOverflow(packetDropped); record=count; interpolationmode=none);
        @statistic[packetDropHopLimitReached](title="packet drop: hop limit reached"; source=packetDropReasonIsHopLimitReached(packetDropped); record=count; interpolationmode=none);
        @statistic[packetDropDuplicateDetected](title="packet drop: loop"; source=packetDropReasonIsDuplicateDetected(packetDropped); record=count; interpolationmode=none);
        @statistic[packetDropIncorrectlyReceived](title="packet drop: malformed routing header"; source=packetDropReasonIsIncorrectlyReceived(packetDropped); record=count; interpolationmode=none);
        @statistic[packetDropInterfaceDown](title="packet drop: stopped"; source=packetDropReasonIsInterfaceDown(packetDropped); record=count; interpolationmode=none);

    gates:
        input socketIn @labels(UdpCommand/up);
        output socketOut @labels(UdpCommand/down);
}
