//! Why the paper's rules and a compiler disagree, found by experiment.

use std::fmt;

use super::finding::class_name;
use super::subject::Subject;
use crate::model::oxide::{Difference, Differences};
use crate::model::{Class, Model, Verdict, fr};

/// Where a disagreement is filed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Bucket {
    Cause(Difference),
    Featherweight(fr::Difference),
    /// The model accepts and the compiler says E0506.
    E0506,
    /// A Polonius compiler accepts more than `nll`.
    Polonius,
    /// A model that has no switches rejects by this rule, and the compiler accepts.
    Refuses(Model, &'static str),
    /// Such a model accepts, and the compiler and `nll` find an error of this class.
    Lacks(Model, Class),
    Unexplained,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub bucket: Bucket,
    /// With these switched on, the model agrees with the compiler. Empty if no such set was found.
    pub causes: Causes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Causes {
    Oxide(Differences),
    Featherweight(fr::Differences),
}

impl Causes {
    pub fn names(self) -> Vec<&'static str> {
        match self {
            Causes::Oxide(set) => set.iter().map(Difference::name).collect(),
            Causes::Featherweight(set) => set.iter().map(fr::Difference::name).collect(),
        }
    }
}

/// As much of a compiler's verdict as an explanation rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Accepts,
    Rejects { e0506: bool },
}

impl Explanation {
    pub fn without_causes(bucket: Bucket) -> Explanation {
        Explanation { bucket, causes: Causes::Oxide(Differences::NONE) }
    }
}

/// `None` if the model agrees with the compiler, or has no verdict.
pub fn explain(subject: &Subject, answer: Answer, model: Model) -> Option<Explanation> {
    let agrees = |verdict: &Verdict| match verdict {
        Verdict::Accept => Some(answer == Answer::Accepts),
        Verdict::Reject(_) => Some(answer != Answer::Accepts),
        Verdict::Unsupported(_) => None,
    };
    if agrees(subject.verdict(model))? {
        return None;
    }
    let e0506 = (answer == Answer::Rejects { e0506: true }).then_some(Bucket::E0506);
    if model == Model::Fr {
        return Some(subject.case.fr_explanation(answer));
    }
    if model != Model::Oxide {
        let refuses =
            subject.verdict(model).rejections().first().map(|first| Bucket::Refuses(model, first.rule));
        let lacks = subject.nll.rejections().first().map(|first| Bucket::Lacks(model, first.class));
        return Some(Explanation::without_causes(refuses.or(e0506).or(lacks).unwrap_or(Bucket::Unexplained)));
    }
    let causes = causes(|switches| agrees(&subject.oxide_with(switches)) == Some(true));
    let named =
        [Difference::DerefCoercion, Difference::DropOrder].into_iter().find(|&named| causes.contains(named));
    let bucket = named.map(Bucket::Cause).or(e0506).or(causes.iter().next().map(Bucket::Cause));
    Some(Explanation { bucket: bucket.unwrap_or(Bucket::Unexplained), causes: Causes::Oxide(causes) })
}

/// A set that `agrees` holds of, from which no member can go, and which no single switch could replace.
///
/// Switches are not monotone: some accept more and some less. Only trying every subset would prove a set of
/// three or more the smallest, and there are half a million of them.
fn causes(agrees: impl Fn(Differences) -> bool) -> Differences {
    let single =
        || Difference::ALL.into_iter().map(|one| Differences::NONE.with(one)).find(|&set| agrees(set));
    if !agrees(Differences::ALL) {
        return single().unwrap_or(Differences::NONE);
    }
    let mut set = drop_unneeded(Differences::ALL, &Difference::ALL, &agrees);
    // A switch may have been needed only to undo one that went after it.
    while let Some(spare) =
        set.iter().find(|&one| set.without(one) != Differences::NONE && agrees(set.without(one)))
    {
        set = set.without(spare);
    }
    if set.iter().count() > 1 { single().unwrap_or(set) } else { set }
}

/// Takes out of `set` as many of `suspects` as can go: all at once if possible, else half by half. The later
/// ones go first, so that of two switches that would each do, the narrower stays.
fn drop_unneeded(
    set: Differences,
    suspects: &[Difference],
    agrees: &impl Fn(Differences) -> bool,
) -> Differences {
    let without = suspects.iter().fold(set, |set, &suspect| set.without(suspect));
    if without != Differences::NONE && agrees(without) {
        return without;
    }
    if suspects.len() == 1 {
        return set;
    }
    let (earlier, later) = suspects.split_at(suspects.len() / 2);
    drop_unneeded(drop_unneeded(set, later, agrees), earlier, agrees)
}

impl fmt::Display for Bucket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Bucket::Cause(difference) => difference.name(),
            Bucket::Featherweight(difference) => difference.name(),
            Bucket::E0506 => "e0506",
            Bucket::Polonius => "polonius",
            Bucket::Refuses(model, rule) => return write!(f, "{model}-{}", rule.to_lowercase()),
            Bucket::Lacks(model, class) => return write!(f, "{model}-lacks-{}", class_name(*class)),
            Bucket::Unexplained => "unexplained",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(members: &[usize]) -> Differences {
        members.iter().fold(Differences::NONE, |set, &index| set.with(Difference::ALL[index]))
    }

    fn has(whole: Differences, members: &[usize]) -> bool {
        set(members).iter().all(|member| whole.contains(member))
    }

    #[test]
    fn finds_switches_that_are_needed_together() {
        assert_eq!(causes(|on| has(on, &[1, 4, 11])), set(&[1, 4, 11]));
    }

    #[test]
    fn prefers_one_late_switch_to_two_early_ones() {
        assert_eq!(causes(|on| has(on, &[0, 1]) || has(on, &[12])), set(&[12]));
    }

    #[test]
    fn finds_a_switch_that_another_undoes() {
        assert_eq!(causes(|on| has(on, &[3]) && !has(on, &[7])), set(&[3]));
    }

    #[test]
    fn has_no_causes_when_nothing_helps() {
        assert_eq!(causes(|_| false), Differences::NONE);
    }
}
