//! Standard error.

use std::io::{self, Write};

pub fn say(text: &str) {
    // If standard error is closed, the exit status is all that is left to say it.
    let _ = writeln!(io::stderr(), "{text}");
}
