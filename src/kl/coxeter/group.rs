//! A Coxeter matrix, from a name or a file.

use std::path::Path;

use super::Alcoves;
use crate::error::Error;
use crate::groups::{Diagram, Labelling, MAX_RANK, RootSystem, named, unknown_type};
use crate::syntax::{Source, parse_matrix};

/// The largest finite entry of a matrix.
const MAX_ORDER: u32 = 1_000;
const MAX_LETTERS: usize = 5_000;
const HELP: &str =
    "a type is finite (F4, H3, I2(7)), a product of those (A2xH3), affine (A2~), or a .roots file";

/// A generator, counted from 0.
pub type Node = u8;
/// A set of them, as bits.
pub type Nodes = u64;

pub fn members(mut set: Nodes) -> impl Iterator<Item = Node> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as Node)?;
        set &= set - 1;
        Some(lowest)
    })
}

/// A Coxeter system with numbered generators.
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
    name: String,
    /// The order of each product of two generators, with 0 for ∞.
    orders: Vec<Vec<u32>>,
    /// The number of the first node: 0 in an affine type, and otherwise 1.
    first: usize,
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
            Err(help) if !path.is_file() && !type_or_path.contains(['.', '/']) => {
                return Err(unknown_type(type_or_path, &help));
            }
            Err(_) => {}
        }
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let source = path.exists().then(|| Source::read(path)).transpose()?;
        if let Some(orders) =
            source.and_then(|source| parse_matrix(&source, MAX_RANK, MAX_ORDER)).transpose()?
        {
            return Ok(CoxeterGroup { name, orders, first: 1 });
        }
        Ok(CoxeterGroup::of_diagram(name, RootSystem::labelled(type_or_path, labelling)?.diagram()?))
    }

    fn named(text: &str, labelling: Labelling) -> Result<CoxeterGroup, String> {
        if let Some(finite) = text.trim().strip_suffix('~') {
            let (name, diagram) =
                named(finite, labelling).map_err(|_| "only the types A to G have an affine form")?;
            let alcoves =
                Alcoves::of(&diagram.dual()).ok_or("an affine type has one factor, of rank at most 63")?;
            return Ok(alcoves.group(name + "~"));
        }
        let mut product = CoxeterGroup { name: String::new(), orders: Vec::new(), first: 1 };
        for factor in text.split(['x', 'X', '×']) {
            let (factor, rank) = (CoxeterGroup::irreducible(factor, labelling)?, product.rank());
            if rank + factor.rank() > MAX_RANK {
                return Err(format!("the rank is limited to {MAX_RANK}"));
            }
            product.orders.iter_mut().for_each(|row| row.resize(rank + factor.rank(), 2));
            product.orders.extend(factor.orders.iter().map(|row| [&vec![2; rank], &row[..]].concat()));
            product.name += &format!("{}{}", if rank > 0 { "x" } else { "" }, factor.name);
        }
        Ok(product)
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
                return Ok(CoxeterGroup::of_diagram(name, &diagram));
            }
        };
        let mut group = CoxeterGroup::of_diagram(name, &named(path, labelling)?.1);
        (group.orders[0][1], group.orders[1][0]) = (order, order);
        Ok(group)
    }

    fn of_diagram(name: String, diagram: &Diagram) -> CoxeterGroup {
        CoxeterGroup::of_cartan(name, &diagram.cartan(), 1)
    }

    pub(super) fn of_cartan(name: String, cartan: &[Vec<i64>], first: usize) -> CoxeterGroup {
        let order = |s: usize, t: usize| match cartan[s][t] * cartan[t][s] {
            _ if s == t => 1,
            product => [2, 3, 4, 6].get(product as usize).copied().unwrap_or(0),
        };
        let orders = (0..cartan.len()).map(|s| (0..cartan.len()).map(|t| order(s, t)).collect()).collect();
        CoxeterGroup { name, orders, first }
    }

    /// The type in its usual spelling, or the stem of the file's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of generators.
    pub fn rank(&self) -> usize {
        self.orders.len()
    }

    pub(crate) fn nodes(&self) -> Nodes {
        Nodes::MAX >> (Nodes::BITS as usize - self.rank())
    }

    /// Of the product of two generators, or 0 if that is infinite.
    #[inline]
    pub(crate) fn order(&self, s: Node, t: Node) -> u32 {
        self.orders[usize::from(s)][usize::from(t)]
    }

    /// The generators with the numbers that a user gave.
    pub(crate) fn letters(&self, numbers: &[usize]) -> Result<Vec<Node>, Error> {
        if numbers.len() > MAX_LETTERS {
            return Err(Error::input(format!("a word has at most {MAX_LETTERS} letters")));
        }
        let (name, first, last) = (&self.name, self.first, self.first + self.rank() - 1);
        let letter = |&number: &usize| match (first..=last).contains(&number) {
            true => Ok((number - first) as Node),
            false => {
                Err(Error::input(format!("{name} has no node {number}: its nodes are {first} to {last}")))
            }
        };
        numbers.iter().map(letter).collect()
    }

    pub(crate) fn numbers(&self, letters: impl IntoIterator<Item = Node>) -> Vec<usize> {
        letters.into_iter().map(|s| usize::from(s) + self.first).collect()
    }
}
