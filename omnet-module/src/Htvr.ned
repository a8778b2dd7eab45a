// SPDX-License-Identifier: MIT
// Written from the Rust declaration by `HMANET_UPDATE=1 cargo test`. Do not edit.

package hmanet;

import inet.applications.contract.IApp;

//
// HTVR: each cluster's controller keeps a time-stamped route to every terminal.
//
simple Htvr extends Routing like IApp
{
    parameters:
        protocol = "htvr";
        double updatePeriod = default(1); // Hello periods between a controller's updates of its table: the paper's 1 / f_up. Allowed: a number from 0.1 to 100.
        bool earlyUpdates = default(true); // Whether a controller asks for an update early: of a new neighbour, and while a route heals. Allowed: true or false.
        double fallbackRate = default(11); // Rate in Mbit/s of a link for which the simulator has told none. Allowed: a number from 0.1 to 6000.
        double helloInterval @unit(s) = default(1s); // Time between hellos. The timeouts of links and of clustering derive from it. Allowed: a time from 0.05s to 60s.
        int allowedHelloLoss = default(2); // Hellos in a row that may be missed before a neighbour counts as gone. Allowed: a whole number from 1 to 20.
        string election = default("weighted"); // The rule that elects heads. The weights count only under the rule weighted. Allowed: one of weighted, lowest-id, highest-degree, mobic, wca, custom.
        double degreeWeight = default(0.5); // How much a node's number of two-way neighbours counts in the election of heads. Allowed: a number from 0 to 1.
        double energyWeight = default(0.3); // How much the share of its battery that a node has left counts in the election of heads. Allowed: a number from 0 to 1.
        double connectivityWeight = default(0.2); // How much the share of a node's links that have lasted counts in the election of heads. Allowed: a number from 0 to 1.
        int idealDegree = default(10); // Under the rule wca, the number of neighbours that suits a head best. Allowed: a whole number from 0 to 255.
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
