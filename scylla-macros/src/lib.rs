//! Includes the Rust that `scylla-build` translated from C: see [`include_scylla!`].

#![forbid(unsafe_code)]
#![warn(missing_docs)]

use std::env;

use proc_macro::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};

/// `scylla-build` sets one such variable for each library, to the file that declares its module.
const VARIABLE_PREFIX: &str = "SCYLLA_LIBRARY_";

/// Declares a library of `Scylla.toml` as a module of the same name.
///
/// The crate's build script must call `scylla_build::build()`. The module is `pub` unless another
/// visibility is given.
///
// A doctest has no build script, so `tests/with_libraries.rs` runs this example instead.
#[cfg_attr(not(doctest), doc = concat!("```\n", include_str!("../tests/use/documented.rs"), "```"))]
///
/// A library that the build script has not translated is an error:
///
/// ```compile_fail
/// scylla_macros::include_scylla!(missing);
/// fn main() {}
/// ```
#[proc_macro]
pub fn include_scylla(input: TokenStream) -> TokenStream {
    let expansion = Request::parse(input).and_then(|request| request.expand());
    expansion.unwrap_or_else(Error::into_compile_error)
}

struct Request {
    /// The `(crate)` of `pub(crate)`.
    restriction: Option<Group>,
    name: Ident,
}

impl Request {
    fn parse(input: TokenStream) -> Result<Self, Error> {
        let mut tokens = flatten(input).into_iter().peekable();
        let is_pub =
            |token: &TokenTree| matches!(token, TokenTree::Ident(it) if it.to_string() == "pub");
        let mut restriction = None;
        if tokens.next_if(is_pub).is_some()
            && let Some(TokenTree::Group(group)) = tokens.peek()
            && group.delimiter() == Delimiter::Parenthesis
        {
            restriction = Some(group.clone());
            tokens.next();
        }
        match (tokens.next(), tokens.next()) {
            (Some(TokenTree::Ident(name)), None) => Ok(Self { restriction, name }),
            (Some(TokenTree::Ident(_)), Some(extra)) => Err(Error::syntax(
                extra.span(),
                "expected nothing after the name of the library",
            )),
            (other, _) => Err(Error::syntax(
                other.map_or_else(Span::call_site, |token| token.span()),
                "expected the name of a library",
            )),
        }
    }

    fn expand(self) -> Result<TokenStream, Error> {
        let name = self.name.to_string();
        let libraries = translated_libraries();
        if !libraries.contains(&name) {
            return Err(Error::unknown_library(&self.name, &libraries));
        }
        // `forbid(unsafe_code)` does not see tokens that a macro makes, but it sees included ones.
        let include = format!("::core::include!(::core::env!(\"{VARIABLE_PREFIX}{name}\"));");
        let Some(restriction) = self.restriction else {
            return Ok(code(&include));
        };
        // The included file says `pub mod`, so a private module hides it.
        let mut tokens = code(&format!("mod __scylla_{name} {{ {include} }} pub"));
        tokens.extend([TokenTree::Group(restriction)]);
        tokens.extend(code(&format!("use self::__scylla_{name}::{name};")));
        Ok(tokens)
    }
}

/// `macro_rules!` wraps what it passes on, such as a `$visibility:vis`, in invisible groups.
fn flatten(input: TokenStream) -> Vec<TokenTree> {
    let unwrap = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => flatten(group.stream()),
        other => vec![other],
    };
    input.into_iter().flat_map(unwrap).collect()
}

fn translated_libraries() -> Vec<String> {
    let library = |name: &str| name.strip_prefix(VARIABLE_PREFIX).map(String::from);
    let mut names: Vec<String> = env::vars_os()
        .filter_map(|(name, _)| library(name.to_str()?))
        .collect();
    names.sort();
    names
}

fn code(text: &str) -> TokenStream {
    text.parse().expect("our own text, around an identifier")
}

struct Error {
    span: Span,
    message: String,
}

impl Error {
    fn syntax(span: Span, problem: &str) -> Self {
        let message = format!(
            "{problem}\nhelp: write `include_scylla!(name)` or `include_scylla!(pub(crate) name)`"
        );
        Self { span, message }
    }

    fn unknown_library(name: &Ident, libraries: &[String]) -> Self {
        let message = if libraries.is_empty() {
            format!(
                "no build script has translated `{name}`\n\
                 help: add scylla-build to [build-dependencies], and put this in build.rs: \
                 fn main() {{ scylla_build::build(); }}"
            )
        } else {
            format!(
                "there is no library `{name}`\n\
                 help: add [library.{name}] to Scylla.toml, or use one that is there: `{}`",
                libraries.join("`, `")
            )
        };
        let span = name.span();
        Self { span, message }
    }

    fn into_compile_error(self) -> TokenStream {
        let message = TokenTree::Literal(Literal::string(&self.message));
        let body = TokenTree::Group(Group::new(Delimiter::Brace, message.into()));
        let tokens = code("::core::compile_error!").into_iter().chain([body]);
        let locate = |mut token: TokenTree| {
            token.set_span(self.span);
            token
        };
        tokens.map(locate).collect()
    }
}
