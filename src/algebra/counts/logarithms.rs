//! The values of some characters at many residues of q, from tables.

use std::collections::BTreeMap;

use num_integer::Integer;
use smallvec::SmallVec;

use super::dirichlet::{Dirichlet, Factor, MAX_CONDUCTOR, conductor, generator};

/// A residue as far as the characters see it: its logarithm in each factor.
pub type Exponents = SmallVec<[u32; 8]>;

struct Table {
    factor: Factor,
    /// The characters see a logarithm modulo this.
    order: u64,
    /// By the residue modulo the conductor. It is 0 for one that is no unit.
    logarithms: Vec<u32>,
}

impl Table {
    fn new(factor: Factor, order: u64) -> Option<Table> {
        let modulus = Some(conductor(factor, order)).filter(|&modulus| modulus <= MAX_CONDUCTOR)?;
        let mut logarithms = vec![0; modulus as usize];
        match factor {
            Factor::Frobenius => logarithms[0] = 1,
            Factor::Sign => logarithms[3] = 1,
            Factor::Units(prime) => {
                let (generator, mut unit) = (generator(prime.into()), 1);
                for k in (0..order as u32).cycle() {
                    logarithms[unit as usize] = k;
                    if prime == 2 {
                        logarithms[(modulus - unit) as usize] = k;
                    }
                    unit = unit * generator % modulus;
                    if unit == 1 {
                        break;
                    }
                }
            }
        }
        Some(Table { factor, order, logarithms })
    }
}

pub struct Logarithms(Vec<Table>);

impl Logarithms {
    /// `None` if a table would be too long.
    pub fn of<'a>(characters: impl IntoIterator<Item = &'a Dirichlet>) -> Option<Logarithms> {
        let mut orders = BTreeMap::<Factor, u64>::new();
        for (factor, angle) in characters.into_iter().flat_map(|character| &character.0) {
            let order = orders.entry(*factor).or_insert(1);
            *order = order.lcm(&angle.denom().unsigned_abs());
        }
        orders
            .into_iter()
            .map(|(factor, order)| Table::new(factor, order))
            .collect::<Option<_>>()
            .map(Logarithms)
    }

    pub fn at(&self, residue: u64) -> Exponents {
        self.0
            .iter()
            .map(|table| table.logarithms[(residue % table.logarithms.len() as u64) as usize])
            .collect()
    }

    /// The powers of a residue that generate the same group. The characters have conjugate values at
    /// them, so a count, being rational, has the same one.
    pub fn conjugates(&self, residue: &Exponents) -> impl Iterator<Item = Exponents> {
        let parts = move || self.0.iter().zip(residue).map(|(table, &k)| (table.order, u64::from(k)));
        let order = parts().fold(1, |all: u64, (order, k)| all.lcm(&(order / order.gcd(&k))));
        let power = move |n: u64| parts().map(|(order, k)| (n % order * k % order) as u32).collect();
        (1..=order).filter(move |n| n.gcd(&order) == 1).map(power)
    }

    /// The order of the root of unity that one of the characters takes at a residue.
    pub(super) fn order_of_value(&self, character: &Dirichlet, residue: &Exponents) -> u64 {
        let exponent = |factor| self.0.iter().zip(residue).find(|(table, _)| table.factor == factor);
        let common = character.0.iter().fold(1, |all: i64, (_, angle)| all.lcm(angle.denom()));
        let turns = character.0.iter().map(|(factor, angle)| {
            let k = exponent(*factor).map_or(0, |(_, &k)| i64::from(k));
            angle.numer() * k % angle.denom() * (common / angle.denom())
        });
        (common / common.gcd(&turns.sum())).unsigned_abs()
    }
}
