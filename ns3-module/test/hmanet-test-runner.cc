// SPDX-License-Identifier: MIT

// A prebuilt ns-3 comes without its test runner.

#include "ns3/test.h"

int
main(int argc, char* argv[])
{
    return ns3::TestRunner::Run(argc, argv);
}
