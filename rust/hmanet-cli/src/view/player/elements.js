// Making the page's elements. All that comes from the run or the address goes in as text.

const byId = (id) => document.getElementById(id);

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

const button = (className, onclick, ...children) => Object.assign(element("button", className, ...children), { onclick });

/** A small picture, which `paint` makes with a pen and the picture's middle. */
function sample(paint, width = 64, height = 20) {
  const made = element("canvas", "sample");
  Object.assign(made.style, { width: `${width}px`, height: `${height}px` });
  paint(penFor(made, width, height), [width / 2, height / 2]);
  return made;
}

/** Fills a part of the page anew, but only if `subject` is another. */
function fill(id, subject, children) {
  if (byId(id).subject === subject) return;
  byId(id).subject = subject;
  byId(id).replaceChildren(...(subject === null ? [] : children()));
}

function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/** Says over the map what the page could not do. */
const notify = (...sentences) => setText(byId("notice"), sentences.join(" "));

const quoted = (text) => `“${text.length > 40 ? `${text.slice(0, 40)}…` : text}”`;
const clock = (time, digits = 3) => `${time.toFixed(digits)} s`;
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
