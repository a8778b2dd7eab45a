//! What the shared tests are run with.

use hmanet::registry::PROTOCOLS;
use hmanet::{Profile, Settings};

/// Each protocol under each profile.
pub fn variants() -> impl Iterator<Item = Settings> {
    PROTOCOLS.iter().flat_map(|entry| {
        let paper = Settings::new(entry.name).expect("it is in the registry");
        let mut tuned = paper.clone();
        tuned.profile = Profile::Tuned;
        [paper, tuned]
    })
}
