// Playing, seeking and choosing, with the pointer and the keys.

let isPlaying = false;

function show(change = {}) {
  Object.assign(state, change);
  state.time = Math.min(film.end, Math.max(0, state.time));
  byId("time").value = state.time;
  byId("clock").value = state.time.toFixed(3);
  drawMap();
  showPanel();
}

function seek(time) {
  show({ time });
  notify();
  updateAddress();
}

/** Chooses a node, a flow, a packet or nothing, and scrolls the panel to it. */
function choose(wanted) {
  const before = { ...state };
  Object.assign(state, choice(wanted));
  showChoice();
  seek(state.time);
  const isSameJourney = state.packet && state.packet === before.packet && state.node;
  if ((state.node || state.flow) && !isSameJourney) byId("panel").scrollTop = 0;
}

/** Stops at `time`, chooses, and brings the map to where that happens. */
function goTo(time, wanted) {
  setPlaying(false);
  state.time = time;
  choose(wanted);
  const { node, step, packet } = state;
  const there = node ?? (step ?? packet?.steps.findLast((step) => step.time <= time) ?? packet?.steps[0])?.node;
  if (there) bringIntoSight(there);
}

const goToPacket = (packet) => goTo(packet.end.time, { packet, step: packet.end });

/** Goes to the next or the previous packet of the chosen flow. */
function turnPacket(by) {
  const { time, flow, packet } = state;
  const wanted = flow?.packets[(packet?.number ?? sentUntil(flow, time) + (by < 0)) - 1 + by];
  if (wanted) goToPacket(wanted);
}

function setPlaying(wanted) {
  if (wanted === isPlaying) return;
  isPlaying = wanted;
  byId("play").textContent = wanted ? "Pause" : "Play";
  cancelAnimationFrame(setPlaying.frame);
  if (!wanted) return seek(state.time);
  if (state.time >= film.end) state.time = 0;
  let last = null;
  const advance = (now) => {
    // A tab that was hidden does not skip what it has missed.
    const passed = Math.min(0.25, (now - (last ?? now)) / 1000);
    last = now;
    show({ time: state.time + passed * byId("speed").querySelector(":checked").value });
    if (state.time < film.end) setPlaying.frame = requestAnimationFrame(advance);
    else setPlaying(false);
  };
  setPlaying.frame = requestAnimationFrame(advance);
}

function playOrPause() {
  // This takes a time that is being typed.
  byId("clock").blur();
  setPlaying(!isPlaying);
}

function setKeyOpen(wanted) {
  byId("key").hidden = !wanted;
  byId("open-key").ariaExpanded = wanted;
}

const toggleKey = () => setKeyOpen(byId("key").hidden);
const zoomIn = () => zoomBy(1.5);
const zoomOut = () => zoomBy(1 / 1.5);

/** Each key press: how the key shows it, what it does in words, and the action of each of its keys. */
const PRESSES = [
  ["Space", "Play or pause. After Tab, it works the control.", { " ": playOrPause }],
  ["← →", "Back or on by 0.5 s", { ArrowLeft: () => seek(state.time - 0.5), ArrowRight: () => seek(state.time + 0.5) }],
  ["T", "Type a time, then Enter", { t: () => byId("clock").focus() }],
  ["P N", "The flow's previous or next packet", { p: () => turnPacket(-1), n: () => turnPacket(1) }],
  ["+ −", "Zoom in or out", { "+": zoomIn, "=": zoomIn, "-": zoomOut }],
  ["0", "Show the whole map again", { 0: resetLens }],
  ["?", "Open or close this key", { "?": toggleKey }],
  ["Esc", "Close this key, or else what is chosen", { Escape: () => (byId("key").hidden ? choose({}) : setKeyOpen(false)) }],
];
const ACTIONS = new Map(PRESSES.flatMap(([, , actions]) => Object.entries(actions)));

/** A control that was reached with Tab keeps the keys that work it. One that was clicked does not. */
let cameByTab = false;
document.addEventListener("pointerdown", () => (cameByTab = false));

function actionOf({ key, target, altKey, ctrlKey, metaKey }) {
  if (altKey || ctrlKey || metaKey || (target === byId("clock") && key !== " ")) return undefined;
  const isOwn = key === " " ? target.matches("button, [type=checkbox]") : key.startsWith("Arrow") && target.type === "radio";
  return cameByTab && isOwn ? undefined : ACTIONS.get(key.length === 1 ? key.toLowerCase() : key);
}

document.onkeydown = (event) => {
  cameByTab ||= event.key === "Tab";
  const action = actionOf(event);
  if (!action) return;
  event.preventDefault();
  if (!event.repeat || event.key !== " ") action();
};
// A browser may work a control when Space is let go.
document.onkeyup = (event) => {
  if (actionOf(event)) event.preventDefault();
};

byId("clock").onfocus = ({ target }) => {
  setPlaying(false);
  target.select();
};
byId("clock").onchange = ({ target: { value } }) => {
  const time = parseTime(value);
  seek(time ?? state.time);
  if (time === null) notify(`${quoted(value)} is not a time. Type seconds, from 0 to ${film.end}.`);
};
byId("clock").onkeydown = (event) => {
  if (event.key === "Escape") show();
  if (event.key === "Escape" || event.key === "Enter") event.target.blur();
};
byId("time").oninput = () => seek(byId("time").valueAsNumber);
byId("play").onclick = playOrPause;
byId("layers").onchange = drawMap;
byId("close").onclick = () => choose({});
byId("open-key").onclick = byId("close-key").onclick = toggleKey;
byId("zoom-in").onclick = zoomIn;
byId("zoom-out").onclick = zoomOut;
byId("reset").onclick = resetLens;
canvas.onclick = (event) => dragged < 5 && choose(pick([event.offsetX, event.offsetY]));
