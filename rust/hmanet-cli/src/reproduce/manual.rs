//! A paper's part of `docs/results.md`, and the rows and plots that are kept beside it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::document;
use super::paper::Paper;
use super::report::Report;
use super::rows::{self, Rows};
use crate::drawing::svg;
use crate::simulator::ask;

const PAGE: &str = "results.md";
const END: &str = "<!-- End of what it writes. -->\n";
const COMMIT: &str = "commit";

pub fn folder(docs: &Path, paper: &Paper) -> PathBuf {
    docs.join("results").join(&paper.name)
}

/// The commit of the source that has `docs`. All but its docs must be as committed.
pub fn commit(docs: &Path) -> Result<String> {
    let git = |arguments: &[&str]| ask(Command::new("git").current_dir(docs).args(arguments));
    let changes = git(&["status", "--porcelain", "--", ":/", ":!."])?;
    ensure!(changes.is_empty(), "commit these first, so that a commit names the runs:\n{changes}");
    git(&["rev-parse", "--short", "HEAD"])
}

/// Keeps `rows` in `docs`, as having come from `commit`.
pub fn keep(docs: &Path, paper: &Paper, rows: &Rows, commit: &str) -> Result<()> {
    let folder = folder(docs, paper);
    _ = fs::remove_dir_all(folder.join("plots"));
    fs::create_dir_all(folder.join("plots"))?;
    fs::write(folder.join(rows::FILE), rows.to_csv()?)?;
    fs::write(folder.join(COMMIT), commit)?;
    files(docs, paper)?.into_iter().try_for_each(|(path, text)| Ok(fs::write(path, text)?))
}

/// The page and the plots, as the rows that are kept in `docs` make them.
pub fn files(docs: &Path, paper: &Paper) -> Result<Vec<(PathBuf, String)>> {
    let (folder, name) = (folder(docs, paper), &paper.name);
    let read = |path: PathBuf| {
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
    };
    let report = Report::new(paper, &Rows::from_csv(&read(folder.join(rows::FILE))?)?);
    let section = format!(
        "[The rows](results/{name}/{}) come from commit `{}`. {}",
        rows::FILE,
        read(folder.join(COMMIT))?.trim(),
        document::markdown(&report.blocks, &format!("results/{name}/")),
    );
    let begin = format!("<!-- `hmanet reproduce {name} --docs docs` writes this part. -->\n");
    let page = read(docs.join(PAGE))?;
    let parts =
        page.split_once(&begin).and_then(|(before, rest)| Some((before, rest.split_once(END)?.1)));
    let (before, after) = parts.with_context(|| format!("{PAGE} lacks the lines\n{begin}{END}"))?;
    let page = (docs.join(PAGE), [before, &begin, &section, "\n", END, after].concat());
    let plots = report
        .drawings
        .iter()
        .map(|(stem, it)| (folder.join(format!("{stem}.svg")), svg::render(it)));
    Ok(plots.chain([page]).collect())
}
