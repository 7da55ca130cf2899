//! What can be wrong with the tables of a dump.

crate::findings::rules! {
    /// Two rows of a table have the same primary key.
    ///
    /// A row that refers to that key could mean either of them.
    ///
    /// Help: remove one of the rows, or correct its key
    DUPLICATE_KEY: Error = "mil2549" / "duplicate-key";

    /// Two rows of a table have the same alternate key.
    ///
    /// Some tables allow one row only for columns other than their primary key. A document
    /// revision, for example, is approved only once.
    ///
    /// Help: remove one of the rows, or correct its values
    DUPLICATE_ALTERNATE_KEY: Departure = "mil2549" / "duplicate-alternate-key";

    /// A row leaves a field of its primary key blank.
    ///
    /// Nothing can refer to such a row, and what it belongs to is not known.
    ///
    /// Help: fill in the field, and check that the file has the column
    BLANK_KEY: Error = "mil2549" / "blank-key";

    /// A row leaves a mandatory field blank.
    ///
    /// There is one finding for each column, at its first blank. cmconv itself leaves a marking
    /// blank when the source has none, since it never invents one.
    ///
    /// Help: fill in the field; markings come from --markings none or from cmconv.toml
    BLANK_MANDATORY_FIELD: Departure = "mil2549" / "blank-mandatory-field";

    /// A row refers to a row that its parent table does not have.
    ///
    /// Values must match exactly, in case and spaces too. Where the standard strings several keys
    /// together in one field, the field must contain each of them, in any order.
    ///
    /// Help: correct the value, or add the row to the parent table
    BROKEN_FOREIGN_KEY: Error = "mil2549" / "broken-foreign-key";

    /// A row fills some fields of an optional foreign key, and leaves others blank.
    ///
    /// A part of a key names no row, so what is filled in can be neither followed nor checked.
    ///
    /// Help: fill in all the fields of the foreign key, or none
    INCOMPLETE_FOREIGN_KEY: Departure = "mil2549" / "incomplete-foreign-key";

    /// Rows refer to a table that the dump does not have, or that has no rows.
    ///
    /// This is how a partial export looks. Neither those references nor the rules that need the
    /// table are checked. Table 000 may be left out: its rows are those of 001 and 002.
    ///
    /// Help: export that table too
    MISSING_TABLE: Departure = "mil2549" / "missing-table";

    /// A row is in a subtype table that its supertype's row does not call for.
    ///
    /// A type code says which subtype a row has. A parts list line with `COMPTY224` = `M`, for
    /// example, has its component in table 221, for materials, and not in 220, for parts.
    ///
    /// Help: correct the type code, or move the row to the table that the code calls for
    WRONG_SUBTYPE: Departure = "mil2549" / "wrong-subtype";

    /// A row lacks the row in a subtype table that its type code calls for.
    ///
    /// A parts list line with `COMPTY224` = `P` and no row in table 220, for example, does not say
    /// which part it lists. A subtype without mandatory fields of its own may be left out.
    ///
    /// Help: add the row to the subtype table, or correct the type code
    MISSING_SUBTYPE: Departure = "mil2549" / "missing-subtype";

    /// A row breaks a business rule of MIL-STD-2549 Appendix B.
    ///
    /// The message says what the rule demands, and cites its table and paragraph.
    /// `docs/mil-std-2549-coverage.md` lists them all. A rule that depends on a blank mandatory
    /// field or on a missing row is not applied.
    ///
    /// Help: correct the row so that it meets the cited paragraph
    BUSINESS_RULE: Departure = "mil2549" / "business-rule";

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

    /// A line of a table's file is no row of the table.
    ///
    /// Reports put a title above the headings. Database consoles put dashes below them, and a count
    /// of the rows at the end. Such a line is not converted.
    ///
    /// Help: check that the line holds nothing to keep, such as a marking
    SKIPPED_LINE: Warning = "mil2549" / "skipped-line";

    /// A table's values were read without the spaces around them.
    ///
    /// Where at least half of the headings have spaces around them, the file is taken to be padded
    /// into columns. In any other file, spaces are part of a value.
    ///
    /// Help: export without padding, if spaces at the ends of values matter
    PADDED_VALUES: Note = "mil2549" / "padded-values";

    /// A CAGE code or a time of day has lost its leading zeros, and was read with them.
    ///
    /// A spreadsheet program does this when it saves a dump. cmconv mends only a dump that it wrote,
    /// and only values of a fixed width. A part number that has lost its zeros counts as an edit.
    ///
    /// Help: check the part numbers too, and open the tables as text in future
    RESTORED_ZEROS: Warning = "mil2549" / "restored-zeros";

    /// A table's text is neither UTF-8 nor UTF-16, and its code page was guessed.
    ///
    /// A delimited file does not say which code page it is in. A wrong guess gives wrong letters.
    ///
    /// Help: if the file is in another code page, save it as UTF-8
    GUESSED_ENCODING: Note = "mil2549" / "guessed-encoding";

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
