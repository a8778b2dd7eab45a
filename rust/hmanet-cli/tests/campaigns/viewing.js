(async () => {
  const faults = [];
  window.onerror = (message) => faults.push(message);
  const check = (holds, what) => holds || faults.push(what);
  const text = (selector) => document.querySelector(selector)?.textContent ?? "";
  const all = (selector) => [...document.querySelectorAll(selector)];
  const until = async (condition) => {
    // Reading a blob takes real time, which the browser's virtual clock does not skip.
    for (let tries = 0; tries < 2000 && !condition(); tries++) {
      await fetch("data:,").then(() => new Promise((done) => setTimeout(done, 10)));
    }
    return condition();
  };
  const seek = (time) => {
    byId("time").value = time;
    byId("time").dispatchEvent(new Event("input"));
  };
  const click = ([x, y]) => {
    const { left, top } = canvas.getBoundingClientRect();
    canvas.dispatchEvent(new MouseEvent("click", { clientX: left + x, clientY: top + y }));
  };

  const counts = [0, 0];
  try {
    check(all("script, img").length === 3 && text("#about").includes("<img src=x"), "names are text");
    check(performance.getEntriesByType("resource").length === 0, "it loads nothing");

    seek(5);
    const before = canvas.toDataURL();
    byId("play").click();
    check(await until(() => parseFloat(text("#clock")) > 6), "it plays");
    byId("play").click();
    check(canvas.toDataURL() !== before, "the picture moves");

    seek(15);
    check(text("#clock") === "15.000 s", "it seeks");
    const head = film.nodes.find((node) => roleAt(node, 15)[0] === "head");
    click(drawn.places[head.index]);
    check(text("#chosen .role").startsWith(`${addressOf(head, 15)}: head`), "a node shows its role");
    check(await until(() => text("#chosen pre").startsWith("At 15.0 s\nRole: head")), "and its tables");
    seek(19);
    check(film.nodes.filter((node) => !isUp(node, 19)).length === 1, "a failed node is down");

    seek(15);
    const [points, packet] = drawn.paths.findLast(([points]) => points.length > 2);
    const along = (share) => points[0].map((from, axis) => from + (points[1][axis] - from) * share);
    for (const share of [0.5, 0.3, 0.7]) if (state.packet !== packet) click(along(share));
    const steps = all("#chosen .row");
    check(text("#chosen .fate").endsWith(`over ${points.length - 1} hops.`), "a path shows its packet");
    check(steps[0].textContent.includes(`${dotted(packet.source)} (`), "from its source");
    check(steps.at(-1).textContent.endsWith("as its destination"), "to its destination");
    steps.at(-1).click();
    check(state.time === packet.end.time && text("#chosen .role").startsWith(dotted(packet.destination)), "a step seeks");

    seek(film.end);
    for (const tally of all("#flow-list .row > :last-child")) {
      tally.textContent.match(/\d+/g).forEach((count, i) => (counts[i] += Number(count)));
    }
    const drop = incidents.findLast((incident) => incident.kind === "drop");
    seek(drop.time + 0.001);
    all("#incident-list .drop")[0].click();
    check(/^(Dropped: [a-z-]+|Lost on a link that failed)\.$/.test(text("#chosen .fate")), "a drop has a reason");
  } catch (error) {
    faults.push(error.stack.replaceAll("<", ""));
  }
  const verdict = faults.join(", ") || "no fault";
  document.body.textContent = "SEE" + `N ${document.title}|${counts[1]} sent|${counts[0]} arrived|${verdict}`;
})();
