//! A basis of the centraliser, kept by fraction-free elimination.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::algebra::{Checked, Poly, Ring, Substitution, Units, VarSet};

/// A set of columns.
#[derive(Clone, Debug)]
struct Columns(SmallVec<[u64; 2]>);

impl Columns {
    fn contains(&self, column: u16) -> bool {
        self.0[usize::from(column / 64)] >> (column % 64) & 1 == 1
    }

    fn remove(&mut self, column: u16) {
        self.0[usize::from(column / 64)] &= !(1 << (column % 64));
    }
}

/// Non-zero polynomials by index, in ascending order.
pub type Sparse = Vec<(u16, Poly)>;

/// Substitutes into a vector that matters only up to a scalar, clearing denominators.
pub fn substitute(ring: Ring, vector: &mut Sparse, substitution: &Substitution) -> Checked<()> {
    let degree = vector.iter().map(|(_, f)| f.degree_in(substitution.variable)).max().unwrap_or(0);
    if degree > 0 {
        for (_, f) in vector.iter_mut() {
            *f = substitution.cleared(ring, f, degree)?;
        }
        vector.retain(|(_, f)| !f.is_zero());
    }
    Ok(())
}

pub fn cancel_common(ring: Ring, units: &Units, vector: &mut Sparse) {
    units.cancel_common(ring, &mut vector.iter_mut().map(|(_, f)| f).collect::<SmallVec<[_; 16]>>());
}

pub fn variables(vector: &Sparse) -> VarSet {
    vector.iter().fold(VarSet::EMPTY, |all, (_, f)| all | f.variables())
}

pub fn reduce(ring: Ring, vector: &Sparse) -> Sparse {
    vector.iter().map(|(index, f)| (*index, ring.reduce(f))).filter(|(_, f)| !f.is_zero()).collect()
}

/// The basis vector named by a column. Its entry there is a unit, and the other basis vectors
/// have none there, so the basis stays one at every point of the family.
#[derive(Clone, Debug)]
struct Vector {
    column: u16,
    parts: Sparse,
}

/// The amount by which one basis vector moves the next coordinate.
pub struct Movement {
    pub column: u16,
    pub amount: Poly,
    /// The number of terms in the vector.
    pub length: usize,
}

#[derive(Clone, Debug)]
pub struct Centraliser {
    /// The columns whose root vectors are themselves in the basis. Most are.
    plain: Columns,
    /// The other basis vectors, which branches share until one changes them.
    mixed: Vec<Arc<Vector>>,
    pub dimension: usize,
}

impl Centraliser {
    pub fn whole(dimension: usize) -> Centraliser {
        Centraliser {
            plain: Columns(smallvec![u64::MAX; dimension.div_ceil(64)]),
            mixed: Vec::new(),
            dimension,
        }
    }

    /// Whether some basis vector has an entry in one of these ascending columns.
    pub fn involves(&self, columns: &[u16]) -> bool {
        let mut parts = self.mixed.iter().flat_map(|vector| &vector.parts);
        columns.iter().any(|&column| self.plain.contains(column))
            || parts.any(|(column, _)| columns.binary_search(column).is_ok())
    }

    /// The non-zero values on the basis of a linear form, which is given by its terms
    /// `constant * value` in some columns. They come in the order of their columns.
    pub fn movements(&self, ring: Ring, form: &[(u16, i8, &Poly)]) -> Checked<Vec<Movement>> {
        let mut row = Vec::new();
        for &(column, constant, value) in form.iter().filter(|term| self.plain.contains(term.0)) {
            row.push(Movement { column, amount: ring.scale(value, &i64::from(constant).into()), length: 1 });
        }
        for vector in self.mixed.iter().filter(|_| row.len() < form.len()).collect::<SmallVec<[_; 16]>>() {
            let mut amount = Poly::zero();
            for (column, part) in &vector.parts {
                if let Some(&(_, constant, value)) = form.iter().find(|term| term.0 == *column) {
                    amount = ring.add_multiple(&amount, &i64::from(constant).into(), &ring.mul(part, value)?);
                }
            }
            if !amount.is_zero() {
                let length = vector.parts.iter().map(|(_, part)| part.terms().len()).sum();
                row.push(Movement { column: vector.column, amount, length });
            }
        }
        row.retain(|movement| !movement.amount.is_zero());
        row.sort_unstable_by_key(|movement| movement.column);
        Ok(row)
    }

    fn take(&mut self, column: u16) -> Arc<Vector> {
        match self.mixed.iter().position(|vector| vector.column == column) {
            Some(place) => self.mixed.swap_remove(place),
            None => {
                self.plain.remove(column);
                Arc::new(Vector { column, parts: vec![(column, Poly::one())] })
            }
        }
    }

    /// The kernel of the form with these movements, of which number `pivot` is a unit.
    pub fn kernel(&self, ring: Ring, units: &Units, row: &[Movement], pivot: usize) -> Checked<Centraliser> {
        let mut kernel = self.clone();
        kernel.dimension -= 1;
        if row.len() == 1 && self.plain.contains(row[0].column) {
            kernel.plain.remove(row[0].column);
            return Ok(kernel);
        }
        let removed = kernel.take(row[pivot].column);
        for movement in row.iter().filter(|movement| movement.column != removed.column) {
            let old = kernel.take(movement.column);
            let (mut keep, mut drop) = (row[pivot].amount.clone(), ring.neg(&movement.amount));
            units.cancel_common(ring, &mut [&mut keep, &mut drop]);
            let mut parts = Sparse::with_capacity(old.parts.len() + removed.parts.len());
            for (column, part) in &old.parts {
                parts.push((*column, ring.mul(part, &keep)?));
            }
            for (column, part) in &removed.parts {
                let term = ring.mul(part, &drop)?;
                match parts.binary_search_by_key(column, |part| part.0) {
                    Ok(place) => parts[place].1 = ring.add(&parts[place].1, &term),
                    Err(place) => parts.insert(place, (*column, term)),
                }
            }
            parts.retain(|(_, part)| !part.is_zero());
            cancel_common(ring, units, &mut parts);
            kernel.mixed.push(Arc::new(Vector { column: old.column, parts }));
        }
        Ok(kernel)
    }

    /// Carries out substitutions, after which `units` are the known units.
    pub fn substitute(&mut self, ring: Ring, substitutions: &[Substitution], units: &Units) -> Checked<()> {
        let changed: VarSet = substitutions.iter().map(|substitution| substitution.variable).collect();
        for vector in self.mixed.iter_mut().filter(|vector| variables(&vector.parts).meets(changed)) {
            let parts = &mut Arc::make_mut(vector).parts;
            substitutions.iter().try_for_each(|substitution| substitute(ring, parts, substitution))?;
            cancel_common(ring, units, parts);
        }
        Ok(())
    }

    pub fn reduce(&mut self, ring: Ring) {
        for vector in &mut self.mixed {
            *vector = Arc::new(Vector { column: vector.column, parts: reduce(ring, &vector.parts) });
        }
    }
}
