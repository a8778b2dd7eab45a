//! An engine as a host runs it: its panics become messages, and its work may be witnessed.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hmanet::parts::prefixes::Offer;
use hmanet::parts::rules::wrong_answer;
use hmanet::parts::view::NodeView;
use hmanet::{Addr, Custody, Engine, Flow, Input, Instant, Observation, Output, Packet, Settings};

use crate::Recorder;
use crate::format::{self, Call, Decision, Event, PacketId, Setup};

/// A node's fitness as a head, or why its rule has failed.
pub(crate) type Answer = Result<f64, String>;
/// A host's rule that elects heads. If it fails, so does the engine.
pub type FallibleRule = Arc<dyn Fn(&NodeView) -> Result<f64, String> + Send + Sync>;

pub(crate) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// An engine, or the reason why it must not be used again. Times are nanoseconds.
pub struct Guarded {
    engine: Result<Engine, String>,
    witness: Option<Box<Witness>>,
}

#[derive(Default)]
struct Witness {
    recorder: Option<Recorder>,
    deadline: Option<u64>,
    /// Without a recorder, those of the last call.
    decisions: Vec<Decision>,
    /// With a recorder and a rule, what that has answered during the present call.
    answers: Option<Arc<Mutex<Vec<Answer>>>>,
}

impl Guarded {
    /// A stopped engine.
    pub fn new(settings: Settings, seed: u64) -> Self {
        Self { engine: Ok(Engine::new(settings, seed)), witness: None }
    }

    /// The same, with all its work written to `recorder`. It fails if that cannot be written.
    pub fn recorded(settings: Settings, seed: u64, now: u64, recorder: Recorder) -> Self {
        let engine = Event::Engine(Setup::of(&settings), seed);
        let witness = Witness { recorder: Some(recorder), ..Witness::default() };
        let mut this = Self { witness: Some(witness.into()), ..Self::new(settings, seed) };
        this.write(now, engine);
        this
    }

    /// The same, for [`Guarded::take_decisions`].
    pub(crate) fn witnessed(settings: Settings, seed: u64) -> Self {
        Self { witness: Some(Box::default()), ..Self::new(settings, seed) }
    }

    /// What ended the engine, if anything has.
    pub fn failure(&self) -> Option<&str> {
        self.engine.as_ref().err().map(String::as_str)
    }

    /// As [`Engine::set_rule`]. A recording holds the rule's answers, so that a replay does without it.
    pub fn set_rule(&mut self, rule: FallibleRule) {
        let recorded = self.witness.as_mut().filter(|witness| witness.recorder.is_some());
        let answers = recorded.map(|witness| witness.answers.insert(Arc::default()).clone());
        let checked = move |node: &NodeView| {
            let answer = rule(node).and_then(|fitness| match (0.0..=1.0).contains(&fitness) {
                true => Ok(fitness),
                false => Err(wrong_answer(fitness)),
            });
            answers.iter().for_each(|answers| lock(answers).push(answer.clone()));
            answer.unwrap_or_else(|why| resume_unwind(Box::new(why)))
        };
        self.guard(|engine| engine.set_rule(Arc::new(checked)));
    }

    /// As [`Engine::handle`].
    pub fn handle(&mut self, now: u64, input: Input<'_>) {
        let call = self.witness.is_some().then(|| Call::of(&input));
        self.give(now, call, |engine| engine.handle(Instant(now), input), |()| None);
    }

    /// As [`Engine::announce`].
    pub fn announce(&mut self, now: u64, offer: Offer) {
        let call = self.witness.is_some().then(|| Call::announcing(&offer));
        self.give(now, call, |engine| engine.announce(Instant(now), offer), |()| None);
    }

    /// As [`Engine::enter`].
    pub fn enter(&mut self, now: u64, packet: Packet, via: Option<Addr>) {
        let call = self.witness.is_some().then(|| Call::Enter {
            packet: format::Packet::of(&packet, &[]),
            via: via.map(|via| via.0),
        });
        self.give(now, call, |engine| engine.enter(Instant(now), packet, via), |()| None);
    }

    /// As [`Engine::observe`].
    pub fn observe(&mut self, now: u64, observation: Observation) {
        let call = self.witness.as_ref().and_then(|_| Call::observing(observation));
        self.give(now, call, |engine| engine.observe(Instant(now), observation), |()| None);
    }

    /// As [`Engine::admits`].
    pub fn admits(&mut self, now: u64, packet: &Packet) -> bool {
        let admitted = self.give(
            now,
            self.witness.is_some().then(|| Call::Arrival(PacketId::of(packet))),
            |engine| engine.admits(Instant(now), packet),
            |&admitted| (!admitted).then_some(Decision::Copy),
        );
        admitted.unwrap_or(true)
    }

    /// As [`Engine::custody`].
    pub fn custody(&mut self, now: u64, flow: Flow) -> Option<Custody> {
        let (source, destination) = (flow.source.0, flow.destination.0);
        self.give(
            now,
            self.witness.is_some().then_some(Call::Custody { source, destination }),
            |engine| engine.custody(Instant(now), flow),
            |custody| Some(Decision::Custody(custody.name().into())),
        )
    }

    /// As [`Engine::overhear`].
    pub fn overhear(&mut self, now: u64, from: Addr, bytes: &[u8]) -> bool {
        let admitted = self.give(
            now,
            self.witness.is_some().then(|| Call::Overhear { from: from.0, bytes: bytes.into() }),
            |engine| engine.overhear(Instant(now), from, bytes),
            |&admitted| Some(Decision::Admit(admitted)),
        );
        admitted.unwrap_or(false)
    }

    /// As [`Engine::poll`].
    pub fn poll(&mut self) -> Option<Output> {
        self.engine.as_mut().ok()?.poll()
    }

    /// As [`Engine::deadline`].
    pub fn deadline(&mut self) -> Option<u64> {
        self.ask(Engine::deadline).flatten().map(|at| at.0)
    }

    /// The answer to `question`, unless the engine has ended.
    pub fn ask<T>(&mut self, question: impl FnOnce(&Engine) -> T) -> Option<T> {
        self.guard(|engine| question(engine))
    }

    /// Tells a recorder, and not the engine, where the node is.
    pub fn note_place(&mut self, now: u64, x: f64, y: f64) {
        if self.witness.is_some() && x.is_finite() && y.is_finite() {
            self.write(now, Event::Place(x, y));
        }
    }

    /// Tells it the height of the place that was just noted.
    pub fn note_height(&mut self, now: u64, z: f64) {
        if self.witness.is_some() && z.is_finite() && z != 0.0 {
            self.write(now, Event::Height(z));
        }
    }

    /// Tells a recorder, and not the engine, that a unicast packet has reached the node.
    pub fn note_sighting(&mut self, now: u64, packet: PacketId) {
        self.write(now, Event::Sighting(packet));
    }

    /// What the last call led to, which is then taken as carried out.
    pub(crate) fn take_decisions(&mut self) -> Vec<Decision> {
        while self.poll().is_some() {}
        self.witness.as_mut().map(|it| std::mem::take(&mut it.decisions)).unwrap_or_default()
    }

    /// Does `action`. If there is a witness, `call` says what that is.
    fn give<T>(
        &mut self,
        now: u64,
        call: Option<Call>,
        action: impl FnOnce(&mut Engine) -> T,
        answer: impl FnOnce(&T) -> Option<Decision>,
    ) -> Option<T> {
        let Some(call) = call else { return self.guard(action) };
        // The call is written first, so that even an engine that never returns leaves its cause. But
        // a replay must have a rule's answers before the call that asks for them.
        let answers = self.witness.as_ref()?.answers.clone().filter(|_| self.engine.is_ok());
        let mut call = Some(Event::Call(call));
        call.take_if(|_| answers.is_none()).into_iter().for_each(|call| self.write(now, call));
        let earlier = self.engine.as_ref().ok()?.pending().len();
        let result = self.guard(action);
        let answers = answers.map(|it| std::mem::take(&mut *lock(&it))).filter(|it| !it.is_empty());
        answers.map(Event::Answers).into_iter().chain(call).for_each(|it| self.write(now, it));
        let deadline = self.deadline();
        let witness = self.witness.as_mut()?;
        let decisions: Vec<Decision> = match &self.engine {
            Ok(engine) => {
                let moved = std::mem::replace(&mut witness.deadline, deadline) != deadline;
                let outputs = engine.pending().skip(earlier).map(Decision::of);
                let outputs = outputs.chain(result.as_ref().and_then(answer));
                outputs.chain(moved.then_some(Decision::Deadline(deadline))).collect()
            }
            Err(why) => vec![Decision::Failure(why.clone())],
        };
        if witness.recorder.is_none() {
            witness.decisions = decisions;
        } else if !decisions.is_empty() {
            self.write(now, Event::Decisions(decisions));
        }
        result
    }

    fn write(&mut self, now: u64, event: Event) {
        let recorder = self.witness.as_ref().and_then(|witness| witness.recorder.as_ref());
        if let Some(Err(why)) = recorder.map(|recorder| recorder.write(now, event)) {
            self.engine = Err(why);
        }
    }

    fn guard<T>(&mut self, action: impl FnOnce(&mut Engine) -> T) -> Option<T> {
        let engine = self.engine.as_mut().ok()?;
        // An engine that has panicked is thrown away, so its broken state is never seen.
        match catch_unwind(AssertUnwindSafe(|| action(engine))) {
            Ok(value) => Some(value),
            Err(panic) => {
                let text = panic.downcast_ref::<&str>().map(|text| text.to_string());
                let text = text.or_else(|| panic.downcast_ref::<String>().cloned());
                self.engine = Err(text.unwrap_or_else(|| "the engine panicked".into()));
                None
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_ends_the_engine_and_is_its_last_decision() {
        let mut guarded = Guarded::witnessed(Settings::new("chra").unwrap(), 1);
        guarded.handle(0, Input::Start(Addr(1)));
        assert!(guarded.deadline().is_some() && guarded.failure().is_none());
        guarded.give(1, Some(Call::Timer), |_| panic!("{} went wrong", "something"), |()| None);
        assert_eq!(guarded.failure(), Some("something went wrong"));
        assert_eq!(guarded.take_decisions(), [Decision::Failure("something went wrong".into())]);
        assert_eq!(guarded.deadline(), None);
    }
}
