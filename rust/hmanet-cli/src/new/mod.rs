//! `hmanet new`: a crate with a small protocol, for the user to change.

mod name;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use hmanet_experiment::text::quoted;

macro_rules! template {
    ($($path:literal),*) => { [$(($path, include_str!(concat!("template/", $path, ".in")))),*] };
}

/// The crate's files, with `@name@` and `@source@` to fill in.
const TEMPLATE: &[(&str, &str)] = &template![
    ".gitignore",
    "Cargo.toml",
    "README.md",
    "clippy.toml",
    "rustfmt.toml",
    "src/lib.rs",
    "tests/memory.rs",
    "tests/routes.rs",
    "tests/shared.rs",
    "three-hops.toml"
];

#[derive(clap::Args)]
pub struct Options {
    /// The name of the protocol and of its crate, such as my_protocol
    name: String,
    /// The folder to make [default: NAME]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// The checkout of hmanet that the crate depends on [default: the one this command was built in]
    #[arg(long, value_name = "FOLDER")]
    source: Option<PathBuf>,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        name::check(&self.name)?;
        let files = files(&self.name, &self.checkout()?)?;
        let folder = self.out.as_deref().unwrap_or(self.name.as_ref());
        make_folder(folder)?;
        if let Err(error) =
            files.iter().try_for_each(|(path, text)| write(&folder.join(path), text))
        {
            _ = fs::remove_dir_all(folder);
            return Err(error);
        }
        println!("Wrote {}. Its README.md says how to test and run it.", folder.display());
        Ok(())
    }

    fn checkout(&self) -> Result<PathBuf> {
        let built_in = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2);
        let folder = self.source.as_deref().or(built_in).unwrap_or("/".as_ref());
        ensure!(
            folder.join("rust/hmanet-testnet/Cargo.toml").is_file(),
            "the crate needs hmanet's sources, and {} does not have them; name a checkout with --source",
            folder.display()
        );
        Ok(folder.canonicalize()?)
    }
}

/// The path and the text of each file.
fn files(name: &str, checkout: &Path) -> Result<Vec<(&'static str, String)>> {
    let source = checkout.to_str().with_context(|| {
        format!("Cargo.toml cannot name {}, which is not UTF-8", checkout.display())
    })?;
    let source = quoted(source);
    let source = &source[1..source.len() - 1];
    let fill = |text: &str| text.replace("@name@", name).replace("@source@", source);
    let mut files: Vec<_> = TEMPLATE.iter().map(|&(path, text)| (path, fill(text))).collect();

    // The crate starts with the versions that hmanet is tested with. Cargo drops those it does not need.
    let lock = checkout.join("Cargo.lock");
    let lock =
        fs::read_to_string(&lock).with_context(|| format!("cannot read {}", lock.display()))?;
    files.push(("Cargo.lock", lock));
    // The release archive has all of them, for a machine with no network.
    if checkout.join("vendor").is_dir() {
        files.push((".cargo/config.toml", fill(include_str!("template/vendored.toml.in"))));
    }
    Ok(files)
}

fn make_folder(folder: &Path) -> Result<()> {
    let parents = folder.parent().map_or(Ok(()), fs::create_dir_all);
    let cannot = || format!("cannot make {}", folder.display());
    parents.with_context(cannot)?;
    match fs::create_dir(folder) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            bail!("{} exists already; name a new folder with --out", folder.display())
        }
        made => made.with_context(cannot),
    }
}

fn write(file: &Path, text: &str) -> Result<()> {
    let parents = file.parent().map_or(Ok(()), fs::create_dir_all);
    let written = parents.and_then(|()| fs::write(file, text));
    written.with_context(|| format!("cannot write {}", file.display()))
}
