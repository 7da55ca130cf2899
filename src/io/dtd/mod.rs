//! DTD.
