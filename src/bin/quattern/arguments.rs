//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use quattern::{Error, Field, Format, Labelling, RootSystem, RuleSet};

const EXIT_STATUS: &str =
    "Exit status: 0 complete; 1 a check failed; 2 bad input; 3 some families are unresolved.";

/// Conjugacy classes and characters of a Sylow p-subgroup U(q) of a finite Chevalley group,
/// counted as polynomials in v = q - 1.
#[derive(Parser)]
#[command(name = "quattern", version, after_help = EXIT_STATUS)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// How to write the result
    #[arg(long, global = true, value_enum, default_value_t, display_order = 100)]
    format: FormatName,
    /// Number of threads; the output is the same for every N [default: one for each core]
    #[arg(long, global = true, value_name = "N", display_order = 101)]
    jobs: Option<NonZeroUsize>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Count the conjugacy classes of U(q) by centraliser order, for good primes
    Classes {
        #[command(flatten)]
        group: Group,
        /// List the families of representatives
        #[arg(long)]
        families: bool,
        /// Give only k(U), by the faster route through the characters
        #[arg(long, conflicts_with = "families")]
        total_only: bool,
        /// Take the orbits on the roots of height greater than L
        #[arg(long, value_name = "L", conflicts_with = "within")]
        term: Option<usize>,
        /// Take the orbits on the ideal M that these roots generate
        #[arg(long, value_name = "R,…", value_delimiter = ',', value_parser = root_number)]
        within: Option<Vec<usize>>,
        /// Work modulo the ideal N that these roots generate
        #[arg(long, value_name = "R,…", value_delimiter = ',', value_parser = root_number)]
        modulo: Vec<usize>,
        /// Act by the normal subgroup that these roots generate, in place of U
        #[arg(long, value_name = "R,…", value_delimiter = ',', value_parser = root_number)]
        acting: Option<Vec<usize>>,
        #[command(flatten)]
        field: Fields,
        #[command(flatten)]
        rules: Rules,
    },
    /// Count the irreducible characters of U(q) by degree
    Characters {
        #[command(flatten)]
        group: Group,
        /// List the families, with their labels, conditions and sets A, L, I, J and K
        #[arg(long)]
        families: bool,
        /// Give the numbers of antichains and cores
        #[arg(long)]
        cores: bool,
        /// Evaluate the characters on the classes of U(Q), which may have 5000 of them
        #[arg(long)]
        table: bool,
        /// Keep only the characters of this antichain ('' is the empty one)
        #[arg(long, value_name = "R,…", value_parser = root_numbers)]
        antichain: Option<RootNumbers>,
        #[command(flatten)]
        field: Fields,
        #[command(flatten)]
        rules: Rules,
    },
    /// List the numbered positive roots, or write U(q) for GAP
    Roots {
        #[command(flatten)]
        group: Group,
        /// List the commutator relations
        #[arg(long)]
        commutators: bool,
        #[command(flatten)]
        field: Fields,
    },
    /// Regenerate the tables of the five papers, as LaTeX and Markdown
    Tables {
        /// The folder to write to; it is made if it is missing
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        /// Also compute the rows that take minutes
        #[arg(long)]
        all: bool,
        #[command(flatten)]
        rules: Rules,
    },
    /// Count the solutions over F_q of conditions such as '(a+b)^2 + a = 0, a != 0'
    Count {
        /// Equations and inequations, separated by commas; each variable ranges over all of F_q
        #[arg(allow_hyphen_values = true)]
        conditions: String,
        #[command(flatten)]
        field: Fields,
        #[command(flatten)]
        rules: Rules,
    },
    /// Look at the rules
    #[command(subcommand)]
    Rules(RulesCommand),
}

#[derive(Subcommand)]
pub enum RulesCommand {
    /// Check the rule files, and list the rules in the order in which they are tried
    List(Rules),
}

#[derive(Args)]
pub struct Group {
    /// A type such as F4 or A2xB3, or the path of a .roots file
    #[arg(value_name = "TYPE")]
    name: String,
    /// How the nodes are numbered
    #[arg(long, value_enum, ignore_case = true, default_value_t, display_order = 50)]
    labelling: LabellingName,
}

#[derive(Args)]
pub struct Fields {
    /// The characteristic [default: every good prime at once]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    p: Option<String>,
    /// Also evaluate at this prime power, written as 25 or 5^2; implies --p
    #[arg(long, value_name = "Q", allow_negative_numbers = true)]
    q: Option<String>,
}

#[derive(Args)]
pub struct Rules {
    /// Add the rules of a file; one with a standard name replaces the standard one (repeatable)
    #[arg(long = "rules", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Switch one rule off (repeatable)
    #[arg(long, value_name = "NAME")]
    without: Vec<String>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum FormatName {
    #[default]
    Text,
    Json,
    Ron,
    Latex,
    Sage,
    Gap,
    Svg,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum LabellingName {
    #[default]
    Bourbaki,
    Chevie,
}

/// A list that is one argument, so that it can be empty.
#[derive(Clone)]
pub struct RootNumbers(pub Vec<usize>);

fn root_number(text: &str) -> Result<usize, String> {
    text.trim()
        .parse()
        .map_err(|_| "expected root numbers such as 11,13; `quattern roots TYPE` lists them".to_owned())
}

fn root_numbers(text: &str) -> Result<RootNumbers, String> {
    let numbers = text.split(',').filter(|_| !text.trim().is_empty());
    numbers.map(root_number).collect::<Result<_, _>>().map(RootNumbers)
}

impl Arguments {
    pub fn format(&self) -> Format {
        match self.format {
            FormatName::Text => Format::Text,
            FormatName::Json => Format::Json,
            FormatName::Ron => Format::Ron,
            FormatName::Latex => Format::Latex,
            FormatName::Sage => Format::Sage,
            FormatName::Gap => Format::Gap,
            FormatName::Svg => Format::Svg,
        }
    }

    pub fn threads(&self) -> usize {
        self.jobs.map_or(0, NonZeroUsize::get)
    }
}

impl Group {
    pub fn load(&self) -> Result<RootSystem, Error> {
        let labelling = match self.labelling {
            LabellingName::Bourbaki => Labelling::Bourbaki,
            LabellingName::Chevie => Labelling::Chevie,
        };
        RootSystem::labelled(&self.name, labelling)
    }
}

impl Fields {
    pub fn load(&self) -> Result<Field, Error> {
        let field = self.p.as_deref().map_or(Ok(Field::default()), Field::of_characteristic)?;
        self.q.iter().try_fold(field, |field, q| field.with_order(q))
    }
}

impl Rules {
    pub fn load(&self) -> Result<RuleSet, Error> {
        let builder = self.files.iter().fold(RuleSet::builder(), |builder, path| builder.file(path));
        self.without.iter().fold(builder, |builder, name| builder.without(name)).build()
    }
}
