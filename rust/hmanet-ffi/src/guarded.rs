//! An engine whose panics become messages.

use std::panic::{AssertUnwindSafe, catch_unwind};

use hmanet::{Engine, Input, Instant, Output, Settings};

/// An engine, or the reason why it must not be used again.
pub struct Guarded(Result<Engine, String>);

impl Guarded {
    pub fn new(settings: Settings, seed: u64) -> Self {
        Self(Ok(Engine::new(settings, seed)))
    }

    /// The broken invariant that ended the engine, if one has.
    pub fn failure(&self) -> Option<&str> {
        self.0.as_ref().err().map(String::as_str)
    }

    pub fn handle(&mut self, now: u64, input: Input<'_>) {
        self.call(|engine| engine.handle(Instant(now), input));
    }

    pub fn poll(&mut self) -> Option<Output> {
        self.call(Engine::poll).flatten()
    }

    pub fn deadline(&mut self) -> Option<u64> {
        self.call(|engine| engine.deadline()).flatten().map(|at| at.0)
    }

    pub fn describe(&mut self, now: u64) -> String {
        self.call(|engine| engine.describe(Instant(now))).unwrap_or_default()
    }

    /// What `action` returns, unless the engine has ended.
    pub fn call<T>(&mut self, action: impl FnOnce(&mut Engine) -> T) -> Option<T> {
        let engine = self.0.as_mut().ok()?;
        // An engine that has panicked is thrown away, so its broken state is never seen.
        match catch_unwind(AssertUnwindSafe(|| action(engine))) {
            Ok(value) => Some(value),
            Err(panic) => {
                let text = panic.downcast_ref::<&str>().map(|text| text.to_string());
                let text = text.or_else(|| panic.downcast_ref::<String>().cloned());
                self.0 = Err(text.unwrap_or_else(|| "the engine panicked".into()));
                None
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_ends_the_engine_and_leaves_its_message() {
        let mut guarded = Guarded::new(Settings::new("chra").unwrap(), 1);
        guarded.handle(0, Input::Start(hmanet::Addr(1)));
        assert!(guarded.deadline().is_some() && guarded.failure().is_none());
        guarded.call(|_| panic!("{} went wrong", "something"));
        assert_eq!(guarded.failure(), Some("something went wrong"));
        assert_eq!(guarded.deadline(), None);
    }
}
