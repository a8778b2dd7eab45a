// SPDX-License-Identifier: MIT

#ifndef HMANET_DEFAULTS_H
#define HMANET_DEFAULTS_H

#include "ns3/type-id.h"

#include <string>
#include <vector>

namespace ns3::hmanet
{

/// Changes the defaults of attributes for as long as it lives.
class Defaults
{
  public:
    /// Sets each of \p values, a path and its value, or throws a Refusal that says why not.
    explicit Defaults(const std::vector<std::pair<std::string, std::string>>& values);
    Defaults(const Defaults&) = delete;
    Defaults& operator=(const Defaults&) = delete;
    ~Defaults();

  private:
    Defaults() = default;
    void Set(const std::string& path, const std::string& value);

    struct Saved
    {
        TypeId type;
        std::size_t index;
        Ptr<const AttributeValue> value;
    };

    std::vector<Saved> m_saved;
};

} // namespace ns3::hmanet

#endif
