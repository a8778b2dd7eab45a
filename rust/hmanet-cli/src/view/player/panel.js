// The words beside the picture.

/** A flow's packets are shown in pages of so many. */
const PAGE = 1000;
const FATES = { delivered: "delivered", drop: "dropped", unseen: "not seen again" };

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
    delivered: `Delivered after ${((end.time - start) * 1000).toFixed(1)} ms, over ${counted(hops, "hop")}.`,
    dropped: `Dropped: ${end.detail}.`,
    lost: "Lost on a link that failed.",
    forwarded: isRecorded ? "Not seen again: lost in the MAC or in ARP, or still there at the end." : "Its next hop is not recorded.",
  }[end.kind] ?? "Not seen again: still held at the end, or left to the simulator's own protocol.";
}

const timedRow = (className, onclick, time, words) =>
  button(`row ${className}`, onclick, element("span", "", time), element("span", "", words));

function markCurrent(buttons, current) {
  for (const [index, button] of [...buttons].entries()) button.classList.toggle("current", index === current);
}

function journey(packet) {
  const transport = { 1: "ICMP", 6: "TCP", 17: "UDP" }[packet.protocol] ?? `protocol ${packet.protocol}`;
  const rows = packet.steps.map((step) => {
    const words = `${addressOf(step.node, step.time)} (${roleAt(step.node, step.time)[0]}) ${stepInWords(step)}`;
    return timedRow("", () => goTo(step.time, { packet, step, node: step.node }), clock(step.time, 4), words);
  });
  return [element("h2", "", `Packet ${packet.number}, ${transport}`), element("p", "fate", fateInWords(packet)), ...rows];
}

function flowSummary(flow) {
  const tallies = Object.entries(FATES).map(([fate, words]) => {
    const count = flow.packets.filter((packet) => packet.fate === fate).length;
    return element("span", "", element("i", `square ${fate}`), ` ${count} ${words}`);
  });
  return [element("h2", "", flowSample(flow), flow.name), element("p", "tallies", `${counted(flow.packets.length, "packet")}:`, ...tallies)];
}

/** Shows the page of the flow's packets that has the one with `number`. */
function showPackets(flow, number) {
  const first = PAGE * Math.floor(Math.max(0, number - 1) / PAGE);
  fill("packets", flow?.packets[first] ?? null, () => {
    const [page, total] = [flow.packets.slice(first, first + PAGE), flow.packets.length];
    const squares = page.map((packet) => Object.assign(button(`square ${packet.fate}`, () => goToPacket(packet)), {
      title: `Packet ${packet.number} at ${clock(packet.start)}. ${fateInWords(packet)}`,
      // Tab does not have to pass them all. The keys N and P go from one to the next.
      tabIndex: packet === page[0] ? 0 : -1,
    }));
    const turn = (words, to) => Object.assign(button("link", () => showPackets(flow, to), words), { disabled: to < 1 || to > total });
    const pager = () => element("p", "pager", `Packets ${first + 1} to ${first + page.length} of ${total}`, turn("earlier", first), turn("later", first + PAGE + 1));
    return [...(total > PAGE ? [pager()] : []), element("div", page.length > 200 ? "squares many" : "squares", ...squares)];
  });
  markCurrent(byId("packets").querySelectorAll(".square"), state.packet?.number - 1 - first);
}

/** The parts that change only with what is chosen. */
function showChoice() {
  const { time, node, flow, packet, step } = state;
  byId("hint").hidden = Boolean(node || flow);
  byId("close").hidden = !node && !flow;
  fill("flow", flow, () => flowSummary(flow));
  showPackets(flow, packet?.number ?? (flow ? sentUntil(flow, time) : 0));
  fill("journey", packet, () => journey(packet));
  markCurrent(byId("journey").querySelectorAll(".row"), packet?.steps.indexOf(step));
  markCurrent(byId("flow-list").children, flows.indexOf(flow));
  byId("node").hidden = !node;
}

function showNode(node, time) {
  const [role, head] = roleAt(node, time);
  const standing = isUp(node, time) ? role + (head === null || nodeWith.get(head) === node ? "" : `, under ${dotted(head)}`) : exists(node, time) ? "down" : "not in the network";
  const height = hasHeights && exists(node, time) ? `, at a height of ${heightInWords(node, time)}` : "";
  setText(byId("node-name"), node.name);
  setText(byId("role"), `${addressOf(node, time)}: ${standing}${height}`);
  tablesOf(node).then((looks) => {
    if (state.node !== node) return;
    const look = looks[countUntil(looks, state.time) - 1] ?? null;
    fill("tables", look, () => [element("p", "hint", `Its tables at ${clock(look[0], 1)}`), ...tablesInElements(look[1])]);
  });
}

function showIncidents(time) {
  const count = incidentsUntil(time);
  const row = ({ time, node, kind, text, packet, step }) =>
    timedRow(kind, () => goTo(time, packet ? { packet, step } : { node }), clock(time), `${addressOf(node, time)}: ${text}`);
  fill("incident-list", count, () =>
    count === 0 ? [element("p", "hint", "None so far.")] : incidents.slice(Math.max(0, count - 12), count).reverse().map(row));
}

/** The parts that change with the time. */
function showPanel() {
  const { time, node } = state;
  fill("flow-list", flows, () => flows.map((flow) => {
    flow.tally = element("span", "");
    return button("row", () => choose({ flow }), flowSample(flow), element("span", "", flow.name), flow.tally);
  }));
  for (const flow of flows) setText(flow.tally, `${countUntil(flow.arrivals, time)} of ${sentUntil(flow, time)} arrived`);
  // A row that is about to be chosen must stay, and so must the tables that would push it away.
  const aim = byId(node ? "lists" : "incident-list");
  const isHeld = isPlaying && (aim.matches(":hover") || (cameByTab && aim.matches(":focus-within")));
  byId("held").hidden = !isHeld;
  if (isHeld) return;
  if (node) showNode(node, time);
  showIncidents(time);
}
