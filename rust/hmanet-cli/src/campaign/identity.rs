//! What makes two runs the same.

use std::collections::BTreeMap;

use hmanet_experiment::Draft;
use hmanet_experiment::scenario::{Simulator, in_base_units};
use hmanet_experiment::study::{Conditions, Entrant};
use hmanet_experiment::text::fold;

use crate::store::digest;

/// A value in a form in which its spellings agree.
pub fn canonical(path: &str, text: &str) -> String {
    match &in_base_units(path, text)[..] {
        _ if is_file(path) => text.into(),
        [] if text.contains(|c: char| c.is_ascii_digit()) => text.to_lowercase().replace(' ', ""),
        [] => fold(text),
        numbers => format!("{numbers:?}"),
    }
}

/// Whether the key at `path` names a file.
pub fn is_file(path: &str) -> bool {
    ["mobility.trace", "mobility.activity"].iter().any(|key| fold(path).ends_with(key))
}

/// A digest of the `conditions` of `draft`, whose traces go by their names. ARP is left out, since what
/// counts is which a run has, and not whether the file names it.
pub fn world(draft: &Draft, conditions: &Conditions) -> String {
    let mut conditions = conditions.clone();
    conditions.arp = None;
    let files: Vec<_> = draft.keys().into_iter().filter(|(path, _)| is_file(path)).collect();
    let files: Vec<&str> = files.iter().map(|&(_, file)| file).collect();
    digest(format!("{conditions:?} {files:?}").as_bytes())
}

/// A digest of all that a scenario says of one run, but for its ARP.
pub fn inputs(world: &str, entrant: &Entrant, simulator: Simulator, seed: usize) -> String {
    digest(format!("{world} {} {seed}", entrant.essence(simulator)).as_bytes())
}

/// The keys that set a run apart from others of its label and seed: by their folded paths, each with its
/// path and its value as they are written.
pub type Facets = BTreeMap<String, (String, String)>;

/// Those of the scenario of one run.
pub fn facets(draft: &Draft) -> Facets {
    let ignored = ["name", "seeds", "firstseed", "protocol.label", "protocol.only"];
    // A stored run that does not name its ARP was made when there was only the stock one.
    let keys = [("radio.arp".into(), "stock")].into_iter().chain(draft.keys());
    // The files of a protocol of the user's own count by their digest, wherever they were.
    let is_pinned =
        ["ns3", "omnet"].iter().any(|it| draft.get(&format!("protocol.{it}.digest")).is_some());
    let keys = keys.filter(|(path, _)| {
        !is_pinned || ![".library", ".ned"].iter().any(|it| path.ends_with(it))
    });
    let keys = keys.map(|(path, text)| (fold(&path), (path, text.into())));
    keys.filter(|(folded, _)| !ignored.contains(&folded.as_str())).collect()
}
