// The picture of the network, and what a click on it means.

/** Seconds for which a flow's last packet, a repair or a drop stays in the picture. */
const LINGER = 2;
/** The opacity of what does not concern the chosen flow or packet. */
const FADED = 0.15;
/** Pixels between flows that share a link. */
const LANE = 4;

const pen = canvas.getContext("2d");
/** What the last picture holds, to find what a click means. */
let drawn = { nodes: [], places: [], hops: [], packets: [], occupied: new Set() };

const placeOf = (node) => drawn.places[node.index];
const isOn = (layer) => byId(layer).checked;

/** Whether a packet, or else a repair towards `destination`, is to stand out. */
function matters({ packet, destination }) {
  if (!state.flow) return true;
  if (!packet) return destination === state.flow.destination;
  return state.packet ? packet === state.packet : packet.flow === state.flow;
}

/** Paints `items`. Those that matter come last, and the others are faded. */
function paintEach(items, paint) {
  for (const wanted of [false, true]) {
    pen.globalAlpha = wanted ? 1 : FADED;
    for (const item of items) if (matters(item) === wanted) paint(item, wanted);
  }
}

/** The cells of a grid that a flow's number covers, if its middle is at that point. */
const cellsAround = ([x, y]) => [-8, 0, 8].flatMap((dx) => [-4, 4].map((dy) => `${(x + dx) >> 3},${(y + dy) >> 3}`));
const occupy = (point) => cellsAround(point).forEach((cell) => drawn.occupied.add(cell));
const isFree = (point) => !cellsAround(point).some((cell) => drawn.occupied.has(cell));

function offer(point, packet) {
  occupy(point);
  drawn.packets.push([point, packet]);
}

/** Writes to the right of a point, or to its left where the map ends or the right `isTaken`. */
function label(text, [x, y], gap, colour, isTaken = false) {
  const { width } = pen.measureText(text);
  const goesLeft = (isTaken && x > gap + width) || x + gap + width > canvas.width / devicePixelRatio;
  const start = goesLeft ? x - gap - width : x + gap;
  write(pen, text, [start, y + 4], colour);
  for (let along = 8; along < width; along += 16) occupy([start + along, y]);
}

function drawHierarchy(time) {
  const known = (addresses) => addresses.map((address) => nodeWith.get(address)).filter(Boolean);
  const living = film.nodes.filter((node) => isUp(node, time));
  const links = living.map((node) => [node, ...(valueAt(node.links, time) ?? [null, []])]);
  if (isOn("backbone")) {
    draw.backbone(pen, links.flatMap(([node, , ways]) => ways.map((way) => [node, ...known(way)].map(placeOf))));
  }
  for (const [node, parent] of isOn("clusters") ? links : []) {
    draw.parent(pen, [node, ...known([parent])].map(placeOf), roleAt(node, time)[1]);
  }
}

const pairsOf = (path) => path.slice(1).map((to, i) => [path[i], to]);

/** The hops of each flow's last packet to arrive. Those on one link lie side by side. */
function hopsAt(time) {
  const [hops, onLink] = [[], new Map()];
  for (const flow of flows) {
    const packet = valueAt(flow.arrivals, time);
    if (!packet || packet === state.packet || time - packet.end.time >= LINGER) continue;
    for (const ends of pairsOf(pathOf(packet, packet.end.time))) {
      const name = ends.map((node) => node.index).sort().join();
      const sharing = onLink.get(name) ?? onLink.set(name, { count: 0 }).get(name);
      hops.push({ packet, ends, lane: sharing.count++, sharing });
    }
  }
  return hops.map(({ packet, ends, lane, sharing: { count } }) => {
    const [from, to] = ends.map(placeOf);
    const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
    const aside = (lane - (count - 1) / 2) * LANE * Math.min(1, 6 / count) * Math.sign(ends[0].index - ends[1].index);
    const link = [from, to].map(([x, y]) => [x - aside * Math.sin(angle), y + aside * Math.cos(angle)]);
    return { packet, link };
  });
}

/** Each flow's number goes on its path, at the first spot that is free. */
function drawNumbers(hops) {
  const spots = new Map(hops.filter(matters).map(({ packet }) => [packet, []]));
  for (const { packet, link } of hops) spots.get(packet)?.push(...[0.35, 0.2, 0.8, 0.5].map((share) => between(...link, share)));
  for (const [packet, all] of spots) {
    const spot = all.find(isFree) ?? all[0];
    draw.number(pen, spot, packet.flow);
    offer(spot, packet);
  }
}

/** Of each flow, the chosen packet or else the last one, if it waits. It takes a free spot beside its node. */
function drawWaiting(time) {
  const waiting = flows.flatMap((flow) => {
    const packet = flow === state.packet?.flow ? state.packet : flow.packets[sentUntil(flow, time) - 1];
    const wait = waitOf(packet, time);
    return wait && time - wait.time < 10 * LINGER ? [{ packet, node: wait.node }] : [];
  });
  paintEach(waiting, ({ packet, node }) => {
    const [x, y] = placeOf(node);
    const spots = [-1, 1, -2, 2, -3, 3].map((row) => [x - 16, y + 16 * row]);
    const spot = spots.find(isFree) ?? spots[0];
    draw.waiting(pen, spot, packet.flow);
    offer(spot, packet);
  });
}

/** The latest repair and the latest drop of each node, or the latest that matters. */
function drawIncidents(time) {
  const recent = incidents.slice(incidentsUntil(time - LINGER), incidentsUntil(time));
  const latest = new Map([...recent, ...recent.filter(matters)].map((it) => [it.kind + it.node.index, it]));
  paintEach([...latest.values()], (incident, isClear) => {
    const [[x, y], colour] = [placeOf(incident.node), INCIDENT_COLOURS[incident.kind]];
    if (incident.kind === "repair") {
      draw.repair(pen, [x, y]);
      if (isClear) label(`repair: ${incident.label}`, [x, y + 15], 17, colour);
    } else {
      const spot = [x + 14, y - 15];
      draw.drop(pen, spot);
      if (isClear) label(incident.label, spot, 8, colour);
      offer(spot, incident.packet);
    }
  });
}

function drawNodes(time) {
  const size = Math.min(1.2, Math.max(0.5, (lens.zoom * 12) / Math.sqrt(film.nodes.length)));
  for (const node of drawn.nodes) {
    const [x, y] = placeOf(node);
    if (isUp(node, time)) draw.node(pen, [x, y], ...roleAt(node, time), size);
    else draw.down(pen, [x, y]);
    if (valueAt(node.misbehaves, time)) draw.dropper(pen, [x, y]);
    occupy([x, y]);
    if (hasHeights && isOn("heights")) draw.height(pen, [x, y + 18], heightInWords(node, time));
  }
  const path = state.packet ? pathOf(state.packet) : [];
  const named = new Set([state.node, ...path]);
  for (const node of drawn.nodes.filter((node) => isOn("names") || named.has(node))) {
    const [x, y] = placeOf(node);
    const beside = path.filter((_, i) => path[i - 1] === node || path[i + 1] === node).map(placeOf);
    const leaves = (side) => beside.some((other) => side * (other[0] - x) > 2 * Math.abs(other[1] - y));
    label(addressOf(node, time), [x, y], node === state.node ? 17 : 11, INK, leaves(1) && !leaves(-1));
  }
  if (state.node && exists(state.node, time)) draw.chosen(pen, placeOf(state.node));
}

function drawMap() {
  const [{ time, packet }, { width, height, scale, project }] = [state, projection()];
  penFor(canvas, width, height);
  const nodes = film.nodes.filter((node) => exists(node, time));
  drawn = { nodes, places: film.nodes.map((node) => project(placeAt(node, time))), hops: [], packets: [], occupied: new Set() };

  drawHierarchy(time);
  const hops = isOn("flows") ? hopsAt(time) : [];
  paintEach(hops, (hop) => draw.hop(pen, hop.link, hop.packet.flow));
  const journey = packet ? pairsOf(pathOf(packet).map(placeOf)) : [];
  for (const link of journey) draw.journey(pen, link);
  drawn.hops = [...journey.map((link) => ({ packet, link })), ...hops];
  drawNodes(time);
  if (isOn("flows")) drawWaiting(time);
  if (isOn("incidents")) drawIncidents(time);
  drawNumbers(hops);

  const metres = 10 ** Math.floor(Math.log10(200 / scale));
  draw.ruler(pen, [16, height - 8], metres * scale, metres);
}

/** What a click at `point` chooses. */
function pick(point) {
  const away = ([x, y]) => Math.hypot(x - point[0], y - point[1]);
  const awayFromLink = ([ax, ay], [bx, by]) => {
    const along = ((point[0] - ax) * (bx - ax) + (point[1] - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
    return away(between([ax, ay], [bx, by], Math.min(1, Math.max(0, along || 0))));
  };
  const nearest = (most, candidates) => candidates.filter(([far]) => far < most).sort((a, b) => a[0] - b[0])[0]?.[1];
  const marks = [
    ...drawn.nodes.map((node) => [away(placeOf(node)), { node }]),
    ...drawn.packets.map(([place, packet]) => [away(place), { packet }]),
  ];
  const links = drawn.hops.map(({ link, packet }) => [awayFromLink(...link), { packet }]);
  return nearest(10, marks) ?? nearest(6, links) ?? {};
}
