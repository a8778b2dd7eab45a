// Playing, seeking and choosing, and the page's start.

let isPlaying = false;

function show(change = {}) {
  Object.assign(state, change);
  state.time = Math.min(film.end, Math.max(0, state.time));
  byId("time").value = state.time;
  byId("clock").textContent = clock(state.time);
  drawMap();
  showPanel();
}

function setPlaying(wanted) {
  const wasPlaying = isPlaying;
  isPlaying = wanted;
  byId("play").textContent = wanted ? "Pause" : "Play";
  cancelAnimationFrame(setPlaying.frame);
  if (!wanted) return;
  if (!wasPlaying && state.time >= film.end) state.time = 0;
  let last = null;
  const advance = (now) => {
    // A tab that was hidden does not skip what it has missed.
    const passed = Math.min(0.25, (now - (last ?? now)) / 1000);
    last = now;
    show({ time: state.time + passed * byId("speed").value });
    if (state.time < film.end) setPlaying.frame = requestAnimationFrame(advance);
    else setPlaying(false);
  };
  setPlaying.frame = requestAnimationFrame(advance);
}

byId("play").onclick = () => setPlaying(!isPlaying);
byId("time").oninput = () => show({ time: byId("time").valueAsNumber });
byId("layers").onchange = () => show();
new ResizeObserver(() => show()).observe(byId("field"));
document.onkeydown = (event) => {
  const step = { ArrowLeft: -0.5, ArrowRight: 0.5 }[event.key];
  if (event.altKey || event.ctrlKey || event.metaKey || event.target.tagName === "SELECT") return;
  if (step) show({ time: state.time + step });
  else if (event.key === "Escape") show(choice({}));
  else if (event.key === " " && event.target.tagName !== "BUTTON" && event.target.type !== "checkbox") setPlaying(!isPlaying);
  else return;
  event.preventDefault();
};

let dragged = 0;
canvas.onpointerdown = () => (dragged = 0);
canvas.onpointermove = ({ buttons, movementX, movementY }) => {
  if (buttons !== 1) return;
  dragged += Math.hypot(movementX, movementY);
  Object.assign(lens, { x: lens.x + movementX, y: lens.y + movementY });
  drawMap();
};
canvas.onclick = (event) => dragged < 5 && show(pick([event.offsetX, event.offsetY]));
canvas.onwheel = (event) => {
  event.preventDefault();
  const factor = Math.min(50, Math.max(1, lens.zoom * (event.deltaY < 0 ? 1.2 : 1 / 1.2))) / lens.zoom;
  const [x, y] = [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
  Object.assign(lens, { zoom: lens.zoom * factor, x: x + (lens.x - x) * factor, y: y + (lens.y - y) * factor });
  if (lens.zoom < 1.01) Object.assign(lens, { zoom: 1, x: 0, y: 0 });
  drawMap();
};

document.title = byId("title").textContent = film.title;
byId("about").textContent = `${film.about}; ${film.nodes.length} ${film.nodes.length === 1 ? "node" : "nodes"}`;
byId("warnings").append(...film.warnings.map((warning) => element("p", "", warning)));
byId("time").max = film.end;
for (const role of Object.keys(MARKS)) {
  if (!film.nodes.some((node) => node.roles.some(([, [had]]) => had === role))) continue;
  const sample = Object.assign(document.createElement("canvas"), { width: 20, height: 20 });
  drawMark(sample.getContext("2d"), role, [10, 10], "#999");
  byId("roles").append(element("span", "", sample, role));
}
const marks = byId("marks").getContext("2d");
for (const { time, kind } of incidents) {
  marks.fillStyle = INCIDENT_COLOURS[kind];
  marks.fillRect((time / film.end) * marks.canvas.width, kind === "drop" ? 5 : 0, 1.5, 5);
}

// An address such as view.html#time=42&node=10.0.0.7 opens the page there. Otherwise it opens at
// the first packet.
const asked = new URLSearchParams(location.hash.slice(1));
const askedTime = parseFloat(asked.get("time"));
show({
  time: Number.isFinite(askedTime) ? askedTime : (film.packets[0]?.start ?? 0),
  node: film.nodes.find((node) => [node.name, addressOf(node, 0)].includes(asked.get("node"))) ?? null,
});
