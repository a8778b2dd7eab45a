//! The readers of traces, with activity files and for parts of their time.

use hmanet_experiment::movement::{Excerpt, Trace};

use crate::file_of;

/// Reads `bytes` as a trace, and what follows a form feed in them as its activity file. Returns for how
/// many stretches of time they are valid.
pub fn traces(bytes: &[u8]) -> usize {
    let mut files = bytes.splitn(2, |&byte| byte == b'\x0c').map(file_of);
    let (Some(file), activity) = (files.next(), files.next()) else { return 0 };
    let read = |times| {
        let mut excerpt = Excerpt::whole(file.path());
        (excerpt.activity, excerpt.times) = (activity.as_ref().map(|it| it.path().into()), times);
        Trace::read(&excerpt).ok().inspect(check)
    };
    [0.0..f64::INFINITY, 0.5..4.0].into_iter().filter_map(read).count()
}

fn check(trace: &Trace) {
    for track in trace.tracks() {
        assert!(track.waypoints().is_sorted_by(|a, b| a.time < b.time), "{track:?}");
        assert!(track.lifetimes().iter().all(|it| it.start < it.end), "{track:?}");
        assert!(track.lifetimes().is_sorted_by(|a, b| a.end <= b.start), "{track:?}");
        for place in track.positions().map(|(time, _)| track.position(time)) {
            assert!([place.x, place.y, place.z].iter().all(|it| it.is_finite()), "{track:?}");
        }
    }
    // This is how a campaign hands a trace to a simulator.
    let (copy, activity) = (file_of(trace.to_string().as_bytes()), trace.activity());
    let activity = activity.map(|text| file_of(text.as_bytes()));
    let mut excerpt = Excerpt::whole(copy.path());
    excerpt.activity = activity.as_ref().map(|it| it.path().into());
    let again = Trace::read(&excerpt).expect("a copy that can be read");
    assert_eq!(again.tracks(), trace.tracks());
}
