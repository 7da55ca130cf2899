//! What reading and writing a spreadsheet can find.

crate::findings::rules! {
    /// Says which columns of a spreadsheet were taken as what.
    ///
    /// A column is known by its heading and, where that has several meanings, by its values. The
    /// other columns are kept as additional attributes of the BOM lines.
    ///
    /// Help: if one is wrong, give --column ROLE=HEADING, or --column other=HEADING
    COLUMNS: Note = "sheet" / "columns";

    /// Two columns could be the quantity, and they differ.
    ///
    /// With the wrong one, the wrong number of parts is bought. So cmconv does not choose.
    ///
    /// Help: say which it is with --column quantity=HEADING, after renaming it if two are alike
    AMBIGUOUS_COLUMN: Error = "sheet" / "ambiguous-column";

    /// A row of a spreadsheet has two readings, which give different quantities.
    ///
    /// `1.500` among numbers with a decimal comma may be fifteen hundred. A row that repeats the
    /// one above but for the manufacturer may be a second source or a second line, unless a find
    /// number or designators tell. A row with too many cells may have a decimal comma in two.
    ///
    /// Help: rewrite the row: numbers without grouping, and no quantity for a second source
    AMBIGUOUS_ROW: Error = "sheet" / "ambiguous-row";

    /// Titles, totals or repeated headings are not converted.
    ///
    /// They are the rows above the headings, and those that sum the table up.
    ///
    /// Help: nothing is needed if none of these rows is a BOM line
    TITLE_ROWS: Note = "sheet" / "title-rows";

    /// Rows go on with the line above them.
    ///
    /// Such a row gives a further manufacturer or more designators, and adds nothing to the quantity.
    ///
    /// Help: if one is a line of its own, give it a part number and a quantity
    CONTINUED_ROWS: Note = "sheet" / "continued-rows";

    /// A cell of a BOM line is not converted.
    ///
    /// A subassembly that is listed under several assemblies is read from its first listing, so
    /// what only a later one says has no place. Nor has the find number of a top-level item.
    ///
    /// Help: put the value in the first listing too, if it is needed
    SKIPPED_CELL: Warning = "sheet" / "skipped-cell";

    /// A row below the headings is no BOM line, and is not converted.
    ///
    /// It names no part, or is only a remark or the title of a section.
    ///
    /// Help: if it is a BOM line, give it a part number and a quantity
    SKIPPED_ROW: Warning = "sheet" / "skipped-row";

    /// A row has more cells than there are headings.
    ///
    /// They are kept under the letters of their columns. If a separator within a value caused
    /// them, the cells after it are in the wrong columns.
    ///
    /// Help: put quotes around a value that has a separator in it
    EXTRA_CELLS: Warning = "sheet" / "extra-cells";

    /// A further table or sheet is not converted.
    ///
    /// One BOM is read from a file. Of two tables of the same parts, that is the one with
    /// quantities; otherwise it is the one with the most columns that cmconv knows.
    ///
    /// Help: to read another sheet, give its name with --assembly; or save the table on its own
    OTHER_TABLE: Warning = "sheet" / "other-table";

    /// The rows of a workbook that cmconv wrote have been sorted or moved.
    ///
    /// A row's level says which assembly it is in only while the rows stand in their order. So a
    /// sorted sheet is read in the order of its column `Outline Position`. Where just one block of
    /// rows has moved, and no column is in order, that is taken as an edit.
    ///
    /// Help: to be sure of moving a line to another assembly, clear its Outline Position too
    SORTED_SHEET: Warning = "sheet" / "sorted-sheet";

    /// Two places in a workbook that cmconv wrote say different things.
    ///
    /// The Parts sheet only repeats the others, and a change is repeated on each of its rows. An
    /// edit to such a copy is not read.
    ///
    /// Help: make the edit on the BOM or Manufacturers sheet, or on the change's first row
    SHEETS_DISAGREE: Warning = "sheet" / "sheets-disagree";

    /// A title or a footer may be a restrictive marking.
    ///
    /// Its words are kept as an additional attribute of the package. They are not turned into the
    /// codes of a marking, which would be a guess.
    ///
    /// Help: if it is one, state it under [markings] in cmconv.toml
    POSSIBLE_MARKING: Warning = "marking" / "possible-marking";

    /// A row's place in the hierarchy is not clear.
    ///
    /// Its level is missing or is more than one below the row above, or no row has the index that
    /// its own starts with. Under `--ignore-errors` it goes in the nearest assembly above it.
    ///
    /// Help: add the row of its assembly, or undo any sorting or filtering of the sheet
    BROKEN_HIERARCHY: Error = "sheet" / "broken-hierarchy";

    /// Two rows have the same dotted index.
    ///
    /// A spreadsheet program that takes `1.10` for a number saves it as `1.1`. After `1.9` it is
    /// read as `1.10`. Elsewhere the rows are kept apart, and each has the rows that follow it.
    ///
    /// Help: format the column as text, and export it again
    REPEATED_INDEX: Warning = "sheet" / "repeated-index";

    /// An assembly is listed twice, with different lines.
    ///
    /// An assembly has one BOM wherever it is used. Reports that multiply each quantity by those
    /// of the levels above cause this too. Under `--ignore-errors` the first listing counts.
    ///
    /// Help: export quantities per assembly, or give the two assemblies different numbers
    CONFLICTING_BOMS: Error = "sheet" / "conflicting-boms";

    /// Rows with one part number describe the part differently.
    ///
    /// The item has what the first row says. What a later row says is kept on its BOM line.
    ///
    /// Help: if they are different parts, give them different numbers
    CONFLICTING_ROWS: Warning = "sheet" / "conflicting-rows";

    /// Part numbers are assumed for rows that have none.
    ///
    /// Each is made from the manufacturer's part number, or else from the value and footprint, or
    /// the name. Rows that differ in what they say of the part never get the same number. The
    /// item has the additional attribute `Number Made From`.
    ///
    /// Help: if a column holds the part numbers, name it with --column number=HEADING
    ASSUMED_NUMBER: Warning = "sheet" / "assumed-number";

    /// The assembly is named after the file.
    ///
    /// The spreadsheet lists parts, and has no row for what they are parts of.
    ///
    /// Help: give its part number with --assembly
    ASSUMED_ASSEMBLY: Warning = "sheet" / "assumed-assembly";

    /// Rows state no quantity.
    ///
    /// A row with designators gets their number as its quantity. Any other is left without one.
    ///
    /// Help: if a column holds the quantities, name it with --column quantity=HEADING
    UNSTATED_QUANTITY: Warning = "sheet" / "unstated-quantity";

    /// Lines are marked as not to be fitted.
    ///
    /// They are kept with the quantity that the sheet states, and have the line type `Do not fit`.
    ///
    /// Help: check that the receiver's system shows the line type
    NOT_FITTED: Note = "sheet" / "not-fitted";

    /// A delimited file is not in Unicode, so its code page was guessed.
    ///
    /// Such a file does not say which code page it is in. The wrong one gives wrong letters.
    ///
    /// Help: if letters are wrong, save the file as UTF-8
    GUESSED_CODE_PAGE: Note = "sheet" / "guessed-code-page";
}
