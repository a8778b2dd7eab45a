//! The report in a browser, and the tables in a spreadsheet.

use crate::{Desk, LABEL, NAME, SMALL, in_chromium};

/// Added to a copy of the page. It writes down what the browser has made of it.
const PROBE: &str = "<script>
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const box = (element) => element.getBoundingClientRect();
const sticksOut = (svg) => all('text, path', svg).map(box).some((inner) =>
  inner.left < box(svg).left - 1 || inner.right > box(svg).right + 1 ||
  inner.top < box(svg).top - 1 || inner.bottom > box(svg).bottom + 1);
const meet = (a, b) => a.left < b.right - 2 && b.left < a.right - 2 && a.top < b.bottom - 2 && b.top < a.bottom - 2;
const isCrowded = (svg) => all('text:not([transform*=\"-45\"])', svg).map(box)
  .some((a, index, boxes) => boxes.slice(0, index).some((b) => meet(a, b)));
const scrolls = (element) => element.scrollWidth > element.clientWidth;
const titles = (elements) => elements.map((element) => element.textContent);
document.body.textContent = 'SEEN ' + [
  `plots ${all('svg').filter((svg) => box(svg).height > 150).length}`,
  `cut ${all('svg').filter(sticksOut).length}`, `crowded ${all('svg').filter(isCrowded).length}`,
  `too wide ${all('html, .scroll, pre').filter(scrolls).length}`, `fits 1300 ${innerWidth <= 1300}`,
  `intervals ${all('.interval', all('svg')[0]).length}`, `ceilings ${all('.ceiling').length}`,
  `scripts ${all('script, img').length}`, `fetched ${performance.getEntriesByType('resource').length}`,
  `title ${document.title === all('h1')[0].textContent}`, `first ${titles(all('h2'))[0]}`,
  `contents ${'' + titles(all('nav a').map((link) => all(link.hash)[0])) === '' + titles(all('h2'))}`,
].join(', ');
</script>";

#[test]
fn the_report_of_two_sweeps_fits_a_window_needs_no_network_and_names_stay_text() {
    let desk = Desk::new(&format!(
        "name = {NAME:?}\nseeds = 2\nprotocols = ['chra', {{ name = 'aodv', label = {LABEL:?} }}]\n{SMALL}
        [sweep]\nmobility.speed = [0, 20]\nchra.election = ['weighted', 'highest-degree']"
    ));
    desk.run("");
    let row = &desk.rows()[1];
    assert_eq!((&row["scenario"], &row["protocol"]), (&format!("'{NAME}"), &format!("'{LABEL}")));

    let read = |inner: &str| std::fs::read_to_string(desk.path(inner)).unwrap();

    let page = in_chromium("report.html", &(read("out/report.html") + PROBE));
    let seen = page.split_once("SEEN ").expect(&page).1.split('<').next().unwrap();
    // Each is there as SVG and as PDF.
    let plots = desk.path("out/plots").read_dir().unwrap().count() / 2;
    let expected = format!(
        "plots {plots}, cut 0, crowded 0, too wide 0, fits 1300 true, intervals 6, ceilings 1, scripts 1, \
         fetched 0, title true, first Findings, contents true"
    );
    assert_eq!(seen.trim(), expected);

    let plot = in_chromium("plot.svg", &read("out/plots/delivered_of_sent_pct.svg"));
    assert!(plot.contains("Reachable") && !plot.contains("parsererror"), "{plot}");
}
