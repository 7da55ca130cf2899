//! An assembly that contains itself.

use super::context::{Context, Subject};
use crate::findings::{Findings, rules};
use crate::model::ProductId;
use crate::words::grouped;

rules! {
    /// An assembly contains itself.
    ///
    /// It is on its own bill of material, or on that of something that it uses: A uses B, and B
    /// uses A. Nothing can be built or costed from such a structure. The finding gives the path,
    /// and is placed at the line that closes it.
    ///
    /// Help: remove the line that closes the loop, or correct its part number
    BOM_CYCLE: Error = "bom" / "bom-cycle";
}

#[derive(Clone, Copy)]
enum Visit {
    Pending,
    /// It is on the current path, at this depth.
    Open(usize),
    Done,
}

/// A product on the current path, and how many of its lines have been followed.
type Step = (ProductId, usize);

/// A depth-first search with a stack of its own, since a structure can be deeper than a thread's.
pub fn check(context: &Context, findings: &mut Findings) {
    let mut visits = vec![Visit::Pending; context.package.products.len()];
    let mut path: Vec<Step> = Vec::new();
    for (start, _) in context.index.products() {
        if matches!(visits[start.index()], Visit::Pending) {
            visits[start.index()] = Visit::Open(0);
            path.push((start, 0));
        }
        while let Some((parent, followed)) = path.last_mut() {
            let (parent, at) = (*parent, std::mem::replace(followed, *followed + 1));
            let Some(child) = context.children(parent).get(at) else {
                visits[parent.index()] = Visit::Done;
                path.pop();
                continue;
            };
            match child.map(|child| (child, visits[child.index()])) {
                Some((child, Visit::Pending)) => {
                    visits[child.index()] = Visit::Open(path.len());
                    path.push((child, 0));
                }
                Some((_, Visit::Open(depth))) => {
                    let (parent, message) =
                        (context.index.product(parent), describe(context, &path[depth..]));
                    let line = &parent.bom[at];
                    findings.push(Subject(parent).finding(&BOM_CYCLE, line, "child", message));
                }
                _ => {}
            }
        }
    }
}

fn describe(context: &Context, cycle: &[Step]) -> String {
    const ENDS: usize = 5;
    let product = |(id, _): &Step| context.index.product(*id);
    let numbers = |steps: &[Step]| {
        steps.iter().map(|step| format!("{} -> ", product(step).number)).collect::<String>()
    };
    let path = match cycle.len().checked_sub(2 * ENDS) {
        Some(hidden @ 2..) => {
            let (head, tail) = (numbers(&cycle[..ENDS]), numbers(&cycle[ENDS + hidden..]));
            format!("{head}({} more) -> {tail}", grouped(hidden as u64))
        }
        _ => numbers(cycle),
    };
    let first = product(&cycle[0]);
    format!("{} contains itself: {path}{}", first.title(), first.number)
}
