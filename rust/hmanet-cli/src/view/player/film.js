// The run, and what holds at a time. film.rs and journeys.rs write the data.

const film = JSON.parse(byId("film").textContent);

/** What is shown. A change to it is followed by `show`. */
const state = { time: 0, node: null, flow: null, packet: null, step: null };

/** The part of `state` that says what is chosen. */
const choice = ({ node = null, packet = null, flow = packet?.flow ?? null, step = null }) => ({ node, packet, flow, step });

/** How many of `items`, which are in the order of time, are no later than `time`. */
function countUntil(items, time, timeOf = (item) => item[0]) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

const valueAt = (timeline, time) => timeline[countUntil(timeline, time) - 1]?.[1];

const nodeWith = new Map();
for (const [index, node] of film.nodes.entries()) {
  node.index = index;
  const lasts = ([time, address], i) => address !== null && node.addresses[i + 1]?.[0] !== time;
  node.arrival = node.addresses.length > 0 ? (node.addresses.find(lasts)?.[0] ?? Infinity) : 0;
  for (const [, address] of node.addresses) if (address !== null) nodeWith.set(address, node);
  if (node.places.length === 0) {
    const angle = (2 * Math.PI * index) / film.nodes.length;
    node.places.push([0, [100 * Math.cos(angle), 100 * Math.sin(angle), 0]]);
  }
}

const dotted = (address) => [24, 16, 8, 0].map((shift) => (address >>> shift) & 255).join(".");
const isUp = (node, time) => (valueAt(node.addresses, time) ?? null) !== null;
/** Where the scenario does not say, a node exists from when it first runs for a while. */
const exists = (node, time) =>
  node.presence.length > 0 ? valueAt(node.presence, time) : time >= node.arrival;
const roleAt = (node, time) => valueAt(node.roles, time) ?? ["undecided", null];

function addressOf(node, time) {
  const address = valueAt(node.addresses, time) ?? node.addresses[0]?.[1];
  return address === undefined ? node.name : dotted(address);
}

function placeAt(node, time) {
  const next = Math.max(1, countUntil(node.places, time));
  const [[start, from], [end, to] = []] = [node.places[next - 1], node.places[next]];
  if (!to || time <= start) return from;
  const share = (time - start) / (end - start);
  return from.map((metres, axis) => metres + (to[axis] - metres) * share);
}

/** Whether nodes differ in height, so that it is worth showing. */
const hasHeights = film.nodes.some((node) => node.places.some(([, place]) => place[2] !== film.nodes[0].places[0][1][2]));
const heightInWords = (node, time) => `${Math.round(placeAt(node, time)[2])} m`;

/** The node's tables through the run. They are unpacked when first wanted. */
function tablesOf(node) {
  const unpack = async () => {
    const packed = Uint8Array.from(atob(node.tables), (letter) => letter.charCodeAt(0));
    const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
    const looks = (await new Response(stream).text()).split("\f").filter(Boolean);
    return looks.map((look) => [parseFloat(look), look.slice(look.indexOf("\n") + 1)]);
  };
  return (node.unpacked ??= unpack());
}

const flows = [];
const incidents = film.repairs.map(([time, node, destination, stage]) => ({
  time, node: film.nodes[node], kind: "repair", label: stage, destination,
  text: `repair towards ${dotted(destination)}: ${stage}`,
}));
{
  const flowWith = new Map();
  for (const packet of film.packets) {
    packet.steps = packet.steps.map(([time, node, step]) => {
      const [kind, detail] = typeof step === "string" ? [step] : Object.entries(step)[0];
      return { time, node: film.nodes[node], kind, detail };
    });
    packet.start = packet.steps[0].time;
    packet.end = packet.steps.find((step) => step.kind === "delivered") ?? packet.steps.at(-1);
    packet.fate = { delivered: "delivered", dropped: "drop", lost: "drop" }[packet.end.kind] ?? "unseen";
    const name = `${dotted(packet.source)} → ${dotted(packet.destination)}`;
    if (!flowWith.has(name)) {
      flowWith.set(name, { name, number: flows.length + 1, destination: packet.destination, packets: [], arrivals: [] });
      flows.push(flowWith.get(name));
    }
    packet.flow = flowWith.get(name);
    packet.number = packet.flow.packets.push(packet);
    for (const step of packet.steps) {
      const label = step.kind === "dropped" ? step.detail : step.kind === "lost" ? "link" : null;
      const text = `drop in flow ${packet.flow.number}: ${label}`;
      if (label) incidents.push({ time: step.time, node: step.node, kind: "drop", label, text, packet, step });
    }
    if (packet.fate === "delivered") packet.flow.arrivals.push([packet.end.time, packet]);
  }
  for (const flow of flows) flow.arrivals.sort((a, b) => a[0] - b[0]);
  incidents.sort((a, b) => a.time - b.time);
}

const sentUntil = (flow, time) => countUntil(flow.packets, time, (packet) => packet.start);
const incidentsUntil = (time) => countUntil(incidents, time, (incident) => incident.time);

/** The nodes that `packet` has been at or sent to, up to `time`. */
function pathOf(packet, time = Infinity) {
  const path = [nodeWith.get(packet.source)];
  for (const step of packet.steps.filter((step) => step.time <= time)) {
    path.push(step.node);
    if (step.kind === "forwarded") path.push(nodeWith.get(step.detail));
  }
  return path.filter(Boolean).filter((node, index, all) => node !== all[index - 1]);
}

/** The step since which `packet` waits at `time`, if it does. */
function waitOf(packet, time) {
  const last = packet?.steps.findLast((step) => step.time <= time);
  return last && ["sent", "reached", "returned"].includes(last.kind) ? last : null;
}
