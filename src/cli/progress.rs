//! Progress bars and notices on standard error.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::support::{Observer, visible};

/// A run that ends sooner than this shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(300);
/// A collection can raise a notice for each of a million graphs.
const MAX_NOTICES: usize = 20;
const TEMPLATE: &str = "{msg:12} [{wide_bar}] {percent:>3}%  {elapsed} so far, ETA {eta}";

/// With the 38 columns of the figures, this leaves the bar 14 of 80.
const STAGE_COLUMNS: usize = 26;

/// The process has one terminal, so it has at most one bar.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn bar() -> MutexGuard<'static, Option<ProgressBar>> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes the bar off the terminal until there is progress again.
pub(super) fn clear() {
    if let Some(bar) = bar().take() {
        bar.finish_and_clear();
    }
}

/// Writes `surfsplit: LEVEL: MESSAGE` on standard error.
pub(super) fn report(level: &str, message: &dyn Display) {
    clear();
    // There is nowhere left to report a failure to print.
    let _ = io::stderr().write_all(format!("surfsplit: {level}: {}\n", visible(&message.to_string())).as_bytes());
}

/// Drops the start of a long stage, which is that of a host's name.
fn shortened(stage: &str) -> Cow<'_, str> {
    // Any character beyond ASCII may be two columns wide.
    let columns = |c: char| if c.is_ascii() { 1 } else { 2 };
    if stage.chars().map(columns).sum::<usize>() <= STAGE_COLUMNS {
        return stage.into();
    }
    let mut width = "...".len();
    let kept = stage.char_indices().rev().take_while(|&(_, c)| {
        width += columns(c);
        width <= STAGE_COLUMNS
    });
    format!("...{}", &stage[kept.last().map_or(stage.len(), |(at, _)| at)..]).into()
}

pub(super) struct Terminal {
    /// When bars may start to show; never, if standard error is no terminal.
    bars_from: Option<Instant>,
    notices: AtomicUsize,
}

impl Terminal {
    pub(super) fn without_bars() -> Self {
        Self { bars_from: None, ..Self::new() }
    }

    pub(super) fn new() -> Self {
        Self { bars_from: io::stderr().is_terminal().then(|| Instant::now() + BAR_DELAY), notices: AtomicUsize::new(0) }
    }
}

impl Observer for Terminal {
    fn progress(&self, stage: &str, done: u64, total: u64) {
        if self.bars_from.is_none_or(|start| Instant::now() < start) {
            return;
        }
        let stage = &*shortened(stage);
        let mut shown = bar();
        if let Some(old) = shown.take_if(|bar| done >= total || bar.message() != stage) {
            old.finish_and_clear();
        }
        if done < total {
            let bar = shown.get_or_insert_with(|| {
                let style = ProgressStyle::with_template(TEMPLATE).unwrap_or_else(|_| ProgressStyle::default_bar());
                let bar =
                    ProgressBar::new(total).with_style(style.progress_chars("=> ")).with_message(stage.to_owned());
                let bar = bar.with_position(done);
                bar.reset_eta();
                bar
            });
            bar.set_length(total);
            bar.set_position(done);
        }
    }

    fn notice(&self, message: &str) {
        match self.notices.fetch_add(1, Ordering::Relaxed) {
            0..MAX_NOTICES => report("notice", &message),
            MAX_NOTICES => report("notice", &"further notices are not shown"),
            _ => {}
        }
    }
}
