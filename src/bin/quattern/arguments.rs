//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Parser, Subcommand, ValueEnum, ValueHint};
use clap_complete::Shell;
use quattern::Format;

use crate::options::{Antichain, Choice, Fields, Group, Jobs, Labels, Rules, Subquotient};

pub const EXIT_STATUS: &str = "0 complete; 1 a check failed; 2 bad input; 3 some families are unresolved.";

/// Conjugacy classes and characters of a Sylow p-subgroup U(q) of a finite Chevalley group,
/// counted as polynomials in v = q - 1.
#[derive(Parser)]
#[command(name = "quattern", version, after_help = format!("Exit status: {EXIT_STATUS}"))]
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
    /// Count the conjugacy classes of U(q) by centraliser order
    Classes {
        #[command(flatten)]
        group: Group,
        /// List the families of representatives
        #[arg(long)]
        families: bool,
        /// Give only k(U), by the faster route through the characters
        #[arg(long, conflicts_with = "families")]
        total_only: bool,
        #[command(flatten)]
        subquotient: Subquotient,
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
        #[command(flatten)]
        antichain: Antichain,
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
    /// Count classes and characters in the group U(Q) itself, and compare the rules' answers with that
    Verify {
        #[command(flatten)]
        group: Group,
        #[command(flatten)]
        field: Fields,
        #[command(flatten)]
        job: Jobs,
        #[command(flatten)]
        rules: Rules,
    },
    /// List the rules, test them, or see what a change does
    #[command(subcommand)]
    Rules(RulesCommand),
    /// Show the derivation of a family, rule by rule
    #[command(subcommand)]
    Explain(ExplainCommand),
    /// Write the completions for a shell
    Completions {
        /// The shell that is to read them
        shell: Shell,
    },
    /// Write the man page
    Man,
}

#[derive(Subcommand)]
pub enum RulesCommand {
    /// Load the rule files, and list the rules in the order in which they are tried
    List(Rules),
    /// Test rules on real states over small fields, and give the smallest counterexample
    Check {
        /// The files whose rules are tested [default: the standard rules]
        #[arg(value_name = "FILE")]
        checked: Vec<PathBuf>,
        /// Take states from this type as well (repeatable)
        #[arg(long, value_name = "TYPE", value_hint = ValueHint::FilePath)]
        on: Vec<String>,
        #[command(flatten)]
        labelling: Labels,
        #[command(flatten)]
        rules: Rules,
    },
    /// Compare the families, firings and times of a run without a file and with it
    Diff {
        /// The rules that are added
        file: PathBuf,
        /// The type to run
        #[arg(long, value_name = "TYPE", value_hint = ValueHint::FilePath)]
        on: String,
        #[command(flatten)]
        labelling: Labels,
        #[command(flatten)]
        job: Jobs,
        /// Take the orbits on the roots of height greater than L
        #[arg(long, value_name = "L")]
        term: Option<usize>,
        /// Run again whenever a rule file is saved
        #[arg(long)]
        watch: bool,
        #[command(flatten)]
        field: Fields,
        #[command(flatten)]
        rules: Rules,
    },
}

#[derive(Subcommand)]
pub enum ExplainCommand {
    /// Derive families of classes
    Classes {
        #[command(flatten)]
        group: Group,
        #[command(flatten)]
        choice: Choice,
        #[command(flatten)]
        subquotient: Subquotient,
        #[command(flatten)]
        field: Fields,
        #[command(flatten)]
        rules: Rules,
    },
    /// Derive families of characters
    Characters {
        #[command(flatten)]
        group: Group,
        #[command(flatten)]
        choice: Choice,
        #[command(flatten)]
        antichain: Antichain,
        #[command(flatten)]
        field: Fields,
        #[command(flatten)]
        rules: Rules,
    },
    /// Derive the number of solutions of some conditions
    Count {
        /// Equations and inequations, separated by commas
        #[arg(allow_hyphen_values = true)]
        conditions: String,
        #[command(flatten)]
        field: Fields,
        #[command(flatten)]
        rules: Rules,
    },
    /// Rerun one unresolved family alone
    Saved {
        /// A file that --save wrote
        file: PathBuf,
        #[command(flatten)]
        choice: Choice,
        #[command(flatten)]
        rules: Rules,
    },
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

impl Command {
    /// The files whose saving starts the command again.
    pub fn watched(&self) -> Vec<PathBuf> {
        match self {
            Command::Rules(RulesCommand::Diff { file, rules, watch: true, .. }) => {
                rules.files.iter().chain([file]).cloned().collect()
            }
            _ => Vec::new(),
        }
    }
}
