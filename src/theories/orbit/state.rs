//! A family of minimal representatives, known up to some coordinate.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Module;
use super::centraliser::{Centraliser, Elimination, Movement, Outline};
use super::sparse::{self, Sparse};
use crate::algebra::{
    Checked, Count, Poly, Primes, Ring, Substitution, System, TooLarge, VarId, VarSet, Watch,
};
use crate::groups::RootId;
use crate::search::{Assumptions, Occupancy, Stuck, Support};
use crate::theories::conditions::{Case, Solver, require_counted};
use crate::theories::parameters::Parameters;

/// The index under which a point keeps the common denominator of its coordinates.
pub const DENOMINATOR: u16 = u16::MAX;

/// A coordinate, with a cocharacter that scales it and fixes those that were normalised before it.
pub type Normalised = (u16, SmallVec<[i32; 12]>);

/// A step that settles a coordinate and changes nothing else about the family.
pub enum Advance {
    /// With the recalled coordinate, if that is the one.
    Zero(Option<u16>),
    Postpone,
    /// A pivot on an inner vector, or on an outer one.
    Pivot(Elimination),
    Conjugate(Elimination),
}

/// The values of a new parameter.
#[derive(Clone, Copy, PartialEq)]
pub enum Range {
    Nonzero,
    Free,
    /// All of F_q too, but a condition that only says whether it vanishes costs the torus nothing.
    Scalable,
}

/// The family is `T·x`, for x the points of the slice that the fields describe.
#[derive(Clone)]
pub struct State {
    /// Their torus fixes each normalised coordinate, and each parameter that a condition has involved.
    pub parameters: Parameters,
    /// The first coordinate whose row has not been reduced.
    pub next: usize,
    /// Earlier coordinates that ramify, and range over F_q until a row involves them.
    pub postponed: Vec<u16>,
    /// The numerators of the non-zero coordinates that later rows can involve, and their denominator.
    pub point: Arc<Sparse>,
    /// The coordinates that no later row involves, with whether each is non-zero or arbitrary.
    pub spectators: Vec<(u16, bool)>,
    /// The parameters that have come in by the action `scalable`.
    pub scalable: VarSet,
    /// Equations that hold too, but have not been solved. They are in normal form.
    pub kept: Vec<Poly>,
    /// Its vectors of inner columns are a basis of the centraliser, and with the others it is one of the stabiliser in U.
    pub centraliser: Centraliser,
    /// That of the centraliser.
    pub dimension: usize,
    /// How many coordinates an outer vector has taken to 0. Each member stands for q orbits for each.
    pub(super) conjugated: usize,
    pub spent: Arc<Vec<Normalised>>,
}

impl State {
    /// With no outer vectors, so that each member is one orbit.
    pub fn start(module: &Module) -> Checked<State> {
        let mut state = State::with_outer(module)?;
        state.forget_outer(module);
        Ok(state)
    }

    /// Past the coordinates that the module wants to be non-zero.
    pub fn with_outer(module: &Module) -> Checked<State> {
        let mut state = State {
            parameters: Parameters::none(
                Ring::INTEGERS,
                (module.weights.torus.clone(), module.weights.coordinates.clone()),
            ),
            next: 0,
            postponed: Vec::new(),
            point: Arc::new(vec![(DENOMINATOR, Poly::one())]),
            spectators: Vec::new(),
            scalable: VarSet::EMPTY,
            kept: Vec::new(),
            centraliser: Centraliser::whole(module.width()),
            dimension: module.columns.len(),
            conjugated: 0,
            spent: Arc::default(),
        };
        for _ in 0..module.nonzero {
            let coordinate = state.pass(None);
            state.push_parameter(module, coordinate, Range::Nonzero)?;
        }
        Ok(state)
    }

    pub fn forget_outer(&mut self, module: &Module) {
        for column in module.columns.len()..module.width() {
            self.centraliser.remove(column as u16);
        }
    }

    /// The coordinate at which a parameter came in.
    pub fn origin(&self, t: VarId) -> u16 {
        self.parameters.origins[t.index()].unwrap_or_default().0
    }

    pub fn numerators(&self) -> &[(u16, Poly)] {
        &self.point[..self.point.len() - 1]
    }

    pub fn denominator(&self) -> &Poly {
        &self.point[self.point.len() - 1].1
    }

    /// How the centraliser moves the next coordinate.
    pub fn row(&self, module: &Module) -> Checked<Vec<Movement>> {
        let mut form = SmallVec::<[_; 16]>::new();
        // The columns then come nearly in their order.
        let sources = module.sources(self.next);
        for (from, value) in self.numerators().iter().rev().filter(|(from, _)| sources.may_have(*from)) {
            for link in module.links(self.next, usize::from(*from)) {
                form.push((link.column, &link.constant, value));
            }
        }
        let mut row = self.centraliser.movements(self.parameters.ring, &form)?;
        for equation in &self.parameters.zero {
            for Movement { amount, .. } in &mut row {
                *amount = self.parameters.ring.remainder(std::mem::take(amount), equation)?;
            }
            row.retain(|movement| !movement.amount.is_zero());
        }
        for equation in &self.kept {
            for Movement { amount, .. } in &mut row {
                if self.parameters.ring.divide(amount, equation)?.is_some() {
                    *amount = Poly::zero();
                }
            }
            row.retain(|movement| !movement.amount.is_zero());
        }
        Ok(row)
    }

    /// All its conditions, solved or not.
    pub fn system(&self) -> System {
        let mut system = self.parameters.system();
        system.zero.extend_from_slice(&self.kept);
        system.zero.sort();
        system.zero.dedup();
        system
    }

    /// Keeps these equations in place of the old ones. `false` means that no point is left.
    pub fn keep(&mut self, equations: Vec<Poly>, watch: &Watch, primes: &mut Primes) -> Checked<bool> {
        let mut system = System { zero: equations, ..self.parameters.system() };
        let has_points = system.settle(watch, primes)?;
        self.kept = system.zero;
        Ok(has_points)
    }

    #[inline]
    pub fn is_hard(&self) -> bool {
        !self.kept.is_empty() || self.parameters.is_hard()
    }

    /// Whether it has the conditions of another, up to `t != 0` for variables that are in none of those.
    pub fn has_conditions_of(&self, other: &State) -> bool {
        let Parameters { units, zero, .. } = &other.parameters;
        let constrained = units
            .polys
            .iter()
            .chain(zero)
            .chain(&other.kept)
            .fold(VarSet::EMPTY, |all, f| all | f.variables());
        let [own, others] =
            [self, other].map(|State { parameters: Parameters { units, zero, .. }, kept, .. }| {
                (&units.polys, zero, kept, units.variables & constrained)
            });
        own == others
    }

    /// The number of members for each point of its conditions.
    pub fn count_for_each_point(&self) -> Count {
        let ((nonzero, free), unnamed) =
            (self.system().unconstrained(self.parameters.variables), self.unnamed());
        Count::cell(nonzero + unnamed.0, free + unnamed.1)
    }

    /// The number of members.
    pub fn count(&self, solver: &Solver, assumptions: &mut Assumptions) -> Result<Count, Stuck> {
        let (count, (nonzero, free)) =
            (solver.count(&self.system(), self.parameters.variables, assumptions)?, self.unnamed());
        if !solver.is_thorough() {
            require_counted(&count, None)?;
        }
        Ok(count.times_cell(nonzero, free))
    }

    /// The next row, or else a postponed coordinate that must be settled before it.
    ///
    /// That is any that the row involves, unless some entry is a unit whatever their values and
    /// has a vector that no later row reads. The other entries cannot matter then, and are left out.
    pub fn upcoming(&self, module: &Module) -> Checked<(Option<u16>, Vec<Movement>)> {
        let ring = self.parameters.ring;
        let (sources, mut involved) = (module.sources(self.next), SmallVec::<[_; 8]>::new());
        for &from in self.postponed.iter().filter(|&&from| sources.may_have(from)) {
            for link in module.links(self.next, from.into()) {
                if !ring.kills(&link.constant) && self.centraliser.involves(&[link.column]) {
                    involved.push((from, link.column));
                }
            }
        }
        let Some(&(recalled, _)) = involved.first() else { return Ok((None, self.row(module)?)) };
        let read = Outline::of(involved.iter().map(|&(_, column)| column)) | self.live_columns(module);
        // The work units of a whole U are numbered by the tree that the outlines give.
        let is_blurred = module.width() > Outline::BITS && !module.is_full;
        let is_read = |movement: &Movement| {
            let is_really_read = || {
                involved.iter().any(|&(_, column)| column == movement.column)
                    || module.is_live(movement.column, self.next, self.moving())
            };
            movement.outline.meets(read) && (!is_blurred || movement.length > 1 || is_really_read())
        };
        let mut row = self.row(module)?;
        row.retain(|movement| {
            !is_read(movement)
                && !module.is_outer(movement.column)
                && self.parameters.is_unit(&movement.amount)
        });
        Ok((row.is_empty().then_some(recalled), row))
    }

    /// The coordinates that may be non-zero, and that later rows can involve.
    fn moving(&self) -> impl Iterator<Item = usize> {
        self.numerators().iter().map(|(from, _)| from).chain(&self.postponed).map(|&from| from.into())
    }

    /// The columns that can enter a row after the next.
    pub fn live_columns(&self, module: &Module) -> Outline {
        module.live_columns(self.next, self.moving())
    }

    /// Moves past the recalled coordinate, or else the next one, and returns it.
    pub fn pass(&mut self, recalled: Option<u16>) -> u16 {
        match recalled {
            Some(coordinate) => self.postponed.retain(|&other| other != coordinate),
            None => self.next += 1,
        }
        recalled.unwrap_or_else(|| (self.next - 1) as u16)
    }

    #[inline]
    pub fn advance(&mut self, step: Advance) {
        let passed = self.pass(if let Advance::Zero(recalled) = step { recalled } else { None });
        match step {
            Advance::Zero(_) => {}
            Advance::Postpone => self.postponed.push(passed),
            Advance::Pivot(elimination) => {
                self.centraliser.apply(elimination);
                self.dimension -= 1;
            }
            Advance::Conjugate(elimination) => {
                self.centraliser.apply(elimination);
                self.conjugated += 1;
            }
        }
    }

    /// Makes a coordinate that has been passed a new parameter.
    pub fn push_parameter(&mut self, module: &Module, coordinate: u16, range: Range) -> Checked<()> {
        let nonzero = range == Range::Nonzero;
        // The centraliser only shrinks, so what it does not involve now it never will.
        if !self.centraliser.involves(module.movers(coordinate.into())) {
            self.spectators.push((coordinate, nonzero));
            return Ok(());
        }
        let t = (VarSet::ALL - self.parameters.variables).first().ok_or(TooLarge::Variables)?;
        let numerator = self.parameters.ring.mul(self.denominator(), &Poly::variable(t))?;
        let (before, after) =
            self.point.split_at(self.point.partition_point(|(place, _)| *place < coordinate));
        let mut point = Sparse::with_capacity(self.point.len() + 1);
        point.extend_from_slice(before);
        point.push((coordinate, numerator));
        point.extend_from_slice(after);
        self.point = Arc::new(point);
        self.parameters.introduce_as(t, Some(RootId(coordinate)), nonzero);
        self.scalable = if range == Range::Scalable {
            self.scalable | VarSet::of(t)
        } else {
            self.scalable - VarSet::of(t)
        };
        Ok(())
    }

    /// Sets a primitive parameter to 1. No condition but `t != 0` involves it.
    pub fn normalise(&mut self, t: VarId) -> Checked<()> {
        let (origin, cocharacter) = (self.origin(t), self.parameters.fix(t).ok_or(TooLarge::Range)?);
        Arc::make_mut(&mut self.spent).push((origin, SmallVec::from_slice(&cocharacter)));
        let Parameters { units, variables, normalised, .. } = &mut self.parameters;
        let nonzero = &mut Arc::make_mut(units).variables;
        (*nonzero, *variables, *normalised) =
            (*nonzero - VarSet::of(t), *variables - VarSet::of(t), *normalised + 1);
        self.substitute(&[Substitution { variable: t, value: Poly::one().into() }])
    }

    /// Restricts the family to one case of some conditions on the parameters in `touched`, and to some `kept` equations.
    pub fn restrict(&mut self, case: &Case, touched: VarSet, kept: &[Poly]) -> Checked<()> {
        if kept.is_empty() && self.only_asks_what_vanishes(case, touched) {
            self.parameters.restrict(case)?;
        } else {
            // The conditions need not be homogeneous, so the torus may no longer move these.
            for t in touched.iter() {
                self.parameters.fix(t);
            }
            self.parameters.adopt(case)?;
        }
        self.substitute(&case.substitutions)
    }

    /// Whether a case says no more than which scalable parameters are 0. The whole torus acts on it then.
    fn only_asks_what_vanishes(&self, case: &Case, touched: VarSet) -> bool {
        let Parameters { units, zero, .. } = &self.parameters;
        !touched.is_empty()
            && (touched - (self.scalable - units.variables)).is_empty()
            && (&case.units.polys, &case.zero) == (&units.polys, zero)
            && case.substitutions.iter().all(|substitution| substitution.value.numerator.is_zero())
    }

    fn substitute(&mut self, substitutions: &[Substitution]) -> Checked<()> {
        if substitutions.is_empty() {
            return Ok(());
        }
        let point = Arc::make_mut(&mut self.point);
        for substitution in substitutions {
            sparse::substitute(self.parameters.ring, point, substitution)?;
        }
        sparse::cancel_common(self.parameters.ring, &self.parameters.units, point);
        self.centraliser.substitute(self.parameters.ring, substitutions, &self.parameters.units)
    }

    /// The same family in characteristic p, on which no step so far has relied.
    /// `None` if it has no points there.
    pub fn modulo(&self, p: i64, watch: &Watch) -> Checked<Option<State>> {
        let Some(parameters) = self.parameters.modulo(p, watch)? else { return Ok(None) };
        let (ring, mut state) = (parameters.ring, State { parameters, ..self.clone() });
        state.point = Arc::new(sparse::reduce(ring, &self.point));
        state.centraliser.reduce(ring);
        let kept = self.kept.iter().map(|f| ring.reduce(f)).collect();
        Ok(state.keep(kept, watch, &mut Primes::default())?.then_some(state))
    }

    /// The number of non-zero and of arbitrary coordinates that have no variable.
    pub fn unnamed(&self) -> (usize, usize) {
        let nonzero = self.spectators.iter().filter(|(_, nonzero)| *nonzero).count();
        let free = self.spectators.len() - nonzero + self.postponed.len() + self.conjugated;
        (self.parameters.normalised + nonzero, free)
    }

    fn occupancy(&self, coordinate: u16) -> Occupancy {
        let numerator = self.numerators().iter().find(|(place, _)| *place == coordinate);
        let spectator = self.spectators.iter().find(|(place, _)| *place == coordinate);
        let is_nonzero = numerator.map(|(_, f)| self.parameters.is_unit(f));
        match is_nonzero.or(spectator.map(|(_, nonzero)| *nonzero)) {
            Some(true) => Occupancy::Nonzero,
            None if !self.postponed.contains(&coordinate) => Occupancy::Zero,
            _ => Occupancy::Either,
        }
    }

    /// The coordinates that have been passed, and at which a member may be non-zero.
    pub fn occupied(&self) -> impl Iterator<Item = usize> {
        (0..self.next).filter(|&place| !matches!(self.occupancy(place as u16), Occupancy::Zero))
    }

    pub fn support(&self, module: &Module) -> Support {
        Support::of((0..self.next).map(|place| (module.coordinates[place], self.occupancy(place as u16))))
    }
}
