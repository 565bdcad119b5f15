//! Common subexpression elimination for borrows: unwraps an `Option`, or views an array at another
//! type, once for a run of statements.
//!
//! The borrow lasts from the first of those statements to the last use, so the run ends before
//! anything else touches its owner in a way that the borrow checker would refuse.

use std::collections::BTreeMap;

use crate::minic::UNION_STORAGE;
use crate::rust::syntax::*;

/// Fewer uses than this read better where they are, outside a loop.
const FEWEST_USES: usize = 3;
/// A run ends after so many statements without a use.
const LONGEST_GAP: usize = 64;

/// What each optional variable or field holds, by its name. `None` if two of one name differ.
#[derive(Default)]
pub struct Contents(BTreeMap<String, Option<Ty>>);

impl Contents {
    pub fn note(&mut self, option: &Expr, variables: &[Variable], content: Ty) {
        let name = name_of(option, variables);
        let known = self.0.entry(name).or_insert_with(|| Some(content.clone()));
        known.take_if(|known| *known != content);
    }
}

/// For each new variable, the place that it borrows, and whether mutably.
pub type Borrows = BTreeMap<VarId, (Expr, bool)>;

/// `null_is_empty` is whether an empty slice may stand for a null one. Indexing it panics, but C
/// would not check.
pub fn reborrow(function: &mut Function, contents: &Contents, null_is_empty: bool) -> Borrows {
    let mut binder = Binder {
        variables: &mut function.variables,
        contents,
        null_is_empty,
        borrows: Borrows::new(),
    };
    binder.block(&mut function.body);
    binder.borrows
}

struct Binder<'a> {
    variables: &'a mut Vec<Variable>,
    contents: &'a Contents,
    null_is_empty: bool,
    borrows: Borrows,
}

/// A way to reach the memory of a variable or field.
#[derive(Clone, PartialEq)]
struct Route {
    owner: Expr,
    unwrapping: Unwrapping,
    /// The element type that it is viewed at.
    view: Option<Ty>,
}

#[derive(Clone, Copy, PartialEq)]
enum Unwrapping {
    None,
    /// `owner.as_deref().unwrap()`
    Lent,
    /// `owner.unwrap()`
    Copied,
}

impl Route {
    fn plain(owner: &Expr, unwrapping: Unwrapping) -> Route {
        Route {
            owner: owner.clone(),
            unwrapping,
            view: None,
        }
    }

    /// The route that `expr` is, and whether it is mutable.
    fn of(expr: &Expr) -> Option<(Route, bool)> {
        let (memory, view) = match expr {
            Expr::Call(call) if call.name.starts_with("bytemuck::cast_slice") => {
                (call.arguments.first()?, Some(call))
            }
            _ => (expr, None),
        };
        let (owner, unwrapping, mutable) = match memory {
            Expr::Method(option, _, call) if call.name == "unwrap" => match &**option {
                Expr::Method(owner, how, call) if call.name.starts_with("as_deref") => {
                    (&**owner, Unwrapping::Lent, *how == Receiver::Mutable)
                }
                Expr::Variable(_) => (&**option, Unwrapping::Copied, false),
                _ => return None,
            },
            _ if view.is_none() => return None,
            Expr::Borrow { place, .. } => (&**place, Unwrapping::None, false),
            _ => (memory, Unwrapping::None, false),
        };
        owner.is_path().then(|| {
            let route = Route {
                owner: owner.clone(),
                unwrapping,
                view: view.and_then(|call| call.type_arguments.last().cloned()),
            };
            (route, view.map_or(mutable, |it| it.name.ends_with("_mut")))
        })
    }

    /// Whether `expr` is this route, and if so whether it is mutable.
    fn matches(&self, expr: &Expr) -> Option<bool> {
        Route::of(expr).and_then(|(other, mutable)| (other == *self).then_some(mutable))
    }
}

/// Why a route can be taken early.
#[derive(Clone, Copy, PartialEq)]
enum Presence {
    Unknown,
    /// The next statement is certain to take it.
    Assumed,
    Tested,
}

/// The routes in some code, outermost first.
#[derive(Default)]
struct Candidates(Vec<(Route, Presence)>);

impl Candidates {
    fn gather(&mut self, expr: &Expr, is_certain: bool) {
        if let Some((route, _)) = Route::of(expr) {
            match self.0.iter_mut().find(|(known, _)| *known == route) {
                Some((_, presence)) if is_certain => *presence = Presence::Assumed,
                Some(_) => {}
                None if is_certain => self.0.push((route, Presence::Assumed)),
                None => self.0.push((route, Presence::Unknown)),
            }
        }
        let mut next_is_certain = is_certain;
        expr.operands(&mut |operand| {
            self.gather(operand, next_is_certain);
            next_is_certain &= !matches!(expr, Expr::Binary(BinaryOp::And | BinaryOp::Or, ..));
        });
        expr.blocks(&mut |block| block.operands(&mut |inner| self.gather(inner, false)));
    }
}

/// What some statements do with the owner of a route.
#[derive(Clone, Copy, Default)]
struct Tally<'e> {
    uses: usize,
    /// One of the uses: a mutable one if there is any.
    model: Option<&'e Expr>,
    mutable: bool,
    /// The owner is read in some other way.
    is_read: bool,
    /// The owner may be changed or moved in some other way.
    is_changed: bool,
}

impl Tally<'_> {
    fn is_refused(&self) -> bool {
        self.is_changed || self.mutable && self.is_read
    }
}

impl Binder<'_> {
    fn block(&mut self, block: &mut Block) {
        let mut index = 0;
        while index < block.statements.len() {
            let rest = &block.statements[index..];
            // All the expansions of a macro stay alike if the borrow comes before them.
            let length = match rest[0] {
                Stmt::MacroStart(_) => rest.iter().take_while(|it| **it != Stmt::MacroEnd).count(),
                _ => 1,
            };
            let mut candidates = Candidates::default();
            for (position, statement) in rest[..length].iter().filter(|it| it.is_code()).enumerate()
            {
                statement.operands(&mut |operand| candidates.gather(operand, position == 0));
            }
            let mut candidates = candidates.0.into_iter();
            // A new statement moves this one down, and it is then looked at again.
            if !candidates.any(|(it, presence)| self.bind(&it, presence, block, index)) {
                self.bind_tested(block, index);
                block.statements[index].operands_mut(&mut |operand| {
                    operand.blocks_mut(&mut |inner| self.block(inner));
                });
            }
            index += 1;
        }
    }

    /// Borrows what the `if` at `index` finds not to be null, where tidying can join the two.
    fn bind_tested(&mut self, block: &mut Block, index: usize) {
        let is_in_macro = block.statements.get(index + 1) == Some(&Stmt::MacroEnd);
        let has_comment = matches!(
            block.statements.get(index + 1),
            Some(Stmt::TrailingComment(_))
        );
        let Stmt::Expr(Expr::If(test, then, otherwise)) = &mut block.statements[index] else {
            return;
        };
        let (block, first, owners) = if let Some(owner) = test.tested_by("is_some") {
            (then, 0, vec![owner.clone()])
        } else if !is_in_macro && otherwise.iter().all(|it| !it.has_code()) && leaves(then) {
            let owners = self.present_after(test);
            (block, index + 1 + usize::from(has_comment), owners)
        } else {
            return;
        };
        for owner in owners.into_iter().rev() {
            for unwrapping in [Unwrapping::Lent, Unwrapping::Copied] {
                self.bind(
                    &Route::plain(&owner, unwrapping),
                    Presence::Tested,
                    block,
                    first,
                );
            }
        }
    }

    /// What is not null once `test` has been false. A later alternative may change it again.
    fn present_after(&self, test: &Expr) -> Vec<Expr> {
        let is_kept = |owner: &&Expr| {
            let mut tally = Tally::default();
            self.count(test, &Route::plain(owner, Unwrapping::Lent), &mut tally);
            !tally.is_changed
        };
        let tested = (test.alternatives().into_iter()).filter_map(|it| it.tested_by("is_none"));
        tested.filter(is_kept).cloned().collect()
    }

    /// Says whether it has put a statement that takes the route above the one at `first`.
    fn bind(&mut self, route: &Route, presence: Presence, block: &mut Block, first: usize) -> bool {
        let Some((name, pointee)) = self.name_and_pointee(route) else {
            return false;
        };
        let may_be_null = route.unwrapping != Unwrapping::None && presence == Presence::Unknown;
        if may_be_null && !(self.null_is_empty && self.holds_slice(&route.owner)) {
            return false;
        }
        let (length, tally) = self.run(route, &block.statements[first..]);
        let run = &block.statements[first..first + length];
        let (Some(model), mutable) = (tally.model, tally.mutable) else {
            return false;
        };
        let fewest = FEWEST_USES - usize::from(route.view.is_some());
        let is_hot = route.unwrapping != Unwrapping::None && is_used_in_loop(route, run);
        let is_needless = match presence {
            Presence::Tested => matches!(run, [Stmt::Assign(Expr::Variable(_), it)] if it == model),
            _ => tally.uses < fewest && !is_hot || belongs_deeper(route, run),
        };
        if is_needless {
            return false;
        }
        let mut value = model.clone();
        value.rewrite(&mut |part| match part {
            Expr::Method(_, _, call) if may_be_null && call.name == "unwrap" => {
                call.name = "unwrap_or_default".into();
            }
            _ => {}
        });
        let variable = VarId(self.variables.len() as u32);
        (self.variables).push(Variable::new(&name, reference(pointee, mutable)));
        self.borrows
            .insert(variable, (route.owner.clone(), mutable));
        for statement in &mut block.statements[first..first + length] {
            statement.operands_mut(&mut |operand| replace(operand, route, variable));
        }
        let comments = block.statements[..first].iter().rev();
        let at = first
            - comments
                .take_while(|it| matches!(it, Stmt::Comment(_)))
                .count();
        (block.statements).insert(at, Stmt::Assign(Expr::Variable(variable), value));
        true
    }

    fn name_and_pointee(&self, route: &Route) -> Option<(String, Ty)> {
        let name = match &route.owner {
            &Expr::Variable(it)
                if route.unwrapping == Unwrapping::Copied && !self.is_shared(it) =>
            {
                return None;
            }
            // Each use is going to be named after its member.
            Expr::Field(_, name) if name == UNION_STORAGE && route.view.is_some() => return None,
            Expr::Field(tuple, number) if number.parse::<usize>().is_ok() => {
                name_of(tuple, self.variables)
            }
            owner => name_of(owner, self.variables),
        };
        Some(match &route.view {
            None => (name, self.content(&route.owner)?.clone()),
            Some(element) => {
                let unit = match element {
                    Ty::Named(number, _) if number != "u8" => number,
                    _ => "bytes",
                };
                let slice = slice_of(element.clone());
                (format!("{name}_{unit}"), slice)
            }
        })
    }

    fn content(&self, option: &Expr) -> Option<&Ty> {
        self.contents
            .0
            .get(&name_of(option, self.variables))?
            .as_ref()
    }

    /// Whether nothing can be changed through the variable.
    fn is_shared(&self, variable: VarId) -> bool {
        let is_shared = |ty: &Ty| matches!(ty, Ty::Reference { mutable: false, .. });
        match &self.variables[variable.0 as usize].ty {
            Ty::Named(name, content) => name == "Option" && content.iter().all(is_shared),
            ty => is_shared(ty),
        }
    }

    fn holds_slice(&self, option: &Expr) -> bool {
        matches!(self.content(option), Some(Ty::Slice(_)))
    }

    /// How many of the statements one borrow can serve, and what they do.
    fn run<'e>(&self, route: &Route, statements: &'e [Stmt]) -> (usize, Tally<'e>) {
        let (mut length, mut total) = (0, Tally::default());
        let mut tally = total;
        for (position, statement) in statements.iter().enumerate() {
            self.count_statement(statement, route, &mut tally);
            if tally.is_refused() || position > length + LONGEST_GAP {
                break;
            }
            if tally.uses > total.uses {
                (length, total) = (position + 1, tally);
            }
        }
        (length, total)
    }

    fn count_statement<'e>(&self, statement: &'e Stmt, route: &Route, tally: &mut Tally<'e>) {
        let owns = |variable: &VarId| Expr::Variable(*variable).conflicts_with(&route.owner);
        match statement {
            Stmt::Assign(place, _) if place.is_path() => {
                tally.is_changed |= place.conflicts_with(&route.owner);
            }
            Stmt::LetTuple(variables, _) => tally.is_changed |= variables.iter().any(owns),
            _ => {}
        }
        statement.operands(&mut |operand| self.count(operand, route, tally));
    }

    fn count<'e>(&self, expr: &'e Expr, route: &Route, tally: &mut Tally<'e>) {
        if let Some(mutable) = route.matches(expr) {
            tally.uses += 1;
            tally.mutable |= mutable;
            if mutable || tally.model.is_none() {
                tally.model = Some(expr);
            }
            return;
        }
        let (path, only_reads) = match expr {
            Expr::Binding(variable) => {
                tally.is_changed |= Expr::Variable(*variable).conflicts_with(&route.owner);
                return;
            }
            Expr::Method(option, _, call)
                if matches!(&*call.name, "as_deref" | "is_none" | "is_some") =>
            {
                (&**option, true)
            }
            Expr::Borrow { mutable, place } => (&**place, !mutable),
            Expr::Variable(variable) => (expr, self.is_shared(*variable)),
            _ => (expr, false),
        };
        if !path.is_path() {
            expr.operands(&mut |operand| self.count(operand, route, tally));
            return expr.blocks(&mut |block| {
                for statement in &block.statements {
                    self.count_statement(statement, route, tally);
                }
                if let Some(tail) = &block.tail {
                    self.count(tail, route, tally);
                }
            });
        }
        if path.conflicts_with(&route.owner) {
            tally.is_read = true;
            tally.is_changed |= !only_reads;
        }
        if let Some((owner, mutable)) = path.root().and_then(|it| self.borrows.get(&it))
            && owner.conflicts_with(&route.owner)
        {
            tally.is_read = true;
            tally.is_changed |= mutable;
        }
    }
}

fn leaves(block: &Block) -> bool {
    matches!(block.last_statement(), Some(Stmt::Expr(last)) if last.is_jump() || last.stops())
}

/// LLVM would test for null in each round, and load the length again after each store.
fn is_used_in_loop(route: &Route, run: &[Stmt]) -> bool {
    let uses = |expr: &Expr| expr.any(&mut |it| route.matches(it).is_some());
    let mut found = false;
    for statement in run {
        statement.operands(&mut |operand| found = found || operand.is_loop() && uses(operand));
    }
    found
}

/// Whether all the uses are in one branch, which had better make the borrow itself.
fn belongs_deeper(route: &Route, run: &[Stmt]) -> bool {
    let uses = |expr: &Expr| expr.any(&mut |it| route.matches(it).is_some());
    let (mut places, mut branches) = (0, 0);
    for statement in run {
        statement.operands(&mut |operand| match operand {
            Expr::If(..) | Expr::Match(..) | Expr::Block(..) => {
                operand.operands(&mut |subject| places += usize::from(uses(subject)));
                operand.blocks(&mut |block| {
                    let mut is_used = false;
                    block.operands(&mut |inner| is_used = is_used || uses(inner));
                    branches += usize::from(is_used);
                });
            }
            _ => places += usize::from(uses(operand)),
        });
    }
    places == 0 && branches == 1
}

fn replace(expr: &mut Expr, route: &Route, variable: VarId) {
    if route.matches(expr).is_some() {
        *expr = Expr::Variable(variable);
        return;
    }
    // A generic parameter would take the reference for good.
    let moves = matches!(expr, Expr::Call(call) if call.generic);
    expr.operands_mut(&mut |operand| match route.matches(operand) {
        Some(mutable) if moves => *operand = borrow(deref(Expr::Variable(variable)), mutable),
        _ => replace(operand, route, variable),
    });
    expr.blocks_mut(&mut |block| block.operands_mut(&mut |inner| replace(inner, route, variable)));
}

fn name_of(option: &Expr, variables: &[Variable]) -> String {
    match option {
        Expr::Variable(variable) => variables[variable.0 as usize].name.clone(),
        Expr::Field(tuple, number) if number.parse::<usize>().is_ok() => {
            format!("{}_{number}", name_of(tuple, variables))
        }
        Expr::Field(_, name) => name.clone(),
        _ => String::new(),
    }
}
