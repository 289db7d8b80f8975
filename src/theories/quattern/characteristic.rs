//! The value of `p` in a run for infinitely many primes.
//!
//! A guard is first tested at one huge prime. If it has only compared p with numbers up to B, or asked whether
//! p divides those, then every prime above B gives the same answers. The primes up to B are tried one by one.

use num_prime::nt_funcs::is_prime64;

use crate::algebra::{Int, Watch};

const HUGE_PRIME: i64 = (1 << 61) - 1;
/// A guard that needs larger primes to be tried is not proved.
const MAX_BOUND: u64 = 1 << 12;

pub struct Characteristic {
    value: Int,
    /// The primes above this have all behaved like the value so far.
    bound: u64,
}

impl Characteristic {
    pub fn of(watch: &Watch) -> Characteristic {
        match watch {
            Watch::Only(p) => Characteristic { value: p.clone(), bound: 0 },
            Watch::AllBut(_) => Characteristic::exactly(HUGE_PRIME),
        }
    }

    pub fn exactly(p: i64) -> Characteristic {
        Characteristic { value: p.into(), bound: 0 }
    }

    pub fn forget(&mut self) {
        self.bound = 0;
    }

    /// Its value, where that is only compared with a number or divides it.
    pub fn beside(&mut self, number: &Int) -> Int {
        self.bound = self.bound.max(number.small().map_or(u64::MAX, i64::unsigned_abs));
        self.value.clone()
    }

    /// Its value for any other use, in which no prime need behave like another.
    pub fn in_general(&mut self) -> Int {
        self.bound = u64::MAX;
        self.value.clone()
    }

    /// The primes of the run that may not have behaved like the value. `None` if they are too many.
    pub fn exceptions<'w>(&self, watch: &'w Watch) -> Option<impl Iterator<Item = i64> + use<'w>> {
        let bound = if let Watch::Only(_) = watch { 0 } else { self.bound };
        let is_watched = move |p: &i64| !matches!(watch, Watch::AllBut(ignored) if ignored.contains(*p));
        (bound <= MAX_BOUND)
            .then(|| (2..=bound).filter(|&n| is_prime64(n)).map(|p| p as i64).filter(is_watched))
    }
}
