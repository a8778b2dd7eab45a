//! The documentation's tables of parameters are written from the declarations.

use std::path::Path;

use hmanet::params::Param;
use hmanet::registry::{Entry, PROTOCOLS};
use hmanet_testnet::assert_up_to_date;

const BEGIN: &str = "<!-- The table below is written by `HMANET_UPDATE=1 cargo test`. -->\n";
const HEADING: &str = "| Parameter | Default | Allowed | Meaning |\n|---|---|---|---|\n";

fn row(param: &Param) -> String {
    let mut default = param.format(param.paper);
    if param.tuned != param.paper {
        default += &format!(" (tuned: {})", param.format(param.tuned));
    }
    format!("| `{}` | {default} | {} | {} |\n", param.name, param.allowed(), param.help)
}

/// The page of the protocol itself, or of the one whose baseline it is.
fn page(entry: &Entry) -> &str {
    if entry.name == "backbone" { "chra" } else { entry.name }
}

#[test]
fn each_protocol_has_a_page_with_its_parameters() {
    for entry in PROTOCOLS.iter().filter(|entry| page(entry) == entry.name) {
        let path =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../../docs/{}.md", entry.name));
        let text = std::fs::read_to_string(&path).expect("a page for each protocol");
        let (before, rest) = text.split_once(BEGIN).expect("a place for the table");
        let after: String = rest.split_inclusive('\n').skip_while(|l| l.starts_with('|')).collect();
        let rows: String = entry.params().map(row).collect();
        assert_up_to_date(&path, &[before, BEGIN, HEADING, &rows, &after].concat());
    }
}
