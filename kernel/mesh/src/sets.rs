//! Disjoint sets of small integers.

pub(crate) struct Sets(Vec<u32>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// The least member of the set that holds `member`.
    #[inline]
    pub fn root(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    /// The root of every member.
    pub fn into_roots(mut self) -> Vec<u32> {
        (0..self.0.len()).for_each(|member| self.0[member] = self.0[self.0[member] as usize]);
        self.0
    }

    /// Joins a member that is still alone to those of `others` that are less. Mostly they have one parent already, which
    /// is found without a branch that the processor could guess wrong.
    #[inline]
    pub fn join_to_lesser(&mut self, member: usize, [a, b, c]: [usize; 3]) {
        let parent = |other: usize| self.0[other.min(member)];
        let parents = [parent(a), parent(b), parent(c)];
        let least = parents[0].min(parents[1]).min(parents[2]);
        self.0[member] = least;
        let agrees = |parent: u32| (parent == least) | (parent == member as u32);
        if !(agrees(parents[0]) & agrees(parents[1]) & agrees(parents[2])) {
            parents.into_iter().for_each(|parent| self.join(member, parent as usize));
            self.0[member] = self.root(member) as u32;
        }
    }

    #[inline]
    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }
}
