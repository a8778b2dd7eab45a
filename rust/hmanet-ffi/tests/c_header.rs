//! The C header is committed, so that a build needs no cbindgen.

use std::path::Path;

#[test]
fn the_c_header_is_what_cbindgen_writes() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap())
        .with_src(root.join("src/c_api/mod.rs"))
        .with_src(root.join("src/logging.rs"))
        .with_src(root.join("../hmanet-host/src/numbers.rs"))
        .generate()
        .unwrap()
        .write(&mut header);
    let header = String::from_utf8(header).unwrap();
    hmanet_testnet::assert_up_to_date(&root.join("include/hmanet.h"), &header);
}
