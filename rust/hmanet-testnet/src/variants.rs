//! What the shared tests are run with.

use hmanet::registry::PROTOCOLS;
use hmanet::{Profile, Settings};

/// Each protocol under each profile.
pub fn all_variants() -> impl Iterator<Item = Settings> {
    PROTOCOLS.iter().flat_map(|entry| {
        let paper = Settings::new(entry.name).expect("it is in the registry");
        let mut tuned = paper.clone();
        tuned.profile = Profile::Tuned;
        [paper, tuned]
    })
}

/// The same, but only of the protocol that `HMANET_PROTOCOL` names, if that is set.
///
/// # Panics
///
/// If there is no such protocol.
pub fn variants() -> impl Iterator<Item = Settings> {
    let named = std::env::var("HMANET_PROTOCOL").ok().filter(|name| !name.is_empty());
    let only = named.map(|name| match Settings::new(&name) {
        Ok(settings) => settings.protocol().name,
        Err(error) => panic!("HMANET_PROTOCOL: {error}"),
    });
    all_variants().filter(move |it| only.is_none_or(|name| name == it.protocol().name))
}
