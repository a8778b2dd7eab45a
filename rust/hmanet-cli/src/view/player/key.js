// The key: a line of it under the map, and all of it on request.

const ROLES = {
  head: "leads a cluster, or is a tree's root",
  backup: "takes over if its head fails",
  gateway: "joins clusters or trees",
  "network-gateway": "joins networks",
  member: "of a cluster or tree",
  undecided: "in none, and so grey",
};

const DROP_REASONS = {
  "no-route": "None was found, or the node cannot relay.",
  "queue-full": "Too many packets waited.",
  "route-broken": "Its path broke and was not repaired.",
  "ttl-expired": "Its TTL ran out.",
  loop: "It came back, or is a copy.",
  malformed: "Its routing header was unreadable.",
  stopped: "The node's protocol was stopped.",
  link: "It was sent over a link that failed.",
  misbehaviour: "It vanished at a node that drops data.",
};

const REPAIR_STAGES = {
  started: "The next hop is gone.",
  "two-hop": "Another node took its place.",
  full: "A new path leads on from here.",
  needless: "The link or a path came back unasked.",
  detour: "Packets go round by way of the heads.",
  failed: "No path was found.",
};

const GESTURES = {
  Click: "Choose a node, or a packet by its path or mark",
  Drag: "Move the map",
  Wheel: "Zoom at the pointer",
};

const across = ([x, y]) => [[4, y], [2 * x - 4, y]];

/** For each mark of `draw`: its name, its meaning, how to paint it, and a height if it needs more. */
const MARKS = {
  node: ["Colour", "a node's cluster or tree", (pen, [x, y]) => [-1, 0, 1].forEach((i) => draw.node(pen, [x + 13 * i, y], "member", i + 4, 1.2))],
  down: ["down", "stopped, as by a failure or an empty battery", draw.down],
  dropper: ["misbehaves", "drops data that it should forward", draw.dropper, 24],
  chosen: ["Blue ring", "the chosen node", draw.chosen, 28],
  height: ["Height", "where nodes differ in it", (pen, middle) => draw.height(pen, middle, "9 m")],
  parent: ["Thin line", "a node's way to its head or root", (pen, middle) => draw.parent(pen, across(middle), 3)],
  backbone: ["Grey band", "the backbone, routes between roots, or a bridge", (pen, middle) => draw.backbone(pen, [across(middle)])],
  hop: ["Arrows", `the path of a flow's last packet to arrive, for ${LINGER} s`, (pen, middle) => draw.hop(pen, across(middle), { number: 1 })],
  number: ["flow", "its number, colour and dashes are as in the list", (pen, middle) => draw.number(pen, middle, { number: 1 })],
  journey: ["Black arrows", "the chosen packet's path; all other packets fade", (pen, middle) => draw.journey(pen, across(middle))],
  waiting: ["waiting packet", "of that flow, at the node beside it", (pen, [x, y]) => draw.waiting(pen, [x + 5, y], { number: 1 })],
  drop: ["drop", `with its reason, for ${LINGER} s`, draw.drop],
  repair: ["repair", `with its stage, for ${LINGER} s`, (pen, middle) => draw.repair(pen, middle, 8)],
  tick: ["Over the slider", "repairs above, drops below", (pen, [x, y]) => ["repair", "drop", "drop", "repair", "drop"].forEach((kind, i) => draw.tick(pen, [x - 12 + 6 * i, y], kind))],
  ruler: ["Scale", "of the map", (pen, [, y]) => draw.ruler(pen, [2, y + 2], 14, 1)],
};

const rolePainter = (role) => (pen, middle) => draw.node(pen, middle, role, role === "undecided" ? null : 4);

function showKey() {
  const entry = (name, ...children) => {
    const made = element("div", "entry", ...children);
    made.dataset.name = name;
    return made;
  };
  const pictured = (name, picture, term, words) => entry(name, picture, element("span", "", element("b", "", term), `: ${words}`));
  const mark = (name) => {
    const [term, words, paint, height] = MARKS[name];
    return pictured(name, sample(paint, 46, height), term[0].toUpperCase() + term.slice(1), words);
  };
  const terms = (className, all) => Object.entries(all).map(([name, words]) => entry(name, element("b", className, name), words));
  const part = (title, entries) => element("section", "", element("h2", "", title), ...entries);
  const ofNodes = ["node", "down", "dropper", "chosen", "height", "parent", "backbone", "ruler"];
  byId("key-parts").append(
    element("div", "", part("Nodes", [
      ...Object.entries(ROLES).map(([role, words]) => pictured(role, sample(rolePainter(role), 46), role, words)),
      ...ofNodes.map(mark),
    ]), part("A flow's packets, in the panel", Object.entries(FATES).map(([fate, words]) => entry(`square ${fate}`, element("i", `square ${fate}`), words)))),
    element("div", "", part("Traffic", Object.keys(MARKS).filter((name) => !ofNodes.includes(name)).map(mark)),
      part("Keys", PRESSES.map(([keys, words]) => entry(keys, element("kbd", "", keys), words)))),
    element("div", "", part("Reasons for a drop", terms("drop", DROP_REASONS)), part("Stages of a repair", terms("repair", REPAIR_STAGES)),
      part("On the map", terms("", GESTURES))),
  );

  const roles = Object.keys(ROLES).filter((role) => film.nodes.some((node) => node.roles.some(([, [had]]) => had === role)));
  const brief = (term, paint) => element("span", "", sample(paint, 24), ` ${term}`);
  byId("brief-key").append(
    ...roles.map((role) => brief(role, rolePainter(role))),
    ...["down", ...(film.nodes.some((node) => node.misbehaves.length) ? ["dropper"] : []), "number", "waiting", "drop", "repair"].map((name) => brief(MARKS[name][0], MARKS[name][2])),
  );
}
