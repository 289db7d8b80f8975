//! The options that a command takes but has no use for. None is refused, and none passes in silence.

use crate::Labelling;

use super::arguments::{Arguments, Command, ExplainCommand, RulesCommand, VariableName};
use super::coxeter::{KlOptions, LusztigOptions};
use super::formats::FormatName;
use super::options::{AtQOptions, ConditionOptions, Fields, Rules};

const FOR_TARGETS: &str = "it is for the types of --on";

/// A warning for each.
pub fn warnings(arguments: &Arguments) -> Vec<String> {
    let reasons = [
        ("--format", format(arguments)),
        ("--in", variable(arguments)),
        ("--jobs", jobs(arguments)),
        ("--labelling", labelling(&arguments.command)),
        ("--only", only(&arguments.command)),
        ("--effort", runs_no_rule(&arguments.command, |rules| rules.effort > 1)),
        ("--greedy", runs_no_rule(&arguments.command, |rules| rules.greedy)),
        ("--budget", budget(&arguments.command)),
        ("--symbolic", symbolic(&arguments.command)),
        ("--module", without_parabolic(&arguments.command, |kl| kl.module.is_some())),
        ("--cosets", without_parabolic(&arguments.command, |kl| kl.cosets.is_some())),
        ("--one-line", one_line(&arguments.command)),
        ("--scratch", scratch(&arguments.command)),
        ("--p", field(arguments, |field| field.p.is_some())),
        ("--q", field(arguments, |field| field.q.is_some())),
    ];
    let unused =
        reasons.into_iter().filter_map(|(option, reason)| Some(format!("{option} is ignored: {}", reason?)));
    let partly = evaluates_nothing(&arguments.command).then(|| {
        "--q only chooses the characteristic and the case here, and nothing is evaluated at it".to_owned()
    });
    unused.chain(partly).map(|warning| format!("warning: {warning}")).collect()
}

fn is_shard(command: &Command) -> bool {
    matches!(command, Command::Classes { long, .. } | Command::Characters { long, .. } if long.shard.is_some())
}

fn format(Arguments { command, format, .. }: &Arguments) -> Option<&'static str> {
    match (command, (*format)?) {
        (Command::Completions { .. } | Command::Man, _) => Some("this command has only one format"),
        (_, FormatName::Text) if is_shard(command) => Some("a shard is written as JSON"),
        _ => None,
    }
}

fn variable(Arguments { command, format, variable, .. }: &Arguments) -> Option<&'static str> {
    let is_data = is_shard(command) || matches!(format, Some(FormatName::Json | FormatName::Ron));
    let in_q = (*variable)? == VariableName::Q;
    match command {
        Command::Classes { .. }
        | Command::Characters { .. }
        | Command::Merge { .. }
        | Command::Count { .. }
        | Command::Explain(_) => {
            (in_q && is_data).then_some("JSON and RON always have polynomials in v = q - 1")
        }
        Command::Tables { .. } => in_q.then_some("each table has the variable that its paper has"),
        Command::Rules(RulesCommand::Diff { .. }) | Command::Snapshot(_) => {
            in_q.then_some("a comparison is in v = q - 1")
        }
        _ => Some("this command writes no counts in v"),
    }
}

fn jobs(Arguments { command, jobs, .. }: &Arguments) -> Option<&'static str> {
    let has_one_thread = matches!(
        command,
        Command::Merge { .. }
            | Command::Roots { .. }
            | Command::Count { conditions: ConditionOptions { field: Fields { q: None, .. }, .. }, .. }
            | Command::Count { at_q: AtQOptions { symbolic: true, .. }, .. }
            | Command::Rules(
                RulesCommand::List(_)
                    | RulesCommand::Show { .. }
                    | RulesCommand::Export { .. }
                    | RulesCommand::Diff { .. }
            )
            | Command::Explain(ExplainCommand::Count(_))
            | Command::Completions { .. }
            | Command::Man
    );
    (has_one_thread && (*jobs)?.get() > 1).then_some("this command runs on one thread")
}

fn labelling(command: &Command) -> Option<&'static str> {
    let Command::Rules(RulesCommand::Check { targets, .. }) = command else { return None };
    (targets.on.is_empty() && targets.labelling.get() != Labelling::default()).then_some(FOR_TARGETS)
}

fn only(command: &Command) -> Option<&'static str> {
    let Command::Rules(RulesCommand::Check { targets, job, .. }) = command else { return None };
    (targets.on.is_empty() && job.get().is_some()).then_some(FOR_TARGETS)
}

fn runs_no_rule(command: &Command, is_given: fn(&Rules) -> bool) -> Option<&'static str> {
    matches!(command, Command::Rules(RulesCommand::List(rules)) if is_given(rules))
        .then_some("no rule is run")
}

fn without_parabolic(command: &Command, is_given: fn(&KlOptions) -> bool) -> Option<&'static str> {
    matches!(command, Command::Kl(kl) if is_given(kl) && kl.parabolic.is_none())
        .then_some("it is for --parabolic")
}

fn one_line(command: &Command) -> Option<&'static str> {
    matches!(command, Command::Kl(KlOptions { one_line: true, all: true, list: false, .. }))
        .then_some("without --list, no element is written")
}

fn scratch(command: &Command) -> Option<&'static str> {
    let Command::Lusztig(LusztigOptions { scratch: Some(_), weight, sizes, .. }) = command else {
        return None;
    };
    (weight.is_some() || *sizes).then_some("it is for H¹ of all of B")
}

/// The options of a count at q, with the reason why nothing is counted there whatever they are.
fn at_q(command: &Command) -> Option<(&AtQOptions, Option<&'static str>)> {
    let (at_q, field, is_listing) = match command {
        Command::Classes { at_q, field, families, .. } => (at_q, field, *families),
        Command::Characters { at_q, field, families, table, .. } => (at_q, field, *families || *table),
        Command::Count { at_q, conditions } => (at_q, &conditions.field, false),
        _ => return None,
    };
    let listing = is_listing.then_some("families and tables come from the rules alone");
    Some((at_q, field.q.is_none().then_some("without --q nothing is counted directly").or(listing)))
}

fn budget(command: &Command) -> Option<&'static str> {
    if let Command::Verify { budget, sample, .. } = command {
        return budget.steps.and(*sample).map(|_| "a sample has its own limit for each core");
    }
    let (at_q, reason) = at_q(command).filter(|(at_q, _)| at_q.budget.steps.is_some())?;
    reason.or(at_q.symbolic.then_some("with --symbolic nothing is counted directly"))
}

fn symbolic(command: &Command) -> Option<&'static str> {
    at_q(command).filter(|(at_q, _)| at_q.symbolic)?.1
}

fn field(
    Arguments { command, format, .. }: &Arguments,
    is_given: fn(&Fields) -> bool,
) -> Option<&'static str> {
    if let Command::Rules(RulesCommand::Check { targets, p, .. }) = command {
        return (targets.on.is_empty() && is_given(&Fields { p: p.clone(), q: None })).then_some(FOR_TARGETS);
    }
    let Command::Roots { commutators: false, field, .. } = command else { return None };
    (is_given(field) && *format != Some(FormatName::Gap))
        .then_some("the roots are the same in every field; it is for --commutators and --format gap")
}

fn evaluates_nothing(command: &Command) -> bool {
    match command {
        Command::Rules(RulesCommand::Diff { field, .. })
        | Command::Explain(
            ExplainCommand::Classes { field, .. }
            | ExplainCommand::Characters { field, .. }
            | ExplainCommand::Count(ConditionOptions { field, .. }),
        ) => field.q.is_some(),
        _ => false,
    }
}
