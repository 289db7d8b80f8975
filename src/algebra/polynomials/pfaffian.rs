//! Pfaffians and determinants, without division.

use rustc_hash::FxHashMap;

use crate::algebra::{Checked, Localisation, Poly, Ratio};

/// The most rows of a Pfaffian, and so twice those of a determinant. The work is exponential in it.
const MAX_ROWS: usize = 24;

impl Localisation<'_> {
    /// That of the alternating matrix with `entry(i, j)` for i < j. `None` if it has too many rows.
    pub fn pfaffian(
        self,
        rows: usize,
        entry: &dyn Fn(usize, usize) -> Option<Ratio>,
    ) -> Checked<Option<Ratio>> {
        if rows > MAX_ROWS {
            return Ok(None);
        }
        let mut known = FxHashMap::from_iter([(0, Poly::one().into())]);
        self.expand((1 << rows) - 1, entry, &mut known).map(Some)
    }

    /// Those on 2, 4, 6, … of its rows, without the ones that are 0. It must have few rows.
    pub fn pfaffians(
        self,
        rows: usize,
        entry: &dyn Fn(usize, usize) -> Option<Ratio>,
    ) -> Checked<Vec<Vec<Ratio>>> {
        let (mut known, mut all) =
            (FxHashMap::from_iter([(0, Poly::one().into())]), vec![Vec::new(); rows / 2]);
        for set in (1..1u32 << rows).filter(|set| set.count_ones().is_multiple_of(2)) {
            let own = self.expand(set, entry, &mut known)?;
            all[set.count_ones() as usize / 2 - 1].extend((!own.is_zero()).then_some(own));
        }
        Ok(all)
    }

    /// The Pfaffian on a set of rows, by expansion along the first.
    fn expand(
        self,
        rows: u32,
        entry: &dyn Fn(usize, usize) -> Option<Ratio>,
        known: &mut FxHashMap<u32, Ratio>,
    ) -> Checked<Ratio> {
        if let Some(value) = known.get(&rows) {
            return Ok(value.clone());
        }
        let (first, mut sum) = (rows.trailing_zeros() as usize, Ratio::default());
        for (place, j) in (first + 1..MAX_ROWS).filter(|j| rows >> j & 1 == 1).enumerate() {
            let Some(own) = entry(first, j) else { continue };
            let term = self.mul(&own, &self.expand(rows & !(1 << first | 1 << j), entry, known)?)?;
            sum = if place % 2 == 0 { self.add(&sum, &term)? } else { self.sub(&sum, &term)? };
        }
        known.insert(rows, sum.clone());
        Ok(sum)
    }

    /// That of a square matrix, in which `None` stands for 0.
    pub fn determinant(
        self,
        n: usize,
        entry: &dyn Fn(usize, usize) -> Option<Ratio>,
    ) -> Checked<Option<Ratio>> {
        // With the columns in reverse order, the Pfaffian of the block matrix needs no sign.
        self.pfaffian(2 * n, &|i, j| if i < n && j >= n { entry(i, 2 * n - 1 - j) } else { None })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Ring, Units};

    #[test]
    fn the_determinant_of_an_alternating_matrix_is_the_square_of_its_pfaffian() {
        let (units, ring, mut rng) = (Units::default(), Ring::INTEGERS, fastrand::Rng::with_seed(1));
        let local = Localisation { ring, units: &units, zero: &[] };
        for n in 0..=7 {
            let upper: Vec<i64> = (0..n * n).map(|_| rng.i64(1..=9)).collect();
            let entry = |i: usize, j: usize| {
                let value = if i < j { upper[i * n + j] } else { -upper[j * n + i] };
                (i != j).then(|| ring.constant(value).into())
            };
            let pfaffian = local.pfaffian(n, &entry).unwrap().unwrap().numerator;
            assert_eq!(pfaffian.is_zero(), n % 2 == 1);
            assert_eq!(
                local.determinant(n, &entry).unwrap().unwrap().numerator,
                ring.pow(&pfaffian, 2).unwrap()
            );
        }
        let matrix = |i: usize, j: usize| Some(ring.constant([[1, 2], [3, 4]][i][j]).into());
        assert_eq!(local.determinant(2, &matrix).unwrap().unwrap().numerator, ring.constant(-2));
    }
}
