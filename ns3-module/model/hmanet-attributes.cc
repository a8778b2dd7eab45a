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

/// Checks a text by a function that returns the refusal.
class TextChecker final : public Checker<StringValue>
{
  public:
    using Test = rust::String (*)(hmanet_host::ByteView);

    TextChecker(std::string allowed, Test test)
        : Checker("ns3::StringValue", std::move(allowed)),
          m_test(test)
    {
    }

    bool Check(const AttributeValue& value) const override
    {
        const auto* text = dynamic_cast<const StringValue*>(&value);
        return text && Accepted(m_test(hmanet_host::AsBytes(text->Get())));
    }

    Ptr<AttributeValue> Create() const override
    {
        return ns3::Create<StringValue>();
    }

  private:
    Test m_test;
};

/// One parameter of one protocol.
struct Declaration
{
    const Protocol* protocol;
    std::string name;

    /// The text of a value that is left to the profile, if the profiles differ. ConfigStore saves
    /// and loads a default as text, and a plain value would come back as the user's own.
    std::optional<std::string> TextIfUnset() const
    {
        auto settings = hmanet_ffi::new_settings(*protocol);
        const std::string paper(settings->text(name));
        settings->set_text("profile", hmanet_host::AsBytes("tuned"));
        const std::string tuned(settings->text(name));
        return paper == tuned ? std::nullopt : std::optional("paper:" + paper + ",tuned:" + tuned);
    }

    /// Whether \p value is a text that leaves the choice to the profile.
    bool IsLeftOpenBy(const AttributeValue& value) const
    {
        const auto* text = dynamic_cast<const StringValue*>(&value);
        return text && text->Get() == TextIfUnset();
    }
};

/// An attribute's value that the engine's own parser reads from text. ns-3 sets an initial value as
/// it would a user's, so this also tells whether the profile is still free to choose.
template <typename Value>
class Parsed final : public Value
{
  public:
    Parsed(Declaration declaration, bool isUnset)
        : m_declaration(std::move(declaration)),
          m_isUnset(isUnset)
    {
    }

    bool IsUnset() const
    {
        return m_isUnset;
    }

    Ptr<AttributeValue> Copy() const override
    {
        return ns3::Create<Parsed>(*this);
    }

    std::string SerializeToString(Ptr<const AttributeChecker> checker) const override
    {
        const auto text = m_isUnset ? m_declaration.TextIfUnset() : std::nullopt;
        return text ? *text : Value::SerializeToString(checker);
    }

    bool DeserializeFromString(std::string text, Ptr<const AttributeChecker>) override
    {
        auto settings = hmanet_ffi::new_settings(*m_declaration.protocol);
        m_isUnset = text == m_declaration.TextIfUnset();
        const bool ok = m_isUnset || Accepted(settings->set_text(m_declaration.name,
                                                                 hmanet_host::AsBytes(text)));
        Load<Value>(*settings, m_declaration.name, *this);
        return ok;
    }

  private:
    Declaration m_declaration;
    bool m_isUnset;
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
            return m_declaration.IsLeftOpenBy(value) ||
                   Accepted(Store(*hmanet_ffi::new_settings(*m_declaration.protocol),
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
        return ns3::Create<Parsed<Value>>(m_declaration, false);
    }

  private:
    Declaration m_declaration;
};

template <typename Value>
class ParameterAccessor final : public AttributeAccessor
{
  public:
    explicit ParameterAccessor(Declaration declaration)
        : m_declaration(std::move(declaration))
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        const auto* protocol = dynamic_cast<RoutingProtocol*>(object);
        const auto* typed = dynamic_cast<const Value*>(&value);
        const auto* parsed = dynamic_cast<const Parsed<Value>*>(&value);
        const bool isUnset = (parsed && parsed->IsUnset()) || m_declaration.IsLeftOpenBy(value);
        if (protocol && typed && !isUnset)
        {
            Store(Adapter::Of(*protocol).ChangeSettings(), m_declaration.name, *typed);
        }
        return protocol && typed;
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        const auto* protocol = dynamic_cast<const RoutingProtocol*>(object);
        auto* typed = dynamic_cast<Value*>(&value);
        if (protocol && typed)
        {
            Load(Adapter::Of(*protocol).GetSettings(), m_declaration.name, *typed);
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
    Declaration m_declaration;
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
    const Declaration declaration{&protocol, name};
    Parsed<Value> initial(declaration, true);
    Load<Value>(*hmanet_ffi::new_settings(protocol), name, initial);
    tid.AddAttribute(name,
                     std::string(parameter.help) + " Allowed: " + allowed + '.',
                     initial,
                     Create<ParameterAccessor<Value>>(declaration),
                     Create<ParameterChecker<Value>>(declaration, typeName, allowed));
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
    return Create<TextChecker>("paper or tuned", [](hmanet_host::ByteView text) {
        return hmanet_ffi::new_settings(hmanet_host::Protocols().front())
            ->set_text("profile", text);
    });
}

Ptr<const AttributeChecker>
MakeGatewayChecker()
{
    return Create<TextChecker>("prefixes such as 192.168.1.0/24, or default",
                               hmanet_ffi::check_gateway);
}

} // namespace ns3::hmanet
