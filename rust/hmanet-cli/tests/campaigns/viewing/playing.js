// Cases of playing, seeking and zooming.

async function itPlaysAndSeeks() {
  await typeTime(5);
  await click(all("#speed input")[0]);
  const before = canvas.toDataURL();
  await click(byId("play"));
  await until(() => byId("clock").value > 5.1, "it plays");
  await click(byId("play"));
  check(!isPlaying && canvas.toDataURL() !== before, "the picture has moved");
  await until(() => location.hash === `#time=${Number(state.time.toFixed(6))}`, "the address has where it paused");
  await click(byId("time"));
  check(Math.abs(state.time - film.end / 2) < 0.5, "the slider seeks");
}

async function spacePlaysAfterAClickOnAnyControl() {
  const settings = () => [all("input").map((input) => input.checked), lens.zoom, state.flow?.number, byId("key").hidden];
  await click(all("#speed input")[0]);
  for (const selector of ["#names", "#speed input", "#zoom-in", "#time", "#clock", "#flow-list .row", "#open-key"]) {
    await click(all(selector)[0]);
    const before = settings();
    for (const label of ["Pause", "Play"]) {
      await press(" ");
      same([selector, text("#play"), settings()], [selector, label, before]);
    }
  }
  await press("Escape");
  await click(byId("play"));
  await press(" ");
  same(text("#play"), "Play");

  // With the keyboard alone, Space is how a box is ticked.
  await click(byId("clusters"));
  await press("Tab", " ");
  same([byId("backbone").checked, text("#play")], [false, "Play"]);
}

async function aTimeCanBeTyped() {
  await click(all("#speed input")[0]);
  await click(byId("play"));
  await click(byId("clock"));
  await press(..."20.5", "Enter");
  same([state.time, byId("clock").value, byId("time").value, isPlaying], [20.5, "20.500", "20.5", false]);
  await press("ArrowLeft");
  same(state.time, 20);
  for (const [typed, time] of [["7,5s", 7.5], ["999", film.end], ["-1", 0], ["3", 3], ["<b>", 3]]) {
    await typeTime(typed);
    same([state.time, byId("clock").value], [time, time.toFixed(3)]);
  }
  check(text("#notice").startsWith("“<b>” is not a time"), "a notice");
  await press("t", "9", "Escape");
  same([state.time, byId("clock").value], [3, "3.000"]);
}

async function theZoomFollowsTheWheelAndIsReset() {
  const node = film.nodes[0];
  const [whole, place] = [drawn.places, placeOf(node)];
  for (let i = 0; i < 10; i++) await wheel(place, -4);
  const swiped = lens.zoom;
  check(1.02 < swiped && swiped < 1.2, `a slight zoom, not ${swiped}`);
  check(Math.hypot(...placeOf(node).map((at, axis) => at - place[axis])) < 1, "what is under the pointer stays");
  await click(byId("reset"));
  same(drawn.places, whole);

  await wheel(place, -40);
  check(Math.abs(lens.zoom - swiped) < 1e-6, "one turn zooms as much as its parts");
  const [before, from] = [placeOf(node), pointOf([300, 200])];
  await mouse("mousePressed", from, LEFT);
  for (const type of ["mouseMoved", "mouseReleased"]) await mouse(type, { x: from.x + 50, y: from.y }, LEFT);
  same(Math.round(placeOf(node)[0] - before[0]), 50);
  await press("0", "+");
  same(text("#zoom"), "1.5 ×");
  await press("0");
  same([drawn.places, text("#zoom")], [whole, "1.0 ×"]);
}

function talliesAtTheEnd() {
  seek(film.end);
  const tallies = all("#flow-list .row > :last-child").map((tally) => tally.textContent.match(/\d+/g));
  return [0, 1].map((i) => tallies.reduce((sum, counts) => sum + Number(counts[i]), 0));
}
