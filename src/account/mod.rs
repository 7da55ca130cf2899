//! The account of a conversion: what became of every value, from the input to the output.
//!
//! Readers and writers enter counts in a [`Ledger`]. The closing line, `--deny`, `--report` and
//! the library all read the [`Tally`] list that it gives. [`Implied`] is the one policy for the
//! differences that are not worth an entry.

mod implied;
mod ledger;
mod present;
mod subject;
mod summary;

pub use implied::{Difference, Implied};
pub use ledger::{Ledger, Places, Sides};
pub use present::Present;
pub use subject::Subject;

/// What became of a value that the target's own fields do not give back as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Fate {
    /// It is in the target's extension mechanism.
    Carried,
    /// The source lacks it, and the target requires it.
    Assumed,
    /// It is not in the output.
    Lost,
}

/// How many values of one field and place had one fate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// What became of them.
    pub fate: Fate,
    /// The field of the model, such as `bom_line.find_number`.
    pub field: String,
    /// What is counted, in words.
    pub what: String,
    /// How many.
    pub count: usize,
    /// The table and column, term, attribute, entity or sheet row: in the output for what is
    /// assumed, and in the input for the rest. It is the field where the format has no name for it.
    pub place: String,
}

crate::findings::rules! {
    /// Values are in the target's extension mechanism.
    ///
    /// The target has no field for them, or only a coarser one. cmconv reads them back; other
    /// programs may ignore them. `--all` and `--report` list them by place.
    ///
    /// Help: nothing is needed; --no-carry leaves them out
    CARRIED: Note = "conversion" / "carried";

    /// The target requires values that the source lacks.
    ///
    /// They are filled with a code for "unknown" where there is one. Unless `--no-carry` is given
    /// they are marked, and do not come back as facts. `--all` and `--report` list them by place.
    /// In `--deny` and `--allow`, this name also covers the rules that start with `assumed-`.
    ///
    /// Help: tell the receiver that these are placeholders
    ASSUMED: Warning = "conversion" / "assumed";

    /// Values of the input are not in the output.
    ///
    /// Either the reader could not take them in, or the target has no place for them and they are
    /// not carried. Values that were carried for a record are lost too, once an edit has left no
    /// way to tell that record. `--all` and `--report` list them by place.
    ///
    /// Help: keep the source as well; --deny lost makes this fail the run
    LOST: Warning = "conversion" / "lost";

    /// A restrictive marking would not be in the output.
    ///
    /// Data that loses its security class, distribution statement, export control or rights
    /// legend can be passed to someone who may not have it. So `--allow` switches this rule off
    /// only by its own name, and not by its group's.
    ///
    /// Help: choose a format that holds markings, or leave out --no-carry
    MARKING_LOST: Critical = "conversion" / "marking-lost";

    /// A restrictive marking is only in the target's extension mechanism.
    ///
    /// The target has no field for it. cmconv reads it back, but the receiver's program may not
    /// show it.
    ///
    /// Help: tell the receiver how the data is marked
    MARKING_CARRIED: Warning = "conversion" / "marking-carried";
}
