// The page's start.

document.title = byId("title").textContent = film.title;
byId("about").textContent = `${film.about}; ${counted(film.nodes.length, "node")}`;
byId("warnings").append(...film.warnings.map((warning) => element("p", "", warning)));
byId("heights").parentElement.hidden = !hasHeights;
byId("time").max = film.end;
for (const { time, kind } of incidents) {
  draw.tick(byId("marks").getContext("2d"), [(time / film.end) * byId("marks").width, 5], kind);
}
showKey();
followAddress(location.href);
new ResizeObserver(drawMap).observe(byId("field"));
