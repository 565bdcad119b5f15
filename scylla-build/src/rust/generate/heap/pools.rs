//! The objects that are in typed pools.
//!
//! Until the heap has been passed down, an access is a chain of calls like any other in this memory,
//! so no pass has to know of it. Then it becomes a Rust place: `heap[node].left`.

use super::demands::{Demand, Takers};
use super::layouts::{note_stored, stored_ty};
use super::passing::heap;
use crate::rust::generate::types::Types;
use crate::rust::names::unique;
use crate::rust::syntax::*;

/// The methods of such a chain. One whose name starts with `MEMBER` gives the field that it goes on to name.
pub(super) const OBJECT: &str = "pooled";
/// Stands for `OBJECT` where each object is an array.
pub(super) const ITEM: &str = "pooled_item";
pub(super) const MEMBER: &str = "pooled.";
pub(super) const READ: &str = "get_pooled";
pub(super) const WRITE: &str = "set_pooled";

/// A function of the memory's map.
pub const EACH_POOL: &str = "each_pool_of_heap";

/// What the memory's map says of them.
pub fn list_pools(types: &Types) -> Vec<Item> {
    let counts = &types.plan.pools.counts;
    if counts.is_empty() {
        return Vec::new();
    }
    let pool = |ty: &Ty| generic("memory::Pool", ty.clone());
    let list = |mutable| {
        vec![Variable::new(
            "pools",
            reference(named("PoolsOfHeap"), mutable),
        )]
    };
    let member = |number: usize, mutable| borrow(field(parameter(0), &number.to_string()), mutable);
    let (mut items, mut pools) = (Vec::new(), Vec::new());
    for (number, (ty, &count)) in counts.iter().enumerate() {
        note_stored(types, ty);
        let ty = stored_ty(types, ty);
        let getter = |mutable| {
            let (result, body) = (reference(pool(&ty), mutable), only(member(number, mutable)));
            ItemKind::Function(function(
                &flavoured("pool", mutable),
                list(mutable),
                Some(result),
                body,
            ))
        };
        let members = [
            ItemKind::Alias {
                name: "Object".into(),
                ty: array_of(ty.clone(), count),
            },
            ItemKind::Const {
                name: "NUMBER".into(),
                ty: named("u64"),
                value: self::number(number as u128),
            },
            getter(false),
            getter(true),
        ];
        let members = members.map(|it| item(Visibility::Private, it)).into();
        pools.push(pool(&ty));
        items.push(implementation(Some("memory::Pooled"), ty, members));
    }
    let result = array_of(
        reference(named("dyn memory::AnyPool"), true),
        pools.len() as u64,
    );
    let all = Expr::Array((0..pools.len()).map(|it| member(it, true)).collect());
    let all = function(EACH_POOL, list(true), Some(result), only(all));
    let alias = ItemKind::Alias {
        name: "PoolsOfHeap".into(),
        ty: Ty::Tuple(pools),
    };
    items.splice(
        ..0,
        [alias, ItemKind::Function(all)].map(|it| item(Visibility::Public, it)),
    );
    items
}

/// The pointer that a chain starts from, if it leads to an item of an array.
pub(super) fn item_behind(chain: &Expr) -> Option<&Expr> {
    match chain {
        Expr::Method(pointer, _, call) if call.name == ITEM => Some(pointer),
        Expr::Method(inner, _, call) if call.name.starts_with(MEMBER) => item_behind(inner),
        _ => None,
    }
}

pub(super) fn write_as_places(
    function: &mut Function,
    takers: &Takers,
    is_item: &dyn Fn(&str) -> bool,
) {
    let mut body = std::mem::take(&mut function.body);
    let mut places = Places {
        function,
        takers,
        is_item,
    };
    body.rewrite(&mut |expr| places.keep_as_values(expr));
    body.rewrite(&mut |expr| places.read(expr));
    body.rewrite_blocks(&mut |block| places.write(block));
    function.body = body;
}

struct Places<'f> {
    function: &'f mut Function,
    takers: &'f Takers,
    is_item: &'f dyn Fn(&str) -> bool,
}

fn is_call_of(name: &str, expr: &Expr) -> bool {
    matches!(expr, Expr::Method(_, _, call) if call.name == name)
}

/// Whether it will be a place in a pool.
fn is_place(expr: &Expr) -> bool {
    match expr {
        Expr::Field(whole, _) | Expr::Index(whole, _) => is_place(whole),
        other => is_call_of(READ, other),
    }
}

impl Places<'_> {
    fn changes_heap(&self, code: &Expr) -> bool {
        self.takers.demand_in(code) > Some(Demand::Reads)
    }

    /// Braces make a copy, where a place would stay borrowed while the heap changes.
    fn keep_as_values(&self, expr: &mut Expr) {
        let borrowed = match expr {
            Expr::Borrow { place, .. } | Expr::Method(place, Receiver::Mutable, _) => place,
            Expr::Binary(_, first, second) | Expr::Index(first, second)
                if is_place(first) && self.changes_heap(second) =>
            {
                first
            }
            _ => return,
        };
        if is_place(borrowed) {
            **borrowed = Expr::Block(None, only(std::mem::replace(borrowed, Expr::Wildcard)));
        }
    }

    fn read(&mut self, expr: &mut Expr) {
        let Expr::Method(chain, _, call) = expr else {
            return;
        };
        if call.name == READ {
            let (mut before, is_early) = (Vec::new(), self.changes_heap(chain));
            let place = self.place(
                &call.arguments[0],
                std::mem::replace(chain, Expr::Wildcard),
                &|_| is_early,
                &mut before,
            );
            *expr = match before.is_empty() {
                true => place,
                false => Expr::Block(None, valued(before, place)),
            };
        }
    }

    fn write(&mut self, block: &mut Block) {
        let tail = block.tail.take_if(|it| is_call_of(WRITE, it));
        block.statements.extend(tail.map(|it| Stmt::Expr(*it)));
        for statement in std::mem::take(&mut block.statements) {
            match statement {
                Stmt::Expr(Expr::Method(chain, _, mut call)) if call.name == WRITE => {
                    // An assignment evaluates its value first, and its place with the heap borrowed.
                    let value = call.arguments.swap_remove(0);
                    let acts = value.any(&mut has_effect);
                    let is_early = |operand: &Expr| {
                        acts || operand.any(&mut |it| has_effect(it) || reads_heap(it))
                    };
                    let place = self.place(&heap(), *chain, &is_early, &mut block.statements);
                    block.statements.push(Stmt::Assign(place, value));
                }
                other => block.statements.push(other),
            }
        }
    }

    /// The pointer and the indices that pass the test are evaluated in `before`.
    fn place(
        &mut self,
        memory: &Expr,
        chain: Expr,
        is_early: &dyn Fn(&Expr) -> bool,
        before: &mut Vec<Stmt>,
    ) -> Expr {
        let Expr::Method(inner, _, mut call) = chain else {
            unreachable!("a chain starts at its object");
        };
        if call.name == OBJECT || call.name == ITEM {
            return index(
                memory.clone(),
                self.operand("object", *inner, is_early, before),
            );
        }
        let whole = self.place(memory, *inner, is_early, before);
        match call.name.strip_prefix(MEMBER) {
            Some(name) => field(whole, name),
            None => index(
                whole,
                self.operand("at", call.arguments.remove(0), is_early, before),
            ),
        }
    }

    fn operand(
        &mut self,
        name: &str,
        value: Expr,
        is_early: &dyn Fn(&Expr) -> bool,
        before: &mut Vec<Stmt>,
    ) -> Expr {
        let variables = &self.function.variables;
        let is_fixed = match value {
            Expr::Variable(it) => !variables[it.0 as usize].mutable,
            _ => matches!(value, Expr::Int { .. } | Expr::Path(_)),
        };
        if is_fixed || !is_early(&value) {
            return value;
        }
        let name = unique(name, |name| {
            (self.is_item)(name) || variables.iter().any(|it| it.name == name)
        });
        let variable = self.function.add_local(&name, named("_"));
        before.push(declare(variable, value));
        Expr::Variable(variable)
    }
}

fn has_effect(expr: &Expr) -> bool {
    let mut has_statements = false;
    expr.blocks(&mut |it| has_statements |= !it.statements.is_empty());
    has_statements || matches!(expr, Expr::Call(call) | Expr::Method(_, _, call) if !call.pure)
}

/// Also through a look-up that has borrowed it.
fn reads_heap(expr: &Expr) -> bool {
    *expr == heap() || is_call_of("get", expr) || matches!(expr, Expr::Index(..))
}
