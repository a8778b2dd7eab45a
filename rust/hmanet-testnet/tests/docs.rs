//! The documentation's tables of parameters are written from the declarations.

use std::path::Path;

use hmanet::params::Param;
use hmanet::registry::PROTOCOLS;
use hmanet_testnet::assert_table_up_to_date;

const HEADING: &str = "| Parameter | Default | Allowed | Meaning |\n|---|---|---|---|\n";

fn row(param: &Param) -> String {
    let default = param.defaults();
    format!("| `{}` | {default} | {} | {} |\n", param.name, param.allowed(), param.help)
}

/// A protocol needs a page of its own only if the README links to one.
#[test]
fn each_protocols_page_has_its_parameters() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let readme = std::fs::read_to_string(root.join("README.md")).unwrap();
    for entry in PROTOCOLS {
        let page = format!("docs/{}.md", entry.name);
        if readme.contains(&page) || root.join(&page).exists() {
            let rows: String = entry.params().map(row).collect();
            assert_table_up_to_date(&root.join(page), &[HEADING, &rows].concat());
        }
    }
}
