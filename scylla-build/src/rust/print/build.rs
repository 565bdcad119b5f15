//! Turns expressions into nodes, adding the parentheses that they need.

use super::node::{Atom, Kind, List, ListKind, Node};
use super::precedence::{Precedence, loosest_operand, operator_precedence, precedence};
use super::tokens;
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

pub fn other(text: String) -> Node {
    Node::atom(text, Atom::Other)
}

pub fn assignment(left: Node, operator: &str, right: Node) -> Node {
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
pub struct NodeBuilder<'a> {
    variables: &'a [Variable],
    /// A brace here would open the body of an `if`, a `match` or a loop.
    in_condition: bool,
}

impl<'a> NodeBuilder<'a> {
    pub fn new(variables: &'a [Variable]) -> Self {
        NodeBuilder {
            variables,
            in_condition: false,
        }
    }

    pub fn enclosed(self) -> Self {
        NodeBuilder::new(self.variables)
    }

    fn condition(self) -> Self {
        NodeBuilder {
            in_condition: true,
            ..self
        }
    }

    pub fn variable(self, id: VarId) -> &'a Variable {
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

    pub fn list(self, kind: ListKind, head: String, elements: &[Expr]) -> Node {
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

    pub fn pattern(self, pattern: &Expr) -> String {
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
}

fn only_expression(block: &Block) -> Option<&Expr> {
    let mut statements = block.statements.iter().filter(|it| !it.is_blank());
    match (statements.next(), statements.next(), &block.tail) {
        (Some(Stmt::Expr(expr)), None, None) => Some(expr),
        (None, _, Some(tail)) => Some(tail),
        _ => None,
    }
}
