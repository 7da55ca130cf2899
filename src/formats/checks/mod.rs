//! Tests that run for every row of the table of formats.

mod columns;
mod mapping;
mod sample;
mod syntax;
mod tracers;
