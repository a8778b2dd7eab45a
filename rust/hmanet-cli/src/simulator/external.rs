//! The files of a protocol that is the user's own.

use std::fs;
use std::path::{Path, PathBuf};

use hmanet_experiment::scenario::External;

use crate::store::digest;

/// No project has its NED files deeper than this, and a link that leads in a circle ends here.
const DEEPEST: usize = 12;

/// The NED files in and under `folder`, in order.
pub fn ned_files(folder: &Path) -> Vec<PathBuf> {
    let (mut files, mut folders) = (Vec::new(), vec![(folder.to_owned(), 0)]);
    while let Some((folder, depth)) = folders.pop() {
        for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()) {
            let is_hidden =
                path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
            if path.is_dir() && !is_hidden && depth < DEEPEST {
                folders.push((path, depth + 1));
            } else if path.extension().is_some_and(|it| it == "ned") {
                files.push(path);
            }
        }
    }
    files.sort();
    files
}

/// A digest of the library and the NED files, if there are any, or which cannot be read.
pub fn digest_of(external: &External) -> Result<Option<String>, String> {
    let neds = external.ned.map(ned_files).unwrap_or_default();
    if let Some(folder) = external.ned.filter(|_| neds.is_empty()) {
        return Err(format!(
            "{} has no NED files; name their folder with omnet.ned",
            folder.display()
        ));
    }
    let mut all = String::new();
    for file in external.file().into_iter().chain(neds.iter().map(PathBuf::as_path)) {
        let bytes =
            fs::read(file).map_err(|error| format!("cannot read {}: {error}", file.display()))?;
        all += &digest(&bytes);
    }
    Ok((!all.is_empty()).then(|| digest(all.as_bytes())))
}

/// The submodule of a host that the NED type goes into: as the scenario says, or else as the file that
/// declares it does, in the user's folder or in `inet`.
pub fn slot(external: &External, inet: &Path) -> &'static str {
    let name = external.type_name.unwrap_or_default().rsplit('.').next().unwrap_or_default();
    let files = external.ned.into_iter().chain([inet]).flat_map(ned_files);
    let mut declarations = files.filter_map(|file| {
        let text = fs::read_to_string(file).ok()?;
        let after =
            |kind| text.split_once(&format!("{kind} {name} ")).map(|it| it.1.split('{').next());
        after("simple").or_else(|| after("module"))?.map(String::from)
    });
    match external.slot {
        Some("routing") => "routing",
        None if declarations.next().is_some_and(|it| it.contains("IManetRouting")) => "routing",
        _ => "routingApp",
    }
}
