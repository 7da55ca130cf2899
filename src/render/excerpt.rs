//! The source lines that findings point to. They are read anew, as no reader keeps its text.

use std::collections::BTreeMap;
use std::io::{BufRead, Read};

use crate::Result;
use crate::findings::Finding;
use crate::io::Source;
use crate::io::decode::Decoded;

/// How many characters of a line are shown.
const WIDTH: usize = 100;
/// A longer line, in bytes, is a whole document without line breaks, and shows nothing of use.
const LONGEST: u64 = 8 << 10;

/// The wanted lines, by file and number.
pub struct Excerpts<'a>(BTreeMap<&'a str, BTreeMap<u32, String>>);

impl<'a> Excerpts<'a> {
    pub fn read(source: &Source, findings: impl Iterator<Item = &'a Finding>) -> Self {
        let mut files = BTreeMap::<_, BTreeMap<_, _>>::new();
        for (finding, line) in findings.filter_map(|it| Some((it, it.line?))) {
            files.entry(&*finding.file).or_default().insert(line, String::new());
        }
        for (file, lines) in &mut files {
            if let Some(id) = (0..source.entries.len()).find(|id| source.label(*id) == *file) {
                // A finding stands without its line.
                _ = source.stream(id, |input| fill(lines, Decoded::new(input)?));
            }
        }
        Self(files)
    }

    /// The finding's line, cut to the part around its field.
    pub fn of(&self, finding: &Finding) -> Option<String> {
        let line = self.0.get(&*finding.file)?.get(&finding.line?)?.trim().replace('\t', " ");
        let field = finding.field.as_ref().and_then(|field| line.find(&format!(" {field}=")));
        let start = field.filter(|at| *at > WIDTH / 2).map_or(0, |at| at - WIDTH / 4);
        let rest = &line[line.floor_char_boundary(start)..];
        let shown: String = rest.chars().take(WIDTH).collect();
        let dots = |is_cut| if is_cut { "..." } else { "" };
        let (before, after) = (dots(start > 0), dots(shown.len() < rest.len()));
        (!line.is_empty()).then(|| format!("{before}{shown}{after}"))
    }
}

fn fill(lines: &mut BTreeMap<u32, String>, mut input: Decoded<impl Read>) -> Result<()> {
    let mut next = 1;
    for (&number, text) in lines {
        for _ in next..number {
            input.start_token();
            if input.skip_until(b'\n')? == 0 {
                return Ok(());
            }
        }
        let mut bytes = Vec::new();
        if input.by_ref().take(LONGEST).read_until(b'\n', &mut bytes)? as u64 == LONGEST {
            next = number + u32::from(bytes.ends_with(b"\n"));
        } else {
            next = number + 1;
            if !bytes.contains(&0) {
                *text = String::from_utf8_lossy(&bytes).into_owned();
            }
        }
    }
    Ok(())
}
