//! The difference `location-insensitive`: what outlives something anywhere in a body outlives it everywhere.
//!
//! A first derivation notes each appeal to the outlives judgment. A second keeps each loan for as long as any
//! provenance that its borrow outlives is live.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::Difference;
use super::checker::Checker;
use super::rule::Judged;
use super::stack::LoanId;
use super::term::{Longer, Prov};

#[derive(Default)]
pub struct Everywhere {
    /// Whether the first derivation is over.
    is_complete: bool,
    first_local: usize,
    provs: usize,
    relations: Vec<(Longer, Prov)>,
    outlived: FxHashMap<Longer, FixedBitSet>,
}

impl Everywhere {
    /// `prov`, and all that it outlives.
    pub fn outlived_by(&mut self, prov: Prov) -> &FixedBitSet {
        self.reach(Longer::Prov(prov))
    }

    /// The search stops at an abstract provenance, which is live everywhere and is checked on its own.
    fn reach(&mut self, start: Longer) -> &FixedBitSet {
        self.outlived.entry(start).or_insert_with(|| {
            let mut reached = FixedBitSet::with_capacity(self.provs);
            if let Longer::Prov(itself) = start {
                reached.insert(itself.index());
            }
            let mut pending = vec![start];
            while let Some(longer) = pending.pop() {
                let first = self.relations.partition_point(|relation| relation.0 < longer);
                for (_, shorter) in self.relations[first..].iter().take_while(|relation| relation.0 == longer)
                {
                    if !reached.put(shorter.index()) && shorter.index() >= self.first_local {
                        pending.push(Longer::Prov(*shorter));
                    }
                }
            }
            reached
        })
    }
}

impl Checker<'_> {
    pub fn everywhere_note(&mut self, longer: Longer, shorter: Prov) {
        if self.follows(Difference::LocationInsensitive) && !self.everywhere.is_complete {
            self.everywhere.relations.push((longer, shorter));
        }
    }

    /// Ends the first derivation: each abstract provenance must be known to outlive all that it now does.
    pub fn outlive_everywhere(&mut self) -> Judged {
        let (provs, everywhere) = (&self.context.tables.provs, &mut self.everywhere);
        for (local, written) in
            provs.iter_enumerated().filter_map(|(local, prov)| Some((local, prov.stands_for?)))
        {
            everywhere.relations.extend([(Longer::Prov(local), written), (Longer::Prov(written), local)]);
        }
        everywhere.relations.sort_unstable();
        everywhere.relations.dedup();
        (everywhere.is_complete, everywhere.provs) = (true, provs.len());
        everywhere.first_local = self.frame.binds.end.index();

        let mut starts: Vec<Longer> = everywhere.relations.iter().map(|relation| relation.0).collect();
        starts.dedup();
        starts.retain(|&start| !matches!(start, Longer::Prov(local) if !self.is_abstract(local)));
        self.current = &self.frame.body;
        for longer in starts {
            for shorter in self.abstract_ones_outlived_by(longer) {
                self.ol_abstract_provenances(longer, shorter)?;
            }
        }
        Ok(())
    }

    /// In the second derivation, starts the life of a loan that the borrow with provenance `prov` makes.
    pub fn issue_everywhere(&mut self, prov: Prov, loan: LoanId) -> Judged {
        if self.everywhere.is_complete {
            self.stack.issued.insert((prov, loan));
            for shorter in self.abstract_ones_outlived_by(Longer::Prov(prov)) {
                self.require_outlives_caller(loan, shorter)?;
            }
        }
        Ok(())
    }

    fn abstract_ones_outlived_by(&mut self, longer: Longer) -> Vec<Prov> {
        let first_local = self.everywhere.first_local;
        self.everywhere.reach(longer).ones().take_while(|&index| index < first_local).map(Prov::new).collect()
    }
}
