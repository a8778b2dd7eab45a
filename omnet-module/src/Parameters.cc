// SPDX-License-Identifier: MIT

#include "Parameters.h"

namespace hmanet
{

void
check(const rust::String& refusal)
{
    if (!refusal.empty())
    {
        throw omnetpp::cRuntimeError("%s", std::string(refusal).c_str());
    }
}

namespace
{

double
numberOf(const omnetpp::cPar& value, hmanet_ffi::ParameterKind kind)
{
    switch (kind)
    {
    case hmanet_ffi::ParameterKind::Flag:
        return value.boolValue() ? 1 : 0;
    case hmanet_ffi::ParameterKind::Count:
        return static_cast<double>(value.intValue());
    default:
        return value.doubleValue();
    }
}

} // namespace

rust::Box<hmanet_ffi::Settings>
readSettings(omnetpp::cModule& module)
{
    const auto name = module.par("protocol").stdstringValue();
    check(hmanet_ffi::check_protocol(hmanet_host::AsBytes(name)));
    const auto& protocol = *hmanet_host::FindProtocol(name);
    auto settings = hmanet_ffi::new_settings(protocol);
    const auto profile = module.par("profile").stdstringValue();
    check(settings->set_text("profile", hmanet_host::AsBytes(profile)));
    for (const auto& parameter : protocol.parameters)
    {
        const std::string nedName(parameter.ned_name);
        const auto& value = module.par(nedName.c_str());
        check(parameter.kind == hmanet_ffi::ParameterKind::Choice
                  ? settings->set_text(nedName, hmanet_host::AsBytes(value.stringValue()))
                  : settings->set_number(nedName, numberOf(value, parameter.kind)));
    }
    return settings;
}

} // namespace hmanet
