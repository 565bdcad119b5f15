//! Lays out the definitions and declarations of functions.

use super::area::{Area, MAX_WIDTH, TAB, is_multiline, newline};
use super::build::NodeBuilder;
use super::tokens;
use crate::rust::tree::{ForeignFunction, Function, Safety, Ty, Variable};

pub fn definition(
    function: &Function,
    is_method: bool,
    visibility: &str,
    type_parameters: &[String],
    indent: usize,
) -> String {
    let mut generics: Vec<String> = function.lifetimes.iter().map(|l| l.to_string()).collect();
    generics.extend_from_slice(type_parameters);
    let generics = tokens::generics(&generics);
    let qualifiers = match function.safety {
        Safety::Safe => "",
        Safety::Unsafe(_) => "unsafe ",
        Safety::CalledByC => "unsafe extern \"C\" ",
    };
    let signature = Signature {
        head: format!("{visibility}{qualifiers}fn {}{generics}", function.name),
        parameters: parameters(function, is_method),
        result: function.result.as_ref(),
    };
    let mut text = signature.layout(indent, " {".len());
    let has_room = is_multiline(&text) || indent + text.len() + " {".len() <= MAX_WIDTH;
    text += &if has_room {
        " ".to_owned()
    } else {
        newline(indent)
    };
    let body = NodeBuilder::new(&function.variables).body(&function.body);
    if is_multiline(&text) || indent + text.len() + "{}".len() > MAX_WIDTH {
        text + &body.open_layout(Area::line(indent))
    } else {
        text + &body.layout(Area::line(indent))
    }
}

pub fn declaration(function: &ForeignFunction, indent: usize) -> String {
    let parameter = |it: &Variable| format!("{}: {}", it.name, tokens::ty(&it.ty));
    let signature = Signature {
        head: format!("fn {}", function.name),
        parameters: function.parameters.iter().map(parameter).collect(),
        result: function.result.as_ref(),
    };
    signature.layout(indent, ";".len()) + ";"
}

struct Signature<'a> {
    /// What comes before the parameters' bracket.
    head: String,
    parameters: Vec<String>,
    result: Option<&'a Ty>,
}

impl Signature<'_> {
    /// Leaves room for `suffix` if there are parameters to break at.
    fn layout(&self, indent: usize, suffix: usize) -> String {
        let Signature {
            head, parameters, ..
        } = self;
        let result = (self.result).map_or(String::new(), |ty| format!(" -> {}", tokens::ty(ty)));
        let call = format!("{head}({})", parameters.join(", "));
        let end = indent + call.len() + result.len();
        let (inner, outer) = (newline(indent + TAB), newline(indent));
        if !parameters.is_empty() && end + suffix > MAX_WIDTH {
            let parameters = parameters.join(&format!(",{inner}"));
            return format!("{head}({inner}{parameters},{outer}){result}");
        }
        // After parameters, rustfmt keeps room for a brace even where none follows.
        let spare = if parameters.is_empty() { 0 } else { " {".len() };
        if end + spare <= MAX_WIDTH || result.is_empty() {
            call + &result
        } else {
            call + &outer + result.trim_start()
        }
    }
}

fn parameters(function: &Function, is_method: bool) -> Vec<String> {
    let mut parameters = Vec::new();
    for &id in &function.parameters {
        let variable = &function.variables[id.0 as usize];
        parameters.push(match &variable.ty {
            ty if !(is_method && parameters.is_empty()) => {
                let binding = NodeBuilder::new(&function.variables).binding(id);
                format!("{binding}: {}", tokens::ty(ty))
            }
            Ty::Reference {
                lifetime, mutable, ..
            } => tokens::reference(*lifetime, *mutable) + "self",
            _ if variable.mutable => "mut self".to_owned(),
            _ => "self".to_owned(),
        });
    }
    parameters
}
