//! The progress bar, which appears on a terminal once a run has taken a second.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use quattern::Progress;

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
const LENGTH: u64 = 1000;
const TEMPLATE: &str = "{spinner} {msg} {wide_bar} {percent:>3}% {elapsed}";

/// Standard output, with a bar on standard error that is cleared before anything could be written over it.
pub struct Screen {
    out: io::StdoutLock<'static>,
    is_terminal: bool,
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
    /// `None` where no bar can be shown, so that the jobs need not keep count.
    pub progress: Option<Progress>,
}

impl Screen {
    pub fn new() -> Screen {
        let progress = io::stderr().is_terminal().then(Progress::default);
        let ticker = progress.clone().and_then(|progress| {
            let (stop, stopped) = mpsc::channel();
            let is_running = move |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            Some((stop, thread::Builder::new().spawn(move || show(&progress, is_running)).ok()?))
        });
        Screen { out: io::stdout().lock(), is_terminal: io::stdout().is_terminal(), ticker, progress }
    }

    fn clear(&mut self) {
        if let Some((stop, thread)) = self.ticker.take() {
            drop(stop);
            // A bar that has failed is no reason to fail the run.
            let _ = thread.join();
        }
    }
}

fn show(progress: &Progress, is_running: impl Fn(Duration) -> bool) {
    if !is_running(DELAY) {
        return;
    }
    let style = ProgressStyle::with_template(TEMPLATE).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar =
        ProgressBar::new(LENGTH).with_style(style).with_elapsed(DELAY).with_finish(ProgressFinish::AndClear);
    loop {
        bar.set_message(progress.stage());
        bar.set_position((progress.fraction() * LENGTH as f64) as u64);
        bar.tick();
        if !is_running(TICK) {
            return;
        }
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_terminal {
            self.clear();
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.clear();
    }
}
