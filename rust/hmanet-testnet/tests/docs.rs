//! The documentation's tables of parameters are written from the declarations.

use std::path::Path;

use hmanet::params::Param;
use hmanet::registry::{Entry, PROTOCOLS};
use hmanet_testnet::assert_table_up_to_date;

const HEADING: &str = "| Parameter | Default | Allowed | Meaning |\n|---|---|---|---|\n";

fn row(param: &Param) -> String {
    let default = param.defaults();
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
        let rows: String = entry.params().map(row).collect();
        assert_table_up_to_date(&path, &[HEADING, &rows].concat());
    }
}
