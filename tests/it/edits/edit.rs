//! The kinds of edit, and what each means for the data.

use serde_json::Value;

use crate::random_pdx::Random;

pub const NEW_REVISION: &str = "D";

#[derive(Debug)]
pub enum Edit {
    Revision {
        number: String,
        old: String,
    },
    /// Each first value becomes the second, wherever it is a part number, an MPN or a find number.
    Replace(Vec<[String; 2]>),
    Sort,
    /// The file is opened and saved by another program.
    Resave,
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

impl Edit {
    /// The kinds come in turn.
    pub fn of_kind(turn: usize, package: &Value, random: &mut Random) -> Self {
        let products = package["products"].as_array().unwrap();
        let list =
            |product: &Value, name: &str| product[name].as_array().cloned().unwrap_or_default();
        let product = random.pick(products);
        match turn % 6 {
            0 => {
                Self::Revision { number: text(&product["number"]), old: text(&product["revision"]) }
            }
            1 => Self::Replace(vec![[text(&product["number"]), "NEW-1".into()]]),
            2 => {
                let sources =
                    Vec::from_iter(products.iter().flat_map(|it| list(it, "manufacturers")));
                Self::Replace(vec![[text(&random.pick(&sources)["number"]), "MPN-NEW".into()]])
            }
            3 => {
                let bom = list(&random.pick(&products[..3]), "bom");
                let [a, b] = [(); 2].map(|()| text(&random.pick(&bom)["find_number"]));
                Self::Replace(if a == b {
                    vec![[a, "999".into()]]
                } else {
                    vec![[a.clone(), b.clone()], [b, a]]
                })
            }
            4 => Self::Sort,
            _ => Self::Resave,
        }
    }

    pub fn changes_data(&self) -> bool {
        matches!(self, Self::Revision { .. } | Self::Replace(_))
    }

    /// Makes the replacements in one value, and says whether it changed.
    pub fn replace(&self, value: &mut String) -> bool {
        let Self::Replace(pairs) = self else { return false };
        pairs.iter().find(|[old, _]| old == value).map(|[_, new]| value.clone_from(new)).is_some()
    }

    /// Makes the edit in cmconv's JSON.
    pub fn apply(&self, value: &mut Value) {
        match value {
            Value::String(text) => _ = self.replace(text),
            Value::Array(members) => members.iter_mut().for_each(|member| self.apply(member)),
            Value::Object(fields) => {
                if let Self::Revision { number, .. } = self
                    && fields.get("number").is_some_and(|it| it == number)
                    && let Some(revision) = fields.get_mut("revision")
                {
                    *revision = NEW_REVISION.into();
                }
                fields.values_mut().for_each(|field| self.apply(field));
            }
            _ => {}
        }
    }
}

pub fn shuffle<T>(members: &mut [T], random: &mut Random) {
    (1..members.len()).rev().for_each(|at| members.swap(at, random.below(at + 1)));
}
