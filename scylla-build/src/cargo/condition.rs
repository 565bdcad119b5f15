//! Evaluates `cfg(…)` conditions. Cargo's own parser would add serde to every user's first build.

/// Says whether a `name`, or a `name = "value"`, is set.
pub type Oracle<'a> = dyn FnMut(&str, Option<&str>) -> bool + 'a;

/// The error says what is wrong with the syntax. `is_set` is asked about every name, even once the
/// answer is known, so that it can check them all.
pub fn evaluate(text: &str, is_set: &mut Oracle) -> Result<bool, String> {
    let mut parser = Parser { rest: text, is_set };
    parser.expect("cfg")?;
    let holds = parser.sole_operand()?;
    match parser.rest.trim() {
        "" => Ok(holds),
        rest => Err(format!("unexpected `{rest}` after its end")),
    }
}

struct Parser<'a> {
    rest: &'a str,
    is_set: &'a mut Oracle<'a>,
}

impl<'a> Parser<'a> {
    fn condition(&mut self) -> Result<bool, String> {
        let word = self.name()?;
        Ok(match word {
            "true" => true,
            "false" => false,
            "not" => !self.sole_operand()?,
            "all" => !self.operands()?.contains(&false),
            "any" => self.operands()?.contains(&true),
            "r" if self.accept("#") => {
                let raw = self.name()?;
                self.setting(raw)?
            }
            name => self.setting(name)?,
        })
    }

    fn name(&mut self) -> Result<&'a str, String> {
        let word = self.peek();
        if !word.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_') {
            return Err(self.unexpected("a name"));
        }
        self.expect(word).map(|()| word)
    }

    fn setting(&mut self, name: &str) -> Result<bool, String> {
        let mut value = None;
        if self.accept("=") {
            if !self.accept("\"") {
                return Err(self.unexpected("a string in double quotes"));
            }
            let Some((text, rest)) = self.rest.split_once('"') else {
                return Err("a string has no closing quote".into());
            };
            (value, self.rest) = (Some(text), rest);
        }
        Ok((self.is_set)(name, value))
    }

    fn sole_operand(&mut self) -> Result<bool, String> {
        match self.operands()?[..] {
            [holds] => Ok(holds),
            _ => Err("`cfg` and `not` take one operand; `all` and `any` take a list".into()),
        }
    }

    fn operands(&mut self) -> Result<Vec<bool>, String> {
        self.expect("(")?;
        let mut operands = Vec::new();
        while !self.accept(")") {
            operands.push(self.condition()?);
            if !self.accept(",") && self.peek() != ")" {
                return Err(self.unexpected("`,` or `)`"));
            }
        }
        Ok(operands)
    }

    /// The next word or single character. It is empty at the end.
    fn peek(&self) -> &'a str {
        let rest = self.rest.trim_start();
        let is_in_word = |it: char| it.is_ascii_alphanumeric() || it == '_';
        let word = rest.len() - rest.trim_start_matches(is_in_word).len();
        &rest[..word.max(rest.ceil_char_boundary(1))]
    }

    fn accept(&mut self, token: &str) -> bool {
        let is_next = self.peek() == token;
        if is_next {
            self.rest = &self.rest.trim_start()[token.len()..];
        }
        is_next
    }

    fn expect(&mut self, token: &str) -> Result<(), String> {
        match self.accept(token) {
            true => Ok(()),
            false => Err(self.unexpected(&format!("`{token}`"))),
        }
    }

    fn unexpected(&self, expected: &str) -> String {
        match self.peek() {
            "" => format!("expected {expected}, but it ends"),
            found => format!("expected {expected}, found `{found}`"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_linux(text: &str) -> Result<bool, String> {
        let set = [
            ("unix", None),
            ("os", Some("linux")),
            ("odd", Some(" é, )")),
        ];
        evaluate(text, &mut |name, value| set.contains(&(name, value)))
    }

    #[test]
    fn conditions_mean_what_they_do_in_rust() {
        for (text, holds) in [
            ("cfg(unix)", true),
            ("cfg(windows)", false),
            ("cfg(os)", false),
            (r#"cfg(os="linux")"#, true),
            (r#"cfg(os = "")"#, false),
            (r#"cfg(odd = " é, )")"#, true),
            ("cfg(true)", true),
            ("cfg(false)", false),
            ("cfg(r#true)", false),
            ("cfg(r#unix)", true),
            ("cfg(all())", true),
            ("cfg(any())", false),
            ("cfg(all(unix, windows))", false),
            ("cfg(any(windows, unix,))", true),
            ("cfg(not(unix))", false),
            ("cfg(nothing)", false),
            ("cfg( all (\tunix , not(any(windows, false)) ) )", true),
        ] {
            assert_eq!(on_linux(text), Ok(holds), "{text}");
        }
    }

    #[test]
    fn every_name_is_asked_about() {
        let mut asked = String::new();
        let holds = evaluate("cfg(any(a, all(false, b), c))", &mut |name, _| {
            asked += name;
            true
        });
        assert_eq!((holds, asked.as_str()), (Ok(true), "abc"));
    }

    #[test]
    fn bad_syntax_is_described() {
        for (text, error) in [
            ("cfg()", "take one operand"),
            ("cfg(unix, windows)", "take one operand"),
            ("cfg(not(a, b))", "take one operand"),
            ("cfg(unix", "expected `,` or `)`, but it ends"),
            ("cfg(all(unix,", "expected a name, but it ends"),
            ("cfg(any(,))", "expected a name, found `,`"),
            ("cfg(64)", "expected a name, found `64`"),
            ("cfg(é)", "expected a name, found `é`"),
            ("cfg(r#)", "expected a name, found `)`"),
            ("cfg(all)", "expected `(`, found `)`"),
            ("cfg(a && b)", "expected `,` or `)`, found `&`"),
            ("cfg(either(a))", "expected `,` or `)`, found `(`"),
            ("cfg(os = linux)", "in double quotes, found `linux`"),
            ("cfg(os = \"linux)", "no closing quote"),
            ("cfg(a) or b", "unexpected `or b` after its end"),
        ] {
            let found = on_linux(text).unwrap_err();
            assert!(found.contains(error), "{text}: {found}");
        }
    }
}
