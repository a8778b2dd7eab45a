// Cases of what the page shows: names, marks, the key and tables.

function namesStayText() {
  check(all("script, img").length === 2 && text("#about").includes("<img src=x"), "names are text");
  same(performance.getEntriesByType("resource"), []);
  const { scrollWidth, scrollHeight } = document.documentElement;
  same([scrollWidth, scrollHeight], [1366, 650]);
}

async function aFailedNodeIsDown() {
  await typeTime(19);
  const down = film.nodes.filter((node) => !isUp(node, 19));
  same(down.length, 1);
  await click(placeOf(down[0]));
  same(text("#role"), `${addressOf(down[0], 19)}: down`);
  await until(() => text("#tables").endsWith("Stopped"), "it has no tables");
  await until(() => location.hash === `#time=19&node=${addressOf(down[0], 19)}`, "it is in the address");
}

/** The third node drops from 15 s on. Returns the packets that are blamed on it. */
async function aDropperIsMarkedFromItsTimeOn() {
  const isMarked = (node) => {
    const [x, y] = placeOf(node);
    const [red, green, , opacity] = pixelAt([x - 10, y + 8]);
    return opacity > 50 && red > 2 * green;
  };
  await typeTime(14);
  same(film.nodes.map(isMarked), [false, false, false]);
  await typeTime(16);
  same(film.nodes.map(isMarked), [false, false, true]);
  check(text("#brief-key").includes("misbehaves"), "the mark is in the key");
  return drops.filter((drop) => drop.label === "misbehaviour" && drop.node === film.nodes[2]).length;
}

async function aWaitingPacketIsNoNode() {
  const packet = film.packets.find(({ steps: [first, second] }) => second?.time > first.time + 0.002);
  await editAddress(`time=${packet.start}`);
  const [spot] = drawn.packets.find(([, marked]) => marked === packet);
  await click(spot);
  check(state.packet === packet && state.node === null, "a click on it chooses the packet");

  // Every node is widest at its middle or below it. An hourglass has a waist.
  const isInk = ([red, green, blue, opacity]) => opacity > 100 && Math.min(red, green, blue) < 200;
  const hasWaist = (paint) => {
    const picture = sample(paint, 40, 40);
    const [above, middle, below] = [15, 20, 25].map((y) => isInk(pixelAt([23, y], picture)));
    return above && !middle && below;
  };
  check(hasWaist((pen, middle) => draw.waiting(pen, middle, packet.flow)), "it is an hourglass");
  check(![draw.down, ...[...SHAPES.keys()].map(rolePainter)].some(hasWaist), "and no node is");
}

/** `names` are those of the engines' roles, drop reasons and stages of a repair. */
async function theKeyExplainsEverything(names) {
  await click(byId("open-key"));
  const entries = all("#key .entry");
  const wanted = [...names, "link", "misbehaviour", ...Object.keys(draw), "square delivered", "square drop", "square unseen", "Space", "← →", "T", "P N", "+ −", "0", "?", "Esc", "Click", "Drag", "Wheel"];
  same(entries.map((entry) => entry.dataset.name).sort(), wanted.sort());
  same(entries.filter((entry) => !isInSight(entry) || entry.lastChild.textContent.length < 7).map((entry) => entry.textContent), []);
  const isBlank = (picture) => picture.getContext("2d").getImageData(0, 0, picture.width, picture.height).data.every((byte) => byte === 0);
  same(all("#key canvas, #brief-key canvas").filter(isBlank).length, 0);
  await press("Escape");
  check(isInSight([100, 100]) && state.packet, "Escape closes the key, and only that");
  await press("?");
  check(isInSight(entries[0]), "? opens it");
}

async function tablesHaveTitlesAndFit() {
  const [panel, titles] = [byId("panel"), TABLE_TITLES.map(([, title]) => title)];
  const ofEachRole = [...new Map(film.nodes.map((node) => [roleAt(node, 15)[0], node])).values()];
  let tables = 0;
  for (const node of ofEachRole) {
    await editAddress(`time=15&node=${addressOf(node, 15)}`);
    const look = (await tablesOf(node)).find(([time]) => time === 15);
    await until(() => byId("tables").subject === look, "tables");
    for (const table of all("#tables table")) {
      const title = table.previousSibling.firstChild.textContent;
      check(titles.includes(title), `${film.about} has a title for ${title}`);
      tables++;
    }
    const words = (text) => text.split(/\s+/).filter(Boolean);
    const cells = all("#tables td").flatMap((cell) => words(cell.textContent));
    same(cells, words(look[1].split("\n").filter((line) => /^\d/.test(line)).join(" ")));
    check(panel.scrollWidth === panel.clientWidth, `the tables of ${film.about} fit`);
  }
  check(tables > 0, "there are tables");
}

/** The colour of each flow's sample, as a reader with that kind of colour blindness sees it. */
async function coloursUnder(type) {
  await browser("Emulation.setEmulatedVisionDeficiency", { type });
  const { data } = await browser("Page.captureScreenshot", {});
  const image = Object.assign(new Image(), { src: `data:image/png;base64,${data}` });
  await image.decode();
  const screen = new OffscreenCanvas(image.width, image.height);
  screen.getContext("2d").drawImage(image, 0, 0);
  return all("#flow-list canvas").map((picture) => {
    const { left, top } = picture.getBoundingClientRect();
    // The tip of its arrow.
    return pixelAt([left + 53, top + 9], screen).slice(0, 3);
  });
}

async function flowsAreToldApart() {
  check(flows.length > 12, "more flows than colours");
  await typeTime(20);
  const numbered = drawn.packets.filter(([, packet]) => packet.end.time <= 20 && packet.fate === "delivered");
  same(numbered.map(([, packet]) => packet.flow.number), flows.map((flow) => flow.number));
  for (const [spot, packet] of numbered) check(pick(spot).packet === packet, `number ${packet.flow.number} is clear of other marks`);
  same(new Set(drawn.hops.map(({ link }) => String([...link].sort()))).size, drawn.hops.length);

  for (const type of ["protanopia", "deuteranopia", "tritanopia", "none"]) {
    const colours = await coloursUnder(type);
    if (type === "none") check(new Set(colours.map(String)).size >= 12, "twelve colours");
    for (const [a, b] of flows.flatMap((a, i) => flows.slice(0, i).map((b) => [a, b]))) {
      const apart = Math.hypot(...colours[a.number - 1].map((part, i) => part - colours[b.number - 1][i]));
      check(apart > 60 || flowStyle(a).dashes !== flowStyle(b).dashes, `flows ${a.number} and ${b.number} differ under ${type}, not by ${apart}`);
    }
  }
}
