//! Resolves the designators and elided braces of an initialiser list, which takes only types.

use super::ast::{Ast, CType, Designator, Expr, ExprKind, Field, Initialiser, RecordRef};
use crate::source::Span;

/// One step down from an array or record to the parts `first..=last` of it.
#[derive(Clone, Copy)]
pub struct Step<'t> {
    pub container: &'t CType,
    pub first: usize,
    pub last: usize,
}

/// An item of a list, and the part of the object that it is for.
pub struct Item<'t> {
    pub value: &'t Expr,
    pub path: Vec<Step<'t>>,
    pub ty: &'t CType,
}

/// An item that cannot be placed, as a noun phrase.
pub type Misfit = (Span, &'static str);

const NO_ROOM: &str = "an initialiser for an empty struct or an array without elements";

impl Ast {
    pub fn items<'t>(
        &'t self,
        list: &'t [Initialiser],
        ty: &'t CType,
    ) -> Result<Vec<Item<'t>>, Misfit> {
        let mut items = Vec::new();
        let mut path: Vec<Step> = self.part_from(ty, 0).into_iter().collect();
        for Initialiser { designators, value } in list {
            if !designators.is_empty() {
                path = (self.designated(designators, ty)).ok_or((value.span, "this designator"))?;
            }
            // Compilers ignore what there is no room for.
            let Some(&step) = path.last() else {
                continue;
            };
            let mut part = self.part_type(step);
            while matches!(part, CType::Array(..) | CType::Record(_))
                && !matches!(value.kind, ExprKind::List(_))
                && !is_text_for(value, part)
                && (value.ty != *part || part.is_array())
            {
                let step = self.part_from(part, 0).ok_or((value.span, NO_ROOM))?;
                path.push(step);
                part = self.part_type(step);
            }
            if matches!(part, CType::Array(_, 0))
                && !matches!(&value.kind, ExprKind::List(items) if items.is_empty())
            {
                return Err((value.span, NO_ROOM));
            }
            items.push(Item {
                value,
                path: path.clone(),
                ty: part,
            });
            self.advance(&mut path);
        }
        Ok(items)
    }

    /// The members to go through to reach `name`, which may be inside anonymous ones.
    pub fn member_path(&self, record: RecordRef, name: &str) -> Option<Vec<(RecordRef, usize)>> {
        let mut fields = self.records[record].fields.iter().enumerate();
        fields.find_map(|(index, field)| {
            let mut path = match field.ty {
                _ if field.declaration.name == name => Vec::new(),
                CType::Record(inner) if field.declaration.name.is_empty() => {
                    self.member_path(inner, name)?
                }
                _ => return None,
            };
            path.insert(0, (record, index));
            Some(path)
        })
    }

    pub fn is_union(&self, ty: &CType) -> bool {
        matches!(ty, CType::Record(record) if self.records[*record].is_union)
    }

    /// The first part of `container`, from `position` on, that takes an initialiser.
    fn part_from<'t>(&self, container: &'t CType, position: usize) -> Option<Step<'t>> {
        let first = match container {
            CType::Array(_, length) => {
                Some(position).filter(|&position| (position as u64) < *length)
            }
            CType::Record(record) => {
                let fields = &self.records[*record].fields;
                let is_padding =
                    |field: &Field| field.bit_width.is_some() && field.declaration.name.is_empty();
                (position..fields.len()).find(|&position| !is_padding(&fields[position]))
            }
            _ => None,
        }?;
        Some(Step {
            container,
            first,
            last: first,
        })
    }

    fn part_type<'t>(&'t self, step: Step<'t>) -> &'t CType {
        match step.container {
            CType::Record(record) => &self.records[*record].fields[step.first].ty,
            container => container.element().unwrap_or(container),
        }
    }

    fn advance(&self, path: &mut Vec<Step>) {
        while let Some(step) = path.pop() {
            if let Some(next) = self
                .part_from(step.container, step.last + 1)
                .filter(|_| !self.is_union(step.container))
            {
                path.iter_mut().for_each(|outer| outer.first = outer.last);
                return path.push(next);
            }
        }
    }

    fn designated<'t>(
        &'t self,
        designators: &[Designator],
        ty: &'t CType,
    ) -> Option<Vec<Step<'t>>> {
        let mut path: Vec<Step> = Vec::new();
        for designator in designators {
            let current = |path: &[Step<'t>]| path.last().map_or(ty, |&step| self.part_type(step));
            let container = current(&path);
            let (first, last) = match (designator, container) {
                (Designator::Field(name), CType::Record(record)) => {
                    for (_, first) in self.member_path(*record, name).unwrap_or_default() {
                        path.push(Step {
                            container: current(&path),
                            first,
                            last: first,
                        });
                    }
                    continue;
                }
                (&Designator::Index(index), CType::Array(_, length)) if index < *length => {
                    (index, index)
                }
                (&Designator::Range(first, last), CType::Array(_, length)) if last < *length => {
                    (first, last)
                }
                (&Designator::RangeOrIndices(first, last), CType::Array(element, _))
                    if !element.is_array() =>
                {
                    (first, last)
                }
                _ => return None,
            };
            path.push(Step {
                container,
                first: first as usize,
                last: last as usize,
            });
        }
        Some(path)
    }
}

pub fn is_text_for(value: &Expr, ty: &CType) -> bool {
    matches!((&value.kind, ty), (ExprKind::String(_), CType::Array(element, _)) if element.is_integer())
}
