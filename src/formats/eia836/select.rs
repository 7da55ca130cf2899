//! Narrows the output to the one kind of business object, or the report, that the user asked for.

use super::tree::{NodeId, Tree};
use super::vocabulary::{HEADER, Name};
use crate::account::{Fate, Ledger};
use crate::model::reflect::{Record, View, ViewMut};
use crate::model::{Markings, Package};
use crate::words::{listed, suggestion};
use crate::{Error, Result};

/// The business objects that are made by putting others in them.
const GATHERING: [&str; 2] = ["DocumentTransfer", "ProductDefinitionInformationSet"];

/// The security classes of the model, from the lowest.
const SECURITY: [&str; 5] = ["U", "FOUO", "C", "S", "TS"];

/// The business object that the user calls `word`.
pub fn object(word: &str) -> Result<Name> {
    Name::find(word).filter(|name| name.is_business_object()).ok_or_else(|| {
        let objects = Name::root().slots().iter().filter(|slot| slot.repeats);
        let hint = suggestion(word, objects.map(|slot| slot.name.as_str()));
        Error::usage(format_args!("\"{word}\" is not an EIA-836 business object{hint}"))
    })
}

/// Leaves only the objects called `name` in the root.
pub fn narrow(tree: &mut Tree, name: Name) -> Result<()> {
    let all: Vec<_> = tree.objects().collect();
    let members: Vec<_> =
        all.iter().copied().filter(|&id| name.slot(tree[id].name).is_some()).collect();
    if GATHERING.contains(&name.as_str()) && !members.is_empty() {
        let gathering = tree.reach(Tree::ROOT, &[name]);
        tree.at(Tree::ROOT, HEADER).and_then(|header| tree.copy(header, gathering));
        for member in members {
            tree.detach(member);
            tree.attach(member, gathering);
        }
    }

    let is_wanted = |id: NodeId| tree[id].name == name;
    let wanted: Vec<_> =
        tree.walk(Tree::ROOT, |id| !is_wanted(id)).filter(|&id| is_wanted(id)).collect();
    if wanted.is_empty() {
        let mut present: Vec<_> = all.iter().map(|&id| tree[id].name.as_str()).collect();
        present.sort_unstable();
        present.dedup();
        let present =
            if present.is_empty() { "no object at all".into() } else { listed(present, 8) };
        return Err(Error::usage(format_args!("the data makes no {name}; it makes {present}")));
    }
    // An object that leaves another keeps the markings that it was under.
    for &id in &wanted {
        let outer = tree.ancestry(id).skip(1).find_map(|id| {
            tree.at(id, "ProductProtection")
                .or_else(|| tree.at(id, "BusinessObjectHeader/ProductProtection"))
        });
        let header = tree.reach(id, &[Name::of(HEADER)]);
        if let Some(outer) = outer.filter(|_| tree.at(id, "ProductProtection").is_none()) {
            tree.copy(outer, header);
        }
    }
    Vec::from_iter(tree.objects())
        .into_iter()
        .chain(wanted.iter().copied())
        .for_each(|id| tree.detach(id));
    wanted.into_iter().for_each(|id| _ = tree.attach(id, Tree::ROOT));
    Ok(())
}

/// The markings of a report, which draws on every record: the strictest of each kind. Where two
/// restrictions cannot be ranked, the one that the report lacks is entered in the ledger.
pub fn report_markings(package: &Package, mut merged: Markings, ledger: &mut Ledger) -> Markings {
    let rank = |code: &str| SECURITY.iter().position(|it| it.eq_ignore_ascii_case(code));
    let products = package.products.iter().map(|it| &it.markings);
    for markings in products.chain(package.changes.iter().map(|it| &it.markings)) {
        for (index, (field, view)) in (&**markings as &dyn Record).fields().enumerate() {
            let name = field.name;
            let (View::Text(code), ViewMut::Text(so_far)) = (view, merged.field_mut(index)) else {
                continue;
            };
            match (
                rank(so_far).zip(rank(code)).filter(|_| name == "security"),
                Markings::restricts(name, code),
            ) {
                (_, false) => {}
                (Some((old, new)), _) => *so_far = SECURITY[old.max(new)].into(),
                _ if !Markings::restricts(name, so_far) => *so_far = code.clone(),
                _ if so_far != code => ledger.marking(Fate::Lost, Markings::describe(name, code)),
                _ => {}
            }
        }
    }
    merged
}
