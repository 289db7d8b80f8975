//! The command line.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum, ValueHint};
use clap_complete::Shell;

use super::coxeter::{CellsOptions, KlOptions, LusztigOptions};
use super::formats::{FormatName, with_own_formats};
use super::options::{
    Antichain, AtQOptions, Budget, ConditionOptions, FamilyChoice, Fields, GroupOptions, Jobs, Labels,
    LongRun, MemoryLimit, Rules, Subquotient, Targets,
};

pub const EXIT_STATUS: &str = "0 complete; 1 a check failed; 2 bad input; 3 some families are unresolved.";

/// Conjugacy classes and characters of a unipotent group U(q), such as a Sylow p-subgroup of a finite Chevalley group,
/// counted as polynomials in v = q - 1.
#[derive(Parser)]
#[command(name = "quattern", version, after_help = format!("Exit status: {EXIT_STATUS}"))]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// How to write the result [default: text]
    #[arg(long, global = true, value_enum, display_order = 100)]
    pub format: Option<FormatName>,
    /// Write counts as polynomials in v = q - 1, or in q; JSON and RON always have v [default: v]
    #[arg(id = "in", long = "in", global = true, value_enum, value_name = "VARIABLE", display_order = 100)]
    pub variable: Option<VariableName>,
    /// Number of threads; the output is the same for every N [default: one for each core]
    #[arg(long, global = true, value_name = "N", display_order = 101)]
    pub jobs: Option<NonZeroUsize>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Count the conjugacy classes of U(q) by centraliser order
    Classes {
        #[command(flatten)]
        group: GroupOptions,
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
        at_q: AtQOptions,
        #[command(flatten)]
        rules: Rules,
        #[command(flatten)]
        long: LongRun,
        #[command(flatten)]
        memory: MemoryLimit,
    },
    /// Count the irreducible characters of U(q) by degree
    Characters {
        #[command(flatten)]
        group: GroupOptions,
        /// List the families, with their labels, conditions and sets A, L, I, J and K
        #[arg(long)]
        families: bool,
        /// Give the numbers of antichains and cores
        #[arg(long)]
        cores: bool,
        /// Evaluate the characters on the classes of U(Q), which may have 5000 of them
        #[arg(long)]
        table: bool,
        /// Give only the degrees up to q^D, and skip the search for the others
        #[arg(long, value_name = "D", conflicts_with = "table", allow_negative_numbers = true)]
        max_degree: Option<usize>,
        #[command(flatten)]
        antichain: Antichain,
        #[command(flatten)]
        field: Fields,
        #[command(flatten)]
        at_q: AtQOptions,
        #[command(flatten)]
        rules: Rules,
        #[command(flatten)]
        long: LongRun,
        #[command(flatten)]
        memory: MemoryLimit,
        /// Search only the open cores of an earlier pass, given by its checkpoint or by all its shards
        #[arg(long, value_name = "PATH", num_args = 1..)]
        retry: Vec<PathBuf>,
    },
    /// Join the shards of a run, and check the whole
    Merge {
        /// The JSON of each shard, or the folder of its finished checkpoint
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
    /// List the numbered positive roots, or write U(q) for GAP
    Roots {
        #[command(flatten)]
        group: GroupOptions,
        /// List the commutator relations, modulo any --p
        #[arg(long)]
        commutators: bool,
        #[command(flatten)]
        field: Fields,
    },
    /// Regenerate the tables of the five papers, as LaTeX and Markdown
    Tables {
        /// The folder to write to; it is made if it is missing [default with --only: the current one]
        #[arg(long, value_name = "DIR", required_unless_present = "only")]
        out: Option<PathBuf>,
        /// Regenerate only this table, named as its file without the ending, such as goodwin-le-magaard-paolini-table-7
        #[arg(long, value_name = "NAME", value_delimiter = ',')]
        only: Vec<String>,
        /// Also compute the rows that take minutes
        #[arg(long)]
        all: bool,
        /// Take the slow rows of H¹ from the runs of `lusztig --scratch DIR` that have finished
        #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
        scratch: Option<PathBuf>,
        #[command(flatten)]
        rules: Rules,
    },
    /// Count the solutions over F_q of conditions such as '(a+b)^2 + a = 0, a != 0'
    Count {
        #[command(flatten)]
        conditions: ConditionOptions,
        #[command(flatten)]
        at_q: AtQOptions,
    },
    /// Compute Kazhdan-Lusztig polynomials: one, those of one basis element, or all
    Kl(KlOptions),
    /// Find the left, right or two-sided cells of a finite Coxeter group, with their W-graphs
    Cells(CellsOptions),
    /// Evaluate Lusztig's character formula, and find the largest first cohomology
    Lusztig(LusztigOptions),
    /// Count the classes and characters of the one group U(Q), and compare the rules' answers with that
    #[command(mut_arg("q", |q| q.help("The order of the field, written as 25 or 5^2; it is required")))]
    #[command(mut_arg("p", |p| p.help("The characteristic, which follows from --q")))]
    Verify {
        #[command(flatten)]
        group: GroupOptions,
        #[command(flatten)]
        field: Fields,
        #[command(flatten)]
        job: Jobs,
        /// For a very large type: compare N random cores with their coadjoint orbits instead
        #[arg(long, value_name = "N", conflicts_with = "only")]
        sample: Option<NonZeroUsize>,
        /// Draw them from the open cores of an earlier pass, given by its checkpoint or by all its shards
        #[arg(long, value_name = "PATH", num_args = 1.., requires = "sample")]
        among: Vec<PathBuf>,
        #[command(flatten)]
        budget: Budget,
        #[command(flatten)]
        rules: Rules,
    },
    /// Read the rules, test them, or see what a change does
    #[command(subcommand)]
    Rules(RulesCommand),
    /// Pin results in a folder, and see what other rules do to them
    #[command(subcommand)]
    Snapshot(SnapshotCommand),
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
    /// Print standard rules or defs with their comments, as a file that loads
    Show {
        /// A name such as type_r, a place such as rules/quattern.rules:12, or the path of an embedded file
        #[arg(value_name = "NAME", required = true)]
        names: Vec<String>,
    },
    /// Write the standard rules, the examples and the root files into a folder
    Export {
        /// It gets the folders rules and roots; no file of yours is overwritten
        #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
        folder: PathBuf,
    },
    /// Test rules on real states over small fields, and give the smallest counterexample
    Check {
        /// The files whose rules are tested [default: the standard rules]
        #[arg(value_name = "FILE")]
        checked: Vec<PathBuf>,
        #[command(flatten)]
        targets: Targets,
        #[command(flatten)]
        job: Jobs,
        /// The characteristic of what --on names [default: the good primes, and each bad one that is quick]
        #[arg(long, value_name = "P", allow_negative_numbers = true)]
        p: Option<String>,
        #[command(flatten)]
        rules: Rules,
    },
    /// Compare the counts, families, firings and times of a run without a file and with it
    #[command(mut_arg("on", |on| on.required(true)))]
    Diff {
        /// The rules that are added
        file: PathBuf,
        #[command(flatten)]
        targets: Targets,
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
pub enum SnapshotCommand {
    /// Pin the classes and characters of some types, at the good primes and at each bad one
    Record {
        /// The folder to write to; it is made if it is missing
        #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
        folder: PathBuf,
        /// The types, such as B3,F4, or paths of .roots files (repeatable)
        #[arg(long, value_name = "TYPE,…", value_hint = ValueHint::FilePath, required = true)]
        on: Vec<String>,
        /// Pin no families
        #[arg(long)]
        counts_only: bool,
        #[command(flatten)]
        job: Jobs,
        #[command(flatten)]
        labelling: Labels,
        #[command(flatten)]
        rules: Rules,
    },
    /// Make the pinned runs again, and say whether counts differ or only families; the status is 1 if anything does
    Check(Pinned),
    /// Pin what the last check found; with --rules or --without, check first
    Accept(Pinned),
}

#[derive(Args)]
pub struct Pinned {
    /// A folder that `snapshot record` wrote
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub folder: PathBuf,
    #[command(flatten)]
    pub rules: Rules,
}

#[derive(Subcommand)]
pub enum ExplainCommand {
    /// Derive families of classes
    Classes {
        #[command(flatten)]
        group: GroupOptions,
        #[command(flatten)]
        choice: FamilyChoice,
        /// Take the unresolved families of a run with --families, which can be others
        #[arg(long)]
        families: bool,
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
        group: GroupOptions,
        #[command(flatten)]
        choice: FamilyChoice,
        /// Take the unresolved families of a run with --families, which can be others
        #[arg(long)]
        families: bool,
        #[command(flatten)]
        antichain: Antichain,
        #[command(flatten)]
        field: Fields,
        #[command(flatten)]
        rules: Rules,
    },
    /// Derive the number of solutions of some conditions
    Count(ConditionOptions),
    /// Rerun one unresolved family alone
    Saved {
        /// A file that --save wrote
        file: PathBuf,
        #[command(flatten)]
        choice: FamilyChoice,
        #[command(flatten)]
        rules: Rules,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum VariableName {
    V,
    Q,
}

impl Arguments {
    /// The command line as its help shows it.
    pub fn interface() -> clap::Command {
        with_own_formats(Arguments::command())
    }

    /// A request for the help or the version comes as an error, as a bad command line does.
    pub fn read(words: impl IntoIterator<Item = OsString>) -> Result<Arguments, clap::Error> {
        Arguments::from_arg_matches(&Arguments::interface().try_get_matches_from(words)?)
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
