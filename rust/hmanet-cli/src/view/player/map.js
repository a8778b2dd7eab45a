// The picture of the network.

/** Seconds for which a flow's last packet, a repair or a drop stays in the picture. */
const LINGER = 2;
const FLOW_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#7b3294", "#e69f00", "#17becf", "#8c564b"];
const INCIDENT_COLOURS = { drop: "#c1121f", repair: "#b36b00" };
const flowColour = (flow) => FLOW_COLOURS[flow.index % FLOW_COLOURS.length];
const clusterColour = (head) => (head === null ? "#aaa" : `hsl(${(head * 137.508) % 360} 55% 58%)`);

/** For each role, the corners of its mark (0 for a disc), its size, and whether it has a ring. */
const MARKS = {
  head: [0, 7.5, true], backup: [0, 4.5, true], gateway: [4, 6, false],
  "network-gateway": [3, 9, true], member: [0, 4, false], undecided: [0, 3, false],
};

const canvas = byId("map");
const pen = canvas.getContext("2d");
const lens = { zoom: 1, x: 0, y: 0 };
byId("heights").parentElement.hidden = !hasHeights;
/** What the last picture holds, to find what a click means. */
let drawn = { nodes: [], places: [], paths: [], incidents: [] };

const bounds = [0, 1].map((axis) => {
  const all = film.nodes.flatMap((node) => node.places.map(([, place]) => place[axis]));
  const [least, most] = [Math.min, Math.max].map((pick) => all.reduce((a, b) => pick(a, b), all[0] ?? 0));
  return { middle: (least + most) / 2, span: Math.max(most - least, 1) };
});

function drawMark(pen, role, [x, y], colour, scale = 1) {
  const [corners, size, ringed] = MARKS[role] ?? MARKS.member;
  pen.beginPath();
  if (corners === 0) pen.arc(x, y, size * scale, 0, 2 * Math.PI);
  for (let corner = 0; corner < corners; corner++) {
    const angle = ((2 * corner + 1) * Math.PI) / corners;
    pen.lineTo(x + size * scale * Math.sin(angle), y + size * scale * Math.cos(angle));
  }
  pen.closePath();
  pen.fillStyle = colour;
  pen.fill();
  pen.lineWidth = ringed ? 2 * scale : 1;
  pen.strokeStyle = ringed ? "#1a1a1a" : "#fff";
  pen.stroke();
}

function drawLines(lines, colour, width, dashes = []) {
  pen.beginPath();
  for (const line of lines) line.forEach((point, i) => (i ? pen.lineTo(...point) : pen.moveTo(...point)));
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.setLineDash(dashes);
  pen.stroke();
  pen.setLineDash([]);
}

function drawRing([x, y], radius, colour, dashes = []) {
  const angles = Array.from({ length: 33 }, (_, i) => (i * Math.PI) / 16);
  drawLines([angles.map((a) => [x + radius * Math.cos(a), y + radius * Math.sin(a)])], colour, 2, dashes);
}

function drawText(text, x, y, colour) {
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 3, fillStyle: colour });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

function drawHierarchy(time, placeOf) {
  const known = (addresses) => addresses.map((address) => nodeWith.get(address)).filter(Boolean);
  const living = film.nodes.filter((node) => isUp(node, time));
  const links = living.map((node) => [node, ...(valueAt(node.links, time) ?? [null, []])]);
  if (byId("backbone").checked) {
    const ways = links.flatMap(([node, , ways]) => ways.map((way) => [node, ...known(way)].map(placeOf)));
    drawLines(ways, "#dcdfe3", 6);
  }
  for (const [node, parent] of byId("clusters").checked ? links : []) {
    drawLines([[node, ...known([parent])].map(placeOf)], clusterColour(roleAt(node, time)[1]), 1);
  }
}

/** Each flow's path is that of its last packet to arrive. A packet that waits is a diamond. */
function drawFlows(time, placeOf) {
  for (const flow of byId("flows").checked ? flows : []) {
    pen.globalAlpha = state.flow && state.flow !== flow ? 0.15 : 0.9;
    const [arrived, sent] = [valueAt(flow.arrivals, time), flow.packets[sentUntil(flow, time) - 1]];
    if (arrived && time - arrived.end.time < LINGER) {
      drawPath(arrived, pathOf(arrived, arrived.end.time).map(placeOf), flowColour(flow), 2.5);
    }
    const last = sent?.steps.findLast((step) => step.time <= time);
    if (last && ["sent", "reached", "returned"].includes(last.kind) && time - last.time < 10 * LINGER) {
      const [x, y] = placeOf(last.node);
      drawLines([[[x - 14, y - 5], [x - 9, y - 10], [x - 14, y - 15], [x - 19, y - 10], [x - 14, y - 5]]], flowColour(flow), 2.5);
      drawn.incidents.push([[x - 14, y - 10], { packet: sent, time }]);
    }
  }
  pen.globalAlpha = 1;
  if (state.packet) drawPath(state.packet, pathOf(state.packet).map(placeOf), "#1a1a1a", 3);
}

function drawPath(packet, points, colour, width) {
  const arrows = points.slice(1).map(([x, y], i) => {
    const angle = Math.atan2(y - points[i][1], x - points[i][0]);
    const tip = [(x + points[i][0]) / 2 + 4 * Math.cos(angle), (y + points[i][1]) / 2 + 4 * Math.sin(angle)];
    const wing = (turn) => [tip[0] - 8 * Math.cos(angle + turn), tip[1] - 8 * Math.sin(angle + turn)];
    return [wing(0.5), tip, wing(-0.5)];
  });
  drawLines([points, ...arrows], colour, width);
  drawn.paths.push([points, packet]);
}

/** The latest repair and the latest drop of each node. */
function drawIncidents(time, placeOf) {
  const recent = incidents.slice(incidentsUntil(time - LINGER), incidentsUntil(time));
  for (const incident of new Map(recent.map((it) => [it.kind + it.node.index, it])).values()) {
    const [[x, y], colour] = [placeOf(incident.node), INCIDENT_COLOURS[incident.kind]];
    if (incident.kind === "repair") {
      drawRing([x, y], 14, colour, [4, 3]);
      drawText(`repair: ${incident.label}`, x + 17, y + 16, colour);
    } else {
      drawLines([[[x + 9, y - 17], [x + 17, y - 9]], [[x + 17, y - 17], [x + 9, y - 9]]], colour, 2.5);
      drawText(incident.label, x + 21, y - 9, colour);
      drawn.incidents.push([[x + 13, y - 13], incident]);
    }
  }
}

function drawMap() {
  const [{ time }, { clientWidth: width, clientHeight: height }, ratio] = [state, canvas, devicePixelRatio];
  if (canvas.width !== Math.round(width * ratio) || canvas.height !== Math.round(height * ratio)) {
    Object.assign(canvas, { width: Math.round(width * ratio), height: Math.round(height * ratio) });
  }
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  Object.assign(pen, { lineJoin: "round", lineCap: "round", font: "12px system-ui, sans-serif" });

  const scale = lens.zoom * Math.min((width - 70) / bounds[0].span, (height - 60) / bounds[1].span);
  const places = film.nodes.map((node) => {
    const [x, y] = placeAt(node, time);
    return [width / 2 + lens.x + (x - bounds[0].middle) * scale, height / 2 + lens.y + (y - bounds[1].middle) * scale];
  });
  const placeOf = (node) => places[node.index];
  drawn = { nodes: film.nodes.filter((node) => exists(node, time)), places, paths: [], incidents: [] };

  drawHierarchy(time, placeOf);
  drawFlows(time, placeOf);
  const size = Math.min(1.2, Math.max(0.5, (lens.zoom * 12) / Math.sqrt(film.nodes.length)));
  const named = new Set([state.node, ...(state.packet ? pathOf(state.packet) : [])]);
  for (const node of drawn.nodes) {
    const [[role, head], [x, y]] = [roleAt(node, time), placeOf(node)];
    if (isUp(node, time)) drawMark(pen, role, [x, y], clusterColour(head), size);
    else drawRing([x, y], 4, "#ccc");
    if (hasHeights && byId("heights").checked) drawText(`↑${heightInWords(node, time)}`, x - 18, y + 22, "#555");
  }
  for (const node of drawn.nodes.filter((node) => byId("names").checked || named.has(node))) {
    const [x, y] = placeOf(node);
    drawText(addressOf(node, time), x + 11, y + 4, "#1a1a1a");
  }
  if (state.node && exists(state.node, time)) drawRing(placeOf(state.node), 13, "#0072b2");
  if (byId("incidents").checked) drawIncidents(time, placeOf);

  const metres = 10 ** Math.floor(Math.log10(200 / scale));
  drawLines([[[12, height - 6], [12 + metres * scale, height - 6]]], "#666", 1);
  drawText(`${metres} m`, 18 + metres * scale, height - 3, "#666");
}

/** The change of `state` that a click at `point` asks for. */
function pick(point) {
  const away = ([x, y]) => Math.hypot(x - point[0], y - point[1]);
  const awayFromLink = ([ax, ay], [bx, by]) => {
    const along = ((point[0] - ax) * (bx - ax) + (point[1] - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
    const share = Math.min(1, Math.max(0, along || 0));
    return away([ax + (bx - ax) * share, ay + (by - ay) * share]);
  };
  const nearest = (most, candidates) => candidates.filter(([far]) => far < most).sort((a, b) => a[0] - b[0])[0]?.[1];
  const marks = [
    ...drawn.nodes.map((node) => [away(drawn.places[node.index]), choice({ node })]),
    ...drawn.incidents.map(([place, { packet }]) => [away(place), choice({ packet })]),
  ];
  const links = drawn.paths.flatMap(([points, packet]) =>
    points.slice(1).map((to, i) => [awayFromLink(points[i], to), choice({ packet })]));
  return nearest(10, marks) ?? nearest(6, links) ?? choice({});
}

/** The part of `state` that says what is chosen. */
const choice = ({ node = null, packet = null, flow = packet?.flow ?? null }) => ({ node, packet, flow });
