// SPDX-License-Identifier: MIT
// Written from the Rust declaration by `HMANET_UPDATE=1 cargo test`. Do not edit.

package hmanet;

import inet.applications.contract.IApp;

//
// CHRA: source routes inside a head's sight area, and the backbone beyond it.
//
simple Chra extends Routing like IApp
{
    parameters:
        protocol = "chra";
        double helloInterval @unit(s) = default(profile == "tuned" ? 0.7s : 1s); // Time between hellos. The timeouts of links and of clustering derive from it. Allowed: a time from 0.05s to 60s.
        int allowedHelloLoss = default(2); // Hellos in a row that may be missed before a neighbour counts as gone. Allowed: a whole number from 1 to 20.
        string election = default("weighted"); // The rule that elects heads. The weights count only under the rule weighted. Allowed: one of weighted, lowest-id, highest-degree, mobic, wca, custom.
        double degreeWeight = default(0.5); // How much a node's number of two-way neighbours counts in the election of heads. Allowed: a number from 0 to 1.
        double energyWeight = default(0.3); // How much the share of its battery that a node has left counts in the election of heads. Allowed: a number from 0 to 1.
        double connectivityWeight = default(0.2); // How much the share of a node's links that have lasted counts in the election of heads. Allowed: a number from 0 to 1.
        int idealDegree = default(10); // Under the rule wca, the number of neighbours that suits a head best. Allowed: a whole number from 0 to 255.
        double maxJitter @unit(s) = default(0.01s); // Longest random delay before a broadcast is passed on, so that neighbours do not collide. Allowed: a time from 0s to 0.1s.
        double discoveryTimeout @unit(s) = default(0.3s); // Time to wait for the reply to a first route request. It doubles with each retry. Allowed: a time from 0.01s to 60s.
        int maxDiscoveryDoublings = default(profile == "tuned" ? 6 : 4); // How often the wait between route requests doubles before it stays the same. Allowed: a whole number from 0 to 10.
        int queueLength = default(128); // Most packets that a node holds while it looks for routes. Allowed: a whole number from 1 to 10000.
        double queueTimeout @unit(s) = default(profile == "tuned" ? 2s : 10s); // Longest time that a packet waits at one node for a route. Allowed: a time from 0.1s to 600s.
        int maxResends = default(profile == "tuned" ? 5 : 0); // How often a node routes a packet again after the MAC has given up on it. Allowed: a whole number from 0 to 20.
        double routeLifetime @unit(s) = default(5s); // Time for which a route outlasts the last packet that used it. Allowed: a time from 0.1s to 600s.
        bool directDelivery = default(true); // Whether a source sends to a neighbour without asking its head. Allowed: true or false.
        bool relayDiscovery = default(true); // Whether a relay without a route holds the packet and asks its own head. If not, it drops the packet. Allowed: true or false.
        bool earlyRetries = default(true); // Whether a route request is repeated before its timeout when hellos show that a route may now exist. Allowed: true or false.
        int sightRadius = default(2); // Radius of a cluster sight area, in steps from head to head: the paper's n. Allowed: a whole number from 1 to 7.
        double samInterval @unit(s) = default(profile == "tuned" ? 15s : 3s); // Time between sight area messages to adjacent heads: the paper's T_SAM. Allowed: a time from 0.1s to 600s.
        double banTime @unit(s) = default(10s); // Time for which SAMs about a node that was reported lost are ignored: the paper's T_ban. Allowed: a time from 0s to 600s.
        bool repair = default(true); // Whether a broken path is repaired where it broke. If not, a route error goes out at once. Allowed: true or false.
        double repairTimeout @unit(s) = default(0.25s); // Time for which a node holds data while it waits for its head to repair a path. Allowed: a time from 0.01s to 60s.
        bool earlyRepair = default(true); // Whether the repair of a path in use begins as soon as its link is lost. If not, the next packet begins it. Allowed: true or false.
        bool flexibleRepair = default(true); // Whether a 2-hop repair may skip the lost node, or add a node before the destination. Allowed: true or false.
        bool helloLiftsBan = default(true); // Whether a head uses a banned node again once it has heard a new hello from it. Allowed: true or false.
        bool gatewaysReadErrors = default(true); // Whether every node that hears a flooded route error acts on it. If not, only heads do. Allowed: true or false.
        int maxHelloPace = default(profile == "tuned" ? 12 : 1); // Most hello periods between the hellos of a node around which little changes. Allowed: a whole number from 1 to 127.
        bool localRepair = default(profile == "tuned" ? true : false); // Whether a node repairs a path from its neighbours' hellos before it asks its head. Allowed: true or false.
        bool quietRepair = default(profile == "tuned" ? true : false); // Whether a head's repair may join the path anywhere, and floods no route error. If it fails, the node keeps the data and asks for a route. Allowed: true or false.
        bool shortcuts = default(profile == "tuned" ? true : false); // Whether a node skips the nodes of a path that its neighbours' hellos show to be needless. Allowed: true or false.
        bool longPaths = default(profile == "tuned" ? true : false); // Whether a reply from beyond the sight area gathers a path. If not, it leaves distance vectors. Allowed: true or false.
        bool wideSearch = default(profile == "tuned" ? true : false); // Whether a request that the backbone did not answer is repeated by every node. Allowed: true or false.
        bool standingSearch = default(profile == "tuned" ? true : false); // With `wide_search`, whether nodes remember such a request, and pass it on to those that they meet later. Allowed: true or false.
        bool patience = default(profile == "tuned" ? true : false); // Whether a node waits longer for a reply once it has heard a request from far away. Allowed: true or false.
        bool linkQuality = default(profile == "tuned" ? true : false); // Whether links have a measured cost, by which they are admitted, chosen and left. Allowed: true or false.
        bool backOff = default(profile == "tuned" ? true : false); // Whether resends, searches and early hellos become rarer as the channel fills. Allowed: true or false.
        bool dropCopies = default(profile == "tuned" ? true : false); // Whether a node drops a copy of a packet that it has already forwarded or delivered. Allowed: true or false.
        int controlBudget = default(profile == "tuned" ? 20 : 0); // Most control messages in a second that a node sends besides its hellos, or 0 for no limit. Allowed: a whole number from 0 to 10000.
        double announceInterval @unit(s) = default(2s); // Time between the announcements of a gateway to a wired network. Allowed: a time from 0.1s to 600s.
}
