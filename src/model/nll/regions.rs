//! Region variables, and the graph of which must outlive which.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use smallvec::SmallVec;

use crate::elaborate::Region;
use crate::syntax::Site;

index_vec::define_index_type! {
    /// `'static`, the caller's lifetimes, then the regions that are inferred.
    pub struct RegionVar = u32;
}

impl RegionVar {
    pub const STATIC: RegionVar = RegionVar::from_raw_unchecked(0);

    /// The variable for a free region of a type that has been given variables.
    pub fn of(region: Region) -> RegionVar {
        match region {
            Region::Var(index) => RegionVar::from_raw(index),
            Region::Param(index) => RegionVar::from_raw(index + 1),
            Region::Static => RegionVar::STATIC,
            Region::Erased | Region::Local(_) | Region::Bound { .. } => {
                unreachable!("{region:?} has no variable")
            }
        }
    }
}

impl From<RegionVar> for Region {
    fn from(var: RegionVar) -> Region {
        Region::Var(var.raw())
    }
}

/// Edges from each region to those that it outlives, each with the site that asks for it.
#[derive(Clone, Default)]
pub struct Outlives {
    shorter: IndexVec<RegionVar, SmallVec<[(RegionVar, Site); 2]>>,
}

impl Outlives {
    pub fn len(&self) -> usize {
        self.shorter.len()
    }

    pub fn fresh(&mut self) -> RegionVar {
        self.shorter.push(SmallVec::new())
    }

    pub fn fresh_many(&mut self, count: u32) -> Vec<Region> {
        (0..count).map(|_| self.fresh().into()).collect()
    }

    pub fn add(&mut self, longer: RegionVar, shorter: RegionVar, site: Site) {
        if longer != shorter {
            self.shorter[longer].push((shorter, site));
        }
    }

    /// `start`, and every region that it outlives.
    pub fn outlived_by(&self, start: RegionVar) -> FixedBitSet {
        let mut reached = FixedBitSet::with_capacity(self.len());
        self.search(start, &mut reached, |_, _, _| {});
        reached
    }

    /// `start`, and every region that outlives it.
    pub fn outliving(&self, start: RegionVar) -> FixedBitSet {
        let mut reversed = Outlives { shorter: self.shorter.iter().map(|_| SmallVec::new()).collect() };
        for (longer, edges) in self.shorter.iter_enumerated() {
            edges.iter().for_each(|&(shorter, site)| reversed.add(shorter, longer, site));
        }
        reversed.outlived_by(start)
    }

    pub fn has_edge(&self, longer: RegionVar, shorter: RegionVar) -> bool {
        self.shorter[longer].iter().any(|&(to, _)| to == shorter)
    }

    /// The sites along a shortest chain of demands from `longer` to `shorter`, last first.
    pub fn why(&self, longer: RegionVar, shorter: RegionVar) -> Vec<Site> {
        let mut came_from = vec![None; self.len()];
        let mut reached = FixedBitSet::with_capacity(self.len());
        self.search(longer, &mut reached, |from, to, site| came_from[to.index()] = Some((from, site)));
        let chain = std::iter::successors(came_from[shorter.index()], |(from, _)| came_from[from.index()]);
        chain.map(|(_, site)| site).collect()
    }

    fn search(
        &self,
        start: RegionVar,
        reached: &mut FixedBitSet,
        mut visit: impl FnMut(RegionVar, RegionVar, Site),
    ) {
        reached.insert(start.index());
        let mut queue = SmallVec::<[RegionVar; 32]>::from_elem(start, 1);
        let mut next = 0;
        while let Some(&from) = queue.get(next) {
            next += 1;
            for &(to, site) in &self.shorter[from] {
                if !reached.put(to.index()) {
                    visit(from, to, site);
                    queue.push(to);
                }
            }
        }
    }
}

pub fn vars(range: Range<usize>) -> impl Iterator<Item = RegionVar> + Clone {
    range.map(RegionVar::new)
}
