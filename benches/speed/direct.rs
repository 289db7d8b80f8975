//! TYPE R and TYPE S written by hand on bit masks: what the rule compiler is measured against.

/// The numbers of antichains and of cores.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Cores {
    pub antichains: u64,
    pub abelian: u64,
    pub nonabelian: u64,
}

pub struct Direct {
    /// For each root a, each b for which a + b is a root: the masks of b and of a + b.
    sums: Vec<Vec<[u128; 2]>>,
    /// For each root, the masks of the pairs that add up to it.
    pairs: Vec<Vec<u128>>,
    below: Vec<u128>,
    comparable: Vec<u128>,
}

fn descending(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let root = set.checked_ilog2()?;
        set ^= 1 << root;
        Some(root as usize)
    })
}

impl Direct {
    /// Takes the coefficients of at most 127 positive roots, in order of height.
    pub fn new(roots: &[Vec<i64>]) -> Direct {
        let n = roots.len();
        let (mut sums, mut pairs) = (vec![Vec::new(); n], vec![Vec::new(); n]);
        for (a, b) in (0..n).flat_map(|a| (0..n).map(move |b| (a, b))) {
            let sum: Vec<i64> = roots[a].iter().zip(&roots[b]).map(|(x, y)| x + y).collect();
            if let Some(c) = roots.iter().position(|root| *root == sum) {
                sums[a].push([1 << b, 1 << c]);
                pairs[c].extend((a < b).then_some(1 << a | 1 << b));
            }
        }
        let is_below = |a: usize, b: usize| roots[a].iter().zip(&roots[b]).all(|(x, y)| x <= y);
        let masks = |related: &dyn Fn(usize, usize) -> bool| {
            (0..n).map(|b| (0..n).filter(|&a| related(a, b)).fold(0, |set, a| set | 1 << a)).collect()
        };
        Direct {
            sums,
            pairs,
            below: masks(&is_below),
            comparable: masks(&|a, b| is_below(a, b) || is_below(b, a)),
        }
    }

    pub fn run(&self) -> Cores {
        let mut cores = Cores::default();
        self.antichains(0, 0, (1 << self.below.len()) - 1, &mut cores);
        cores
    }

    fn antichains(&self, s: u128, z: u128, mut candidates: u128, cores: &mut Cores) {
        cores.antichains += 1;
        self.reduce(s, z, cores);
        for root in descending(candidates) {
            candidates ^= 1 << root;
            self.antichains(s | self.below[root], z | 1 << root, candidates & !self.comparable[root], cores);
        }
    }

    fn is_sum(&self, s: u128, root: usize) -> bool {
        self.pairs[root].iter().any(|&pair| pair & !s == 0)
    }

    fn partners(&self, s: u128, root: usize) -> impl Iterator<Item = &[u128; 2]> {
        self.sums[root].iter().filter(move |[b, sum]| s & (b | sum) == b | sum)
    }

    fn reduce(&self, mut s: u128, mut z: u128, cores: &mut Cores) {
        loop {
            let hook = descending(s & !z).find_map(|leg| {
                let mut partners = self.partners(s, leg);
                let [arm, _] = partners.next().filter(|[_, sum]| z & sum != 0)?;
                (partners.next().is_none() && !self.is_sum(s, arm.ilog2() as usize)).then_some(arm | 1 << leg)
            });
            if let Some(hook) = hook {
                s ^= hook;
                continue;
            }
            let central = |&root: &usize| self.partners(s, root).next().is_none() && self.is_sum(s, root);
            let Some(root) = descending(s & !z).find(central) else {
                let is_abelian = descending(s & !z).all(|root| self.partners(s, root).next().is_none());
                return if is_abelian { cores.abelian += 1 } else { cores.nonabelian += 1 };
            };
            self.reduce(s ^ 1 << root, z, cores);
            z |= 1 << root;
        }
    }
}
