//! The `quattern` command.

mod arguments;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use arguments::{Arguments, Command, RulesCommand};
use clap::Parser;
use quattern::{Characters, Classes, Error, PaperTables, Points, RootTable};

const CHECK_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
const UNRESOLVED: u8 = 3;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut out = BufWriter::new(io::stdout().lock());
    match run(&arguments, &mut out).and_then(|complete| Ok(out.flush().map(|()| complete)?)) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => UNRESOLVED.into(),
        // The reader has all that it wants, as with `| head`.
        Err(Error::Output(cause)) if cause.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            // If standard error is closed too, the exit status is all that is left to say it.
            let _ = writeln!(io::stderr(), "{error}");
            if let Error::Check(_) = error { CHECK_FAILED.into() } else { BAD_INPUT.into() }
        }
    }
}

/// Runs the command, and says whether its result is complete.
fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<bool, Error> {
    let (format, threads) = (arguments.format(), arguments.threads());
    let report = match &arguments.command {
        Command::Classes { group, families, total_only, term, within, modulo, acting, field, rules } => {
            let (system, field, rules) = (group.load()?, field.load()?, rules.load()?);
            let mut job = Classes::new(&system, &rules).field(field).families(*families).threads(threads);
            job = within.iter().fold(job, |job, roots| job.within(roots));
            job = acting.iter().fold(job, |job, roots| job.acting(roots));
            job.term(term.unwrap_or(0)).modulo(modulo).total_only(*total_only).write(format, out)?
        }
        Command::Characters { group, families, cores, table, antichain, field, rules } => {
            let (system, field, rules) = (group.load()?, field.load()?, rules.load()?);
            let job = Characters::new(&system, &rules).field(field).families(*families).threads(threads);
            antichain
                .iter()
                .fold(job, |job, roots| job.antichain(&roots.0))
                .cores(*cores)
                .table(*table)
                .write(format, out)?
        }
        Command::Count { conditions, field, rules } => {
            Points::new(conditions, &rules.load()?).field(field.load()?).write(format, out)?
        }
        Command::Tables { out: folder, all, rules } => {
            return PaperTables::new(folder, &rules.load()?).all(*all).threads(threads).write(format, out);
        }
        Command::Roots { group, commutators, field } => {
            let system = group.load()?;
            RootTable::new(&system).commutators(*commutators).field(field.load()?).write(format, out)?;
            return Ok(true);
        }
        Command::Rules(RulesCommand::List(rules)) => return rules.load()?.write(format, out).map(|()| true),
    };
    Ok(report.is_complete())
}
