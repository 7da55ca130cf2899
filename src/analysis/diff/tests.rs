//! No edit goes unseen: every field of the model is edited in turn.

use std::collections::BTreeSet;

use super::differences;
use crate::analysis::{Contents, describe};
use crate::model::reflect::{Record, ViewMut};
use crate::model::{Package, Text};

/// Calls `visit` with every text field, after giving each empty list one member.
fn each_text(record: &mut dyn Record, visit: &mut dyn FnMut(String, &mut Text)) {
    let shape = record.shape();
    for (index, field) in shape.fields.iter().enumerate() {
        match record.field_mut(index) {
            ViewMut::Text(text) => visit(format!("{} {}", shape.noun, field.name), text),
            ViewMut::Group(group) => each_text(group, visit),
            ViewMut::List(list) => {
                if list.len() == 0 {
                    list.push();
                }
                each_text(list.member_mut(0), visit);
            }
        }
    }
}

#[test]
fn an_edit_to_any_field_is_seen_unless_that_is_a_key_or_a_supplied_value() {
    let (mut full, mut fields) = (Package::default(), BTreeSet::new());
    each_text(&mut full, &mut |field, text| {
        *text = field.as_str().into();
        fields.insert(field);
    });
    // A reference's kind counts by its meaning.
    each_text(&mut full, &mut |field, text| {
        if field == "reference kind" {
            *text = "drawing".into();
        }
    });
    let before = describe(&full, &Contents::new());
    fields.retain(|field| {
        let mut edited = full.clone();
        each_text(&mut edited, &mut |name, text| {
            if name == *field {
                *text = "edited".into();
            }
        });
        differences(&before, &describe(&edited, &Contents::new())).is_empty()
    });
    fields.retain(|field| !field.ends_with(" id") && !field.starts_with("supplied value"));
    let bookkeeping = [
        "approved manufacturer part_id",
        "attribute detail field",
        "extra replaces",
        "format extras guard",
        "format extras marked",
        "reference unlinked",
    ];
    assert_eq!(Vec::from_iter(fields), bookkeeping);
}
