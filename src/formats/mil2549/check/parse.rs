//! Parses the catalog's expressions. They are part of the program, so a fault in one is a panic.

use regex_lite::Regex;

use super::expression::{Condition, Operator, Path, Selection, Test, Value};
use super::plan::{Assertion, Registry, Step};
use crate::formats::mil2549::catalog::{self, Prose, Table};

type Token = &'static str;

pub struct Parser<'a> {
    /// What is left to read, the next token last.
    tokens: Vec<Token>,
    /// The table of the assertion, then that of each selection that is open.
    scopes: Vec<&'static Table>,
    registry: &'a mut Registry,
    /// The columns of the assertion's own table that were met, the most telling first.
    columns: Vec<usize>,
    tables: Vec<u16>,
}

fn tokens(mut text: &'static str) -> Vec<Token> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'.';
    let mut tokens = Vec::new();
    loop {
        text = text.trim_ascii_start();
        let length = match text.as_bytes() {
            [] => break,
            [b'\'', ..] => text[1..].find('\'').expect("the quote closes") + 2,
            [b'!' | b'<' | b'>', b'=', ..] | [b'-', b'>', ..] => 2,
            bytes => bytes.iter().take_while(|byte| is_word(byte)).count().max(1),
        };
        tokens.push(&text[..length]);
        text = &text[length..];
    }
    tokens.reverse();
    tokens
}

impl<'a> Parser<'a> {
    pub fn new(table: &'static Table, text: &'static str, registry: &'a mut Registry) -> Self {
        let (columns, tables) = (Vec::new(), Vec::new());
        Self { tokens: tokens(text), scopes: vec![table], registry, columns, tables }
    }

    pub fn assertion(mut self, letter: &'static str, demand: Prose) -> Assertion {
        let test = if self.take("acyclic") {
            let from = self.list(Self::value);
            self.expect("->");
            Test::Acyclic([from, self.list(Self::value)])
        } else {
            Test::EachRow(self.condition())
        };
        self.expect("");
        let mut columns = Vec::new();
        for column in self.columns {
            columns.extend(Some(column).filter(|column| !columns.contains(column)));
        }
        Assertion { letter, demand, test, columns, tables: self.tables }
    }

    fn peek(&self) -> Token {
        self.tokens.last().copied().unwrap_or_default()
    }

    fn next(&mut self) -> Token {
        self.tokens.pop().unwrap_or_default()
    }

    fn take(&mut self, token: Token) -> bool {
        self.tokens.pop_if(|next| *next == token).is_some()
    }

    fn expect(&mut self, token: Token) {
        assert_eq!(self.next(), token, "in an expression of table {}", self.scopes[0]);
    }

    fn separated<T>(&mut self, by: Token, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let mut items = vec![item(self)];
        while self.take(by) {
            items.push(item(self));
        }
        items
    }

    fn list<T>(&mut self, item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        self.expect("(");
        let items = self.separated(",", item);
        self.expect(")");
        items
    }

    fn condition(&mut self) -> Condition {
        if self.take("if") {
            let start = self.columns.len();
            let test = self.condition();
            let in_test = self.columns.len() - start;
            self.expect("then");
            let then = self.condition();
            let otherwise = if self.take("else") { self.condition() } else { Condition::TRUE };
            // What is demanded is more likely at fault than what it depends on.
            self.columns[start..].rotate_left(in_test);
            return Condition::If(Box::new([test, then, otherwise]));
        }
        let left = self.alternatives();
        if self.take("iff") { Condition::Iff(Box::new([left, self.alternatives()])) } else { left }
    }

    fn alternatives(&mut self) -> Condition {
        let all = |parser: &mut Self| one_or(parser.separated("and", Self::term), Condition::All);
        one_or(self.separated("or", all), Condition::Any)
    }

    fn term(&mut self) -> Condition {
        if self.take("not") {
            self.term().negated()
        } else if self.take("blank") {
            Condition::Blank(self.value())
        } else if self.take("filled") {
            Condition::Blank(self.value()).negated()
        } else if self.take("exists") {
            Condition::Exists(self.selection())
        } else if self.take("has") {
            let names = self.next().split('.');
            let (steps, end) = self.steps(self.scope(0), names);
            self.tables.push(end.number);
            Condition::Has(steps)
        } else if self.is_at_tuple() {
            self.tuples()
        } else if self.take("(") {
            let inner = self.condition();
            self.expect(")");
            inner
        } else {
            self.comparison()
        }
    }

    fn is_at_tuple(&self) -> bool {
        let mut ahead = self.tokens.iter().rev().filter(|token| **token != "^");
        self.peek() == "(" && ahead.nth(2) == Some(&",")
    }

    fn tuples(&mut self) -> Condition {
        let left = self.list(Self::value);
        let differs = self.take("!=");
        if !differs {
            self.expect("=");
        }
        let right = self.list(Self::value);
        assert_eq!(left.len(), right.len(), "the tuples of table {}", self.scopes[0]);
        let equal = |(left, right)| Condition::Compare(left, Operator::Equal, right);
        let same = Condition::All(left.into_iter().zip(right).map(equal).collect());
        if differs { same.negated() } else { same }
    }

    fn comparison(&mut self) -> Condition {
        let left = self.value();
        let is_negated = self.take("not") || ["!=", "<=", ">="].contains(&self.peek());
        let condition = match self.next() {
            "in" => Condition::In(left, self.list(Self::literal)),
            "matches" => {
                let whole = format!("^(?s:{})$", self.literal());
                Condition::Matches(left, Regex::new(&whole).expect("the pattern is valid"))
            }
            "=" | "!=" => Condition::Compare(left, Operator::Equal, self.value()),
            "<" | ">=" => Condition::Compare(left, Operator::Less, self.value()),
            ">" | "<=" => Condition::Compare(left, Operator::Greater, self.value()),
            other => panic!("{other} is no operator, in table {}", self.scopes[0]),
        };
        if is_negated { condition.negated() } else { condition }
    }

    fn selection(&mut self) -> Selection {
        let table = catalog::table(self.next().parse().expect("a table's number"));
        self.tables.push(table.number);
        let mut bindings = self.list(|parser| {
            let column = table.column(parser.next());
            parser.expect("=");
            (column, parser.value())
        });
        // In catalog order, the same columns always share one index.
        bindings.sort_by_key(|(column, _)| *column);
        let (columns, values) = bindings.into_iter().unzip();
        let filter = self.take("where").then(|| {
            self.scopes.push(table);
            let filter = self.term();
            self.scopes.pop();
            Box::new(filter)
        });
        Selection { lookup: self.registry.lookup(table, columns), values, filter }
    }

    fn value(&mut self) -> Value {
        let part = |parser: &mut Self| {
            if parser.take("count") {
                Value::Count(Box::new(parser.selection()))
            } else if parser.peek().starts_with('\'') {
                Value::Literal(parser.literal())
            } else {
                Value::Cell(parser.path())
            }
        };
        one_or(self.separated("+", part), Value::Concatenation)
    }

    fn literal(&mut self) -> &'static str {
        let inner = self.next().strip_prefix('\'').and_then(|it| it.strip_suffix('\''));
        inner.unwrap_or_else(|| panic!("a literal is missing in table {}", self.scopes[0]))
    }

    pub fn path(&mut self) -> Path {
        let outward = std::iter::from_fn(|| self.take("^").then_some(())).count();
        let mut names = self.next().split('.');
        let code = names.next_back().unwrap_or_default();
        let (steps, end) = self.steps(self.scope(outward), names);
        let column = end.column(code);
        if steps.is_empty() && outward + 1 == self.scopes.len() {
            self.columns.push(column);
        }
        Path { outward, steps, column }
    }

    fn scope(&self, outward: usize) -> &'static Table {
        self.scopes[self.scopes.len() - 1 - outward]
    }

    fn steps(
        &mut self,
        mut table: &'static Table,
        names: impl Iterator<Item = Token>,
    ) -> (Vec<Step>, &'static Table) {
        let mut steps = Vec::new();
        for name in names {
            let (step, next) = self.registry.step(table, name);
            steps.push(step);
            table = next;
        }
        (steps, table)
    }
}

/// The only item, or else all of them made into one.
fn one_or<T>(mut items: Vec<T>, combine: fn(Vec<T>) -> T) -> T {
    if items.len() == 1 { items.remove(0) } else { combine(items) }
}
