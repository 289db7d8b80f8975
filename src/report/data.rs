//! A report as the fields of JSON and RON.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;
use serde::Serialize;
use serde::ser::{Error as _, SerializeSeq, SerializeStruct, Serializer};
use serde_json::Value;

use super::formulas::NamedTerms;
use super::listed::Families;
use super::{Formulas, Nullable, Part, Report, Subject};
use crate::algebra::{Count, Degree};
use crate::error::Error;

pub const SCHEMA: u32 = 1;

pub struct Document<'a, F> {
    pub report: &'a Report,
    pub families: Option<Families<'a, F>>,
}

/// A number where every reader of JSON holds it exactly, and otherwise a string.
#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Prime {
    Small(u64),
    Large(String),
}

impl From<BigUint> for Prime {
    fn from(p: BigUint) -> Prime {
        u64::try_from(&p)
            .ok()
            .filter(|&p| p < 1 << 53)
            .map_or_else(|| Prime::Large(p.to_string()), Prime::Small)
    }
}

#[derive(Serialize)]
struct Case<'a> {
    modulus: u64,
    residues: &'a [u64],
    total: Nullable<&'a Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parts: Option<Nullable<Vec<ExactPart<'a>>>>,
}

/// A part, with its formula if the report has any.
#[derive(Serialize)]
#[serde(rename = "Part")]
struct ExactPart<'a> {
    q: usize,
    p: i32,
    count: Count,
    #[serde(skip_serializing_if = "Option::is_none")]
    formula: Option<NamedTerms<'a>>,
}

#[derive(Serialize)]
struct ExcludedParts<'a> {
    prime: Prime,
    exponents: &'a BTreeSet<usize>,
}

/// The fields of what the rules have resolved.
struct Polynomials<'a>(&'a Report);

impl Polynomials<'_> {
    /// A part of which nothing is resolved still has a formula.
    fn parts(&self, parts: &[Part]) -> Vec<ExactPart<'_>> {
        let formulas = self.0.formulas.as_deref();
        let named =
            formulas.into_iter().flat_map(Formulas::parts).map(|(degree, _)| (degree, Count::default()));
        let counts: BTreeMap<Degree, Count> =
            named.chain(parts.iter().map(|part| (part.degree(), part.count().clone()))).collect();
        let part = |(degree @ Degree { q, p }, count)| ExactPart {
            q,
            p,
            count,
            formula: formulas.map(|all| all.part(degree)),
        };
        counts.into_iter().map(part).collect()
    }

    fn serialize_into<S: SerializeStruct>(&self, fields: &mut S) -> Result<(), S::Error> {
        let report = self.0;
        fields.serialize_field("total", &Nullable(report.common_total().filter(|_| report.has_total())))?;
        if let Some(formulas) = &report.formulas {
            fields.serialize_field("formula", &Nullable(report.has_total().then(|| formulas.total())))?;
            fields.serialize_field("names", &formulas.names)?;
        }
        if report.has_parts() {
            fields
                .serialize_field("parts", &Nullable(report.common_parts().map(|parts| self.parts(parts))))?;
        }
        if !report.cases.is_empty() {
            let cases = report.cases.iter().map(|case| Case {
                modulus: case.residues.modulus,
                residues: &case.residues.residues,
                total: Nullable(report.has_total().then_some(&case.total)),
                parts: report.has_parts().then(|| Nullable(Some(self.parts(&case.parts)))),
            });
            fields.serialize_field("cases", &cases.collect::<Vec<_>>())?;
        }
        Ok(())
    }
}

impl Serialize for Polynomials<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Resolved", 1)?;
        self.serialize_into(&mut fields)?;
        fields.end()
    }
}

#[derive(Serialize)]
struct AtQ<'a> {
    q: String,
    total: Nullable<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parts: Option<Vec<PartAtQ>>,
}

#[derive(Serialize)]
struct PartAtQ {
    log_p: i64,
    count: String,
}

impl Report {
    /// As JSON has them, without families.
    pub(crate) fn fields(&self) -> Value {
        serde_json::json!(Document::<()> { report: self, families: None })
    }

    fn at_q(&self) -> Option<AtQ<'_>> {
        let (q, _) = self.field.q.as_ref()?;
        let parts =
            self.numbers_at_q().into_iter().map(|(log_p, count)| PartAtQ { log_p, count: count.to_string() });
        let parts = self.has_parts().then(|| parts.collect());
        Some(AtQ {
            q: q.to_string(),
            total: Nullable(Some(self.total_at_q.as_deref()?).filter(|_| self.has_total())),
            parts,
        })
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.document {
            Some(shard) => {
                serde_json::from_str::<Value>(shard).map_err(S::Error::custom)?.serialize(serializer)
            }
            None => Document::<()> { report: self, families: None }.serialize(serializer),
        }
    }
}

impl<F: Serialize> Serialize for Document<'_, F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let report = self.report;
        // Neither format reads the number of fields, beyond whether it is 0.
        let mut fields = serializer.serialize_struct("Report", 1)?;
        fields.serialize_field("schema", &SCHEMA)?;
        match &report.subject {
            Subject::Classes { system, cartan_type, order, roots, acting, .. } => {
                fields.serialize_field("job", "classes")?;
                fields.serialize_field("type", system)?;
                cartan_type.iter().try_for_each(|own| fields.serialize_field("cartan_type", own))?;
                if roots.len() < *order || acting.len() < *order {
                    fields.serialize_field("roots", roots)?;
                    fields.serialize_field("acting", acting)?;
                }
            }
            Subject::Characters { system, cartan_type, antichain, max_degree, .. } => {
                fields.serialize_field("job", "characters")?;
                fields.serialize_field("type", system)?;
                cartan_type.iter().try_for_each(|own| fields.serialize_field("cartan_type", own))?;
                antichain.iter().try_for_each(|antichain| fields.serialize_field("antichain", antichain))?;
                max_degree.iter().try_for_each(|exponent| fields.serialize_field("max_degree", exponent))?;
            }
            Subject::Points { variables, .. } => {
                fields.serialize_field("job", "count")?;
                fields.serialize_field("variables", variables)?;
            }
        }
        report.subject.group().iter().try_for_each(|group| fields.serialize_field("group", group))?;
        let excluded: Vec<Prime> = report.excluded_primes.iter().map(|&p| BigUint::from(p).into()).collect();
        fields.serialize_field("p", &report.field.p.clone().map(Prime::from))?;
        fields.serialize_field("complete", &report.is_complete())?;
        fields.serialize_field("excluded_primes", &excluded)?;
        if !report.excluded_parts.is_empty() {
            let entry =
                |(&p, exponents): (&u64, _)| ExcludedParts { prime: BigUint::from(p).into(), exponents };
            fields.serialize_field(
                "excluded_parts",
                &report.excluded_parts.iter().map(entry).collect::<Vec<_>>(),
            )?;
        }
        match &report.counted {
            None => Polynomials(report).serialize_into(&mut fields)?,
            Some(counted) => {
                fields.serialize_field("total", &None::<()>)?;
                if report.has_parts() {
                    fields.serialize_field("parts", &None::<()>)?;
                }
                fields.serialize_field(
                    "resolved",
                    &Nullable((!counted.skips_rules).then_some(Polynomials(report))),
                )?;
                fields.serialize_field("counted_at_q", &counted.families)?;
            }
        }
        fields.serialize_field("unresolved", &report.unresolved)?;
        report
            .shortfall
            .iter()
            .try_for_each(|shortfall| fields.serialize_field("beyond_budget", shortfall))?;
        let open = Some(report.open_degrees()).filter(|open| !open.is_empty());
        open.iter().try_for_each(|open| fields.serialize_field("open_degrees", open))?;
        report.withheld.iter().try_for_each(|withheld| fields.serialize_field("withheld", withheld))?;
        fields.serialize_field("assumes", &report.assumes)?;
        report.at_q().iter().try_for_each(|at_q| fields.serialize_field("at_q", at_q))?;
        report.cores.iter().try_for_each(|cores| fields.serialize_field("cores", cores))?;
        report.table.iter().try_for_each(|table| fields.serialize_field("table", &**table))?;
        self.families
            .iter()
            .try_for_each(|families| fields.serialize_field("families", &Stream(*families)))?;
        fields.end()
    }
}

struct Stream<'a, F>(Families<'a, F>);

impl<F: Serialize> Serialize for Stream<'_, F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(None)?;
        let mut add =
            |family: F| list.serialize_element(&family).map_err(|cause| Error::input(cause.to_string()));
        (self.0)(&mut add).map_err(S::Error::custom)?;
        list.end()
    }
}
