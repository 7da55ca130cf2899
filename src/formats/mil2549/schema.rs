//! The catalog as SQL.

use super::catalog::{self, Link, Table, VIRTUAL};

/// The statements that create every table of the standard, with its keys.
///
/// No column is `NOT NULL`, since a value that the source lacks is left blank, not invented.
pub fn schema() -> String {
    let tables = catalog::tables().iter().map(|table| create_table(table, &[], true));
    tables.collect::<Vec<_>>().join("\n")
}

/// A name as SQL takes it, whatever it holds.
pub fn quote(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\"").replace('\0', " "))
}

/// The statements that create `table`, with `unknown` columns after its own. Nothing refers to the
/// virtual table unless the database `has_entities` in it.
pub fn create_table(table: &Table, unknown: &[&str], has_entities: bool) -> String {
    let name = quote(&table.stem());
    let mut sql = format!("-- {}\nCREATE TABLE {name} (\n", table.clause);
    for column in &table.columns {
        sql += &format!("  {} TEXT, -- {}\n", column.code, column.title);
    }
    for name in unknown {
        sql += &format!("  {} TEXT,\n", quote(name));
    }
    sql += &format!("  PRIMARY KEY ({})", table.codes(table.key().iter().copied()).join(", "));
    let links = table.links.iter().filter(|link| has_entities || link.parent != VIRTUAL);
    for link in links.filter(|link| is_expressible(link)) {
        let parent = catalog::table(link.parent);
        sql += &format!(
            ",\n  FOREIGN KEY ({})\n    REFERENCES {} ({})",
            table.codes(link.columns()).join(", "),
            quote(&parent.stem()),
            parent.codes(link.targets()).join(", "),
        );
    }
    sql += "\n);\n";
    for (key, columns) in table.keys.iter().enumerate().skip(1) {
        let mut links = catalog::tables().iter().flat_map(|child| &child.links);
        if links.any(|link| link.parent == table.number && link.key == Some(key)) {
            let columns = table.codes(columns.iter().copied()).join(", ");
            let index = format!("key_{:03}_{key}", table.number);
            sql += &format!("CREATE UNIQUE INDEX {index} ON {name} ({columns});\n");
        }
    }
    sql
}

/// A foreign key of SQL refers to a whole key, and has no constants.
fn is_expressible(link: &Link) -> bool {
    link.key.is_some() && link.columns().count() == link.pairs.len()
}
