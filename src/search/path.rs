//! The way from the start of a search to one of its states, by which its steps can be taken again.

use std::sync::Arc;

#[derive(Clone, Copy, Debug)]
pub enum Turn {
    /// The rule that applies fires with this choice, and this is the child that is followed.
    Step { choice: usize, child: usize },
    /// The state is taken modulo a prime.
    Modulo(i64),
}

#[derive(Debug)]
struct Link(Option<(Arc<Link>, Turn)>);

/// The default is a path that is not being recorded, and stays so.
#[derive(Clone, Debug, Default)]
pub struct Path(Option<Arc<Link>>);

impl Path {
    pub(super) fn empty() -> Path {
        Path(Some(Arc::new(Link(None))))
    }

    #[inline]
    pub fn then(&self, turn: Turn) -> Path {
        Path(self.0.as_ref().map(|before| Arc::new(Link(Some((Arc::clone(before), turn))))))
    }

    pub fn is_recorded(&self) -> bool {
        self.0.is_some()
    }

    pub fn turns(&self) -> Vec<Turn> {
        let links = std::iter::successors(self.0.as_ref().and_then(|last| last.0.as_ref()), |(before, _)| {
            before.0.as_ref()
        });
        let mut turns: Vec<Turn> = links.map(|(_, turn)| *turn).collect();
        turns.reverse();
        turns
    }
}
