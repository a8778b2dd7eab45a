// A node's tables, from the text that its engine prints.

/** By the first columns of a table. One that is not here is called after its first. */
const TABLE_TITLES = [
  [/^Neighbour /, "Neighbours"],
  [/^Adjacent head /, "Adjacent clusters"],
  [/^Destination +Next hop/, "Distance vectors"],
  [/^Destination +Route/, "Route cache"],
  [/^Source +Destination/, "Path cache"],
  [/^Terminal /, "Routing table"],
  [/^Child /, "Children"],
  [/^Root /, "Routes to roots"],
  [/^Link to /, "Link quality"],
];

/** By how the lines of a list begin. Other lines tell the node's state. */
const LIST_TITLES = [
  [/^Banned: /, "Ban list"],
  [/^(Gateway for|Exit to) /, "Exits to other networks"],
  [/^Neighbouring cluster: /, "Neighbouring clusters"],
  [/^Route to /, "Routes across bridges"],
  [/^(Gateway \d|Addresses from )/, "Announcements"],
];

const titleOf = (line, titles) => titles.find(([pattern]) => pattern.test(line))?.[1];

/** The parts of `text`, each with a title and rows. A table also has columns. */
function sectionsOf(text) {
  const sections = [];
  let table = null;
  for (const line of text.split("\n").filter(Boolean)) {
    if (table && /^\d/.test(line)) {
      table.rows.push(table.starts.map((start, i) => line.slice(start, table.starts[i + 1]).trim()));
    } else if (/^[^:]+ {2}[^:]+$/.test(line)) {
      const heads = [...line.matchAll(/\S+( \S+)*/g)];
      const columns = heads.map(([name]) => name);
      table = { title: titleOf(line, TABLE_TITLES) ?? columns[0], columns, starts: heads.map((head) => head.index), rows: [] };
      sections.push(table);
    } else {
      table = null;
      const title = titleOf(line, LIST_TITLES) ?? "State";
      const list = sections.find((section) => section.title === title);
      if (list) list.rows.push(line);
      else sections.push({ title, rows: [line] });
    }
  }
  return sections;
}

function sectionInElements({ title, columns, rows }) {
  if (!columns) return [element("h3", "", title), ...rows.map((line) => element("p", "", line))];
  if (rows.length === 0) return [element("h3", "", title, element("small", "", " (none)"))];
  const row = (tag, cells) => element("tr", "", ...cells.map((cell) => element(tag, "", cell)));
  return [
    element("h3", "", title, element("small", "", ` (${rows.length})`)),
    element("table", "", row("th", columns), ...rows.map((cells) => row("td", cells))),
  ];
}

/** Under ATR, the tables of the network's own protocol follow. */
function tablesInElements(text) {
  const [own, local] = text.split("Local protocol:\n").map((part) => sectionsOf(part).flatMap(sectionInElements));
  return local ? [...own, element("h2", "", "Local protocol"), ...local] : own;
}
