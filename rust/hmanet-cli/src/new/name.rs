//! The names that both a protocol and its crate can have.

use anyhow::{Result, ensure};

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return self static struct super trait true try type typeof unsafe unsized use virtual where \
    while yield";
const LIBRARIES: &str = "alloc core proc_macro std test";

pub fn check(name: &str) -> Result<()> {
    hmanet::registry::check_name(name)?;
    let is_among = |names: &str| names.split(' ').any(|it| it == name);
    let cannot = format!("a crate cannot be called '{name}'");
    ensure!(!is_among(KEYWORDS), "{cannot}: it is a keyword of Rust");
    ensure!(!is_among(LIBRARIES), "{cannot}: the name is taken by a library of Rust's");
    ensure!(name.split('_').next() != Some("hmanet"), "{cannot}: such names are hmanet's own");
    Ok(())
}
