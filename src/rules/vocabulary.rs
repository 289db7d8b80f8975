//! The theories, their sorts, and the names that each provides.

use std::fmt;

use super::Op;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theory {
    Quattern,
    Modular,
    Core,
    Orbit,
    Group,
    Conditions,
}

impl Theory {
    pub const ALL: [Theory; 6] =
        [Theory::Quattern, Theory::Modular, Theory::Core, Theory::Orbit, Theory::Group, Theory::Conditions];

    pub fn name(self) -> &'static str {
        match self {
            Theory::Quattern => "quattern",
            Theory::Modular => "modular",
            Theory::Core => "core",
            Theory::Orbit => "orbit",
            Theory::Group => "group",
            Theory::Conditions => "conditions",
        }
    }

    /// Whether its states are sets of roots, and have no polynomials.
    pub fn has_roots(self) -> bool {
        matches!(self, Theory::Quattern | Theory::Modular)
    }

    /// The sort of a `def`'s parameter that states none.
    pub(super) fn usual_sort(self) -> Sort {
        Sort::One(if self.has_roots() { Element::Root } else { Element::Poly })
    }

    pub(super) fn sorts(self) -> &'static [(&'static str, Sort)] {
        match self {
            Theory::Quattern | Theory::Modular => &[("root", ROOT), ("roots", ROOTS), ("number", NUMBER)],
            Theory::Core => &[
                ("polynomial", POLY),
                ("generator", GENERATOR),
                ("generators", GENERATORS),
                ("number", NUMBER),
            ],
            Theory::Orbit => &[("polynomial", POLY), ("entry", ENTRY), ("number", NUMBER)],
            Theory::Group | Theory::Conditions => &[("polynomial", POLY), ("number", NUMBER)],
        }
    }

    pub(super) fn builtins(self) -> impl Iterator<Item = &'static Builtin> {
        let tables: &[&[Builtin]] = match self {
            Theory::Quattern => &[QUATTERN],
            Theory::Modular => &[QUATTERN, MODULAR],
            Theory::Core => &[CORE, PARAMETERS, POLYNOMIALS],
            Theory::Orbit => &[ORBIT, PARAMETERS, POLYNOMIALS],
            Theory::Group => &[GROUP, PARAMETERS, POLYNOMIALS],
            Theory::Conditions => &[CONDITIONS, POLYNOMIALS],
        };
        tables.iter().copied().flatten()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    Number,
    Root,
    Poly,
    Entry,
    Generator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Truth,
    One(Element),
    Set(Element),
}

pub const NUMBER: Sort = Sort::One(Element::Number);
pub const ROOT: Sort = Sort::One(Element::Root);
pub const POLY: Sort = Sort::One(Element::Poly);
pub const ENTRY: Sort = Sort::One(Element::Entry);
pub const GENERATOR: Sort = Sort::One(Element::Generator);
pub const GENERATORS: Sort = Sort::Set(Element::Generator);
pub const ROOTS: Sort = Sort::Set(Element::Root);
pub const POLYS: Sort = Sort::Set(Element::Poly);
pub const ENTRIES: Sort = Sort::Set(Element::Entry);

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Sort::Truth => "a condition",
            NUMBER => "a number",
            ROOT => "a root",
            POLY => "a polynomial",
            ENTRY => "an entry of the row",
            Sort::Set(Element::Number) => "a set of numbers",
            ROOTS => "a set of roots",
            POLYS => "a set of polynomials",
            ENTRIES => "a set of entries",
            GENERATOR => "a generator",
            GENERATORS => "a set of generators",
        })
    }
}

/// A name, the sorts of its arguments, its sort, and its meaning.
pub struct Builtin(pub &'static str, pub &'static [Sort], pub Sort, pub Op);

const QUATTERN: &[Builtin] = &[
    Builtin("S", &[], ROOTS, Op::Quattern),
    Builtin("Z", &[], ROOTS, Op::Centre),
    Builtin("A", &[], ROOTS, Op::Arms),
    Builtin("L", &[], ROOTS, Op::Legs),
    Builtin("K", &[], ROOTS, Op::Kernel),
    Builtin("roots", &[], ROOTS, Op::AllRoots),
    Builtin("size", &[ROOTS], NUMBER, Op::Size),
    Builtin("number", &[ROOT], NUMBER, Op::Number),
    Builtin("height", &[ROOT], NUMBER, Op::Height),
    Builtin("below", &[ROOT, ROOT], Sort::Truth, Op::Below),
];

const MODULAR: &[Builtin] = &[
    Builtin("commutator", &[ROOT, ROOT], ROOTS, Op::Commutator),
    Builtin("partners", &[ROOT], ROOTS, Op::Partners),
    Builtin("sources", &[ROOT], ROOTS, Op::Sources),
];

const ORBIT: &[Builtin] = &[
    Builtin("row", &[], ENTRIES, Op::Row),
    Builtin("recalled", &[], Sort::Truth, Op::Recalled),
    Builtin("number", &[ENTRY], NUMBER, Op::Number),
    Builtin("height", &[ENTRY], NUMBER, Op::Height),
    Builtin("length", &[ENTRY], NUMBER, Op::Length),
    Builtin("size", &[ENTRIES], NUMBER, Op::Size),
];

const CORE: &[Builtin] = &[
    Builtin("V", &[], GENERATORS, Op::Generators),
    Builtin("finite", &[], GENERATORS, Op::Finite),
    Builtin("Y", &[], GENERATORS, Op::SecondCentre),
    Builtin("partners", &[GENERATOR], GENERATORS, Op::Partners),
    Builtin("arms", &[GENERATOR], GENERATORS, Op::TopPartners),
    Builtin("derived", &[GENERATOR], Sort::Truth, Op::Derived),
    Builtin("form", &[GENERATOR, GENERATOR], POLY, Op::Form),
    Builtin("leading", &[GENERATOR, GENERATOR], POLY, Op::Leading),
    Builtin("lowering", &[GENERATOR, GENERATOR, GENERATOR], POLY, Op::Lowering),
    Builtin("t", &[], POLY, Op::Argument),
    Builtin("number", &[GENERATOR], NUMBER, Op::Place),
    Builtin("size", &[GENERATORS], NUMBER, Op::Size),
];

const GROUP: &[Builtin] = &[
    Builtin("g", &[], POLY, Op::Movement),
    Builtin("unknowns", &[POLY], POLYS, Op::Unknowns),
    Builtin("additive", &[POLY], Sort::Truth, Op::Additive),
    Builtin("parts", &[], POLYS, Op::Parts),
    Builtin("number", &[POLY], NUMBER, Op::Origin),
    Builtin("kernel_known", &[], Sort::Truth, Op::KernelKnown),
    Builtin("pending", &[], POLYS, Op::Pending),
    Builtin("read_later", &[], Sort::Truth, Op::ReadLater),
];

const CONDITIONS: &[Builtin] = &[Builtin("isolated", &[POLY], Sort::Truth, Op::Isolated)];

/// What the theories whose states are families have in common.
const PARAMETERS: &[Builtin] = &[
    Builtin("listing", &[], Sort::Truth, Op::Listing),
    Builtin("parameters", &[], POLYS, Op::Parameters),
    Builtin("primitive", &[POLY], Sort::Truth, Op::Primitive),
];

const POLYNOMIALS: &[Builtin] = &[
    Builtin("p", &[], NUMBER, Op::Characteristic),
    Builtin("depth", &[POLY, POLY], NUMBER, Op::Depth),
    Builtin("root", &[POLY, NUMBER], POLY, Op::FrobeniusRoot),
    Builtin("untwisted", &[POLY], POLY, Op::Untwisted),
    Builtin("pinned", &[POLY], Sort::Truth, Op::Pinned),
    Builtin("variable", &[POLY], Sort::Truth, Op::IsVariable),
    Builtin("monic", &[POLY], Sort::Truth, Op::IsMonic),
    Builtin("free", &[POLY, POLY], Sort::Truth, Op::Free),
    Builtin("nonzero", &[POLY], Sort::Truth, Op::Nonzero),
    Builtin("divides", &[POLY, POLY], Sort::Truth, Op::Divides),
    Builtin("terms", &[POLY], NUMBER, Op::Terms),
    Builtin("degree", &[POLY], NUMBER, Op::Degree),
    Builtin("degree", &[POLY, POLY], NUMBER, Op::DegreeIn),
    Builtin("content", &[POLY], NUMBER, Op::Content),
    Builtin("coefficient", &[POLY, POLY, NUMBER], POLY, Op::Coefficient),
    Builtin("essential", &[POLY], POLY, Op::Essential),
    Builtin("derivative", &[POLY, POLY], POLY, Op::Derivative),
    Builtin("gcd", &[POLY, POLY], POLY, Op::Gcd),
    Builtin("repeated", &[POLY], POLY, Op::Repeated),
    Builtin("factors", &[POLY], POLYS, Op::Factors),
    Builtin("width", &[POLY], NUMBER, Op::Width),
    Builtin("weight", &[POLY, POLY], NUMBER, Op::Weight),
    Builtin("variables", &[POLY], POLYS, Op::Variables),
    Builtin("divisors", &[POLY], POLYS, Op::Divisors),
    Builtin("size", &[POLYS], NUMBER, Op::Size),
];
