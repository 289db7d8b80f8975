//! A result that is kept as a value, and written afterwards, is what its job would have written.

use quattern::{
    Characters, Classes, CoxeterGroup, Error, Field, Format, KazhdanLusztig, PaperTables, Points, Progress,
    RootSystem, RootTable, RuleSet,
};
use serde_json::{json, to_value};

use crate::common::{json, run_line};
use crate::values::system;

fn text(write: impl FnOnce(&mut Vec<u8>) -> Result<(), Error>) -> String {
    let mut out = Vec::new();
    write(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn a_report_has_the_forms_of_the_command() {
    let rules = RuleSet::standard();
    let classes = Classes::new(&system("B2"), &rules).families(true);
    let characters = Characters::new(&system("D4"), &rules).families(true);
    let (of_classes, of_characters) = (classes.run().unwrap().in_q(true), characters.run().unwrap());
    for (name, format) in [("text", Format::Text), ("latex", Format::Latex), ("gap", Format::Gap)] {
        let command = |line: &str| run_line(&format!("{line} --format {name}")).stdout;
        assert_eq!(text(|out| of_classes.write(format, out)), command("classes B2 --in q"));
        assert_eq!(
            text(|out| classes.write_report(&of_classes, format, out)),
            command("classes B2 --in q --families")
        );
        assert_eq!(
            text(|out| characters.write_report(&of_characters, format, out)),
            command("characters D4 --families")
        );
    }
    assert_eq!((to_value(&of_classes).unwrap(), of_classes.bad_primes()), (json("classes B2"), &[2][..]));
    assert!(matches!(of_classes.write(Format::Svg, &mut Vec::new()), Err(Error::Input(_))));

    let shard = Classes::new(&system("B3"), &rules).shard(1, 2).run().unwrap();
    assert_eq!(to_value(shard).unwrap(), json("classes B3 --shard 1/2"));
    assert_eq!(to_value(&rules).unwrap(), json("rules list"));
    assert_eq!(
        to_value(RootTable::new(&system("G2")).commutators(true)).unwrap(),
        json("roots G2 --commutators")
    );
}

#[test]
fn a_job_stops_with_the_progress_that_it_was_given_last() {
    let (rules, cancelled) = (RuleSet::standard(), Progress::default());
    cancelled.cancel();
    let job = Classes::new(&system("B3"), &rules).progress(&cancelled);
    assert!(matches!(job.run(), Err(Error::Cancelled)));
    assert!(job.progress(&Progress::default()).run().unwrap().is_complete());
    assert!(matches!(
        Characters::new(&system("B3"), &rules).progress(&cancelled).run(),
        Err(Error::Cancelled)
    ));
}

#[test]
fn html_is_typeset_and_reads_no_text_as_markup() {
    let rules = RuleSet::standard();
    let page = text(|out| Classes::new(&system("B2"), &rules).write(Format::Html, out).map(drop));
    assert!(page.contains("2<i>v</i><sup>2</sup> + 4<i>v</i> + 1"), "{page}");
    assert_eq!(page.matches("<tr>").count(), 4);

    let named = RootSystem::from_text("<b>&", "system A2").unwrap();
    let page = text(|out| Classes::new(&named, &rules).write(Format::Html, out).map(drop));
    assert!(page.contains("&#60;b&#62;&#38;") && !page.contains("<b>"), "{page}");
    let page = text(|out| Points::new("y^2 <> x^3 - x", &rules).write(Format::Html, out).map(drop));
    assert!(
        page.contains("Incomplete") && page.contains("Unresolved, because") && !page.contains("<>"),
        "{page}"
    );
}

#[test]
fn a_long_table_in_html_is_cut_off_and_says_so() {
    let rules = RuleSet::standard();
    let page =
        text(|out| Classes::new(&system("F4"), &rules).families(true).write(Format::Html, out).map(drop));
    let (families, rest) = page.rsplit_once("<tbody>").unwrap().1.split_once("</tbody>").unwrap();
    assert_eq!(families.matches("<tr>").count(), 250);
    assert!(
        rest.contains("Only the first 250 rows") && rest.contains("Checked") && rest.ends_with("</div>\n")
    );

    let job = Characters::new(&system("G2"), &rules).field(Field::of_order("3").unwrap()).table(true);
    let page = text(|out| job.write(Format::Html, out).map(drop));
    assert!(page.contains("Only the first 60 columns") && !page.contains("250 rows"));
}

#[test]
fn the_pairs_are_those_of_the_list() {
    let mut pairs = Vec::new();
    let job = KazhdanLusztig::new(&CoxeterGroup::new("B3").unwrap()).parabolic(&[1]);
    job.for_each_pair(|y, x, coefficients| {
        pairs.push(json!({"y": y, "x": x, "P": Vec::from_iter(coefficients.iter().map(i128::to_string))}));
        Ok(())
    })
    .unwrap();
    let list = run_line("kl B3 --parabolic 1 --all --list --format jsonl").stdout;
    let lines: Vec<serde_json::Value> =
        list.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(pairs.len() > 24);
    assert_eq!(pairs, lines);
}

#[test]
fn a_coxeter_group_may_be_a_text() {
    let distinct = |group: CoxeterGroup| KazhdanLusztig::new(&group).run().unwrap().distinct();
    for (text, name) in [("coxeter 1 3 2  3 1 5  2 5 1", "H3"), ("system B3", "B3")] {
        assert_eq!(
            distinct(CoxeterGroup::from_text("mine", text).unwrap()),
            distinct(CoxeterGroup::new(name).unwrap())
        );
    }
    assert!(CoxeterGroup::from_text("mine", "coxeter 1 3 3").unwrap_err().to_string().contains("square"));
}

#[test]
fn saved_tables_are_those_that_are_returned() {
    let (folder, name) = (tempfile::tempdir().unwrap(), "bradley-goodwin-table-3");
    let tables = PaperTables::new(folder.path(), &RuleSet::standard()).only(name).save().unwrap();
    assert_eq!(tables.files().count(), 2);
    for (file, text) in tables.files() {
        assert_eq!(std::fs::read_to_string(folder.path().join(file)).unwrap(), text);
    }
    let line = format!("tables --only {name} --out {}", folder.path().display());
    assert_eq!(to_value(&tables).unwrap(), json(&line));
}
