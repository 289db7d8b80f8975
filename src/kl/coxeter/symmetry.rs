//! The permutations of an interval that keep its Kazhdan-Lusztig polynomials.

use super::{CoxeterGroup, ElementId, Generator, Generators, Halt, Memory, OUTSIDE, Orbit, members};

/// Each saves less than the one before it, and costs as much.
const MAX_AUTOMORPHISMS: usize = 8;
/// The search for them is cut off here, since a large matrix can hide them well.
const MAX_TRIALS: usize = 100_000;

pub struct Symmetry {
    pub images: Vec<ElementId>,
    pub preimages: Vec<ElementId>,
}

impl Symmetry {
    fn new(images: Vec<ElementId>) -> Symmetry {
        let mut preimages = vec![0; images.len()];
        (0..).zip(&images).for_each(|(x, &image)| preimages[image as usize] = x);
        Symmetry { images, preimages }
    }
}

/// Some permutations of the nodes that keep the matrix and J, the identity among them.
fn automorphisms(group: &CoxeterGroup, parabolic: Generators) -> Vec<Vec<Generator>> {
    let (mut found, mut open) = (Vec::new(), vec![Vec::<Generator>::new()]);
    for _ in 0..MAX_TRIALS {
        let Some(images) = open.pop().filter(|_| found.len() < MAX_AUTOMORPHISMS) else { break };
        if images.len() == group.rank() {
            found.push(images);
            continue;
        }
        let s = images.len() as Generator;
        let fits = |&image: &Generator| {
            (parabolic >> s ^ parabolic >> image) & 1 == 0
                && (0..).zip(&images).all(|(t, &other)| group.order(s, t) == group.order(image, other))
        };
        open.extend(
            (0..group.rank() as Generator).rev().filter(fits).map(|image| [&images[..], &[image]].concat()),
        );
    }
    found
}

impl Orbit {
    /// The map that takes xs to `step(image of x, s)`, if it stays inside. The elements must be sorted.
    fn extended(
        &self,
        start: ElementId,
        step: impl Fn(ElementId, Generator) -> ElementId,
    ) -> Option<Vec<ElementId>> {
        let mut images = vec![start];
        for (s, below) in self.elements().filter_map(|x| self.lower(x).next()) {
            images.push(Some(step(images[below as usize], s)).filter(|&image| image != OUTSIDE)?);
        }
        Some(images)
    }

    /// Those that come from the diagram, without the identity.
    pub fn symmetries(&self, group: &CoxeterGroup, memory: &mut Memory) -> Result<Vec<Symmetry>, Halt> {
        let mut symmetries = Vec::new();
        for nodes in automorphisms(group, self.descents(0)).into_iter().skip(1) {
            let left = memory.after(self.len(), 2 * size_of::<ElementId>())?;
            if let Some(images) = self.extended(0, |x, s| self.shift(x, nodes[usize::from(s)])) {
                *memory = left;
                symmetries.push(Symmetry::new(images));
            }
        }
        Ok(symmetries)
    }

    /// A whole finite group with the generators acting on the left as well, after those on the right.
    /// Its symmetries include inversion.
    pub fn two_sided(
        self,
        group: &CoxeterGroup,
        memory: &mut Memory,
    ) -> Result<(Orbit, Vec<Symmetry>), Halt> {
        let (rank, mut symmetries) = (self.width, self.symmetries(group, memory)?);
        memory.spend(self.len(), (rank + 2 * symmetries.len() + 2) * size_of::<ElementId>())?;
        memory.after(self.len(), 2 * self.bytes_each())?;
        let times_left =
            |s| self.extended(self.shift(0, s), |x, t| self.shift(x, t)).ok_or(Halt::OutOfMemory);
        let left = members(group.nodes()).map(times_left).collect::<Result<Vec<_>, _>>()?;
        let inverses = self.extended(0, |x, s| left[usize::from(s)][x as usize]).ok_or(Halt::OutOfMemory)?;
        let mut both = Orbit::empty(2 * rank);
        for (x, right) in self.shifts.chunks(rank).enumerate() {
            both.shifts.extend(right.iter().copied().chain(left.iter().map(|images| images[x])));
            both.descents.push(self.descents[x] | self.descents(inverses[x]) << rank);
        }
        both.lengths = self.lengths;
        let inverted = |symmetry: &Symmetry| symmetry.images.iter().map(|&x| inverses[x as usize]).collect();
        let further: Vec<Vec<ElementId>> = symmetries.iter().map(inverted).collect();
        symmetries.extend(further.into_iter().chain([inverses]).map(Symmetry::new));
        Ok((both, symmetries))
    }
}
