//! The parsers of users' files.

use hmanet_experiment::Draft;

/// Reads a file of `bytes` as a movement trace and as a scenario. Returns as how many it is valid.
pub fn files(bytes: &[u8]) -> usize {
    let (file, trace) = (crate::file_of(bytes), crate::traces(bytes).min(1));

    // A scenario that names a trace would lead the fuzzer to other files.
    let draft =
        Draft::open(file.path()).ok().filter(|it| !it.to_toml().to_lowercase().contains("trace"));
    let draft = draft.filter(|draft| draft.study().is_ok());
    if let Some(draft) = &draft {
        // This is how a campaign hands a scenario to a simulator.
        let again = Draft::parse(&draft.to_toml(), file.path()).and_then(|again| again.study());
        assert!(again.is_ok(), "{again:?}");
    }
    trace + usize::from(draft.is_some())
}
