//! Bruhat intervals in W^J, as in Lübeck's Algorithm 2.7.

use super::{CoxeterGroup, Element, Full, Memory, Node, Nodes, OUTSIDE, Orbit, members};

impl Orbit {
    /// The elements below a reduced word in W^J, in no particular order.
    pub fn below(
        group: &CoxeterGroup,
        parabolic: Nodes,
        word: &[Node],
        memory: &mut Memory,
    ) -> Result<Orbit, Full> {
        let mut orbit = Orbit::of_cosets(group, parabolic);
        for &s in word {
            let is_open = |&x: &Element| orbit.shift(x, s) == OUTSIDE;
            memory
                .after(orbit.elements().filter(is_open).count(), orbit.bytes_each() + size_of::<Element>())?;
            let mut open: Vec<Element> = orbit.elements().filter(is_open).collect();
            // Whatever lies below a new element is then there before it.
            open.sort_unstable_by_key(|&x| (orbit.length(x), x));
            open.into_iter().try_for_each(|x| orbit.image(group, x, s, memory).map(drop))?;
        }
        Ok(orbit)
    }

    /// All the cosets in the subgroup that some nodes generate, by length. They must be finitely many.
    pub fn whole(
        group: &CoxeterGroup,
        parabolic: Nodes,
        nodes: Nodes,
        memory: &mut Memory,
    ) -> Result<Orbit, Full> {
        let (mut orbit, mut x) = (Orbit::of_cosets(group, parabolic), 0);
        while (x as usize) < orbit.len() {
            members(nodes).try_for_each(|s| orbit.image(group, x, s, memory).map(drop))?;
            x += 1;
        }
        Ok(orbit)
    }

    /// The number of those cosets, as a product of small indices.
    pub fn index(
        group: &CoxeterGroup,
        mut parabolic: Nodes,
        nodes: Nodes,
        memory: Memory,
    ) -> Result<usize, Full> {
        members(nodes & !parabolic).try_fold(1usize, |index, s| {
            // No step need be longer than the whole can be.
            let step =
                Orbit::whole(group, parabolic, parabolic | 1 << s, &mut Memory(memory.0 / index as u64))?;
            parabolic |= 1 << s;
            index.checked_mul(step.len()).ok_or(Full)
        })
    }

    /// The same, numbered by length, which refines the Bruhat order.
    pub fn sorted(self, memory: Memory) -> Result<Orbit, Full> {
        memory.after(self.len(), self.bytes_each() + 2 * size_of::<Element>())?;
        let mut order: Vec<Element> = self.elements().collect();
        order.sort_unstable_by_key(|&x| (self.length(x), x));
        let mut places = vec![0; self.len()];
        (0..).zip(&order).for_each(|(place, &x)| places[x as usize] = place);
        let mut sorted = Orbit::empty(self.width);
        for x in order {
            let images = (0..self.width).map(|s| self.shift(x, s as Node));
            sorted.shifts.extend(images.map(|y| places.get(y as usize).copied().unwrap_or(OUTSIDE)));
            sorted.lengths.push(self.lengths[x as usize]);
            sorted.descents.push(self.descents(x));
        }
        Ok(sorted)
    }

    /// The number of elements that are shorter than this, once they are sorted.
    pub fn shorter_than(&self, length: usize) -> Element {
        self.lengths.partition_point(|&own| usize::from(own) < length) as Element
    }

    /// The reduced word that is least when read from the right.
    pub fn word(&self, x: Element) -> Vec<Node> {
        let steps = std::iter::successors(self.lower(x).next(), |&(_, y)| self.lower(y).next());
        let mut word: Vec<Node> = steps.map(|(s, _)| s).collect();
        word.reverse();
        word
    }

    /// The coset of a reduced word, if it is here.
    pub fn find(&self, word: &[Node]) -> Option<Element> {
        word.iter().try_fold(0, |x, &s| Some(self.shift(x, s)).filter(|&image| image != OUTSIDE))
    }

    /// The highest element that some generators take y to, if it comes before `end`. The elements must be sorted.
    #[inline]
    pub fn top(&self, mut y: Element, generators: Nodes, end: Element) -> Option<Element> {
        while y < end {
            match generators & !self.descents(y) {
                0 => return Some(y),
                ascents => y = self.shift(y, ascents.trailing_zeros() as Node),
            }
        }
        None
    }
}
