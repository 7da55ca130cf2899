//! MIL-STD-2549 table dumps.
