//! The check that a committed file still says what its source does.

use std::path::Path;

/// Panics unless the file at `path` holds `expected`.
/// With `HMANET_UPDATE` set in the environment, it writes the file instead.
pub fn assert_up_to_date(path: &Path, expected: &str) {
    if std::env::var_os("HMANET_UPDATE").is_some() {
        std::fs::write(path, expected).expect("the file can be written");
    }
    let found = std::fs::read_to_string(path).unwrap_or_default();
    assert!(found == expected, "{} is stale: run `HMANET_UPDATE=1 cargo test`", path.display());
}

/// The same for the one generated table of a page.
pub fn assert_table_up_to_date(page: &Path, table: &str) {
    const BEGIN: &str = "<!-- The table below is written by `HMANET_UPDATE=1 cargo test`. -->\n";
    let text = std::fs::read_to_string(page).expect("the page exists");
    let (before, rest) = text.split_once(BEGIN).expect("the page has a place for the table");
    let after: String =
        rest.split_inclusive('\n').skip_while(|line| line.starts_with('|')).collect();
    assert_up_to_date(page, &[before, BEGIN, table, &after].concat());
}
