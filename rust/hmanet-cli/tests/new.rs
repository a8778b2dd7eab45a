//! `hmanet new`. `test/guide.sh` builds and runs what it writes.

use std::fs;
use std::path::Path;
use std::process::Command;

/// What the command says if it refuses.
fn new(folder: &Path, arguments: &[&str]) -> Result<(), String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hmanet"));
    let done = command.arg("new").args(arguments).current_dir(folder).output().unwrap();
    if done.status.success() { Ok(()) } else { Err(String::from_utf8(done.stderr).unwrap()) }
}

#[test]
fn the_crate_has_the_name_and_finds_hmanet() {
    let folder = tempfile::tempdir().unwrap();
    new(folder.path(), &["my_own2", "--out", "a/b"]).unwrap();
    let read = |file| fs::read_to_string(folder.path().join("a/b").join(file)).unwrap();
    for file in ["Cargo.toml", "README.md", "src/lib.rs", "tests/shared.rs", "three-hops.toml"] {
        assert!(read(file).contains("my_own2") && !read(file).contains('@'), "{file}");
    }
    let engines = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("hmanet");
    let dependency = format!("hmanet = {{ path = {:?} }}", engines.canonicalize().unwrap());
    assert!(read("Cargo.toml").contains(&dependency));
    assert!(!folder.path().join("a/b/.cargo").exists());
}

#[test]
fn a_refusal_names_the_cause_and_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, cause) in [
        (&["chra"][..], "taken by the protocol chra"),
        (&["my-protocol"], "_ between words"),
        (&["../toy"], "begins with a letter"),
        (&["loop"], "keyword of Rust"),
        (&["test"], "a library of Rust's"),
        (&["hmanet_testnet"], "hmanet's own"),
        (&["toy", "--source", "nowhere"], "nowhere does not have them"),
    ] {
        let refusal = new(folder.path(), arguments).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

/// The registry cannot see these lists, and has their names in one of its own.
#[test]
fn every_protocol_that_a_scenario_can_name_is_taken() {
    let folder = tempfile::tempdir().unwrap();
    for name in hmanet_experiment::scenario::Protocol::names() {
        assert!(new(folder.path(), &[name]).unwrap_err().contains("is taken by"), "{name}");
    }
}

#[test]
fn nothing_is_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    new(folder.path(), &["toy"]).unwrap();
    let source = folder.path().join("toy/src/lib.rs");
    fs::write(&source, "mine").unwrap();
    for arguments in [&["toy"][..], &["other", "--out", "toy/src/lib.rs"]] {
        assert!(new(folder.path(), arguments).unwrap_err().contains("exists already"));
    }
    assert_eq!(fs::read_to_string(source).unwrap(), "mine");
}
