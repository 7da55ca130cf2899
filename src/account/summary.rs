//! Sums the account up in findings: one for each fate, and one for each marking.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::ledger::Line;
use super::{ASSUMED, CARRIED, Fate, LOST, Ledger, MARKING_CARRIED, MARKING_LOST, Sides, Subject};
use crate::findings::Findings;
use crate::words::{counted, grouped, listed};

impl Ledger {
    /// `target` is the output's format, and `extension` is where that carries values.
    pub fn report(&self, target: &str, extension: &str, sides: Sides, findings: &mut Findings) {
        let lines = self.lines(sides);
        let leads = [
            (Fate::Carried, &CARRIED, 4, format!("kept in {extension}")),
            (Fate::Assumed, &ASSUMED, 8, format!("filled in because {target} requires them")),
            (Fate::Lost, &LOST, 12, "not in the output".to_owned()),
        ];
        for (fate, rule, most, lead) in leads {
            let lines: Vec<_> = lines.iter().filter(|line| line.fate == fate).collect();
            if lines.is_empty() {
                continue;
            }
            let phrases = phrases(&lines);
            let rest = match phrases.len().saturating_sub(most) {
                0 => "",
                1 => " kind of value",
                _ => " kinds of value",
            };
            let mut finding = rule.finding(format!("{lead}: {}{rest}", listed(phrases, most)));
            if lines.iter().any(|line| line.subject == Subject::CAGE_CODE) {
                finding.help =
                    "tell the receiver that these are placeholders; --cage supplies a CAGE code";
            }
            findings.push(finding);
        }
        for (fate, marking) in &self.markings {
            findings.push(match fate {
                Fate::Lost => MARKING_LOST.finding(format!("the output would lack {marking}")),
                _ => MARKING_CARRIED.finding(format!("{marking} is only in {extension}")),
            });
        }
    }
}

/// A phrase for each kind of thing or value, such as `3 changes` or `item lifecycle (12)`.
fn phrases(lines: &[&Line]) -> Vec<String> {
    let mut totals = BTreeMap::<_, usize>::new();
    for Line { fate, subject, place, count } in lines {
        let key = (subject.rank(), subject.is_thing(), subject.words(place));
        let total = totals.entry(key).or_default();
        // One placeholder may fill cells in several places, and counts once.
        let is_repeated = *fate == Fate::Assumed && *subject != Subject::Repeated;
        *total = if is_repeated { *count.max(total) } else { *total + count };
    }
    let mut totals: Vec<_> = totals.into_iter().collect();
    totals.sort_by_key(|((rank, ..), count)| (*rank, Reverse(*count)));
    let phrase = |((rank, is_thing, words), count): ((u8, bool, String), usize)| match is_thing {
        true => counted(count, &words),
        false if rank == Subject::Unread.rank() && count == 1 => words,
        false => format!("{words} ({})", grouped(count as u64)),
    };
    totals.into_iter().map(phrase).collect()
}
