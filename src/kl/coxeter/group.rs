//! A Coxeter matrix, from a name or a file.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use super::affine::Alcoves;
use super::generators::{Generator, Generators};
use crate::error::Error;
use crate::groups::{
    Diagram, Labelling, MAX_RANK, RootSystem, is_file, named, respelled, unknown_type, unused_labelling,
};
use crate::syntax::{Source, parse_matrix};

/// The largest finite entry of a matrix.
const MAX_ORDER: u32 = 1_000;
const MAX_LETTERS: usize = 5_000;
const HELP: &str =
    "a type is finite (F4, H3, I2(7)), a product of those (A2xH3), affine (A2~), or a .roots file";

/// A Coxeter system with numbered generators. A clone shares its matrix, and so is cheap.
///
/// ```
/// use quattern::CoxeterGroup;
///
/// assert_eq!(CoxeterGroup::new("i2(7)xh3")?.name(), "I2(7)xH3");
/// assert_eq!(CoxeterGroup::new("A2~")?.rank(), 3);
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CoxeterGroup {
    name: Arc<str>,
    /// The order of each product of two generators, with 0 for ∞.
    orders: Arc<[Vec<u32>]>,
    /// The number of the first node: 0 in an affine type, and otherwise 1.
    first: usize,
    messages: Arc<[String]>,
}

impl CoxeterGroup {
    /// A finite or affine type in Bourbaki's labelling, or the path of a `.roots` file.
    pub fn new(type_or_path: &str) -> Result<CoxeterGroup, Error> {
        CoxeterGroup::labelled(type_or_path, Labelling::default())
    }

    /// Like [`new`](Self::new), in the given labelling.
    pub fn labelled(type_or_path: &str, labelling: Labelling) -> Result<CoxeterGroup, Error> {
        let path = Path::new(type_or_path);
        match CoxeterGroup::named(type_or_path, labelling) {
            Ok(group) => return Ok(group),
            Err(help) if !is_file(type_or_path) && !type_or_path.starts_with('[') => {
                return CoxeterGroup::respelled(type_or_path, labelling, &help);
            }
            Err(_) => {}
        }
        let source = path.exists().then(|| Source::read(path)).transpose()?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        match source.and_then(|source| CoxeterGroup::of_matrix(&name, &source)).transpose()? {
            Some(group) => {
                Ok(CoxeterGroup { messages: unused_labelling(labelling).into_iter().collect(), ..group })
            }
            None => CoxeterGroup::of_system(&RootSystem::labelled(type_or_path, labelling)?),
        }
    }

    /// The group that `text` describes in the syntax of a `.roots` file, which may be a Coxeter matrix.
    pub fn from_text(name: &str, text: &str) -> Result<CoxeterGroup, Error> {
        CoxeterGroup::of_matrix(name, &Source::new(name, text))
            .unwrap_or_else(|| CoxeterGroup::of_system(&RootSystem::from_text(name, text)?))
    }

    /// `None` if the text is no Coxeter matrix.
    fn of_matrix(name: &str, source: &Source) -> Option<Result<CoxeterGroup, Error>> {
        let orders = parse_matrix(source, MAX_RANK, MAX_ORDER)?;
        Some(orders.map(|orders| CoxeterGroup::of_orders(name, orders, 1)).map_err(Error::from))
    }

    fn of_system(system: &RootSystem) -> Result<CoxeterGroup, Error> {
        let group = CoxeterGroup::of_diagram(system.name(), system.diagram()?);
        Ok(CoxeterGroup { messages: system.messages().into(), ..group })
    }

    /// A type in the notation of TeX, or that of a classical group. The `help` is for one that is neither.
    fn respelled(text: &str, labelling: Labelling, help: &str) -> Result<CoxeterGroup, Error> {
        let affine = ["\\widetilde", "\\tilde", "~"].iter().find_map(|tilde| text.strip_prefix(tilde));
        let affine = affine.or_else(|| text.strip_suffix('~'));
        let finite = affine.unwrap_or(text);
        let (usual, is_known) = match respelled(finite)? {
            Some(usual) => (usual, true),
            None => (finite.replace(['{', '}'], ""), false),
        };
        let group = CoxeterGroup::named(&(usual + if affine.is_some() { "~" } else { "" }), labelling);
        let group = group.map_err(|own| unknown_type(text, if is_known { &own } else { help }))?;
        Ok(CoxeterGroup {
            messages: [format!("note: `{text}` is taken for type {}", group.name)].into(),
            ..group
        })
    }

    fn named(text: &str, labelling: Labelling) -> Result<CoxeterGroup, String> {
        if let Some(finite) = text.trim().strip_suffix('~') {
            let (name, diagram) =
                named(finite, labelling).map_err(|_| "only the types A to G have an affine form")?;
            let alcoves =
                Alcoves::of(&diagram.dual()).ok_or("an affine type has one factor, of rank at most 63")?;
            return Ok(CoxeterGroup::affine(&(name + "~"), &alcoves));
        }
        let (mut names, mut orders) = (Vec::new(), Vec::<Vec<u32>>::new());
        for factor in text.split(['x', 'X', '×']) {
            let (factor, rank) = (CoxeterGroup::irreducible(factor, labelling)?, orders.len());
            if rank + factor.rank() > MAX_RANK {
                return Err(format!("the rank is limited to {MAX_RANK}"));
            }
            orders.iter_mut().for_each(|row| row.resize(rank + factor.rank(), 2));
            orders.extend(factor.orders.iter().map(|row| [&vec![2; rank], &row[..]].concat()));
            names.push(factor.name);
        }
        Ok(CoxeterGroup::of_orders(&names.join("x"), orders, 1))
    }

    /// H3, H4 and I2(m) are type A with another first bond.
    fn irreducible(text: &str, labelling: Labelling) -> Result<CoxeterGroup, String> {
        let plain = text.trim().to_uppercase().replacen('_', "", 1);
        let dihedral = plain.strip_prefix("I2(").and_then(|rest| rest.strip_suffix(')'));
        let (name, path, order) = match (plain.as_str(), dihedral.map(|m| m.trim().parse())) {
            ("H3", _) => (plain.clone(), "A3", 5),
            ("H4", _) => (plain.clone(), "A4", 5),
            (_, Some(Ok(m @ 2..=MAX_ORDER))) => (format!("I2({m})"), "A2", m),
            (_, Some(_)) => return Err(format!("I2(m) has m from 2 to {MAX_ORDER}; for m = ∞ write A1~")),
            _ => {
                let is_weyl = plain.starts_with(|c| matches!(c, 'A'..='G'))
                    && plain.ends_with(|c: char| c.is_ascii_digit());
                let (name, diagram) =
                    named(text, labelling).map_err(|help| if is_weyl { help } else { HELP.to_owned() })?;
                return Ok(CoxeterGroup::of_diagram(&name, &diagram));
            }
        };
        let mut orders = orders(&named(path, labelling)?.1.cartan());
        (orders[0][1], orders[1][0]) = (order, order);
        Ok(CoxeterGroup::of_orders(&name, orders, 1))
    }

    fn of_diagram(name: &str, diagram: &Diagram) -> CoxeterGroup {
        CoxeterGroup::of_orders(name, orders(&diagram.cartan()), 1)
    }

    /// The group that the walls of the first alcove generate.
    pub(crate) fn affine(name: &str, alcoves: &Alcoves) -> CoxeterGroup {
        CoxeterGroup::of_orders(name, orders(&alcoves.cartan()), 0)
    }

    fn of_orders(name: &str, orders: Vec<Vec<u32>>, first: usize) -> CoxeterGroup {
        CoxeterGroup { name: name.into(), orders: orders.into(), first, messages: Arc::default() }
    }

    /// The type in its usual spelling, or the stem of the file's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How its name or its file has been read, wherever that is not plain. Each is ready to print.
    pub fn messages(&self) -> &[String] {
        &self.messages
    }

    pub(super) fn node_numbers(&self) -> RangeInclusive<usize> {
        self.first..=self.first + self.rank() - 1
    }

    /// The number of generators.
    pub fn rank(&self) -> usize {
        self.orders.len()
    }

    pub(crate) fn nodes(&self) -> Generators {
        Generators::MAX >> (Generators::BITS as usize - self.rank())
    }

    /// Of the product of two generators, or 0 if that is infinite.
    #[inline]
    pub(crate) fn order(&self, s: Generator, t: Generator) -> u32 {
        self.orders[usize::from(s)][usize::from(t)]
    }

    /// The generators with the numbers that a user gave.
    pub(crate) fn letters(&self, numbers: &[usize]) -> Result<Vec<Generator>, Error> {
        if numbers.len() > MAX_LETTERS {
            return Err(Error::input(format!("a word has at most {MAX_LETTERS} letters")));
        }
        let (name, (first, last)) = (&self.name, self.node_numbers().into_inner());
        let letter = |&number: &usize| match (first..=last).contains(&number) {
            true => Ok((number - first) as Generator),
            false => {
                Err(Error::input(format!("{name} has no node {number}: its nodes are {first} to {last}")))
            }
        };
        numbers.iter().map(letter).collect()
    }

    pub(crate) fn numbers(&self, letters: impl IntoIterator<Item = Generator>) -> Vec<usize> {
        letters.into_iter().map(|s| usize::from(s) + self.first).collect()
    }
}

/// The Coxeter matrix of a Cartan matrix.
fn orders(cartan: &[Vec<i64>]) -> Vec<Vec<u32>> {
    let order = |s: usize, t: usize| match cartan[s][t] * cartan[t][s] {
        _ if s == t => 1,
        product => [2, 3, 4, 6].get(product as usize).copied().unwrap_or(0),
    };
    (0..cartan.len()).map(|s| (0..cartan.len()).map(|t| order(s, t)).collect()).collect()
}
