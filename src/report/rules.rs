//! The rules of a rule set, in the order in which they are tried.

use std::io::Write;

use serde::{Serialize, Serializer};

use super::Format;
use super::data::SCHEMA;
use super::table::Table;
use crate::error::Error;
use crate::theories::RuleSet;

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    job: &'static str,
    rules: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    theory: &'static str,
    kind: &'static str,
    name: &'a str,
    place: &'a str,
    enabled: bool,
}

/// As the JSON of `quattern rules list`.
impl Serialize for RuleSet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Document { schema: SCHEMA, job: "rules", rules: self.rows().collect() }.serialize(serializer)
    }
}

impl RuleSet {
    fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.program.entries().map(|(_, entry)| Row {
            theory: entry.theory,
            kind: if entry.is_rewrite { "rewrite" } else { "rule" },
            name: &entry.name,
            place: &entry.place,
            enabled: entry.enabled,
        })
    }

    /// Lists the rules and rewrites of each theory in the order in which they are tried.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        format.require_plain("rules list")?;
        if format != Format::Text {
            return format.serialise(self, out);
        }
        let cells = |row: Row| {
            [row.theory, row.kind, row.name, row.place, if row.enabled { "" } else { "off" }]
                .map(str::to_owned)
                .into()
        };
        Ok(Table::new(out, &["theory", "kind", "name", "place", ""]).finish(self.rows().map(cells))?)
    }
}
