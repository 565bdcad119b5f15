//! Turns expressions and statements into nodes, adding the parentheses that they need.

use super::node::{Atom, Body, Kind, Line, List, ListKind, Node};
use super::precedence::{Precedence, loosest_operand, operator_precedence, precedence};
use super::{prose, tokens};
use crate::rust::tree::{
    Arm, BinaryOp, Block, Call, Expr, Label, Notation, Stmt, UnaryOp, VarId, Variable,
};

/// Whether a `<` after the node would be read as opening a type's arguments.
fn ends_in_type(node: &Node) -> bool {
    match &node.kind {
        Kind::Cast(_) => true,
        Kind::Operators(_, operands) => operands.last().is_some_and(ends_in_type),
        _ => false,
    }
}

fn parenthesised(node: Node) -> Node {
    Node::new(Kind::Parenthesised(Box::new(node)))
}

fn other(text: String) -> Node {
    Node::atom(text, Atom::Other)
}

fn assignment(left: Node, operator: &str, right: Node) -> Node {
    Node::new(Kind::Assign(operator.to_owned(), Box::new([left, right])))
}

fn label_name(label: &str) -> &str {
    label.trim_start_matches('\'')
}

fn jump(keyword: &str, label: &Label) -> Node {
    other(match label {
        Some(label) => format!("{keyword} '{}", label_name(label)),
        None => keyword.to_owned(),
    })
}

#[derive(Clone, Copy)]
pub struct Builder<'a> {
    variables: &'a [Variable],
    /// A brace here would open the body of an `if`, a `match` or a loop.
    in_condition: bool,
}

impl<'a> Builder<'a> {
    pub fn new(variables: &'a [Variable]) -> Self {
        Builder {
            variables,
            in_condition: false,
        }
    }

    fn enclosed(self) -> Self {
        Builder::new(self.variables)
    }

    fn condition(self) -> Self {
        Builder {
            in_condition: true,
            ..self
        }
    }

    fn variable(self, id: VarId) -> &'a Variable {
        &self.variables[id.0 as usize]
    }

    pub fn binding(self, id: VarId) -> String {
        let variable = self.variable(id);
        [if variable.mutable { "mut " } else { "" }, &variable.name].concat()
    }

    pub fn expr(self, expr: &Expr) -> Node {
        let simple = |text| Node::atom(text, Atom::Simple);
        match expr {
            Expr::Bool(value) => simple(value.to_string()),
            Expr::Int {
                value,
                notation,
                suffix,
            } => simple(tokens::integer(*value, *notation, *suffix, 1)),
            Expr::Float { digits, suffix } => simple(tokens::float(digits, *suffix)),
            Expr::Byte(byte) => simple(tokens::byte(*byte)),
            Expr::Bytes(bytes) => simple(tokens::bytes(bytes)),
            Expr::Str(string) => Node::atom(tokens::string(string), Atom::Text),
            Expr::Variable(id) => simple(self.variable(*id).name.clone()),
            Expr::Path(path) if path.contains("::") => other(path.clone()),
            Expr::Path(path) => simple(path.clone()),
            Expr::Binding(id) => other(self.binding(*id)),
            Expr::Wildcard => other("_".to_owned()),
            Expr::Break(label) => jump("break", label),
            Expr::Continue(label) => jump("continue", label),
            Expr::Return(None) => other("return".to_owned()),
            Expr::Return(Some(value)) => {
                Node::new(Kind::Affixed("return ", Box::new(self.expr(value)), ""))
            }
            Expr::Unary(operator, operand) => self.unary(*operator, operand),
            Expr::Borrow { mutable, place } => {
                self.prefixed(if *mutable { "&mut " } else { "&" }, place)
            }
            Expr::RawBorrow(place) => self.prefixed("&raw mut ", place),
            Expr::Binary(operator, ..) => self.binary(*operator, expr),
            Expr::Cast(operand, ty) => Node::new(Kind::Cast(Box::new([
                self.operand(operand, Precedence::Cast),
                other(tokens::ty(ty)),
            ]))),
            Expr::Field(..) | Expr::Method(..) => self.chain(expr),
            Expr::Index(base, index) => Node::new(Kind::Index(Box::new([
                self.operand(base, Precedence::Postfix),
                self.enclosed().expr(index),
            ]))),
            Expr::Range {
                start,
                end,
                inclusive,
            } => self.range(start.as_deref(), end.as_deref(), *inclusive),
            Expr::Call(call) => self.call("", call),
            Expr::Macro(name, inputs) => self.list(ListKind::Macro, format!("{name}!"), inputs),
            Expr::Tuple(elements) => self.list(ListKind::Tuple, String::new(), elements),
            Expr::Array(elements) => self.list(ListKind::Array, String::new(), elements),
            Expr::Repeat(value, length) => Node::new(Kind::Repeat(self.pair(value, length))),
            Expr::VecRepeat(value, length) => Node::new(Kind::VecRepeat(self.pair(value, length))),
            Expr::Struct { name, fields, rest } => self.structure(name, fields, rest.as_deref()),
            Expr::Let(pattern, value) => self.pattern_test(pattern, value),
            Expr::If(condition, then, otherwise) => self.branches(condition, then, otherwise),
            Expr::Match(scrutinee, arms) => self.arms(scrutinee, arms),
            Expr::Block(label, body) => self.headed(label, "", None, body),
            Expr::Unsafe(body) => self.headed(&None, "unsafe ", None, body),
            Expr::Closure(parameters, body) => self.closure(parameters, body),
            Expr::Loop(label, body) => self.headed(label, "loop ", None, body),
            Expr::While(label, condition, body) => {
                let condition = self.condition().expr(condition);
                self.headed(label, "while ", Some(condition), body)
            }
            Expr::For(label, counter, range, body) => {
                let range = self.condition().expr(range);
                let head = assignment(other(self.binding(*counter)), "in", range);
                self.headed(label, "for ", Some(head), body)
            }
        }
    }

    fn operand(self, expr: &Expr, loosest: Precedence) -> Node {
        if precedence(expr) < loosest {
            parenthesised(self.enclosed().expr(expr))
        } else {
            self.expr(expr)
        }
    }

    fn pair(self, first: &Expr, second: &Expr) -> Box<[Node; 2]> {
        Box::new([first, second].map(|part| self.enclosed().expr(part)))
    }

    fn prefixed(self, prefix: &'static str, operand: &Expr) -> Node {
        let operand = self.operand(operand, Precedence::Prefix);
        Node::new(Kind::Unary(prefix, Box::new(operand)))
    }

    fn unary(self, operator: UnaryOp, operand: &Expr) -> Node {
        match (operator, operand) {
            // rustc warns that `--x` is no decrement.
            (UnaryOp::Negate, Expr::Unary(UnaryOp::Negate, _)) => {
                let operand = parenthesised(self.expr(operand));
                Node::new(Kind::Unary("-", Box::new(operand)))
            }
            (UnaryOp::Negate, _) => self.prefixed("-", operand),
            (UnaryOp::Not, _) => self.prefixed("!", operand),
            (UnaryOp::Deref, _) => self.prefixed("*", operand),
        }
    }

    fn binary(self, operator: BinaryOp, expr: &Expr) -> Node {
        let chains = !matches!(
            operator_precedence(operator),
            Precedence::Comparison | Precedence::Shift
        );
        let mut operands = Vec::new();
        let mut first = expr;
        while let Expr::Binary(inner, left, right) = first {
            if *inner != operator || !(chains || operands.is_empty()) {
                break;
            }
            operands.push(self.operand(right, loosest_operand(operator, false)));
            first = left;
        }
        let mut first = self.operand(first, loosest_operand(operator, true));
        if matches!(operator, BinaryOp::Less | BinaryOp::ShiftLeft) && ends_in_type(&first) {
            first = parenthesised(first);
        }
        operands.push(first);
        operands.reverse();
        Node::new(Kind::Operators(tokens::operator(operator), operands))
    }

    fn chain(self, expr: &Expr) -> Node {
        let mut links = Vec::new();
        let mut root = expr;
        loop {
            root = match root {
                Expr::Field(base, name) => {
                    links.push(other(format!(".{name}")));
                    base
                }
                Expr::Method(receiver, _, call) => {
                    links.push(self.call(".", call));
                    receiver
                }
                _ => break,
            };
        }
        links.reverse();
        let root = self.operand(root, Precedence::Postfix);
        Node::new(Kind::Chain(Box::new(root), links))
    }

    fn range(self, start: Option<&Expr>, end: Option<&Expr>, inclusive: bool) -> Node {
        let dots = if inclusive { "..=" } else { ".." };
        let bound = |bound| self.operand(bound, Precedence::BitOr);
        Node::new(match (start.map(bound), end.map(bound)) {
            (Some(start), Some(end)) => Kind::Range(dots, Box::new([start, end])),
            (Some(start), None) => Kind::Affixed("", Box::new(start), dots),
            (None, Some(end)) => Kind::Affixed(dots, Box::new(end), ""),
            (None, None) => Kind::Atom(dots.to_owned(), Atom::Other),
        })
    }

    fn call(self, dot: &str, call: &Call) -> Node {
        let mut head = [dot, &call.name].concat();
        if !call.type_arguments.is_empty() {
            head += &format!("::<{}>", tokens::types(&call.type_arguments));
        }
        self.list(ListKind::Call, head, &call.arguments)
    }

    fn list(self, kind: ListKind, head: String, elements: &[Expr]) -> Node {
        let mut digits = 1;
        for element in elements {
            if let (ListKind::Array, Expr::Int { value, .. }) = (kind, element) {
                digits = digits.max(tokens::hexadecimal_digits(*value));
            }
        }
        let item = |element: &Expr| match element {
            Expr::Int {
                value,
                notation: notation @ Notation::Hexadecimal,
                suffix,
            } => {
                let text = tokens::integer(*value, *notation, *suffix, digits);
                Node::atom(text, Atom::Simple)
            }
            _ => self.enclosed().expr(element),
        };
        let items: Vec<_> = elements.iter().map(item).collect();
        Node::new(Kind::List(Box::new(List { kind, head, items })))
    }

    fn structure(self, name: &str, fields: &[(String, Expr)], rest: Option<&Expr>) -> Node {
        let field = |(name, value): &(String, Expr)| {
            let value = self.enclosed().expr(value);
            if value.short() == Some(name) {
                (String::new(), value)
            } else {
                (format!("{name}: "), value)
            }
        };
        let mut fields: Vec<_> = fields.iter().map(field).collect();
        fields.extend(rest.map(|rest| ("..".to_owned(), self.enclosed().expr(rest))));
        let node = Node::new(Kind::Struct(name.to_owned(), fields));
        if self.in_condition {
            parenthesised(node)
        } else {
            node
        }
    }

    fn pattern_test(self, pattern: &Expr, value: &Expr) -> Node {
        let value = match value {
            Expr::Binary(..) => self.operand(value, Precedence::Comparison),
            _ => self.expr(value),
        };
        assignment(other(format!("let {}", self.pattern(pattern))), "=", value)
    }

    fn pattern(self, pattern: &Expr) -> String {
        super::fill::on_one_line(&self.enclosed().expr(pattern))
    }

    fn branches(self, condition: &Expr, then: &Block, otherwise: &Option<Block>) -> Node {
        let mut branches = vec![(self.condition().expr(condition), self.body(then))];
        let mut rest = otherwise.as_ref();
        while let Some(Expr::If(condition, then, otherwise)) = rest.and_then(only_expression) {
            branches.push((self.condition().expr(condition), self.body(then)));
            rest = otherwise.as_ref();
        }
        let rest = rest.map(|block| Box::new(self.body(block)));
        Node::new(Kind::If(branches, rest))
    }

    fn arms(self, scrutinee: &Expr, arms: &[Arm]) -> Node {
        let arm = |arm: &Arm| {
            let mut patterns: Vec<_> = arm.patterns.iter().map(|p| self.pattern(p)).collect();
            if patterns.is_empty() {
                patterns.push("_".to_owned());
            }
            (patterns, self.body(&arm.body))
        };
        let scrutinee = Box::new(self.condition().expr(scrutinee));
        Node::new(Kind::Match(scrutinee, arms.iter().map(arm).collect()))
    }

    fn headed(self, label: &Label, keyword: &str, condition: Option<Node>, body: &Block) -> Node {
        let head = match label {
            Some(label) => format!("'{}: {keyword}", label_name(label)),
            None => keyword.to_owned(),
        };
        let body = Box::new(self.body(body));
        Node::new(Kind::Headed(head, condition.map(Box::new), body))
    }

    fn closure(self, parameters: &[Expr], body: &Block) -> Node {
        let parameters: Vec<_> = parameters.iter().map(|it| self.pattern(it)).collect();
        let head = format!("|{}| ", parameters.join(", "));
        Node::new(Kind::Closure(head, Box::new(self.body(body))))
    }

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

fn only_expression(block: &Block) -> Option<&Expr> {
    let mut statements = block.statements.iter().filter(|it| !it.is_blank());
    match (statements.next(), statements.next(), &block.tail) {
        (Some(Stmt::Expr(expr)), None, None) => Some(expr),
        (None, _, Some(tail)) => Some(tail),
        _ => None,
    }
}
