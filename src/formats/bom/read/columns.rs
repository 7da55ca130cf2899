//! Works out what each column holds, from its heading and its values.

use super::{designators, hierarchy, quantity};
use crate::findings::Finding;
use crate::formats::bom::role::Role;
use crate::formats::bom::rules::{AMBIGUOUS_COLUMN, COLUMNS};
use crate::formats::bom::sheet::{SheetRow, letters};
use crate::formats::bom::vocabulary::{Meaning, has_part, key, meanings};
use crate::model::Text;
use crate::words::{listed, quoted};
use crate::{Options, Result};

/// How many values of a column are tested.
const SAMPLE: usize = 500;

/// The headings that the user has given roles, as keys. The first has the most weight.
#[derive(Default)]
pub struct Stated(Vec<(Role, String)>);

impl Stated {
    pub fn of(options: &Options) -> Result<Self> {
        let all = options.columns.iter().chain(&options.headings);
        let all = all.map(|(role, heading)| Ok((Role::named(role)?, key(heading))));
        all.collect::<Result<_>>().map(Self)
    }

    fn roles(&self, heading: &str) -> impl Iterator<Item = Role> {
        let heading = if self.0.is_empty() { String::new() } else { key(heading) };
        self.0.iter().filter(move |(_, it)| *it == heading).map(|(role, _)| *role)
    }

    /// How many cells of a row are known headings, if they are enough for those of a BOM.
    pub fn score(&self, row: &SheetRow) -> usize {
        let is_number = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit());
        let (filled, numbers) = (row.filled().count(), row.filled().filter(|it| is_number(it.1)));
        // A heading may be a number, as in a column of prices for 100, but few are.
        if filled < 2 || numbers.count() * 4 >= filled {
            return 0;
        }
        let roles = |(_, cell)| {
            let known = meanings(cell).into_iter().map(|it| it.role);
            Some(self.roles(cell).chain(known).collect::<Vec<_>>()).filter(|it| !it.is_empty())
        };
        let known: Vec<_> = row.filled().filter_map(roles).collect();
        let counts = |role: &Role| matches!(role, Role::Quantity | Role::Designators | Role::Level);
        let names = |role: &Role| role.identifies() || *role == Role::Designators;
        let having =
            |test: &dyn Fn(&Role) -> bool| known.iter().filter(|it| it.iter().any(test)).count();
        let is_enough = having(&counts) > 0
            && having(&names) > 0
            && having(&|role| counts(role) || names(role)) > 1;
        if is_enough { known.len() } else { 0 }
    }
}

/// Whether a row has the headings of a BOM that cmconv wrote.
pub fn is_ours(header: &SheetRow) -> bool {
    Role::CORE.iter().all(|role| header.filled().any(|(_, cell)| cell == role.heading()))
}

#[derive(Debug)]
pub struct Column {
    pub heading: Text,
    pub role: Option<Role>,
    /// Whether it tells of a line or a purchase, and not of which part that is.
    pub is_incidental: bool,
    pub is_empty: bool,
}

#[derive(Debug)]
pub struct Columns {
    pub all: Vec<Column>,
    pub are_ours: bool,
    first: [Option<usize>; Role::ALL.len()],
    /// A column that has as good a claim to be the quantity, and differs from it.
    rival: Option<usize>,
}

impl Columns {
    pub fn new(header: &SheetRow, rows: &[&SheetRow], stated: &Stated) -> Self {
        let width = rows.iter().map(|row| row.cells.len()).fold(header.cells.len(), usize::max);
        let mut is_filled = vec![false; width];
        rows.iter().flat_map(|row| row.filled()).for_each(|(at, _)| is_filled[at] = true);
        let column = |at| {
            let heading = header.get(at).split_whitespace().collect::<Vec<_>>().join(" ");
            let heading =
                if heading.is_empty() { format!("Column {}", letters(at)) } else { heading };
            let is_incidental =
                has_part("incidental", &heading) || ["x", "y"].contains(&&*key(&heading));
            Column { heading: heading.into(), role: None, is_incidental, is_empty: !is_filled[at] }
        };
        let (all, are_ours) = ((0..width).map(column).collect(), is_ours(header));
        let mut columns = Self { all, are_ours, first: [None; _], rival: None };

        let keys: Vec<_> = columns.all.iter().map(|column| key(&column.heading)).collect();
        for (role, heading) in &stated.0 {
            (0..width).filter(|at| keys[*at] == *heading).for_each(|at| columns.assign(at, *role));
        }
        for (at, cell) in header.filled().filter(|_| are_ours) {
            Role::ALL
                .iter()
                .filter(|it| it.heading() == cell)
                .for_each(|it| columns.assign(at, *it));
        }
        columns.recognize(header, rows);
        columns
    }

    fn recognize(&mut self, header: &SheetRow, rows: &[&SheetRow]) {
        let claims = |(at, cell)| meanings(cell).into_iter().map(move |meaning| (at, meaning));
        let mut claims: Vec<_> = header.filled().flat_map(claims).collect();
        // A first column without a heading often counts the rows.
        if header.get(0).is_empty() {
            let find = meanings("Index").into_iter();
            claims.extend(find.map(|it| (0, Meaning { is_partial: true, ..it })));
        }
        // A whole heading comes before a part of one, but only for the same role.
        let first_rank =
            |role| claims.iter().filter(|it| it.1.role == role).map(|it| it.1.rank).min();
        let starts: Vec<_> = Role::ALL.iter().map(|role| first_rank(*role)).collect();
        claims.sort_by_key(|(at, it)| (starts[it.role as usize], it.is_partial, it.rank, *at));

        let sample: Vec<_> =
            rows.iter().copied().filter(|row| row.filled().count() > 1).take(SAMPLE).collect();
        let has_components = claims.iter().any(|(at, it)| {
            let heading = key(header.get(*at));
            let is_child =
                ["compo", "kompo", "child", "bomline"].iter().any(|it| heading.starts_with(it));
            it.role == Role::Number && is_child
        });
        let mut quantity: Option<(usize, Meaning)> = None;
        for &(at, meaning @ Meaning { role, test, .. }) in &claims {
            let is_free = self.all[at].role.is_none() && (!self.all[at].is_empty || role.repeats());
            let passes = |test| self.passes(test, at, &sample, has_components);
            let is_allowed = !self.are_ours || test.is_empty() && role != Role::Description;
            if !is_free || !is_allowed || !test.split_whitespace().all(passes) {
                continue;
            }
            match quantity.filter(|_| role == Role::Quantity) {
                Some((first, its)) => {
                    let is_equal = (its.rank, its.is_partial) == (meaning.rank, meaning.is_partial);
                    if is_equal && rows.iter().any(|row| row.get(first) != row.get(at)) {
                        self.rival.get_or_insert(at);
                    }
                }
                None => self.assign(at, role),
            }
            if role == Role::Quantity && self.at(role) == Some(at) {
                quantity = Some((at, meaning));
            }
        }
    }

    /// Runs a test that `headings.txt` names.
    fn passes(&self, test: &str, at: usize, rows: &[&SheetRow], has_components: bool) -> bool {
        let values = || rows.iter().map(|row| row.get(at)).filter(|cell| !cell.is_empty());
        let most = |test: &dyn Fn(&str) -> bool| {
            values().filter(|cell| test(cell)).count() * 3 >= values().count() * 2
        };
        match test {
            "levels" => {
                most(&|cell| hierarchy::level(cell).or(hierarchy::steps(cell).map(|_| 0)).is_some())
            }
            "positions" => {
                let lowest = values().filter_map(hierarchy::position).min();
                most(&|cell| hierarchy::position(cell).is_some())
                    && lowest.is_some_and(|it| it <= 10)
            }
            "numbers" => most(&quantity::is_number),
            "words" => most(&|cell| !quantity::is_number(cell)),
            "codes" => most(&|cell| {
                cell.starts_with('[')
                    || !cell.contains(' ') && cell.contains(|c: char| c.is_ascii_digit())
            }),
            "designators" => self.holds_designators(at, rows),
            "components" => {
                // An assembly has several lines, so its number repeats or is left out.
                let repeats = |pair: &[&SheetRow]| ["", pair[0].get(at)].contains(&pair[1].get(at));
                let is_first = self.all[..at].iter().all(|it| !key(&it.heading).contains("ompo"));
                has_components
                    && is_first
                    && !self.has(Role::Level)
                    && rows.windows(2).any(repeats)
                    && !self.passes("positions", at, rows, false)
            }
            "flat" => {
                let is_nested =
                    |row: &&SheetRow| hierarchy::steps(row.get(0)).is_some_and(|it| it.len() > 1);
                !self.has(Role::Level) && !self.has(Role::Parent) && !rows.iter().any(is_nested)
            }
            "board" => self.has(Role::Designators) || self.has(Role::Footprint),
            "parented" => self.has(Role::Parent),
            "unplaced" => !self.has(Role::Designators),
            "unnumbered" => !self.has(Role::Number),
            _ => unreachable!("headings.txt names the test {test}"),
        }
    }

    /// `LM358` and `M3` look like designators too, but do not come one for each part, or
    /// beside a footprint.
    fn holds_designators(&self, at: usize, rows: &[&SheetRow]) -> bool {
        let is_footprint =
            |it: &Column| meanings(&it.heading).iter().any(|it| it.role == Role::Footprint);
        let is_board =
            key(&self.all[at].heading).starts_with("ref") && self.all.iter().any(is_footprint);
        let rows = || rows.iter().filter(|row| !row.get(at).is_empty());
        let agrees = |row: &&&SheetRow| {
            let count = self.get(row, Role::Quantity).parse::<usize>().ok();
            let names = designators::split(row.get(at), count);
            names.first().is_some_and(|name| designators::is_usual(name))
                && (is_board || names.len() > 1 || count.is_none_or(|count| count <= 1))
        };
        rows().filter(agrees).count() * 2 > rows().count()
            && rows().any(|row| designators::has_common_class(row.get(at)))
    }

    fn assign(&mut self, at: usize, role: Role) {
        if self.all[at].role.is_none() && (role.repeats() || !self.has(role)) {
            self.all[at].role = Some(role);
            self.first[role as usize].get_or_insert(at);
        }
    }

    pub fn at(&self, role: Role) -> Option<usize> {
        self.first[role as usize]
    }

    pub fn has(&self, role: Role) -> bool {
        self.at(role).is_some()
    }

    pub fn every(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.all.len()).filter(move |at| self.all[*at].role == Some(role))
    }

    pub fn get<'a>(&self, row: &'a SheetRow, role: Role) -> &'a str {
        self.at(role).map_or("", |at| row.get(at))
    }

    /// The heading of the column with a role.
    pub fn heading(&self, role: Role) -> Text {
        self.at(role).map_or_else(|| role.heading().into(), |at| self.all[at].heading.clone())
    }

    /// Whether they are enough for a BOM.
    pub fn suffice(&self) -> bool {
        let names = self.all.iter().any(|it| !it.is_empty && it.role.is_some_and(Role::identifies));
        let counts = [Role::Quantity, Role::Level, Role::Parent].into_iter().any(|it| self.has(it));
        self.are_ours || if self.has(Role::Designators) { names || counts } else { names && counts }
    }

    /// Whether they are those of a BOM and of little else, such as an order or a placement file.
    pub fn are_telling(&self) -> bool {
        use Role::*;
        let any = |roles: &[Role]| roles.iter().any(|role| self.has(*role));
        let is_placed =
            self.all.iter().any(|it| it.is_incidental && key(&it.heading).ends_with('x'));
        match self.has(Quantity) {
            true => any(&[Designators, Level, Parent, Mpn, Find, Number]) && self.suffice(),
            false => self.has(Designators) && any(&[Value, Mpn, Number]) && !is_placed,
        }
    }

    /// Says what was taken as what. `place` is where the headings are.
    pub fn report(&self, place: &str) -> Vec<Finding> {
        let used = || self.all.iter().filter(|it| !it.is_empty);
        let taken = used().filter_map(|it| {
            let role = it.role.filter(|role| *role != Role::Other)?;
            Some(format!("{} as {}", quoted(&it.heading), role.name()))
        });
        let mut message = format!("{place}took {}", listed(taken, usize::MAX));
        let others = used().filter(|it| it.role.is_none_or(|role| role == Role::Other));
        let others = listed(others.map(|it| quoted(&it.heading)), 12);
        if !others.is_empty() {
            message += &format!("; kept {others} as attributes");
        }
        let rival = self.rival.zip(self.at(Role::Quantity)).map(|(rival, first)| {
            let name =
                |at: usize| format!("{} (column {})", quoted(&self.all[at].heading), letters(at));
            let message = format!("the quantity could be {} or {}", name(first), name(rival));
            AMBIGUOUS_COLUMN.finding(message)
        });
        rival.into_iter().chain([COLUMNS.finding(message)]).collect()
    }
}
