//! The 455 tables of Appendix B, as the text files of this folder declare them.
//!
//! `docs/mil-std-2549-catalog.md` describes their grammar.

mod parse;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::LazyLock;

use crate::model::Text;

const FILES: &[&str] = &[
    include_str!("000-documents.txt"),
    include_str!("050-drawings.txt"),
    include_str!("100-specifications.txt"),
    include_str!("150-software.txt"),
    include_str!("200-parts.txt"),
    include_str!("250-change-proposals.txt"),
    include_str!("300-revision-notices.txt"),
    include_str!("330-baselines.txt"),
    include_str!("345-stock-numbers.txt"),
    include_str!("350-deviations.txt"),
    include_str!("400-standards.txt"),
    include_str!("450-modifications.txt"),
    include_str!("500-tracking.txt"),
    include_str!("550-technical-manuals.txt"),
    include_str!("601-document-supplements.txt"),
    include_str!("650-data-item-descriptions.txt"),
    include_str!("670-procuring-activity-numbers.txt"),
    include_str!("675-audits.txt"),
    include_str!("690-configuration-items.txt"),
    include_str!("800-representations.txt"),
    include_str!("850-approvals.txt"),
    include_str!("900-files.txt"),
    include_str!("910-company-items.txt"),
    include_str!("940-addresses.txt"),
    include_str!("950-contracts.txt"),
];

/// The table of all entities, which the standard lets a database leave out.
pub const VIRTUAL: u16 = 0;

static TABLES: LazyLock<Vec<Table>> = LazyLock::new(|| parse::tables(FILES));

/// For each table number, its place in [`TABLES`].
static POSITIONS: LazyLock<[Option<u16>; 1000]> = LazyLock::new(|| {
    let mut positions = [None; 1000];
    for (position, table) in (0..).zip(tables()) {
        positions[usize::from(table.number)] = Some(position);
    }
    positions
});

/// Every table, by rising number.
pub fn tables() -> &'static [Table] {
    &TABLES
}

/// Where the table with this number is in [`tables`], if there is one.
#[inline]
pub fn position(number: u16) -> Option<usize> {
    POSITIONS.get(usize::from(number))?.map(usize::from)
}

/// The table with this number, which must exist.
#[inline]
pub fn table(number: u16) -> &'static Table {
    &tables()[position(number).unwrap_or_else(|| panic!("there is no table {number}"))]
}

/// A table of the standard. Columns are referred to by their position in `columns`.
#[derive(Debug, Default)]
pub struct Table {
    pub number: u16,
    /// The short name, such as `DASH-PLITEM`.
    pub name: &'static str,
    /// The clause that defines it, such as `B.5.5.22`.
    pub clause: &'static str,
    pub columns: Vec<Column>,
    /// The primary key, then the alternate keys.
    pub keys: Vec<Vec<usize>>,
    pub links: Vec<Link>,
    pub joins: Vec<Join>,
    /// The columns that refer to something outside the standard, each with the reason.
    pub externals: Vec<(usize, Prose)>,
    pub errata: Vec<Prose>,
    pub paragraphs: Vec<Paragraph>,
}

impl Table {
    /// The columns of the primary key.
    pub fn key(&self) -> &[usize] {
        &self.keys[0]
    }

    /// The position of the column with this code, if there is one.
    #[inline]
    pub fn position(&self, code: &str) -> Option<usize> {
        let packed = packed(code)?;
        self.columns.iter().position(|column| column.packed == packed)
    }

    /// The position of the column with this code, which must exist.
    #[inline]
    pub fn column(&self, code: &str) -> usize {
        self.position(code).unwrap_or_else(|| panic!("table {self} has no column {code}"))
    }

    /// The field codes of these columns.
    pub fn codes(&self, columns: impl IntoIterator<Item = usize>) -> Vec<&'static str> {
        columns.into_iter().map(|column| self.columns[column].code).collect()
    }

    /// Its direct subtypes, each with its link to this table.
    pub fn subtypes(&self) -> impl Iterator<Item = (&'static Self, &'static Link)> {
        let links = tables().iter().flat_map(|it| it.links.iter().map(move |link| (it, link)));
        links.filter(|(_, it)| it.parent == self.number && matches!(it.kind, LinkKind::Subtype(_)))
    }

    /// For one of its partial links, the joined column that completes it, and the parent's columns
    /// that this holds. The partial links to a table pair off with the joins of it, in order.
    pub fn completion(&self, link: &Link) -> Option<(usize, &[usize])> {
        let is_partial = |it: &&Link| it.kind == LinkKind::Partial && it.parent == link.parent;
        let place = self.links.iter().filter(is_partial).position(|it| it == link)?;
        let mut joins = self.joins.iter().filter(|join| join.choices[0][0].0 == link.parent);
        joins.nth(place).map(|join| (join.column, join.choices[0][0].1.as_slice()))
    }

    /// Where in the standard one of its paragraphs is: `B.5.5.22 a`.
    pub fn cite(&self, letter: &str) -> String {
        match letter {
            "intro" => self.clause.to_owned(),
            "figure" => format!("figure for {}", self.clause),
            letter => format!("{} {letter}", self.clause),
        }
    }

    /// The name of its file without the extension, and of its SQL table: `225_DASH-PLITEM`.
    pub fn stem(&self) -> String {
        format!("{:03}_{}", self.number, self.name)
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:03} {}", self.number, self.name)
    }
}

#[derive(Debug)]
pub struct Column {
    /// The field code, such as `QUANTY225`.
    pub code: &'static str,
    pub title: &'static str,
    pub role: Role,
    /// Whether the standard marks it as part of a foreign key.
    #[cfg_attr(not(test), expect(dead_code, reason = "for the catalog's tests and pages"))]
    pub is_inherited: bool,
    pub is_date: bool,
    packed: Packed,
}

/// A field code of 8 to 16 bytes as its two ends and its length, which compare without a loop.
type Packed = (u64, u64, usize);

#[inline]
fn packed(code: &str) -> Option<Packed> {
    let (start, end) = (code.as_bytes().first_chunk()?, code.as_bytes().last_chunk()?);
    Some((u64::from_ne_bytes(*start), u64::from_ne_bytes(*end), code.len()))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Key,
    Mandatory,
    Optional,
}

/// A foreign key.
#[derive(Debug, PartialEq)]
pub struct Link {
    pub kind: LinkKind,
    pub parent: u16,
    /// What tells it from another link to the same parent, or nothing.
    pub label: &'static str,
    /// Our side, and the parent's column that it equals, in the order of the parent's key.
    pub pairs: Vec<(Side, usize)>,
    /// Which of the parent's [`Table::keys`] it refers to. None for a part of a key.
    pub key: Option<usize>,
}

impl Link {
    /// Our columns.
    pub fn columns(&self) -> impl Iterator<Item = usize> + Clone {
        self.pairs.iter().filter_map(|(side, _)| side.column())
    }

    /// The values that a row with these `cells` gives for the parent's columns.
    pub fn values<'a>(&'a self, cells: &'a [Text]) -> impl Iterator<Item = &'a Text> + Clone {
        self.pairs.iter().map(|(side, _)| match side {
            Side::Column(column) => &cells[*column],
            Side::Constant(value) => value,
        })
    }

    /// The parent's columns.
    pub fn targets(&self) -> impl Iterator<Item = usize> + Clone {
        self.pairs.iter().map(|(_, target)| *target)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum LinkKind {
    Parent,
    /// It gives only a part of the parent's key.
    Partial,
    Subtype(Option<Discriminator>),
}

/// The value in a supertype's row that says which subtype the row has.
#[derive(Debug, PartialEq, Eq)]
pub struct Discriminator {
    /// The way from the supertype's row to the value.
    pub path: &'static str,
    /// The values that mean this subtype. Empty where the standard does not give them.
    pub values: Vec<&'static str>,
}

impl Discriminator {
    /// The field code of the value.
    pub fn code(&self) -> &'static str {
        self.path.rsplit('.').next().unwrap_or(self.path)
    }
}

/// The child's side of a pair of columns.
#[derive(Debug, PartialEq)]
pub enum Side {
    Column(usize),
    Constant(Text),
}

impl Side {
    pub fn column(&self) -> Option<usize> {
        match self {
            Self::Column(column) => Some(*column),
            Self::Constant(_) => None,
        }
    }
}

/// A foreign key whose one column strings together the values of its parents.
#[derive(Debug)]
pub struct Join {
    pub column: usize,
    /// The value must fit one of these: contain, for each table, these columns of one row.
    pub choices: Vec<Vec<(u16, Vec<usize>)>>,
}

/// What a paragraph of a table's clause says, or one of the things that it says.
#[derive(Debug)]
pub struct Paragraph {
    /// Its letter, `intro` or `figure`.
    pub letter: &'static str,
    pub says: Statement,
}

#[derive(Debug)]
#[cfg_attr(not(test), expect(dead_code, reason = "for the catalog's tests and pages"))]
pub enum Statement {
    /// It names the role that an inherited column plays.
    Role,
    Note(Prose),
    Undecidable(Prose),
    /// An assertion that a function enforces.
    Code {
        name: &'static str,
        demand: Prose,
        description: Prose,
    },
    /// An assertion that is enforced as written.
    Check {
        demand: Prose,
        expression: &'static str,
    },
}

/// Text that may run over several lines of the catalog. It displays as one.
#[derive(Clone, Copy, Debug)]
pub struct Prose(&'static str);

impl fmt::Display for Prose {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.split_ascii_whitespace().collect::<Vec<_>>().join(" "))
    }
}
