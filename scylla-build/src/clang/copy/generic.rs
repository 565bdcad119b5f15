//! Works out which association a `_Generic` selects, which libclang does not say.

use super::type_names::Qualified;
use super::variable_arrays::has_effect;
use super::{Copier, printed};
use crate::clang::cursor::Cursor;

impl<'u> Copier<'u, '_> {
    pub(super) fn selected_association(&mut self, selection: Cursor<'u>) -> Option<Cursor<'u>> {
        let children = selection.children();
        let (_, associations) = children.split_first()?;
        let result = selection.ty().canonical().key();
        let fits = |association: &Cursor| association.ty().canonical().key() == result;
        if let [only] = associations
            .iter()
            .filter(|it| fits(it))
            .collect::<Vec<_>>()[..]
        {
            return Some(*only);
        }

        self.association_by_name(selection, &children, &fits)
            .or_else(|| {
                // Any association with the same constant value will do.
                let value = selection
                    .evaluate_integer()
                    .filter(|_| !has_effect(selection))?;
                let is_same = |it: &Cursor| fits(it) && it.evaluate_integer() == Some(value);
                associations
                    .iter()
                    .copied()
                    .find(is_same)
                    .filter(|it| it.ty().size() <= 8)
            })
    }

    fn association_by_name(
        &mut self,
        selection: Cursor<'u>,
        children: &[Cursor<'u>],
        fits: &dyn Fn(&Cursor) -> bool,
    ) -> Option<Cursor<'u>> {
        let (controlling, associations) = children.split_first()?;
        let text = self
            .scope
            .printed
            .contents(selection, "_Generic")?
            .to_owned();
        let parts = printed::split(&text, b',');
        if parts.len() != children.len() {
            return None;
        }
        let wanted = Qualified::of(controlling.ty()).as_value();
        let (mut default, mut are_all_read) = (None, true);
        for (part, &association) in parts[1..].iter().zip(associations) {
            match printed::split(part, b':')[0] {
                _ if !fits(&association) => {}
                "default" => default = Some(association),
                name => match self.read_type_name(name, selection) {
                    Some(named) if named.is_compatible_with(&wanted) => return Some(association),
                    Some(_) => {}
                    None => are_all_read = false,
                },
            }
        }
        default.filter(|_| are_all_read)
    }
}
