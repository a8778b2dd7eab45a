//! What became of the applications' packets: of all, of one flow's, or of those of one second.

use super::stats::{jain, mean, millis, percent, percentile, ratio};
use super::{Loss, Message, Meter};

const ON_TIME: u64 = 100_000_000;

/// Some of a run's messages, in the order in which they were sent.
#[derive(Clone, Default)]
pub(super) struct Packets<'a>(pub Vec<&'a Message>);

impl Packets<'_> {
    pub fn sent(&self) -> f64 {
        self.0.len() as f64
    }

    pub fn reachable(&self) -> f64 {
        self.0.iter().filter(|it| it.shortest.is_some()).count() as f64
    }

    pub fn received(&self) -> f64 {
        self.0.iter().filter(|it| it.delay.is_some()).count() as f64
    }

    /// The payload of those that arrived.
    pub fn bytes(&self) -> u64 {
        self.0.iter().filter(|it| it.delay.is_some()).map(|it| u64::from(it.size)).sum()
    }

    /// Those that were reachable and arrived, each with its delay.
    pub fn delivered(&self) -> impl Iterator<Item = (&Message, u64)> {
        self.0.iter().filter_map(|&it| Some((it, it.shortest.and(it.delay)?)))
    }

    pub fn percent_of_sent(&self) -> Option<f64> {
        percent(self.received(), self.sent())
    }

    pub fn percent_of_reachable(&self) -> Option<f64> {
        percent(self.delivered().count() as f64, self.reachable())
    }

    pub fn percent_on_time(&self) -> Option<f64> {
        let on_time = self.delivered().filter(|&(_, delay)| delay <= ON_TIME);
        percent(on_time.count() as f64, self.reachable())
    }

    pub fn mean_delay(&self) -> Option<f64> {
        mean(self.delivered().map(|(_, delay)| millis(delay)))
    }

    pub fn delay_percentile(&self, share: f64) -> Option<f64> {
        percentile(self.delivered().map(|(_, delay)| millis(delay)).collect(), share)
    }

    /// The links that each UDP packet took, and the fewest that it could have.
    fn paths(&self) -> impl Iterator<Item = (f64, f64)> {
        let traced = self.delivered().filter(|(message, _)| message.links > 0);
        traced.filter_map(|(it, _)| Some((it.links.into(), it.shortest?.max(1).into())))
    }

    pub fn hops(&self) -> Option<f64> {
        mean(self.paths().map(|(links, _)| links))
    }

    pub fn stretch(&self) -> Option<f64> {
        mean(self.paths().map(|(links, shortest)| links / shortest))
    }

    /// The reachable ones that did not arrive, and that were last dropped for `cause`.
    pub fn lost(&self, cause: Option<Loss>) -> Option<f64> {
        let lost = self.0.iter().filter(|it| it.shortest.is_some() && it.delay.is_none());
        Some(lost.filter(|it| it.lost == cause).count() as f64)
    }
}

impl Meter {
    pub(super) fn packets(&self) -> Packets<'_> {
        Packets(self.messages.iter().collect())
    }

    /// The messages in so many `parts`, each in that which `part_of` names.
    pub(super) fn packets_by(
        &self,
        parts: usize,
        part_of: impl Fn(&Message) -> usize,
    ) -> Vec<Packets<'_>> {
        let mut all = vec![Packets::default(); parts];
        for message in &self.messages {
            if let Some(part) = all.get_mut(part_of(message)) {
                part.0.push(message);
            }
        }
        all
    }

    pub(super) fn packets_by_flow(&self) -> Vec<Packets<'_>> {
        self.packets_by(self.flows.len(), |message| message.flow as usize)
    }

    pub(super) fn arrived_bytes(&self) -> u64 {
        self.packets().bytes()
    }

    /// So many `bytes` over the time of the traffic, in kbit/s.
    pub(super) fn kbps(&self, bytes: u64) -> Option<f64> {
        ratio(8e6 * bytes as f64, (self.window.end - self.window.start) as f64)
    }

    pub(super) fn goodput(&self) -> Option<f64> {
        let in_time =
            |it: &&Message| it.delay.is_some_and(|delay| it.sent + delay < self.window.end);
        self.kbps(Packets(self.messages.iter().filter(in_time).collect()).bytes())
    }

    /// Jain's index of the `share` that each flow got, among those that sent anything.
    pub(super) fn fairness(&self, share: fn(&Packets) -> f64) -> Option<f64> {
        jain(self.packets_by_flow().iter().filter(|flow| flow.sent() > 0.0).map(share))
    }

    pub(super) fn jitter(&self) -> Option<f64> {
        let mut last = vec![None; self.flows.len()];
        mean(self.packets().delivered().filter_map(|(message, delay)| {
            Some(millis(last[message.flow as usize].replace(delay)?.abs_diff(delay)))
        }))
    }

    /// For each UDP flow that a head was relaying when it died, how long nothing arrived.
    pub(super) fn gaps(&self) -> impl Iterator<Item = u64> {
        let deaths = self.heads.deaths.iter();
        let struck = deaths.flat_map(|death| death.flows.iter().map(|&flow| (death.at, flow)));
        struck.filter_map(|(death, flow)| {
            let own = || self.messages.iter().filter(move |message| message.flow == flow);
            let arrivals = |after: bool| {
                own()
                    .filter(move |message| (message.sent >= death) == after)
                    .filter_map(|message| Some(message.sent + message.delay?))
            };
            // A flow that ends with the head has no gap.
            own().next_back().filter(|last| last.sent >= death)?;
            let resumed = arrivals(true).min().unwrap_or(self.end);
            Some(resumed - arrivals(false).filter(|&at| at <= resumed).max()?)
        })
    }
}
