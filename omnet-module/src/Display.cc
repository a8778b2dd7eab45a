// SPDX-License-Identifier: MIT

#include "Display.h"

#include "inet/common/geometry/common/CanvasProjection.h"
#include "inet/mobility/contract/IMobility.h"
#include "inet/networklayer/common/L3AddressResolver.h"

using namespace inet;

namespace hmanet
{

namespace
{

constexpr const char* COLOURS[] = {"#d62728",
                                   "#1f77b4",
                                   "#2ca02c",
                                   "#ff7f0e",
                                   "#9467bd",
                                   "#17becf",
                                   "#8c564b",
                                   "#e377c2",
                                   "#9a9b1c",
                                   "#3b4cc0",
                                   "#008066",
                                   "#b8860b",
                                   "#a0228c"};

std::optional<cFigure::Point>
placeOf(cModule* node)
{
    auto* mobility = node ? dynamic_cast<IMobility*>(node->getSubmodule("mobility")) : nullptr;
    if (!mobility)
    {
        return std::nullopt;
    }
    const auto* projection =
        CanvasProjection::getCanvasProjection(node->getParentModule()->getCanvas());
    return projection->computeCanvasPoint(mobility->getCurrentPosition());
}

} // namespace

ClusterMark::ClusterMark(cModule& node)
    : m_node(node),
      m_networkId(node.getParentModule()->getId()),
      m_line(new cLineFigure("link to head"))
{
    m_line->setTags("hmanet_clusters");
    m_line->setLineWidth(2);
    m_line->setZIndex(-1);
    m_line->setVisible(false);
    node.getParentModule()->getCanvas()->addFigure(m_line);
}

ClusterMark::~ClusterMark()
{
    // The canvas deletes the line, unless this node goes while the network stays.
    const auto* simulation = cSimulation::getActiveSimulation();
    if (simulation->getSimulationStage() != CTX_CLEANUP && simulation->getModule(m_networkId))
    {
        delete m_line->removeFromParent();
    }
}

void
ClusterMark::setRole(hmanet_ffi::Role role, Ipv4Address head)
{
    using hmanet_ffi::Role;
    auto& display = m_node.getDisplayString();
    const auto* leader =
        head.isUnspecified() ? nullptr : L3AddressResolver().findHostWithAddress(head);
    m_headId = leader && leader != &m_node ? leader->getId() : -1;
    const bool isMarked = role == Role::Backup || role == Role::NetworkGateway;
    m_pixels = role == Role::Undecided ? 0 : role == Role::Head ? 38 : isMarked ? 28 : 22;
    if (role == Role::Undecided)
    {
        display.removeTag("b");
        return;
    }
    const auto* colour = COLOURS[head.getInt() % std::size(COLOURS)];
    m_line->setLineColor(cFigure::Color(colour));
    display.setTagArg("b",
                      2,
                      role == Role::Gateway || role == Role::NetworkGateway ? "rect" : "oval");
    display.setTagArg("b", 3, colour);
    display.setTagArg("b", 4, "black");
    display.setTagArg("b", 5, role == Role::Head ? "3" : isMarked ? "2" : "0");
}

void
ClusterMark::refresh() const
{
    if (m_pixels > 0)
    {
        // Qtenv zooms a shape, but not the icon in front of it.
        const double zoom = getEnvir()->getZoomLevel(m_node.getParentModule());
        const auto size = std::to_string(m_pixels / (zoom > 0 ? zoom : 1));
        m_node.getDisplayString().setTagArg("b", 0, size.c_str());
        m_node.getDisplayString().setTagArg("b", 1, size.c_str());
    }
    const auto here = placeOf(&m_node);
    const auto there = placeOf(getSimulation()->getModule(m_headId));
    m_line->setVisible(here && there);
    if (here && there)
    {
        m_line->setStart(*here);
        m_line->setEnd(*there);
    }
}

TableWatch::TableWatch(hmanet_host::Host& host)
    : compat::ListWatch("tables"),
      m_host(host)
{
}

const char*
TableWatch::getElemTypeName() const
{
    return "string";
}

int
TableWatch::size() const
{
    return static_cast<int>(lines().size());
}

std::string
TableWatch::at(int index) const
{
    const auto all = lines();
    return index < static_cast<int>(all.size()) ? all[index] : "";
}

std::vector<std::string>
TableWatch::lines() const
{
    return opp_split(opp_trim(m_host.Describe()), "\n");
}

} // namespace hmanet
