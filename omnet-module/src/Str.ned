// SPDX-License-Identifier: MIT
// Written from the Rust declaration by `HMANET_UPDATE=1 cargo test`. Do not edit.

package hmanet;

import inet.applications.contract.IApp;

//
// STR: data goes up and down trees, whose roots ask each other for far destinations.
//
simple Str extends Routing like IApp
{
    parameters:
        protocol = "str";
        bool root @mutable = default(false); // Whether this node is a root, whatever the rule says. Allowed: true or false.
        string rootRule = default("id"); // What makes a node a root when a RADRQ calls for them. No node meets the rule manual, and under custom one whose fitness is at least 0.5 does. Allowed: one of id, neighbours, energy, stability, manual, custom.
        int rootIdStep = default(16); // Under the rule id, a root's address is a multiple of this. Allowed: a whole number from 1 to 65535.
        int rootNeighbours = default(12); // Under the rule neighbours, the fewest that a root has. Allowed: a whole number from 0 to 255.
        double rootEnergy = default(0.9); // Under the rule energy, the least share of its battery that a root has left. Allowed: a number from 0 to 1.
        double rootStability = default(0.9); // Under the rule stability, the least share of a root's links that have lasted. Allowed: a number from 0 to 1.
        double upgradeWait = default(1); // Hello periods for which a node finds no tree before it asks for a new root: the paper's T. Allowed: a number from 0.1 to 100.
        bool stepDown = default(true); // Whether a root that the rule does not call for steps down once it is no longer needed. Allowed: true or false.
        double routeLifetime @unit(s) = default(5s); // Time for which a route outlasts the last packet that used it. Allowed: a time from 0.1s to 600s.
        bool earlyRetries = default(true); // Whether a route request is repeated before its timeout when hellos show that a route may now exist. Allowed: true or false.
        double helloInterval @unit(s) = default(1s); // Time between hellos. The timeouts of links and of clustering derive from it. Allowed: a time from 0.05s to 60s.
        int allowedHelloLoss = default(2); // Hellos in a row that may be missed before a neighbour counts as gone. Allowed: a whole number from 1 to 20.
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
