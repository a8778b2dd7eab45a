// The part of the field that the map shows.

const MAX_ZOOM = 50;
const canvas = byId("map");
/** `x` and `y` are the pixels by which the field's middle is off the map's. */
const lens = { zoom: 1, x: 0, y: 0 };

const bounds = [0, 1].map((axis) => {
  const all = film.nodes.flatMap((node) => node.places.map(([, place]) => place[axis]));
  const [least, most] = [Math.min, Math.max].map((pick) => all.reduce((a, b) => pick(a, b), all[0] ?? 0));
  return { middle: (least + most) / 2, span: Math.max(most - least, 1) };
});

/** The size of the map, the pixels in a metre, and where a place is on the map. */
function projection() {
  const { clientWidth: width, clientHeight: height } = canvas;
  const scale = lens.zoom * Math.min(Math.max(1, width - 100) / bounds[0].span, Math.max(1, height - 64) / bounds[1].span);
  const project = ([x, y]) => [width / 2 + lens.x + (x - bounds[0].middle) * scale, height / 2 + lens.y + (y - bounds[1].middle) * scale];
  return { width, height, scale, project };
}

function moveLens(change) {
  Object.assign(lens, change);
  setText(byId("zoom"), `${lens.zoom.toFixed(1)} ×`);
  drawMap();
}

const resetLens = () => moveLens({ zoom: 1, x: 0, y: 0 });

/** What is at `[x, y]` pixels from the map's middle stays there. */
function zoomBy(wanted, [x, y] = [0, 0]) {
  const zoom = Math.min(MAX_ZOOM, lens.zoom * wanted);
  const factor = zoom / lens.zoom;
  if (zoom < 1) resetLens();
  else moveLens({ zoom, x: x + (lens.x - x) * factor, y: y + (lens.y - y) * factor });
}

/** Puts `node` in the middle, unless it is well in sight. */
function bringIntoSight(node) {
  const { width, height, project } = projection();
  const [x, y] = project(placeAt(node, state.time));
  const margin = lens.zoom > 1 ? 80 : 20;
  if (Math.min(x, y, width - x, height - y) < margin) moveLens({ x: lens.x + width / 2 - x, y: lens.y + height / 2 - y });
}

canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  // A wheel may count lines or pages. A pinch comes with the control key, and in smaller steps.
  const pixels = event.deltaY * [1, 33, 300][event.deltaMode] * (event.ctrlKey ? 5 : 1);
  const around = [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
  zoomBy(Math.exp(-0.002 * Math.min(300, Math.max(-300, pixels))), around);
}, { passive: false });

/** The pixels that the pointer has moved since it was pressed, which tell a drag from a click. */
let dragged = 0;
canvas.onpointerdown = (pressed) => {
  let last = pressed;
  dragged = 0;
  if (pressed.button !== 0) return;
  canvas.setPointerCapture(pressed.pointerId);
  canvas.onpointermove = (event) => {
    if (event.pointerId !== pressed.pointerId) return;
    const [x, y] = [event.clientX - last.clientX, event.clientY - last.clientY];
    [last, dragged] = [event, dragged + Math.hypot(x, y)];
    moveLens({ x: lens.x + x, y: lens.y + y });
  };
};
canvas.onpointerup = canvas.onpointercancel = () => (canvas.onpointermove = null);
