//! What Lusztig's character formula gives, written out with the hypotheses that it needs.

use std::io::Write;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::Signed;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::data::Prime;
use super::{Column, Content, Format, Page, Phrase, SCHEMA, counted, polynomial_in, word};
use crate::error::Error;
use crate::kl::coxeter::Weight;

/// An element x of W^J.
pub struct Alcove {
    pub x: Vec<usize>,
    /// x.0
    pub weight: Weight,
    pub is_restricted: bool,
    pub h1: Option<BigInt>,
}

pub struct Summary {
    pub restricted: usize,
    pub below: usize,
    pub max_length: usize,
    /// The elements of B whose H¹ is not 0, unless only the sizes are wanted.
    pub cohomology: Option<Vec<Alcove>>,
    pub listed: Option<Vec<Alcove>>,
}

/// L(λ)
pub struct Simple {
    pub top: Alcove,
    /// The multiplicities of the Weyl characters.
    pub character: Vec<(Weight, BigInt)>,
    /// In p.
    pub dimension: Vec<BigRational>,
}

pub enum Answer {
    Summary(Summary),
    Simple(Simple),
}

pub struct Document<'a> {
    pub name: &'a str,
    pub p: Option<BigUint>,
    pub coxeter_number: u64,
    pub group_dimension: usize,
    pub answer: Answer,
}

fn coordinates(weight: &Weight) -> Vec<String> {
    weight.iter().map(|coordinate| polynomial_in('p', coordinate).replace(' ', "")).collect()
}

/// `(p-2, 1)`
pub fn weight(weight: &Weight) -> String {
    format!("({})", coordinates(weight).join(", "))
}

impl Summary {
    pub fn max_h1(&self) -> BigInt {
        self.cohomology.iter().flatten().filter_map(|alcove| alcove.h1.clone()).max().unwrap_or_default()
    }

    fn maximal(&self) -> impl Iterator<Item = &Alcove> {
        let largest = Some(self.max_h1());
        self.cohomology.iter().flatten().filter(move |alcove| alcove.h1 == largest)
    }
}

impl Document<'_> {
    /// The least p for which the finite groups G(q) have the same H¹ (Lübeck, Theorem 4.6).
    fn finite_bound(&self) -> u64 {
        5 * (self.coxeter_number - 1)
    }

    fn dimension_at_p(&self, simple: &Simple) -> Option<BigInt> {
        let p = BigInt::from(self.p.clone()?);
        Some(
            simple
                .dimension
                .iter()
                .rev()
                .fold(BigRational::default(), |value, c| value * &p + c)
                .to_integer(),
        )
    }

    /// dim H¹ - dim G, if that is positive. It is the numerator of δ in Lübeck's Theorem 5.4.
    fn excess(&self, simple: &Simple) -> Option<BigInt> {
        Some(simple.top.h1.clone()? - self.group_dimension).filter(BigInt::is_positive)
    }

    fn delta(&self, simple: &Simple) -> Option<BigRational> {
        let is_proved = self.p.as_ref().is_some_and(|p| *p >= self.finite_bound().into());
        Some(BigRational::new(
            self.excess(simple).filter(|_| is_proved)?,
            self.dimension_at_p(simple)? + self.group_dimension,
        ))
    }

    fn hypotheses(&self) -> Vec<Phrase> {
        let (h, finite) = (self.coxeter_number, self.finite_bound());
        let mut sentences = vec![format!("The sets $B$ and $B_≤$ are the same for every $p ≥ h = {h}$.")];
        if !matches!(&self.answer, Answer::Summary(Summary { cohomology: None, .. })) {
            sentences = vec![
                format!("This holds for each $p ≥ h = {h}$ for which Lusztig's character formula does."),
                "That is proved for all large enough $p$, and is false for some $p ≥ h$ in large rank."
                    .to_owned(),
                format!("The finite groups $G(q)$ have the same $H¹$ if also $p ≥ 5(h - 1) = {finite}$."),
            ];
            sentences.extend(
                self.p
                    .as_ref()
                    .map(|p| format!("Whether the formula holds for $p = {p}$ has not been checked.")),
            );
        }
        sentences.into_iter().map(Phrase::new).collect()
    }

    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        let show = |page: &mut dyn Page| match &self.answer {
            Answer::Summary(summary) => self.show_summary(summary, page),
            Answer::Simple(simple) => self.show_simple(simple, page),
        };
        format.write(self, show, out)
    }

    fn show_summary(&self, summary: &Summary, page: &mut dyn Page) -> Result<(), Error> {
        let Summary { restricted, below, max_length, cohomology, listed } = summary;
        let mut lines = vec![
            format!("$|B| = {restricted}$"),
            format!("$|B_≤| = {below}$"),
            format!("$m = {max_length}$"),
        ];
        lines.extend(cohomology.as_ref().map(|_| format!("$max dim H¹ = {}$", summary.max_h1())));
        page.equations(&lines.into_iter().map(Phrase::new).collect::<Vec<_>>())?;
        let mut sentences = vec![
            Phrase::new("In type ")
                + Phrase::system(self.name)
                + ", $B$ has the $x$ in the affine Weyl group for which $x·0$ is $p$-restricted.",
            Phrase::new("Its longest element has length $m$, and $B_≤$ is the Bruhat interval below that."),
        ];
        sentences.extend(self.hypotheses());
        page.paragraph(&sentences)?;
        if let Some(nonzero) = cohomology {
            let (number, end) = (
                counted(nonzero.len(), "element", "elements"),
                if nonzero.is_empty() { "" } else { " It is largest for:" },
            );
            page.paragraph(&[Phrase::new(format!("$H¹(G, L(x·0))$ is not 0 for {number} of $B$.{end}"))])?;
            alcoves(summary.maximal(), page)?;
        }
        if let Some(listed) = listed {
            page.paragraph(&[Phrase::new("The elements of $B_≤$ are:")])?;
            alcoves(listed.iter(), page)?;
        }
        Ok(())
    }

    fn show_simple(&self, simple: &Simple, page: &mut dyn Page) -> Result<(), Error> {
        let Simple { top, character, dimension } = simple;
        let mut lines = vec![format!("$dim L(λ) = {}$", polynomial_in('p', dimension))];
        lines.extend(
            self.dimension_at_p(simple)
                .zip(self.p.as_ref())
                .map(|(value, p)| format!("         $= {value}$ at $p = {p}$")),
        );
        lines.extend(top.h1.as_ref().map(|h1| format!("$dim H¹ = {h1}$")));
        page.equations(&lines.into_iter().map(Phrase::new).collect::<Vec<_>>())?;
        let about = Phrase::new(format!(
            ", and $λ = {} = x·0$, where $x$ has length {}.",
            weight(&top.weight),
            top.x.len()
        ));
        page.paragraph(
            &[
                vec![Phrase::new("The group $G$ has type ") + Phrase::system(self.name) + about],
                self.hypotheses(),
            ]
            .concat(),
        )?;
        if let Some(excess) = self.excess(simple) {
            let value = self.delta(simple).map(|delta| format!(", which is about ${}$", scientific(&delta)));
            page.paragraph(&[
                Phrase::new("Under those hypotheses, the extension $E$ of $L(λ)$ over $F_q$ by $G(q)$ has more than $|E|^(1+δ)$ maximal subgroups."),
                Phrase::new(format!("Here $δ = {excess}/(dim L(λ) + {})${}.", self.group_dimension, value.unwrap_or_default())),
            ])?;
        }
        page.paragraph(&[Phrase::new("The character of $L(λ)$ is this sum of Weyl characters:")])?;
        let mut rows =
            character.iter().map(|(own, multiplicity)| vec![weight(own), multiplicity.to_string()]);
        page.table(&Column::formulas(&["weight", "multiplicity"]), &mut rows)
    }
}

fn alcoves<'a>(alcoves: impl Iterator<Item = &'a Alcove>, page: &mut dyn Page) -> Result<(), Error> {
    let mut alcoves = alcoves.peekable();
    // The first is in B, and so has its H¹ if any has.
    let Some(has_h1) = alcoves.peek().map(|first| first.h1.is_some()) else { return Ok(()) };
    let mut columns = Column::formulas(&["x·0", "in B", "length"]);
    columns.extend(has_h1.then(|| Column::new("dim H¹", Content::Formula)));
    columns.push(Column::new("x", Content::Literal));
    let row = |Alcove { x, weight: own, is_restricted, h1 }: &Alcove| {
        let mut row =
            vec![weight(own), if *is_restricted { "yes" } else { "no" }.to_owned(), x.len().to_string()];
        row.extend(has_h1.then(|| h1.as_ref().map(BigInt::to_string).unwrap_or_default()));
        row.into_iter().chain([word(x)]).collect()
    };
    page.table(&columns, &mut alcoves.map(row))
}

/// A number between 0 and 1 to two digits, as `1.6 × 10^{-36}`.
fn scientific(number: &BigRational) -> String {
    let digits = |n: &BigInt| n.to_string().len() as u32;
    let scaled = |k: u32| (number * BigInt::from(10).pow(k + 1)).round().to_integer();
    let exponent = (digits(number.denom()).saturating_sub(digits(number.numer()))..)
        .find(|&k| scaled(k) >= 10.into())
        .unwrap_or(0);
    format!("{}.{} × 10^{{-{exponent}}}", scaled(exponent) / 10, scaled(exponent) % 10)
}

impl Serialize for Alcove {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Alcove", 4)?;
        fields.serialize_field("x", &self.x)?;
        fields.serialize_field("weight", &coordinates(&self.weight))?;
        fields.serialize_field("restricted", &self.is_restricted)?;
        self.h1.iter().try_for_each(|h1| fields.serialize_field("h1", &h1.to_string()))?;
        fields.end()
    }
}

struct Multiple<'a>(&'a (Weight, BigInt));

impl Serialize for Multiple<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Multiple", 2)?;
        fields.serialize_field("weight", &coordinates(&self.0.0))?;
        fields.serialize_field("multiplicity", &self.0.1.to_string())?;
        fields.end()
    }
}

impl Serialize for Document<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Lusztig", 1)?;
        fields.serialize_field("schema", &SCHEMA)?;
        fields.serialize_field("job", "lusztig")?;
        fields.serialize_field("type", self.name)?;
        fields.serialize_field("p", &self.p.clone().map(Prime::from))?;
        fields.serialize_field("coxeter_number", &self.coxeter_number)?;
        fields.serialize_field(
            "hypotheses",
            &self.hypotheses().iter().map(Phrase::to_string).collect::<Vec<_>>(),
        )?;
        match &self.answer {
            Answer::Summary(summary) => {
                fields.serialize_field("restricted", &summary.restricted)?;
                fields.serialize_field("below", &summary.below)?;
                fields.serialize_field("max_length", &summary.max_length)?;
                if let Some(nonzero) = &summary.cohomology {
                    fields.serialize_field("max_h1", &summary.max_h1().to_string())?;
                    fields.serialize_field("nonzero_h1", &nonzero.len())?;
                    fields.serialize_field("maximal", &summary.maximal().collect::<Vec<_>>())?;
                }
                summary.listed.iter().try_for_each(|listed| fields.serialize_field("alcoves", listed))?;
            }
            Answer::Simple(simple @ Simple { top, character, dimension }) => {
                fields.serialize_field("x", &top.x)?;
                fields.serialize_field("weight", &coordinates(&top.weight))?;
                top.h1.iter().try_for_each(|h1| fields.serialize_field("h1", &h1.to_string()))?;
                fields.serialize_field(
                    "dimension",
                    &dimension.iter().map(ToString::to_string).collect::<Vec<_>>(),
                )?;
                self.dimension_at_p(simple)
                    .iter()
                    .try_for_each(|value| fields.serialize_field("dimension_at_p", &value.to_string()))?;
                self.delta(simple)
                    .iter()
                    .try_for_each(|delta| fields.serialize_field("delta", &delta.to_string()))?;
                fields.serialize_field("character", &character.iter().map(Multiple).collect::<Vec<_>>())?;
            }
        }
        fields.end()
    }
}
