//! Faults in a source, collected so that all are shown at once.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::{Source, Span};
use crate::error::Error;

/// A file with more faults than this is probably not of the expected kind.
const MAX_SHOWN: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Diagnostic {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { span, message: message.into(), help: None }
    }

    pub fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    /// Suggests the candidate that `word` most likely misspells, if there is one.
    pub fn suggest<'a>(self, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(word, candidates) {
            Some(candidate) => self.help(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    pub fn render(&self, source: &Source) -> String {
        let snippet = Snippet::source(&source.text)
            .path(&source.name)
            .annotation(AnnotationKind::Primary.span(self.span.start..self.span.end));
        let mut group = Level::ERROR.primary_title(&self.message).element(snippet);
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        Renderer::plain().render(&[group])
    }
}

/// The faults of one source.
#[derive(Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    /// Keeps the fault of a failed step, and passes on the value of a good one.
    pub fn keep<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|diagnostic| self.push(diagnostic)).ok()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The faults as text, in the order of the source.
    pub fn render(mut self, source: &Source) -> Vec<String> {
        self.0.sort();
        self.0.dedup();
        let mut texts: Vec<_> = self.0.iter().take(MAX_SHOWN).map(|d| d.render(source)).collect();
        if self.0.len() > MAX_SHOWN {
            texts.push(format!("error: {} more in {}", self.0.len() - MAX_SHOWN, source.name));
        }
        texts
    }

    /// The value of a stage that yields one whenever it finds no fault.
    pub fn finish<T>(self, source: &Source, value: Option<T>) -> Result<T, Error> {
        match value {
            Some(value) if self.is_empty() => Ok(value),
            _ => Err(Error::Input(self.render(source).join("\n\n"))),
        }
    }
}

/// The candidate within a few edits of `word`, ignoring case and a leading `?`.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |word: &str| word.trim_start_matches('?').to_lowercase();
    let typed = plain(word);
    let length = typed.chars().count();
    let tolerance = if length < 2 { 0 } else { (length + 1).div_ceil(4).min(3) };
    let others = candidates.into_iter().filter(|candidate| *candidate != word);
    let scored = others.map(|other| (strsim::osa_distance(&typed, &plain(other)), other));
    scored.filter(|(distance, _)| *distance <= tolerance).min().map(|(_, candidate)| candidate)
}
