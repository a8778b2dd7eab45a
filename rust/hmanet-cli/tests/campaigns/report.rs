//! The report in a browser, and the tables in a spreadsheet.

use crate::{Desk, LABEL, NAME, SMALL, in_chromium};

/// Added to a copy of the page. It writes down what the browser has made of it.
const PROBE: &str = "<script>
const all = (selector) => [...document.querySelectorAll(selector)];
const sticksOut = (svg) => [...svg.querySelectorAll('text, path')].some((part) => {
  const [inner, outer] = [part, svg].map((element) => element.getBoundingClientRect());
  return inner.left < outer.left - 1 || inner.right > outer.right + 1 || inner.bottom > outer.bottom + 1;
});
document.body.textContent = 'SEEN ' + [
  all('svg').filter((svg) => svg.getBoundingClientRect().height > 200).length, all('svg').filter(sticksOut).length,
  all('svg')[0].querySelectorAll('.interval').length, all('.ceiling').length, all('script, img').length,
  performance.getEntriesByType('resource').length, document.title === all('h1')[0].textContent,
  all('h2').map((heading) => heading.textContent)].join('|');
</script>";

#[test]
fn the_report_opens_offline_in_chromium_and_names_stay_text() {
    let desk = Desk::new(&format!(
        "name = {NAME:?}\nseeds = 2\nprotocols = ['chra', {{ name = 'aodv', label = {LABEL:?} }}]\n{SMALL}
        [sweep]\nmobility.speed = [0, 20]"
    ));
    desk.run("");
    let row = &desk.rows()[1];
    assert_eq!((&row["scenario"], &row["protocol"]), (&format!("'{NAME}"), &format!("'{LABEL}")));

    let read = |inner: &str| std::fs::read_to_string(desk.path(inner)).unwrap();

    let page = in_chromium("report.html", &(read("out/report.html") + PROBE));
    let seen = page.split_once("SEEN ").expect(&page).1.split('<').next().unwrap();
    let plots = desk.path("out/plots").read_dir().unwrap().count();
    let headings = "Summary,Plots,Paired differences,Where packets were lost,Other figures,Method";
    assert_eq!(seen.trim(), format!("{plots}|0|4|1|1|0|true|{headings}"));

    let plot = in_chromium("plot.svg", &read("out/plots/delivered_of_sent_pct.svg"));
    assert!(plot.contains("reachable") && !plot.contains("parsererror"), "{plot}");
}
