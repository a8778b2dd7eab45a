//! Scenarios that may still be changed.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use hmanet_experiment::radio::{ANTENNA_HEIGHT, Loss};
use hmanet_experiment::scenario::Simulator;
use hmanet_experiment::study::{Arp, Conditions};
use hmanet_experiment::{Refusal, nanos};

use super::ffi;
use crate::ns3;

/// A scenario that may still be changed.
pub struct Draft(pub(super) hmanet_experiment::Draft);

pub(super) fn new_draft() -> Box<Draft> {
    Box::new(Draft(Default::default()))
}

pub(super) fn open_draft(file: &[u8]) -> Result<Box<Draft>, Refusal> {
    Ok(Box::new(Draft(hmanet_experiment::Draft::open(Path::new(OsStr::from_bytes(file)))?)))
}

pub(super) fn parse_draft(text: &[u8]) -> Result<Box<Draft>, Refusal> {
    Ok(Box::new(Draft(hmanet_experiment::Draft::parse(
        &String::from_utf8_lossy(text),
        Path::new(""),
    )?)))
}

impl Draft {
    pub(super) fn copy(&self) -> Box<Self> {
        Box::new(Self(self.0.clone()))
    }

    pub(super) fn set(&mut self, path: &[u8], text: &[u8]) -> Result<(), Refusal> {
        self.0.set(&String::from_utf8_lossy(path), &String::from_utf8_lossy(text))
    }

    pub(super) fn get(&self, path: &[u8]) -> String {
        self.0.get(&String::from_utf8_lossy(path)).unwrap_or_default().into()
    }

    pub(super) fn setup(&self) -> Result<ffi::Setup, Refusal> {
        Ok(setup(&self.0.study()?.conditions))
    }

    pub(super) fn choose_for_ns3(&self, label: &[u8]) -> Result<ffi::Choice, Refusal> {
        let mut draft = self.0.clone();
        if !label.is_empty() {
            draft.choose_protocols(&[String::from_utf8_lossy(label).into()]);
        }
        let study = draft.study()?;
        let entrant = study.entrants.first();
        let entrant =
            entrant.ok_or_else(|| Refusal("no protocol is named; add --protocol=chra".into()))?;
        ns3::choice(&study.conditions, entrant)
    }
}

pub(super) fn setup(conditions: &Conditions) -> ffi::Setup {
    let (network, range) = (&conditions.network, conditions.radio.budget(Simulator::Ns3).range());
    let (nodes, [width, length]) = (network.nodes, network.area);
    let is_used = conditions.groups.iter().any(|group| group.uses_region());
    let area = if is_used { format!(" on {width} x {length} m") } else { String::new() };
    let range = (range * 1e3).round() / 1e3;
    ffi::Setup {
        nodes: nodes as u32,
        networks: (0..network.networks).map(|it| network.members(it).len() as u32).collect(),
        groups: conditions.groups.iter().map(|group| group.nodes.len() as u32).collect(),
        first_gateway: conditions.gateways().start as u32,
        gateways: conditions.gateways().len() as u32,
        stock_arp: conditions.arp == Some(Arp::Stock),
        antenna_height: if conditions.radio.loss == Loss::TwoRay { ANTENNA_HEIGHT } else { 0.0 },
        end: nanos(conditions.time.end()),
        description: format!("{nodes} nodes{area}, range {range} m"),
    }
}
