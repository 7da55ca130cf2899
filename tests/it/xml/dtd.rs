//! Validation gives the verdicts of xmllint, against IPC's DTD and against a partner's.

use std::collections::BTreeSet;

use cmconv::Options;

use super::damage::damage;
use super::{item, rules, try_read, written};
use crate::random_pdx::{self, DECLARATIONS, Node, Random};
use crate::support::{Scratch, standard};

/// An element of the tree, with those near the top about as likely as those deep in it.
fn some_node<'a>(mut node: &'a mut Node, random: &mut Random) -> &'a mut Node {
    while !node.children.is_empty() && !random.one_in(5) {
        let at = random.below(node.children.len());
        node = &mut node.children[at];
    }
    node
}

/// Changes one thing, which may or may not leave the document valid.
fn mutate(root: &mut Node, random: &mut Random) {
    let donor = some_node(root, random).clone();
    let values = root.all().into_iter().flat_map(|it| &it.attributes);
    let ids = values.filter(|(name, _)| name.contains("Unique")).map(|(_, id)| id.clone());
    let id = random.pick(&Vec::from_iter(ids.chain(["absent".into()])));
    let name = random.pick(&Vec::from_iter(DECLARATIONS.keys().chain(&["Role", "Unknown"])));

    let node = some_node(root, random);
    let child = random.below(node.children.len().max(1));
    let attribute = random.below(node.attributes.len().max(1));
    let (has_children, has_attributes) = (!node.children.is_empty(), !node.attributes.is_empty());
    match random.below(14) {
        0 if has_children => _ = node.children.remove(child),
        1 if has_children => node.children.insert(child, node.children[child].clone()),
        2 if has_children => node.children.swap(0, child),
        3 => node.children.clear(),
        4 => node.children.insert(child, donor),
        5 if has_children => node.children[child].name = name.to_string(),
        6 | 7 if has_attributes => _ = node.attributes.remove(attribute),
        8 => node.attributes.extend(donor.attributes.first().cloned()),
        9..12 if has_attributes => {
            let is_typed = |(name, _): &(String, _)| {
                name.contains("Unique") || name.starts_with("is") || name.ends_with("Code")
            };
            let typed = node.attributes[attribute..].iter().position(is_typed).unwrap_or(0);
            let padded = format!(" {} ", node.attributes[attribute + typed].1);
            let values = [&id, &id, &padded, "", "Yes", "yes", "Other", "1st", "a b", "é:_-."];
            node.attributes[attribute + typed].1 = random.pick(&values).into();
        }
        _ => {
            let contents = [
                "text",
                " ",
                "\n",
                "<!-- c -->",
                "<?p i?>",
                "<![CDATA[]]>",
                "<![CDATA[ ]]>",
                "&amp;",
                "&#1;",
            ];
            node.content = random.pick(&contents).into();
        }
    }
}

/// A valid document with one change to its tree or its bytes. Some have the DTD inline.
fn mutant(seed: u64) -> Vec<u8> {
    let mut random = Random(seed);
    let mut root = random_pdx::tree(3 * (1 + seed % 50));
    let mut prolog = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    if random.one_in(4) {
        let declarations = include_str!("../../../dtd/pdx/pdx.dtd");
        prolog += &format!("<!DOCTYPE {} [{declarations}]>\n", root.name);
    }
    let is_in_bytes = random.one_in(5);
    if !is_in_bytes {
        mutate(&mut root, &mut random);
    }
    let mut body = root.to_string().into_bytes();
    if is_in_bytes {
        damage(&mut body, &mut random);
    }
    [prolog.into_bytes(), body].concat()
}

#[test]
#[ignore = "needs xmllint and CMCONV_STANDARDS"]
fn mutated_documents_get_the_verdict_of_xmllint() {
    let (scratch, dtd) = (Scratch::new(), standard("ipc-2571.dtd"));
    let count = std::env::var("CMCONV_SEEDS").map_or(1_200, |count| count.parse().unwrap());
    let (mut valid, mut disputes, mut seen) = (0, Vec::new(), BTreeSet::new());
    for seed in 0..count {
        scratch.write("pdx.xml", mutant(seed));
        let ours = scratch.cmconv(&["validate", "--strict", "--select", "dtd", "pdx.xml"]);
        let theirs =
            scratch.tool("xmllint", &["--noout", "--nonet", "--dtdvalid", &dtd, "pdx.xml"]);
        assert!(matches!(ours.code, Some(0..=2)), "seed {seed}: {}", ours.text());
        if (ours.code == Some(0)) != (theirs.code == Some(0)) {
            disputes.push(format!("seed {seed}: {:.300}\n{:.300}", ours.text(), theirs.stderr));
        }
        valid += u64::from(theirs.code == Some(0));
        let is_said = |rule: &&cmconv::Rule| ours.text().contains(&format!("[{}]", rule.name()));
        seen.extend(cmconv::rules().into_iter().filter(is_said).map(|rule| rule.name()));
    }
    assert!(disputes.is_empty(), "{} disputes:\n{}", disputes.len(), disputes.join("\n"));
    println!("{valid} of {count} are valid; the others broke {seen:?}");
    assert!((count / 4..count * 3 / 4).contains(&valid) && seen.len() >= 9, "{valid}, {seen:?}");
}

#[test]
#[ignore = "needs xmllint"]
fn a_damaged_prolog_gets_the_verdict_of_xmllint() {
    let prolog = "<!-- A comment -->
        <!DOCTYPE ProductDataeXchangePackage PUBLIC '-//Example//PDX' 'pdx.dtd' [
        <!-- Another --><?instruction text?>
        <!ELEMENT a (b+, (c | d)*)> <!ELEMENT b (#PCDATA | c)*> <!ELEMENT c EMPTY>
        <!ATTLIST c x CDATA #IMPLIED y (Yes | No) 'No' z ID #REQUIRED>
        <!ENTITY e 'R &amp; &#68;'> <!NOTATION n SYSTEM 'n'>]>";
    let (scratch, mut disputes) = (Scratch::new(), Vec::new());
    for seed in 0..600 {
        let mut bytes = prolog.as_bytes().to_vec();
        damage(&mut bytes, &mut Random(seed));
        let document = [&bytes, item("", "").as_bytes()].concat();
        scratch.write("pdx.xml", &document);
        let theirs = scratch.tool("xmllint", &["--noout", "--nonet", "pdx.xml"]);
        let is_sound =
            |it: cmconv::Document| rules(&it).iter().all(|rule| *rule == "comments-skipped");
        if try_read(document).is_ok_and(is_sound) != (theirs.code == Some(0)) {
            disputes.push(format!("seed {seed}: {:?} {:.300}", theirs.code, theirs.stderr));
        }
    }
    assert!(disputes.is_empty(), "{} disputes:\n{}", disputes.len(), disputes.join("\n"));
}

/// Gives `check` the output for each mutant that can be read.
fn outputs(count: u64, mut check: impl FnMut(u64, String)) {
    for (seed, mut document) in (0..count).filter_map(|it| Some((it, try_read(mutant(it)).ok()?))) {
        println!("seed {seed}");
        check(seed, written(&mut document, Options::default()));
    }
}

#[test]
fn the_output_is_valid_though_the_input_was_not() {
    outputs(30, |seed, output| {
        let findings = super::read(output).validate().unwrap();
        let fault = findings.iter().find(|it| it.rule.group() == "dtd");
        assert!(fault.is_none(), "seed {seed}: {fault:?}");
    });
}

#[test]
#[ignore = "needs xmllint and CMCONV_STANDARDS"]
fn xmllint_accepts_the_output_though_the_input_was_not_valid() {
    let (scratch, dtd) = (Scratch::new(), standard("ipc-2571.dtd"));
    outputs(std::env::var("CMCONV_SEEDS").map_or(400, |it| it.parse().unwrap()), |_, output| {
        scratch.write("pdx.xml", output);
        scratch.tool("xmllint", &["--noout", "--nonet", "--dtdvalid", &dtd, "pdx.xml"]).exits(0);
    });
}

/// A partner's DTD in three modules, under which an item needs a site and may hold notes.
fn partner() -> Scratch {
    let scratch = Scratch::new();
    scratch.write(
        "dtd/main.dtd",
        "<?xml version='1.0' encoding='UTF-8'?>
         <!ENTITY % required 'CDATA #REQUIRED'> <!ENTITY % notes 'INCLUDE'>
         <!ELEMENT ProductDataeXchangePackage (Items)>
         <!ATTLIST ProductDataeXchangePackage thisDocumentIdentifier %required;
           thisDocumentGenerationDateTime %required; thisDocumentModificationDateTime %required;>
         <!ENTITY % items SYSTEM 'modules/item%20list.dtd'> %items;",
    );
    scratch.write(
        "dtd/modules/item list.dtd",
        "<!ENTITY % sites PUBLIC '-//Example//Sites//EN' 'sites.ent'>
         <!ELEMENT Items (Item+)>
         <![%notes;[ <!ELEMENT Item (Note | (Note, Note, Note))?> <!ELEMENT Note (#PCDATA)> ]]>
         <![IGNORE[ <!ELEMENT Item EMPTY> <![INCLUDE[ ]]> ]]>
         <!ATTLIST Item itemIdentifier %required; itemUniqueIdentifier ID #REQUIRED
           site (%sites;) #REQUIRED category CDATA #FIXED 'Part'>",
    );
    scratch.write("dtd/modules/sites.ent", "<?xml version='1.0' encoding='UTF-8'?>North | South");
    scratch
}

#[test]
fn a_partners_dtd_is_read_with_its_entities_and_modules() {
    let scratch = partner();
    let check = |attributes, content: &str| {
        scratch.write("pdx.xml", item(attributes, content));
        scratch.cmconv(&["validate", "--strict", "--dtd", "dtd/main.dtd", "pdx.xml"])
    };
    let note = "<Note>Fragile</Note>";
    check("site='North'", note).exits(0);
    check("site='South' category='Part'", &note.repeat(3)).exits(0);
    check("site='North'", &note.repeat(2)).exits(1).says("<Item> lacks <Note>");
    check("", "").exits(1).says("lacks its required site");
    check("site='East'", "").exits(1).says("one of North or South");
    check("site='North' category='Kit'", "").exits(1).says("must be \"Part\"");
    assert_eq!(rules(&super::read(item("site='North'", ""))), ["unknown-attribute"]);
}

#[test]
fn a_fault_in_a_partners_dtd_names_the_module() {
    let scratch = partner();
    scratch.write("pdx.xml", item("site='North'", ""));
    for (module, words) in [
        ("\n<!ELEMENT Items (Item+>", "item list.dtd:2: the DTD is damaged"),
        ("%absent;", "%absent; is not declared"),
        ("<!ENTITY % m SYSTEM 'absent.dtd'>%m;", "absent.dtd"),
        ("<!ENTITY % m SYSTEM 'https://example.invalid/a.dtd'>%m;", "the network is never used"),
        ("%items;", "nested over 16 deep"),
    ] {
        scratch.write("dtd/modules/item list.dtd", module);
        scratch.cmconv(&["validate", "--dtd", "dtd/main.dtd", "pdx.xml"]).exits(2).says(words);
    }
}
