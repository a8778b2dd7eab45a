//! The files that a view writes. They replace only what a view has written and is unchanged.

use std::path::Path;
use std::{fs, io};

use anyhow::{Context, Result, ensure};
use hmanet_recording::{Fault, Reader};

use super::Options;
use crate::store::digest;

/// What stands before the digest of a page, on its last line.
const SEAL: &str = "<!-- hmanet view ";

/// Refuses `--out` and `--record` where they would destroy something.
pub fn check(Options { file, out, record, .. }: &Options) -> Result<()> {
    let keeps = |flag: &str, path: &Path, what: &str| {
        format!("{flag} would overwrite {}, which is {what}; name another file", path.display())
    };
    for (flag, path) in [("--out", Some(out)), ("--record", record.as_ref())] {
        let Some(path) =
            path.filter(|it| it.metadata().is_ok_and(|it| it.is_file() && it.len() > 0))
        else {
            continue;
        };
        let input = if Reader::open(file).is_ok() { "the recording" } else { "the scenario" };
        ensure!(
            path.canonicalize().ok() != file.canonicalize().ok(),
            "{flag} would overwrite {input}"
        );
        match flag {
            "--out" => ensure!(is_page(path), keeps(flag, path, "not a view as hmanet wrote it")),
            _ => {
                ensure!(is_recording(path), keeps(flag, path, "not a recording as hmanet wrote it"))
            }
        }
    }
    let [out, record] = [Some(out), record.as_ref()].map(|it| std::path::absolute(it?).ok());
    ensure!(out != record, "--out and --record name the same file");
    Ok(())
}

/// `page` with a last line that shows whether it is unchanged.
pub fn sealed(page: &str) -> String {
    format!("{page}{SEAL}{} -->\n", digest(page.as_bytes()))
}

fn is_page(path: &Path) -> bool {
    let text = fs::read_to_string(path).unwrap_or_default();
    match text.rsplit_once(SEAL) {
        Some((page, _)) => sealed(page) == text,
        // The first release had no seal.
        None => {
            text.contains("<title>hmanet</title>")
                && text.contains("<script id=\"film\"")
                && text.ends_with("</script>\n</body>\n</html>\n")
        }
    }
}

/// A run that fails leaves one that is cut short.
fn is_recording(path: &Path) -> bool {
    Reader::open(path)
        .is_ok_and(|mut records| records.all(|it| matches!(it, Ok(_) | Err(Fault::Cut(_)))))
}

/// Has `fill` write `file`, in a folder that is made if need be.
pub fn write(file: &Path, fill: impl FnOnce(&Path) -> io::Result<()>) -> Result<()> {
    let made = file.parent().map_or(Ok(()), fs::create_dir_all);
    made.and_then(|()| fill(file)).with_context(|| format!("cannot write {}", file.display()))
}
