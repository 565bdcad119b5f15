//! Turns a block's statements into lines of nodes.

use super::build::{NodeBuilder, assignment, other};
use super::node::{Body, Kind, Line, ListKind, Node};
use super::{prose, tokens};
use crate::rust::tree::{Block, Expr, Stmt};

impl NodeBuilder<'_> {
    pub fn body(self, block: &Block) -> Body {
        let mut lines = Vec::new();
        for statement in &block.statements {
            self.enclosed().statement(statement, &mut lines);
        }
        if let Some(tail) = &block.tail {
            lines.push(Line::Code {
                node: self.enclosed().expr(tail),
                semicolon: matches!(**tail, Expr::Break(_) | Expr::Continue(_) | Expr::Return(_)),
                comment: None,
            });
        }
        if let Some(Line::Blank) = lines.last() {
            lines.pop();
        }
        Body {
            lines,
            ..Body::default()
        }
    }

    fn statement(self, statement: &Stmt, lines: &mut Vec<Line>) {
        let node = match statement {
            Stmt::BlankLine => {
                if !matches!(lines.last(), None | Some(Line::Blank)) {
                    lines.push(Line::Blank);
                }
                return;
            }
            Stmt::MacroStart(_) | Stmt::MacroEnd => return,
            Stmt::Item(item) => return lines.push(Line::Item(item.clone())),
            Stmt::MacroRules {
                name,
                parameters,
                body,
            } => self.macro_rules(name, parameters, body),
            Stmt::MacroCall(name, inputs) => {
                self.list(ListKind::OwnMacro, format!("{name}!"), inputs)
            }
            Stmt::Comment(text) => {
                return lines.extend(prose::comment(text).into_iter().map(Line::Comment));
            }
            Stmt::TrailingComment(text) => return trailing_comment(text, lines),
            Stmt::Let {
                variable,
                annotated,
                value,
            } => {
                let mut left = format!("let {}", self.binding(*variable));
                if *annotated {
                    left += &format!(": {}", tokens::ty(&self.variable(*variable).ty));
                }
                match value {
                    Some(value) => assignment(other(left), "=", self.expr(value)),
                    None => other(left),
                }
            }
            Stmt::LetTuple(variables, value) => {
                let pattern = Expr::Tuple(variables.iter().copied().map(Expr::Binding).collect());
                let left = format!("let {}", self.pattern(&pattern));
                assignment(other(left), "=", self.expr(value))
            }
            Stmt::LetElse(choice) => self.let_else(choice),
            Stmt::Discard(value) => assignment(other("let _".to_owned()), "=", self.expr(value)),
            Stmt::Assign(place, value) => assignment(self.expr(place), "=", self.expr(value)),
            Stmt::CompoundAssign(operator, place, value) => {
                let operator = [tokens::operator(*operator), "="].concat();
                assignment(self.expr(place), &operator, self.expr(value))
            }
            Stmt::Expr(expr) => self.expr(expr),
        };
        lines.push(Line::Code {
            node,
            semicolon: !matches!(statement, Stmt::Expr(expr) | Stmt::MacroRules { body: expr, .. }
                if expr.is_block_like()),
            comment: None,
        });
    }

    /// One that only passes on `None` is written with `?`.
    fn let_else(self, choice: &Expr) -> Node {
        if let Expr::If(test, _, Some(exit)) = choice
            && let [Stmt::Expr(Expr::Return(Some(result)))] = &exit.statements[..]
            && matches!(&**result, Expr::Path(name) if name == "None")
            && let Expr::Let(pattern, option) = &**test
            && let Expr::Call(some) = &**pattern
        {
            let left = format!("let {}", self.pattern(&some.arguments[0]));
            return assignment(other(left), "=", other(self.pattern(option) + "?"));
        }
        let (mut head, mut otherwise) = (String::new(), Body::default());
        choice.operands(&mut |test| head = format!("{} else", self.pattern(test)));
        choice.blocks(&mut |block| otherwise = self.body(block));
        Node::new(Kind::Headed(head + " ", None, Box::new(otherwise)))
    }

    fn macro_rules(self, name: &str, parameters: &[(String, &str)], body: &Expr) -> Node {
        let parameters = parameters
            .iter()
            .map(|(name, kind)| format!("{name}:{kind}"));
        let matcher = format!("({}) => ", parameters.collect::<Vec<_>>().join(", "));
        let mut rule = Body::default();
        body.blocks(&mut |block| rule = self.body(block));
        let head = format!("macro_rules! {name} ");
        Node::new(Kind::Rule(head, matcher, Box::new(rule)))
    }
}

fn trailing_comment(text: &str, lines: &mut Vec<Line>) {
    let mut text = prose::comment(&[text.to_owned()]);
    match lines.last_mut() {
        Some(Line::Code { comment, .. }) if comment.is_none() && text.len() == 1 => {
            *comment = text.pop();
        }
        _ => lines.extend(text.into_iter().map(Line::Comment)),
    }
}
