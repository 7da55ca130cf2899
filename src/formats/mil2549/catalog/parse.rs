//! Reads the catalog's text. That text is part of the program, so a fault in it is a panic.

use super::{
    Column, Discriminator, Join, Link, LinkKind, Paragraph, Prose, Role, Side, Statement, Table,
};

type Source = &'static str;

pub fn tables(files: &[Source]) -> Vec<Table> {
    let mut tables: Vec<Table> = Vec::new();
    // A reference may be to a later table, so references are read once all tables are known.
    let mut references = Vec::new();
    for (word, rest) in files.iter().flat_map(|file| statements(file)).map(first_word) {
        if word == "table" {
            let (number, rest) = first_word(rest);
            let (number, (name, clause)) = (table_number(number), first_word(rest));
            tables.push(Table { number, name, clause, keys: vec![Vec::new()], ..Table::default() });
        } else if matches!(word, "parent" | "partial" | "subtype" | "joined") {
            references.push((tables.len() - 1, word, rest));
        } else {
            declare(tables.last_mut().expect("a table comes first"), word, rest);
        }
    }
    for (child, word, rest) in references {
        if word == "joined" {
            let join = join(&tables, &tables[child], rest);
            tables[child].joins.push(join);
        } else {
            let link = link(&tables, &tables[child], word, rest);
            tables[child].links.push(link);
        }
    }
    tables
}

/// Each line with the lines that continue it, but for comments.
fn statements(file: Source) -> impl Iterator<Item = Source> {
    let ends = memchr::memchr_iter(b'\n', file.as_bytes());
    let mut start = 0;
    ends.filter(move |end| !file[end + 1..].starts_with("    "))
        .map(move |end| file[std::mem::replace(&mut start, end)..end].trim_ascii())
        .filter(|statement| !statement.is_empty() && !statement.starts_with('#'))
}

fn first_word(text: Source) -> (Source, Source) {
    let end = text.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(text.len());
    (&text[..end], text[end..].trim_ascii_start())
}

/// The quotation that `text` starts with, and the rest.
fn quotation(text: Source) -> (Prose, Source) {
    let split = text.strip_prefix('"').and_then(|text| text.split_once('"'));
    let (quotation, rest) = split.unwrap_or_else(|| panic!("a quotation should start {text}"));
    (Prose(quotation), rest)
}

fn table_number(word: Source) -> u16 {
    word.parse().unwrap_or_else(|_| panic!("{word} is no table number"))
}

fn named(tables: &[Table], word: Source) -> &Table {
    let found = tables.binary_search_by_key(&table_number(word), |table| table.number);
    &tables[found.unwrap_or_else(|_| panic!("there is no table {word}"))]
}

fn declare(table: &mut Table, word: Source, rest: Source) {
    match word {
        "key" => {
            table.keys[0].push(table.columns.len());
            table.columns.push(column(Role::Key, rest));
        }
        "mandatory" => table.columns.push(column(Role::Mandatory, rest)),
        "optional" => table.columns.push(column(Role::Optional, rest)),
        "unique" => {
            let key = rest.split_ascii_whitespace().map(|code| table.column(code)).collect();
            table.keys.push(key);
        }
        "external" => {
            let (code, reason) = first_word(rest);
            table.externals.push((table.column(code), Prose(reason)));
        }
        "erratum" => table.errata.push(Prose(rest)),
        letter => table.paragraphs.push(Paragraph { letter, says: statement(rest) }),
    }
}

fn column(role: Role, text: Source) -> Column {
    let (code, rest) = first_word(text);
    let (is_inherited, title) = match first_word(rest) {
        ("fk", title) => (true, title),
        _ => (false, rest),
    };
    // The standard gives six of the creation times of files the title of their date.
    let is_date = title.ends_with("-date") && !code.contains("FILTM");
    let packed = super::packed(code).expect("a code is that long");
    Column { code, title, role, is_inherited, is_date, packed }
}

fn statement(text: Source) -> Statement {
    match first_word(text) {
        ("role", _) => Statement::Role,
        ("note", note) => Statement::Note(Prose(note)),
        ("undecidable", reason) => Statement::Undecidable(Prose(reason)),
        ("code", rest) => {
            let (name, rest) = first_word(rest);
            let (demand, description) = quotation(rest);
            Statement::Code { name, demand, description: Prose(description) }
        }
        ("check", rest) => {
            let (demand, expression) = quotation(rest);
            Statement::Check { demand, expression }
        }
        _ => panic!("the catalog has no statement like {text}"),
    }
}

fn link(tables: &[Table], child: &Table, kind: Source, text: Source) -> Link {
    let mut words = text.split_ascii_whitespace();
    let parent = named(tables, words.next().unwrap_or_default());
    let (mut label, mut pairs, mut discriminator) = ("", Vec::new(), None);
    while let Some(word) = words.next() {
        match word {
            "as" => label = words.next().unwrap_or_default(),
            "when" | "by" => {
                let path = words.next().unwrap_or_default();
                let values = words.by_ref().flat_map(|word| word.split('\'').skip(1).step_by(2));
                discriminator = Some(Discriminator { path, values: values.collect() });
            }
            pair => {
                let (ours, theirs) = pair.split_once('=').unwrap_or((pair, pair));
                let ours = match ours.starts_with('\'') {
                    true => Side::Constant(ours.trim_matches('\'').into()),
                    false => Side::Column(child.column(ours)),
                };
                pairs.push((ours, parent.column(theirs)));
            }
        }
    }
    let key = parent.keys.iter().position(|key| {
        key.len() == pairs.len() && pairs.iter().all(|(_, target)| key.contains(target))
    });
    let order = &parent.keys[key.unwrap_or(0)];
    pairs.sort_by_key(|(_, target)| order.iter().position(|column| column == target));
    let kind = match kind {
        "parent" => LinkKind::Parent,
        "partial" => LinkKind::Partial,
        _ => LinkKind::Subtype(discriminator),
    };
    Link { kind, parent: parent.number, label, pairs, key }
}

fn join(tables: &[Table], child: &Table, text: Source) -> Join {
    let choice = |text: Source| {
        let mut parts: Vec<(u16, Vec<usize>)> = Vec::new();
        for word in text.split_ascii_whitespace() {
            let (parent, columns) = match word.split_once('.') {
                Some((number, code)) => (number, vec![named(tables, number).column(code)]),
                None => (word, named(tables, word).key().to_vec()),
            };
            match parts.last_mut() {
                Some((last, more)) if *last == table_number(parent) => more.extend(columns),
                _ => parts.push((table_number(parent), columns)),
            }
        }
        parts
    };
    let (code, rest) = first_word(text);
    let (_of, choices) = first_word(rest);
    Join { column: child.column(code), choices: choices.split('|').map(choice).collect() }
}
