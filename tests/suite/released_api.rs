//! Every item of the library of version 0.1.0, as a program that was written for it uses it.

use std::fmt::{Debug, Display};
use std::io::{self, Write};
use std::path::Path;

use quattern::{
    CharacterFamily, Characters, ClassFamily, Classes, Count, CoxeterGroup, Error, Explain, Field, Format,
    Job, KazhdanLusztig, Labelling, Lusztig, Merge, PaperTables, Part, Points, Progress, Report, RootSystem,
    RootTable, RuleCheck, RuleDiff, RuleSet, RuleSetBuilder, Unresolved, Verify,
};
use serde::Serialize;

fn is_plain<T: Clone + Debug + Send + Sync + Unpin>() {}
fn is_comparable<T: Eq>() {}
fn is_serialised<T: Serialize>() {}
fn is_displayed<T: Display>() {}
fn is_choice<T: Copy + Debug + Eq + Send + Sync>() {}

#[test]
fn the_types_keep_their_traits() {
    fn is_error<E: std::error::Error + From<io::Error> + Send + Sync + 'static>() {}
    fn jobs<'a>(_: &'a ()) {
        is_plain::<(Classes<'a>, Characters<'a>, Points<'a>, KazhdanLusztig<'a>, Lusztig<'a>, RootTable<'a>)>(
        );
        is_plain::<(Explain<'a>, RuleCheck<'a>, RuleDiff<'a>, Verify<'a>, PaperTables<'a>, Merge)>();
    }
    jobs(&());
    is_plain::<(RootSystem, CoxeterGroup, RuleSet, RuleSetBuilder, Field, Progress)>();
    is_plain::<(Report, Part, Count, Unresolved, ClassFamily, CharacterFamily)>();
    is_comparable::<(Count, Field, Part)>();
    is_serialised::<(Count, Part, Unresolved, ClassFamily, CharacterFamily, Job)>();
    is_displayed::<Count>();
    is_displayed::<Unresolved>();
    is_choice::<(Format, Job, Labelling)>();
    is_error::<Error>();
    assert_eq!((Format::default(), Labelling::default()), (Format::Text, Labelling::Bourbaki));
}

/// A job that borrows for long can stand where one that borrows for less is expected.
#[test]
fn the_jobs_are_covariant() {
    type Counting<'a> = (Classes<'a>, Characters<'a>, Points<'a>, KazhdanLusztig<'a>, Lusztig<'a>);
    type Others<'a> = (RootTable<'a>, Explain<'a>, RuleCheck<'a>, RuleDiff<'a>, Verify<'a>, PaperTables<'a>);
    fn shorten<'a>(jobs: Option<(Counting<'static>, Others<'static>)>) -> Option<(Counting<'a>, Others<'a>)> {
        jobs
    }
    assert!(shorten(None).is_none());
}

fn inputs() -> (RootSystem, RuleSet) {
    (RootSystem::new("B2").unwrap(), RuleSet::standard())
}

/// What a job writes, and what it returns.
fn written<T>(write: impl FnOnce(&mut dyn Write) -> Result<T, Error>) -> (String, T) {
    let mut bytes = Vec::new();
    let returned = write(&mut bytes).unwrap();
    assert!(!bytes.is_empty());
    (String::from_utf8(bytes).unwrap(), returned)
}

#[test]
fn groups_fields_and_rules() -> Result<(), Error> {
    let system = RootSystem::labelled("b3", Labelling::Chevie)?;
    let (name, roots, bad): (&str, usize, Vec<u64>) =
        (system.name(), system.root_count(), system.bad_primes());
    assert_eq!((name, roots, bad), ("B3", 9, vec![2]));
    assert_eq!(RootSystem::from_text("mine", "poset a < b < c")?.root_count(), 3);
    let group = CoxeterGroup::labelled("B3", Labelling::Chevie)?;
    assert_eq!((group.name(), group.rank()), ("B3", 3));
    assert_eq!(Field::of_characteristic("3")?.with_order("9")?, Field::of_order("9")?);
    assert_eq!(Field::default().with_order("9")?, Field::of_order("3^2")?);

    let table: RootTable<'_> = RootTable::new(&system).commutators(true).field(Field::of_order("3")?);
    written::<()>(|out| table.write(Format::Gap, out));

    let (progress, file) = (Progress::default(), tempfile::NamedTempFile::new()?);
    let builder: RuleSetBuilder = RuleSet::builder().file(file.path()).text("mine", "theory core");
    let rules = builder.without("postpone").effort(2).progress(&progress).build()?;
    written::<()>(|out| rules.write(Format::Text, out));
    Classes::new(&system, &rules).run()?;
    let (stage, fraction): (String, f64) = (progress.stage(), progress.fraction());
    assert!(stage == "classes B3" && fraction > 0.999);
    Ok(())
}

#[test]
fn errors_keep_their_variants() {
    let (system, rules) = inputs();
    let with = |text| RuleSet::builder().text("mine", text).build();
    assert!(matches!(with("theory cores"), Err(Error::Input(text)) if text.contains("--> mine:1:8")));
    assert!(
        matches!(with("rewrite wrong ?a + ?b => ?a"), Err(Error::Check(text)) if text.contains("mine:1:"))
    );
    assert!(matches!(RuleSet::builder().file("absent.rules").build(), Err(Error::Input(_))));
    assert!(matches!(RuleSet::builder().without("absent").build(), Err(Error::Input(_))));
    assert!(matches!(RootSystem::from_text("mine", "system G3"), Err(Error::Input(_))));
    assert!(matches!(Points::new("a +", &rules).run(), Err(Error::Input(_))));
    let full: &mut [u8] = &mut [];
    assert!(matches!(
        Classes::new(&system, &rules).write(Format::Text, &mut { full }),
        Err(Error::Output(_))
    ));
}

fn classes<'a>(system: &'a RootSystem, rules: &'a RuleSet) -> Classes<'a> {
    Classes::<'a>::new(system, rules).field(Field::default()).threads(1)
}

fn characters<'a>(system: &'a RootSystem, rules: &'a RuleSet) -> Characters<'a> {
    Characters::<'a>::new(system, rules).field(Field::default()).threads(1)
}

#[test]
fn reports() -> Result<(), Error> {
    let (system, rules) = inputs();
    let report: Report = classes(&system, &rules).field(Field::of_order("3")?).run()?;
    let (total, at_q): (Option<&Count>, Option<&str>) = (report.total(), report.total_at_q());
    assert_eq!(
        (total.unwrap().coefficients(), at_q),
        (["1", "4", "2"].map(String::from).to_vec(), Some("17"))
    );
    let (excluded, assumed): (&[u64], &[String]) = (report.excluded_primes(), report.assumes());
    assert!(report.is_complete() && excluded.is_empty() && assumed.is_empty());
    let parts: &[Part] = report.parts();
    let exponents: Vec<(usize, i32)> =
        parts.iter().map(|part| (part.q_exponent(), part.p_exponent())).collect();
    assert_eq!(exponents, [(2, 0), (3, 0), (4, 0)]);
    assert_eq!(Some(&parts.iter().map(|part| part.count().clone()).sum::<Count>()), total);
    assert_eq!(Count::default().to_string(), "0");

    let points: Points<'_> = Points::new("a^2 + 1 = 0", &rules).field(Field::default());
    let (_, report): (_, Report) = written(|out| points.write(Format::Latex, out));
    let moduli = report.cases().map(|(modulus, _, _, _): (u64, &[u64], &Count, &[Part])| modulus);
    assert_eq!(moduli.max(), Some(4));
    let open = Points::new("a^3 = 2", &rules).run()?;
    let unresolved: &[Unresolved] = open.unresolved();
    assert!(unresolved[0].reason().contains("not known") && unresolved[0].to_string().contains("a^3 = 2"));
    Ok(())
}

#[test]
fn families() -> Result<(), Error> {
    let (system, rules) = inputs();
    let job = classes(&system, &rules).families(true).total_only(false);
    let mut counts = Vec::<Count>::new();
    job.for_each_family(|family: ClassFamily| {
        let _: (&str, &[String], Option<usize>) =
            (family.representative(), family.conditions(), family.average());
        let residues: Option<(u64, &[u64])> = family.residues();
        assert!(family.holds_for(3) && residues.is_none());
        counts.push(family.count().clone());
        Ok(())
    })?;
    let (_, report): (_, Report) = written(|out| job.write(Format::Sage, out));
    assert_eq!(Some(&counts.drain(..).sum()), report.total());

    let job = characters(&system, &rules).families(true).cores(true).table(false);
    job.for_each_family(|family: CharacterFamily| {
        let _: (Vec<usize>, usize, i32) = (family.antichain(), family.q_exponent(), family.p_exponent());
        let residues: Option<(u64, &[u64])> = family.residues();
        assert!(family.holds_for(3) && residues.is_none());
        counts.push(family.count().clone());
        Ok(())
    })?;
    let (_, report): (_, Report) = written(|out| job.write(Format::Ron, out));
    assert_eq!(Some(&counts.drain(..).sum()), report.total());

    assert!(characters(&system, &rules).antichain(&[4]).run()?.is_complete());
    assert!(classes(&system, &rules).term(1).run()?.is_complete());
    assert!(classes(&system, &rules).within(&[2]).modulo(&[4]).acting(&[1]).run()?.is_complete());
    Ok(())
}

#[test]
fn long_runs() -> Result<(), Error> {
    let ((system, rules), folder) = (inputs(), tempfile::tempdir()?);
    let [first, second, whole] = ["1", "2", "whole"].map(|name| folder.path().join(name));
    classes(&system, &rules).shard(1, 2).checkpoint(&first).run()?;
    classes(&system, &rules).shard(2, 2).checkpoint(&second).run()?;
    let merge = Merge::new([&first, &second]);
    let (_, report): (_, Report) = written(|out| merge.write(Format::Json, out));
    assert_eq!(report.total(), merge.run()?.total());
    characters(&system, &rules).shard(1, 1).checkpoint(&whole).run()?;
    assert_eq!(characters(&system, &rules).retry(&whole).run()?.total(), report.total());
    Ok(())
}

#[test]
fn kazhdan_lusztig_polynomials() -> Result<(), Error> {
    fn kl<'a>(group: &'a CoxeterGroup, progress: &Progress) -> KazhdanLusztig<'a> {
        KazhdanLusztig::<'a>::new(group).parabolic(&[]).memory(1 << 30).threads(1).progress(progress)
    }
    fn lusztig<'a>(system: &'a RootSystem, progress: &Progress) -> Lusztig<'a> {
        Lusztig::<'a>::new(system).field(Field::default()).memory(1 << 30).threads(1).progress(progress)
    }
    let (group, system, progress) = (CoxeterGroup::new("A3")?, RootSystem::new("A2")?, Progress::default());
    let coefficients: Vec<String> = kl(&group, &progress).polynomial(&[2], &[2, 1, 3, 2])?;
    assert_eq!(coefficients, ["1", "1"]);
    written::<()>(|out| kl(&group, &progress).element(&[2, 1]).write(Format::Text, out));
    written::<()>(|out| kl(&group, &progress).pair(&[2], &[2, 1]).write(Format::Json, out));
    written::<()>(|out| lusztig(&system, &progress).sizes(true).list(true).write(Format::Text, out));
    written::<()>(|out| lusztig(&system, &progress).weight("p-2, p-2").write(Format::Json, out));
    assert_eq!(progress.stage(), "lusztig A2");
    Ok(())
}

#[test]
fn the_workbench() -> Result<(), Error> {
    fn check<'a>(rules: &'a RuleSet, system: &'a RootSystem) -> RuleCheck<'a> {
        RuleCheck::<'a>::new(rules).on(system).threads(1)
    }
    fn tables<'a>(folder: &Path, rules: &'a RuleSet) -> PaperTables<'a> {
        PaperTables::<'a>::new(folder, rules).all(false).threads(1)
    }
    let ((system, rules), folder) = (inputs(), tempfile::tempdir()?);
    let verify: Verify<'_> = Verify::new(&system, &rules, Field::of_order("3")?).threads(1);
    assert!(written(|out| verify.clone().only(Job::Characters).write(Format::Text, out)).1);
    assert!(written(|out| verify.clone().sample(1).write(Format::Text, out)).1);
    assert!(
        verify.sample(1).among(folder.path().join("absent")).write(Format::Text, &mut io::sink()).is_err()
    );
    let diff: RuleDiff<'_> = RuleDiff::new(&system, &rules, &rules).field(Field::default()).term(1);
    assert!(written(|out| diff.only(Job::Classes).write(Format::Text, out)).1);

    assert!(written(|out| Explain::classes(classes(&system, &rules)).family(2).write(Format::Text, out)).1);
    assert!(
        written(|out| Explain::characters(characters(&system, &rules)).support(&[4]).write(Format::Svg, out))
            .1
    );
    assert!(written(|out| Explain::count(Points::new("a*b = 1", &rules)).write(Format::Text, out)).1);
    let weak = RuleSet::builder().without("nonabelian_core").without("orbit_method").build()?;
    let (d4, saved) = (RootSystem::new("D4")?, folder.path().join("family.json"));
    let explain: Explain<'_> = Explain::characters(characters(&d4, &weak)).unresolved(1).save(&saved);
    assert!(!written(|out| explain.write(Format::Text, out)).1);
    assert!(written(|out| Explain::saved(&saved, &rules).write(Format::Text, out)).1);

    // These two take seconds, and refuse this format before they start.
    let checked: Result<(), Error> = check(&rules, &system).write(Format::Svg, &mut io::sink());
    let tabulated: Result<bool, Error> = tables(folder.path(), &rules).write(Format::Svg, &mut io::sink());
    assert!(matches!((checked, tabulated), (Err(Error::Input(_)), Err(Error::Input(_)))));
    Ok(())
}
