// SPDX-License-Identifier: MIT

#include "hmanet-attributes.h"

#include "hmanet-adapter.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <iostream>
#include <utility>

namespace ns3::hmanet
{

namespace
{

using hmanet_ffi::Parameter;
using hmanet_ffi::Protocol;

/// Whether \p refusal is empty. ns-3's own message names no range, so any other is printed first.
bool
Accepted(const rust::String& refusal)
{
    if (!refusal.empty())
    {
        std::cerr << "hmanet: " << refusal << '\n';
    }
    return refusal.empty();
}

/// Sets a parameter from an attribute's value. Returns the refusal.
template <typename Value>
rust::String
Store(hmanet_ffi::Settings& settings, const std::string& name, const Value& value)
{
    if constexpr (std::is_same_v<Value, StringValue>)
    {
        return settings.set_text(name, hmanet_host::AsBytes(value.Get()));
    }
    else if constexpr (std::is_same_v<Value, TimeValue>)
    {
        return settings.set_number(name, value.Get().ToDouble(Time::NS) / 1e9);
    }
    else
    {
        return settings.set_number(name, static_cast<double>(value.Get()));
    }
}

/// Sets an attribute's value from a parameter.
template <typename Value>
void
Load(const hmanet_ffi::Settings& settings, const std::string& name, Value& value)
{
    if constexpr (std::is_same_v<Value, StringValue>)
    {
        value.Set(std::string(settings.text(name)));
    }
    else if constexpr (std::is_same_v<Value, TimeValue>)
    {
        value.Set(Seconds(settings.number(name)));
    }
    else
    {
        value.Set(static_cast<decltype(value.Get())>(settings.number(name)));
    }
}

/// What every checker of this module has in common.
template <typename Value>
class Checker : public AttributeChecker
{
  public:
    Checker(std::string typeName, std::string allowed)
        : m_typeName(std::move(typeName)),
          m_allowed(std::move(allowed))
    {
    }

    std::string GetValueTypeName() const override
    {
        return m_typeName;
    }

    bool HasUnderlyingTypeInformation() const override
    {
        return true;
    }

    std::string GetUnderlyingTypeInformation() const override
    {
        return m_allowed;
    }

    bool Copy(const AttributeValue& source, AttributeValue& destination) const override
    {
        const auto* from = dynamic_cast<const Value*>(&source);
        auto* to = dynamic_cast<Value*>(&destination);
        if (from && to)
        {
            to->Set(from->Get());
        }
        return from && to;
    }

  private:
    std::string m_typeName;
    std::string m_allowed;
};

class ProfileChecker final : public Checker<StringValue>
{
  public:
    ProfileChecker()
        : Checker("ns3::StringValue", "paper or tuned")
    {
    }

    bool Check(const AttributeValue& value) const override
    {
        const auto* text = dynamic_cast<const StringValue*>(&value);
        return text && Accepted(hmanet_ffi::new_settings(hmanet_host::Protocols().front())
                                    ->set_text("profile", hmanet_host::AsBytes(text->Get())));
    }

    Ptr<AttributeValue> Create() const override
    {
        return ns3::Create<StringValue>();
    }
};

/// One parameter of one protocol.
struct Declaration
{
    const Protocol* protocol;
    std::string name;
};

/// An attribute's value that the engine's own parser reads from text.
template <typename Value>
class Parsed final : public Value
{
  public:
    explicit Parsed(Declaration declaration)
        : m_declaration(std::move(declaration))
    {
    }

    bool DeserializeFromString(std::string text, Ptr<const AttributeChecker>) override
    {
        auto settings = hmanet_ffi::new_settings(*m_declaration.protocol);
        const bool ok =
            Accepted(settings->set_text(m_declaration.name, hmanet_host::AsBytes(text)));
        Load<Value>(*settings, m_declaration.name, *this);
        return ok;
    }

  private:
    Declaration m_declaration;
};

/// An attribute's initial value. ns-3 sets it as it would a user's, and only its type tells that
/// the profile is still free to choose.
template <typename Value>
class Unset final : public Value
{
  public:
    Ptr<AttributeValue> Copy() const override
    {
        return ns3::Create<Unset>(*this);
    }
};

template <typename Value>
class ParameterChecker final : public Checker<Value>
{
  public:
    ParameterChecker(Declaration declaration, std::string typeName, std::string allowed)
        : Checker<Value>(std::move(typeName), std::move(allowed)),
          m_declaration(std::move(declaration))
    {
    }

    bool Check(const AttributeValue& value) const override
    {
        if (const auto* typed = dynamic_cast<const Value*>(&value))
        {
            return Accepted(Store(*hmanet_ffi::new_settings(*m_declaration.protocol),
                                  m_declaration.name,
                                  *typed));
        }
        // ns-3 parses a string next, and checks again.
        if (!dynamic_cast<const StringValue*>(&value))
        {
            Accepted(m_declaration.name + " takes an " + this->GetValueTypeName() + ": " +
                     this->GetUnderlyingTypeInformation());
        }
        return false;
    }

    Ptr<AttributeValue> Create() const override
    {
        return ns3::Create<Parsed<Value>>(m_declaration);
    }

  private:
    Declaration m_declaration;
};

template <typename Value>
class ParameterAccessor final : public AttributeAccessor
{
  public:
    explicit ParameterAccessor(std::string name)
        : m_name(std::move(name))
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        const auto* protocol = dynamic_cast<RoutingProtocol*>(object);
        const auto* typed = dynamic_cast<const Value*>(&value);
        if (protocol && typed && !dynamic_cast<const Unset<Value>*>(typed))
        {
            Store(Adapter::Of(*protocol).ChangeSettings(), m_name, *typed);
        }
        return protocol && typed;
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        const auto* protocol = dynamic_cast<const RoutingProtocol*>(object);
        auto* typed = dynamic_cast<Value*>(&value);
        if (protocol && typed)
        {
            Load(Adapter::Of(*protocol).GetSettings(), m_name, *typed);
        }
        return protocol && typed;
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    std::string m_name;
};

template <typename Value>
void
AddAttribute(TypeId& tid,
             const Protocol& protocol,
             const Parameter& parameter,
             const char* typeName)
{
    const std::string name(parameter.attribute_name);
    const std::string allowed(parameter.allowed);
    Unset<Value> initial;
    Load<Value>(*hmanet_ffi::new_settings(protocol), name, initial);
    tid.AddAttribute(
        name,
        std::string(parameter.help) + " Allowed: " + allowed + '.',
        initial,
        Create<ParameterAccessor<Value>>(name),
        Create<ParameterChecker<Value>>(Declaration{&protocol, name}, typeName, allowed));
}

/// A TypeId can only construct a C++ type, so each place in the registry has one.
template <std::size_t Place>
class Registered final : public RoutingProtocol
{
  public:
    Registered()
        : RoutingProtocol(Place)
    {
    }
};

constexpr std::size_t MAX_PROTOCOLS = 16;

template <std::size_t... Places>
void
AddConstructor(TypeId& tid, std::size_t place, std::index_sequence<Places...>)
{
    ((place == Places ? void(tid.AddConstructor<Registered<Places>>()) : void()), ...);
}

TypeId
Register(const Protocol& protocol, std::size_t place)
{
    NS_ABORT_MSG_IF(place >= MAX_PROTOCOLS, "hmanet: more protocols than MAX_PROTOCOLS");
    TypeId tid("ns3::hmanet::" + std::string(protocol.type_name));
    tid.SetParent<RoutingProtocol>().SetGroupName("Hmanet").SetSize(sizeof(RoutingProtocol));
    AddConstructor(tid, place, std::make_index_sequence<MAX_PROTOCOLS>());
    for (const auto& parameter : protocol.parameters)
    {
        switch (parameter.kind)
        {
        case hmanet_ffi::ParameterKind::Seconds:
            AddAttribute<TimeValue>(tid, protocol, parameter, "ns3::TimeValue");
            break;
        case hmanet_ffi::ParameterKind::Count:
            AddAttribute<UintegerValue>(tid, protocol, parameter, "ns3::UintegerValue");
            break;
        case hmanet_ffi::ParameterKind::Real:
            AddAttribute<DoubleValue>(tid, protocol, parameter, "ns3::DoubleValue");
            break;
        case hmanet_ffi::ParameterKind::Choice:
            AddAttribute<StringValue>(tid, protocol, parameter, "ns3::StringValue");
            break;
        case hmanet_ffi::ParameterKind::Flag:
            AddAttribute<BooleanValue>(tid, protocol, parameter, "ns3::BooleanValue");
            break;
        }
    }
    return tid;
}

const std::vector<TypeId>&
TypeIds()
{
    static const auto typeIds = [] {
        std::vector<TypeId> all;
        for (const auto& protocol : hmanet_host::Protocols())
        {
            all.push_back(Register(protocol, all.size()));
        }
        return all;
    }();
    return typeIds;
}

/// Config::SetDefault and the command line need the types before any helper is made.
[[maybe_unused]] const auto& g_registered = TypeIds();

} // namespace

TypeId
ProtocolTypeId(const Protocol& protocol)
{
    return TypeIds().at(&protocol - hmanet_host::Protocols().data());
}

Ptr<const AttributeChecker>
MakeProfileChecker()
{
    return Create<ProfileChecker>();
}

} // namespace ns3::hmanet
