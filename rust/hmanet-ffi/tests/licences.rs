//! ns-3 is under GPL-2.0-only, so all that is linked into it must be usable under that licence.

use std::process::Command;

use spdx::{Expression, ParseMode};

/// Those that may be combined with it. Apache-2.0 is not among them.
const COMPATIBLE: [&str; 7] =
    ["MIT", "BSD-2-Clause", "BSD-3-Clause", "0BSD", "ISC", "Zlib", "Unlicense"];

fn is_usable(licence: &str) -> bool {
    Expression::parse_mode(licence, ParseMode::LAX).is_ok_and(|expression| {
        expression
            .evaluate(|term| term.license.id().is_some_and(|id| COMPATIBLE.contains(&id.name)))
    })
}

#[test]
fn every_crate_in_the_library_may_be_linked_into_ns3() {
    let tree = Command::new(env!("CARGO"))
        .args(["tree", "--locked", "--package=hmanet-ffi", "--edges=normal,no-proc-macro"])
        .args(["--prefix=none", "--no-dedupe", "--format={l}|{p}"])
        .output()
        .unwrap();
    let crates = String::from_utf8(tree.stdout).unwrap();
    assert!(crates.contains("|cxx v"), "{}", String::from_utf8_lossy(&tree.stderr));
    for (licence, name) in crates.lines().map(|line| line.split_once('|').unwrap()) {
        assert!(is_usable(licence), "{name} is under '{licence}'");
    }
}

#[test]
fn a_licence_that_may_not_be_is_noticed() {
    assert!(is_usable("Apache-2.0/MIT"));
    assert!(!["Apache-2.0", "MIT AND Apache-2.0", "GPL-3.0-only", ""].into_iter().any(is_usable));
}
