//! Which plots a campaign has, and what each is drawn from.

mod curves;
mod means;
mod stacks;

use std::collections::BTreeMap;

use hmanet_experiment::scenario::{Plot, Subject};
use hmanet_experiment::text::fold;

use super::Report;
use crate::chart::{Lines, Places};
use crate::drawing::{Drawing, font};
use crate::layout::counted;
use crate::lineup::{Contender, Setting, Value};
use crate::store::Store;

/// The plots of a scenario that chooses none, as far as its runs have values for them.
const USUAL: [&str; 28] = [
    "delivered_of_sent_pct",
    "delivered_pct",
    "on_time_pct",
    "throughput_kbps",
    "delay_p50_ms",
    "delay_mean_ms",
    "delay_p95_ms",
    "jitter_ms",
    "stretch",
    "control_kb",
    "control_packets",
    "routing_load",
    "airtime_s",
    "energy_sd_mj",
    "energy_per_bit_uj",
    "first_death_s",
    "half_dead_s",
    "heads",
    "head_lifetime_s",
    "reaffiliations",
    "head_availability_pct",
    "outage_s",
    "flow_gap_s",
    "losses",
    "control_bytes",
    "delay_cdf",
    "delivery_over_time",
    "live_nodes_over_time",
];
/// The most settings for which one plot is drawn. The tables have every figure regardless.
pub const MAX_PANELS: usize = 24;
/// With more series than this, a parameter's values get plots of their own, unless a scenario says otherwise.
const MAX_SERIES: usize = 12;

/// A plot, drawn for one setting.
pub struct Figure {
    /// Its path in the store, without an ending.
    pub stem: String,
    pub subject: Subject,
    /// The values of the sweeps that it does not show.
    pub setting: String,
    /// What a caption must say of it.
    pub notes: Vec<String>,
    pub drawing: Drawing,
}

#[derive(Default)]
pub struct Figures {
    pub all: Vec<Figure>,
    pub warnings: Vec<String>,
    /// Whether any plot has more than [`MAX_PANELS`] settings.
    pub is_cut: bool,
}

/// What one figure is drawn from.
struct Panel<'a> {
    report: &'a Report<'a>,
    plot: &'a Plot,
    /// The axis along x, if it is a sweep.
    x: Option<usize>,
    /// One for each value along that.
    settings: Vec<&'a Setting<'a>>,
    /// Each series of the plot, in any panel. Its place here is its style.
    series: &'a [&'a Contender<'a>],
}

/// A drawing, and what its caption must say.
type Drawn = Option<(Drawing, Vec<String>)>;

pub fn all(report: &Report, store: &Store) -> Figures {
    let (chosen, mut figures) = (report.presentation.plots(), Figures::default());
    let usual: Vec<Plot> = USUAL.into_iter().filter_map(Plot::of).collect();
    for plot in if chosen.is_empty() { &usual } else { chosen } {
        let before = figures.all.len();
        figures.add(report, plot, store);
        if !chosen.is_empty() && figures.all.len() == before {
            figures.warnings.push(format!(
                "the plot '{}' is left out: the runs give it nothing to show",
                plot.name
            ));
        }
    }
    let letters =
        figures.all.iter().flat_map(|it| &it.drawing.texts).flat_map(|it| it.text.chars());
    if let Some(letter) = letters.into_iter().find(|&letter| font::lacks(letter)) {
        figures.warnings.push(format!(
            "the font of the PDFs lacks '{letter}', which stands there as a box; [labels] can give another name"
        ));
    }
    figures
}

impl Figures {
    fn add(&mut self, report: &Report, plot: &Plot, store: &Store) {
        let (x, axes) = axes(report, plot);
        let settings = report.lineup.settings_across(&axes);
        let (mut series, mut panels, mut places) = (Vec::new(), Vec::new(), BTreeMap::new());
        for contender in settings.iter().flat_map(|setting| &setting.contenders) {
            let is_new =
                !series.iter().any(|it: &&Contender| it.identity() == contender.identity());
            series.extend(is_new.then_some(contender));
        }
        for setting in &settings {
            let fixed: Vec<Value> =
                setting.values.iter().copied().filter(|it| Some(it.0) != x).collect();
            let place = *places.entry(fixed.clone()).or_insert_with(|| {
                panels.push((fixed, Vec::new()));
                panels.len() - 1
            });
            panels[place].1.push(setting);
        }
        self.is_cut |= panels.len() > MAX_PANELS;
        let is_numbered = panels.len() > 1;
        for ((fixed, settings), number) in panels.into_iter().zip(1..=MAX_PANELS) {
            let panel = Panel { report, plot, x, settings, series: &series };
            let drawn = match plot.y {
                Subject::Metric(metric) => means::draw(&panel, metric),
                Subject::DelayCdf => curves::delays(&panel, store),
                Subject::OverTime(column) => curves::over_time(&panel, column, store),
                Subject::Losses => stacks::losses(&panel),
                Subject::ControlBytes => stacks::control_bytes(&panel),
                _ => None,
            };
            let suffix = if is_numbered { format!("-{number}") } else { String::new() };
            self.all.extend(drawn.map(|(drawing, notes)| Figure {
                stem: format!("plots/{}{suffix}", plot.name),
                subject: plot.y,
                setting: report.names.heading(&fixed),
                notes,
                drawing,
            }));
        }
    }
}

/// The sweep along x, if any, and those whose values are series.
fn axes(report: &Report, plot: &Plot) -> (Option<usize>, Vec<usize>) {
    let (layout, parameters) = (&report.results.layout, &report.lineup.parameters);
    let find = |path: &String| layout.axes.iter().position(|it| fold(it) == fold(path));
    let chosen: Option<Vec<usize>> =
        plot.series.as_ref().map(|it| it.iter().filter_map(find).collect());
    let mut free =
        (0..layout.axes.len()).filter(|axis| !chosen.iter().flatten().any(|it| it == axis));
    let is_numeric = |&axis: &usize| {
        layout.points.iter().all(|it| report.names.number((axis, &it[axis])).is_some())
    };
    let x = match (&plot.x, plot.y) {
        (_, Subject::DelayCdf | Subject::OverTime(_)) => None,
        (Some(path), _) => find(path),
        // Stacks name each bar in full, so a parameter needs no heading there.
        (None, y) => free
            .clone()
            .find(|axis| !parameters.contains(axis))
            .or_else(|| free.find(is_numeric).filter(|_| matches!(y, Subject::Metric(_)))),
    };
    let usual = || {
        let mut axes: Vec<usize> = parameters.iter().copied().filter(|&it| Some(it) != x).collect();
        let is_crowded = |axes: &[usize]| {
            report.lineup.settings_across(axes).iter().any(|it| it.contenders.len() > MAX_SERIES)
        };
        while !axes.is_empty() && is_crowded(&axes) {
            axes.pop();
        }
        axes
    };
    (x, chosen.unwrap_or_else(usual))
}

impl<'a> Panel<'a> {
    /// Those of `setting` that the plot shows, each with its style.
    fn contenders(
        &self,
        setting: &'a Setting<'a>,
    ) -> impl Iterator<Item = (usize, &'a Contender<'a>)> {
        let is_shown = |it: &&Contender| {
            self.plot
                .protocols
                .as_ref()
                .is_none_or(|all| all.iter().any(|own| fold(own) == fold(it.label)))
        };
        let styled = |own: &'a Contender<'a>| {
            Some((self.series.iter().position(|it| it.identity() == own.identity())?, own))
        };
        setting.contenders.iter().filter(is_shown).filter_map(styled)
    }

    /// The value of `setting` along x.
    fn along(&self, setting: &'a Setting<'a>) -> Option<Value<'a>> {
        setting.values.iter().copied().find(|it| Some(it.0) == self.x)
    }

    /// Draws `chart` with the labels and the log axes that the plot chooses.
    fn finish(&self, mut chart: Lines, mut notes: Vec<String>) -> Drawn {
        let Plot { x_label, y_label, log_x, log_y, .. } = self.plot;
        for (axis, label, is_log) in
            [(&mut chart.x, x_label, log_x), (&mut chart.y, y_label, log_y)]
        {
            axis.title = label.clone().unwrap_or(std::mem::take(&mut axis.title));
            axis.is_log = is_log.unwrap_or(axis.is_log);
        }
        if chart.x.is_log && matches!(chart.x.places, Places::Named(_)) {
            chart.x.is_log = false;
            notes.push("The x axis has names and not numbers, so it is not logarithmic.".into());
        }
        if let hidden @ 1.. = chart.hidden() {
            notes.push(format!(
                "A log axis has no place for {} at or below zero.",
                counted(hidden, "point")
            ));
        }
        Some((chart.draw()?, notes))
    }
}
