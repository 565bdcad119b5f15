//! What shapes the code from the first statement on, but shows only once the whole library is
//! lowered: whether anything reads `errno`, how each union is used, and whether function pointers
//! meet numbers.
//!
//! Only live code counts, and lowering is what finds it. So a first draft assumes the best, and is
//! revised if that was wrong.

use std::collections::{BTreeMap, BTreeSet};

use super::context::Unions;
use super::{c_library, tagged};
use crate::clang::ast::{Ast, RecordRef};
use crate::library::Library;
use crate::minic::*;

pub struct Assumptions {
    pub c_library: CLibrary,
    pub unions: Unions,
    pub tags_meet_numbers: bool,
}

/// What a draft has found that differs from its assumptions.
pub struct Corrections {
    pub errno: Option<ErrnoHome>,
    /// The unions that are not the payloads of an enum after all.
    pub untagged: BTreeSet<RecordRef>,
    pub sole_members: BTreeMap<RecordRef, usize>,
    pub tags_meet_numbers: bool,
}

impl Corrections {
    pub fn is_empty(&self) -> bool {
        self.errno.is_none()
            && self.untagged.is_empty()
            && self.sole_members.is_empty()
            && !self.tags_meet_numbers
    }
}

impl Assumptions {
    /// Only C reads `errno`, and each struct of a tag and a union is an enum.
    pub fn hopeful(ast: &Ast, library: &Library) -> Self {
        let unions = Unions {
            tagged: tagged::candidates(ast),
            sole_members: BTreeMap::new(),
        };
        Self {
            c_library: c_library::choose(ast, library),
            unions,
            tags_meet_numbers: false,
        }
    }

    pub fn correct(&mut self, corrections: Corrections) {
        let Unions {
            tagged,
            sole_members,
        } = &mut self.unions;
        tagged.retain(|union, _| !corrections.untagged.contains(union));
        sole_members.extend(corrections.sole_members);
        self.c_library.errno = self.c_library.errno.or(corrections.errno);
        self.tags_meet_numbers |= corrections.tags_meet_numbers;
    }

    /// Raw storage is right however a union is used.
    pub fn keep_only_stated_enums(&mut self, ast: &Ast) {
        (self.unions.tagged).retain(|_, &mut record| tagged::is_stated(&ast.records[record]));
    }
}
