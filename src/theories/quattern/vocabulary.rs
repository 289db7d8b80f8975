//! What the rules of theories quattern and modular can read and do.

use std::sync::LazyLock;

use super::mask_expr::Register;
use super::masks::{Destination, Mask, Method, Number, Test, Vector};
use super::tables::Table;
use crate::rules::Vocabulary;
use crate::rules::vocabulary::{
    Action, Function, Implementation, NUMBER, Placement, ROOT, ROOTS, Sort, table,
};

pub const NAME: &str = "quattern";
pub const MODULAR: &str = "modular";

const SORTS: &[(&str, Sort)] = &[("root", ROOT), ("roots", ROOTS), ("number", NUMBER)];

pub fn vocabulary() -> Vocabulary {
    Vocabulary::new(NAME, SORTS, &quattern_functions(), &ACTIONS, &[])
}

pub fn modular_vocabulary() -> Vocabulary {
    Vocabulary::new(MODULAR, SORTS, &FUNCTIONS, &ACTIONS, &[])
}

/// How a call is compiled, once its arguments have been.
pub enum Compiles {
    Register(Register),
    /// The row of its argument in a table.
    Row(Table),
    Roots(fn(&[Vector]) -> Mask),
    Truth(fn(&[Vector]) -> Test),
    Number(fn(&[Vector]) -> Number),
    NumberOfSet(fn(Mask) -> Number),
}

impl Implementation for Compiles {
    fn sort(&self) -> Sort {
        match self {
            Compiles::Register(_) | Compiles::Row(_) | Compiles::Roots(_) => ROOTS,
            Compiles::Truth(_) => Sort::Truth,
            Compiles::Number(_) | Compiles::NumberOfSet(_) => NUMBER,
        }
    }
}

fn quattern_functions() -> Vec<Function<Compiles>> {
    table![Function<Compiles>;
        /// the quattern
        "S" [] => Compiles::Register(Register::S),
        /// its chosen central roots
        "Z" [] => Compiles::Register(Register::Z),
        /// the arms
        "A" [] => Compiles::Register(Register::Arms),
        /// the legs
        "L" [] => Compiles::Register(Register::Legs),
        /// the kernel
        "K" [] => Compiles::Register(Register::Kernel),
        /// all positive roots
        "roots" [] => Compiles::Register(Register::Everything),
        /// the number of roots in X
        "size(X)" [ROOTS] => Compiles::NumberOfSet(Number::Size),
        /// its number, or 0 for a vector that is no root
        "number(a)" [ROOT] => Compiles::Number(|x| Number::Of(x[0].clone())),
        /// its height, or 0 for a vector that is no root
        "height(a)" [ROOT] =>
            Compiles::Number(|x| Number::Height(x[0].clone())),
        /// its squared length: 1 if it is short or all roots have one length, 2 or 3 if it is long, and 0 if it is no root
        "length(a)" [ROOT] => Compiles::Number(|x| Number::Length(x[0].clone())),
        /// the integer N with [e_a, e_b] = N e_(a+b), which is 0 unless a, b and a + b are roots
        "constant(a, b)" [ROOT, ROOT] => Compiles::Number(|x| Number::Constant([x[0].clone(), x[1].clone()])),
        /// the characteristic; a guard with it must hold for every prime of the run
        "p" [] => Compiles::Number(|_| Number::Characteristic),
        /// a ≤ b in the root poset
        "below(a, b)" [ROOT, ROOT] => Compiles::Truth(|x| Test::Below([x[0].clone(), x[1].clone()])),
    ]
}

/// Those of theory modular, which begin with those of theory quattern.
pub static FUNCTIONS: LazyLock<Vec<Function<Compiles>>> = LazyLock::new(|| {
    let modular = table![Function<Compiles>;
        /// the roots that occur in [X_a, X_b] modulo p
        "commutator(a, b)" [ROOT, ROOT] =>
            Compiles::Roots(|x| Mask::Commutator([x[0].clone(), x[1].clone()])),
        /// the b for which a + b is a root
        "partners(a)" [ROOT] => Compiles::Row(Table::Partners),
        /// the roots that have a in some commutator
        "sources(a)" [ROOT] => Compiles::Row(Table::Sources),
    ];
    quattern_functions().into_iter().chain(modular).collect()
});

pub enum Take {
    Move(Destination),
    Abelian,
    HandOver(Method),
}

pub static ACTIONS: LazyLock<Vec<Action<Take>>> = LazyLock::new(|| {
    let none = Destination::default();
    table![Action<Take>;
        /// move from S \ Z to A, which multiplies the degree by q for each root
        "arm X" [ROOTS].placed(Placement::Anywhere) => Take::Move(Destination { arms: true, ..none }),
        /// move from S \ Z to L and K
        "leg X" [ROOTS].placed(Placement::Anywhere) =>
            Take::Move(Destination { legs: true, kernel: true, ..none }),
        /// move from S \ Z to K
        "kernel X" [ROOTS].placed(Placement::Anywhere) => Take::Move(Destination { kernel: true, ..none }),
        /// require the characters to be non-trivial there
        "Z += X" [ROOTS].placed(Placement::Anywhere) => Take::Move(Destination { z: true, ..none }),
        /// end the branch: its characters are Ind^A Inf_K of the linear characters of X_S
        "abelian" [] => Take::Abelian,
        /// hand the state to theory core
        "core" [].placed(Placement::Alone) => Take::HandOver(Method::Core),
        /// hand it to theory orbit, on the dual of its Lie algebra
        "coadjoint" [].placed(Placement::Alone) => Take::HandOver(Method::Coadjoint),
    ]
});
