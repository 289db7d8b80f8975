//! A family of minimal representatives, known up to some coordinate.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Module;
use super::centraliser::{Centraliser, Movement, Outline};
use super::sparse::{self, Sparse};
use crate::algebra::{
    Checked, Count, MAX_VARIABLES, Poly, Primes, Ring, Substitution, TooLarge, Torus, Units, VarId, VarSet,
    Watch,
};
use crate::rules::eval::{Assumptions, Stuck};
use crate::theories::conditions::{Case, Solver, System, require_counted};

/// The index under which a point keeps the common denominator of its coordinates.
pub const DENOMINATOR: u16 = u16::MAX;

/// The torus that still acts on the family, and how the rest of it was spent.
#[derive(Clone, Debug)]
pub struct Scaling {
    /// It fixes each normalised coordinate, and each parameter that a condition has involved.
    torus: Torus,
    /// Each normalised coordinate, with a cocharacter that scales it and fixes the earlier ones.
    pub spent: Vec<(u16, Arc<[i32]>)>,
}

/// The family is `T·x`, for x the points of the slice that the fields describe.
#[derive(Clone, Debug)]
pub struct State {
    pub ring: Ring,
    /// The first coordinate whose row has not been reduced.
    pub next: usize,
    /// Earlier coordinates that ramify, and range over F_q until a row involves them.
    pub postponed: Vec<u16>,
    /// The numerators of the non-zero coordinates that later rows can involve, and their denominator.
    pub point: Arc<Sparse>,
    /// The coordinates that no later row involves, with whether each is non-zero or arbitrary.
    pub spectators: Vec<(u16, bool)>,
    pub parameters: VarSet,
    /// The coordinate at which each parameter came in.
    pub origins: [u16; MAX_VARIABLES],
    pub units: Arc<Units>,
    /// Equations, each in one parameter, whose roots lie outside the prime field.
    pub zero: Vec<Poly>,
    /// Equations that hold too, but have not been solved. They are in normal form.
    pub kept: Vec<Poly>,
    pub centraliser: Centraliser,
    pub scaling: Arc<Scaling>,
    /// The non-zero parameters that the torus scales through all of F_q^×.
    pub primitive: VarSet,
}

impl State {
    pub fn start(module: &Module) -> State {
        let torus = module.weights.torus.clone();
        State {
            ring: Ring::INTEGERS,
            next: 0,
            postponed: Vec::new(),
            point: Arc::new(vec![(DENOMINATOR, Poly::one())]),
            spectators: Vec::new(),
            parameters: VarSet::EMPTY,
            origins: [0; MAX_VARIABLES],
            units: Arc::default(),
            zero: Vec::new(),
            kept: Vec::new(),
            centraliser: Centraliser::whole(module.columns.len()),
            scaling: Arc::new(Scaling { torus, spent: Vec::new() }),
            primitive: VarSet::EMPTY,
        }
    }

    pub fn numerators(&self) -> &[(u16, Poly)] {
        &self.point[..self.point.len() - 1]
    }

    pub fn denominator(&self) -> &Poly {
        &self.point[self.point.len() - 1].1
    }

    /// How the centraliser moves the next coordinate.
    pub fn row(&self, module: &Module) -> Checked<Vec<Movement>> {
        let form = self.numerators().iter().filter_map(|(from, value)| {
            module.link(self.next, usize::from(*from)).map(|link| (link.column, link.constant, value))
        });
        let mut row = self.centraliser.movements(self.ring, &form.collect::<SmallVec<[_; 16]>>())?;
        for equation in &self.zero {
            for Movement { amount, .. } in &mut row {
                *amount = self.ring.remainder(std::mem::take(amount), equation)?;
            }
            row.retain(|movement| !movement.amount.is_zero());
        }
        for equation in &self.kept {
            row.retain(|movement| self.ring.divide(&movement.amount, equation).is_none());
        }
        Ok(row)
    }

    /// The conditions that have been solved.
    pub fn solved(&self) -> System {
        System { ring: self.ring, zero: self.zero.clone(), units: Units::clone(&self.units) }
    }

    pub fn system(&self) -> System {
        let mut system = self.solved();
        system.zero.extend_from_slice(&self.kept);
        system.zero.sort();
        system.zero.dedup();
        system
    }

    /// Keeps these equations in place of the old ones. `false` means that no point is left.
    pub fn keep(&mut self, equations: Vec<Poly>, watch: &Watch, primes: &mut Primes) -> Checked<bool> {
        let mut system = System { zero: equations, ..self.solved() };
        let has_points = system.settle(watch, primes)?;
        self.kept = system.zero;
        Ok(has_points)
    }

    pub fn is_hard(&self) -> bool {
        !self.kept.is_empty() || System::is_hard_with(&self.zero, &self.units.polys)
    }

    /// The number of members.
    pub fn count(&self, solver: &Solver, assumptions: &mut Assumptions) -> Result<Count, Stuck> {
        let (count, (nonzero, free)) =
            (solver.count(&self.system(), self.parameters, assumptions)?, self.unnamed());
        require_counted(&count).map(|()| count.times_cell(nonzero, free))
    }

    /// The next row, or else a postponed coordinate that must be settled before it.
    ///
    /// That is any that the row involves, unless some entry is a unit whatever their values and
    /// has a vector that no later row reads. The other entries cannot matter then, and are left out.
    pub fn upcoming(&self, module: &Module) -> Checked<(Option<u16>, Vec<Movement>)> {
        let links = self
            .postponed
            .iter()
            .filter_map(|&from| Some((from, module.link(self.next, from.into())?.column)));
        let mut involved = links.filter(|&(_, column)| self.centraliser.involves(&[column]));
        let Some((recalled, column)) = involved.next() else { return Ok((None, self.row(module)?)) };
        let read =
            Outline::of(involved.map(|(_, column)| column).chain([column])) | self.live_columns(module);
        let mut row = self.row(module)?;
        row.retain(|movement| {
            !movement.outline.meets(read) && self.units.cofactor(self.ring, &movement.amount).is_some()
        });
        Ok((row.is_empty().then_some(recalled), row))
    }

    /// The columns that can enter a row after the next.
    pub fn live_columns(&self, module: &Module) -> Outline {
        let support = self.numerators().iter().map(|(from, _)| from).chain(&self.postponed);
        module.live_columns(self.next, support.map(|&from| from.into()))
    }

    /// Moves past the recalled coordinate, or else the next one, and returns it.
    pub fn pass(&mut self, recalled: Option<u16>) -> u16 {
        match recalled {
            Some(coordinate) => self.postponed.retain(|&other| other != coordinate),
            None => self.next += 1,
        }
        recalled.unwrap_or_else(|| (self.next - 1) as u16)
    }

    /// Moves past the coordinates that the module wants to be non-zero.
    pub fn pass_nonzero(&mut self, module: &Module) -> Checked<()> {
        (0..module.nonzero).try_for_each(|_| {
            let coordinate = self.pass(None);
            self.push_parameter(module, coordinate, true)
        })
    }

    /// Makes a coordinate that has been passed a new parameter.
    pub fn push_parameter(&mut self, module: &Module, coordinate: u16, nonzero: bool) -> Checked<()> {
        // The centraliser only shrinks, so what it does not involve now it never will.
        if !self.centraliser.involves(module.movers(coordinate.into())) {
            self.spectators.push((coordinate, nonzero));
            return Ok(());
        }
        let t = (VarSet::ALL - self.parameters).first().ok_or(TooLarge::Variables)?;
        let numerator = self.ring.mul(self.denominator(), &Poly::variable(t))?;
        let (before, after) =
            self.point.split_at(self.point.partition_point(|(place, _)| *place < coordinate));
        self.point = Arc::new([before, &[(coordinate, numerator)], after].concat());
        self.parameters = self.parameters | VarSet::of(t);
        self.origins[t.index()] = coordinate;
        if nonzero {
            Arc::make_mut(&mut self.units).insert(Poly::variable(t));
            if self.index(module, t) == 1 {
                self.primitive = self.primitive | VarSet::of(t);
            }
        }
        Ok(())
    }

    fn weight<'m>(&self, module: &'m Module, t: VarId) -> &'m [i64] {
        module.weight(self.origins[t.index()].into())
    }

    fn index(&self, module: &Module, t: VarId) -> i64 {
        self.scaling.torus.index(self.weight(module, t))
    }

    /// Shrinks the torus until it fixes `t`, and returns a cocharacter that it has lost.
    fn fix(&mut self, module: &Module, t: VarId) -> Option<Vec<i32>> {
        let weight = self.weight(module, t);
        let lost = Arc::make_mut(&mut self.scaling).torus.stabilise(weight);
        self.primitive = self.primitive.iter().filter(|&s| self.index(module, s) == 1).collect();
        lost
    }

    /// Sets a primitive parameter to 1.
    pub fn normalise(&mut self, module: &Module, t: VarId) -> Checked<()> {
        let cocharacter = self.fix(module, t).ok_or(TooLarge::Range)?;
        Arc::make_mut(&mut self.scaling).spent.push((self.origins[t.index()], cocharacter.into()));
        let units = Arc::make_mut(&mut self.units);
        units.variables = units.variables - VarSet::of(t);
        self.substitute(&[Substitution { variable: t, value: Poly::one().into() }])
    }

    /// Restricts the family to one case of some conditions on the parameters in `touched`.
    pub fn restrict(&mut self, module: &Module, case: Case, touched: VarSet) -> Checked<()> {
        // The conditions need not be homogeneous, so the torus may no longer move these.
        for t in touched.iter() {
            if self.index(module, t) != 0 {
                self.fix(module, t);
            }
        }
        (self.units, self.zero) = (Arc::new(case.units), case.zero);
        self.substitute(&case.substitutions)
    }

    fn substitute(&mut self, substitutions: &[Substitution]) -> Checked<()> {
        if substitutions.is_empty() {
            return Ok(());
        }
        let point = Arc::make_mut(&mut self.point);
        for substitution in substitutions {
            sparse::substitute(self.ring, point, substitution)?;
            if substitution.eliminates() {
                self.parameters = self.parameters - VarSet::of(substitution.variable);
            }
        }
        sparse::cancel_common(self.ring, &self.units, point);
        self.centraliser.substitute(self.ring, substitutions, &self.units)
    }

    /// The same family in characteristic p, on which no step so far has relied.
    /// `None` if it has no points there.
    pub fn modulo(&self, p: i64, watch: &Watch) -> Checked<Option<State>> {
        let conditions = self.solved().modulo(p);
        let Some(System { ring, units, zero }) = conditions.normalised(watch, &mut Primes::default())? else {
            return Ok(None);
        };
        let mut state = State { ring, units: Arc::new(units), zero, ..self.clone() };
        state.point = Arc::new(sparse::reduce(ring, &self.point));
        state.centraliser.reduce(ring);
        let kept = self.kept.iter().map(|f| ring.reduce(f)).collect();
        Ok(state.keep(kept, watch, &mut Primes::default())?.then_some(state))
    }

    /// The number of non-zero and of arbitrary coordinates that have no variable.
    pub fn unnamed(&self) -> (usize, usize) {
        let nonzero = self.spectators.iter().filter(|(_, nonzero)| *nonzero).count();
        (self.scaling.spent.len() + nonzero, self.spectators.len() - nonzero + self.postponed.len())
    }
}
