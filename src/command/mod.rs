//! The `quattern` command, which the binary and the Python package both start.
//!
//! It reads the options, hands them to a job, and turns the outcome into an exit status. It uses only the
//! public API of the library. Start at [`run_command`].

mod arguments;
mod coxeter;
mod formats;
mod manual;
mod messages;
mod options;
mod progress;
mod run;
mod unused;
mod watch;

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};

use arguments::{Arguments, VariableName};
use messages::say;
use progress::Screen;
use run::Invocation;

use crate::Error;

const COMPLETE: u8 = 0;
const CHECK_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
const UNRESOLVED: u8 = 3;

/// Runs the `quattern` command on the standard streams of this process, and returns its exit status.
/// The first word of the command line is the name of the program.
pub fn run_command(words: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = match Arguments::read(words) {
        Ok(arguments) => arguments,
        Err(answer) => {
            // The answer may be the help, and whoever closes the pipe has read enough of it.
            let _ = answer.print().and_then(|()| io::stdout().flush());
            return if answer.use_stderr() { BAD_INPUT } else { COMPLETE };
        }
    };
    unused::warnings(&arguments).iter().for_each(|warning| say(warning));
    let watched = arguments.command.watched();
    loop {
        let stamps = watch::stamps(&watched);
        // The reader has all that it wants, as with `| head`.
        let Some(status) = once(&arguments) else { return COMPLETE };
        if watched.is_empty() {
            return status;
        }
        say("\nWaiting for the file to be saved; Ctrl-C ends this.\n");
        watch::until_saved(&watched, &stamps);
    }
}

/// The exit status of one run, unless its output is a closed pipe.
fn once(arguments: &Arguments) -> Option<u8> {
    let screen = Screen::new();
    let run = Invocation {
        format: arguments.format.map(Into::into).unwrap_or_default(),
        in_q: arguments.variable == Some(VariableName::Q),
        threads: arguments.threads(),
        progress: screen.progress.clone(),
    };
    let mut out = BufWriter::new(screen);
    // A check that fails has written its evidence, and its status outranks a fault in writing that.
    let (outcome, flushed) = (run.command(&arguments.command, &mut out), out.flush());
    drop(out);
    match outcome.and_then(|complete| Ok(flushed.map(|()| complete)?)) {
        Ok(true) => Some(COMPLETE),
        Ok(false) => Some(UNRESOLVED),
        Err(Error::Output(cause)) if cause.kind() == io::ErrorKind::BrokenPipe => None,
        Err(error) => {
            say(&error.to_string());
            Some(if let Error::Check(_) = error { CHECK_FAILED } else { BAD_INPUT })
        }
    }
}
