//! What the rules of theories quattern and modular can read and do.

use std::sync::LazyLock;

use super::mask_expr::Register;
use super::masks::{Destination, Mask, Method, Number, Test, Vector};
use super::tables::Table;
use crate::rules::Vocabulary;
use crate::rules::vocabulary::{Action, Function, Implementation, NUMBER, Placement, ROOT, ROOTS, Sort};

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
    vec![
        Function::new("S", &[], "the quattern", Compiles::Register(Register::S)),
        Function::new("Z", &[], "its chosen central roots", Compiles::Register(Register::Z)),
        Function::new("A", &[], "the arms", Compiles::Register(Register::Arms)),
        Function::new("L", &[], "the legs", Compiles::Register(Register::Legs)),
        Function::new("K", &[], "the kernel", Compiles::Register(Register::Kernel)),
        Function::new("roots", &[], "all positive roots", Compiles::Register(Register::Everything)),
        Function::new("size(X)", &[ROOTS], "the number of roots in X", Compiles::NumberOfSet(Number::Size)),
        Function::new(
            "number(a)",
            &[ROOT],
            "its number, or 0 for a vector that is no root",
            Compiles::Number(|x| Number::Of(x[0].clone())),
        ),
        Function::new(
            "height(a)",
            &[ROOT],
            "its height, or 0 for a vector that is no root",
            Compiles::Number(|x| Number::Measure(|roots, a| roots.height(a) as usize, x[0].clone())),
        ),
        Function::new(
            "below(a, b)",
            &[ROOT, ROOT],
            "a ≤ b in the root poset",
            Compiles::Truth(|x| Test::Below([x[0].clone(), x[1].clone()])),
        ),
    ]
}

/// Those of theory modular, which begin with those of theory quattern.
pub static FUNCTIONS: LazyLock<Vec<Function<Compiles>>> = LazyLock::new(|| {
    let modular = [
        Function::new(
            "commutator(a, b)",
            &[ROOT, ROOT],
            "the roots that occur in [X_a, X_b] modulo p",
            Compiles::Roots(|x| Mask::Commutator([x[0].clone(), x[1].clone()])),
        ),
        Function::new(
            "partners(a)",
            &[ROOT],
            "the b for which a + b is a root",
            Compiles::Row(Table::Partners),
        ),
        Function::new(
            "sources(a)",
            &[ROOT],
            "the roots that have a in some commutator",
            Compiles::Row(Table::Sources),
        ),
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
    let moves = |usage, meaning, to| {
        Action::new(usage, &[ROOTS], meaning, Take::Move(to)).placed(Placement::Anywhere)
    };
    let hands_over = |usage, meaning, method| {
        Action::new(usage, &[], meaning, Take::HandOver(method)).placed(Placement::Alone)
    };
    vec![
        moves(
            "arm X",
            "move from S \\ Z to A, which multiplies the degree by q for each root",
            Destination { arms: true, ..none },
        ),
        moves("leg X", "move from S \\ Z to L and K", Destination { legs: true, kernel: true, ..none }),
        moves("kernel X", "move from S \\ Z to K", Destination { kernel: true, ..none }),
        moves("Z += X", "require the characters to be non-trivial there", Destination { z: true, ..none }),
        Action::new(
            "abelian",
            &[],
            "end the branch: its characters are Ind^A Inf_K of the linear characters of X_S",
            Take::Abelian,
        ),
        hands_over("core", "hand the state to theory core", Method::Core),
        hands_over("coadjoint", "hand it to theory orbit, on the dual of its Lie algebra", Method::Coadjoint),
    ]
});
