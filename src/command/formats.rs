//! Which formats each command has.

use crate::Format;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, Command, ValueEnum};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum FormatName {
    Text,
    Json,
    Ron,
    Latex,
    Sage,
    Gap,
    Svg,
    Csv,
    Jsonl,
    Dot,
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Format {
        match name {
            FormatName::Text => Format::Text,
            FormatName::Json => Format::Json,
            FormatName::Ron => Format::Ron,
            FormatName::Latex => Format::Latex,
            FormatName::Sage => Format::Sage,
            FormatName::Gap => Format::Gap,
            FormatName::Svg => Format::Svg,
            FormatName::Csv => Format::Csv,
            FormatName::Jsonl => Format::Jsonl,
            FormatName::Dot => Format::Dot,
        }
    }
}

/// The formats of a command, by its words, and whether it writes counts in them.
fn output_of(words: &[&str]) -> (&'static [FormatName], bool) {
    use FormatName::*;
    match words {
        ["classes" | "characters" | "merge" | "count"] => (&[Text, Json, Ron, Latex, Sage, Gap], true),
        ["kl"] => (&[Text, Json, Ron, Latex, Sage, Gap, Csv, Jsonl], false),
        ["cells"] => (&[Text, Json, Ron, Latex, Sage, Gap, Dot], false),
        ["roots" | "lusztig"] => (&[Text, Json, Ron, Latex, Sage, Gap], false),
        ["explain", "count"] => (&[Text, Json, Ron], true),
        ["explain", ..] => (&[Text, Json, Ron, Svg], true),
        ["completions" | "man"] => (&[], false),
        _ => (&[Text, Json, Ron], false),
    }
}

/// Gives each command a `--format` and an `--in` of its own, whose help shows only what it has. They still
/// take every value, so that the answer to any other is a sentence.
pub fn with_own_formats(top: Command) -> Command {
    let shared =
        |id| top.get_arguments().find(|argument| argument.get_id() == id).cloned().unwrap_or_default();
    let shared = [shared("format"), shared("in")];
    top.mut_subcommands(|command| restricted(command, &[], &shared))
}

fn restricted(command: Command, above: &[&str], shared @ [format, variable]: &[Arg; 2]) -> Command {
    let name = command.get_name().to_owned();
    let words = [above, &[&name]].concat();
    let (formats, has_counts) = output_of(&words);
    let value = |name: &FormatName| Some(name.to_possible_value()?.hide(!formats.contains(name)));
    let parser = PossibleValuesParser::new(FormatName::value_variants().iter().filter_map(value));
    let format = format.clone().value_parser(parser.try_map(|name| FormatName::from_str(&name, false)));
    command
        .arg(format.hide(formats.is_empty()))
        .arg(variable.clone().hide(!has_counts))
        .mut_subcommands(|command| restricted(command, &words, shared))
}
