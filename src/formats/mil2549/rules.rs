//! What can be wrong with the tables of a dump.

crate::findings::rules! {
    /// A dump has a table that the standard does not have.
    ///
    /// Its rows are kept, but not checked. A table whose name starts with `X` is a supplemental
    /// table, which the standard allows, and is not reported.
    ///
    /// Help: name the file after its table's number, or start its name with X
    UNKNOWN_TABLE: Warning = "mil2549" / "unknown-table";

    /// A table has a column that the standard does not give it.
    ///
    /// Its values are kept, but not checked. A column is known by its field code, such as
    /// `QUANTY225`, or by its title, in any case.
    ///
    /// Help: correct the heading if it is meant to be a column of the standard
    UNKNOWN_COLUMN: Warning = "mil2549" / "unknown-column";

    /// A heading is a title that several columns of the table share.
    ///
    /// Such columns are taken in the order in which the standard lists them.
    ///
    /// Help: use field codes as the headings
    AMBIGUOUS_HEADING: Warning = "mil2549" / "ambiguous-heading";

    /// A row has fewer cells than its table has headings.
    ///
    /// The missing cells are read as blank. Some spreadsheets leave out blank cells at the end of
    /// a row, but a file that was cut off looks the same.
    ///
    /// Help: check that the file is complete
    SHORT_ROW: Warning = "mil2549" / "short-row";

    /// A row has more values than its table has headings.
    ///
    /// Most likely a value holds the separator and is not in quotes, so the values after it are in
    /// the wrong columns. What is left over is kept in a column named `SURPLUS`.
    ///
    /// Help: put quotes around the value that holds the separator
    LONG_ROW: Error = "mil2549" / "long-row";

    /// A word such as `NULL` was read as a blank.
    ///
    /// Databases export a missing value as `NULL`, `(null)` or `\N`. Such a word is read as a blank
    /// only if no key has it, and either a date has it or the dump has no blank cell at all.
    ///
    /// Help: export missing values as empty cells
    NULL_MARKER: Note = "mil2549" / "null-marker";

    /// A date column holds something that is not one certain day.
    ///
    /// `19980312`, `1998-03-12` and `12-MAR-1998` are read as the same day. `03/12/1998` has two
    /// readings, `12-MAR-98` has no century, and a time of day has no place in a date column.
    /// Such a value is kept as it is written.
    ///
    /// Help: write the date as CCYYMMDD
    UNCLEAR_DATE: Departure = "mil2549" / "unclear-date";

    /// A database holds bytes that are not text.
    ///
    /// Every field of the standard is text. The bytes are kept as hexadecimal digits.
    ///
    /// Help: store the value as text, and a file as a file
    BINARY_VALUE: Warning = "mil2549" / "binary-value";
}
