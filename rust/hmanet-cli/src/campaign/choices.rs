//! What the flags make of a scenario file.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use hmanet_experiment::scenario::{Contents, Presentation, Simulator, Sweep};
use hmanet_experiment::study::Entrant;
use hmanet_experiment::text::fold;
use hmanet_experiment::{Draft, Refusal, Study};

use crate::presentation::{require_fit, trim};
use crate::simulator::installed_folder;

const BUNDLED: &str = "share/hmanet/scenarios";

/// What a campaign consists of.
#[derive(Args)]
pub struct Choices {
    /// A scenario file, or the name of one that comes with hmanet, such as static50
    pub file: PathBuf,
    /// ns3 or omnet
    #[arg(long, default_value = "ns3", value_parser = Simulator::parse)]
    pub simulator: Simulator,
    /// Labels from the file, or protocols' names [default: those in the file]
    #[arg(long, value_delimiter = ',', value_name = "A,B")]
    pub protocols: Vec<String>,
    /// The number of seeds [default: as in the file]
    #[arg(long, value_name = "N")]
    pub seeds: Option<String>,
    /// Change a key of the scenario, as in network.nodes=80. This ends a sweep of that key
    #[arg(long, value_name = "TABLE.KEY=VALUE")]
    pub set: Vec<String>,
}

/// A scenario as the flags leave it.
pub struct Chosen {
    pub file: PathBuf,
    /// With all protocols of the file, and without its sweeps.
    pub written: Draft,
    /// With the protocols that run, and what the flags set.
    pub draft: Draft,
    pub sweeps: Vec<Sweep>,
    /// With only what these runs can show.
    pub presentation: Presentation,
    settings: Vec<(String, String)>,
    /// What the flags have overruled.
    pub notes: Vec<String>,
}

impl Chosen {
    pub fn new(choices: &Choices) -> Result<Self> {
        let file = locate(&choices.file);
        ensure!(file.exists(), "there is no file {}{}", file.display(), bundled_names());
        let mut notes = Vec::new();
        if file != choices.file && choices.file.extension().is_some() {
            let name = choices.file.display();
            notes.push(format!(
                "there is no file {name} here, so the one that comes with hmanet is used"
            ));
        }
        let mut written = Draft::open(&file)?;
        let sweeps = std::mem::take(&mut written.sweeps);
        let mut presentation = std::mem::take(&mut written.presentation);
        // A mistake is one even in a part that the flags leave out.
        let study = written.study()?;
        sweeps.iter().try_for_each(|sweep| written.clone().apply(sweep, 0))?;

        let mut draft = written.clone();
        draft.choose_protocols_or_kinds(&match &choices.protocols[..] {
            [] => {
                runnable(&study, choices.simulator).map_err(|cause| Refusal::at(&file, 0, cause))?
            }
            pieces => labels(pieces, &study),
        });
        let settings = settings(choices)?;
        settings.iter().try_for_each(|(path, value)| draft.set(path, value))?;
        for (index, (path, value)) in settings.iter().enumerate() {
            if !draft.is_set_by(path) || settings[index + 1..].iter().any(|it| it.0 == *path) {
                notes.push(format!(
                    "{path}={value} has no effect, since a later flag sets the same"
                ));
            }
        }
        let running = draft.study()?;
        require_fit(&mut presentation, &contents(&sweeps, &[&study, &running]))?;
        let mut chosen =
            Self { file, written, draft, sweeps: Vec::new(), presentation, settings, notes };
        chosen.take_sweeps(sweeps)?;
        let left = contents(&chosen.sweeps, &[&running]);
        chosen.notes.extend(trim(&mut chosen.presentation, &left));
        Ok(chosen)
    }

    /// Keeps those of `sweeps` that the flags leave anything to do.
    fn take_sweeps(&mut self, sweeps: Vec<Sweep>) -> Result<()> {
        for sweep in sweeps {
            let (mut alone, path) = (self.draft.clone(), &sweep.path);
            let is_named = self.settings.iter().any(|(other, _)| fold(other) == fold(path));
            if alone.apply(&sweep, 0).is_err() {
                self.notes.push(format!("{path} is not swept, since its protocol does not run"));
            } else if is_named || !self.overrule(alone).is_set_by(path) {
                self.notes.push(format!("{path} is not swept, since a flag sets it"));
            } else {
                self.sweeps.push(sweep);
            }
        }
        let first = self.at(&vec![0; self.sweeps.len()])?;
        if let Some(Sweep { path, .. }) = self.sweeps.iter().find(|it| !first.is_set_by(&it.path)) {
            let cause =
                format!("the sweep of {path} has no effect, since a later one sets the same");
            bail!(Refusal::at(&self.file, 0, cause));
        }
        Ok(())
    }

    /// The scenario in which each sweep has the value with that index.
    pub fn at(&self, indices: &[usize]) -> Result<Draft> {
        let mut draft = self.draft.clone();
        self.sweeps
            .iter()
            .zip(indices)
            .try_for_each(|(sweep, &index)| draft.apply(sweep, index))?;
        Ok(self.overrule(draft))
    }

    /// A flag wins over a sweep.
    fn overrule(&self, mut draft: Draft) -> Draft {
        for (path, value) in &self.settings {
            // A sweep may have renamed the table, which then has the value already.
            _ = draft.set(path, value);
        }
        draft
    }
}

fn contents(sweeps: &[Sweep], studies: &[&Study]) -> Contents {
    let entrants = studies.iter().flat_map(|study| &study.entrants);
    let labels: BTreeSet<String> = entrants.map(|it| it.protocol.label.clone()).collect();
    let sweeps = sweeps.iter().map(|it| (it.path.clone(), it.values.clone()));
    Contents { sweeps: sweeps.collect(), labels: labels.into_iter().collect() }
}

fn settings(choices: &Choices) -> Result<Vec<(String, String)>> {
    let seeds = choices.seeds.iter().map(|seeds| format!("seeds={seeds}"));
    let parse = |setting: String| {
        let (path, value) = setting.split_once('=').with_context(|| {
            format!("--set cannot be '{setting}'; write TABLE.KEY=VALUE, as in network.nodes=80")
        })?;
        Ok((path.trim().into(), value.into()))
    };
    choices.set.iter().cloned().chain(seeds).map(parse).collect()
}

/// The `pieces` between commas, joined again where the file has a label with commas.
fn labels(mut pieces: &[String], study: &Study) -> Vec<String> {
    let mut labels = Vec::new();
    while !pieces.is_empty() {
        let is_label = |count: &usize| {
            let joined = fold(&pieces[..*count].join(","));
            study.entrants.iter().any(|it| fold(&it.protocol.label) == joined)
        };
        let (own, rest) = pieces.split_at((2..=pieces.len()).rev().find(is_label).unwrap_or(1));
        labels.push(own.join(",").trim().to_owned());
        pieces = rest;
    }
    labels
}

/// The labels of the protocols that the file has for `simulator`.
fn runnable(study: &Study, simulator: Simulator) -> Result<Vec<String>, String> {
    let mut labels = Vec::new();
    for Entrant { protocol, .. } in &study.entrants {
        match protocol.only {
            Some(only) if only != simulator => {
                eprintln!("Left out: {}, which is only for {only}", protocol.label)
            }
            _ => labels.push(protocol.label.clone()),
        }
    }
    if labels.is_empty() {
        return Err(format!(
            "no protocol is named for {simulator}; add protocols = [\"chra\", \"aodv\"], or use --protocols"
        ));
    }
    Ok(labels)
}

/// The end of a message, which names the scenarios that were installed with hmanet.
fn bundled_names() -> String {
    let files = installed_folder(BUNDLED).and_then(|folder| folder.read_dir().ok());
    let paths = files.into_iter().flatten().flatten().map(|file| file.path());
    let paths = paths.filter(|path| path.is_file());
    let mut names: Vec<String> =
        paths.filter_map(|path| Some(path.file_stem()?.to_str()?.into())).collect();
    names.sort();
    if names.is_empty() {
        String::new()
    } else {
        format!("; hmanet comes with {}", names.join(", "))
    }
}

/// `file`, or if there is none, the scenario of just that name that was installed with hmanet.
pub fn locate(file: &Path) -> PathBuf {
    let name = file.to_str().filter(|name| !name.contains('/') && !file.is_file());
    let name = name.map(|name| format!("{}.toml", name.strip_suffix(".toml").unwrap_or(name)));
    let bundled = name.and_then(|name| Some(installed_folder(BUNDLED)?.join(name)));
    bundled.filter(|bundled| bundled.is_file()).unwrap_or_else(|| file.into())
}
