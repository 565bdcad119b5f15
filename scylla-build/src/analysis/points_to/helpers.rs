//! The functions that are analysed anew at each call: small ones that take or give `void *`, or give
//! bytes, as wrappers and hooks for allocating, freeing and copying do. Analysed once, an `xmalloc`
//! or an `xfree` would merge the whole heap. The choice affects only precision.

use crate::analysis::calls::CallGraph;
use crate::minic::*;

/// In expressions, with those of the helpers that it calls. That bounds the work for each call.
const LARGEST_HELPER: usize = 300;

/// For each function, whether it is a helper. None is recursive.
pub fn find(program: &Program, calls: &CallGraph) -> Vec<bool> {
    let mut sizes = vec![None; program.functions.len()];
    for component in calls.components() {
        if let [id] = component[..]
            && !calls.calls_itself(id)
        {
            sizes[id.index()] = size_as_helper(program.function(id), &sizes);
        }
    }
    sizes.iter().map(Option::is_some).collect()
}

fn size_as_helper(function: &Function, sizes: &[Option<usize>]) -> Option<usize> {
    let is_untyped = |ty: &Type| ty.pointee() == Some(&Type::Void);
    let gives_bytes = function.result.pointee() == Some(&Type::U8);
    if !gives_bytes && !function.signature().into_iter().any(is_untyped) {
        return None;
    }
    let mut size = 0;
    walk_expressions(&function.body, &mut |expr| {
        size += 1;
        if let ExprKind::Call(callee, _) = expr.kind {
            size += sizes[callee.index()].unwrap_or(0);
        }
    });
    (size <= LARGEST_HELPER).then_some(size)
}
