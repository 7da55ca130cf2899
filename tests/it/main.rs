//! Tests of the program and the public library, in one binary so that they link once.

mod support;
