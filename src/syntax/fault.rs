//! Faults in an input, as a user of the library gets them. They become text only when they are displayed.

use std::fmt;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::source::{Source, Span, Unreadable};
use crate::error::Error;

/// A file with more faults than this is probably not of the expected kind.
const MAX_SHOWN: usize = 100;

/// One thing that is wrong with an input. It is displayed with the lines that it is about.
#[derive(Clone, Debug)]
pub struct Fault {
    pub(crate) place: Option<(Arc<Source>, Span)>,
    pub(crate) message: String,
    pub(crate) help: Option<String>,
}

impl Fault {
    /// One that lies in no text.
    pub(crate) fn unplaced(message: String, help: Option<String>) -> Fault {
        Fault { place: None, message, help }
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// How it might be mended.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The path of the file, or the name that was given to the text. `None` for a fault that lies in no
    /// text, such as a file that cannot be read.
    pub fn file(&self) -> Option<&str> {
        self.place.as_ref().map(|(source, _)| source.name.as_str())
    }

    /// The line and the column of the first character that is at fault, both counted from 1.
    pub fn start(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|(source, span)| source.position(span.start))
    }

    /// The line and the column just after the last such character.
    pub fn end(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|(source, span)| source.position(span.end))
    }

    fn has_source_of(&self, other: &Fault) -> bool {
        matches!((&self.place, &other.place), (Some(own), Some(other)) if Arc::ptr_eq(&own.0, &other.0))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((source, span)) = &self.place else {
            write!(f, "error: {}", self.message)?;
            return self.help.iter().try_for_each(|help| write!(f, "\n  = help: {help}"));
        };
        let snippet = Snippet::source(&source.text)
            .path(&source.name)
            .annotation(AnnotationKind::Primary.span(span.start..span.end));
        let mut group = Level::ERROR.primary_title(&self.message).element(snippet);
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        f.write_str(&Renderer::plain().render(&[group]))
    }
}

/// Why an input was refused, as values. It converts into the [`Error`] that has the same faults as text.
///
/// ```
/// use quattern::RootSystem;
///
/// let faults = RootSystem::checked("mine", "# A typo.\nsystem G3").unwrap_err();
/// let fault = &faults.list()[0];
/// assert_eq!((fault.file(), fault.start(), fault.end()), (Some("mine"), Some((2, 8)), Some((2, 10))));
/// assert_eq!((fault.message(), fault.help()), ("unknown type", Some("did you mean G2?")));
/// ```
#[derive(Clone, Debug)]
pub struct Faults {
    pub(crate) list: Vec<Fault>,
    /// Each is a rewrite that changes a polynomial, which is a failed check rather than bad input.
    pub(crate) are_unsound: bool,
}

impl Faults {
    /// At least one, file by file and in the order of the text.
    pub fn list(&self) -> &[Fault] {
        &self.list
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut texts = Vec::new();
        for faults in self.list.chunk_by(Fault::has_source_of) {
            texts.extend(faults.iter().take(MAX_SHOWN).map(Fault::to_string));
            if let Some(file) = faults.get(MAX_SHOWN).and_then(Fault::file) {
                texts.push(format!("error: {} more in {file}", faults.len() - MAX_SHOWN));
            }
        }
        f.write_str(&texts.join("\n\n"))
    }
}

impl std::error::Error for Faults {}

impl From<Unreadable> for Faults {
    fn from(Unreadable(message): Unreadable) -> Faults {
        Faults { list: vec![Fault::unplaced(message, None)], are_unsound: false }
    }
}

impl From<Faults> for Error {
    fn from(faults: Faults) -> Error {
        if faults.are_unsound { Error::Check(faults.to_string()) } else { Error::Input(faults.to_string()) }
    }
}
