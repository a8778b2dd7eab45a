//! The runs that a folder holds from earlier commands.

pub mod arrange;
pub mod earlier;

use std::time::SystemTime;

use hmanet_experiment::Draft;
use hmanet_experiment::scenario::Protocol;
use hmanet_experiment::text::fold;

use crate::campaign::identity::{Facets, facets};
use crate::layout::Run;
use crate::simulator::{FIGURES, SCENARIO};
use crate::store::{Build, Store};

/// A whole run, as its own folder describes it.
pub struct Stored {
    /// Its point is yet to be found.
    pub run: Run,
    pub build: Build,
    pub draft: Draft,
    pub facets: Facets,
    pub made: SystemTime,
}

/// The runs in `store` with these `ids`, and a sentence on each that cannot be read.
pub fn read(store: &Store, ids: impl Iterator<Item = String>) -> (Vec<Stored>, Vec<String>) {
    let (mut all, mut faults, shelf) = (Vec::new(), Vec::new(), Draft::default());
    for id in ids {
        let place = store.shown(&format!("runs/{id}"));
        match read_one(store, id, &shelf) {
            Ok(stored) => all.push(stored),
            Err(fault) => faults.push(format!("{place} {fault}")),
        }
    }
    all.sort_by_key(|stored| stored.made);
    (all, faults)
}

fn read_one(store: &Store, id: String, shelf: &Draft) -> Result<Stored, String> {
    let build = store.finished(&id).map_err(|fault| fault.to_string())?.build;
    let folder = store.path("runs").join(&id);
    let draft =
        shelf.open_beside(&folder.join(SCENARIO)).map_err(|it| format!("is damaged: {it}"))?;
    let name = draft.get("protocol.name").unwrap_or_default();
    let protocol = Protocol::names().find(|known| fold(known) == fold(name)).unwrap_or(name);
    let seed = draft.get("first_seed").and_then(|seed| seed.parse().ok());
    let seed = seed.filter(|_| !name.is_empty());
    let seed = seed.ok_or(format!("is damaged: {SCENARIO} names no protocol or no seed"))?;
    let facets = facets(&draft);
    let profile = match hmanet::registry::find(protocol) {
        Some(_) => fold(draft.get("protocol.profile").unwrap_or("paper")),
        None => String::new(),
    };
    let run = Run {
        id,
        point: 0,
        label: draft.get("protocol.label").unwrap_or(protocol).trim().into(),
        is_labelled: draft.get("protocol.label").is_some(),
        protocol: protocol.into(),
        profile,
        seed,
        arp: fold(&facets["radio.arp"].1),
        simulator: build.kind().to_string(),
    };
    let made = folder.join(FIGURES).metadata().and_then(|it| it.modified());
    Ok(Stored { run, build, draft, facets, made: made.unwrap_or(SystemTime::UNIX_EPOCH) })
}
