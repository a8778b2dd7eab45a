// Cases of choosing a node, a flow or a packet, by a click or by the address.

async function whatIsShown() {
  if (state.node) await until(() => byId("tables").subject?.[0] === Math.floor(state.time * 2) / 2, "tables");
  return { address: location.hash, time: state.time, panel: byId("chosen").innerText };
}

async function visitANodeAFlowAndAPacket() {
  const visits = [];
  const visit = async (address) => {
    await until(() => location.hash === address, `${address}, not ${location.hash}`);
    visits.push(await whatIsShown());
  };
  await typeTime(15);
  await click(placeOf(headAt(15)));
  await visit(`#time=15&node=${addressOf(headAt(15), 15)}`);
  await click(all("#flow-list .row")[1]);
  await visit("#time=15&flow=2");
  await click(all("#packets .square")[6]);
  const { end, steps: [first] } = flows[1].packets[6];
  await visit(`#time=${end.time}&flow=2&packet=7`);
  await click(all("#journey .row")[0]);
  await visit(`#time=${first.time}&node=${addressOf(first.node, first.time)}&flow=2&packet=7`);
  return visits;
}

async function anEditedAddressIsFollowed() {
  await press(" ");
  await editAddress("time=21.5&node=10.0.0.3");
  same([state.time, isPlaying, text("#role").split(":")[0]], [21.5, false, "10.0.0.3"]);
  await editAddress(`node=${encodeURIComponent(film.nodes[4].name)}`);
  same(text("#role").split(":")[0], "10.0.0.5");
  await editAddress("flow=3&packet=4");
  same([state.time, text("#flow h2"), text("#journey h2"), byId("node").hidden], [flows[2].packets[3].end.time, flows[2].name, "Packet 4, UDP", true]);
}

async function aWrongAddressGivesANotice() {
  const start = state.time;
  for (const [fragment, time, notice] of [
    ["time=soon&node=10.9.9.9", start, "This run has no time “soon”. This run has no node “10.9.9.9”."],
    ["time=3&node=<img src=x>", 3, "This run has no node “<img src=x>”."],
    ["time=4&flow=length", 4, "This run has no flow “length”."],
    ["time=5&flow=1&packet=0", 5, "Flow 1 has no packet “0”."],
    ["time=6&packet=1", 6, "Packet “1” needs a flow."],
    [`time=7&node=${"x".repeat(5000)}`, 7, `This run has no node “${"x".repeat(40)}…”.`],
    [`time=${"9".repeat(400)}`, film.end, ""],
    ["%&&=%E0", start, ""],
  ]) {
    await editAddress(fragment);
    same([state.time, text("#notice"), state.node, state.packet, all("img")], [time, notice, null, null, []]);
  }
}

async function aNodesTablesComeIntoSight() {
  await editAddress("time=25&flow=1&packet=1");
  const heads = film.nodes.filter((node) => roleAt(node, 25)[0] === "head");
  // The panel has a journey before the first click, and another node's tables before the second.
  for (const head of [heads[0], heads[1]]) {
    await wheel(byId("panel"), 2000);
    await until(() => !isInSight(byId("close")), "the panel scrolls");
    await click(placeOf(head));
    same(text("#role"), `${addressOf(head, 25)}: head`);
    await until(() => text("#tables").includes(`Role: head, head: ${addressOf(head, 25)},`), "its tables");
    check([byId("node-name"), all("#tables h3")[1]].every(isInSight), "they are in sight");
  }
}

async function aPathShowsItsPacket() {
  await typeTime(15);
  const isLong = ({ packet }) => pathOf(packet).length > 2;
  const spots = drawn.hops.filter(isLong).map(({ link, packet }) => [between(...link, 0.6), packet]);
  const [spot, packet] = spots.find(([spot]) => drawn.places.every(([x, y]) => Math.hypot(x - spot[0], y - spot[1]) > 30));
  await click(spot);
  const steps = all("#journey .row").map((row) => row.textContent);
  check(text("#journey .fate").endsWith(`over ${pathOf(packet).length - 1} hops.`), "its fate");
  check(steps[0].includes(`${dotted(packet.source)} (`), "from its source");
  check(steps.at(-1).endsWith("as its destination"), "to its destination");
  await press("n");
  same(text("#journey h2"), `Packet ${packet.number + 1}, UDP`);
}

async function aStepBringsTheMapThere() {
  const packet = film.packets.find((packet) => packet.fate === "delivered" && pathOf(packet).length > 2);
  await editAddress(`flow=${packet.flow.number}&packet=${packet.number}`);
  for (let i = 0; i < 5; i++) await wheel(placeOf(packet.steps[0].node), -300);
  for (const index of [-1, 0]) {
    const { node, time } = packet.steps.at(index);
    check(!isInSight(placeOf(node)), "the node is off the map at first");
    await click(all("#journey .row").at(index));
    check(isInSight(placeOf(node)) && lens.zoom > 10, "the map goes there, and keeps its zoom");
    same([state.time, text("#role").split(":")[0]], [time, addressOf(node, time)]);
    check(all("#journey .current")[0] === all("#journey .row").at(index), "the step is marked");
  }
}

async function otherPacketsFade() {
  const isRed = (spot) => String(pixelAt(spot)) === "193,18,31,255";
  const { time, packet } = drops.at(-1);
  await editAddress(`time=${time}`);
  const [cross] = drawn.packets.findLast(([, marked]) => marked === packet);
  check(isRed(cross), "a drop shows");
  await click(cross);
  check(state.packet === packet && isRed(cross), "and stays when its packet is chosen");
  const other = flows.find((flow) => drops.every((drop) => drop.packet.flow !== flow || drop.node !== drops.at(-1).node));
  for (const choice of [`flow=${other.number}`, `flow=${packet.flow.number}&packet=${packet.number === 1 ? 2 : 1}`]) {
    await editAddress(`time=${time}&${choice}`);
    check(!isRed(cross) && pixelAt(cross)[3] > 0, `it fades beside ${choice}`);
  }

  for (const layer of ["clusters", "backbone"]) await click(byId(layer));
  const solidHops = () => drawn.hops.filter(({ link, packet }) => packet !== state.packet && pixelAt(between(...link, 0.6))[3] > 200).length;
  await editAddress("time=15");
  const before = solidHops();
  await editAddress("time=15&flow=1&packet=1");
  check(solidHops() < before / 2, `paths fade: ${solidHops()} of ${before} are left`);
}

async function aDropIsChosenWhileItPlays() {
  // A node's tables are open, as they change height and could push the list away.
  const first = drops.find((drop) => incidents.at(-1).time > drop.time + 0.5);
  await editAddress(`time=${first.time}&node=10.0.0.1`);
  await until(() => text("#tables"), "tables");
  await click(all("#speed input")[1]);
  const row = all("#incident-list .drop")[0];
  row.scrollIntoView({ block: "center" });
  const [point, { packet, time }] = [pointOf(row), drops.findLast((drop) => drop.time === first.time)];
  await mouse("mouseMoved", point);
  await press(" ");
  await mouse("mousePressed", point, LEFT);
  await until(() => incidentsUntil(state.time) > incidentsUntil(time), "more happens before the button is let go");
  check(isPlaying, "it still plays");
  await mouse("mouseReleased", point, LEFT);
  same([text("#flow h2"), text("#journey h2"), state.time, isPlaying], [packet.flow.name, `Packet ${packet.number}, UDP`, time, false]);
  check(/^(Dropped: [a-z-]+|Lost on a link that failed)\.$/.test(text("#journey .fate")), "the drop has a reason");
  check(isInSight(all("#journey .fate")[0]), "which is in sight");

  await mouse("mouseMoved", pointOf([10, 10]));
  const list = text("#incident-list");
  await press(" ");
  await until(() => text("#incident-list") !== list, "the list goes on once the pointer has left");
}

async function everyPacketOfAFlowIsThere() {
  const [longest, long] = [...flows].sort((a, b) => b.packets.length - a.packets.length);
  const squares = () => all("#packets .square");
  check(long.packets.length >= 600 && longest.packets.length > 1000, "long flows");
  await click(all("#flow-list .row")[long.number - 1]);
  same([squares().filter(isInSight).length, parseInt(text("#flow .tallies"))], [long.packets.length, long.packets.length]);
  await click(squares().at(-1));
  same(text("#journey h2"), `Packet ${long.packets.length}, UDP`);
  check(isInSight(all("#journey .row").at(-1)), "its journey is in sight");

  const total = longest.packets.length;
  await editAddress(`time=0&flow=${longest.number}`);
  check(text(".pager").startsWith(`Packets 1 to 1000 of ${total}`), "a sign of the rest");
  await click(all(".pager button")[1]);
  same(squares().length, total - 1000);
  await click(squares()[0]);
  await press("p");
  same([text("#journey h2"), squares().indexOf(all("#packets .current")[0])], ["Packet 1000, UDP", 999]);
}
