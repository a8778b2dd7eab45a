//! Where a view's recording comes from: a file, or a run that is made for it.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use hmanet_experiment::Draft;
use hmanet_experiment::scenario::Simulator;
use hmanet_experiment::study::Realisation;
use hmanet_experiment::text::quoted;
use hmanet_recording::{Fault, Reader};
use tempfile::TempDir;

use super::Options;
use super::film::MAX_NODES;
use super::target::write;
use crate::campaign::{Campaign, Choices, locate};
use crate::simulator::{Installation, LOG, SCENARIO};
use crate::store::{Store, VERSIONS};

#[derive(Default)]
pub struct Source {
    pub recording: PathBuf,
    pub title: String,
    /// The protocol, the seed and the simulator, where they are known.
    pub about: Option<String>,
    pub warnings: Vec<String>,
    /// Where the scenario is known.
    pub run: Option<Realisation>,
    _folder: Option<TempDir>,
}

pub fn find(options: &Options) -> Result<Source> {
    let file = &options.file;
    let is_named_so = file.to_string_lossy().to_lowercase().contains(".hmrec") && !file.is_dir();
    if !is_named_so && matches!(Reader::open(file), Err(Fault::Foreign | Fault::Unreadable(_))) {
        return simulate(options);
    }
    let Options { simulator, protocol, seed, set, record, limits, .. } = options;
    ensure!(
        simulator.is_none()
            && protocol.is_none()
            && seed.is_none()
            && record.is_none()
            && set.is_empty()
            && limits.flags().is_empty(),
        "{} is a recording, so only --out applies",
        file.display()
    );
    let title = file.file_name().unwrap_or_default().to_string_lossy().into();
    Ok(Source { recording: file.clone(), title, ..Source::default() })
}

/// What the campaign's run in `folder` was made with.
fn versions_in(folder: &Path) -> Result<String> {
    fs::read_to_string(folder.join(VERSIONS)).ok().with_context(|| {
        format!("{} is not one run; name a folder in a campaign's runs/", folder.display())
    })
}

fn simulate(options: &Options) -> Result<Source> {
    let is_stored = locate(&options.file).is_dir();
    let versions = is_stored.then(|| versions_in(&options.file)).transpose()?;
    let in_omnet = versions.as_ref().is_some_and(|it| it.contains("OMNeT++"));
    let seed = options.seed.iter().map(|seed| format!("first_seed={seed}"));
    let file = if is_stored { options.file.join(SCENARIO) } else { options.file.clone() };
    // A stored run that does not name its ARP was made when there was only the stock one.
    let is_older = is_stored && Draft::open(&file)?.get("radio.arp").is_none();
    let arp = is_older.then(|| "radio.arp=stock".into());
    let choices = Choices {
        file,
        simulator: options.simulator.unwrap_or(if in_omnet {
            Simulator::Omnet
        } else {
            Simulator::Ns3
        }),
        protocols: options.protocol.iter().cloned().collect(),
        seeds: Some("1".into()),
        set: arp.into_iter().chain(options.set.iter().cloned()).chain(seed).collect(),
    };
    let mut campaign = Campaign::open(&choices)?;
    campaign.points.truncate(1);
    let study = &campaign.points[0].draft.study()?;
    let nodes = study.conditions.network.nodes;
    ensure!(nodes <= MAX_NODES, "a view has at most {MAX_NODES} nodes, and that is {nodes}");
    let Some(index) = study.entrants.iter().position(|it| it.protocol.settings.is_some()) else {
        let label = &study.entrants[0].protocol.label;
        bail!(
            "only hmanet's protocols can be viewed, and '{label}' is the simulator's own or ideal"
        )
    };

    let installation = Installation::find(choices.simulator, options.limits)?;
    campaign.rehearse(&installation)?;
    let folder = tempfile::tempdir()?;
    let store = Store::open(folder.path())?;
    let layout = campaign.prepare(&installation, &store)?.layout;
    let run = &layout.runs[index];
    let about = format!("{}, in {}", layout.title(run), installation.version);
    eprintln!("Running {about}");
    let work = store.workplace(&run.id)?.keep();
    let (recording, outcome) = installation.record(&work);

    let mut warnings = campaign.warnings.clone();
    if let Err(error) = outcome {
        let log = fs::read_to_string(work.join(LOG)).unwrap_or_default();
        ensure!(recording.exists(), "{error}: {}", log.trim());
        let cause = log.lines().find(|line| line.contains("Error") || line.contains("hmanet: "));
        warnings.push(format!("The run failed: {error}. {}", cause.unwrap_or_default()));
    }
    if versions.is_some_and(|it| !it.contains(&quoted(&installation.build))) {
        warnings
            .push("The campaign's run was made by another build, so this one may differ.".into());
    }
    if let Some(kept) = &options.record {
        write(kept, |kept| fs::copy(&recording, kept).map(drop))?;
    }
    let title = campaign.name.clone();
    let run = Some(Realisation::new(&study.conditions, run.seed as u64)?);
    Ok(Source { recording, title, about: Some(about), warnings, run, _folder: Some(folder) })
}
