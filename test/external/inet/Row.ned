// SPDX-License-Identifier: MIT

package row;

import inet.routing.contract.IManetRouting;

//
// A routing protocol for INET that knows nothing of hmanet. Its nodes stand in a row, in the order of
// their addresses, and each hands a packet on by some places.
//
simple Row like IManetRouting
{
    parameters:
        int stride = default(1);
    gates:
        input ipIn;
        output ipOut;
}
