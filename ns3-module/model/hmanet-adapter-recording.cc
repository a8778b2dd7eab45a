// SPDX-License-Identifier: MIT

// What a recording needs of the node, beyond what its engine is told.

#include "hmanet-adapter.h"
#include "hmanet-datagram.h"

#include "ns3/names.h"
#include "ns3/node.h"

namespace ns3::hmanet
{

void
Adapter::SetRecording(std::string file)
{
    NS_ABORT_MSG_IF(file != m_recording && (m_runningAs || (m_host && m_host->IsRecording())),
                    "hmanet: a recording begins with the protocol, so set Recording before that "
                    "starts");
    m_recording = std::move(file);
}

const std::string&
Adapter::GetRecording() const
{
    return m_recording;
}

void
Adapter::BeginRecording()
{
    if (m_recording.empty() || m_host->IsRecording())
    {
        return;
    }
    const auto name = Names::FindName(GetNode());
    m_host->Record(m_recording, name.empty() ? "node " + std::to_string(GetNode()->GetId()) : name);
    m_links->GetIpv4()->TraceConnectWithoutContext("Rx", MakeCallback(&Adapter::OnIpRx, this));
}

// ns-3 fixes the signatures of its callbacks.
// NOLINTBEGIN(performance-unnecessary-value-param)
void
Adapter::OnIpRx(Ptr<const Packet> datagram, Ptr<Ipv4>, uint32_t interface)
{
    if (m_links && !m_links->IsLoopback(interface))
    {
        Ipv4Header header;
        datagram->PeekHeader(header);
        m_host->OnSighting(FieldsOf(header, false));
    }
}

// NOLINTEND(performance-unnecessary-value-param)

} // namespace ns3::hmanet
