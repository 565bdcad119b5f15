//! Decides which payload each tag has, and checks every use against that.

use std::collections::BTreeSet;

use super::tag_set::TagSet;
use super::{Evidence, Misuse, Use, UseKind};
use crate::minic::*;
use crate::type_facts::TypeFact;

/// Adds to the evidence's misuses if the variants do not explain every use.
pub fn choose(record: &Record, evidence: &mut Evidence) -> Vec<EnumVariant> {
    let variants = match evidence.is_stated {
        true => stated(record),
        false => inferred(record, evidence),
    };
    let mut misuses = Vec::new();
    for used in &evidence.uses {
        if let Some(what) = objection(record, &variants, used) {
            let span = used.span;
            misuses.push(Misuse { what, span });
        }
    }
    for (&tag, &span) in &evidence.stored {
        if variants.iter().all(|it| it.tag != tag) {
            let what = format!("its tags end at {}, and this is {tag}", variants.len() - 1);
            misuses.push(Misuse { what, span });
        }
    }
    // With one payload no tag has been shown to matter, and a caller must not lose a member.
    let payloads: BTreeSet<_> = variants.iter().filter_map(|it| it.payload).collect();
    let needed = if record.item.public {
        record.fields.len() - 1
    } else {
        2
    };
    if !evidence.is_stated && payloads.len() < needed {
        let (what, span) = ("a member has no tag".to_owned(), record.item.span);
        misuses.push(Misuse { what, span });
    }
    evidence.misuses.append(&mut misuses);
    evidence.misuses.sort_by_key(|it| it.span);
    evidence.misuses.dedup_by_key(|it| it.span);
    variants
}

fn stated(record: &Record) -> Vec<EnumVariant> {
    let mut variants = Vec::new();
    let mut add = |name: &String, payload| {
        let (name, tag) = (name.clone(), variants.len() as i128);
        variants.push(EnumVariant { name, tag, payload });
    };
    for index in 1..record.fields.len() {
        add(&record.fields[index].name, Some(index));
    }
    for stated in &record.facts {
        if let TypeFact::EmptyVariant(name) = &stated.fact {
            add(name, None);
        }
    }
    variants
}

/// A tag has the first payload that is used where the tag can be it. Zeroed memory has tag 0.
fn inferred(record: &Record, evidence: &Evidence) -> Vec<EnumVariant> {
    let mut tags = evidence.mentioned.clone();
    tags.entry(0).or_default();
    let variant = |(tag, name): (i128, Option<String>)| {
        let payload = evidence.uses.iter().find_map(|it| match it.kind {
            UseKind::Payload(payload) if it.tags.allows(tag) => Some(payload),
            _ => None,
        });
        let name = name.or_else(|| Some(record.fields[payload?].name.clone()));
        EnumVariant {
            name: name.unwrap_or_else(|| format!("Tag{tag}")),
            tag,
            payload,
        }
    };
    tags.into_iter().map(variant).collect()
}

fn objection(record: &Record, variants: &[EnumVariant], used: &Use) -> Option<String> {
    let other_than = |payload| {
        let mut possible = variants.iter().filter(|it| used.tags.allows(it.tag));
        possible.find(|it| it.payload != Some(payload))
    };
    match used.kind {
        UseKind::Payload(payload) => {
            let EnumVariant { name, tag, .. } = other_than(payload)?;
            let verb = if used.tags == TagSet::only(*tag) {
                "is"
            } else {
                "may be"
            };
            let member = &record.fields[payload].name;
            Some(format!(
                "`{member}` is used where the tag {verb} {tag}, which is `{name}`"
            ))
        }
        UseKind::Retag(tag) => {
            let payload = variants.iter().find(|it| it.tag == tag)?.payload?;
            other_than(payload)?;
            let member = &record.fields[payload].name;
            Some(format!(
                "its tag becomes {tag} without the whole of `{member}` being set"
            ))
        }
    }
}
