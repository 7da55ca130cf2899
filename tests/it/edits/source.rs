//! A seeded package, with much in it that the formats can only carry.

use serde_json::{Value, json};

use crate::random_pdx::Random;

const ASSEMBLIES: usize = 3;
const PARTS: usize = 7;

fn number(at: usize) -> String {
    if at < ASSEMBLIES { format!("ASM-{at}") } else { format!("PRT-{at}") }
}

pub fn package(random: &mut Random) -> Value {
    let mut products: Vec<_> = (0..ASSEMBLIES + PARTS).map(|at| product(at, random)).collect();
    let mut boms = vec![Vec::new(); ASSEMBLIES];
    for (at, product) in products.iter().enumerate().skip(1) {
        let first = random.below(at.min(ASSEMBLIES));
        let first =
            if (ASSEMBLIES..2 * ASSEMBLIES).contains(&at) { at - ASSEMBLIES } else { first };
        let second = (at >= ASSEMBLIES && random.one_in(3)).then_some((first + 1) % ASSEMBLIES);
        for assembly in [Some(first), second].into_iter().flatten() {
            let find = 100 * (assembly + 1) + 10 * boms[assembly].len();
            boms[assembly].push(line(product, find, random));
        }
    }
    products.iter_mut().zip(boms).for_each(|(product, bom)| product["bom"] = bom.into());
    let affected = &products[random.below(products.len())];
    let change = json!({
        "number": "ECO-1", "kind": "Change Order", "title": "Stiffen it", "workflow": "Fast track",
        "affected": [{"product": reference(affected), "site": "Plant 2"}],
    });
    json!({"format": "cmconv", "version": 1, "package": {"products": products, "changes": [change]}})
}

fn reference(product: &Value) -> Value {
    json!({"number": product["number"], "revision": product["revision"]})
}

fn product(at: usize, random: &mut Random) -> Value {
    // Names and revisions repeat, so they do not tell the parts apart.
    let mut product = json!({
        "number": number(at),
        "revision": random.pick(&["A", "A", "B"]),
        "name": random.pick(&["Bracket", "Screw", "Board", "Label"]),
        "make_or_buy": random.pick(&["Make", "Buy"]),
        "family": format!("Family {at}"),
    });
    // A spreadsheet program would change these.
    let fragile =
        random.pick(&["007", "1.10", "1E5", "2024-03-12", "TRUE", "12345678901234567890"]);
    product["attributes"] =
        json!([{"label": "Stores", "values": [{"name": "Bin", "value": fragile}]}]);
    if random.one_in(4) {
        product["markings"] = json!({"export_control": "ITAR"});
    }
    let count =
        if at < ASSEMBLIES { 0 } else { random.below(3).max(usize::from(at == ASSEMBLIES)) };
    let source = |choice: usize| {
        let (maker, status) =
            (random.pick(&["Example Works", "Sample Parts"]), ["Approved", "Disqualified"][choice]);
        json!({"number": format!("MPN-{at}-{choice}"), "manufacturer": {"name": maker}, "status": status})
    };
    product["manufacturers"] = (0..count).map(source).collect();
    product
}

fn line(part: &Value, find: usize, random: &mut Random) -> Value {
    let quantity = 1 + random.below(2);
    let mut line = json!({
        "child": reference(part), "quantity": quantity.to_string(), "find_number": find.to_string(),
    });
    if random.one_in(2) {
        line["kind"] = "Do not fit".into();
        line["notes"] = format!("Note {find}").into();
    }
    if random.one_in(3) {
        line["designators"] =
            (0..quantity).map(|at| json!({"name": format!("R{}", find + at)})).collect();
    }
    line
}
