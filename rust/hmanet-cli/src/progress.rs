//! A progress bar on a terminal, and a line for each run elsewhere.

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use crate::layout::{Layout, Run};

pub struct Progress<'a>(ProgressBar, &'a Layout);

impl<'a> Progress<'a> {
    /// For so many `runs` of `layout`.
    pub fn new(layout: &'a Layout, runs: usize) -> Self {
        let style =
            ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {elapsed} so far{msg}");
        let bar = ProgressBar::new(runs as u64).with_style(style.expect("the template is valid"));
        bar.enable_steady_tick(std::time::Duration::from_millis(500));
        Self(bar, layout)
    }

    pub fn advance(&self, run: &Run, failed: bool) {
        self.0.inc(1);
        let (done, all) = (self.0.position(), self.0.length().unwrap_or_default());
        let left =
            HumanDuration(self.0.elapsed().mul_f64(all.saturating_sub(done) as f64 / done as f64));
        let left = if done < all { format!("; about {left} left") } else { String::new() };
        self.0.set_message(left.clone());
        if self.0.is_hidden() || failed {
            let outcome = if failed { "FAILED" } else { "done" };
            self.0.suspend(|| eprintln!("[{done}/{all}] {}: {outcome}{left}", self.1.title(run)));
        }
    }

    pub fn say(&self, text: &str) {
        self.0.suspend(|| eprintln!("{text}"));
    }

    pub fn finish(&self) {
        self.0.finish_and_clear();
    }
}
