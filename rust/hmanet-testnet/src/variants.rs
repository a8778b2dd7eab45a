//! What the shared tests are run with.

use hmanet::registry::{self, Entry, RegisterError};
use hmanet::{Profile, Settings};

fn under_each_profile(entry: &Entry) -> [Settings; 2] {
    let paper = Settings::new(entry.name).expect("it is in the registry");
    let mut tuned = paper.clone();
    tuned.profile = Profile::Tuned;
    [paper, tuned]
}

/// Each protocol under each profile.
pub fn all_variants() -> impl Iterator<Item = Settings> {
    registry::all().flat_map(under_each_profile)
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

/// Calls the function `register` of another crate, and gives each protocol that has been added to
/// hmanet's under each profile.
///
/// # Panics
///
/// If that function fails, or none has been added.
pub fn variants_from(
    register: fn() -> Result<(), RegisterError>,
) -> impl Iterator<Item = Settings> {
    register().unwrap_or_else(|error| panic!("{error}"));
    assert!(registry::added().next().is_some(), "the crate has registered no protocol to test");
    registry::added().flat_map(under_each_profile)
}
