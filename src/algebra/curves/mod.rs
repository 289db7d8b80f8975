//! Curves of genus 1, whose numbers of points are no polynomials in q.
//!
//! A smooth one over F_q has a point, and so has as many as its Jacobian E. That number is q + 1 - a(E), which
//! defines the *trace* a(E). Two curves have the same traces if they are isogenous, and a quadratic twist multiplies
//! them by a character. Either is used only once it has been proved by explicit formulas.
//!
//! Begin at [`GenusOne::of`].

mod conductor;
mod isogeny;
mod models;
mod weierstrass;

#[cfg(test)]
mod tests;

pub use models::GenusOne;
pub use weierstrass::Weierstrass;
