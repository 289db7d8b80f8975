//! What the rules of theory orbit can read and do.

use std::sync::LazyLock;

use super::centraliser::Movement;
use super::state::{Advance, Range};
use super::{Module, State};
use crate::algebra::{Poly, Primes};
use crate::rules::eval::{Body, Evaluated, Evaluator, View};
use crate::rules::vocabulary::{Action, ENTRIES, ENTRY, Function, Imposition, NUMBER, NUMBERS, POLY, table};
use crate::rules::{Term, Vocabulary};
use crate::search::{Child, Refusal};
use crate::theories::parameters::{FamilyView, family_functions};

pub const NAME: &str = "orbit";

pub fn vocabulary() -> Vocabulary {
    let sorts = &[("polynomial", POLY), ("entry", ENTRY), ("number", NUMBER)];
    Vocabulary::new(NAME, sorts, &FUNCTIONS, &ACTIONS, &[Imposition::Assume, Imposition::Keep])
}

/// How the basis of the centraliser moves one coordinate.
pub struct Row {
    pub movements: Vec<Movement>,
    /// One for each movement.
    pub entries: Vec<RowEntry>,
    /// So many of them are those of the centraliser. The others, which come last, are those of outer vectors.
    pub inner: usize,
    /// The coordinate, if it is one that was postponed.
    pub recalled: Option<u16>,
    /// Those of the module.
    pub is_full: bool,
    pub is_dual: bool,
    pub dimension: usize,
    pub is_thorough: bool,
    /// Only where some rule reads them.
    pub roots: Option<Box<RowRoots>>,
}

/// Numbers of roots, as the functions with these names give them.
pub struct RowRoots {
    pub coordinate: usize,
    pub support: Vec<usize>,
    pub sources: Vec<usize>,
}

impl RowRoots {
    pub const FUNCTIONS: [&str; 3] = ["coordinate", "support", "sources"];

    pub fn of(module: &Module, state: &State, recalled: Option<u16>) -> RowRoots {
        let (place, number) =
            (recalled.map_or(state.next, usize::from), |at: usize| module.coordinates[at].number());
        RowRoots {
            coordinate: number(place),
            support: state.occupied().map(number).collect(),
            sources: (0..place)
                .filter(|&from| module.links(place, from).iter().any(|link| !module.is_outer(link.column)))
                .map(number)
                .collect(),
        }
    }
}

pub struct RowEntry {
    /// With its known non-zero factors removed.
    pub value: Poly,
    /// The number and height of the root that names its vector of the centraliser.
    pub number: usize,
    pub height: u32,
    /// The number of terms in that vector and in the entry.
    pub length: usize,
}

pub type OrbitView = FamilyView<Row>;

impl View for OrbitView {
    fn functions() -> &'static [Function<Body<Self>>] {
        &FUNCTIONS
    }

    fn entry(&self, place: usize) -> Option<&Poly> {
        Some(&self.own.entries[place].value)
    }
}

fn entry<'a>(evaluator: &Evaluator<'a, OrbitView>, arguments: &[Term]) -> Evaluated<&'a RowEntry> {
    Ok(&evaluator.view.own.entries[evaluator.place(&arguments[0])?])
}

static FUNCTIONS: LazyLock<Vec<Function<Body<OrbitView>>>> = LazyLock::new(|| {
    family_functions(table![Function<Body<OrbitView>>;
        /// the non-zero entries by which the basis of the centraliser moves the next coordinate; `row = 0` if
        /// there is none
        "row" [] => Body::Entries(|view| 0..view.own.inner),
        /// the same for the rest of the stabiliser in U, where the group is a radical or is otherwise normal in U; there
        /// is none where families are listed, or after one has been passed over
        "outer_row" [] => Body::Entries(|view| view.own.inner..view.own.entries.len()),
        /// the number of entries in X
        "size(X)" [ENTRIES] => Body::Natural(|e, x| e.size(&x[0])),
        /// of the root that names its basis vector
        "number(e)" [ENTRY] => Body::Natural(|e, x| Ok(entry(e, x)?.number)),
        /// of that root
        "height(e)" [ENTRY] => Body::Natural(|e, x| Ok(entry(e, x)?.height as usize)),
        /// the number of terms in that vector and entry
        "length(e)" [ENTRY] => Body::Natural(|e, x| Ok(entry(e, x)?.length)),
        /// the number of the root whose coordinate is being settled
        "coordinate" [] => Body::Natural(|e, _| Ok(e.view.own.roots.as_ref().map_or(0, |own| own.coordinate))),
        /// the numbers of the roots at which the representative so far may be non-zero
        "support" [] => Body::Numbers(|view| view.own.roots.as_ref().map_or(&[], |own| &own.support)),
        /// the numbers of the roots that one root vector takes to that of the coordinate
        "sources" [] => Body::Numbers(|view| view.own.roots.as_ref().map_or(&[], |own| &own.sources)),
        /// the number of roots in X
        "size(X)" [NUMBERS] => Body::Natural(|e, x| e.size(&x[0])),
        /// the coordinate is one that was postponed, and a row now needs its value; its own row is 0
        "recalled" [] => Body::Truth(|e, _| Ok(e.view.own.recalled.is_some())),
        /// the group is all of U in a type or for a poset, and no radical, pattern or Lie ring
        "whole_group" [] => Body::Truth(|e, _| Ok(e.view.own.is_full)),
        /// the orbits are the coadjoint ones of a core, and no classes
        "of_core" [] => Body::Truth(|e, _| Ok(e.view.own.is_dual)),
        /// the first search of the family was stuck, and this is the [second](formulas.md#the-thorough-search)
        "thorough" [] => Body::Truth(|e, _| Ok(e.view.own.is_thorough)),
        /// the number of coordinates, settled or not
        "dimension" [] => Body::Natural(|e, _| Ok(e.view.own.dimension)),
    ])
});

/// Where an action is taken: a state that has been given the conditions of its branch.
pub struct Site<'s, 'e> {
    pub module: &'s Module,
    pub state: &'s State,
    /// The one that the rule has seen, unless a substitution has changed it since.
    pub row: &'s [Movement],
    pub rule: &'s mut Evaluator<'e, OrbitView>,
    pub primes: &'s mut Primes,
}

type Taken = Result<Child<State, Advance>, Refusal>;
type Take = fn(&mut Site, &[Term]) -> Taken;

pub static ACTIONS: LazyLock<Vec<Action<Take>>> = LazyLock::new(|| {
    table![Action<Take>;
        /// the coordinate ramifies, and is 0
        "zero" [] => |site, _| Ok(site.ramify(Advance::Zero(site.rule.view.own.recalled))),
        /// it ramifies, and is in F_q^×
        "parameter" [] => |site, _| site.parameter(Range::Nonzero),
        /// it ramifies, and is in F_q
        "free" [] => |site, _| site.parameter(Range::Free),
        /// the same, and if a condition only makes it non-zero, the torus can still normalise it
        "scalable" [] => |site, _| site.parameter(Range::Scalable),
        /// it ramifies, and ranges over F_q until it is recalled
        "postpone" [] => |site, _| {
            match site.rule.view.own.recalled {
                Some(_) => Err(Refusal::Undefined("postpones a coordinate that has been recalled")),
                None => Ok(site.ramify(Advance::Postpone)),
            }
        },
        /// it is inert, and the centraliser loses a dimension; e must be proved non-zero; for e in `outer_row`, `row` must be 0,
        /// and the count gains a factor q instead
        "pivot e" [ENTRY] => |site, x| site.pivot(site.rule.place(&x[0])?),
        /// t becomes 1 and the count gains a factor v; t must be primitive
        "normalise t" [POLY] => |site, x| {
            let t = site.rule.variable(&x[0])?;
            if !site.state.parameters.primitive.contains(t) {
                return Err(Refusal::Undefined("normalises a parameter that is not primitive"));
            }
            let mut child = Box::new(site.state.clone());
            child.normalise(t)?;
            Ok(Child::Built(child))
        },
    ]
});

impl Site<'_, '_> {
    /// Whether an outer vector moves the coordinate. It is then no automorphism of a family in which that ramifies.
    #[inline]
    fn is_moved_from_outside(&self) -> bool {
        self.row.last().is_some_and(|movement| self.module.is_outer(movement.column))
    }

    fn ramifying(&self) -> Box<State> {
        let mut child = Box::new(self.state.clone());
        if self.is_moved_from_outside() {
            child.forget_outer(self.module);
        }
        child
    }

    #[inline]
    fn ramify(&self, step: Advance) -> Child<State, Advance> {
        if !self.is_moved_from_outside() {
            return Child::InPlace(step);
        }
        let mut child = self.ramifying();
        child.advance(step);
        Child::Built(child)
    }

    fn parameter(&self, range: Range) -> Taken {
        let mut child = self.ramifying();
        let coordinate = child.pass(self.rule.view.own.recalled);
        child.push_parameter(self.module, coordinate, range)?;
        Ok(Child::Built(child))
    }

    fn pivot(&mut self, entry: usize) -> Taken {
        let (ring, units) = (self.state.parameters.ring, &*self.state.parameters.units);
        let column = self.rule.view.own.movements[entry].column;
        let is_outer = self.module.is_outer(column);
        if is_outer && self.row.iter().any(|movement| !self.module.is_outer(movement.column)) {
            return Err(Refusal::Undefined("pivots on an outer entry where the row is not 0"));
        }
        match self.row.iter().position(|movement| movement.column == column) {
            Some(pivot)
                if units.prove(ring, &self.row[pivot].amount, self.rule.context.watch, self.primes)? =>
            {
                let live = || self.state.live_columns(self.module);
                let elimination = self.state.centraliser.eliminate(ring, units, self.row, pivot, live)?;
                Ok(Child::InPlace(if is_outer {
                    Advance::Conjugate(elimination)
                } else {
                    Advance::Pivot(elimination)
                }))
            }
            _ => Err(Refusal::Undefined("pivots on an entry that is not proved non-zero")),
        }
    }
}
