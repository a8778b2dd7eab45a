//! How wrong input is reported.

use std::fmt::Display;
use std::path::Path;

/// A message for the user: where the input is wrong, why, and what would be right.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);

impl Refusal {
    /// A refusal of a line of `file`, or with `line` 0 of the whole.
    pub fn at(file: &Path, line: usize, cause: impl Display) -> Self {
        Self(match (file.as_os_str().is_empty(), line) {
            (true, _) => cause.to_string(),
            (false, 0) => format!("{}: {cause}", file.display()),
            (false, _) => format!("{}:{line}: {cause}", file.display()),
        })
    }
}

/// What to say after a `wrong` name: the nearest of the `known` ones, or else all of them.
pub fn suggest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let wrong = wrong.to_lowercase();
    let likeness = |name: &str| strsim::jaro_winkler(&wrong, &name.to_lowercase());
    let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match nearest.filter(|name| likeness(name) > 0.85) {
        Some(name) => format!("did you mean '{name}'?"),
        None => format!("choose from {}", known.join(", ")),
    }
}
