// The words beside the picture. All that comes from the run goes in as text.

/** A flow's strip shows so many packets around the present one. */
const STRIP = 200;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** A button that makes `change` to the state. */
function button(className, change, ...children) {
  return Object.assign(element("button", className, ...children), { onclick: () => show(change) });
}

/** Fills a part of the panel anew, but only if `key` has changed. */
function fill(id, key, children) {
  if (byId(id).dataset.key === key) return;
  byId(id).dataset.key = key;
  byId(id).replaceChildren(...children());
}

const clock = (time, digits = 3) => `${time.toFixed(digits)} s`;

function stepInWords({ kind, detail }) {
  return {
    sent: "sends it",
    reached: "receives it",
    forwarded: `forwards it to ${dotted(detail)}`,
    returned: "has it back from the MAC, which gave up",
    dropped: `drops it: ${detail}`,
    lost: `loses the link to ${dotted(detail)}`,
    delivered: "receives it, as its destination",
  }[kind];
}

function fateInWords({ start, end, steps }) {
  const hops = steps.filter((step) => step.time <= end.time && ["reached", "delivered"].includes(step.kind)).length;
  const isRecorded = nodeWith.has(end.detail);
  return {
    delivered: `Delivered after ${((end.time - start) * 1000).toFixed(1)} ms, over ${hops} ${hops === 1 ? "hop" : "hops"}.`,
    dropped: `Dropped: ${end.detail}.`,
    lost: "Lost on a link that failed.",
    forwarded: isRecorded ? "Not seen again: lost in the MAC or in ARP, or still there at the end." : "Its next hop is not recorded.",
  }[end.kind] ?? "Not seen again: still held at the end, or left to the simulator's own protocol.";
}

function journey(packet) {
  const transport = { 1: "ICMP", 6: "TCP", 17: "UDP" }[packet.protocol] ?? `protocol ${packet.protocol}`;
  const rows = packet.steps.map((step) => {
    const words = `${addressOf(step.node, step.time)} (${roleAt(step.node, step.time)[0]}) ${stepInWords(step)}`;
    return button("row", { time: step.time, node: step.node }, element("span", "", clock(step.time, 4)), element("span", "", words));
  });
  return [element("h2", "", `Packet ${packet.number}, ${transport}`), element("p", "fate", fateInWords(packet)), ...rows];
}

function strip(flow, first) {
  const squares = flow.packets.slice(first, first + STRIP).map((packet) => {
    const className = packet.fate + (packet === state.packet ? " current" : "");
    const square = button(className, { ...choice({ packet }), time: packet.end.time });
    return Object.assign(square, { title: `Packet ${packet.number} at ${clock(packet.start)}. ${fateInWords(packet)}` });
  });
  return [element("h2", "", flow.name), element("div", "packets", ...squares)];
}

function showChosen() {
  const { time, node, flow, packet } = state;
  const first = flow ? STRIP * Math.floor(Math.max(0, (packet?.number ?? sentUntil(flow, time)) - 1) / STRIP) : 0;
  fill("chosen", [node?.index, flow?.index, packet?.index, first].join(), () => {
    if (!node && !flow) return [element("p", "hint", "Click a node for its tables, and a path or a drop for a packet's journey. Scroll to zoom.")];
    const forNode = () => [element("h2", "", node.name), element("p", "role"), element("pre", "")];
    return [button("close", choice({}), "close"), ...(flow ? strip(flow, first) : []), ...(packet ? journey(packet) : []), ...(node ? forNode() : [])];
  });
  if (!node) return;
  const [[role, head], tables] = [roleAt(node, time), byId("chosen").querySelector("pre")];
  const standing = isUp(node, time) ? role + (head === null || role === "head" ? "" : `, under ${dotted(head)}`) : exists(node, time) ? "stopped" : "not in the network";
  const height = hasHeights && exists(node, time) ? `, at a height of ${heightInWords(node, time)}` : "";
  byId("chosen").querySelector(".role").textContent = `${addressOf(node, time)}: ${standing}${height}`;
  tablesOf(node).then((looks) => {
    const [at, text] = looks[countUntil(looks, state.time) - 1] ?? [0, ""];
    const shown = `At ${clock(at, 1)}\n${text}`;
    if (tables.textContent !== shown) tables.textContent = shown;
  });
}

function showPanel() {
  showChosen();
  fill("flow-list", "all", () => flows.map((flow) => {
    const dot = element("b", "", "━ ");
    dot.style.color = flowColour(flow);
    flow.tally = element("span", "");
    return button("row", choice({ flow }), element("span", "", dot, flow.name), flow.tally);
  }));
  for (const flow of flows) {
    const text = `${countUntil(flow.arrivals, state.time)} of ${sentUntil(flow, state.time)} arrived`;
    if (flow.tally.textContent !== text) flow.tally.textContent = text;
  }
  const count = incidentsUntil(state.time);
  fill("incident-list", String(count), () =>
    incidents.slice(Math.max(0, count - 12), count).reverse().map(({ time, node, kind, text, packet }) =>
      button(`row ${kind}`, { time, ...choice(packet ? { packet } : { node }) },
        element("span", "", clock(time)), element("span", "", `${addressOf(node, time)}: ${text}`))));
}
