// The page's address says what is shown: view.html#time=42&node=10.0.0.7&flow=3&packet=37

/** Milliseconds between changes of the address. Browsers refuse a page that makes many more. */
const ADDRESS_PAUSE = 350;

/** The seconds in a text such as "42", "42,5" or "42.5 s", or null. */
function parseTime(text) {
  const number = /^(-?(?:\d+(?:[.,]\d*)?|[.,]\d+)) *s?$/.exec(text.trim())?.[1];
  return number === undefined ? null : Number(number.replace(",", "."));
}

const nodeCalled = (text) =>
  film.nodes.find((node) => node.name === text) ?? [...nodeWith].find(([address]) => dotted(address) === text)?.[1];

/** Shows what `address` asks for. A part that this run does not have is left out, with a notice. */
function followAddress(address) {
  const [asked, faults] = [new URLSearchParams(new URL(address).hash.slice(1)), []];
  const read = (name, find, owner = "This run") => {
    const found = asked.has(name) ? (find(asked.get(name)) ?? null) : null;
    if (asked.has(name) && found === null) faults.push(`${owner} has no ${name} ${quoted(asked.get(name))}.`);
    return found;
  };
  const among = (items) => (text) => items.find((item) => String(item.number) === text.trim());
  const time = read("time", parseTime);
  const node = read("node", (text) => nodeCalled(text.trim()));
  const flow = read("flow", among(flows));
  const packet = flow && read("packet", among(flow.packets), `Flow ${flow.number}`);
  if (asked.has("packet") && !asked.has("flow")) faults.push(`Packet ${quoted(asked.get("packet"))} needs a flow.`);
  const step = packet?.steps.findLast((step) => step.time === time && step.node === node);
  goTo(time ?? packet?.end.time ?? (flow?.packets ?? film.packets)[0]?.start ?? 0, { node, flow, packet, step });
  // The address stays as it was typed, so that a slip in it can be mended.
  keepAddress();
  notify(...faults);
}

function addressNow() {
  const { time, node, flow, packet } = state;
  const name = node && (nodeCalled(addressOf(node, time)) === node ? addressOf(node, time) : node.name);
  const parts = Object.entries({ time: Number(time.toFixed(6)), node: name, flow: flow?.number, packet: packet?.number });
  return `#${new URLSearchParams(parts.filter(([, value]) => (value ?? null) !== null))}`;
}

let [addressTimer, addressWritten] = [null, -Infinity];
const keepAddress = () => clearTimeout(addressTimer);

function updateAddress() {
  keepAddress();
  addressTimer = setTimeout(() => {
    addressWritten = performance.now();
    history.replaceState(null, "", addressNow());
  }, Math.max(0, addressWritten + ADDRESS_PAUSE - performance.now()));
}

window.onhashchange = ({ newURL }) => followAddress(newURL);
