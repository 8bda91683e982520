//! The first statements of a program, as far as they matter to the rest.

use std::hash::{Hash, Hasher};

use super::env::Env;
use super::reduce::Reducer;
use super::store::{Store, Value};
use super::typing::Checker;
use crate::syntax::featherweight::Term;
use crate::syntax::{NodeId, Site};

/// The environment and the store after some statements of the core calculus, with explicit copies.
#[derive(Clone)]
pub struct Prefix {
    /// `None` once a rule has refused.
    env: Option<Env>,
    /// `None` once there has been a fault.
    store: Option<Store>,
}

impl Default for Prefix {
    fn default() -> Prefix {
        Prefix { env: Some(Env::default()), store: Some(Store::default()) }
    }
}

impl Prefix {
    pub fn is_well_typed(&self) -> bool {
        self.env.is_some()
    }

    pub fn has_faulted(&self) -> bool {
        self.store.is_none()
    }

    /// After `{`.
    pub fn open(&self) -> Prefix {
        let mut next = self.clone();
        next.env.iter_mut().for_each(|env| env.depth += 1);
        next.store.iter_mut().for_each(|store| store.depth += 1);
        next
    }

    /// After `statement;`.
    pub fn then(&self, statement: &Term) -> Prefix {
        let env = self.env.clone().and_then(|env| {
            let mut checker = Checker { env, ..Checker::default() };
            checker.term(statement).is_ok().then_some(checker.env)
        });
        Prefix { env, store: self.reduced(|reducer| reducer.statement(statement).is_ok()) }
    }

    /// After `}`.
    pub fn close(&self) -> Prefix {
        let mut env = self.env.clone();
        env.iter_mut().for_each(Env::drop_block);
        let store =
            self.reduced(|reducer| reducer.end_block(Site::End(NodeId::default()), Value::UNIT).is_ok());
        Prefix { env, store }
    }

    fn reduced<'p>(&self, step: impl FnOnce(&mut Reducer<'p>) -> bool) -> Option<Store> {
        let mut reducer = Reducer::on(self.store.clone()?);
        step(&mut reducer).then_some(reducer.store)
    }

    /// Two prefixes at one depth that feed `hasher` the same fare the same, whatever statements follow.
    pub fn hash_class(&self, hasher: &mut impl Hasher) {
        (self.is_well_typed(), self.has_faulted()).hash(hasher);
        self.env.iter().for_each(|env| env.hash_class(hasher));
        self.store.iter().for_each(|store| store.hash_class(hasher));
    }
}
