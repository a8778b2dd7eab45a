// SPDX-License-Identifier: MIT

package hmanet;

import inet.applications.contract.IApp;
import inet.node.inet.ManetRouter;

//
// A ~ManetRouter with ~Atr beside the protocol of its own network, which is its IPv4 subnet. Name
// that protocol as usual: routingApp.typename = "Aodv" or "Chra", or routing.typename = "Dsdv".
//
module AtrRouter extends ManetRouter
{
    submodules:
        atr: <default("Atr")> like IApp if typename != "" {
            @display("p=1038,75");
        }
    connections:
        atr.socketOut --> at.in++ if exists(atr);
        atr.socketIn <-- at.out++ if exists(atr);
}
