//! From a request to the library's job.

use std::io;
use std::path::Path;

use quattern::{
    CellSide, Cells, Characters, Classes, Cosets, Error, Explain, Format, KazhdanLusztig, Lusztig, Merge,
    PaperTables, ParabolicModule, Points, RootTable, RuleCheck, RuleDiff, RuleFiles, Snapshots, Target,
    Verify,
};

use crate::call::Worker;
use crate::outcome::Found;
use crate::request::{List, Request, refusal};

pub fn run(request: &Request, worker: &Worker) -> Result<Found, Error> {
    Ok(match request.job.as_str() {
        "classes" => Found::of_classes(classes(request, worker)?)?,
        "characters" => Found::of_characters(characters(request, worker)?)?,
        "count" => Found::Count(count(request, worker)?.run()?),
        "merge" => Found::Count(Merge::new(&request.files).progress(&worker.progress).run()?),
        "roots" => {
            let table = RootTable::new(&request.system(worker)?).field(request.field()?);
            // This refuses a field over which there is no group.
            table.write(Format::Json, &mut io::sink())?;
            Found::Roots(table.commutators(request.commutators))
        }
        "kl" => {
            let job = kl(request, worker)?;
            Found::Kl(job.run()?, job)
        }
        "cells" => Found::Cells(cells(request, worker)?.run()?),
        "lusztig" => Found::Lusztig(lusztig(request, worker)?.run()?),
        "verify" => Found::Verify(verify(request, worker)?.run()?),
        "explain" => Found::Explanation(explain(request, worker)?.run()?),
        "tables" => {
            let job = tables(request, worker)?;
            Found::Tables(if request.folder.is_some() { job.save()? } else { job.run()? })
        }
        "rules_list" => Found::Rules(request.rule_set(&[], worker)?),
        "rules_show" => {
            let mut text = Vec::new();
            RuleFiles::show(&request.names, Format::Text, &mut text)?;
            Found::Text(text)
        }
        "rules_export" => {
            let mut text = Vec::new();
            RuleFiles::export(request.folder()?, Format::Text, &mut text)?;
            Found::Text(text)
        }
        "rules_check" => Found::Check(rule_check(request, worker)?.run()?),
        "rules_diff" => Found::Diff(rule_diff(request, worker)?.run()?),
        "snapshot_record" => {
            let whole = |target: &Target| {
                let refused =
                    || refusal(&format!("only types can be pinned, and `{}` is none", target.name()));
                target.system().cloned().ok_or_else(refused)
            };
            let systems = request.targets(worker)?.iter().map(whole).collect::<Result<Vec<_>, _>>()?;
            Found::Snapshots(snapshots(request, worker)?.record(&systems)?)
        }
        "snapshot_check" => Found::Snapshots(snapshots(request, worker)?.check()?),
        "snapshot_accept" => Found::Snapshots(snapshots(request, worker)?.accept()?),
        other => return Err(refusal(&format!("there is no job `{other}`"))),
    })
}

fn classes(request: &Request, worker: &Worker) -> Result<Classes<'static>, Error> {
    let system = request.system(worker)?;
    let roots = |list: &Option<List>| list.as_ref().map(|list| list.roots(&system, worker)).transpose();
    let mut job = Classes::new(&system, &request.rule_set(&[], worker)?).field(request.field()?);
    job = job.families(request.families).total_only(request.total_only).term(request.term);
    job = roots(&request.within)?.iter().fold(job, |job, roots| job.within(roots));
    job = roots(&request.modulo)?.iter().fold(job, |job, roots| job.modulo(roots));
    job = roots(&request.acting)?.iter().fold(job, |job, roots| job.acting(roots));
    job = request.budget.into_iter().fold(job, Classes::budget);
    job = request.shard.into_iter().fold(job, |job, (index, of)| job.shard(index, of));
    job = request.checkpoint.iter().fold(job, Classes::checkpoint);
    job = request.memory()?.into_iter().fold(job, Classes::memory);
    Ok(job.symbolic(request.symbolic).direct(request.direct).threads(request.jobs))
}

fn characters(request: &Request, worker: &Worker) -> Result<Characters<'static>, Error> {
    let system = request.system(worker)?;
    let mut job = Characters::new(&system, &request.rule_set(&[], worker)?).field(request.field()?);
    job = job.families(request.families).cores(request.cores).table(request.table);
    if let Some(antichain) = &request.antichain {
        job = job.antichain(&antichain.roots(&system, worker)?);
    }
    job = request.max_degree.into_iter().fold(job, Characters::max_degree);
    job = request.budget.into_iter().fold(job, Characters::budget);
    job = request.shard.into_iter().fold(job, |job, (index, of)| job.shard(index, of));
    job = request.checkpoint.iter().fold(job, Characters::checkpoint);
    job = request.retry.iter().fold(job, Characters::retry);
    job = request.memory()?.into_iter().fold(job, Characters::memory);
    Ok(job.symbolic(request.symbolic).direct(request.direct).threads(request.jobs))
}

fn count(request: &Request, worker: &Worker) -> Result<Points<'static>, Error> {
    let mut job = Points::new(&request.conditions, &request.rule_set(&[], worker)?).field(request.field()?);
    job = request.variables.iter().fold(job, |job, list| job.variables(list));
    job = request.budget.into_iter().fold(job, Points::budget);
    Ok(job.symbolic(request.symbolic).threads(request.jobs))
}

fn kl(request: &Request, worker: &Worker) -> Result<KazhdanLusztig<'static>, Error> {
    let group = request.coxeter_group(worker)?;
    let element = |list: &Option<List>| {
        list.as_ref().map(|list| list.numbers(worker, |text| group.read_element(text))).transpose()
    };
    let mut job = KazhdanLusztig::new(&group);
    job = match (element(&request.y)?, element(&request.x)?) {
        (Some(y), Some(x)) => job.pair(&y, &x),
        (None, Some(x)) => job.element(&x),
        (_, None) if request.all => job,
        (_, None) => return Err(refusal("give an element `x`, or `all=True`")),
    };
    if let Some(nodes) = &request.parabolic {
        job = job.parabolic(&nodes.numbers(worker, |text| group.read_word(text))?);
    }
    if request.module == "antispherical" {
        job = job.module(ParabolicModule::Antispherical);
    }
    if request.cosets == "left" {
        job = job.cosets(Cosets::Left);
    }
    job = job.r_polynomial(request.r).inverse(request.inverse).one_line(request.one_line);
    job = request.memory()?.into_iter().fold(job, KazhdanLusztig::memory);
    Ok(job.threads(request.jobs).progress(&worker.progress))
}

fn cells(request: &Request, worker: &Worker) -> Result<Cells, Error> {
    let side = match request.side.as_str() {
        "right" => CellSide::Right,
        "two-sided" => CellSide::TwoSided,
        _ => CellSide::Left,
    };
    let job = Cells::new(&request.coxeter_group(worker)?).side(side).one_line(request.one_line);
    let job = request.memory()?.into_iter().fold(job, Cells::memory);
    Ok(job.threads(request.jobs).progress(&worker.progress))
}

fn lusztig(request: &Request, worker: &Worker) -> Result<Lusztig<'static>, Error> {
    let mut job = Lusztig::new(&request.system(worker)?).field(request.field()?);
    job = request.weight.iter().fold(job, |job, weight| job.weight(weight));
    job = request.scratch.iter().fold(job, Lusztig::scratch);
    job = request.memory()?.into_iter().fold(job, Lusztig::memory);
    Ok(job.sizes(request.sizes).list(request.list).threads(request.jobs).progress(&worker.progress))
}

fn verify(request: &Request, worker: &Worker) -> Result<Verify<'static>, Error> {
    let mut job = Verify::new(&request.system(worker)?, &request.rule_set(&[], worker)?, request.field()?);
    job = request.only().into_iter().fold(job, Verify::only);
    job = request.sample.into_iter().fold(job, Verify::sample);
    job = request.among.iter().fold(job, Verify::among);
    job = request.budget.into_iter().fold(job, Verify::budget);
    Ok(job.threads(request.jobs))
}

fn explain(request: &Request, worker: &Worker) -> Result<Explain<'static>, Error> {
    let mut job = match request.of.as_str() {
        "classes" => Explain::classes(classes(request, worker)?),
        "characters" => Explain::characters(characters(request, worker)?),
        "count" => Explain::count(count(request, worker)?),
        _ => Explain::saved(&request.file, &request.rule_set(&[], worker)?),
    };
    job = request.family.into_iter().fold(job, Explain::family);
    job = request.unresolved.into_iter().fold(job, Explain::unresolved);
    job = match &request.support {
        Some(List::Numbers(roots)) => job.support(roots),
        Some(List::Written(roots)) => job.written_support(roots),
        None => job,
    };
    Ok(request.save.iter().fold(job, Explain::save).in_q(request.in_q))
}

fn tables(request: &Request, worker: &Worker) -> Result<PaperTables<'static>, Error> {
    let folder = request.folder.as_deref().unwrap_or(Path::new("."));
    let mut job = PaperTables::new(folder, &request.rule_set(&[], worker)?);
    job = request.names.iter().fold(job, |job, name| job.only(name));
    job = request.scratch.iter().fold(job, PaperTables::scratch);
    Ok(job.all(request.all).threads(request.jobs))
}

fn rule_check(request: &Request, worker: &Worker) -> Result<RuleCheck<'static>, Error> {
    let mut job = RuleCheck::new(&request.rule_set(&[], worker)?).field(request.field()?);
    job = request.targets(worker)?.into_iter().fold(job, RuleCheck::target);
    Ok(request.only().into_iter().fold(job, RuleCheck::only).threads(request.jobs))
}

fn rule_diff(request: &Request, worker: &Worker) -> Result<RuleDiff<'static>, Error> {
    let before = request.rule_set(&[], worker)?;
    let after = request.rule_set(&request.added, worker)?;
    let job = RuleDiff::on(request.targets(worker)?, &before, &after).field(request.field()?);
    Ok(request.only().into_iter().fold(job, RuleDiff::only).term(request.term))
}

fn snapshots(request: &Request, worker: &Worker) -> Result<Snapshots, Error> {
    let job = Snapshots::new(request.folder()?, &request.rule_set(&[], worker)?);
    Ok(request
        .only()
        .into_iter()
        .fold(job, Snapshots::only)
        .counts_only(request.counts_only)
        .threads(request.jobs))
}
