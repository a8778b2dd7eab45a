// SPDX-License-Identifier: MIT
// Written from the Rust declaration by `HMANET_UPDATE=1 cargo test`. Do not edit.

package hmanet;

import inet.applications.contract.IApp;

//
// ATR: gateways join networks that each keep their own routing protocol.
//
simple Atr extends Routing like IApp
{
    parameters:
        protocol = "atr";
        bool enabled = default(true); // Whether the networks are joined. If not, they are only kept apart, and ATR sends nothing. Allowed: true or false.
        double helloInterval @unit(s) = default(profile == "tuned" ? 1s : 2s); // Time between a head's MEPs, which are also ATR's hellos. The timeouts of clusters and gateways derive from it. Allowed: a time from 0.05s to 60s.
        int allowedHelloLoss = default(2); // Hellos in a row that may be missed before a neighbour counts as gone. Allowed: a whole number from 1 to 20.
        int minClusterSize = default(10); // A cluster with fewer nodes merges with a neighbouring one. Allowed: a whole number from 1 to 100.
        int maxClusterSize = default(50); // A cluster with more nodes divides. It counts as at least twice the least size. Allowed: a whole number from 2 to 250.
        bool repair = default(true); // Whether gateways repair routes. If not, they report every break to the source. Allowed: true or false.
        double repairTimeout @unit(s) = default(2s); // Time for which a gateway tries a repair before it reports the break to the source. Allowed: a time from 0.1s to 60s.
        int detourHeads = default(6); // Most heads that forward a packet on a detour. With 2 it reaches only a neighbouring cluster. Allowed: a whole number from 1 to 6.
        bool otherPeers = default(true); // Whether a gateway whose bridge has broken tries its other peers before a detour. Allowed: true or false.
        bool crossUnasked = default(true); // Whether a gateway sends its own packets across its bridge without a route request. Allowed: true or false.
        bool freshLinks = default(true); // Whether peers and detours are preferred whose link has missed no MEP. Allowed: true or false.
        bool earlyMeps = default(true); // Whether a failed link, or a node's appointment as a gateway, brings its next MEP forward. Allowed: true or false.
        bool quickStart = default(profile == "tuned" ? true : false); // Whether rounds take half as long for six periods after a node starts. Allowed: true or false.
        bool spareGateway = default(profile == "tuned" ? true : false); // Whether a head names a second gateway, where another member has a bridge too. Allowed: true or false.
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
}
