// What a user does and sees. Clicks, keys and the wheel go through the browser, as real ones do.

/** Calls a method of the DevTools protocol. browser.rs passes it on, and gives the answer. */
function browser(method, parameters) {
  return new Promise((answer) => {
    browser.answer = answer;
    askBrowser(JSON.stringify([method, parameters]));
  });
}

function check(holds, what) {
  if (!holds) throw new Error(`expected: ${what}`);
}

function same(got, wanted) {
  check(JSON.stringify(got) === JSON.stringify(wanted), `${JSON.stringify(wanted)}, but got ${JSON.stringify(got)}`);
}

const all = (selector) => [...document.querySelectorAll(selector)];
const text = (selector) => document.querySelector(selector)?.textContent ?? "";
const frame = () => new Promise(requestAnimationFrame);

async function until(condition, what) {
  for (let frames = 0; frames < 3000 && !condition(); frames++) await frame();
  check(condition(), what);
}

/** The middle of an element, or a point of the map, in the window. */
function pointOf(target) {
  const { left, top, width, height } = (Array.isArray(target) ? canvas : target).getBoundingClientRect();
  const [x, y] = Array.isArray(target) ? target : [width / 2, height / 2];
  return { x: left + x, y: top + y };
}

function isInSight(target) {
  const { x, y } = pointOf(target);
  const there = document.elementFromPoint(x, y);
  return Array.isArray(target) ? there === canvas : target.contains(there);
}

const mouse = (type, point, more) => browser("Input.dispatchMouseEvent", { type, ...point, ...more });
const LEFT = { button: "left", clickCount: 1 };

async function click(target) {
  target.scrollIntoView?.({ block: "nearest" });
  check(isInSight(target), `${target.outerHTML ?? target} can be clicked`);
  const point = pointOf(target);
  for (const type of ["mousePressed", "mouseReleased"]) await mouse(type, point, LEFT);
}

async function wheel(target, deltaY) {
  const turned = new Promise((done) => document.addEventListener("wheel", done, { once: true }));
  await mouse("mouseWheel", pointOf(target), { deltaX: 0, deltaY });
  await turned;
}

async function press(...keys) {
  for (const key of keys) {
    const windowsVirtualKeyCode = { " ": 32, Tab: 9, Enter: 13, Escape: 27, ArrowLeft: 37, ArrowRight: 39 }[key];
    const text = key === "Enter" ? "\r" : key.length === 1 ? key : undefined;
    await browser("Input.dispatchKeyEvent", { type: "keyDown", key, text, windowsVirtualKeyCode });
    await browser("Input.dispatchKeyEvent", { type: "keyUp", key, windowsVirtualKeyCode });
  }
}

const typeTime = (time) => press("t", ...String(time), "Enter");

async function editAddress(fragment) {
  const changed = new Promise((done) => window.addEventListener("hashchange", done, { once: true }));
  location.hash = fragment;
  await changed;
}

/** The red, green, blue and opacity of a point of a canvas. */
const pixelAt = ([x, y], source = canvas) => [...source.getContext("2d").getImageData(x, y, 1, 1).data];
const headAt = (time) => film.nodes.find((node) => isUp(node, time) && roleAt(node, time)[0] === "head");
const drops = incidents.filter((incident) => incident.kind === "drop");
