//! The election rules that come from outside the engines: a C function, a registered name, or a server.

mod served;

use std::ffi::c_void;
use std::sync::Arc;

use hmanet::parts::rules;
use hmanet::parts::view::NodeView;
use hmanet_recording::FallibleRule;

use crate::c_api::{HmanetRule, with_c_view};

/// A host's rule, or none.
#[derive(Clone, Default)]
pub struct Rule(pub(crate) Option<FallibleRule>);

pub fn new_rule() -> Box<Rule> {
    Box::default()
}

impl Rule {
    /// That which calls `function` with `context`, for as long as any engine has it.
    pub(crate) unsafe fn calling(function: HmanetRule, context: *mut c_void) -> Self {
        // An engine is used by one thread at a time, and so is this.
        let context = context as usize;
        Self(function.map(|function| -> FallibleRule {
            Arc::new(move |node: &NodeView| {
                // SAFETY: the caller vouches for both, and the view outlives the call.
                Ok(with_c_view(node, |view| unsafe { function(view, context as *mut c_void) }))
            })
        }))
    }

    /// The same, with both as numbers, since the bridge has no type for a pointer to a C function.
    pub(crate) unsafe fn set_function(&mut self, function: usize, context: usize) {
        // SAFETY: the caller passes the address of such a function, or 0, which is `None`.
        let function = unsafe { std::mem::transmute::<usize, HmanetRule>(function) };
        // SAFETY: passed on to the caller.
        *self = unsafe { Self::calling(function, context as *mut c_void) };
    }

    /// Returns the refusal, or nothing. An empty name stands for no rule.
    pub(crate) fn set_name(&mut self, name: &[u8]) -> String {
        let name = String::from_utf8_lossy(name).trim().to_owned();
        self.0 = match (name.strip_prefix("served:"), rules::find(&name)) {
            (Some(served), _) => Some(served::rule(served)),
            (_, Some(rule)) => Some(Arc::new(move |node: &NodeView| Ok(rule(node)))),
            _ if name.is_empty() => None,
            _ => return format!("there is no election rule '{name}' in this build"),
        };
        String::new()
    }

    /// Why a node cannot run `settings` with this, or nothing.
    pub(crate) fn check(&self, settings: &crate::catalogue::Settings) -> String {
        let name = settings.0.protocol().name;
        match &self.0 {
            None if settings.0.has_custom_rule() => {
                format!("{name} is to elect by a custom rule, and has been given none")
            }
            Some(_) if !settings.0.clone().choose_custom_rule() => {
                format!("{name} has been given an election rule, and has no election here")
            }
            _ => String::new(),
        }
    }

    /// `settings` as a node with this rule runs them.
    pub(crate) fn applied_to(&self, settings: &hmanet::Settings) -> hmanet::Settings {
        let mut settings = settings.clone();
        _ = self.0.is_some() && settings.choose_custom_rule();
        settings
    }
}
