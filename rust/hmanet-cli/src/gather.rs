//! `hmanet report`: a report from stored runs alone.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use crate::history::arrange::{arrange, describes, shared_keys};
use crate::history::{self, Stored};
use crate::layout::{Layout, counted};
use crate::results::Results;
use crate::store::{Build, Store};
use crate::{presentation, report};

#[derive(Args)]
pub struct Options {
    /// The folders of campaigns
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Copy their runs into this folder, and write the report there [default: the only DIR]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Average runs of different builds, too. Of two that differ in nothing else, the later counts
    #[arg(long)]
    mix_builds: bool,
    /// Take the plots, labels and summary from this scenario file [default: those of the last report]
    #[arg(long, value_name = "FILE")]
    plots: Option<PathBuf>,
}

impl Options {
    pub fn run(self) -> Result<()> {
        let sources = self.folders.iter().map(|it| Store::visit(it)).collect::<Result<Vec<_>>>()?;
        ensure!(
            self.out.is_some() || sources.len() == 1,
            "to merge folders, name another with --out"
        );
        let store = Store::open(self.out.as_ref().unwrap_or(&self.folders[0]))?;
        let others = sources.iter().filter(|source| source.path("") != store.path(""));
        others.into_iter().try_for_each(|source| store.take_in(source))?;
        store.tidy(&BTreeSet::new());

        let (stored, faults) = history::read(&store, store.ids().into_iter());
        let faults = faults
            .iter()
            .map(|it| format!("{it}. It is left out, until `hmanet run` does it again"));
        let mut notes: Vec<String> = faults.collect();
        notes.iter().for_each(|note| eprintln!("Warning: {note}"));
        ensure!(!stored.is_empty(), "{} holds no finished run", store.shown(""));

        let hints: Vec<Layout> =
            [&store].into_iter().chain(&sources).filter_map(Layout::of).collect();
        let is_whole = |hint: &&Layout| describes(hint, &stored);
        let mut layout = match hints.iter().find(is_whole) {
            Some(hint) => Layout { shared_keys: shared_keys(&stored), ..hint.clone() },
            None => Layout { name: name(&stored, &hints, &store), ..arrange(&stored, &hints)? },
        };
        let ids = layout.ids();
        let failed =
            hints.iter().flat_map(|hint| &hint.failed).filter(|id| !ids.contains(id.as_str()));
        if let count @ 1.. = failed.collect::<BTreeSet<_>>().len() {
            layout.warnings.push(format!(
                "the report lacks {} that had failed, which may bias it",
                counted(count, "run")
            ));
        }
        layout.warnings.iter().for_each(|warning| eprintln!("Warning: {warning}"));
        let whole = hints.iter().any(|hint| is_whole(&hint)).then(|| layout.clone());
        notes.extend(
            self.keep_builds_apart(&mut layout, &stored).inspect(|it| eprintln!("Warning: {it}")),
        );
        let mut chosen = match &self.plots {
            Some(file) => presentation::read(file, &layout)?,
            None => {
                let mut kept = [&store].into_iter().chain(&sources).map(presentation::of);
                kept.find_map(Result::transpose).transpose()?.unwrap_or_default()
            }
        };
        presentation::save(&chosen, &store)?;
        let unfit = presentation::trim(&mut chosen, &presentation::contents(&layout));
        notes.extend(unfit.into_iter().inspect(|it| eprintln!("Warning: {it}")));
        layout.warnings.extend(notes);
        report::present(&Results::collect(layout, &store), &chosen, whole, &store)
    }

    /// Gives each build points of its own, unless they are to be mixed. Returns what to say of it.
    fn keep_builds_apart(&self, layout: &mut Layout, stored: &[Stored]) -> Option<String> {
        let by_id: BTreeMap<&str, &Stored> = stored.iter().map(|it| (&*it.run.id, it)).collect();
        let builds: BTreeSet<_> = stored.iter().map(|it| &it.build).collect();
        if builds.len() > 1 {
            layout.runs.retain(|run| by_id.contains_key(&*run.id));
        }
        let has_several = Build::share_a_simulator(builds);
        match has_several && !self.mix_builds {
            true => layout.split("made_by", |run| by_id[&*run.id].build.to_string()),
            false => layout.split("simulated_in", |run| run.simulator.clone()),
        }
        let mut latest = BTreeMap::new();
        for run in &layout.runs {
            let made = by_id.get(&*run.id).map(|it| (it.made, run.id.clone()));
            let best = latest.entry((run.point, run.label.clone(), run.seed)).or_insert(None);
            *best = made.max(best.take());
        }
        let before = layout.ids().len();
        layout.runs.retain(|run| {
            latest[&(run.point, run.label.clone(), run.seed)]
                .as_ref()
                .is_none_or(|it| it.1 == run.id)
        });
        let repeated = before - layout.ids().len();
        layout.left_out = (repeated > 0).then(|| {
            format!(
                "the report leaves out {} that later ones repeat",
                counted(repeated, "stored run")
            )
        });
        layout.left_out.iter().for_each(|note| eprintln!("Note: {note}"));
        match (has_several, self.mix_builds) {
            (true, false) => {
                Some("each build has rows of its own; --mix-builds averages them".into())
            }
            (false, true) => Some(
                "--mix-builds has no effect, since each simulator's runs are of one build".into(),
            ),
            _ => None,
        }
    }
}

/// What the campaigns were called, or else the folder.
fn name(stored: &[Stored], hints: &[Layout], store: &Store) -> String {
    let named = stored.iter().filter_map(|it| it.draft.get("name"));
    let names: BTreeSet<&str> = hints.iter().map(|hint| hint.name.as_str()).chain(named).collect();
    match names.first() {
        Some(&name) if names.len() == 1 => name.into(),
        _ => store.path("").file_name().unwrap_or_default().to_string_lossy().into(),
    }
}
