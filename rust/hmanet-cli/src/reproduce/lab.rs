//! Does the runs of a round, or finds them in the folder.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};

use super::effort::Round;
use super::grid;
use super::paper::{Paper, Size};
use super::report::COMPARED;
use super::rows::{CPU, Cell, Row, Rows};
use crate::campaign::{Campaign, Choices, locate};
use crate::layout::{Layout, Run, counted};
use crate::results::Results;
use crate::simulator::Installation;
use crate::store::Store;
use crate::workers::Workers;

pub struct Lab<'a> {
    pub paper: &'a Paper,
    pub size: Size,
    pub store: &'a Store,
    pub workers: &'a Workers,
    /// By the names of their simulators.
    pub installations: BTreeMap<&'a str, Installation>,
}

impl Lab<'_> {
    /// Adds the runs of `round` to `rows`.
    pub fn measure(&self, round: &Round, rows: &mut Rows) -> Result<()> {
        for (&simulator, installation) in &self.installations {
            let cells = round.iter().filter(|(cell, _)| cell.simulator == simulator);
            let (scenarios, grids): (Vec<_>, Vec<_>) = cells
                .partition(|(cell, _)| self.paper.experiment(&cell.experiment).scenario.is_some());
            self.run_scenarios(&scenarios, installation, rows)?;
            self.run_grids(&grids, installation, rows)?;
        }
        Ok(())
    }

    fn settings(&self, cell: &Cell) -> Vec<String> {
        let experiment = self.paper.experiment(&cell.experiment);
        experiment.settings(experiment.arm(&cell.arm), cell.x(), self.size)
    }

    /// The row of a run that has these `figures`.
    fn row(&self, installation: &Installation, figures: &[(String, String)]) -> Row {
        let mut wanted: BTreeSet<String> = self.paper.columns();
        wanted.insert(CPU.into());
        wanted.extend(
            COMPARED.into_iter().filter(|_| self.paper.simulators.len() > 1).map(Into::into),
        );
        let figures = figures.iter().filter(|(name, _)| wanted.contains(name));
        // Five digits keep the file small.
        let number = |text: &str| format!("{:.4e}", text.parse::<f64>().ok()?).parse().ok();
        let columns = figures.filter_map(|(name, text)| Some((name.clone(), number(text)?)));
        let build = installation.versions();
        Row {
            made_by: format!("hmanet {} in {}", build.hmanet, build.simulator),
            columns: columns.collect(),
        }
    }

    fn run_scenarios(
        &self,
        cells: &[(&Cell, &usize)],
        installation: &Installation,
        rows: &mut Rows,
    ) -> Result<()> {
        if cells.is_empty() {
            return Ok(());
        }
        let mut layout = Layout::default();
        for (point, &(cell, seeds)) in cells.iter().enumerate() {
            let experiment = self.paper.experiment(&cell.experiment);
            let campaign = Campaign::open(&Choices {
                file: locate(experiment.scenario.as_deref().unwrap_or_default().as_ref()),
                simulator: installation.simulator,
                protocols: vec![experiment.arm(&cell.arm).protocol.clone()],
                seeds: Some(seeds.to_string()),
                set: self.settings(cell),
            })?;
            let runs = campaign.prepare(installation, self.store)?.layout.runs.into_iter();
            layout.runs.extend(runs.map(|run| Run { point, label: cell.arm.clone(), ..run }));
            layout.points.push(vec![format!("{} at {}", cell.experiment, cell.x())]);
        }
        self.workers.run(&counted(layout.ids().len(), "run"), &layout, installation, self.store)?;
        self.store.tidy(&BTreeSet::new());

        let results = Results::collect(layout, self.store);
        for row in &results.rows {
            let Some(finished) = &row.finished else {
                let (title, log) = (results.layout.title(&row.run), self.store.shown(&row.log));
                bail!("{title} failed; see {log}. The same command tries it again");
            };
            let cell = cells[row.run.point].0.clone();
            rows.add(cell, row.run.seed, self.row(installation, &finished.figures));
        }
        Ok(())
    }

    fn run_grids(
        &self,
        cells: &[(&Cell, &usize)],
        installation: &Installation,
        rows: &mut Rows,
    ) -> Result<()> {
        let runs = cells.iter().flat_map(|&(cell, &seeds)| (1..=seeds).map(move |it| (cell, it)));
        let runs: Vec<(&Cell, usize)> = runs.collect();
        let flags: Vec<_> = runs.iter().map(|&(cell, seed)| (self.settings(cell), seed)).collect();
        let figures = grid::run(&flags, installation, self.store, self.workers.jobs)?;
        for ((cell, seed), figures) in runs.into_iter().zip(figures) {
            rows.add(cell.clone(), seed, self.row(installation, &figures));
        }
        Ok(())
    }
}
