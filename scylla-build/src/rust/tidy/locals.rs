//! Names the local variables: as C did, unless that would hide something that is still needed.

use std::collections::{BTreeMap, BTreeSet};

use super::declarations::Declarations;
use super::flow::{Action, FlowGraph};
use super::imports::imported_name;
use super::types::Types;
use crate::rust::names::{identifier, numbered};
use crate::rust::tree::{Expr, File, Function, ItemKind};
use std::ops::Range;

/// How many numbers are tried again for each variable before it gets one never used.
const REUSED_NUMBERS: usize = 16;

/// The names in scope in a file that a variable must not take.
pub fn reserved_names(file: &File, declarations: &Declarations) -> BTreeSet<String> {
    let mut names: BTreeSet<String> = ["None", "Some", "Ok", "Err"].map(String::from).into();
    for item in &file.items {
        match item.kind.plain() {
            ItemKind::Const { name, .. }
            | ItemKind::Static { name, .. }
            | ItemKind::Function(Function { name, .. }) => names.extend([name.clone()]),
            // Modules have a namespace of their own.
            ItemKind::Use { path, names: used }
                if path != "super" || used.contains(&"*".to_owned()) =>
            {
                names.extend(used.iter().map(|name| imported_name(name).to_owned()));
            }
            _ => {}
        }
    }
    if names.contains("*") {
        names.extend(declarations.value_names().cloned());
    }
    names
}

pub fn name(
    function: &mut Function,
    is_method: bool,
    declarations: &Declarations,
    reserved: &BTreeSet<String>,
) {
    let types = Types::new(declarations, &function.variables);
    let flow = FlowGraph::of(&mut function.body, &types);
    let mut namer = Namer {
        flow: &flow,
        reserved,
        mentioned: BTreeSet::new(),
        wished: BTreeSet::new(),
        namesakes: BTreeMap::new(),
        numbers: BTreeMap::new(),
    };
    function.body.walk(&mut |expr| match expr {
        Expr::Path(name) => namer.mentioned.extend([name.clone()]),
        Expr::Call(call) => namer.mentioned.extend([call.name.clone()]),
        _ => {}
    });

    let mut bindings = Vec::new();
    for (index, variable) in function.variables.iter_mut().enumerate() {
        let is_parameter = function.parameters.iter().any(|p| p.0 as usize == index);
        let Some(binding) = Binding::of(index, is_parameter, &flow) else {
            continue;
        };
        variable.name = identifier(&variable.name);
        if !binding.is_used && !variable.name.starts_with('_') {
            variable.name.insert(0, '_');
        }
        namer.wished.insert(variable.name.clone());
        bindings.push(binding);
    }
    bindings.sort_by_key(|binding| binding.event);
    let receiver = function.parameters.first().filter(|_| is_method);
    for binding in &bindings {
        let name = &mut function.variables[binding.variable].name;
        *name = match receiver {
            Some(receiver) if receiver.0 as usize == binding.variable => "self".to_owned(),
            _ => namer.choose(name, binding),
        };
    }
}

struct Binding {
    variable: usize,
    event: usize,
    /// The events for which it is in scope, or a few more.
    scope: Range<usize>,
    /// The first of the events that bind variables along with it, which need different names.
    group: usize,
    is_used: bool,
}

impl Binding {
    fn of(variable: usize, is_parameter: bool, flow: &FlowGraph) -> Option<Binding> {
        let events = &flow.by_variable[variable][usize::from(!is_parameter)..];
        let event = *events.first()?;
        let position = flow.events[event].position;
        let is_together = |&other: &usize| {
            let other = &flow.events[other];
            other.action == Action::Bind && other.position == position
        };
        let group = (0..event).rev().take_while(is_together).last();
        Some(Binding {
            variable,
            event,
            scope: event..flow.scope_end(event),
            group: if is_parameter {
                0
            } else {
                group.unwrap_or(event)
            },
            is_used: events.len() > 1,
        })
    }
}

struct Namer<'a> {
    flow: &'a FlowGraph,
    reserved: &'a BTreeSet<String>,
    /// The items that the function names, which may come from the prelude.
    mentioned: BTreeSet<String>,
    /// The names that variables would have if nothing stood in the way.
    wished: BTreeSet<String>,
    /// The bindings of each name, the innermost last.
    namesakes: BTreeMap<String, Vec<&'a Binding>>,
    /// The highest number given to each name.
    numbers: BTreeMap<String, usize>,
}

impl<'a> Namer<'a> {
    fn choose(&mut self, wish: &str, binding: &'a Binding) -> String {
        let mut name = wish.to_owned();
        let mut number = 1;
        while number > 1 && self.wished.contains(&name) || !self.is_free(&name, binding) {
            number += 1;
            if number > REUSED_NUMBERS {
                let highest = self
                    .numbers
                    .entry(wish.to_owned())
                    .or_insert(REUSED_NUMBERS);
                *highest += 1;
                number = *highest;
            }
            name = numbered(wish, number);
        }
        self.namesakes
            .entry(name.clone())
            .or_default()
            .push(binding);
        name
    }

    fn is_free(&mut self, name: &str, binding: &Binding) -> bool {
        if self.reserved.contains(name) || self.mentioned.contains(name) {
            return false;
        }
        let Some(namesakes) = self.namesakes.get_mut(name) else {
            return true;
        };
        let events = |namesake: &Binding| &self.flow.by_variable[namesake.variable];
        namesakes.retain(|namesake| {
            namesake.group == binding.group || events(namesake).last() > Some(&binding.event)
        });
        namesakes.iter().all(|namesake| {
            let later = events(namesake).partition_point(|&event| event < binding.event);
            namesake.group != binding.group && !binding.scope.contains(&events(namesake)[later])
        })
    }
}
