// SPDX-License-Identifier: MIT
// Written from the Rust declaration by `HMANET_UPDATE=1 cargo test`. Do not edit.

package hmanet;

import inet.applications.contract.IApp;

//
// BCHP: heads route for their clusters, and each has a backup that takes over its routes.
//
simple Bchp extends Routing like IApp
{
    parameters:
        protocol = "bchp";
        int clusterRadius = default(2); // Most links between a member and its head. Allowed: a whole number from 1 to 2.
        double syncPeriod = default(1); // Hello periods between a head's updates to its backup. Allowed: a number from 0.05 to 10.
        int backupMargin = default(12); // By how much, of 255, a member's metric must exceed the backup's to replace it between elections. Allowed: a whole number from 0 to 255.
        bool probeHead = default(true); // Whether a node probes its head before it gives it up. If not, a missed update, a TURN or a TAKEOVER is enough. Allowed: true or false.
        bool selfish @mutable = default(false); // Whether the node only sends and receives, and never relays or leads. Allowed: true or false.
        string election = default("weighted"); // The rule that elects heads. The weights count only under the rule weighted. Allowed: one of weighted, lowest-id, highest-degree, mobic, wca, custom.
        double speedWeight = default(0.4); // How much a node's slowness counts in the election of heads. Allowed: a number from 0 to 1.
        double energyWeight = default(0.3); // How much the share of its battery that a node has left counts in the election of heads. Allowed: a number from 0 to 1.
        double positionWeight = default(0.3); // How much a node's central position counts in the election of heads. Allowed: a number from 0 to 1.
        int idealDegree = default(10); // Under the rule wca, the number of neighbours that suits a head best. Allowed: a whole number from 0 to 255.
        double helloInterval @unit(s) = default(2s); // Time between hellos. The timeouts of links and of clustering derive from it. Allowed: a time from 0.05s to 60s.
        int allowedHelloLoss = default(2); // Hellos in a row that may be missed before a neighbour counts as gone. Allowed: a whole number from 1 to 20.
        double contentionPeriod = default(0.75); // Hello periods for which two heads may be neighbours before the worse steps down. Allowed: a number from 0 to 100.
        double routeLifetime @unit(s) = default(5s); // Time for which a route outlasts the last packet that used it. Allowed: a time from 0.1s to 600s.
        bool routeShortening = default(true); // Whether a relay skips the nodes of a route that it can do without. Allowed: true or false.
        bool replyShortening = default(true); // Whether a route reply leaves out the nodes, heads among them, that the route can do without. Allowed: true or false.
        bool freshLinks = default(true); // Whether a route is shortened only over a link whose latest hello is not overdue. Allowed: true or false.
        bool localRepair = default(true); // Whether a relay takes a packet round a break, by its two-hop table. Allowed: true or false.
        bool earlyRetries = default(true); // Whether a route request is repeated before its timeout when hellos show that a route may now exist. Allowed: true or false.
        double maxJitter @unit(s) = default(0.01s); // Longest random delay before a broadcast is passed on, so that neighbours do not collide. Allowed: a time from 0s to 0.1s.
        double discoveryTimeout @unit(s) = default(0.3s); // Time to wait for the reply to a first route request. It doubles with each retry. Allowed: a time from 0.01s to 60s.
        int maxDiscoveryDoublings = default(4); // How often the wait between route requests doubles before it stays the same. Allowed: a whole number from 0 to 10.
        int queueLength = default(128); // Most packets that a node holds while it looks for routes. Allowed: a whole number from 1 to 10000.
        double queueTimeout @unit(s) = default(10s); // Longest time that a packet waits at one node for a route. Allowed: a time from 0.1s to 600s.
        int maxResends = default(profile == "tuned" ? 5 : 0); // How often a node routes a packet again after the MAC has given up on it. Allowed: a whole number from 0 to 20.
        bool linkQuality = default(profile == "tuned" ? true : false); // Whether links have a measured cost, by which they are admitted, chosen and left. Allowed: true or false.
        bool backOff = default(profile == "tuned" ? true : false); // Whether resends, searches and early hellos become rarer as the channel fills. Allowed: true or false.
        bool dropCopies = default(profile == "tuned" ? true : false); // Whether a node drops a copy of a packet that it has already forwarded or delivered. Allowed: true or false.
        int controlBudget = default(profile == "tuned" ? 20 : 0); // Most control messages in a second that a node sends besides its hellos, or 0 for no limit. Allowed: a whole number from 0 to 10000.
        bool detours = default(profile == "tuned" ? true : false); // With `link_quality`, whether a packet goes over a neighbour where its next link costs more or has broken, or its destination is near. Allowed: true or false.
        bool rescue = default(profile == "tuned" ? true : false); // Whether a packet that finds no route has a path searched for by every node, and takes that. Allowed: true or false.
        double announceInterval @unit(s) = default(2s); // Time between the announcements of a gateway to a wired network. Allowed: a time from 0.1s to 600s.
        int maxHelloPace = default(profile == "tuned" ? 2 : 1); // Most hello periods between the hellos of a node around which little changes. Allowed: a whole number from 1 to 127.
}
