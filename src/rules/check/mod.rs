//! Checking `.rules` files: names, sorts, the order of the rules, and rules that can never fire.
//!
//! Every term that comes out is well sorted and has no `def` left in it, so that evaluating it needs
//! no further check. All the faults of all the files are reported at once.
//!
//! Start at [`assemble()`].

mod actions;
mod assemble;
mod checker;
mod congruences;
mod integers;
mod items;
mod operators;
mod order;
mod shadow;

pub use assemble::assemble;
