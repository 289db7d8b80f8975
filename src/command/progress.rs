//! What a long run says of itself on standard error: its size, and then a bar on a terminal or lines in a log.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::Progress;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::messages::say;

/// When the bar appears, and when the size is given.
const DELAY: Duration = Duration::from_secs(1);
const SIZE_AFTER: Duration = Duration::from_secs(3);
const BETWEEN_LINES: Duration = Duration::from_secs(60);
const TICK: Duration = Duration::from_millis(100);
const LENGTH: u64 = 1000;
const TEMPLATE: &str = "{spinner} {msg} {wide_bar} {percent:>3}% {elapsed}";

/// Standard output, with a bar on standard error that is cleared before anything could be written over it.
pub struct Screen {
    out: io::StdoutLock<'static>,
    is_terminal: bool,
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
    pub progress: Progress,
}

impl Screen {
    pub fn new() -> Screen {
        let (progress, (stop, stopped)) = (Progress::default(), mpsc::channel());
        progress.on_message(say);
        let (shown, is_running) =
            (progress.clone(), move |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout));
        let ticker =
            thread::Builder::new().spawn(move || show(&shown, is_running)).ok().map(|thread| (stop, thread));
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
    let start = Instant::now();
    if !is_running(DELAY) {
        return;
    }
    let style = ProgressStyle::with_template(TEMPLATE).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar =
        ProgressBar::new(LENGTH).with_style(style).with_elapsed(DELAY).with_finish(ProgressFinish::AndClear);
    let (mut schedule, is_log) = (Schedule::default(), bar.is_hidden());
    loop {
        for line in schedule.lines(progress, start.elapsed(), is_log) {
            bar.suspend(|| say(&line));
        }
        bar.set_message(stage(progress));
        bar.set_position((progress.fraction() * LENGTH as f64) as u64);
        bar.tick();
        if !is_running(TICK) {
            return;
        }
    }
}

fn stage(progress: &Progress) -> String {
    match (progress.stage(), progress.states()) {
        // A large checkpoint takes minutes to read.
        (stage, _) if stage.is_empty() => "starting".to_owned(),
        (stage, 0) => stage,
        (stage, states) => format!("{stage} ({states} states)"),
    }
}

/// What has been said so far.
#[derive(Default)]
struct Schedule {
    has_given_size: bool,
    lines: u32,
}

impl Schedule {
    /// Those that are due. A log gets one of progress each minute, since it has no bar.
    fn lines(&mut self, progress: &Progress, elapsed: Duration, is_log: bool) -> Vec<String> {
        let size = (!self.has_given_size && elapsed >= SIZE_AFTER).then(|| progress.size()).flatten();
        self.has_given_size |= size.is_some();
        let mut lines = Vec::from_iter(size.map(|size| format!("note: {size}")));
        if is_log && elapsed >= BETWEEN_LINES * (self.lines + 1) {
            self.lines = elapsed.div_duration_f64(BETWEEN_LINES) as u32;
            let (percent, minutes) = (100.0 * progress.fraction(), self.lines);
            lines.push(format!("progress: {}, {percent:.2}% after {minutes} min", stage(progress)));
        }
        lines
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

#[cfg(test)]
mod tests {
    use crate::{Characters, RootSystem, RuleSet};

    use super::*;

    #[test]
    fn the_size_is_given_once_and_a_log_gets_a_line_each_minute() {
        let (progress, system) = (Progress::default(), RootSystem::new("A3").unwrap());
        Characters::new(&system, &RuleSet::standard().with_progress(&progress)).run().unwrap();
        let said = |is_log| {
            let mut schedule = Schedule::default();
            let lines = |seconds| schedule.lines(&progress, Duration::from_secs(seconds), is_log).join("\n");
            [2, 3, 59, 60, 61, 185, 186].map(lines)
        };
        let size = "note: characters A3 searches 6 roots, which have about 14 antichains";
        let [first, third] =
            [1, 3].map(|minutes| format!("progress: characters A3, 100.00% after {minutes} min"));
        assert_eq!(said(true), ["", size, "", &first, "", &third, ""]);
        assert_eq!(said(false), ["", size, "", "", "", "", ""]);
        let before_any_stage = Schedule::default().lines(&Progress::default(), BETWEEN_LINES, true);
        assert_eq!(before_any_stage, ["progress: starting, 0.00% after 1 min"]);
    }
}
