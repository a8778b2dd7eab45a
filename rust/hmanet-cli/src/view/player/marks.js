// What each thing looks like, on the map and in the key.

const INK = "#1a1a1a";
const INCIDENT_COLOURS = { drop: "#c1121f", repair: "#b36b00" };
const clusterColour = (head) => (head === null ? "#aaa" : `hsl(${(head * 137.508) % 360} 55% 58%)`);

/** The colours of a row share their dashes, and stay apart under each kind of colour blindness. */
const FLOW_COLOURS = [
  ["#004488", "#e69f00", "#56b4e9", "#8c510a"],
  ["#009e73", "#771144", "#d4b800", "#b3a2ff"],
  ["#5b1a99", "#d55e00", "#17becf", "#9ccc3c"],
];
const FLOW_DASHES = [[], [9, 6], [1, 5], [9, 5, 1, 5], [20, 6]];

/** After the last row, the colours come again with other dashes. */
function flowStyle({ number }) {
  const [colours, row] = [FLOW_COLOURS.flat(), Math.floor((number - 1) / FLOW_COLOURS[0].length)];
  return { colour: colours[(number - 1) % colours.length], dashes: FLOW_DASHES[row % FLOW_DASHES.length] };
}

/** For each role, the corners of its mark (0 for a disc), its size, and whether it has a ring. */
const SHAPES = new Map([
  ["head", [0, 7.5, true]], ["backup", [0, 4.5, true]], ["gateway", [4, 6, false]],
  ["network-gateway", [3, 9, true]], ["member", [0, 4, false]], ["undecided", [0, 3, false]],
]);

/** Clears `canvas`, and gives it the screen's resolution. */
function penFor(canvas, width, height) {
  const [pen, ratio] = [canvas.getContext("2d"), devicePixelRatio];
  const size = { width: Math.round(width * ratio), height: Math.round(height * ratio) };
  if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return Object.assign(pen, { lineJoin: "round", lineCap: "round", font: "12px system-ui, sans-serif" });
}

const between = (from, to, share) => from.map((start, axis) => start + (to[axis] - start) * share);

function strokeLines(pen, lines, colour, width, dashes = []) {
  pen.beginPath();
  for (const line of lines) line.forEach((point, i) => (i ? pen.lineTo(...point) : pen.moveTo(...point)));
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.setLineDash(dashes);
  pen.stroke();
  pen.setLineDash([]);
}

function strokeRing(pen, [x, y], radius, colour, dashes = []) {
  const angles = Array.from({ length: 33 }, (_, i) => (i * Math.PI) / 16);
  strokeLines(pen, [angles.map((a) => [x + radius * Math.cos(a), y + radius * Math.sin(a)])], colour, 2, dashes);
}

function strokeArrow(pen, [from, to], { colour, dashes }, width) {
  const [angle, middle] = [Math.atan2(to[1] - from[1], to[0] - from[0]), between(from, to, 0.6)];
  const wing = (turn) => [middle[0] - 8 * Math.cos(angle + turn), middle[1] - 8 * Math.sin(angle + turn)];
  strokeLines(pen, [[from, to]], colour, width, dashes);
  strokeLines(pen, [[wing(0.5), middle, wing(-0.5)]], colour, width);
}

function write(pen, text, [x, y], colour) {
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 3, fillStyle: colour });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

/** Every mark of the map. The key has an entry for each. */
const draw = {
  node(pen, [x, y], role, head, scale = 1) {
    const [corners, size, ringed] = SHAPES.get(role) ?? SHAPES.get("member");
    pen.beginPath();
    if (corners === 0) pen.arc(x, y, size * scale, 0, 2 * Math.PI);
    for (let corner = 0; corner < corners; corner++) {
      const angle = ((2 * corner + 1) * Math.PI) / corners;
      pen.lineTo(x + size * scale * Math.sin(angle), y + size * scale * Math.cos(angle));
    }
    pen.closePath();
    Object.assign(pen, { fillStyle: clusterColour(head), lineWidth: ringed ? 2 * scale : 1, strokeStyle: ringed ? INK : "#fff" });
    pen.fill();
    pen.stroke();
  },
  down(pen, [x, y]) {
    strokeRing(pen, [x, y], 5, "#888");
    strokeLines(pen, [[[x - 6, y + 6], [x + 6, y - 6]]], "#888", 2);
  },
  dropper: (pen, [x, y]) => strokeLines(pen, [[[x - 10, y - 10], [x + 10, y - 10], [x + 10, y + 10], [x - 10, y + 10], [x - 10, y - 10]]], INCIDENT_COLOURS.drop, 1.5),
  chosen: (pen, place) => strokeRing(pen, place, 13, "#0072b2"),
  height: (pen, [x, y], words) => write(pen, `↑${words}`, [x - 18, y + 4], "#555"),
  parent: (pen, link, head) => strokeLines(pen, [link], clusterColour(head), 1),
  backbone: (pen, ways) => strokeLines(pen, ways, "#dcdfe3", 6),
  hop: (pen, link, flow) => strokeArrow(pen, link, flowStyle(flow), 2.5),
  journey: (pen, link) => strokeArrow(pen, link, { colour: INK }, 3),
  number(pen, [x, y], flow) {
    const { width } = pen.measureText(flow.number);
    pen.beginPath();
    pen.roundRect(x - width / 2 - 4, y - 7, width + 8, 14, 4);
    Object.assign(pen, { fillStyle: "#fff", strokeStyle: flowStyle(flow).colour, lineWidth: 2 });
    pen.fill();
    pen.stroke();
    pen.fillStyle = INK;
    pen.fillText(flow.number, x - width / 2, y + 4.5);
  },
  /** An hourglass, after the flow's number. */
  waiting(pen, [x, y], flow) {
    const outline = [[x - 4, y - 6], [x + 4, y - 6], [x - 4, y + 6], [x + 4, y + 6], [x - 4, y - 6]];
    strokeLines(pen, [outline], "#fff", 6);
    strokeLines(pen, [outline], flowStyle(flow).colour, 2);
    write(pen, flow.number, [x - 7 - pen.measureText(flow.number).width, y + 4], INK);
  },
  drop: (pen, [x, y]) => strokeLines(pen, [[[x - 4, y - 4], [x + 4, y + 4]], [[x + 4, y - 4], [x - 4, y + 4]]], INCIDENT_COLOURS.drop, 2.5),
  repair: (pen, place, radius = 16) => strokeRing(pen, place, radius, INCIDENT_COLOURS.repair, [3, 4]),
  /** Over the slider, in a band of 10 pixels. */
  tick(pen, [x, y], kind) {
    pen.fillStyle = INCIDENT_COLOURS[kind];
    pen.fillRect(x, kind === "drop" ? y : y - 5, 1.5, 5);
  },
  ruler(pen, [x, y], pixels, metres) {
    strokeLines(pen, [[[x, y - 3], [x, y], [x + pixels, y], [x + pixels, y - 3]]], "#666", 1);
    write(pen, `${metres} m`, [x + pixels + 5, y + 3], "#666");
  },
};

const flowSample = (flow) => sample((pen, [x, y]) => {
  draw.hop(pen, [[24, y], [2 * x - 2, y]], flow);
  draw.number(pen, [14, y], flow);
}, 76, 18);
