//! Tests of the program and the public library, in one binary so that they link once.

mod bom;
mod cli;
mod dump_forms;
mod dump_mapping;
mod dump_routes;
mod edits;
mod eia836;
mod library;
mod modules;
mod random_pdx;
mod released;
mod routes;
mod rule_fixtures;
mod same_xml;
mod step;
mod support;
mod xml;
