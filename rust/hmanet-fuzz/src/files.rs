//! The parsers of users' files.

use hmanet_experiment::Draft;
use hmanet_experiment::movement::Trace;

/// Reads a file of `bytes` as a movement trace and as a scenario. Returns as how many it is valid.
pub fn files(bytes: &[u8]) -> usize {
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, bytes).expect("room for it");

    let trace = Trace::open(file.path()).ok();
    for track in trace.iter().flat_map(Trace::tracks) {
        assert!(track.waypoints().is_sorted_by(|a, b| a.time < b.time), "{track:?}");
        for place in track.waypoints().iter().map(|waypoint| track.at(waypoint.time)) {
            assert!(place.x.is_finite() && place.y.is_finite(), "{track:?}");
        }
    }

    // A scenario that names a trace would lead the fuzzer to other files.
    let draft =
        Draft::open(file.path()).ok().filter(|it| !it.to_toml().to_lowercase().contains("trace"));
    let draft = draft.filter(|draft| draft.study().is_ok());
    if let Some(draft) = &draft {
        // This is how a campaign hands a scenario to a simulator.
        let again = Draft::parse(&draft.to_toml(), file.path()).and_then(|again| again.study());
        assert!(again.is_ok(), "{again:?}");
    }
    usize::from(trace.is_some()) + usize::from(draft.is_some())
}
