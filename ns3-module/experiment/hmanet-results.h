// SPDX-License-Identifier: MIT

#ifndef HMANET_RESULTS_H
#define HMANET_RESULTS_H

#include "hmanet-ffi/src/experiment.rs.h"

#include "ns3/hmanet-scenario.h"

namespace ns3::hmanet
{

/// The results with these \p figures. They keep \p meter, and ask it for tables when need be.
Results ResultsOf(const rust::Vec<hmanet_ffi::Figure>& figures,
                  const std::shared_ptr<const hmanet_ffi::Meter>& meter);

template <typename Type>
std::shared_ptr<Type>
Shared(rust::Box<Type> box)
{
    const auto owner = std::make_shared<rust::Box<Type>>(std::move(box));
    return {owner, &**owner};
}

} // namespace ns3::hmanet

#endif
